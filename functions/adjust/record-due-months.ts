import { describeMonthRanges, type Month } from "../core/calendar.ts";
import { joinSentences, type Message } from "../core/localization.ts";
import { describeFault } from "../input/fault.ts";
import {
  type AreaIndex,
  countAreaRecords,
  getAreaIndexOrEmpty,
  listRecordedMonths,
  toAreaLastMonth,
} from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { describeAreaName, type PricedMonthWithTerms } from "../pricing/price-month.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type AreaProcessingOutcome, processAreasNewestMonthFirst } from "../runtime/newest-first.ts";
import { type Area, getAreaEndMonth } from "../tariff/area.ts";
import { listBrokenAreaFaults } from "../tariff/tariffs.ts";
import { AreaPricer } from "./area-pricer.ts";
import {
  assessUnrecordedMonths,
  type HeldMonth,
  listAreasInService,
  type RevisedStatisticsPolicy,
  type UnrecordedMonthsAssessment,
} from "./assess-months.ts";
import {
  findGapsOfAreaWithoutTariff,
  findPublicationGaps,
  findRecordedAreasWithoutTariff,
  type PublicationGap,
} from "./gaps.ts";
import { writeMonthRecords } from "./new-records.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";
import {
  findContradictedAverages,
  findDisputedStatistics,
  listMonthsStillBeingBilled,
  type MonthWithContradictedAverage,
  type MonthWithDisputedStatistics,
} from "./published-doubts.ts";
import { findDifferenceFromRecord, type MonthDifferingFromRecord } from "./reprice.ts";

/**
 * Each run prices this many of an area's newest recorded months again, to notice when today's tariff would give other
 * figures. Months that are still being billed are priced again too.
 */
const RECENT_MONTHS_TO_REPRICE = 2;

/** What a run recorded, and what it found that needs a person's attention. */
export interface RecordDueMonthsReport extends AreaProcessingOutcome {
  /** The number of records written, over all areas. */
  recorded: number;
  /** The number of records written, by area id. */
  recordedByArea: Map<string, number>;
  held: HeldMonth[];
  /** The months of `held` whose holds the ledger has not saved yet, so that no one may have been notified of them. */
  newlyHeld: HeldMonth[];
  gaps: PublicationGap[];
  /** Months that today's tariffs and figures would price differently from their records. */
  differing: MonthDifferingFromRecord[];
  /** Published months whose statistics e-Stat and the customs site have since come to disagree on. */
  disputed: MonthWithDisputedStatistics[];
  /** Published months that used an announced average which the statistics contradict. */
  contradicted: MonthWithContradictedAverage[];
  /** The index of each area that was examined, as it is after the run. */
  indexes: AreaIndex[];
}

/** What one examination of an area found, before any of its months was recorded. */
interface AreaPricingFindings
  extends Pick<RecordDueMonthsReport, "newlyHeld" | "differing" | "disputed" | "contradicted"> {
  area: Area;
  assessment: UnrecordedMonthsAssessment;
  /** Messages about the months that the area's tariff cannot price. */
  refusals: Message[];
}

export interface RecordDueMonthsOptions {
  allowsRevised: RevisedStatisticsPolicy;
  /** Prices every recorded month again to look for differences, and not only the recent months. */
  verify?: boolean;
  /** Is called for each area before anything is recorded for it. It can throw a `Refusal` to leave the area out. */
  checkAreaBeforeRecording?(index: AreaIndex): Promise<void>;
}

