import pMap from "p-map";
import { labelled, type Message } from "../core/language.ts";
import { reasonOf } from "../core/refusal.ts";
import { AREAS_AT_ONCE, type JobHost } from "./job-host.ts";

/** The months that one visit to an area takes on after the first round, so that a deadline is never far off. */
const MONTHS_A_VISIT = 24;

export interface Rounds {
  /** True when time ran out with work left. */
  unfinished: boolean;
  failures: Message[];
}

/**
 * Gives every area its newest month before any area gets its history. `visit` does up to that many months, newest
 * first, and says whether more remain. One area's fault stops no other. `areas` has their names, by id.
 */
export async function newestFirst(
  areas: ReadonlyMap<string, string | undefined>,
  host: JobHost,
  visit: (area: string, months: number) => Promise<{ more: boolean }>,
): Promise<Rounds> {
  const rounds: Rounds = { unfinished: false, failures: [] };
  let waiting = [...areas.keys()];
  for (let months = 1; waiting.length > 0 && !rounds.unfinished; months = MONTHS_A_VISIT) {
    const hasMore = async (area: string): Promise<boolean> => {
      rounds.unfinished ||= host.outOfTime();
      if (rounds.unfinished) return true;
      try {
        return (await visit(area, months)).more;
      } catch (error) {
        rounds.failures.push(labelled({ en: area, ja: areas.get(area) ?? area }, reasonOf(error)));
        return false;
      }
    };
    const more = await pMap(waiting, hasMore, { concurrency: AREAS_AT_ONCE });
    waiting = waiting.filter((_, index) => more[index]);
  }
  return rounds;
}
