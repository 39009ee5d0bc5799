import { join } from "node:path";
import {
  buildChangePlan,
  buildChangePlanDoubt,
  type ChangePlanDoubt,
  type TariffEditPermission,
} from "../../adjust/change-plan.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { loadPricingInputsFromFolder } from "../../adjust/publishing-inputs.ts";
import { keepTruthy, listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { summariseNames } from "../../core/localization.ts";
import { ignoreRefusal, Refusal } from "../../core/refusal.ts";
import { describeFault, FileRefusal } from "../../input/fault.ts";
import { calculateSha256 } from "../../input/file.ts";
import { loadStatisticsEntries } from "../../intake/statistics-importer.ts";
import { countAreaRecords, getAreaIndexOrEmpty, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { matchesFileHash } from "../../ledger/tariff-folder-history.ts";
import { areaIdFromPath } from "../../tariff/area.ts";
import { isCompanyFile, isLogoFile, readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import {
  COMPANY_FILE_NAME,
  findRetailerCopyOfFile,
  isAreaFile,
  listAreaFilePaths,
  type TariffFileSource,
  type TariffFilesByName,
} from "../../tariff/folder/tariff-source.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChanges } from "../changes/price-changes.ts";
import {
  formatTariffFileTitle,
  summariseTariffFileChanges,
  type TariffFileChangeSummary,
} from "../status/tariff-history.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { checkTariffFolder } from "./check.ts";
import {
  choosePermissionForCompanyEdit,
  describeApprovalNoLongerRequired,
  listAreasNoLongerNeedingApproval,
  prepareTariffEdit,
} from "./edit-tariffs.ts";

// Plans a change that brings whole files, and not a sheet or a form: a push, or a return to an earlier state.

export interface FolderReplacementDetails {
  files: { name: string; status: "added" | "changed" | "removed" }[];
  /** The old and new figures. A large change has them for only its first files. */
  summaries: TariffFileChangeSummary[];
}

export interface FolderReplacement {
  kind: string;
  /** The folder as it is to be. */
  wanted: TariffFileSource;
  doubts?: ChangePlanDoubt[];
}

/** Prepares to make the editable folder the same as another. That folder has to pass `gencho check`. */
export async function prepareFolderReplacement(
  { today }: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  { kind, wanted, doubts = [] }: FolderReplacement,
): Promise<PreparedChange<FolderReplacementDetails>> {
  const { ledger } = storage;
  const { source } = storage.editableTariffs;
  const { errors, warnings } = await checkTariffFolder(wanted, true);
  if (errors.length > 0) throw new FileRefusal(...listDistinctByKey(errors, (fault) => JSON.stringify(fault)));
  const oldFiles = readTariffFolderSnapshot(source).files;
  const newFiles = readTariffFolderSnapshot(wanted).files;
  const names = listDifferingFileNames(oldFiles, newFiles);
  await requireNothingNeededIsRemoved(ledger, { ...wanted, kept: newFiles }, oldFiles);

  const entries = await loadStatisticsEntries(storage);
  // The present folder may have a fault, which this change is meant to put right.
  const before = await ignoreRefusal(loadPricingInputsFromFolder(source, { entries, today }));
  const after = await loadPricingInputsFromFolder({ ...wanted, kept: newFiles }, { entries, today });
  const oldAreas = new Map(before?.tariffs.areas.map((area) => [area.id, { inputs: before, area }]));
  const changedIds = new Set(names.map(areaIdFromPath));
  const affectsEveryArea = names.some((name) => !isAreaFile(name) && !isLogoFile(name));
  const affectedAreas = after.tariffs.areas
    .filter(({ id }) => affectsEveryArea || changedIds.has(id))
    .map((area) => ({ before: oldAreas.get(area.id), after: { inputs: after, area } }));

  const edit = prepareTariffEdit(
    storage,
    new Map(names.map((name) => [join(source.own, name), newFiles.get(name) ?? null])),
  );
  const summaries = summariseTariffFileChanges(names, oldFiles, newFiles);
  const lostApproval =
    before && describeApprovalNoLongerRequired(listAreasNoLongerNeedingApproval(before.tariffs, after.tariffs.areas));
  const getStatus = (name: string): FolderReplacementDetails["files"][number]["status"] => {
    if (!newFiles.has(name)) return "removed";
    return oldFiles.has(name) ? "changed" : "added";
  };
  return {
    plan: buildChangePlan(kind, {
      subject: summariseNames(
        summaries.map(({ subject }) => subject),
        names.length,
      ),
      details: { files: names.map((name) => ({ name, status: getStatus(name) })), summaries },
      // The old contents are included, so that a file which somebody has changed since is not overwritten unseen.
      writes: edit.writes.map(([name, hash]) => [name, hash, calculateSha256(oldFiles.get(name) ?? "")]),
      priceChanges: await findPriceChanges(ledger, affectedAreas),
      doubts: keepTruthy(
        ...doubts,
        lostApproval && buildChangePlanDoubt("no-approval", lostApproval, APPROVAL_TURNED_OFF_CONFIRMATION),
      ),
      warnings: warnings.map(describeFault),
      permission: before && !lostApproval ? choosePermissionToReplaceTariffs(names, before, after) : "edit-settings",
    }),
    write: (signature) => edit.save(signature),
  };
}

const APPROVAL_TURNED_OFF_CONFIRMATION = {
  en: "They may be published with no approval.",
  ja: "承認なしで掲載されることを確かめました",
};

/** Lists the files that only one folder has, or that differ in more than their line endings. */
export function listDifferingFileNames(oldFiles: TariffFilesByName, newFiles: TariffFilesByName): string[] {
  const isSame = (name: string): boolean => {
    const oldBytes = oldFiles.get(name);
    return matchesFileHash(newFiles.get(name), oldBytes && calculateSha256(oldBytes));
  };
  return listDistinct([...oldFiles.keys(), ...newFiles.keys()])
    .filter((name) => !isSame(name))
    .sort();
}

function choosePermissionToReplaceTariffs(
  names: readonly string[],
  { tariffs: before }: TariffsAndFuelPrices,
  { tariffs: after }: TariffsAndFuelPrices,
): TariffEditPermission {
  const permission = choosePermissionForCompanyEdit(before.companyFile.settings, after.companyFile.settings);
  const isAboutCompanyOnly = names.every((name) => isCompanyFile(name) || isLogoFile(name));
  return isAboutCompanyOnly || permission === "edit-settings" ? permission : "edit-areas";
}

/** Refuses to remove an area that is on the site, the last area, or the company's file, which may require approval. */
async function requireNothingNeededIsRemoved(
  ledger: Ledger,
  wanted: TariffFileSource,
  oldFiles: TariffFilesByName,
): Promise<void> {
  const indexes = await ledger.readSettledAreaIndexes();
  const wantedIds = new Set(listAreaFilePaths(wanted).map(areaIdFromPath));
  const isNeeded = (name: string): boolean => {
    if (isCompanyFile(name)) return findRetailerCopyOfFile(wanted, COMPANY_FILE_NAME) === undefined;
    const index = getAreaIndexOrEmpty(indexes, areaIdFromPath(name));
    const isOnSite = countAreaRecords(index) > 0 && !isAreaWithdrawn(index);
    return isAreaFile(name) && !wantedIds.has(index.area) && (isOnSite || wantedIds.size === 0);
  };
  const needed = [...oldFiles].filter(([name]) => isNeeded(name));
  if (needed.length === 0) return;
  const { en } = summariseNames(needed.map(([name]) => name));
  const { ja } = summariseNames(needed.map(([name, bytes]) => formatTariffFileTitle(name, { name, bytes })));
  throw new Refusal({
    en: `This would remove ${en}. The folder has to keep company.yaml, at least one area, and every area that is on the site. End or withdraw an area instead. Nothing was changed.`,
    ja: `この操作では、${ja}が削除されてしまうため、実行できません。会社情報、最後の1区域、掲載中の区域は削除できません。数字の誤りは「登録済みの料金の誤りを直す」で直し、不要な区域は、区域の画面で終了してください。`,
  });
}
