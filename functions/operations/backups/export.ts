import { existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { forTheKeeper, labelled, sentences } from "../../core/language.ts";
import { Refusal, reasonOf } from "../../core/refusal.ts";
import { writeAtomically } from "../../input/atomic-file.ts";
import { unnotedIn } from "../../intake/follow-tariffs.ts";
import { describeFiles } from "../../intake/vanished.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { exportLines } from "../../ledger/transfer.ts";
import { readFolder } from "../../tariff/folder-files.ts";
import { describeNoLedger, lookAt, withStores } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";

/** Gives the export's lines to `write`. A tariff folder that has changed is noted first, so that the export is whole. */
export async function exportLedger(
  workspace: Workspace,
  write: (lines: AsyncIterable<string>, ledger: Ledger) => Promise<void>,
): Promise<void> {
  const { storage, today, host } = workspace;
  if (!storage.hasLedger()) {
    const how = { en: "Name its folder with --data.", ja: "台帳のあるフォルダーを --data で指定してください。" };
    throw new Refusal(sentences(describeNoLedger(storage), forTheKeeper(how)));
  }
  if (!storage.isDeployed) await catchUp(workspace);
  const work = async (stores: Stores): Promise<void> => {
    await stores.vouchForTariffs().catch((error: unknown) => host.warn(sentences(reasonOf(error), AS_LAST_NOTED)));
    if ((await stores.ledger.tariffs.changes()).length === 0) host.warn(NO_TARIFFS);
    await write(exportLines(stores.ledger.table, today), stores.ledger);
  };
  await lookAt(workspace, work);
}

/** What keeps the folder from being noted is said, and stops no backup. */
async function catchUp(workspace: Workspace): Promise<void> {
  const { folders, host } = workspace;
  const { unreadable } = readFolder(folders);
  const heading = { en: "These could not be read", ja: "読み込めなかったもの" };
  if (unreadable.length > 0) host.warn(sentences(labelled(heading, describeFiles(folders, unreadable)), AS_LAST_NOTED));
  if (!(await lookAt(workspace, ({ ledger }) => unnotedIn(folders, ledger)))) return;
  await withStores(workspace, async () => {}).catch((error: unknown) =>
    host.warn(sentences(reasonOf(error), AS_LAST_NOTED)),
  );
}

const NO_TARIFFS = sentences(
  {
    en: "The backup has no tariffs, since the ledger has never seen them.",
    ja: "この控えには、料金表と会社情報が入っていません。",
  },
  forTheKeeper({ en: "Name their folder with --tariffs.", ja: "そのフォルダーを --tariffs で指定してください。" }),
);

const AS_LAST_NOTED = {
  en: "\nThe backup has the tariffs as the ledger last noted them.",
  ja: "\n控えには、台帳に最後に記録された料金表と会社情報が入ります。",
};

/** Replaces an earlier export, and no other file. */
export async function exportLedgerTo(workspace: Workspace, file: string): Promise<void> {
  if (existsSync(file) && !(await isExport(file))) {
    throw new Refusal({
      en: `${file} exists, and is not an earlier export. Name another file.`,
      ja: `${file} はすでにあり、台帳の控えではないため、上書きしません。別のファイル名を指定してください。`,
    });
  }
  await exportLedger(workspace, (lines) => writeAtomically(file, lines));
}

async function isExport(path: string): Promise<boolean> {
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read({ length: 16 }).finally(() => handle.close());
  return /^(\{"(pk|items)":|$)/.test(buffer.toString("utf8", 0, bytesRead));
}
