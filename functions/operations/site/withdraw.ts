import { AreaBook } from "../../adjust/area-book.ts";
import { describeDiffering } from "../../adjust/reprice.ts";
import { describeMonths, type Month } from "../../core/calendar.ts";
import { counted, type Message, onLines, remedy, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { type AreaIndex, indexIn, isWithdrawn, recordedMonths, type Withdrawal } from "../../ledger/area-index.ts";
import { listingsIn, readCatalogue } from "../../publish/catalogue.ts";
import { standingOnSite } from "../../publish/lost-records.ts";
import { idOfArea, loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { differencesIn } from "../status/differences.ts";
import { priceInputsOf, withStores } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { publishSite } from "./publishing.ts";

export interface WithdrawalResult {
  area: string;
  name: string;
  /** False where the area stood so already. */
  changed: boolean;
  filesWritten: number;
  failures: Message[];
}

/** Takes an area off the site, or puts it back. An area whose file is gone or broken can be withdrawn too. */
export async function withdrawArea(
  workspace: Workspace,
  idOrName: string,
  withdrawal: Withdrawal,
  /** Is told what a withdrawal would remove, and refuses it by throwing. */
  confirm?: (removal: Message) => Promise<void>,
): Promise<WithdrawalResult> {
  return withStores(workspace, async (stores) => {
    const tariffs = await loadTariffs(stores.folders, { mayBeEmpty: true });
    const indexes = await stores.ledger.indexes();
    const listed = listingsIn(await readCatalogue(stores.site));
    const ids = distinct([
      ...tariffs.areas.map(({ id }) => id),
      ...tariffs.broken.keys(),
      ...indexes.keys(),
      ...listed.keys(),
    ]);
    const area = ids.includes(idOrName) ? idOrName : idOfArea(idOrName, ids, tariffs.areas, stores.folders.own);
    const index = indexIn(indexes, area);
    const name = tariffs.areas.find(({ id }) => id === area)?.name ?? area;
    if (!withdrawal.undoes && !isWithdrawn(index)) await confirm?.(describeRemoval(name, recordedMonths(index)));
    const { turn } = await standingOnSite(stores.site, area, listed.get(area));
    const noted = await stores.ledger.noteWithdrawal(index, withdrawal, turn);
    const { filesWritten, failures } = await publishSite(workspace, stores);
    if (withdrawal.undoes) await warnOfDifferences(workspace, stores, tariffs, noted);
    return { area, name, changed: noted !== index, filesWritten, failures };
  });
}

/** Figures may have been set right while the area was withdrawn, and no correction has reached it. */
async function warnOfDifferences(
  workspace: Workspace,
  stores: Stores,
  tariffs: Tariffs,
  index: AreaIndex,
): Promise<void> {
  const area = tariffs.areas.find(({ id }) => id === index.area);
  if (!area) return;
  const book = new AreaBook(await priceInputsOf(workspace, stores, tariffs), area, index);
  for (const message of describeDiffering(await differencesIn(stores.ledger, book))) workspace.host.warn(message);
}

export function describeRemoval(name: string, months: readonly Month[]): Message {
  const all = describeMonths(months);
  const notices = months.length > 0 && {
    en: `Its ${counted(months.length, "notice")} (${all.en}), with their PDFs and the table on your own page, give way to 掲載終了.`,
    ja: `掲載済みの${months.length}か月分（${all.ja}検針分）のお知らせとPDF、ホームページに貼り付けた料金表が、すべて「掲載終了」の表示に替わります。`,
  };
  return onLines(
    {
      en: `${name} leaves the list of areas, and its rows leave the tables of all areas, of past months too.`,
      ja: `${name}は、区域の一覧から外れ、過去の月の「全区域の料金一覧」からも行が消えます。`,
    },
    notices,
    sentences(
      {
        en: "Where supply has only ended, its notices should stay.",
        ja: "供給を終えただけであれば、過去のお知らせは残します。",
      },
      remedy("end-instead"),
    ),
  );
}
