import { type Day } from "../core/calendar.ts";
import {
  isWaitingForFirstArea,
  putLedgerFolderInForce,
  readLedgerTariffFolder,
  switchToDeployedTariffsIfSame,
} from "../intake/ledger-tariff-folder.ts";
import { type StatisticsStorage } from "../intake/statistics-importer.ts";
import { saveTariffFolderToLedger } from "../intake/tariff-folder-sync.ts";
import { type WebsiteFileStorage } from "../publish/site-storage.ts";
import { hashTariffFiles } from "../runtime/deployed-tariffs.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { readTariffFolderSnapshot } from "../tariff/folder/folder-snapshot.ts";
import { listAreaFilePaths, type TariffFileSource } from "../tariff/folder/tariff-source.ts";

/** The tariff folder from which one run of the adjust Lambda prices. */
export interface ScheduledRunTariffs {
  source: TariffFileSource;
  /** True where there is no area yet. The run must then leave the ledger empty, so that a backup can be restored. */
  isWaitingForAreas: boolean;
  /** Tells whether somebody has changed the folder since the run read it. */
  hasFolderChanged(): Promise<boolean>;
}

/** Finds the folder that is in force, and stores in the ledger whatever it should know of the deployed one. */
export async function openTariffsForScheduledRun(
  storage: StatisticsStorage & { site: WebsiteFileStorage },
  deployed: TariffFileSource,
  run: { hasDesk: boolean; today: Day; host: JobRuntimeEnvironment },
): Promise<ScheduledRunTariffs> {
  const { ledger } = storage;
  const { hasDesk, today, host } = run;
  const deployment = {
    hasDesk,
    tariffsHash: hashTariffFiles(deployed),
    hasAreas: listAreaFilePaths(deployed).length > 0,
    files: readTariffFolderSnapshot(deployed).files,
  };
  const folder = await readLedgerTariffFolder(storage, deployed, deployment, today);
  if (!folder) {
    await saveTariffFolderToLedger(deployed, storage, { notedOn: today }, host);
    return { source: deployed, isWaitingForAreas: false, hasFolderChanged: async () => false };
  }
  const isWaitingForAreas = await isWaitingForFirstArea(ledger, folder);
  if (!isWaitingForAreas && !(await putLedgerFolderInForce(storage, folder)))
    return openTariffsForScheduledRun(storage, deployed, run);
  await switchToDeployedTariffsIfSame(ledger, folder);
  const hasFolderChanged = (): Promise<boolean> => ledger.tariffs.hasMoreChangesThan(folder.changes.length);
  return { source: folder.source, isWaitingForAreas, hasFolderChanged };
}
