import { indentUnderHeading, type LocalizedText, type Message } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import {
  type AreaIndex,
  countWithdrawalsAndReinstatements,
  getAreaIndexOrEmpty,
  isAreaWithdrawn,
} from "../../ledger/area-index.ts";
import { type VerifiedBackup } from "../../ledger/backup-file.ts";
import { type StatisticsEntry } from "../../statistics/ledger-entries/entries.ts";
import {
  describeImportedFigure,
  type ImportedFigureWithRelease,
  listActiveImportedFigures,
  listRetractions,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenStorage, type Workspace } from "../workspace.ts";

// Finds the changes that restoring an older backup undoes. They have to be named at once, because comparing with the
// site later cannot reveal a lost import, or a reinstatement that was never published.

/**
 * Describes the imports, retractions, withdrawals and reinstatements that restoring a backup would undo. Returns
 * undefined if there are none, or if the present ledger cannot be read.
 */
export async function describeChangesUndoneByRestore(
  workspace: Workspace,
  { outline }: VerifiedBackup,
): Promise<Message | undefined> {
  const listUndoneChanges = async ({ ledger }: OpenStorage): Promise<LocalizedText[]> => [
    ...describeUndoneFigureChanges(await ledger.readStatisticsEntries(), await outline.readStatisticsEntries()),
    ...describeUndoneWithdrawalChanges(await ledger.readAreaIndexes(), await outline.readAreaIndexes()),
  ];
  const lines = (await ignoreRefusal(withReadOnlyStorage(workspace, listUndoneChanges))) ?? [];
  const heading = {
    en: "The restore undid these changes, which were made after the backup. Repeat them before the next run:",
    ja: "控えの後で変更した次のものは、控えの内容に戻りました。次に計算する前に、同じ操作をやり直してください。",
  };
  return lines.length > 0 ? indentUnderHeading(heading, lines) : undefined;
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
