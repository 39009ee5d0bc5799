import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { type HeldMonth } from "../../adjust/assess.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { describeNotOut } from "../../adjust/holds/hold-messages.ts";
import { type Month } from "../../core/calendar.ts";
import { sentences, type Words } from "../../core/language.ts";
import { indexIn, revisionOf } from "../../ledger/area-index.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { AREAS_AT_ONCE } from "../../runtime/job-host.ts";
import { type GivenPrices, givenFigures } from "../../statistics/quote.ts";
import { type Area, requireVersion } from "../../tariff/area.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { assessForOperator } from "../status/area-status.ts";
import { lookAt, priceInputsOf } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

export interface BilledMonth extends Priced {
  /** Null where the month was priced from today's tariffs. */
  revision: number | null;
}

const FROM_THE_DRAFT: Words = {
  en: "What is not on record is priced from this computer's tariffs, so the stack may publish other figures.",
  ja: "このパソコンの料金表で計算しているため、AWSで掲載される金額とは違うことがあります。",
};

/** Some areas' books. `months` are read too, where they are on record. */
export function openAreaBooks(
  workspace: Workspace,
  tariffs: Tariffs,
  months: readonly Month[] = [],
): Promise<AreaBook[]> {
  return lookAt(workspace, async (stores) => {
    if (stores.draft) workspace.host.warn(sentences(FROM_THE_DRAFT, stores.draft.caution));
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const indexes = await stores.ledger.indexes();
    const open = (area: Area): Promise<AreaBook> =>
      AreaBook.open(stores.ledger, inputs, area, indexIn(indexes, area.id), months);
    return pMap(tariffs.areas, open, { concurrency: AREAS_AT_ONCE });
  });
}

export async function openAreaBook(
  workspace: Workspace,
  idOrName: string,
  months: readonly Month[] = [],
): Promise<AreaBook> {
  const [book] = await openAreaBooks(
    workspace,
    await loadTariffs(await editableFolders(workspace), { only: idOrName }),
    months,
  );
  if (!book) throw new Error("loadTariffs gave neither the area nor a refusal.");
  return book;
}

function heldIn(books: readonly AreaBook[], months: readonly Month[]): HeldMonth[] {
  return books
    .filter(({ index }) => months.some((month) => revisionOf(index, month) === 0))
    .flatMap((book) => assessForOperator(book, false).held)
    .filter(({ month }) => months.includes(month));
}

/** Those of the months that are held, with a warning, since their figures may be wrong. */
export function warnOfHolds({ host }: Workspace, books: readonly AreaBook[], months: readonly Month[]): HeldMonth[] {
  const held = heldIn(books, months);
  for (const words of describeNotOut(held)) host.warn(words);
  return held;
}

/** For work that comes before an approval as a matter of course, and so says nothing of a routine one. */
export function warnOfDoubts({ host }: Workspace, books: readonly AreaBook[], months: readonly Month[]): void {
  for (const words of describeNotOut(heldIn(books, months).filter(isInDoubt))) host.warn(words);
}

/**
 * A month as customers are billed for it: as recorded, or else from today's tariffs. Given fuel prices, or another
 * version, ask a question that the record does not answer.
 */
export function billedIn(book: AreaBook, month: Month, given?: GivenPrices, version?: Terms): BilledMonth {
  const record = book.records.get(month);
  if (record && !given && !version) return record;
  const terms = version ?? requireVersion(book.area, month);
  const priced = book.price(month, { terms, prefer: given && givenFigures(given, terms, month) });
  return { ...priced, revision: null };
}
