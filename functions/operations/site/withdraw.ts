import { type Message } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { indexIn, isWithdrawn, type Withdrawal } from "../../ledger/area-index.ts";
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
  const tariffs = await loadTariffs(workspace.folders, { mayBeEmpty: true });
  return withStores(workspace, async (stores) => {
    const indexes = await stores.ledger.indexes();
    const ids = distinct([...tariffs.areas.map(({ id }) => id), ...tariffs.broken.keys(), ...indexes.keys()]);
    const area = ids.includes(idOrName) ? idOrName : idOfArea(idOrName, ids, tariffs.areas, workspace.folders.own);
    const index = indexIn(indexes, area);
    await stores.ledger.noteWithdrawal(index, withdrawal);
    const { filesWritten, failures } = await publishSite(workspace, stores);
    const name = tariffs.areas.find(({ id }) => id === area)?.name ?? area;
    return { area, name, changed: isWithdrawn(index) === Boolean(withdrawal.undoes), filesWritten, failures };
  });
}
