import { addMonths, type Month, monthText } from "../core/calendar.ts";
import { remedy, sentences, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import {
  fromMonth,
  inForceIn,
  revisedFigures,
  versionDifferences,
  withAmountsOf,
} from "../pricing/changes/versions.ts";
import { isSameValue } from "../pricing/changes/walk.ts";
import { reviewMonthOf } from "../pricing/formula/needs.ts";
import { formulaOf, type Terms } from "../pricing/terms.ts";

// How changed terms take their place among an area's versions.

export function sameTerms(a: Terms, b: Terms): boolean {
  return versionDifferences(a, b).length === 0;
}

/** `terms` with another version's dates, so that the two differ only in what they say. */
export function inPeriodOf({ from, until, newCustomersFrom }: Terms, terms: Terms): Terms {
  return { ...fromMonth(terms, from), from, until, newCustomersFrom };
}

/** Without the deductions and reliefs that were over before it begins. */
export function withoutEarlierLists(terms: Terms): Terms {
  const toCome = (all: Terms["deductions"] = []): Terms["deductions"] =>
    all.filter(({ amounts }) => Object.keys(amounts).some((month) => month >= terms.from));
  return { ...terms, deductions: toCome(terms.deductions), reliefs: toCome(terms.reliefs) };
}

export function beginningIn(terms: Terms, from: Month): Terms {
  return withoutEarlierLists({ ...terms, from });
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

/** The versions without the newest, where `revision` takes its place and only repeats the one before. */
export function withoutCalledOff(versions: readonly Terms[], revision: Terms): Terms[] | undefined {
  const previous = versions.at(-2);
  if (!previous || previous.until || versions.at(-1)?.from !== revision.from) return undefined;
  const goingOn = { ...inPeriodOf(revision, previous), newCustomersFrom: undefined };
  if (!sameTerms(goingOn, inPeriodOf(revision, revision))) return undefined;
  return [...versions.slice(0, -2), { ...previous, until: revision.until }];
}

/** The newest version begins in another month. What is taken off in each month stays as it was. */
export function withNewestFrom(versions: readonly Terms[], from: Month): Terms[] {
  const newest = versions.at(-1);
  const previous = versions.at(-2);
  if (!newest) return [];
  const moved = { ...newest, newCustomersFrom: undefined };
  if (!previous) return [beginningIn(moved, from)];
  const comesEarlier = (month: Month): boolean => month >= from && month < newest.from;
  const comesLater = (month: Month): boolean => month >= newest.from && month < from;
  const handsOver = previous.until === addMonths(newest.from, -1);
  const before = withAmountsFrom({ ...previous, until: handsOver ? undefined : previous.until }, newest, comesLater);
  const after = beginningIn(withAmountsFrom(moved, previous, comesEarlier), from);
  return withRevision([...versions.slice(0, -2), before], after);
}

/** `terms` with the deductions and reliefs that `source` has in some months, in place of its own. */
function withAmountsFrom(terms: Terms, source: Terms, isTaken: (month: Month) => boolean): Terms {
  const own = withAmountsOf(terms, (month) => !isTaken(month));
  const taken = withAmountsOf(source, isTaken);
  const both = (key: "deductions" | "reliefs"): Terms["deductions"] => {
    const lists = [...(own[key] ?? [])];
    for (const list of taken[key] ?? []) {
      const isFree = ({ amounts }: typeof list): boolean => Object.keys(list.amounts).every((month) => !amounts[month]);
      const namesake = lists.find((each) => each.label === list.label && isFree(each));
      if (namesake) Object.assign(namesake.amounts, list.amounts);
      else lists.push(list);
    }
    return lists;
  };
  return { ...terms, deductions: both("deductions"), reliefs: both("reliefs") };
}

/** A moving base that is given anew needs unit prices that have moved with it. */
export function doubtOfMovedBase(own: Terms, revision: Terms): Words | undefined {
  const movesAPrice = revisedFigures(own, revision).some(({ path }) => path.at(-1) === "baseUnitPrice");
  if (own.from === revision.from || !formulaOf(own)?.movingBase || movesAPrice) return undefined;
  return {
    en: "the moving base begins afresh, and the unit prices are the old ones, so the adjustments so far are dropped. To keep them, add them to the unit prices.",
    ja: "基準単位料金が前のままのため、これまでに積み上げた調整額がなくなります。引き継ぐ場合は、基準単位料金を、それまでの調整額を含めた額にしてください。",
  };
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
