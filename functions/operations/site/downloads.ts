import { readdir } from "node:fs/promises";
import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { type AllAreasPublicationStatus } from "../../adjust/status/company-status.ts";
import { isAboutPublishedPrice, type Task } from "../../adjust/tasks/task.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { getMonthOfDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { ignoreMissingFile } from "../../input/file.ts";
import { getLatestRevision, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { formatMeterSlipLine } from "../../notice/view/meter-slip.ts";
import { listMonthsWithAllAreasList, readSiteIndex } from "../../publish/site-index.ts";
import { isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";
import { buildWorkspaceStatus } from "../status/status.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

/** What the desk's downloads page can offer to print, download or upload. */
export interface AvailableDownloads {
  /** The months on the site, newest first. */
  months: Month[];
  /** Lists the areas in service that have not published a month, and so are in none of its files. */
  listUnpublishedAreas(month: Month): AreaStatus[];
  /** The URL of the stack's site. Undefined where the site is a folder on this computer. */
  hostedAt?: string;
  /** The URL at which customers read the site, if that is known. */
  siteUrl?: string;
  /** The file names of the saved site bundles, newest first. */
  bundles: string[];
  /**
   * The text for meter slips (検針票), oldest first: for each published month that is still to come, or else for the
   * newest.
   */
  slips: MeterSlipTexts[];
  /** True where the site's files may not show the ledger's newest figures. */
  isSiteBehind: boolean;
  /** The tasks that say a published price is wrong or in doubt, which a printout would spread. */
  priceTasks: Task[];
}

/** Each area's one-line statement of a month's adjustment, to be printed on meter slips. */
export interface MeterSlipTexts {
  month: Month;
  lines: { name: string; line: string }[];
}

export async function readAvailableDownloads(workspace: Workspace): Promise<AvailableDownloads> {
  const { localFolders } = workspace.storage;
  const names = localFolders && (await ignoreMissingFile(readdir(localFolders.bundles)));
  const bundles = (names ?? [])
    .filter((name) => /^\d+-[\w-]+\.zip$/.test(name))
    .sort()
    .reverse();
  return withReadOnlyStorage(workspace, async (storage) => {
    const hostedAt = localFolders ? undefined : storage.siteAddress;
    const months = listMonthsWithAllAreasList((await readSiteIndex(storage.site))?.tables).reverse();
    const slipMonths = months.filter((month, index) => index === 0 || month > getMonthOfDay(workspace.today)).reverse();
    const slips: MeterSlipTexts[] = [];
    for (const month of slipMonths) slips.push({ month, lines: await readMeterSlipLines(storage.ledger, month) });
    const status = await ignoreRefusal(buildWorkspaceStatus(workspace, storage, { mayBeEmpty: true }));
    const { isSiteBehind } = status?.site ?? (await storage.compareSite());
    return {
      months,
      listUnpublishedAreas: (month) => (status ? listAreasLackingMonth(status, month) : []),
      slips,
      isSiteBehind,
      priceTasks: status?.tasks.filter(isAboutPublishedPrice) ?? [],
      hostedAt,
      siteUrl: (await storage.ledger.readCompany()).siteUrl ?? hostedAt,
      bundles,
    };
  });
}

function listAreasLackingMonth({ areas, inputs }: AllAreasPublicationStatus, month: Month): AreaStatus[] {
  const inService = inputs.tariffs.areas.filter(
    (area) => versionIn(area, month) && !isBeforePublishingStarts(area, month),
  );
  const inServiceIds = new Set(inService.map(({ id }) => id));
  // An area whose tariff does not load is known only by its gaps.
  const isDue = ({ area, gaps }: AreaStatus): boolean =>
    inServiceIds.has(area) || gaps.some((gap) => gap.month === month);
  return areas.filter((area) => isDue(area) && !area.withdrawn && !area.months.includes(month)).sort(compareByAreaName);
}

async function readMeterSlipLines(ledger: Ledger, month: Month): Promise<MeterSlipTexts["lines"]> {
  const indexes = [...(await ledger.readAreaIndexes()).values()].filter(
    (index) => !isAreaWithdrawn(index) && getLatestRevision(index, month) > 0,
  );
  const areaRevisions = indexes.map((index): [string, number] => [index.area, getLatestRevision(index, month)]);
  return ledger.cache.getOrCompute(
    `slip lines of ${month}`,
    [ledger.table.identity, areaRevisions.join()],
    async () => {
      const months = (await ledger.readMonthRecordsOfAreas(month, areaRevisions))
        .map(({ prices }) => prices)
        .sort(compareByAreaName);
      return months.flatMap((prices) =>
        keepTruthy(formatMeterSlipLine(prices)).map((line) => ({ name: prices.name, line })),
      );
    },
  );
}
