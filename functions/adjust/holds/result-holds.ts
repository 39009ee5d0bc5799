import { addMonths, monthsBetween, monthsIn } from "../../core/calendar.ts";
import type { Amount } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type BillMove, moveOver } from "../../pricing/changes/bill-moves.ts";
import { figuresFor, ingredientsOf, mixOf, priceMix } from "../../pricing/changes/mix.ts";
import { revisedFigures } from "../../pricing/changes/versions.ts";
import { type FigureSource, firstOf, readingsOf, subsidyNeed } from "../../pricing/formula/source.ts";
import type { Priced } from "../../pricing/price-month.ts";
import { meterUnitOf, type Terms } from "../../pricing/terms.ts";
import { comparableFigures } from "../../statistics/quote.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { doubtsAbout, type TariffDoubt } from "../../tariff/doubts.ts";
import type { AreaBook } from "../area-book.ts";
import { type Hold, widened, type Yardsticks } from "./hold.ts";

// Doubts about the price that comes out, whichever way its figures came in.

const LARGEST_REVISION = "0.1";
const LARGEST_CHANGE = "0.2";
const DRIFT_A_MONTH = "0.05";

/** `isEdited` says that a hold already names the change of version. */
export function resultHolds(book: AreaBook, priced: Priced, yardsticks: Yardsticks, isEdited: boolean): Hold[] {
  if (book.area.sample) return [];
  const more = comparableFigures(book.inputs, priced.prices);
  const changes = yardsticks.earlier.flatMap((earlier) => largeChange(earlier, priced, more));
  return [
    ...tariffDoubts(priced, yardsticks),
    ...(isEdited ? [] : largeRevision(book.area, priced, yardsticks, more)),
    ...changes.slice(0, 1),
  ];
}

function tariffDoubts(priced: Priced, { settled }: Yardsticks): Hold[] {
  const { terms } = priced;
  const figuresIn = (doubt: TariffDoubt): string => JSON.stringify({ ...doubt, table: undefined });
  const doubts = doubtsAbout(terms).map(({ doubt }) => doubt);
  const seen = doubts.length > 0 ? settled.flatMap((month) => doubtsAbout(month.terms)) : [];
  return doubts
    .filter((doubt) => !seen.some((other) => figuresIn(other.doubt) === figuresIn(doubt)))
    .map((doubt) => ({
      cause: "tariff-doubt",
      from: terms.from,
      doubt,
      move: "table" in doubt ? undefined : moveByFormula(priced),
    }));
}

function moveByFormula(priced: Priced): BillMove | undefined {
  const atBasePrices = priceMix({ ...mixOf(priced), terms: { ...priced.terms, adjustment: "none" } });
  return atBasePrices && moveOver("0", atBasePrices, priced.prices, meterUnitOf(priced.terms));
}

function largeRevision(area: Area, priced: Priced, { earlier, settled, held }: Yardsticks, more: FigureSource): Hold[] {
  const { terms } = priced;
  const isAsThis = (other: Terms): boolean => revisedFigures(other, terms).length === 0;
  if (settled.some((month) => versionIn(area, month.prices.month) === terms && isAsThis(month.terms))) return [];

  // Other figures may bring a later month of the version just under the limit.
  const standing = held
    .flatMap(({ holds }) => holds)
    .find((hold) => hold.cause === "large-revision" && hold.from === terms.from);
  if (standing) return [standing];

  const published = earlier.map((month) => ({ old: month.terms, figures: figuresFor(month, priced, more) }));
  const before = area.versions.findLast(({ from }) => from < terms.from);
  const onFile = present(before).map((old) => ({ old, figures: firstOf(readingsOf(priced.prices), more) }));
  const [move] = (published.length > 0 ? published : onFile)
    .filter(({ old }) => !isAsThis(old))
    .flatMap(({ old, figures }) => moveByVersion(LARGEST_REVISION, old, priced, figures) ?? []);
  return move ? [{ cause: "large-revision", from: terms.from, move, limit: LARGEST_REVISION }] : [];
}

/** On the same figures, and in every season, since nothing else will look at the others. */
export function moveByVersion(share: Amount, old: Terms, priced: Priced, figures: FigureSource): BillMove | undefined {
  const { month } = priced.prices;
  const hasSeasons = [...old.plans, ...priced.terms.plans].some(({ seasons }) => seasons);
  for (const season of monthsIn({ from: month, to: addMonths(month, hasSeasons ? 11 : 0) })) {
    const mix = { ...mixOf(priced), figures, subsidy: figures(subsidyNeed(month)), season };
    const before = priceMix({ ...mix, terms: old });
    const after = priceMix(mix);
    const move = before && after && moveOver(share, before, after, meterUnitOf(priced.terms));
    if (move) return move;
  }
  return undefined;
}

function largeChange(earlier: Priced, priced: Priced, more: FigureSource): Hold[] {
  const { month } = priced.prices;
  const since = earlier.prices.month;
  const limit = widened(LARGEST_CHANGE, DRIFT_A_MONTH, monthsBetween(since, month) - 1);
  const { fuel, subsidy, deductions, season } = ingredientsOf(priced, earlier, more);
  const start = mixOf(earlier);
  const moved = priceMix(deductions(fuel(start)));
  // Where the old version cannot price this month, the revision cannot be told apart, and counts too.
  const before = moved ? earlier.prices : (priceMix(season(subsidy(start))) ?? earlier.prices);
  const move = moveOver(limit, before, moved ?? priced.prices, meterUnitOf(priced.terms));
  return move ? [{ cause: "large-change", month, since, move, limit }] : [];
}
