import { join } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { writeAll } from "../../input/atomic-file.ts";
import { followTariffs } from "../../intake/follow-tariffs.ts";
import { areaPaths, type TariffSource } from "../../tariff/folder.ts";
import { describeOlder } from "../stores/draft.ts";
import { lookAt, withStores } from "../stores/stores.ts";
import { ownFolder, type Stores, type Workspace } from "../workspace.ts";

// gencho's own changes to the tariff folder. For a stack they make a draft, which begins as what is deployed.

export function needsCopy({ storage, folders }: Workspace): boolean {
  return storage.isDeployed && areaPaths(folders).length === 0;
}

function editable(workspace: Workspace, stores: Stores): TariffSource {
  return needsCopy(workspace) ? { ...workspace.folders, kept: stores.folders.kept } : workspace.folders;
}

/** The tariffs that a change would start from. */
export async function editableFolders(workspace: Workspace): Promise<TariffSource> {
  return needsCopy(workspace) ? lookAt(workspace, async (stores) => editable(workspace, stores)) : workspace.folders;
}

export interface Editing {
  folders: TariffSource;
  stores: Stores;
  /** Writes every file or none, by its path. `then` may tidy the folder before the ledger follows it. */
  save(files: ReadonlyMap<string, string | Uint8Array>, then?: () => Promise<void>): Promise<void>;
}

/** The ledger stays open, so that no local run can publish a month in between. */
export function editTariffs<T>(
  workspace: Workspace,
  dryRun: boolean,
  work: (editing: Editing) => Promise<T>,
): Promise<T> {
  const { storage, today, host } = workspace;
  const folder = ownFolder(workspace);
  const edit = async (stores: Stores): Promise<T> => {
    const folders = editable(workspace, stores);

    const copies = [...(folders.kept ?? [])].map(([name, bytes]) => [join(folder, name), bytes] as const);
    const save: Editing["save"] = async (files, then) => {
      // A change on top of an older file would hide that it is older.
      const older = stores.draft?.older.filter((name) => files.has(join(folder, name))) ?? [];
      if (older.length > 0) throw new Refusal(describeOlder(folders, older));
      await writeAll(new Map<string, string | Uint8Array>([...copies, ...files]));
      await then?.();
      if (!storage.isDeployed)
        await followTariffs(folders, stores, { notedOn: today, signature: workspace.sign?.() }, host);
    };
    return work({ folders, stores, save });
  };
  return withStores(workspace, edit, { readsOnly: dryRun || storage.isDeployed });
}
