import { randomBytes } from "node:crypto";
import { mkdir, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { writeAtomically } from "../../input/atomic-file.ts";
import { isInside } from "../../input/paths.ts";
import { PACKAGE_ROOT } from "../../runtime/installation.ts";
import { copiesOfBackups } from "../stores/copies.ts";
import { readPreferences, savePreferences } from "../stores/preferences.ts";
import { withStores } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

/** Has each backup copied to a folder inside `place` from now on, beginning with the newest. Undefined stops that. */
export async function chooseSecondPlace(workspace: Workspace, place: string | undefined): Promise<void> {
  const { storage } = workspace;
  const data = storage.folder;
  if (data === undefined)
    throw new Refusal({ en: "AWS keeps its own backups.", ja: "AWSでは、控えは自動で保管されます。" });
  await savePreferences(data, { copiesIn: place && (await folderIn(placeOf(place), data, workspace)) });
  await catchUpSecondPlace(workspace);
}

/** True once there is a second place, and it has the ledger as it stands. */
export async function catchUpSecondPlace(workspace: Workspace): Promise<boolean> {
  const { storage } = workspace;
  if (!storage.hasLedger() || readPreferences(storage.folder).copiesIn === undefined) return false;
  // Opening the ledger to write makes up for a backup or a copy that is lacking.
  await withStores(workspace, async () => {});
  return (await copiesOfBackups(storage.folder))?.isCurrent ?? false;
}

const PREFIX = "genchoの控え-";

/** She may paste the address of the folder that gencho made there. */
function placeOf(chosen: string): string {
  const place = resolve(chosen);
  return basename(place).startsWith(PREFIX) ? dirname(place) : place;
}

/** Each data folder has one of its own, so that a new PC never thins out the copies that the old one left. */
async function folderIn(place: string, data: string, { folders, today }: Workspace): Promise<string> {
  const isFolder = await stat(place).then(
    (found) => found.isDirectory(),
    () => false,
  );
  if (!isFolder)
    throw new Refusal({
      en: "There is no such folder.",
      ja: "このフォルダーは見つかりません。エクスプローラーで開けることを確かめて、アドレス欄の内容を貼り付けてください。",
    });
  const isBesideTheLedger = place === dirname(resolve(data));
  if (isBesideTheLedger || [data, folders.own, PACKAGE_ROOT].some((own) => isInside(own, place)))
    throw new Refusal({
      en: "That is one of gencho's own folders. Choose one that outlives this computer.",
      ja: "genchoが使っているフォルダーの中は選べません。パソコンが壊れても残る場所を選んでください。",
    });
  const { copiesIn: chosen } = readPreferences(data);
  const folder =
    chosen && dirname(chosen) === place
      ? chosen
      : join(place, `${PREFIX}${today}から-${randomBytes(2).toString("hex")}`);
  try {
    await mkdir(folder, { recursive: true });
    await writeAtomically(join(folder, "trial"), "");
    await rm(join(folder, "trial"));
    return folder;
  } catch (cause) {
    throw new Refusal(
      {
        en: "That folder cannot be written to.",
        ja: "このフォルダーには書き込めません。別のフォルダーを選んでください。",
      },
      { cause },
    );
  }
}
