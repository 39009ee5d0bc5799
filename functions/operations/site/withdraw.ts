import { type Message } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { indexIn, type Withdrawal } from "../../ledger/area-index.ts";
import { listingsIn, readCatalogue } from "../../publish/catalogue.ts";
import { standingOnSite } from "../../publish/lost-records.ts";
import { idOfArea, loadTariffs } from "../../tariff/tariffs.ts";
import { withStores } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { publishSite } from "./publishing.ts";

export interface WithdrawalResult {
  area: string;
  name: string;
  /** False where the area stood so already. */
  changed: boolean;
  filesWritten: number;
  failures: Message[];
}

/** Takes an area off the site, or puts it back. An area whose file is gone or broken can be withdrawn too. */
export async function withdrawArea(
  workspace: Workspace,
  idOrName: string,
  withdrawal: Withdrawal,
): Promise<WithdrawalResult> {
  return withStores(workspace, async (stores) => {
    const tariffs = await loadTariffs(stores.folders, { mayBeEmpty: true });
    const indexes = await stores.ledger.indexes();
    const listed = listingsIn(await readCatalogue(stores.site));
    const ids = distinct([
      ...tariffs.areas.map(({ id }) => id),
      ...tariffs.broken.keys(),
      ...indexes.keys(),
      ...listed.keys(),
    ]);
    const area = ids.includes(idOrName) ? idOrName : idOfArea(idOrName, ids, tariffs.areas, stores.folders.own);
    const index = indexIn(indexes, area);
    const { turn } = await standingOnSite(stores.site, area, listed.get(area));
    const noted = await stores.ledger.noteWithdrawal(index, withdrawal, turn);
    const { filesWritten, failures } = await publishSite(workspace, stores);
    const name = tariffs.areas.find(({ id }) => id === area)?.name ?? area;
    return { area, name, changed: noted !== index, filesWritten, failures };
  });
}
