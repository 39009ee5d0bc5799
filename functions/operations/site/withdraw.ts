import { buildChangePlan, buildChangePlanDoubt } from "../../adjust/change-plan.ts";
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
  addWithdrawalToIndex,
  countWithdrawalsAndReinstatements,
  getAreaIndexOrEmpty,
  isAreaWithdrawn,
  listRecordedMonths,
} from "../../ledger/area-index.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { readWithdrawalStateFromSite } from "../../publish/site-ahead-of-ledger.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "../../publish/site-index.ts";
import { loadTariffs, resolveAreaId } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { type OpenedLedgerSiteAndTariffs } from "../workspace.ts";

export interface WithdrawalDetails {
  area: string;
  name: string;
}

/**
 * Prepares to take an area's notices off the site, or to put them back. It also works for an area whose file is missing
 * or broken.
 */
export async function prepareAreaWithdrawalOrReinstatement(
  storage: OpenedLedgerSiteAndTariffs,
  { kind, area: idOrName }: ChangeRequestOfKind<"withdraw" | "reinstate">,
): Promise<PreparedChange<WithdrawalDetails>> {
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
  const name = tariffs.areas.find(({ id }) => id === area)?.name ?? siteEntries.get(area)?.name ?? area;
  const { turn } = await readWithdrawalStateFromSite(storage.site, area, siteEntries.get(area));
  const undoes = kind === "reinstate" || undefined;
  const newIndex = addWithdrawalToIndex(index, { by: "", at: "", reason: "", undoes }, turn);
  const confirmation = {
    en: "Customers will no longer see its past notices.",
    ja: "過去のお知らせも、お客さまから見えなくなることを確かめました",
  };
  const removal = describeWithdrawalConsequences(name, listRecordedMonths(index));
  return {
    plan: buildChangePlan(kind, {
      subject: describeAreaName({ id: area, name }),
      details: { area, name },
      writes: newIndex === index ? [] : [[area, countWithdrawalsAndReinstatements(newIndex)]],
      doubts: undoes || isAreaWithdrawn(index) ? [] : [buildChangePlanDoubt("notices-removed", removal, confirmation)],
    }),
    async write(signature) {
      await storage.ledger.saveNoticeWithdrawal(index, { ...signature, undoes }, turn);
      return undefined;
    },
  };
}

function describeWithdrawalConsequences(name: string, months: readonly Month[]): Message {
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