/** Records every month that is due, can be priced and has no hold. When nothing is new, it writes nothing. */
export async function recordDueMonths(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  host: JobHost,
  { allowsRevised, verify, checkAreaBeforeRecording }: RecordDueMonthsOptions,
): Promise<RecordDueMonthsReport> {
  const { tariffs, fuelPrices, today } = inputs;
  const indexes = await ledger.readAreaIndexes();
  const areas = new Map(listAreasInService(tariffs, indexes).map((area) => [area.id, area]));
  await ledger.saveCompany(tariffs.company ?? {});

  const recordedByArea = new Map<string, number>();
  const findingsByArea = new Map<string, AreaPricingFindings>();

  /**
   * Examines an area once, before any of its months is recorded. Every message and decision about the area comes from
   * this one examination.
   */
  const examineArea = async (area: Area): Promise<AreaPricingFindings> => {
    const index = await ledger.recoverPendingRecords(getAreaIndexOrEmpty(indexes, area.id));
    await checkAreaBeforeRecording?.(index);
    const monthsStillBilled = listMonthsStillBeingBilled(index, today);
    const monthsToReprice = verify
      ? listRecordedMonths(index)
      : [...listRecordedMonths(index).slice(-RECENT_MONTHS_TO_REPRICE), ...monthsStillBilled];
    const pricer = await AreaPricer.open(ledger, inputs, area, index, monthsToReprice);
    const assessment = assessUnrecordedMonths(pricer, allowsRevised);

    const records = monthsStillBilled.flatMap((month) => pricer.records.get(month) ?? []);
    indexes.set(area.id, index);
    const findings: AreaPricingFindings = {
      area,
      assessment,
      differing: [],
      disputed: records.flatMap((record) => findDisputedStatistics(record, fuelPrices)),
      contradicted: records.flatMap((record) => findContradictedAverages(record, fuelPrices)),
      newlyHeld: assessment.held.filter(({ month, fingerprint }) => index.held[month] !== fingerprint),
      refusals: describeUnpriceableMonths(area, assessment),
    };
    // The findings are saved before the next read, so that an area whose older records cannot be read is still reported
    // as late.
    findingsByArea.set(area.id, findings);
    findings.differing = await findAllDifferingMonths(ledger, pricer, assessment.ready);
    return findings;
  };

  const names = new Map([...areas].map(([id, { name }]) => [id, name]));
  const outcome = await processAreasNewestMonthFirst(names, host, async (id, limit) => {
    const area = areas.get(id);
    if (!area) return { more: false };
    const { assessment } = findingsByArea.get(id) ?? (await examineArea(area));
    const batch = assessment.ready.slice(0, limit);
    // Months are written newest first, so each month is also compared with the ready months that have yet to be
    // written.
    const areaState = { inputs, area, index: getAreaIndexOrEmpty(indexes, id) };
    const { index, written } = await writeMonthRecords(ledger, areaState, batch, assessment.ready);
    const lastMonth = countAreaRecords(index) > 0 ? getAreaEndMonth(area) : undefined;

    indexes.set(id, await ledger.saveAreaLastMonth(index, toAreaLastMonth(lastMonth, today)));
    assessment.ready.splice(0, limit);
    recordedByArea.set(id, (recordedByArea.get(id) ?? 0) + written.length);
    const months = describeMonthRanges(written.map(({ prices }) => prices.month));
    if (written.length > 0)
      host.reportProgress({
        en: `${describeAreaName(area).en}: recorded ${months.en}`,
        ja: `${describeAreaName(area).ja}：${months.ja}検針分を計算しました。`,
      });
    return { more: assessment.ready.length > 0 };
  });

  // Reports the areas in the order of the tariffs, whichever area's reads finished first.
  const allFindings = [...areas.keys()].flatMap((id) => findingsByArea.get(id) ?? []);
  const gaps = allFindings.flatMap(({ area, assessment }) => findPublicationGaps(area, assessment, today));
  for (const index of findRecordedAreasWithoutTariff(indexes, tariffs)) {
    const newestRecord = await ledger.readNewestRecord(index);
    gaps.push(...findGapsOfAreaWithoutTariff(index, newestRecord, tariffs, today));
  }
  return {
    recorded: [...recordedByArea.values()].reduce((sum, count) => sum + count, 0),
    recordedByArea,
    held: allFindings.flatMap(({ assessment }) => assessment.held),
    newlyHeld: allFindings.flatMap(({ newlyHeld }) => newlyHeld),
    differing: allFindings.flatMap(({ differing }) => differing),
    disputed: allFindings.flatMap(({ disputed }) => disputed),
    contradicted: allFindings.flatMap(({ contradicted }) => contradicted),
    gaps,
    indexes: allFindings.flatMap(({ area }) => indexes.get(area.id) ?? []),
    unfinished: outcome.unfinished,
    failures: [
      ...listBrokenAreaFaults(tariffs).map(describeFault),
      ...allFindings.flatMap(({ refusals }) => refusals),
      ...outcome.failures,
    ],
  };
}

/**
 * Finds the months that would be priced differently today. If one of the loaded records differs, every other recorded
 * month is checked too, so that the suggested correction is complete. So are the `ready` months, which may carry
 * figures over from a month that differs.
 */
async function findAllDifferingMonths(
  ledger: Ledger,
  pricer: AreaPricer,
  ready: readonly PricedMonthWithTerms[],
): Promise<MonthDifferingFromRecord[]> {
  const findDifferingRecords = (records: ReadonlyMap<Month, MonthRecord>): MonthDifferingFromRecord[] =>
    [...records.values()].flatMap((record) => findDifferenceFromRecord(pricer, record));
  const differingLoaded = findDifferingRecords(pricer.records);
  const unloadedMonths = listRecordedMonths(pricer.index).filter((month) => !pricer.records.has(month));
  if (differingLoaded.length === 0) return [];
  const differingReady = ready.flatMap((priced) => findDifferenceFromRecord(pricer, { ...priced, revision: 1 }));
  return [
    ...findDifferingRecords(await ledger.readLatestRevisions(pricer.index, unloadedMonths)),
    ...differingLoaded,
    ...differingReady,
  ];
}

function describeUnpriceableMonths(area: Area, { refused }: UnrecordedMonthsAssessment): Message[] {
  const oldest = refused.at(-1);
  if (!oldest) return [];
  const name = describeAreaName(area);
  const months = describeMonthRanges(refused.map(({ month }) => month));
  return [
    joinSentences(
      { en: `${name.en}: ${months.en} cannot be priced.`, ja: `${name.ja}の${months.ja}検針分は計算できません。` },
      oldest.reason,
    ),
  ];
}
