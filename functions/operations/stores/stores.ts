import { existsSync } from "node:fs";
import { join } from "node:path";
import { type PriceInputs, priceInputs } from "../../adjust/price-inputs.ts";
import { openBook } from "../../intake/intake.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { type LedgerPlace, type Stores, type Workspace } from "../workspace.ts";

// The AWS SDK is imported on demand, so that operations with no ledger start quickly.

interface Access {
  /** The work writes nothing, so it may go on where the local tariffs are not the deployed ones. */
  readsOnly?: boolean;
  /** Begin a local ledger anew. */
  replace?: boolean;
}

export async function withStores<T>(
  workspace: Workspace,
  work: (stores: Stores) => Promise<T>,
  { readsOnly = false, replace = false }: Access = {},
): Promise<T> {
  const { place } = workspace;
  if ("stack" in place)
    return (await import("./stack.ts")).withStackStores({ ...workspace, ...place, readsOnly }, work);
  return (await import("./local.ts")).withLocalStores({ ...workspace, ...place, replace }, work);
}

export function hasLedger(place: LedgerPlace): boolean {
  return "stack" in place || existsSync(join(place.data, "ledger"));
}

/** For operations that only read: where there is no ledger, none is made. */
export function withStoresIfAny<T>(workspace: Workspace, work: (stores: Stores | undefined) => Promise<T>): Promise<T> {
  return hasLedger(workspace.place) ? withStores(workspace, work, { readsOnly: true }) : work(undefined);
}

export async function priceInputsOf(
  { folders, today }: Workspace,
  stores: Stores | undefined,
  tariffs: Tariffs,
): Promise<PriceInputs> {
  return priceInputs(tariffs, await openBook(folders, stores, today));
}
