import { AreaBook } from "../adjust/area-book.ts";
import { type AllowsRevised, assess } from "../adjust/assess.ts";
import { monthlyRun } from "../adjust/monthly-run.ts";
import { type PriceInputs } from "../adjust/price-inputs.ts";
import { distinctWords, type Words } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { describeFault } from "../input/fault.ts";
import { Intake } from "../intake/intake.ts";
import { emptyIndex, recordCount } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Priced } from "../pricing/price-month.ts";
import { MANIFEST } from "../runtime/installation.ts";
import { type SourceSettings } from "../statistics/sources.ts";
import { type Area } from "../tariff/area.ts";
import { loadCompany } from "../tariff/company.ts";
import { unreadFiles } from "../tariff/folder.ts";
import { loadPrintableTariffs } from "./site/press.ts";
import { publishSite } from "./site/publish.ts";
import { withStores } from "./stores/stores.ts";
import { type Workspace } from "./workspace.ts";

export interface RunRequest {
  /** Where given, new statistics are fetched first, from the official sites unless these name others. */
  fetch?: Pick<SourceSettings, "estatUrl" | "customsUrl">;
  allowRevised: boolean;
  /** Look at every area's files on a stack, as is always done locally. */
  verify?: boolean;
  /** Asked before an empty ledger gets its first real months. Refuses the run by throwing. */
  confirmFirstRun?(areas: FirstMonths[]): Promise<void>;
}

export interface FirstMonths {
  area: Area;
  /** Newest first. */
  months: Priced[];
}

export interface RunResult {
  recorded: number;
  held: number;
  filesWritten: number;
  siteAddress: string;
  failures: Words[];
}

/** Both jobs, one after the other. */
export async function runBothJobs(workspace: Workspace, request: RunRequest): Promise<RunResult> {
  const { folders, place, today, host, flags } = workspace;
  const { fetch, allowRevised, confirmFirstRun } = request;
  const verify = request.verify || "data" in place;
  const tariffs = await loadPrintableTariffs(folders);
  for (const unread of unreadFiles(folders.own, loadCompany(folders.own).files)) host.warn(describeFault(unread));
  const sources =
    fetch && new (await import("../statistics/sources.ts")).StatisticsSources({ version: MANIFEST.version, ...fetch });
  return withStores(workspace, async (stores) => {
    const adjusted = await monthlyRun(await Intake.open(folders, stores, today), tariffs, host, {
      notifier: stores.notifier,
      flags,
      allowRevised,
      sources,
      verify,
      admit: verify ? stores.admit : undefined,
      async review(inputs, allowsRevised) {
        const areas = confirmFirstRun ? await firstMonths(stores.ledger, inputs, allowsRevised) : [];
        if (areas.length > 0) await confirmFirstRun?.(areas);
      },
    });
    const { filesWritten, failures } = await publishSite(workspace, stores, verify);
    return {
      recorded: adjusted.recorded,
      held: adjusted.held.length,
      filesWritten,
      siteAddress: stores.siteAddress,
      failures: distinctWords(present(adjusted.sourceFailure, ...adjusted.failures, ...failures)),
    };
  });
}

/** What goes out cannot be taken back, and a first run may publish years of a file that was only being tried. */
async function firstMonths(ledger: Ledger, inputs: PriceInputs, allowsRevised: AllowsRevised): Promise<FirstMonths[]> {
  if ([...(await ledger.indexes()).values()].some((index) => recordCount(index) > 0)) return [];
  return inputs.tariffs.areas
    .filter(({ sample }) => !sample)
    .map((area) => ({ area, months: assess(new AreaBook(inputs, area, emptyIndex(area.id)), allowsRevised).ready }))
    .filter(({ months }) => months.length > 0);
}
