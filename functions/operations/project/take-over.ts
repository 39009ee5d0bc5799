import { existsSync } from "node:fs";
import { cp, mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { distinct } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { moveDurably, writeAtomically } from "../../input/atomic-file.ts";
import { isInside } from "../../input/paths.ts";
import { hasLedgerIn } from "../../ledger/places.ts";
import { takeBackup } from "../backups/saved.ts";
import { onThisComputer } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { LAUNCHERS } from "./launchers.ts";

// A project that `init` made, of this version or an earlier one, comes over as a backup. So restoring's checks hold for it too.

const DATA = ".gencho";
/** What a ledger of any version consists of, with the tables that 1.0.0 imported. */
const OF_THE_LEDGER = ["ledger", "ledger.db", "ledger.db-journal", "raw"];
const USUAL_FOLDERS = ["", "Documents", "ドキュメント", "Desktop", "デスクトップ"];

function isProject(folder: string): boolean {
  return hasLedgerIn(join(folder, DATA)) && existsSync(join(folder, "tariffs"));
}

/** Those that lie where the guide of 1.1.0 put them, or near. */
export async function projectsUnder(homes: readonly string[]): Promise<string[]> {
  const parents = homes.flatMap((home) => USUAL_FOLDERS.map((name) => join(home, name)));
  const listings = parents.map(async (parent) =>
    (await readdir(parent).catch(() => [])).map((name) => join(parent, name)),
  );
  return distinct((await Promise.all(listings)).flat()).filter(isProject);
}

/** From a copy, so that the project itself stays as it is, and its own version can still open it. */
export async function backupOfProject(workspace: Workspace, project: string): Promise<Uint8Array> {
  if (!isProject(project))
    throw new Refusal({
      en: "That folder holds no project with a ledger.",
      ja: "このフォルダーには、genchoの台帳がありません。これまでダブルクリックしていたファイルが入っているフォルダーを指定してください。",
    });
  const { folder: own } = workspace.storage;
  if (own !== undefined && isInside(join(project, DATA), own))
    throw new Refusal({
      en: "That is the folder in use.",
      ja: "このフォルダーは、今使っているものです。引き継ぐ必要はありません。",
    });
  const copy = await mkdtemp(join(tmpdir(), "gencho-"));
  try {
    for (const name of OF_THE_LEDGER.filter((each) => existsSync(join(project, DATA, each))))
      await cp(join(project, DATA, name), join(copy, name), { recursive: true });
    const folders = { own: join(project, "tariffs"), packaged: workspace.folders.packaged };
    return await takeBackup({ ...workspace, folders, storage: onThisComputer(copy) });
  } finally {
    await rm(copy, { recursive: true, force: true }).catch(() => undefined);
  }
}

const NOTE = "このフォルダーの内容は、新しいgenchoに引き継ぎました。ここでは作業しないでください。\r\n";

/** A double-click out of habit would begin a second history of prices. */
export async function retireProject(project: string): Promise<void> {
  const launchers = Object.keys(LAUNCHERS).map((name) => join(project, name));
  for (const launcher of launchers.filter(existsSync)) await moveDurably(launcher, `${launcher}.old`);
  await writeAtomically(join(project, "引き継ぎ済み.txt"), `\uFEFF${NOTE}`);
}
