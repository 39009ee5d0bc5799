import { join } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { writeFilesAtomically } from "../../input/atomic-file.ts";
import { calculateSha256 } from "../../input/file.ts";
import { saveTariffFolderToLedger } from "../../intake/tariff-folder-sync.ts";
import { listAreaFilePaths, type TariffFileSource, toRelativeFileName } from "../../tariff/folder/tariff-source.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { describeFilesOlderThanDeployed } from "../storage/tariff-draft.ts";
import {
  type ChangeAuthorAndTime,
  type OpenStorage,
  requireWritableTariffFolder,
  type Workspace,
} from "../workspace.ts";

// Makes gencho's own changes to the tariff folder. With a stack, the changes form a local draft, which starts as a copy
// of the deployed files.

/**
 * Tells whether this computer works on a stack and has no area files of its own, so that an edit has to start from the
 * deployed files.
 */
export function lacksLocalTariffCopy({ storage, folders }: Workspace): boolean {
  return storage.isDeployed && listAreaFilePaths(folders).length === 0;
}

/** Gives the tariff files that an edit starts from, while the storage is open. */
export function chooseEditableTariffSource(workspace: Workspace, storage: OpenStorage): TariffFileSource {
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

/** The new contents of some files of the tariff folder, by path. */
type NewTariffFiles = ReadonlyMap<string, string | Uint8Array>;

/** An edit of the tariff folder that has been checked, and not yet saved. */
export interface PreparedTariffEdit {
  /** The name and the hash of each file to be written, for the plan's fingerprint. */
  writes: [name: string, hash: string][];
  /** Writes all of the files, or none. `tidyFolder` runs before the ledger records the folder's new state. */
  save(signature: ChangeAuthorAndTime, tidyFolder?: () => Promise<void>): Promise<undefined>;
}

export function prepareTariffEdit(
  workspace: Workspace,
  openStorage: OpenStorage,
  files: NewTariffFiles,
): PreparedTariffEdit {
  const { storage, today, host } = workspace;
  const folder = requireWritableTariffFolder(workspace);
  const folders = chooseEditableTariffSource(workspace, openStorage);
  // Editing a file that is older than the deployed one would hide the fact that it is older.
  const older = openStorage.draft?.older.filter((name) => files.has(join(folder, name))) ?? [];
  if (older.length > 0) throw new Refusal(describeFilesOlderThanDeployed(folders, older));
  return {
    writes: [...files].map(([path, contents]) => [toRelativeFileName(folder, path), calculateSha256(contents)]),
    async save({ by, at }, tidyFolder) {
      if (files.size === 0) return;
      // The first edit on a computer with no local copy also writes out the deployed files, to make a whole draft.
      const deployedCopies = [...(folders.kept ?? [])].map(([name, bytes]) => [join(folder, name), bytes] as const);
      await writeFilesAtomically(new Map<string, string | Uint8Array>([...deployedCopies, ...files]));
      await tidyFolder?.();
      if (!storage.isDeployed)
        await saveTariffFolderToLedger(folders, openStorage, { notedOn: today, signature: { by, at } }, host);
    },
  };
}
