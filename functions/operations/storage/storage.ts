import { join } from "node:path";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { gatherInputsForPublishing } from "../../adjust/publishing-inputs.ts";
import { buildMessageNamingFile, type Message } from "../../core/localization.ts";
import { recoverCompanyFromLedger } from "../../intake/legacy-company.ts";
import { loadFuelPriceLookup } from "../../intake/statistics-importer.ts";
import { restoreBackupIntoLedgerTable, type VerifiedBackup } from "../../ledger/backup-file.ts";
import { hasLocalLedger } from "../../ledger/ledger-paths.ts";
import { saveStackTariffState } from "../../ledger/stack-state.ts";
import { type ProxyRouteFinder, runWithProxyRoute } from "../../statistics/downloading/proxy-route.ts";
import { isStarterCompanyFile } from "../../tariff/company.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { type LoadTariffsOptions, loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { loadPrintableTextChecker } from "../site/publishing.ts";
import {
  type OpenedLedgerSiteAndTariffs,
  type StorageAccessOptions,
  type StorageBackend,
  type Workspace,
} from "../workspace.ts";
import { restoreLocalLedger, withLocalStorage } from "./local.ts";

// Creates the two storage backends, and opens them for operations. The AWS SDK is imported on demand, so that local
// work starts quickly.

export function createLocalStorageBackend(
  dataFolder: string,
): StorageBackend & Required<Pick<StorageBackend, "localFolders">> {
  const localFolders = {
    site: join(dataFolder, "site"),
    bundles: join(dataFolder, "bundles"),
    lastBundleManifest: join(dataFolder, "bundled.json"),
    lastBackupMarker: join(dataFolder, "saved.json"),
  };
  return {
    name: "このパソコン",
    folder: dataFolder,
    localFolders,
    alwaysVerifies: true,
    isDeployed: false,
    hasLedger: () => hasLocalLedger(dataFolder),
    open: (workspace, work, access) =>
      withLocalStorage(workspace, { dataFolder, siteFolder: localFolders.site, ...access }, work),
    restore: (workspace, backup, options) => restoreLocalLedger(workspace, dataFolder, backup, options),
  };
}

/** Creates the backend for a stack that is reached from this computer, with the user's own credentials. */
export function createStackStorageBackend(stack: string, region: string, findRoute?: ProxyRouteFinder): StorageBackend {
  return buildStackStorageBackend(stack, (workspace, work, access) =>
    runWithProxyRoute(findRoute, async (route) =>
      (await import("./stack.ts")).withStackStorage(workspace, { stack, region, route, ...access }, work),
    ),
  );
}

export function buildStackStorageBackend(stack: string, open: StorageBackend["open"]): StorageBackend {
  const backend: StorageBackend = {
    name: `AWS（${stack}）`,
    alwaysVerifies: false,
    isDeployed: true,
    hasLedger: () => true,
    open(workspace, work, access) {
      const rememberTariffsAndWork: typeof work = (storage) => {
        backend.lastOpenedTariffs = storage.editableTariffs.source;
        return work(storage);
      };
      return open(workspace, rememberTariffsAndWork, access);
    },
    restore: (workspace, backup, { resumes }) =>
      open(workspace, (storage) => restoreBackupIntoStack(storage, backup, resumes), {}),
  };
  return backend;
}

/**
 * On a stack with a desk, the backup's tariffs are put in force first, so that no run replaces them with deployed ones.
 */
async function restoreBackupIntoStack(
  { ledger: { table }, editableTariffs }: OpenedLedgerSiteAndTariffs,
  backup: VerifiedBackup,
  resumes: boolean,
): Promise<void> {
  if (editableTariffs.place === "ledger" && (await backup.outline.tariffs.readChanges()).length > 0)
    await saveStackTariffState(table, { isLedgerInForce: true });
  await restoreBackupIntoLedgerTable(backup, table, { resumes });
}

/** Opens the workspace's storage, runs the work, and closes the storage again. By default the work may write. */
export function withOpenStorage<T>(
  workspace: Workspace,
  work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
  access: StorageAccessOptions = {},
): Promise<T> {
  return workspace.storage.open(workspace, work, access);
}

/** Opens the storage for work that only reads. Where there is no ledger yet, the work sees an empty one. */
export function withReadOnlyStorage<T>(
  workspace: Workspace,
  work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
): Promise<T> {
  return withOpenStorage(workspace, work, { readsOnly: true });
}

/** Gives the tariff files that are in force: those of the stack, or else the local folder. */
export async function loadActiveTariffSource(workspace: Workspace): Promise<TariffFileSource> {
  return workspace.storage.isDeployed
    ? withReadOnlyStorage(workspace, async ({ folders }) => folders)
    : workspace.folders;
}

/** Gives the tariff files that an edit would start from. A local folder is read without opening the ledger. */
export async function loadEditableTariffSource(workspace: Workspace): Promise<TariffFileSource> {
  return workspace.storage.isDeployed
    ? withReadOnlyStorage(workspace, async ({ editableTariffs }) => editableTariffs.source)
    : workspace.folders;
}

/**
 * Loads the tariffs in force with every check, including that the font can print them. For operations that record
 * prices or report on them.
 */
export async function loadVerifiedTariffs(
  storage: OpenedLedgerSiteAndTariffs,
  options: LoadTariffsOptions = {},
): Promise<Tariffs> {
  await storage.verifyTariffs();
  const loaded = await loadTariffs(storage.folders, {
    ...options,
    // A stack with a desk starts with no area.
    mayBeEmpty: options.mayBeEmpty || storage.editableTariffs.place === "ledger",
    moreRules: (await loadPrintableTextChecker()).checkYamlIsPrintable,
  });
  // Until it is filled in, the company.yaml of a new project counts as no file. The desk then still asks for the
  // company's details and proposes approval, and an old ledger's need for approval is not lost.
  const { companyFile } = loaded;
  const tariffs = isStarterCompanyFile(companyFile)
    ? { ...loaded, companyFile: { ...companyFile, files: [] } }
    : loaded;
  return (await recoverCompanyFromLedger(tariffs, storage.ledger)) ?? tariffs;
}

/** Loads the stored statistics and figures, and combines them with the tariffs into everything that pricing needs. */
export async function loadPriceInputs(
  { today }: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  tariffs: Tariffs,
): Promise<TariffsAndFuelPrices> {
  const fuelPrices = await loadFuelPriceLookup(storage.folders, storage, today);
  return gatherInputsForPublishing(storage.ledger, storage.folders, tariffs, fuelPrices);
}

export function describeMissingLedger({ folder = "" }: StorageBackend): Message {
  return buildMessageNamingFile(folder, ({ en, ja }) => ({
    en: `There is no ledger in ${en} yet.`,
    ja: `${ja} には、まだ台帳がありません。`,
  }));
}
