import { type Month } from "../../core/calendar.ts";
import { type Message, prefixWithLabel } from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import {
  countAreaRecords,
  getAreaIndexOrEmpty,
  getNewestRecordedMonth,
  toAreaLastMonth,
} from "../../ledger/area-index.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { getAreaEndMonth } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { withTariffEditSession } from "../project/edit-tariffs.ts";
import { loadNoticeTypeface, publishSite } from "../site/publishing.ts";
import { loadPriceInputs } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import {
  type AreaChange,
  buildEmptyAreaChange,
  proposeAreaFileChange,
  toAreaChangeSummary,
} from "./proposed-change.ts";
import { assertEndMonthNotTooEarly } from "./version-placement.ts";

export interface EndAreaRequest {
  /** The area's id or name. */
  area: string;
  /** The last meter month. Undefined removes the area's end, so that its supply continues. */
  month: Month | undefined;
  dryRun: boolean;
}

export interface EndAreaResult {
  change: AreaChange;
  /** What went wrong in publishing the site afterwards. */
  failures: Message[];
}

/**
 * Gives an area's tariff a last month, and drops the versions that would begin after it. The area's notices stay on the
 * site.
 */
export async function setAreaEndMonth(
  workspace: Workspace,
  { area: idOrName, month, dryRun }: EndAreaRequest,
): Promise<EndAreaResult> {
  const { checkYamlIsPrintable } = await loadNoticeTypeface();
  return withTariffEditSession(workspace, dryRun, async ({ folders, openStorage, saveFiles }) => {
    const tariffs = await loadTariffs(folders, { only: idOrName });
    const [area] = tariffs.areas;
    if (!area) throw new Error("loadTariffs gave neither the area nor a refusal.");
    const indexes = await openStorage.ledger.readAreaIndexes();
    const index = getAreaIndexOrEmpty(indexes, area.id);
    const refusal =
      month &&
      catchRefusal(() => assertEndMonthNotTooEarly(month, getNewestRecordedMonth(index), area.versions[0]?.from));
    if (refusal instanceof Refusal)
      throw new InputFieldRefusal("month", prefixWithLabel(describeAreaName(area), refusal.reason));
    if (month === getAreaEndMonth(area))
      return { change: toAreaChangeSummary(buildEmptyAreaChange(area)), failures: [] };

    const remainingVersions = area.versions.filter(({ from }) => from <= (month ?? from));
    // If later versions are dropped, and the last remaining one already ended before the new last month, it keeps that
    // earlier end.
    const keepsEarlierEnd = ({ until }: Terms): boolean =>
      remainingVersions.length < area.versions.length && until !== undefined && until < (month ?? "");
    const versions = remainingVersions.map((terms) =>
      terms === remainingVersions.at(-1) && !keepsEarlierEnd(terms) ? { ...terms, until: month } : terms,
    );
    const inputs = await loadPriceInputs(workspace, openStorage, tariffs);
    const proposed = proposeAreaFileChange(
      area.id,
      area,
      { name: area.name, versions },
      { inputs, indexes, folders, rules: checkYamlIsPrintable },
    );
    const change = toAreaChangeSummary(proposed);
    if (dryRun) return { change, failures: [] };
    await saveFiles(new Map([[area.file, proposed.text ?? ""]]));
    if (workspace.storage.isDeployed || countAreaRecords(index) === 0) return { change, failures: [] };
    await openStorage.ledger.saveAreaLastMonth(index, toAreaLastMonth(month, workspace.today));
    return { change, failures: (await publishSite(workspace, openStorage)).failures };
  });
}
