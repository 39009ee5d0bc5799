import { existsSync } from "node:fs";
import { join } from "node:path";
import { type PriceInputs, priceInputs } from "../../adjust/price-inputs.ts";
import { about, type Message } from "../../core/language.ts";
import { openBook } from "../../intake/intake.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { type Access, type Storehouse, type Stores, type Workspace } from "../workspace.ts";

// The AWS SDK is imported on demand, so that operations with no ledger start quickly.

export function onThisComputer(data: string): Storehouse & Required<Pick<Storehouse, "shelf">> {
  const shelf = { site: join(data, "site"), bundles: join(data, "bundles"), shipped: join(data, "bundled.json") };
  return {
    name: "このパソコン",
    folder: data,
    shelf,
    verifies: true,
    isDeployed: false,
    hasLedger: () => existsSync(join(data, "ledger")),
    open: async ({ today, host }, work, { replace }) =>
      (await import("./local.ts")).withLocalStores({ data, siteFolder: shelf.site, today, host, replace }, work),
  };
}

export function onStack(stack: string, region: string): Storehouse {
  return {
    name: `AWS（${stack}）`,
    verifies: false,
    isDeployed: true,
    hasLedger: () => true,
    open: async ({ folders, host }, work, { readsOnly }) =>
      (await import("./stack.ts")).withStackStores({ stack, region, folders, host, readsOnly }, work),
  };
}

export function withStores<T>(
  workspace: Workspace,
  work: (stores: Stores) => Promise<T>,
  access: Access = {},
): Promise<T> {
  return workspace.storage.open(workspace, work, access);
}

/** For operations that only read: where there is no ledger, none is made. */
export function withStoresIfAny<T>(workspace: Workspace, work: (stores: Stores | undefined) => Promise<T>): Promise<T> {
  return workspace.storage.hasLedger() ? withStores(workspace, work, { readsOnly: true }) : work(undefined);
}

export async function priceInputsOf(
  { folders, today }: Workspace,
  stores: Stores | undefined,
  tariffs: Tariffs,
): Promise<PriceInputs> {
  return priceInputs(tariffs, await openBook(folders, stores, today));
}

export function describeNoLedger({ folder = "" }: Storehouse): Message {
  return about(folder, ({ en, ja }) => ({
    en: `There is no ledger in ${en} yet.`,
    ja: `${ja} には、まだ台帳がありません。`,
  }));
}
