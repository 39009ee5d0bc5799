import { z } from "zod";
import { type Day } from "../../core/calendar.ts";
import { createCommandLineFormatter } from "../../core/command-line-formatter.ts";
import { resolveMessage } from "../../core/localization.ts";
import { type EstatRouteFailure } from "../../intake/fetch-statistics.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { RunNotes } from "../../ledger/run-notes.ts";
import { daySchema } from "../../pricing/priced-month-schema.ts";
import { ESTAT_ROUTE_NAMES } from "../../statistics/downloading/estat-route.ts";

// The notes in which a fetch tells later runs and commands whether e-Stat can be read.

const FETCH_NOTE_NAME = "fetch";
const FAILED_ROUTES_NOTE_NAME = "failed-routes";

const fetchNoteSchema = z.object({ failedSince: daySchema });

const failedRoutesNoteSchema = z.partialRecord(z.enum(ESTAT_ROUTE_NAMES), z.object({ en: z.string(), ja: z.string() }));

/** Why each route to e-Stat's files failed in the last fetch. A route that worked has no entry. */
export type FailedEstatRoutes = z.infer<typeof failedRoutesNoteSchema>;

/** Tells whether the last attempt to fetch the statistics failed. */
export function hasLastFetchFailed(notes: RunNotes): boolean {
  return notes.findNote(FETCH_NOTE_NAME, fetchNoteSchema) !== undefined;
}

export async function saveFetchOutcome(notes: RunNotes, hasFailed: boolean, today: Day): Promise<void> {
  if (hasFailed !== hasLastFetchFailed(notes))
    await notes.saveNote(FETCH_NOTE_NAME, hasFailed ? { failedSince: today } : {});
}

export function findFailedEstatRoutes(notes: RunNotes): FailedEstatRoutes {
  return notes.findNote(FAILED_ROUTES_NOTE_NAME, failedRoutesNoteSchema) ?? {};
}

export async function saveFailedEstatRoutes(ledger: Ledger, failures: readonly EstatRouteFailure[]): Promise<void> {
  const reasons = failures.map(({ route, reason }) => [route, resolveMessage(reason, createCommandLineFormatter())]);
  await (await RunNotes.read(ledger.table)).saveNote(FAILED_ROUTES_NOTE_NAME, Object.fromEntries(reasons));
}
