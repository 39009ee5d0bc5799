import { type Message, remedy } from "../core/language.ts";
import { groupsOf, present } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { asEdits, changesBills, type Edit, editsBehind } from "../pricing/changes/edits.ts";
import { type Difference, differencesBetween } from "../pricing/changes/results.ts";
import { isWording } from "../pricing/changes/versions.ts";
import { isSameValue } from "../pricing/changes/walk.ts";
import { inputsOf, isReferenceOnly } from "../pricing/figures.ts";
import { SUBSIDY } from "../pricing/formula/needs.ts";
import { type FigureSource, firstOf, readingsOf } from "../pricing/formula/source.ts";
import { type Priced } from "../pricing/price-month.ts";
import { type Input, type PricedMonth } from "../pricing/priced-month.ts";
import { todaysFigures, wasRetracted } from "../statistics/quote.ts";
import { type AreaBook } from "./area-book.ts";
import { type ChangeCause, describeCauses } from "./causes.ts";
import { type AreaAndMonth, areaAndMonth, describeAreaMonths, headed, rangeOf, someOf } from "./grouping.ts";
import { HOLD_ADVICE } from "./holds/hold-messages.ts";
import { type PriceInputs } from "./price-inputs.ts";

/** How a recorded month differs from what today's tariffs and figures give. */
export interface Changes {
  differences: Difference[];
  /** The keys of its version that have been changed. */
  edits: Edit[];
  causes: ChangeCause[];
}

export interface Repriced extends Priced, Changes {}

/** A recorded month that would not be priced the same today. */
export interface DifferingMonth extends AreaAndMonth, Changes {
  revision: number;
  /** Where today's tariffs give no figures at all for the month. */
  refusal?: Message;
}

/** A recorded month as today's tariffs and announced averages would price it. */
export function reprice(book: AreaBook, record: Priced): Repriced {
  const { prices: recorded } = record;
  const prefer = firstOf(standingFigures(recorded, book.inputs), todaysFigures(book.inputs));
  const { terms, prices } = book.price(recorded.month, { prefer });
  const differences = differencesBetween(recorded, prices);
  const behind = editsBehind(recorded.month, record.terms, terms);
  const edits = asEdits(behind);
  const used = readingsOf(recorded);
  const hasMoved = (input: Input): boolean => !isSameValue(used(input)?.price ?? input.price, input.price);
  const moved = inputsOf(prices).filter(hasMoved);
  const causes = present<ChangeCause>(
    [...differences, ...moved].some(({ name }) => name === SUBSIDY) && "subsidy",
    moved.some(({ name }) => name !== SUBSIDY) && "fuel-price",
    edits.length > 0 && "version-edited",
    (behind.some(isWording) || imprintOf(recorded) !== imprintOf(prices)) && "wording",
  );
  return { terms, prices, differences, edits, causes };
}

/**
 * Statistics are revised for years, and that is no reason to correct a price. Any better basis is, and so are figures
 * that were taken back, or no longer count as that fuel's.
 */
function standingFigures(recorded: PricedMonth, inputs: PriceInputs): FigureSource {
  const { book } = inputs;
  const used = readingsOf(recorded);
  return (need) => {
    const reading = need.kind === "subsidy" ? undefined : used(need);
    const current = book.read(need);
    if (!reading || (current && current.basis !== "revised") || wasRetracted(inputs, reading)) return undefined;
    return (reading.months ?? []).every((row) => book.knows(row)) ? reading : undefined;
  };
}

/** What a notice says that is no part of the version. */
function imprintOf(prices: PricedMonth): string {
  return JSON.stringify([prices.name, prices.retailer, prices.sample, isReferenceOnly(prices)]);
}

/** True where a published figure, or any bill, would be another. */
export function changesPrices({ differences, edits }: Changes): boolean {
  return differences.length > 0 || edits.some(changesBills);
}

export function differing(book: AreaBook, record: Priced & Pick<MonthRecord, "revision">): DifferingMonth[] {
  const which = { ...areaAndMonth(book.area, record.prices.month), revision: record.revision };
  const repriced = attempt(() => reprice(book, record));
  if (repriced instanceof Refusal)
    return [{ ...which, differences: [], edits: [], causes: [], refusal: repriced.reason }];
  const { differences, edits, causes } = repriced;
  return changesPrices(repriced) ? [{ ...which, differences, edits, causes }] : [];
}

/** A month that cannot be priced today has no new figures to be corrected to. */
export function isCorrectable({ refusal }: DifferingMonth): boolean {
  return !refusal;
}

/** One paragraph for each set of causes. */
export function describeDiffering(months: readonly DifferingMonth[]): Message[] {
  return groupsOf(months, ({ causes, refusal }) => (refusal ? undefined : causes.join())).map((group) => {
    const [{ area, causes, refusal }] = group;
    const which = describeAreaMonths(group);
    if (refusal) {
      const heading = {
        en: `${which.en} stays as recorded, but cannot be priced today.`,
        ja: `${which.ja}は掲載したままですが、今の設定では計算できません。`,
      };
      return headed(heading, someOf(group.flatMap((each) => each.refusal ?? [])));
    }
    const why = describeCauses(causes);
    const onlyArea = group.every((each) => each.area === area) ? area : undefined;
    const heading = {
      en: `${which.en} stays as recorded, but differs from what today's tariffs and averages give (${why.en}).`,
      ja: `${which.ja}は掲載したままですが、今の設定で計算すると金額が異なります（${why.ja}）。`,
    };
    return headed(heading, [
      ...(causes.includes("version-edited") ? [HOLD_ADVICE["version-edited"]] : []),
      remedy({ kind: "review-correction", area: onlyArea, months: rangeOf(group), causes }),
    ]);
  });
}
