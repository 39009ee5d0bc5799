import { areasInService } from "../../adjust/assess.ts";
import { type Month } from "../../core/calendar.ts";
import { distinctWords } from "../../core/language.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { type Fault, FileRefusal, MOST_FAULTS_OF_A_TABLE } from "../../input/fault.ts";
import { fingerprintOfData, type InputFile } from "../../input/file.ts";
import { type Remark } from "../../input/tables/account.ts";
import { type Area } from "../../tariff/area.ts";
import { declaredSeries } from "../../tariff/series.ts";
import { readAreaSheet } from "../../tariff/sheet/read.ts";
import { idOfArea, loadTariffs } from "../../tariff/tariffs.ts";
import { editTariffs } from "../project/editing.ts";
import { putStarterAside } from "../project/start.ts";
import { loadTypeface } from "../site/publishing.ts";
import { priceInputsOf } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { CHANGED_SINCE_SEEN } from "./area-messages.ts";
import { type AreaChange, withoutText } from "./change.ts";
import { matchAreas } from "./match.ts";
import { planArea } from "./plan-area.ts";
import { HasEnded } from "./revise-area.ts";

export interface AreasRequest {
  from: Month;
  /** The area that a new one takes all else from, by id or name. */
  like?: string;
  /** The version in force in `from` was wrong: change it where it stands, and add none. */
  mend?: boolean;
  /** And the later versions that have the same slip. */
  mendLater?: boolean;
  /** A coming version begins in `from` instead, and takes the sheet's prices. */
  move?: boolean;
  dryRun: boolean;
  /** The fingerprint of the changes that were seen. Others are refused. */
  expect?: string;
  /** Put the invented area of `init` aside. */
  replacesStarter?: boolean;
  /** Is shown what was not read as it stands, and refuses the sheet by throwing. */
  review?(remarks: readonly Remark[]): void;
}

export interface AreasImport {
  areas: AreaChange[];
  /** The areas that the sheet lacks, which were left alone. */
  absent: Pick<Area, "id" | "name">[];
  remarks: Remark[];
  warnings: Fault[];
  fingerprint: string;
}

/** Works out every area's file and checks it. Only then does it write, and it writes all or none. */
export async function importAreas(workspace: Workspace, file: InputFile, request: AreasRequest): Promise<AreasImport> {
  const { areas: rows, remarks } = await readAreaSheet(file);
  request.review?.(remarks);
  const { rules } = await loadTypeface();
  return editTariffs(workspace, request.dryRun, async ({ folders, stores, save }) => {
    const tariffs = await loadTariffs(folders, { mayBeEmpty: true });
    const ids = tariffs.areas.map(({ id }) => id);
    const likeId = request.like && idOfArea(request.like, ids, tariffs.areas, folders.own);
    const like = tariffs.areas.find(({ id }) => id === likeId);
    const indexes = await stores.ledger.indexes();
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const context = { ...request, inputs, indexes, folders, rules, like, series: declaredSeries(folders) };
    const { matched, faults } = matchAreas(rows, tariffs, indexes.keys());
    const warnings: Fault[] = [];
    const planned = matched.flatMap((each) => {
      const plan = attempt(() => planArea(each, context));
      if (plan instanceof HasEnded) warnings.push(each.said.fault(plan.reason));
      else if (plan instanceof FileRefusal) faults.push(...plan.found.map(({ message }) => each.said.fault(message)));
      else if (plan instanceof Refusal) faults.push(each.said.fault(plan.reason));
      else warnings.push(...distinctWords(plan.doubts).map(each.said.fault));
      return plan instanceof Refusal ? [] : plan;
    });
    faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    if (faults.length > 0) throw new FileRefusal(...faults.slice(0, MOST_FAULTS_OF_A_TABLE));
    const texts = new Map(planned.flatMap(({ file, text }) => (text === undefined ? [] : [[file, text] as const])));
    const fingerprint = fingerprintOfData([...texts]);
    if (texts.size > 0 && (request.expect ?? fingerprint) !== fingerprint) throw new Refusal(CHANGED_SINCE_SEEN);
    const tidy = request.replacesStarter ? () => putStarterAside(tariffs, indexes) : undefined;
    if (!request.dryRun && texts.size > 0) await save(texts, tidy);
    const inSheet = new Set(matched.map(({ id }) => id));
    return {
      areas: planned.map(withoutText),
      absent: areasInService(tariffs, indexes)
        .filter(({ id }) => !inSheet.has(id))
        .map(({ id, name }) => ({ id, name })),
      remarks,
      warnings,
      fingerprint,
    };
  });
}
