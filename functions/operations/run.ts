import { type AdjustReport } from "../adjust/adjust.ts";
import { AreaBook } from "../adjust/area-book.ts";
import { type AllowsRevised, assess } from "../adjust/assess.ts";
import { monthlyRun } from "../adjust/monthly-run.ts";
import { type PriceInputs } from "../adjust/price-inputs.ts";
import { type Month } from "../core/calendar.ts";
import { distinctWords, type Message } from "../core/language.ts";
import { groupBy, present } from "../core/lists.ts";
import { describeFault } from "../input/fault.ts";
import { Intake } from "../intake/intake.ts";
import { emptyIndex, recordCount } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Priced } from "../pricing/price-month.ts";
import { MANIFEST } from "../runtime/installation.ts";
import { type FindRoute, type Route, withRoute } from "../statistics/route.ts";
import { type SourceSettings } from "../statistics/sources.ts";
import { type Area } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { publishSite } from "./site/publishing.ts";
import { tariffsInForce, withStores } from "./stores/stores.ts";
import { type Workspace } from "./workspace.ts";

export interface RunRequest {
  /** Where given, new statistics are fetched first, from the official sites unless these name others. */
  fetch?: Pick<SourceSettings, "estatUrl" | "customsUrl"> & { findRoute?: FindRoute };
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

export interface AreaAfterRun extends Pick<Area, "id" | "name"> {
  /** The newest month on record. */
  newest?: Month;
  recorded: number;
  held: Month[];
  /** The months of the last year, and those to come, that wait for figures. */
  waiting: Month[];
}

export interface RunResult {
  recorded: number;
  held: number;
  filesWritten: number;
  siteAddress: string;
  areas: AreaAfterRun[];
  failures: Message[];
}

/** Both jobs, one after the other. */
export function runBothJobs(workspace: Workspace, request: RunRequest): Promise<RunResult> {
  return withRoute(request.fetch?.findRoute, (route) => runBy(route, workspace, request));
}

async function runBy(route: Route | undefined, workspace: Workspace, request: RunRequest): Promise<RunResult> {
  const { storage, today, host } = workspace;
  const { fetch, allowRevised, confirmFirstRun } = request;
  const verify = request.verify || storage.verifies;

  const sources =
    fetch &&
    new (await import("../statistics/sources.ts")).StatisticsSources({
      version: MANIFEST.version,
      estatUrl: fetch.estatUrl,
      customsUrl: fetch.customsUrl,
      route,
    });
  return withStores(workspace, async (stores) => {
    const tariffs = await tariffsInForce(stores);
    for (const unread of tariffs.unread) host.warn(describeFault(unread));
    if (tariffs.caution) host.warn(tariffs.caution);
    const adjusted = await monthlyRun(await Intake.open(stores.folders, stores, today), tariffs, host, {
      notifier: stores.notifier,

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
      areas: areasAfter(adjusted, tariffs),
      failures: distinctWords(present(adjusted.sourceFailure, ...adjusted.failures, ...failures)),
    };
  });
}

function areasAfter({ indexes, recordedIn, held, gaps }: AdjustReport, { areas }: Tariffs): AreaAfterRun[] {
  const names = new Map(areas.map(({ id, name }) => [id, name]));
  const heldIn = groupBy(held, ({ area }) => area);
  const waitingIn = groupBy(
    gaps.filter((gap) => "needs" in gap.obstacle && gap.urgency !== "history"),
    ({ area }) => area,
  );
  return indexes.map(({ area: id, months }) => ({
    id,
    name: names.get(id) ?? id,
    newest: months.at(-1)?.to,
    recorded: recordedIn.get(id) ?? 0,
    held: heldIn.get(id)?.map(({ month }) => month) ?? [],
    waiting: waitingIn.get(id)?.map(({ month }) => month) ?? [],
  }));
}

/** What goes out cannot be taken back, and a first run may publish years of a file that was only being tried. */
async function firstMonths(ledger: Ledger, inputs: PriceInputs, allowsRevised: AllowsRevised): Promise<FirstMonths[]> {
  if ([...(await ledger.indexes()).values()].some((index) => recordCount(index) > 0)) return [];
  return inputs.tariffs.areas
    .filter(({ sample }) => !sample)
    .map((area) => ({ area, months: assess(new AreaBook(inputs, area, emptyIndex(area.id)), allowsRevised).ready }))
    .filter(({ months }) => months.length > 0);
}
