import { existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { forTheKeeper, sentences } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeAtomically } from "../../input/atomic-file.ts";
import { FileRefusal } from "../../input/fault.ts";
import { unreadable } from "../../input/file.ts";
import { type ExportFile, exportLines, restore, verifyExport } from "../../ledger/transfer.ts";
import { type Workspace } from "../workspace.ts";
import { describeNoLedger, withStores } from "./stores.ts";

/** Gives the export's lines to `write`. */
export async function exportLedger(
  workspace: Workspace,
  write: (lines: AsyncIterable<string>) => Promise<void>,
): Promise<void> {
  const { storage } = workspace;
  if (!storage.hasLedger()) {
    const how = { en: "Name its folder with --data.", ja: "台帳のあるフォルダーを --data で指定してください。" };
    throw new Refusal(sentences(describeNoLedger(storage), forTheKeeper(how)));
  }
  await withStores(workspace, ({ ledger }) => write(exportLines(ledger.table)), { readsOnly: true });
}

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

/** Returns the number of items. */
export async function restoreLedger(workspace: Workspace, path: string, replace: boolean): Promise<number> {
  const file: ExportFile = { name: path, lines: () => linesOf(path) };
  const hashes = await verifyExport(file).catch((error: unknown) => {
    throw error instanceof FileRefusal ? error : unreadable(path, error);
  });
  await withStores(workspace, ({ ledger }) => restore(ledger.table, file, hashes), { replace });
  return hashes.size;
}

async function* linesOf(path: string): AsyncGenerator<string> {
  const handle = await open(path);
  try {
    yield* handle.readLines();
  } finally {
    await handle.close();
  }
}
