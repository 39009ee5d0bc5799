import pMap from "p-map";
import { type Day } from "../core/calendar.ts";
import { labelled, type Message, verbatim } from "../core/language.ts";
import { groupBy } from "../core/lists.ts";
import { reasonOf } from "../core/refusal.ts";
import { fetchStatistics } from "../intake/fetch-statistics.ts";
import { type Intake } from "../intake/intake.ts";
import { type AreaIndex, indexIn } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { isFuel, keyOfNeed, needsOf } from "../pricing/formula/needs.ts";
import { type Need } from "../pricing/priced-month.ts";
import { AREAS_AT_ONCE, type JobHost } from "../runtime/job-host.ts";
import { type Notifier, tell } from "../runtime/notifier.ts";
import { type StatisticsSources } from "../statistics/sources.ts";
import { requireVersion } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type AdjustOptions, type AdjustReport, adjust } from "./adjust.ts";
import { type AllowsRevised, monthsToPrice } from "./assess.ts";
import { comingSubsidyMessage, describeOutrankedEdits, monthsLackingSubsidy } from "./coming-subsidy.ts";
import { describeDisputes, describeGuesses, disputeId } from "./disputes.ts";
import { describeGaps, updateMessage } from "./gap-messages.ts";
import { needsUpdate } from "./gaps.ts";
import { describeHolds, doubtMessage, heldMessage } from "./holds/hold-messages.ts";
import { type PriceInputs, priceInputs } from "./price-inputs.ts";
import { describeDiffering } from "./reprice.ts";

export interface MonthlyRunOptions extends Pick<AdjustOptions, "admit" | "verify"> {
  allowRevised: boolean;
  /** Where given, new statistics are fetched first. */
  sources?: StatisticsSources;
  notifier?: Notifier;

  /** Sees the statistics as they are after the fetch, and may refuse the whole run. */
  review?(inputs: PriceInputs, allowsRevised: AllowsRevised): Promise<void>;
}

export interface MonthlyRunReport extends AdjustReport {
  /** Why e-Stat could not be read. The months that the ledger can price are priced all the same. */
  sourceFailure?: Message;
  /** The areas whose coming month should be out by now, and is not. */
  overdue: string[];
}

/** The adjust job, as both the Lambda and the command run it. */
export async function monthlyRun(
  intake: Intake,
  tariffs: Tariffs,
  host: JobHost,
  options: MonthlyRunOptions,
): Promise<MonthlyRunReport> {
  const { allowRevised, sources, notifier, admit, verify, review } = options;
  const {
    ledger,
    book: { today },
  } = intake;
  const indexes = sources && (await ledger.indexes());
  const sourceFailure = sources && (await fetchStatistics(intake, sources, host, comingNeeds(tariffs, today, indexes)));
  const { book } = intake;
  const inputs = priceInputs(tariffs, book);
  // A window whose check of last year's file has just failed waits for it, and is not recorded for good as 参考値.
  const allowsRevised: AllowsRevised = (_, awaitsYear) => allowRevised && !(sources && awaitsYear);
  await review?.(inputs, allowsRevised);

  const report = await adjust(ledger, inputs, host, { allowsRevised, admit, verify });
  const { held, gaps, differing, disputed } = report;
  const lacking = monthsLackingSubsidy(inputs, gaps);
  const warnings = [
    ...describeOutrankedEdits(tariffs, book),
    ...describeGuesses(report.guessed),
    ...describeDiffering(differing),
    ...describeHolds(held),
    ...comingSubsidyMessage(lacking).entries,
  ];
  for (const words of warnings) host.warn(words);
  const stopped = gaps.filter(needsUpdate);
  const others = gaps.filter((gap) => !needsUpdate(gap));
  for (const { isWarning, words } of describeGaps(others, book)) host[isWarning ? "warn" : "progress"](words);
  const failures = [
    ...report.failures,
    ...updateMessage(stopped, book).entries,
    ...describeDisputes(disputed),
    ...(await tellOfHolds(ledger, notifier, report)),
    ...(await intake.tellOnce(notifier, disputeId(disputed), doubtMessage(describeDisputes(disputed)))),
  ];
  for (const [month, areas] of groupBy(report.guessed, (guess) => guess.month))
    failures.push(...(await intake.tellOnce(notifier, `guess#${month}`, doubtMessage(describeGuesses(areas)))));
  for (const [month, areas] of groupBy(lacking, (gap) => gap.month))
    failures.push(...(await intake.tellOnce(notifier, `subsidy#${month}`, comingSubsidyMessage(areas))));
  for (const [month, areas] of groupBy(stopped, (gap) => gap.month))
    failures.push(...(await intake.tellOnce(notifier, `codes#${month}`, updateMessage(areas, book))));
  const overdue = gaps.filter(({ urgency }) => urgency === "overdue").map(({ area }) => area);
  return { ...report, failures, overdue, sourceFailure };
}

/** A hold is noted only after its message has gone, so a run that dies in between repeats it, and never loses it. */
async function tellOfHolds(
  ledger: Ledger,
  notifier: Notifier | undefined,
  { held, newlyHeld, indexes }: AdjustReport,
): Promise<Message[]> {
  const unsent = await tell(notifier, heldMessage(newlyHeld));
  if (unsent.length > 0) return unsent;
  const byArea = groupBy(held, ({ area }) => area);
  const note = (index: AreaIndex): Promise<Message[]> =>
    ledger
      .noteHolds(
        index,
        Object.fromEntries(byArea.get(index.area)?.map(({ month, fingerprint }) => [month, fingerprint]) ?? []),
      )
      .then(
        () => [],
        (error: unknown) => [labelled(verbatim(index.area), reasonOf(error))],
      );
  return (await pMap(indexes, note, { concurrency: AREAS_AT_ONCE })).flat();
}

/** What the months that are not on record are priced from. */
function comingNeeds({ areas }: Tariffs, today: Day, indexes?: ReadonlyMap<string, AreaIndex>): Need[] {
  const needs = new Map<string, Need>();
  for (const area of areas) {
    for (const month of monthsToPrice(area, indexIn(indexes, area.id), today))
      for (const need of needsOf(requireVersion(area, month), month)) needs.set(keyOfNeed(need), need);
  }
  return [...needs.values()].filter(({ name }) => isFuel(name));
}
