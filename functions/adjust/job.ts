import type { AreaIndex } from "../ledger/area-index.ts";
import { emptyIndex } from "../ledger/area-index.ts";
import type { Month } from "../pricing/calendar.ts";
import { yearOf } from "../pricing/calendar.ts";
import { distinct } from "../pricing/lists.ts";
import { fuelsOf } from "../pricing/terms.ts";
import type { Host } from "../runtime/job.ts";
import type { Notifier } from "../runtime/notifier.ts";
import { tell } from "../runtime/notifier.ts";
import type { StatisticsSources } from "../statistics/sources.ts";
import { requireVersion } from "../tariff/area.ts";
import type { AdjustOptions, AdjustReport } from "./adjust.ts";
import { adjust } from "./adjust.ts";
import type { Archive } from "./archive.ts";
import { monthsToPrice } from "./assess.ts";
import type { Basis, Desk } from "./context.ts";
import { describeDisputes, disputeId } from "./disputes.ts";
import { fetchStatistics } from "./fetch-statistics.ts";
import { describeGaps } from "./gaps.ts";
import { Intake } from "./intake.ts";
import { describeHolds, disputeMessage, heldMessage } from "./messages.ts";
import { describeDiffering } from "./reprice.ts";

export interface JobOptions extends Pick<AdjustOptions, "admit"> {
  archive: Archive;
  allowRevised: boolean;
  /** Where given, new statistics are fetched first. */
  sources?: StatisticsSources;
  notifier?: Notifier;
  /** The flags that a suggested command needs. */
  place: string;
  /** Sees the statistics as they are after the fetch, and may refuse the whole run. */
  review?(desk: Desk, allowsRevised: (month: Month) => boolean): Promise<void>;
}

export interface JobReport extends AdjustReport {
  /** Why e-Stat could not be read. The months that the ledger can price are priced all the same. */
  sourceFailure?: string;
  /** The areas whose coming month should be out by now, and is not. */
  overdue: string[];
}

/** The adjust job, as both the Lambda and the command run it. */
export async function runAdjust(start: Desk, host: Host, options: JobOptions): Promise<JobReport> {
  const { archive, allowRevised, sources, notifier, place, admit, review } = options;
  const intake = new Intake({ ledger: start.ledger, archive }, start.book);
  const indexes = sources && (await start.ledger.indexes());
  const sourceFailure =
    sources && (await fetchStatistics(intake, sources, host, (book) => yearsLacking({ ...start, book }, indexes)));
  const { book } = intake;
  const desk = { ...start, book };
  // A window whose check of last year's file has just failed waits for it, and is not recorded for good as 参考値.
  const allowsRevised = (month: Month): boolean => allowRevised && !(sources && book.awaitedYear(month));
  await review?.(desk, allowsRevised);

  const report = await adjust(desk, host, { allowsRevised, admit });
  const { held, newlyHeld, gaps, differing, disputed } = report;
  for (const text of [...describeDiffering(differing, place), ...describeHolds(held, place)]) host.warn(text);
  for (const { isWarning, text } of describeGaps(gaps, book)) host[isWarning ? "warn" : "progress"](text);
  const failures = [
    ...report.failures,
    ...describeDisputes(disputed),
    ...(await tell(notifier, heldMessage(newlyHeld, place))),
    ...(await intake.tellOnce(notifier, disputeId(disputed), disputeMessage(disputed))),
  ];
  const overdue = gaps.filter(({ urgency }) => urgency === "overdue").map(({ area }) => area);
  return { ...report, failures, overdue, sourceFailure };
}

/** The years of statistics that some month is waiting for. */
function yearsLacking({ tariffs, book, today }: Basis, indexes?: ReadonlyMap<string, AreaIndex>): number[] {
  const lacking = tariffs.areas.flatMap((area) =>
    monthsToPrice(area, indexes?.get(area.id) ?? emptyIndex(area.id), today).flatMap((month) =>
      fuelsOf(requireVersion(area, month)).flatMap((fuel) =>
        book.priceOf(fuel, month) ? [] : book.lackingMonths(fuel, month),
      ),
    ),
  );
  return distinct(lacking.map(yearOf));
}
