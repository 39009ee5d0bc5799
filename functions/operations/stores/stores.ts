import { join } from "node:path";
import { type PriceInputs, priceInputs } from "../../adjust/price-inputs.ts";
import { about, type Message } from "../../core/language.ts";
import { withFormerCompany } from "../../intake/former-company.ts";
import { openBook } from "../../intake/intake.ts";
import { hasLedgerIn } from "../../ledger/places.ts";
import { fillFrom } from "../../ledger/transfer.ts";
import { type FindRoute, withRoute } from "../../statistics/route.ts";
import { type TariffSource } from "../../tariff/folder.ts";
import { type LoadOptions, loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { loadTypeface } from "../site/publishing.ts";
import { type Access, type Storehouse, type Stores, type Workspace } from "../workspace.ts";
import { restoreLocally, withLocalStores } from "./local.ts";

// The AWS SDK is imported on demand, so that work on this computer starts quickly.

export function onThisComputer(data: string): Storehouse & Required<Pick<Storehouse, "shelf">> {
  const shelf = {
    site: join(data, "site"),
    bundles: join(data, "bundles"),
    shipped: join(data, "bundled.json"),
    saved: join(data, "saved.json"),
  };
  return {
    name: "このパソコン",
    folder: data,
    shelf,
    verifies: true,
    isDeployed: false,
    hasLedger: () => hasLedgerIn(data),
    open: (workspace, work, access) => withLocalStores(workspace, { data, siteFolder: shelf.site, ...access }, work),
    restore: (workspace, backup, how) => restoreLocally(workspace, data, backup, how),
  };
}

export function onStack(stack: string, region: string, findRoute?: FindRoute): Storehouse {
  const open: Storehouse["open"] = (workspace, work, access) =>
    withRoute(findRoute, async (route) =>
      (await import("./stack.ts")).withStackStores(workspace, { stack, region, route, ...access }, work),
    );
  return {
    name: `AWS（${stack}）`,
    verifies: false,
    isDeployed: true,
    hasLedger: () => true,
    open,
    restore: (workspace, backup, { resumes }) =>
      open(workspace, ({ ledger }) => fillFrom(backup, ledger.table, { resumes }), {}),
  };
}

export function withStores<T>(
  workspace: Workspace,
  work: (stores: Stores) => Promise<T>,
  access: Access = {},
): Promise<T> {
  return workspace.storage.open(workspace, work, access);
}

/** For operations that only read. Where there is no ledger, they see an empty one. */
export function lookAt<T>(workspace: Workspace, work: (stores: Stores) => Promise<T>): Promise<T> {
  return withStores(workspace, work, { readsOnly: true });
}

export async function foldersInForce(workspace: Workspace): Promise<TariffSource> {
  return workspace.storage.isDeployed ? lookAt(workspace, async ({ folders }) => folders) : workspace.folders;
}

/** Under every check, the font's included, for operations that record them or report on them. */
export async function tariffsInForce(stores: Stores, options: LoadOptions = {}): Promise<Tariffs> {
  await stores.vouchForTariffs();
  const tariffs = await loadTariffs(stores.folders, { ...options, moreRules: (await loadTypeface()).rules });
  return (await withFormerCompany(tariffs, stores.ledger)) ?? tariffs;
}

export async function priceInputsOf({ today }: Workspace, stores: Stores, tariffs: Tariffs): Promise<PriceInputs> {
  return priceInputs(tariffs, await openBook(stores.folders, stores, today));
}

export function describeNoLedger({ folder = "" }: Storehouse): Message {
  return about(folder, ({ en, ja }) => ({
    en: `There is no ledger in ${en} yet.`,
    ja: `${ja} には、まだ台帳がありません。`,
  }));
}
