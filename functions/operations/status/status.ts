import pMap from "p-map";
import { comingSubsidyMessage, describeOutrankedEdits, monthsLackingSubsidy } from "../../adjust/coming-subsidy.ts";
import { describeDisputes } from "../../adjust/disputes.ts";
import { describeGaps, describeObstacle } from "../../adjust/gap-messages.ts";
import { indexesWithoutTariff, type Obstacle } from "../../adjust/gaps.ts";
import { describeGuesses } from "../../adjust/guesses.ts";
import { describeHolds } from "../../adjust/holds/hold-messages.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { describeDiffering } from "../../adjust/reprice.ts";
import { type Day, dayText, type Month, monthText } from "../../core/calendar.ts";
import { type Words } from "../../core/language.ts";
import { groupBy, present } from "../../core/lists.ts";
import { wordsOf } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { type AreaIndex, emptyIndex, recordedMonths } from "../../ledger/area-index.ts";
import { type Imports } from "../../pricing/priced-month.ts";
import { readCatalogue } from "../../publish/catalogue.ts";
import { AREAS_AT_ONCE, type JobHost } from "../../runtime/job-host.ts";
import { describeEntered, type EnteredFigure, enteredFigures } from "../../statistics/entered.ts";
import { type Disagreement } from "../../statistics/entries.ts";
import { faultsIn, type LoadOptions, type Tariffs } from "../../tariff/tariffs.ts";
import { loadPrintableTariffs } from "../site/press.ts";
import { priceInputsOf, withStoresIfAny } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { type AreaStatus, statusOf } from "./area-status.ts";

export interface Status {
  today: Day;
  /** The newest month of statistics. */
  newest: Imports | undefined;
  disagreements: readonly Disagreement[];
  areas: AreaStatus[];
  errors: Fault[];
  /** What is disputed, held, missing or differing: a paragraph for each cause. */
  notes: Words[];
  /** Those of the notes that ask for attention, and are about no hold or difference. */
  reminders: Words[];
  describe(obstacle: Obstacle, month: Month): Words;
  /** The imported figures that count, oldest first. */
  entered: EnteredFigure[];
  tariffs: Tariffs;
  needsDeployment: boolean;
}

export function readStatus(
  workspace: Workspace,
  allowRevised: boolean,
  options?: Pick<LoadOptions, "mayBeEmpty">,
): Promise<Status> {
  const { folders, place, today, host, flags } = workspace;
  return withStoresIfAny(workspace, async (stores) => {
    if (!stores && "data" in place)
      host.warn({
        en: `There is no ledger in ${place.data} yet, so nothing counts as published.`,
        ja: `${place.data} にはまだ台帳がないため、掲載済みの月はありません。`,
      });
    const tariffs = await loadPrintableTariffs(folders, undefined, options);
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const { book } = inputs;
    const areas = await areaStatuses(inputs, stores, host, allowRevised);
    const gaps = areas.flatMap((area) => area.gaps);
    const doubts = [
      ...describeOutrankedEdits(tariffs, book),
      ...describeDisputes(areas.flatMap(({ disputed }) => disputed)),
      ...describeGuesses(areas.flatMap(({ guessed }) => guessed)),
    ];
    const subsidy = comingSubsidyMessage(monthsLackingSubsidy(inputs, gaps)).entries;
    const stuck = gaps.filter(({ obstacle }) => obstacle.kind !== "held" && obstacle.kind !== "ready");
    const missing = describeGaps(stuck, book).filter(({ isWarning }) => isWarning);
    const notes = [
      ...doubts,
      ...describeHolds(
        areas.flatMap(({ held }) => held),
        flags,
      ),
      ...subsidy,
      ...describeGaps(gaps, book).map(({ words }) => words),
      ...describeDiffering(
        areas.flatMap(({ differing }) => differing),
        flags,
      ),
    ];
    return {
      today,
      newest: book.newestRelease(),
      disagreements: book.disagreements,
      areas,
      errors: faultsIn(tariffs),
      notes,
      reminders: [...doubts, ...subsidy, ...missing.map(({ words }) => words)],
      describe: (obstacle, month) => describeObstacle(obstacle, [month], book),
      entered: [...groupBy(enteredFigures(book.entries), (each) => describeEntered(each).en).values()].flatMap((all) =>
        all.slice(-1),
      ),
      tariffs,
      needsDeployment: stores?.needsDeployment ?? false,
    };
  });
}

async function areaStatuses(
  inputs: PriceInputs,
  stores: Stores | undefined,
  host: JobHost,
  allowRevised: boolean,
): Promise<AreaStatus[]> {
  const indexes = (await stores?.ledger.indexes()) ?? new Map<string, AreaIndex>();
  const listings = new Map(
    (stores && (await readCatalogue(stores.site)))?.areas.map(({ area, month }) => [area, month]),
  );
  const known = [
    ...inputs.tariffs.areas.map((area) => ({ area, index: indexes.get(area.id) ?? emptyIndex(area.id) })),
    ...indexesWithoutTariff(indexes, inputs.tariffs).map((index) => ({ area: undefined, index })),
  ];
  return pMap(
    known,
    async ({ area, index }) => {
      const records = (await stores?.ledger.records(index.area)) ?? [];
      const published = listings.get(index.area) ?? null;
      if (published && published > (recordedMonths(index).at(-1) ?? ""))
        await stores?.admit(index).catch((error: unknown) => host.warn(wordsOf(error)));
      return statusOf(inputs, area, { index, records, published }, allowRevised);
    },
    { concurrency: AREAS_AT_ONCE },
  );
}

export function describeNewest(newest: Imports | undefined): Words {
  if (!newest) return { en: "There are no statistics yet.", ja: "貿易統計は、まだ取り込まれていません。" };
  const { month, stage, released } = newest;
  return {
    en: `Newest statistics: ${month}${released ? `${stage ? ` ${stage}` : ""}, released ${released}` : ", undated"}`,
    ja: `最新の貿易統計：${monthText(month)}分（${released ? present(stage, `${dayText(released)}公表`).join("、") : "公表日不明"}）`,
  };
}
