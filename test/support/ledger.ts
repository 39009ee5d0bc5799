import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { writeFileWithFolders } from "./folders.ts";

export const NO_LOCK_WAIT = { timeoutMs: 0 };

/** Splits a backup into its items' lines, without the closing line. */
export const listBackupItemLines = (text) => text.trimEnd().split("\n").slice(0, -1);

/** Lists a backup's item lines, except the history of applied changes, to which every restore adds its own row. */
export const listBackupLinesWithoutHistory = (text) =>
  listBackupItemLines(text).filter((line) => !line.startsWith('{"pk":"CHANGES"'));

/** Lists a backup's item lines, except the history and those that track the tariff folder. */
export const listNonTariffBackupLines = (text) =>
  listBackupLinesWithoutHistory(text).filter((line) => !/^\{"pk":"(TARIFFS|FILES)"/.test(line));

/**
 * Unpacks a data folder as the given release of gencho left it, after it had restored its own
 * test/ledger/format-N.jsonl.
 */
export function unpackReleasedDataFolder(version, data) {
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(`test/ledger/data-${version}.zip`))))
    if (!name.endsWith("/")) writeFileWithFolders(join(data, name), bytes);
}
