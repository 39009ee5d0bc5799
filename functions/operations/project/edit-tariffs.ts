import { join } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { writeFilesAtomically } from "../../input/atomic-file.ts";
import { saveTariffFolderToLedger } from "../../intake/tariff-folder-sync.ts";
import { listAreaFilePaths, type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { withOpenStorage, withReadOnlyStorage } from "../storage/storage.ts";
import { describeFilesOlderThanDeployed } from "../storage/tariff-draft.ts";
import { type OpenStorage, requireWritableTariffFolder, type Workspace } from "../workspace.ts";

// Makes gencho's own changes to the tariff folder. With a stack, the changes form a local draft, which starts as a copy
// of the deployed files.

/**
 * Tells whether this computer works on a stack and has no area files of its own, so that an edit has to start from the
 * deployed files.
 */
export function lacksLocalTariffCopy({ storage, folders }: Workspace): boolean {
  return storage.isDeployed && listAreaFilePaths(folders).length === 0;
}

function chooseEditableTariffSource(workspace: Workspace, storage: OpenStorage): TariffFileSource {
  return lacksLocalTariffCopy(workspace) ? { ...workspace.folders, kept: storage.folders.kept } : workspace.folders;
}

/**
 * Gives the tariff files that an edit would start from: the local folder, or the deployed files if there is no local
 * copy.
 */
export async function loadEditableTariffSource(workspace: Workspace): Promise<TariffFileSource> {
  return lacksLocalTariffCopy(workspace)
    ? withReadOnlyStorage(workspace, async (storage) => chooseEditableTariffSource(workspace, storage))
    : workspace.folders;
}

export interface TariffEditSession {
  folders: TariffFileSource;
  openStorage: OpenStorage;
  /**
   * Writes all of the files, given by path, or none. `afterWrite` can tidy the folder before the ledger records its new
   * state.
   */
  saveFiles(files: ReadonlyMap<string, string | Uint8Array>, afterWrite?: () => Promise<void>): Promise<void>;
}

/**
 * Runs work that edits the tariff folder. The ledger stays open throughout, so that no local run can publish a month
 * midway.
 */
export function withTariffEditSession<T>(
  workspace: Workspace,
  dryRun: boolean,
  work: (session: TariffEditSession) => Promise<T>,
): Promise<T> {
  const { storage, today, host } = workspace;
  const folder = requireWritableTariffFolder(workspace);
  const runSession = async (openStorage: OpenStorage): Promise<T> => {
    const folders = chooseEditableTariffSource(workspace, openStorage);

    // The first edit on a computer with no local copy also writes out the deployed files, to make a whole draft.
    const deployedCopies = [...(folders.kept ?? [])].map(([name, bytes]) => [join(folder, name), bytes] as const);
    const saveFiles: TariffEditSession["saveFiles"] = async (files, afterWrite) => {
      // Editing a file that is older than the deployed one would hide the fact that it is older.
      const older = openStorage.draft?.older.filter((name) => files.has(join(folder, name))) ?? [];
      if (older.length > 0) throw new Refusal(describeFilesOlderThanDeployed(folders, older));
      await writeFilesAtomically(new Map<string, string | Uint8Array>([...deployedCopies, ...files]));
      await afterWrite?.();
      if (!storage.isDeployed)
        await saveTariffFolderToLedger(
          folders,
          openStorage,
          { notedOn: today, signature: workspace.getAuthorship?.() },
          host,
        );
    };
    return work({ folders, openStorage, saveFiles });
  };
  return withOpenStorage(workspace, runSession, { readsOnly: dryRun || storage.isDeployed });
}
