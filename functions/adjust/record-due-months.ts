import { describeMonthRanges } from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { describeFault } from "../input/fault.ts";
import { countAreaRecords, getAreaIndexOrEmpty, toAreaLastMonth } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { describeAreaName } from "../pricing/price-month.ts";
import { type SiteLedgerComparison } from "../publish/site-agreement.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type AreaProcessingOutcome, processAreasNewestMonthFirst } from "../runtime/newest-first.ts";
import { type Area, getAreaEndMonth } from "../tariff/area.ts";
import { listBrokenAreaFaults } from "../tariff/tariffs.ts";
import { AreaPricer } from "./area-pricer.ts";
import { assessUnrecordedMonths, listAreasInService, type UnrecordedMonthsAssessment } from "./assess-months.ts";
import { describeRefusedMonths } from "./gap-messages.ts";
import { writeMonthRecords } from "./new-records.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";

export interface RecordDueMonthsReport extends AreaProcessingOutcome {
  /** The number of records written, over all areas. */
  recorded: number;
  /** The number of records written, by area id. */
  recordedByArea: Map<string, number>;
  /** The number of months that are held. */
  held: number;
}

export interface RecordDueMonthsOptions {
  allowsRevised: boolean;
  /** The areas to leave out, each with a failure, because the site shows more of them than the ledger has. */
  stoppedAreas?: SiteLedgerComparison["ahead"];
  /** Is asked before anything is written from the tariffs. Once they are out of date, the run ends unfinished. */
  hasFolderChanged?(): Promise<boolean>;
}

/** Records every month that is due, can be priced and has no hold. When nothing is new, it writes nothing. */
export async function recordDueMonths(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  host: JobRuntimeEnvironment,
  { allowsRevised, stoppedAreas, hasFolderChanged }: RecordDueMonthsOptions,
): Promise<RecordDueMonthsReport> {
  const { tariffs, today } = inputs;
  const indexes = await ledger.readAreaIndexes();
  const areas = new Map(listAreasInService(tariffs, indexes).map((area) => [area.id, area]));
  let isOutdated = (await hasFolderChanged?.()) ?? false;
  if (!isOutdated) await ledger.saveCompany(tariffs.company ?? {});

  const recordedByArea = new Map<string, number>();
  const assessmentsByArea = new Map<string, UnrecordedMonthsAssessment>();

  /** Assesses an area once, before any of its months is recorded. */
  const assessArea = async (area: Area): Promise<UnrecordedMonthsAssessment> => {
    const index = await ledger.recoverPendingRecords(getAreaIndexOrEmpty(indexes, area.id));
    const stopped = stoppedAreas?.get(area.id);
    if (stopped) throw new Refusal(stopped.reason);
    const assessment = assessUnrecordedMonths(await AreaPricer.open(ledger, inputs, area, index), allowsRevised);
    indexes.set(area.id, index);
    assessmentsByArea.set(area.id, assessment);
    return assessment;
  };

  const names = new Map([...areas].map(([id, { name }]) => [id, name]));
  const outcome = await processAreasNewestMonthFirst(names, host, async (id, limit) => {
    const area = areas.get(id);
    if (!area || isOutdated) return { more: false };
    const assessment = assessmentsByArea.get(id) ?? (await assessArea(area));
    const batch = assessment.ready.slice(0, limit);
    if (batch.length > 0 && (await hasFolderChanged?.())) isOutdated = true;
    if (isOutdated) return { more: false };
    // Months are written newest first, so each month is also compared with the ready months that have yet to be
    // written.
    const areaState = { inputs, area, index: getAreaIndexOrEmpty(indexes, id) };
    const { index, written } = await writeMonthRecords(ledger, areaState, batch, assessment.ready);
    const lastMonth = countAreaRecords(index) > 0 ? getAreaEndMonth(area) : undefined;
    const heldHashes = Object.fromEntries(assessment.held.map(({ month, figuresHash }) => [month, figuresHash]));
    const indexWithEnd = await ledger.saveAreaLastMonth(index, toAreaLastMonth(lastMonth, today));
    indexes.set(id, await ledger.saveHeldMonths(indexWithEnd, heldHashes));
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
  const refusals = [...areas.values()].flatMap((area) =>
    describeRefusedMonths(area, assessmentsByArea.get(area.id)?.refused ?? []),
  );
  return {
    recorded: [...recordedByArea.values()].reduce((sum, count) => sum + count, 0),
    recordedByArea,
    held: [...assessmentsByArea.values()].flatMap(({ held }) => held).length,
    unfinished: outcome.unfinished || isOutdated,
    failures: [...listBrokenAreaFaults(tariffs).map(describeFault), ...refusals, ...outcome.failures],
  };
}
