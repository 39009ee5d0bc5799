import { type Month } from "../../core/calendar.ts";
import { labelled, type Message } from "../../core/language.ts";
import { attempt, FieldRefusal, Refusal } from "../../core/refusal.ts";
import { endAsOf, indexIn, newestMonthIn, recordCount } from "../../ledger/area-index.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { endOf } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { editTariffs } from "../project/editing.ts";
import { loadTypeface, publishSite } from "../site/publishing.ts";
import { priceInputsOf } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { type AreaChange, noChange, plannedChange, withoutText } from "./change.ts";
import { refuseEarlyEnd } from "./placing.ts";

export interface EndRequest {
  /** By id or name. */
  area: string;
  /** The last meter month. Undefined takes an end back. */
  month: Month | undefined;
  dryRun: boolean;
}

export interface Ended {
  change: AreaChange;
  failures: Message[];
}

/** Closes an area's tariff with a last month, and drops the versions that would begin after it. Its notices stay. */
export async function endArea(workspace: Workspace, { area: idOrName, month, dryRun }: EndRequest): Promise<Ended> {
  const { rules } = await loadTypeface();
  return editTariffs(workspace, dryRun, async ({ folders, stores, save }) => {
    const tariffs = await loadTariffs(folders, { only: idOrName });
    const [area] = tariffs.areas;
    if (!area) throw new Error("loadTariffs gave neither the area nor a refusal.");
    const indexes = await stores.ledger.indexes();
    const index = indexIn(indexes, area.id);
    const refusal = month && attempt(() => refuseEarlyEnd(month, newestMonthIn(index), area.versions[0]?.from));
    if (refusal instanceof Refusal) throw new FieldRefusal("month", labelled(areaWords(area), refusal.reason));
    if (month === endOf(area)) return { change: withoutText(noChange(area)), failures: [] };

    const kept = area.versions.filter(({ from }) => from <= (month ?? from));
    // A version that was closed before a later one began stays closed.
    const isClosed = ({ until }: Terms): boolean =>
      kept.length < area.versions.length && until !== undefined && until < (month ?? "");
    const versions = kept.map((terms) =>
      terms === kept.at(-1) && !isClosed(terms) ? { ...terms, until: month } : terms,
    );
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const planned = plannedChange(area.id, area, { name: area.name, versions }, { inputs, indexes, folders, rules });
    const change = withoutText(planned);
    if (dryRun) return { change, failures: [] };
    await save(new Map([[area.file, planned.text ?? ""]]));
    if (workspace.storage.isDeployed || recordCount(index) === 0) return { change, failures: [] };
    await stores.ledger.noteEnd(index, endAsOf(month, workspace.today));
    return { change, failures: (await publishSite(workspace, stores)).failures };
  });
}
