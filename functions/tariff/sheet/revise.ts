import { type Month } from "../../core/calendar.ts";
import { forTheKeeper, sentences } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { asPlain, type Plain, type PlainMap, patchedYaml } from "../../input/yaml/patch.ts";
import { versionDifferences } from "../../pricing/changes/versions.ts";
import { reviewMonthOf } from "../../pricing/formula/needs.ts";
import { formulaOf, type Terms } from "../../pricing/terms.ts";
import { type Area } from "../area.ts";

/** What a file need not say. */
const DEFAULTS: Record<string, string> = {
  perPriceChange: "100",
  perVolume: "1",
  capPassThrough: "0",
  basePrice: "0",
  coefficient: "0",
};

/** A version as a file writes it. */
function written(terms: Terms): PlainMap {
  const { from, until, newCustomersFrom, source, plans, ...rest } = terms;
  const ordered = asPlain({ from, until, newCustomersFrom, source, ...rest, plans });
  return JSON.parse(JSON.stringify(ordered), (key, value: Plain) =>
    DEFAULTS[key] === value || (typeof value === "object" && Object.keys(value).length === 0) ? undefined : value,
  );
}

export function sameTerms(a: Terms, b: Terms): boolean {
  return versionDifferences(a, b).length === 0;
}

/** The terms as a version that begins in `from`, without what belongs to earlier months. */
export function beginningIn(terms: Terms, from: Month): Terms {
  if (terms.from === from) return terms;
  const toCome = (all: Terms["deductions"] = []): Terms["deductions"] =>
    all.filter(({ amounts }) => Object.keys(amounts).some((month) => month >= from));
  const until = terms.until !== undefined && terms.until >= from ? terms.until : undefined;
  const amounts = { deductions: toCome(terms.deductions), reliefs: toCome(terms.reliefs) };
  return { ...terms, from, until, newCustomersFrom: undefined, ...amounts };
}

/** Reviews and a moving base count from a version's first month, so a copy that begins later would not go on as it did. */
export function refuseRestart(terms: Terms, from: Month): void {
  if (terms.from === from || !(formulaOf(terms)?.movingBase || reviewMonthOf(terms, from) !== from)) return;
  const found = {
    en: "a new version would begin the area's reviews, or its moving base, afresh.",
    ja: "調整額を積み上げる、または数か月ごとに見直す区域のため、この月からの改定を表から取り込むと、調整額が引き継がれません。",
  };
  const how = {
    en: "Add the version in the area's file, with the base and prices as they now stand.",
    ja: "区域ファイルで変更してください。",
  };
  throw new Refusal(sentences(found, forTheKeeper(how)));
}

export function newAreaText(name: string, terms: Terms, like: Area | undefined): string {
  const approval = like?.waivesApproval ? "none" : like?.approval;
  return patchedYaml("", () => ({
    ...asPlain({ name, retailer: like?.retailer, approval }),
    versions: [written(terms)],
  }));
}

/** An area's file under another name, or with a version added. One that begins in the same month is replaced. */
export function revisedAreaText(text: string, area: Area, name: string, terms: Terms | undefined): string {
  return patchedYaml(text, (values) => {
    const renamed = name === area.name ? values : { ...values, name };
    const newest = area.versions.at(-1);
    const all = values.versions;
    if (!terms || !newest || !Array.isArray(all)) return renamed;
    const handsOverItsEnd = (version: Plain): Plain =>
      terms.until === undefined
        ? version
        : Object.fromEntries(Object.entries(version).filter(([key]) => key !== "until"));
    const last = newest.from === terms.from ? undefined : all.at(-1);
    return { ...renamed, versions: present(...all.slice(0, -1), last && handsOverItsEnd(last), written(terms)) };
  });
}
