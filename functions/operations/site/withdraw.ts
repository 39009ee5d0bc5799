import { AreaPricer } from "../../adjust/area-pricer.ts";
import { describeMonthsDifferingFromRecords } from "../../adjust/reprice.ts";
import { describeMonthRanges, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import {
  describeRemedy,
  formatCountWithNoun,
  joinLines,
  joinSentences,
  type Message,
} from "../../core/localization.ts";
import {
  type AreaIndex,
  getAreaIndexOrEmpty,
  isAreaWithdrawn,
  listRecordedMonths,
  type NoticeWithdrawalEvent,
} from "../../ledger/area-index.ts";
import { readWithdrawalStateFromSite } from "../../publish/site-ahead-of-ledger.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "../../publish/site-index.ts";
import { loadTariffs, resolveAreaId, type Tariffs } from "../../tariff/tariffs.ts";
import { findMonthsDifferingFromRecords } from "../status/differing-months.ts";
import { loadPriceInputs, withOpenStorage } from "../storage/storage.ts";
import { type OpenStorage, type Workspace } from "../workspace.ts";
import { publishSite } from "./publishing.ts";

export interface NoticeWithdrawalResult {
  area: string;
  name: string;
  /** False where the area was already in the requested state. */
  changed: boolean;
  filesWritten: number;
  failures: Message[];
}

/**
 * Takes an area's notices off the site, or puts them back. It also works for an area whose file is missing or broken.
 */
export async function withdrawOrReinstateAreaNotices(
  workspace: Workspace,
  idOrName: string,
  withdrawal: NoticeWithdrawalEvent,
  /** Receives a description of what the withdrawal would remove. It refuses the withdrawal by throwing. */
  confirm?: (removal: Message) => Promise<void>,
): Promise<NoticeWithdrawalResult> {
  return withOpenStorage(workspace, async (storage) => {
    const tariffs = await loadTariffs(storage.folders, { mayBeEmpty: true });
    const indexes = await storage.ledger.readAreaIndexes();
    const siteEntries = mapSiteIndexEntriesByArea(await readSiteIndex(storage.site));
    const ids = listDistinct([
      ...tariffs.areas.map(({ id }) => id),
      ...tariffs.broken.keys(),
      ...indexes.keys(),
      ...siteEntries.keys(),
    ]);
    const area = ids.includes(idOrName) ? idOrName : resolveAreaId(idOrName, ids, tariffs.areas, storage.folders.own);
    const index = getAreaIndexOrEmpty(indexes, area);
    const name = tariffs.areas.find(({ id }) => id === area)?.name ?? area;
    if (!withdrawal.undoes && !isAreaWithdrawn(index))
      await confirm?.(describeWithdrawalConsequences(name, listRecordedMonths(index)));
    const { turn } = await readWithdrawalStateFromSite(storage.site, area, siteEntries.get(area));
    const updatedIndex = await storage.ledger.saveNoticeWithdrawal(index, withdrawal, turn);
    const { filesWritten, failures } = await publishSite(workspace, storage);
    if (withdrawal.undoes) await warnOfMonthsNeedingCorrection(workspace, storage, tariffs, updatedIndex);
    return { area, name, changed: updatedIndex !== index, filesWritten, failures };
  });
}

/**
 * Warns about a reinstated area's months that differ from today's figures. Figures may have been fixed while it was
 * withdrawn, and corrections skip withdrawn areas.
 */
async function warnOfMonthsNeedingCorrection(
  workspace: Workspace,
  storage: OpenStorage,
  tariffs: Tariffs,
  index: AreaIndex,
): Promise<void> {
  const area = tariffs.areas.find(({ id }) => id === index.area);
  if (!area) return;
  const pricer = new AreaPricer(await loadPriceInputs(workspace, storage, tariffs), area, index);
  const differing = await findMonthsDifferingFromRecords(storage.ledger, pricer);
  for (const message of describeMonthsDifferingFromRecords(differing)) workspace.host.warn(message);
}

export function describeWithdrawalConsequences(name: string, months: readonly Month[]): Message {
  const monthList = describeMonthRanges(months);
  const notices = months.length > 0 && {
    en: `Its ${formatCountWithNoun(months.length, "notice")} (${monthList.en}), with their PDFs and the table on your own page, are replaced by the words 掲載終了 (withdrawn).`,
    ja: `掲載済みの${months.length}か月分（${monthList.ja}検針分）のお知らせとPDF、ホームページに貼り付けた料金表が、すべて「掲載終了」の表示に替わります。`,
  };
  return joinLines(
    {
      en: `${name} is removed from the list of areas, and from the all-areas list of every month, including past ones.`,
      ja: `${name}は、区域の一覧から外れ、過去の月の「全区域の料金一覧」からも行が消えます。`,
    },
    notices,
    joinSentences(
      {
        en: "Where supply has only ended, its notices should stay.",
        ja: "供給を終えただけであれば、過去のお知らせは残します。",
      },
      describeRemedy("end-instead"),
    ),
  );
}
