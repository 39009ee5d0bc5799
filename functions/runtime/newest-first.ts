import pMap from "p-map";
import { type Message, prefixWithLabel } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { type JobRuntimeEnvironment, MAX_CONCURRENT_AREAS } from "./job-host.ts";

/**
 * The most months of one area that are processed at a time, after the first round. Small batches let the deadline be
 * checked often.
 */
const MAX_MONTHS_PER_BATCH = 24;

export interface AreaProcessingOutcome {
  /** True when time ran out with work left. */
  unfinished: boolean;
  failures: Message[];
}

/**
 * Processes areas in rounds, so that every area gets its newest month before any area gets its history. `processArea`
 * handles up to the given number of months, newest first, and says whether more remain. An error in one area does not
 * stop the others.
 */
export async function processAreasNewestMonthFirst(
  areaNamesById: ReadonlyMap<string, string | undefined>,
  host: JobRuntimeEnvironment,
  processArea: (area: string, batchSize: number) => Promise<{ more: boolean }>,
): Promise<AreaProcessingOutcome> {
  const outcome: AreaProcessingOutcome = { unfinished: false, failures: [] };
  let remainingAreas = [...areaNamesById.keys()];
  for (let batchSize = 1; remainingAreas.length > 0 && !outcome.unfinished; batchSize = MAX_MONTHS_PER_BATCH) {
    const processNextBatch = async (area: string): Promise<boolean> => {
      outcome.unfinished ||= host.isOutOfTime();
      if (outcome.unfinished) return true;
      try {
        return (await processArea(area, batchSize)).more;
      } catch (error) {
        outcome.failures.push(prefixWithLabel({ en: area, ja: areaNamesById.get(area) ?? area }, describeError(error)));
        return false;
      }
    };
    const hasMoreMonths = await pMap(remainingAreas, processNextBatch, { concurrency: MAX_CONCURRENT_AREAS });
    remainingAreas = remainingAreas.filter((_, index) => hasMoreMonths[index]);
  }
  return outcome;
}
