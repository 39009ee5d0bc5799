import { join } from "node:path";
import { areasInService } from "../../adjust/assess.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { type Month } from "../../core/calendar.ts";
import { distinctWords, type Words } from "../../core/language.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { type Fault, FileRefusal, MOST_FAULTS_OF_A_TABLE } from "../../input/fault.ts";
import { fingerprintOfData, type InputFile } from "../../input/file.ts";
import { type Remark } from "../../input/tables/account.ts";
import { decodeText } from "../../input/text.ts";
import { MAX_YAML_BYTES, type Rules } from "../../input/yaml/read.ts";
import { type AreaIndex, indexIn, recordedMonths } from "../../ledger/area-index.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, nameKey, readArea } from "../../tariff/area.ts";
import { readFileOf, type TariffSource } from "../../tariff/folder.ts";
import { acceptsTaxRate, taxRateIn } from "../../tariff/national.ts";
import { applied } from "../../tariff/sheet/apply.ts";
import { readAreaSheet } from "../../tariff/sheet/read.ts";
import { beginningIn, newAreaText, refuseRestart, revisedAreaText, sameTerms } from "../../tariff/sheet/revise.ts";
import { idOfArea, loadTariffs } from "../../tariff/tariffs.ts";
import { editTariffs } from "../project/editing.ts";
import { putStarterAside } from "../project/start.ts";
import { loadTypeface } from "../site/publishing.ts";
import { priceInputsOf } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import {
  CHANGED_SINCE_SEEN,
  describeAddedPlan,
  describeAlreadyPublished,
  describeLaterVersion,
  NEEDS_A_NAME,
} from "./area-messages.ts";
import { type ChangedItem, changedItems, changedWords } from "./differences.ts";
import { type HouseholdEffect, householdEffect } from "./effect.ts";
import { type Matched, matchAreas } from "./match.ts";

export interface AreasRequest {
  from: Month;
  /** The area that a new one takes all else from, by id or name. */
  like?: string;
  /** The newest version was wrong: change it where it stands, and add none. */
  mend?: boolean;
  dryRun: boolean;
  /** The fingerprint of the changes that were seen. Others are refused. */
  expect?: string;
  /** Put the invented area of `init` aside. */
  replacesStarter?: boolean;
}

export interface AreaChange {
  area: string;
  name: string;
  file: string;
  status: "added" | "changed" | "unchanged";
  changes: ChangedItem[];
  household: HouseholdEffect | null;
}

export interface AreasImport {
  areas: AreaChange[];
  /** The areas that the sheet lacks, which were left alone. */
  absent: Pick<Area, "id" | "name">[];
  remarks: Remark[];
  warnings: Fault[];
  fingerprint: string;
}

interface Context {
  inputs: PriceInputs;
  indexes: ReadonlyMap<string, AreaIndex>;
  folders: TariffSource;
  from: Month;
  mend?: boolean;
  like?: Area;
  rules: Rules;
}

interface Planned extends AreaChange {
  text?: string;
  warnings: Fault[];
}

/** Works out every area's file and checks it. Only then does it write, and it writes all or none. */
export async function importAreas(workspace: Workspace, file: InputFile, request: AreasRequest): Promise<AreasImport> {
  const { areas: rows, remarks } = await readAreaSheet(file);
  const { rules } = await loadTypeface();
  return editTariffs(workspace, request.dryRun, async ({ folders, stores, save }) => {
    const tariffs = await loadTariffs(folders, { mayBeEmpty: true });
    const ids = tariffs.areas.map(({ id }) => id);
    const likeId = request.like && idOfArea(request.like, ids, tariffs.areas, folders.own);
    const like = tariffs.areas.find(({ id }) => id === likeId);
    const indexes = await stores.ledger.indexes();
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const context = { inputs, indexes, folders, rules, from: request.from, mend: request.mend, like };
    const { matched, faults } = matchAreas(rows, tariffs, indexes.keys());
    const planned = matched.flatMap((each) => {
      const plan = attempt(() => planArea(each, context));
      if (!(plan instanceof Refusal)) return plan;
      const reasons = plan instanceof FileRefusal ? plan.found.map(({ message }) => message) : [plan.reason];
      faults.push(...reasons.map(each.said.fault));
      return [];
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
      areas: planned.map(({ text, warnings, ...change }) => change),
      absent: areasInService(tariffs, indexes)
        .filter(({ id }) => !inSheet.has(id))
        .map(({ id, name }) => ({ id, name })),
      remarks,
      warnings: planned.flatMap(({ warnings }) => warnings),
      fingerprint,
    };
  });
}

function planArea({ said, id, area }: Matched, context: Context): Planned {
  const { inputs, like, mend } = context;
  const { national } = inputs.tariffs;
  const keepsItsName = area && nameKey(said.name ?? area.name) === nameKey(area.name);
  const name = keepsItsName ? area.name : said.name;
  if (name === undefined) throw new Refusal(NEEDS_A_NAME);

  const newest = area?.versions.at(-1);
  const from = mend && newest ? newest.from : context.from;
  const model = like?.versions.at(-1);
  const rate = taxRateIn(national, from) ?? "0";
  const wanted = applied(said, newest ?? (model && { ...model, until: undefined }), from, rate);
  const file = area?.file ?? join(context.folders.own, "areas", `${id}.yaml`);
  const isRevised = !newest || !sameTerms(newest, wanted);
  if (!isRevised && keepsItsName)
    return { area: id, name, file, status: "unchanged", changes: [], household: null, warnings: [] };

  if (isRevised && !(mend && newest)) refuseTooEarly(context, id, newest);
  if (isRevised && newest) refuseRestart(newest, from);
  const tax = said.taxRate || acceptsTaxRate(national, from, wanted.tax.rate) ? wanted.tax : { ...wanted.tax, rate };
  const terms = beginningIn({ ...wanted, tax }, from);
  const revision = isRevised ? terms : undefined;
  const text = area
    ? revisedAreaText(decodeText(readFileOf(context.folders, file, MAX_YAML_BYTES)), area, name, revision)
    : newAreaText(name, terms, like);

  const checked = readArea({ name: file, bytes: Buffer.from(text) }, national, context.rules);
  // The newest version of the file as it will be read, which need not be in force in `from` where only the name changes.
  const now = checked.area.versions.at(-1) ?? terms;
  const old = newest && beginningIn(newest, now.from);
  const warnings = [...addedPlans(old, now), ...checked.warnings.map(({ message }) => message)];
  return {
    area: id,
    name,
    file,
    text,
    status: area ? "changed" : "added",
    changes: [...changedWords(area && { 区域名: area.name }, { 区域名: name }), ...changedItems(old, now)],
    household: householdEffect(inputs, old, now),
    warnings: distinctWords(warnings).map(said.fault),
  };
}

/** A plan's name that is spelt otherwise would leave the old prices in force. */
function addedPlans(old: Terms | undefined, now: Terms): Words[] {
  if (!old || old.plans.length === 0) return [];
  return now.plans
    .filter(({ id }) => old.plans.every((plan) => plan.id !== id))
    .map((plan) => describeAddedPlan(plan, old));
}

function refuseTooEarly({ indexes, from }: Context, id: string, newest: Terms | undefined): void {
  const published = recordedMonths(indexIn(indexes, id)).at(-1);
  if (published && from <= published) throw new Refusal(describeAlreadyPublished(published));
  if (newest && from < newest.from) throw new Refusal(describeLaterVersion(newest.from));
}
