import { addMonths, type Month, monthText } from "../core/calendar.ts";
import { remedy, sentences } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { inForceIn, versionDifferences } from "../pricing/changes/versions.ts";
import { isSameValue } from "../pricing/changes/walk.ts";
import { reviewMonthOf } from "../pricing/formula/needs.ts";
import { formulaOf, type Terms } from "../pricing/terms.ts";

// How changed terms take their place among an area's versions.

export function sameTerms(a: Terms, b: Terms): boolean {
  return versionDifferences(a, b).length === 0;
}

/** The terms as a version that begins in `from`, without what belongs to earlier months. */
export function beginningIn(terms: Terms, from: Month): Terms {
  if (terms.from === from) return terms;
  const toCome = (all: Terms["deductions"] = []): Terms["deductions"] =>
    all.filter(({ amounts }) => Object.keys(amounts).some((month) => month >= from));
  return { ...terms, from, deductions: toCome(terms.deductions), reliefs: toCome(terms.reliefs) };
}

/** A version's end, and what it takes off in months to come, are changed where it stands, and are no revision. */
export function needsNoVersion(own: Terms, wanted: Terms, from: Month): boolean {
  const reopensAGap = own.until !== undefined && own.until < addMonths(from, -1) && (wanted.until ?? from) > own.until;
  return (
    !reopensAGap && own.newCustomersFrom === wanted.newCustomersFrom && sameTerms(inForceIn(own), inForceIn(wanted))
  );
}

/** With `revision` after the newest, or in its place where both begin in one month. */
export function withRevision(versions: readonly Terms[], revision: Terms): Terms[] {
  const handsOverItsEnd = (terms: Terms): Terms =>
    (terms.until ?? "") >= revision.from ? { ...terms, until: undefined } : terms;
  return [...versions.filter(({ from }) => from < revision.from).map(handsOverItsEnd), revision];
}

/** Reviews and a moving base count from a version's first month, so a copy that begins later would not go on as it did. */
export function refuseRestart(own: Terms, revision: Terms): void {
  const { from } = revision;
  const before = formulaOf(own);
  const after = formulaOf(revision);
  if (own.from === from || !before || !after) return;
  if (before.movingBase && isSameValue(before.basePrice, after.basePrice))
    throw new Refusal({
      en: "a new version would begin the area's moving base afresh. Give 基準平均原料価格 and the unit prices as they now stand, with the adjustments so far.",
      ja: "調整額を積み上げる区域では、改定すると、それまでの調整額が引き継がれません。「基準平均原料価格」を直近の見直しのときの平均原料価格に、基準単位料金をそれまでの調整額を含めた額に、書き換えてください。",
    });
  const review = reviewMonthOf(own, from);
  if (review === from || before.every !== after.every) return;
  const next = addMonths(review, before.every ?? 1);
  const found = {
    en: `a new version would begin the area's reviews afresh. The next review is in ${next}.`,
    ja: `数か月ごとに見直す区域のため、この月から改定すると、見直しの月がずれます。次の見直しは${monthText(next)}検針分です。`,
  };
  throw new Refusal(sentences(found, remedy("begin-later")));
}
