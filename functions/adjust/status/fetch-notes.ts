import { z } from "zod";
import { type Day } from "../../core/calendar.ts";
import { createCommandLineFormatter } from "../../core/command-line-formatter.ts";
import { resolveMessage } from "../../core/localization.ts";
import { type EstatDownloadMethodFailure } from "../../intake/fetch-statistics.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { daySchema } from "../../pricing/priced-month-schema.ts";
import { ESTAT_DOWNLOAD_ROUTE_NAMES } from "../../statistics/downloading/estat-route.ts";

// The notes in which a fetch tells later runs and commands whether e-Stat can be read.

const STATISTICS_FETCH_RUN_NOTE_NAME = "fetch";
const FAILED_ESTAT_ROUTES_RUN_NOTE_NAME = "failed-routes";

const statisticsFetchRunNoteSchema = z.object({ failedSince: daySchema });

const failedEstatRoutesRunNoteSchema = z.partialRecord(
  z.enum(ESTAT_DOWNLOAD_ROUTE_NAMES),
  z.object({ en: z.string(), ja: z.string() }),
);

/** Why each route to e-Stat's files failed in the last fetch. A route that worked has no entry. */
export type FailedEstatRoutes = z.infer<typeof failedEstatRoutesRunNoteSchema>;

/** Tells whether the last attempt to fetch the statistics failed. */
export function hasLastStatisticsFetchFailed(notes: BetweenRunsStateStore): boolean {
  return notes.findNote(STATISTICS_FETCH_RUN_NOTE_NAME, statisticsFetchRunNoteSchema) !== undefined;
}

export async function saveStatisticsFetchOutcome(
  notes: BetweenRunsStateStore,
  hasFailed: boolean,
  today: Day,
): Promise<void> {
  if (hasFailed !== hasLastStatisticsFetchFailed(notes))
    await notes.saveNote(STATISTICS_FETCH_RUN_NOTE_NAME, hasFailed ? { failedSince: today } : {});
}

export function findFailedEstatRoutes(notes: BetweenRunsStateStore): FailedEstatRoutes {
  return notes.findNote(FAILED_ESTAT_ROUTES_RUN_NOTE_NAME, failedEstatRoutesRunNoteSchema) ?? {};
}

export async function saveFailedEstatRoutes(
  ledger: Ledger,
  failures: readonly EstatDownloadMethodFailure[],
): Promise<void> {
  const reasons = failures.map(({ route, reason }) => [route, resolveMessage(reason, createCommandLineFormatter())]);
  await (await BetweenRunsStateStore.read(ledger.table)).saveNote(
    FAILED_ESTAT_ROUTES_RUN_NOTE_NAME,
    Object.fromEntries(reasons),
  );
}
