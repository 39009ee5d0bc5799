import { buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { describeMonthRanges, formatJapaneseDay } from "../../core/calendar.ts";
import { formatCountWithNoun, indentUnderHeading, joinLines, type LocalizedText } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import {
  type AreaIndex,
  countWithdrawalsAndReinstatements,
  getAreaIndexOrEmpty,
  isAreaWithdrawn,
} from "../../ledger/area-index.ts";
import { type VerifiedBackup } from "../../ledger/backup-file.ts";
import { listStatisticsReleases, type StatisticsEntry } from "../../statistics/ledger-entries/entries.ts";
import {
  describeImportedFigure,
  type ImportedFigureWithRelease,
  listActiveImportedFigures,
  listRetractions,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { hashLedgerState } from "./downloaded-backup.ts";
import { type LedgerSummary, summariseLedger } from "./inspect.ts";

// Finds what replacing the ledger with a backup would lose. It has to be named beforehand, because comparing with the
// site later cannot reveal a lost import, or a reinstatement that was never published.

const REPLACE_LEDGER_CONFIRMATION: LocalizedText = {
  en: "Replace the present ledger with this backup. The present one is kept elsewhere.",
  ja: "今の台帳を、この控えで置き換えます（今の台帳は、別の場所に残します）",
};

const UNREADABLE_LEDGER_MESSAGE: LocalizedText = {
  en: "The present ledger cannot be read, so it is not known what the backup lacks.",
  ja: "今の台帳は読み取れないため、この控えより後の記録があったかどうかは分かりません。",
};

/** Makes the one doubt about replacing a ledger, which lists all that would be lost. An empty ledger raises none. */
export async function listDoubtsAboutReplacingLedger(
  workspace: Workspace,
  { outline }: VerifiedBackup,
  backupSummary: LedgerSummary,
  isTrialSite: boolean,
): Promise<ChangePlanDoubt[]> {
  const findDoubts = async ({ ledger }: OpenedLedgerSiteAndTariffs): Promise<ChangePlanDoubt[]> => {
    const summary = await summariseLedger(ledger, workspace.folders);
    if (summary.lastDay === undefined) return [];
    const currentEntries = await ledger.readStatisticsEntries();
    const restoredEntries = await outline.readStatisticsEntries();
    const currentIndexes = await ledger.readAreaIndexes();
    const restoredIndexes = await outline.readAreaIndexes();
    const undone = [
      ...describeDroppedStatistics(currentEntries, restoredEntries),
      ...describeUndoneFigureChanges(currentEntries, restoredEntries),
      ...describeUndoneWithdrawalChanges(currentIndexes, restoredIndexes),
    ];
    const undoneHeading = {
      en: "The restore undoes these changes, which were made after the backup. Repeat them before the next run:",
      ja: "控えの後で変更した次のものは、控えの内容に戻ります。次に計算する前に、同じ操作をやり直してください。",
    };
    const message = joinLines(
      isTrialSite ? describeUnrelatedLedger(summary) : describeReplacedLedger(summary, backupSummary),
      undone.length > 0 && indentUnderHeading(undoneHeading, undone),
      ...describeWithdrawalsOnlyInBackup(currentIndexes, restoredIndexes),
    );
    return [
      buildChangePlanDoubt("replace-ledger", message, REPLACE_LEDGER_CONFIRMATION, [
        message,
        await hashLedgerState(ledger),
      ]),
    ];
  };
  const doubts = await ignoreRefusal(withReadOnlyStorage(workspace, findDoubts));
  return doubts ?? [buildChangePlanDoubt("replace-ledger", UNREADABLE_LEDGER_MESSAGE, REPLACE_LEDGER_CONFIRMATION)];
}

function describeUnrelatedLedger({ records }: LedgerSummary): LocalizedText {
  return {
    en: `The present ledger was started separately from the backup's. Its ${formatCountWithNoun(records, "notice")} will be taken off the site. Go on only if they were a trial.`,
    ja: `今の台帳は、これとは別に作られたものです。置き換えると、今の${records}件のお知らせを取り下げて、サイトを作り直します。試しに作ったものであれば、そのまま進めてください。お客さまにお知らせした金額がある場合は、「やめる」を押して、システムのご担当者に相談してください。`,
  };
}

function describeReplacedLedger(current: LedgerSummary, backup: LedgerSummary): LocalizedText {
  const { records } = current;
  const isNewer =
    records > backup.records ||
    current.withdrawalEvents > backup.withdrawalEvents ||
    (records > 0 && (current.lastDay ?? "") > (backup.lastDay ?? ""));
  if (!isNewer)
    return {
      en: `The backup replaces a ledger with ${formatCountWithNoun(records, "record")}.`,
      ja: `今の台帳（${records}件のお知らせ）を、この控えで置き換えます。`,
    };
  return {
    en: `The present ledger, with ${formatCountWithNoun(records, "record")}, seems newer. It loses the imports, approvals, corrections and withdrawals made since the backup.`,
    ja: `今の台帳（${records}件のお知らせ）のほうが新しいようです。戻すと、この控えより後の取り込み・承認・訂正・掲載終了は、台帳からなくなります。`,
  };
}

/** Names the trade statistics that the backup lacks. A release-day figure may be impossible to download again. */
function describeDroppedStatistics(
  current: readonly StatisticsEntry[],
  restored: readonly StatisticsEntry[],
): LocalizedText[] {
  const restoredIds = new Set(listStatisticsReleases(restored).map(({ id }) => id));
  return listStatisticsReleases(current)
    .filter(({ id, imports }) => imports.length > 0 && !restoredIds.has(id))
    .map(({ name, imports, receivedOn }) => {
      const months = describeMonthRanges(imports.map(({ month }) => month));
      return {
        en: `the trade statistics of ${months.en}, from ${name} (taken in on ${receivedOn})`,
        ja: `${months.ja}の貿易統計（${formatJapaneseDay(receivedOn)}に取り込んだ「${name}」）`,
      };
    });
}

function describeUndoneFigureChanges(
  current: readonly StatisticsEntry[],
  restored: readonly StatisticsEntry[],
): LocalizedText[] {
  const indexFiguresInForce = (entries: readonly StatisticsEntry[]): Map<string, ImportedFigureWithRelease> =>
    new Map(listActiveImportedFigures(entries).map((figure) => [describeImportedFigure(figure).en, figure]));
  const currentFigures = indexFiguresInForce(current);
  const restoredFigures = indexFiguresInForce(restored);
  const retractedKeys = listRetractions(current).map(
    ({ figure, label }) => describeImportedFigure({ ...figure, label }).en,
  );
  return [...new Map([...restoredFigures, ...currentFigures])].flatMap(([key, figure]) => {
    const currentValue = currentFigures.get(key)?.value;
    const restoredValue = restoredFigures.get(key)?.value;
    if (currentValue === restoredValue || (currentValue === undefined && !retractedKeys.includes(key))) return [];
    const { en, ja } = describeImportedFigure(figure);
    return {
      en: `${en}: ${restoredValue ?? "none"}, in place of ${currentValue ?? "none"}`,
      ja: `${ja}：${currentValue ?? "なし"} → ${restoredValue ?? "なし"}`,
    };
  });
}

function describeUndoneWithdrawalChanges(
  current: ReadonlyMap<string, AreaIndex>,
  restored: ReadonlyMap<string, AreaIndex>,
): LocalizedText[] {
  const changedSinceBackup = [...current.values()].filter(
    (index) =>
      countWithdrawalsAndReinstatements(index) >
      countWithdrawalsAndReinstatements(getAreaIndexOrEmpty(restored, index.area)),
  );
  return changedSinceBackup
    .filter((index) => isAreaWithdrawn(index) !== isAreaWithdrawn(getAreaIndexOrEmpty(restored, index.area)))
    .map((index) =>
      isAreaWithdrawn(index)
        ? { en: `${index.area}: its withdrawal`, ja: `区域コード ${index.area}：掲載の終了` }
        : { en: `${index.area}: its return to the site`, ja: `区域コード ${index.area}：掲載の再開` },
    );
}

/** Names the areas that are withdrawn in the backup, where the present ledger has no record of that withdrawal. */
function describeWithdrawalsOnlyInBackup(
  current: ReadonlyMap<string, AreaIndex>,
  restored: ReadonlyMap<string, AreaIndex>,
): LocalizedText[] {
  const isNewerWithdrawal = (index: AreaIndex): boolean => {
    const present = getAreaIndexOrEmpty(current, index.area);
    if (isAreaWithdrawn(present) || !isAreaWithdrawn(index)) return false;
    return countWithdrawalsAndReinstatements(index) > countWithdrawalsAndReinstatements(present);
  };
  return [...restored.values()].filter(isNewerWithdrawal).map(({ area }) => ({
    en: `In the backup, ${area} is withdrawn from the site. If it is in service, reinstate it after the restore.`,
    ja: `この控えでは、区域コード ${area} の掲載を終了しています。今も供給している場合は、戻した後に掲載を再開してください。`,
  }));
}
