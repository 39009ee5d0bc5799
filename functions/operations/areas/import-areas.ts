import { join } from "node:path";
import { areasInService } from "../../adjust/assess.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { addMonths, type Month, monthText } from "../../core/calendar.ts";
import { distinctWords, listed, type Words } from "../../core/language.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { writeAll } from "../../input/atomic-file.ts";
import { type Fault, FileRefusal, quoted } from "../../input/fault.ts";
import { type InputFile, readSmallFile, sha256 } from "../../input/file.ts";
import { type Remark } from "../../input/tables/account.ts";
import { decodeText } from "../../input/text.ts";
import { MAX_YAML_BYTES, type Rules } from "../../input/yaml/read.ts";
import { type AreaIndex, emptyIndex, recordedMonths } from "../../ledger/area-index.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, nameKey, readArea } from "../../tariff/area.ts";
import { acceptsTaxRate, taxRateIn } from "../../tariff/national.ts";
import { applied } from "../../tariff/sheet/apply.ts";
import { readAreaSheet } from "../../tariff/sheet/read.ts";
import { beginningIn, newAreaText, refuseRestart, revisedAreaText, sameTerms } from "../../tariff/sheet/revise.ts";
import { idOfArea, loadTariffs } from "../../tariff/tariffs.ts";
import { loadTypeface } from "../site/press.ts";
import { priceInputsOf, withStoresIfAny } from "../stores/stores.ts";
import { ownFolder, type Workspace } from "../workspace.ts";
import { type ChangedItem, changedItems, type HouseholdEffect, householdEffect } from "./effect.ts";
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
  folder: string;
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
  const folder = ownFolder(workspace);
  const { areas: rows, remarks } = await readAreaSheet(file);
  const { rules } = await loadTypeface();
  const tariffs = await loadTariffs(workspace.folders, { mayBeEmpty: true });
  const likeId =
    request.like &&
    idOfArea(
      request.like,
      tariffs.areas.map(({ id }) => id),
      tariffs.areas,
      folder,
    );
  // The ledger stays open, so that no local run can publish the month in between.
  return withStoresIfAny(workspace, async (stores) => {
    const indexes = (await stores?.ledger.indexes()) ?? new Map<string, AreaIndex>();
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const context = {
      inputs,
      indexes,
      folder,
      rules,
      from: request.from,
      mend: request.mend,
      like: tariffs.areas.find(({ id }) => id === likeId),
    };
    const { matched, faults } = matchAreas(rows, tariffs, indexes.keys());
    const planned = matched.flatMap((each) => {
      const plan = attempt(() => planArea(each, context));
      if (!(plan instanceof Refusal)) return plan;
      faults.push(
        ...(plan instanceof FileRefusal ? plan.found.map(({ message }) => message) : [plan.words]).map(each.said.fault),
      );
      return [];
    });
    if (faults.length > 0)
      throw new FileRefusal(...faults.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MOST_FAULTS));
    const texts = new Map(planned.flatMap(({ file, text }) => (text === undefined ? [] : [[file, text] as const])));
    const fingerprint = sha256(JSON.stringify([...texts])).slice(0, 12);
    if (texts.size > 0 && (request.expect ?? fingerprint) !== fingerprint)
      throw new Refusal({
        en: "The area files have changed since you looked. Nothing was written. Look at the changes again.",
        ja: "確認した後に区域ファイルが変わったため、反映していません。もう一度、変更の内容を確認してください。",
      });
    if (!request.dryRun) await writeAll(texts);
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

const MOST_FAULTS = 50;

function planArea({ said, id, area }: Matched, context: Context): Planned {
  const { inputs, like } = context;
  const mended = context.mend ? area?.versions.at(-1)?.from : undefined;
  const from = mended ?? context.from;
  const { national } = inputs.tariffs;
  const name = said.name === undefined || (area && nameKey(said.name) === nameKey(area.name)) ? area?.name : said.name;
  if (name === undefined)
    throw new Refusal({ en: "a new area needs its name (区域名).", ja: "新しい区域には、区域名を入力してください。" });
  const base = (area ?? like)?.versions.at(-1);
  const rate = taxRateIn(national, from) ?? "0";
  const wanted = applied(said, base && !area ? { ...base, until: undefined } : base, from, rate);
  const file = area?.file ?? join(context.folder, "areas", `${id}.yaml`);
  const isRevised = !area || !base || !sameTerms(base, wanted);
  if (!isRevised && name === area.name)
    return { area: id, name, file, status: "unchanged", changes: [], household: null, warnings: [] };

  if (isRevised && !mended) refuseTooEarly(context, id, area);
  if (isRevised && area && base) refuseRestart(base, from);
  const tax = said.taxRate || acceptsTaxRate(national, from, wanted.tax.rate) ? wanted.tax : { ...wanted.tax, rate };
  const terms = beginningIn({ ...wanted, tax }, from);
  const text = area
    ? revisedAreaText(decodeText(readSmallFile(file, MAX_YAML_BYTES)), area, name, isRevised ? terms : undefined)
    : newAreaText(name, terms, like);
  const checked = readArea({ name: file, bytes: Buffer.from(text) }, national, context.rules);
  const [old, now = terms] = [
    area && base && (isRevised ? beginningIn(base, from) : base),
    checked.area.versions.at(-1),
  ];
  return {
    area: id,
    name,
    file,
    text,
    status: area ? "changed" : "added",
    changes: changedItems(area && old && { name: area.name, terms: old }, { name, terms: now }),
    household: householdEffect(inputs, old, now),
    warnings: distinctWords([...addedPlans(old, now), ...checked.warnings.map(({ message }) => message)]).map(
      said.fault,
    ),
  };
}

/** A plan's name that is spelt otherwise would leave the old prices in force. */
function addedPlans(old: Terms | undefined, now: Terms): Words[] {
  const kept = listed(old?.plans.map(({ name }) => quoted(name)) ?? []);
  return now.plans
    .filter(({ id }) => old?.plans.length && old.plans.every((plan) => plan.id !== id))
    .map(({ name }) => ({
      en: `${quoted(name).en} is added as a new plan, and ${kept.en} stays as it is. To revise that one, write its name.`,
      ja: `${quoted(name).ja}を新しいプランとして追加します。${kept.ja}は、そのまま残ります。そちらの改定であれば、プラン名を合わせてください。`,
    }));
}

function refuseTooEarly({ indexes, from }: Context, id: string, area: Area | undefined): void {
  const published = recordedMonths(indexes.get(id) ?? emptyIndex(id)).at(-1);
  const newest = area?.versions.at(-1)?.from;
  if (published && from <= published)
    throw new Refusal({
      en: `${published} is already published, so a revision can begin in ${addMonths(published, 1)} at the earliest. Give a later --from. To mend a published price, use --mend and then "gencho correct".`,
      ja: `${monthText(published)}検針分まで掲載済みのため、改定できるのは${monthText(addMonths(published, 1))}検針分からです。適用を始める月を変えてください。掲載済みの料金の誤りは、改定ではなく「誤りを直す」（--mend）で取り込みます。`,
    });
  if (newest && from < newest)
    throw new Refusal({
      en: `there is a version from ${newest} already. Give that month or a later one as --from.`,
      ja: `${monthText(newest)}検針分からの料金が、すでに登録されています。適用を始める月を、その月以降にしてください。`,
    });
}
