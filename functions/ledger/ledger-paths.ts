import { existsSync } from "node:fs";
import { join } from "node:path";

export function getLedgerFilePath(dataFolder: string): string {
  return join(dataFolder, "ledger.db");
}

/** Returns the path of the folder in which gencho 1.0.0 and 1.1.0 stored the ledger. */
export function getLegacyLedgerPath(dataFolder: string): string {
  return join(dataFolder, "ledger");
}

export function hasLocalLedger(dataFolder: string): boolean {
  return existsSync(getLedgerFilePath(dataFolder)) || existsSync(getLegacyLedgerPath(dataFolder));
}
