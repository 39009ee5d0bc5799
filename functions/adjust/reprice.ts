import { exact } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { groupBy, present } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Difference } from "../pricing/figures.ts";
import { differencesBetween, inputsOf, isReferenceOnly } from "../pricing/figures.ts";
import { keyOfNeed } from "../pricing/formula/needs.ts";
import type { PricedMonth, Reading } from "../pricing/priced-month.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { gatherAll } from "../statistics/gather.ts";
import type { Area } from "../tariff/area.ts";
import { requireVersion } from "../tariff/area.ts";
import { figuresWereEdited } from "../tariff/edits.ts";
import { priceArea } from "../tariff/price-area.ts";
import type { Priced } from "./assess.ts";
import type { ChangeCause } from "./causes.ts";
import { describeCauses } from "./causes.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { areaAndMonth, describeAreaMonths, headed, rangeOf, someOf } from "./grouping.ts";
import { HOLD_ADVICE } from "./hold-messages.ts";
import type { PriceInputs } from "./price-inputs.ts";

export interface Repriced extends Priced {
  differences: Difference[];
  /** What has changed since the month was recorded. */
  causes: ChangeCause[];
}

/** A recorded month that would not be priced the same today. */
export interface DifferingMonth extends AreaAndMonth {
  revision: number;
  differences: Difference[];
  causes: ChangeCause[];
  /** Where today's tariffs give no figures at all for the month. */
  refusal?: Words;
}

/** A recorded month as today's tariffs and announced averages would price it. */
export function reprice({ book, tariffs }: PriceInputs, area: Area, record: MonthRecord): Repriced {
  const { prices: recorded } = record;
  const { month } = recorded;
  const terms = requireVersion(area, month);
  const used = new Map(inputsOf(recorded).map((input) => [keyOfNeed(input), input]));
  const figures = gatherAll(book, terms, month, (need, current) =>
    [used.get(keyOfNeed(need))].find((input) => stillStands(input, current, book)),
  );
  const prices = priceArea({ area, month, terms, ...figures }, tariffs.national);
  const differences = differencesBetween(recorded, prices);
  const causes = present<ChangeCause>(
    differences.some(({ name }) => name === "subsidy") && "subsidy",
    inputsOf(prices).some(
      (input) => input.kind !== "subsidy" && !exact(used.get(keyOfNeed(input))?.price ?? input.price).eq(input.price),
    ) && "fuel-price",
    figuresWereEdited(record.terms, terms, month) && "version-edited",
    wordingOf(recorded) !== wordingOf(prices) && "wording",
  );
  return { month, terms, prices, differences, causes };
}

/**
 * Statistics are revised for years, and that is no reason to correct a price. Any better basis is, and so are figures
 * that no longer count as that fuel's.
 */
function stillStands(recorded: Reading | undefined, current: Reading | undefined, book: FuelBook): boolean {
  if (!recorded || (current && current.basis !== "revised")) return false;
  return (recorded.months ?? []).every((row) => book.knows(row));
}

function wordingOf(prices: PricedMonth): string {
  const { name, retailer, sample, source, assumptions, plans, deductions } = prices;
  const labels = [
    plans.map((plan) => [plan.name, plan.season]),
    [...deductions, ...(prices.reliefs ?? []), ...(prices.inputs ?? [])].map(({ label }) => label),
    prices.steps.flatMap(({ caption }) => (caption ? [caption.label, caption.unit] : [])),
    plans.flatMap(({ discounts = [] }) => discounts.map((discount) => discount.name)),
  ];
  return JSON.stringify([name, retailer, sample, source, assumptions, labels, isReferenceOnly(prices)]);
}

export function differing(inputs: PriceInputs, area: Area, record: MonthRecord): DifferingMonth[] {
  const which = { ...areaAndMonth(area, record.prices.month), revision: record.revision };
  const repriced = attempt(() => reprice(inputs, area, record));
  if (repriced instanceof Refusal) return [{ ...which, differences: [], causes: [], refusal: repriced.words }];
  const { differences, causes } = repriced;
  return differences.length > 0 ? [{ ...which, differences, causes }] : [];
}

/** One paragraph for each set of causes. */
export function describeDiffering(months: readonly DifferingMonth[], flags: string): Words[] {
  return [...groupBy(months, ({ causes, refusal }) => (refusal ? undefined : causes.join())).values()].map((group) => {
    const [{ area, causes, refusal }] = group;
    const [which, why] = [describeAreaMonths(group), describeCauses(causes)];
    if (refusal) {
      const heading = {
        en: `${which.en} stays as recorded, but cannot be priced today.`,
        ja: `${which.ja}は掲載したままですが、今の設定では計算できません。`,
      };
      return headed(heading, someOf(group.flatMap((each) => each.refusal ?? [])));
    }
    const target = group.every((each) => each.area === area) ? area : `--all --cause ${causes.join()}`;
    const command = `gencho correct ${target} --month ${rangeOf(group)} --dry-run${flags}`;
    const heading = {
      en: `${which.en} stays as recorded, but differs from what today's tariffs and averages give (${why.en}).`,
      ja: `${which.ja}は掲載したままですが、今の設定で計算すると金額が異なります（${why.ja}）。`,
    };
    return headed(heading, [
      ...(causes.includes("version-edited") ? [HOLD_ADVICE["version-edited"]] : []),
      { en: `To see what a correction would publish: ${command}`, ja: `訂正した場合の内容を確認するには：${command}` },
    ]);
  });
}
