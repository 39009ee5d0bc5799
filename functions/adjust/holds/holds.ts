import { type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { asEdits } from "../../pricing/changes/edits.ts";
import { figuresFor } from "../../pricing/changes/mix.ts";
import { inForceIn, versionDifferences } from "../../pricing/changes/versions.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { comparableFigures } from "../../statistics/quote.ts";
import { versionIn } from "../../tariff/area.ts";
import { type AreaBook } from "../area-book.ts";
import { figureHolds } from "./figure-holds.ts";
import { type Hold, type Yardsticks } from "./hold.ts";
import { movesByVersion, resultHolds } from "./result-holds.ts";

/** Why a month that is not on record must not go out unseen. */
export function holdsOn(book: AreaBook, priced: Priced, yardsticks: Yardsticks): Hold[] {
  const edit = editHold(book, priced);
  return present<Hold>(
    ...figureHolds(book, priced.prices, yardsticks),
    edit,
    ...resultHolds(book, priced, yardsticks, edit !== undefined),
    book.area.approval && { cause: "approval" },
  );
}

/** What is doubtful in a correction of `recorded`. `previous` is the month before it, as that will stand. */
export function doubtsOnCorrection(book: AreaBook, priced: Priced, recorded: Priced, previous?: Priced): Hold[] {
  const yardsticks = { earlier: [previous ?? recorded], settled: present(previous, recorded), held: [] };
  return [...figureHolds(book, priced.prices, yardsticks), ...resultHolds(book, priced, yardsticks, false)];
}

/** What is doubtful in a version that bills new customers before any of its own months has gone out. */
export function doubtsOnEarlyVersion(book: AreaBook, priced: Priced): Hold[] {
  const { latest } = book;
  if (latest && latest.prices.month >= priced.terms.from) return [];
  const yardsticks = { earlier: present(latest), settled: present(latest), held: [] };
  return resultHolds(book, priced, yardsticks, false).filter(({ cause }) => cause !== "large-change");
}

/** Overwritten prices would go out as the work of the fuels, with no word of a revision. */
function editHold({ area, latest, inputs }: AreaBook, priced: Priced): Hold | undefined {
  if (!latest) return undefined;
  const published = latest.prices.month;
  const terms = versionIn(area, published);
  if (priced.prices.month < published && priced.terms !== terms) return undefined;
  if (terms && !wasEdited(latest.terms, terms, published)) return undefined;
  const figures = figuresFor(latest, priced, comparableFigures(inputs, priced.prices));
  const moves = movesByVersion("0", latest.terms, priced, figures);
  return { cause: "version-edited", from: latest.terms.from, published, isRemoved: !terms, moves };
}

/** Another season's table counts too, since the months to come would be priced from it. */
function wasEdited(recorded: Terms, today: Terms, month: Month): boolean {
  return asEdits(versionDifferences(inForceIn(recorded, month), inForceIn(today, month))).length > 0;
}
