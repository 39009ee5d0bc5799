import { addMonths, monthsBetween, monthsIn } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type BillMove, mostTelling, movesOver } from "../../pricing/changes/bill-moves.ts";
import { figuresFor, ingredientsOf, type Mix, mixOf, priceMix } from "../../pricing/changes/mix.ts";
import { revisedFigures } from "../../pricing/changes/versions.ts";
import { inputsOf } from "../../pricing/figures.ts";
import { type FigureSource, firstOf, readingsOf, subsidyNeed } from "../../pricing/formula/source.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { meterUnitOf, type Terms } from "../../pricing/terms.ts";
import { comparableFigures } from "../../statistics/quote.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { doubtsAbout, type TariffDoubt } from "../../tariff/doubts.ts";
import { type AreaBook } from "../area-book.ts";
import { type Hold, identityOf, widened, type Yardsticks } from "./hold.ts";

// Doubts about the price that comes out, whichever way its figures came in.

const LARGEST_REVISION = "0.1";
const LARGEST_CHANGE = "0.2";
const DRIFT_A_MONTH = "0.05";

/** `isEdited` says that a hold already names the change of version. */
export function resultHolds(book: AreaBook, priced: Priced, yardsticks: Yardsticks, isEdited: boolean): Hold[] {
  if (book.area.sample) return [];
  const more = comparableFigures(book.inputs, priced.prices);
  const changes = yardsticks.earlier.flatMap((earlier) => largeChange(earlier, priced, yardsticks, more));
  const revision = isEdited ? [] : largeRevision(book.area, priced, yardsticks, more);
  return [...tariffDoubts(priced, yardsticks), ...revision, ...changes.slice(0, 1)];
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
      moves: "table" in doubt ? [] : movesByFormula(priced),
    }));
}

function movesByFormula({ terms, prices }: Priced): BillMove[] {
  const atBasePrices = priceMix({ ...mixOf({ terms, prices }), terms: { ...terms, adjustment: "none" } });
  if (!atBasePrices) return [];
  return mostTelling(movesOver("0", atBasePrices, prices, meterUnitOf(terms)), prices).slice(0, 1);
}

function largeRevision(area: Area, priced: Priced, yardsticks: Yardsticks, more: FigureSource): Hold[] {
  const { terms } = priced;
  const { earlier, later, settled, held } = yardsticks;
  const isAsThis = (other: Terms): boolean => revisedFigures(other, terms).length === 0;
  if (settled.some((month) => versionIn(area, month.prices.month) === terms && isAsThis(month.terms))) return [];

  const standing = held.flatMap(({ holds }) => holds).filter((hold) => hold.cause === "large-revision");
  // Other figures may bring a later month of the version just under the limit.
  const own = standing.find(({ from }) => from === terms.from);
  if (own) return [own];

  const against = earlier.map((month) => ({ old: month.terms, figures: figuresFor(month, priced, more) }));
  if (against.length === 0) {
    const before = area.versions.findLast(
      ({ from }) => from < terms.from && !standing.some((hold) => hold.from === from),
    );
    // A version that is added in front of published months has only those to answer to, unless they went out beside it.
    const wentOutBeside = later?.former !== undefined && isAsThis(later.former.terms);
    const figures = firstOf(readingsOf(priced.prices), more);
    against.push(...present(before, !wentOutBeside && later?.terms).map((old) => ({ old, figures })));
  }
  const moves = against
    .filter(({ old }) => !isAsThis(old))
    .map(({ old, figures }) => movesByVersion(LARGEST_REVISION, old, priced, figures))
    .find((each) => each.length > 0);
  return moves ? [{ cause: "large-revision", from: terms.from, moves, limit: LARGEST_REVISION }] : [];
}

/** What a version does to bills, against another on the same figures. */
export function movesByVersion(share: Amount, old: Terms, priced: Priced, figures: FigureSource): BillMove[] {
  const now = { ...mixOf(priced), figures, subsidy: figures(subsidyNeed(priced.prices.month)) };
  return mostTelling(movesInAnySeason(share, { ...now, terms: old }, now), priced.prices);
}

/** A change of season is no doubt, so a version's other tables are looked at when it begins, or never. */
function movesInAnySeason(share: Amount, old: Mix, now: Mix): BillMove[] {
  const hasSeasons = [...old.terms.plans, ...now.terms.plans].some(({ seasons }) => seasons);
  return monthsIn({ from: now.month, to: addMonths(now.month, hasSeasons ? 11 : 0) }).flatMap((season) => {
    const before = priceMix({ ...old, season });
    const after = priceMix({ ...now, season });
    return before && after ? movesOver(share, before, after, meterUnitOf(now.terms)) : [];
  });
}

function largeChange(earlier: Priced, priced: Priced, { held }: Yardsticks, more: FigureSource): Hold[] {
  const { month } = priced.prices;
  const since = earlier.prices.month;
  const limit = limitOfChange(earlier, priced, held);
  const { fuel, subsidy, deductions } = ingredientsOf(priced, earlier, more);
  const start = mixOf(earlier);
  const moved = priceMix(deductions(fuel(start)));
  // Where the old version cannot price this month, the revision cannot be told apart, and counts too.
  const moves = moved
    ? movesOver(limit, earlier.prices, moved, meterUnitOf(priced.terms))
    : movesInAnySeason(limit, subsidy(start), mixOf(priced));
  if (moves.length === 0) return [];
  return [{ cause: "large-change", month, since, moves: mostTelling(moves, priced.prices), limit }];
}

/** The limit widens for drift. A month that repeats a figure of one that is held has not drifted, and gets no more. */
function limitOfChange(earlier: Priced, priced: Priced, held: Yardsticks["held"]): Amount {
  const published = figuresBehind(earlier);
  const unpublished = figuresBehind(priced).filter((figure) => !published.includes(figure));
  const repeated = held
    .filter((month) => month.priced && figuresBehind(month.priced).some((figure) => unpublished.includes(figure)))
    .flatMap(({ holds }) => holds)
    .find((hold) => hold.cause === "large-change");
  const between = monthsBetween(earlier.prices.month, priced.prices.month) - 1;
  return repeated?.limit ?? widened(LARGEST_CHANGE, DRIFT_A_MONTH, between);
}

function figuresBehind({ terms, prices }: Priced): string[] {
  return [terms.from, ...inputsOf(prices).map(identityOf), ...prices.deductions.map(({ amount }) => amount)];
}
