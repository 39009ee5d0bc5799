import { existsSync } from "node:fs";
import { join } from "node:path";

export function ledgerFileIn(data: string): string {
  return join(data, "ledger.db");
}

/** The folder of 1.0.0 and 1.1.0. */
export function formerLedgerIn(data: string): string {
  return join(data, "ledger");
}

export function hasLedgerIn(data: string): boolean {
  return existsSync(ledgerFileIn(data)) || existsSync(formerLedgerIn(data));
}
