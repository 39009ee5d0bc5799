import type { Host } from "../runtime/job.ts";
import type { StatisticsSources } from "../statistics/sources.ts";
import { type AdjustReport, adjust } from "./adjust.ts";
import type { Archive } from "./archive.ts";
import type { Desk } from "./context.ts";
import { fetchStatistics } from "./fetch-statistics.ts";
import { Intake } from "./intake.ts";

export interface JobOptions {
  archive: Archive;
  allowRevised: boolean;
  /** Where given, new statistics are fetched first. */
  sources?: StatisticsSources;
}

export interface JobReport extends AdjustReport {
  /** Why e-Stat could not be read. The months that the ledger can price are priced all the same. */
  sourceFailure?: string;
}

/** The adjust job, as both the Lambda and the command run it. */
export async function runAdjust(
  desk: Desk,
  host: Host,
  { archive, allowRevised, sources }: JobOptions,
): Promise<JobReport> {
  const intake = new Intake(desk.ledger, archive, desk.book);
  const sourceFailure = sources && (await fetchStatistics(intake, sources, host));
  const { book } = intake;
  // A window whose check of last year's file has just failed waits for it, and is not recorded for good as 参考値.
  const allowsRevised = (month: string): boolean => allowRevised && !(sources && book.awaitedYear(month));
  return { ...(await adjust({ ...desk, book }, host, allowsRevised)), sourceFailure };
}
