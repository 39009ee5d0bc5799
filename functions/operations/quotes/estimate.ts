import { type AreaBook, type MonthlyChange } from "../../adjust/area-book.ts";
import { addMonths, type Month, monthOf, monthsIn } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { labelled, type Message } from "../../core/language.ts";
import { distinct, distinctBy, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { isWithdrawn } from "../../ledger/area-index.ts";
import { captionOf, isFuel, keyOfNeed, needsOf, reviewMonthOf } from "../../pricing/formula/needs.ts";
import { type FigureSource, subsidyNeed } from "../../pricing/formula/source.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type Caption, type Need, type PricedMonth, type Reading } from "../../pricing/priced-month.ts";
import { formulaOf } from "../../pricing/terms.ts";
import { type Estimate, estimateOf, guessAt } from "../../statistics/estimate.ts";
import { todaysFigures } from "../../statistics/quote.ts";
import { versionIn } from "../../tariff/area.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { type Workspace } from "../workspace.ts";
import { openAreaBooks, warnOfDoubts } from "./area-books.ts";

/** A figure that the month reads, and that a person may try another value for. */
export interface TrialFigure extends Need, Omit<Caption, "window"> {
  /** Undefined where nothing is known, given or can be estimated. */
  price?: Amount;
  /** Today's, where it is out. */
  known?: Amount;
  /** False for a subsidy that is only expected. */
  confirmed?: boolean;
  estimate?: Estimate;
}

export interface AreaEstimate extends MonthlyChange {
  prices: PricedMonth;
}

export interface MonthEstimate {
  month: Month;
  /** The first month that lacks a figure. */
  coming: Month;
  figures: TrialFigure[];
  areas: AreaEstimate[];
  failures: Message[];
}

export interface EstimateRequest {
  /** By id or name. Default: all in service. */
  area?: string;
  /** Default: the first that lacks a figure. */
  month?: Month;
  /** Is told the month too, since an area that is not reviewed in it reads an earlier window. */
  given(figure: Need, month: Month): Amount | undefined;
}

const MOST_MONTHS_AHEAD = 3;

/** Prices a month whose figures are not all out, from estimates or from those that are given. Records nothing. */
export async function estimateMonth(workspace: Workspace, request: EstimateRequest): Promise<MonthEstimate> {
  const tariffs = await loadTariffs(await editableFolders(workspace), { only: request.area, mayBeEmpty: true });
  const now = monthOf(workspace.today);
  const ahead = monthsIn({ from: addMonths(now, 1), to: addMonths(now, MOST_MONTHS_AHEAD) });
  const wanted = present(request.month, ...ahead).flatMap((month) => [addMonths(month, -1), month]);
  const opened = await openAreaBooks(
    workspace,
    { ...tariffs, areas: tariffs.areas.toSorted(byName) },
    distinct(wanted),
  );
  const books = opened.filter(({ index }) => request.area !== undefined || !isWithdrawn(index));
  const lacksAFigure = (month: Month): boolean =>
    figuresIn(books, month).some(({ kind, known }) => kind !== "subsidy" && known === undefined);
  const coming = ahead.find(lacksAFigure) ?? addMonths(now, 1);
  const { month = coming } = request;

  const figures = figuresIn(books, month).map((figure) => ({
    ...figure,
    price: request.given(figure, month) ?? figure.price,
  }));
  const tried = figures.filter(({ price, known }) => price !== known);
  const byNeed = new Map(tried.map((figure) => [keyOfNeed(figure), figure.price]));
  const prefer: FigureSource = (need) => asGiven(need, byNeed.get(keyOfNeed(need)));
  const failures = faultsIn(tariffs).map(describeFault);
  const inForce = books.filter(({ area }) => request.area !== undefined || versionIn(area, month));
  const areas = inForce.flatMap((book) => {
    const estimate = attempt(() => estimateIn(book, month, prefer));
    if (!(estimate instanceof Refusal)) return [estimate];
    if (request.area !== undefined) throw estimate;
    failures.push(labelled(areaWords(book.area), estimate.reason));
    return [];
  });
  warnOfDoubts(workspace, inForce, [addMonths(month, -1), month]);
  return { month, coming, figures, areas, failures };
}

function asGiven({ kind, name, window }: Need, price: Amount | undefined): Reading | undefined {
  if (price === undefined) return undefined;
  return isFuel(name) ? { kind, name, window, price, basis: "given" } : { kind, name, window, price };
}

/** Those of a review in that month, and any earlier one that is still lacking. */
function figuresIn(books: readonly AreaBook[], month: Month): TrialFigure[] {
  const inputs = books[0]?.inputs;
  if (!inputs) return [];
  const today = todaysFigures(inputs);
  const needs = books.flatMap(({ area }) => {
    const terms = versionIn(area, month);
    if (!terms) return [];
    const isReviewed = reviewMonthOf(terms, month) === month;
    const open = needsOf(terms, month).filter((need) => (isReviewed && !need.earlier) || !today(need));
    const all = present<Need>(...open, terms.subsidy === "national" && subsidyNeed(month));
    return all.map(({ kind, name, window }) => ({
      ...captionOf({ kind, name, window }, formulaOf(terms)),
      kind,
      name,
      window,
    }));
  });
  const figures = distinctBy(needs, keyOfNeed).map((need): TrialFigure => {
    const { price: known, confirmed } = today(need) ?? {};
    const estimate = known === undefined ? estimateOf(inputs.book, need) : undefined;
    return { ...need, known, confirmed, estimate, price: known ?? estimate?.price };
  });
  return figures.sort((a, b) => keyOfNeed(a).localeCompare(keyOfNeed(b)));
}

function estimateIn(book: AreaBook, month: Month, prefer: FigureSource): AreaEstimate {
  const fallback: FigureSource = (need) => asGiven(need, guessAt(book.inputs.book, need)?.price);
  const now = book.price(month, { prefer, fallback });
  const before = addMonths(month, -1);
  const previous = book.records.get(before) ?? attempt(() => book.price(before, { prefer, fallback }));
  return { prices: now.prices, ...(!(previous instanceof Refusal) && book.changeIn(now, previous)) };
}
