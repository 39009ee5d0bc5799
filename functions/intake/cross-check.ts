import { addMonths, type Day, describeMonths, type Month, monthsIn, monthText } from "../core/calendar.ts";
import { sentences, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { sha256 } from "../input/file.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { type Fuel, fuelWords } from "../pricing/terms.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { isHeldBy, underCodeChanges } from "../statistics/code-changes.ts";
import { SUMMARY_FUELS } from "../statistics/commodities.ts";
import { newestMonthOf, sameFigures } from "../statistics/contents.ts";
import { crossChecksIn, type Disagreement, type Release } from "../statistics/entries.ts";
import { disagreementsOf } from "../statistics/former-codes.ts";
import { mayBeYearRevision, precedesYearRevision, yearRevisionFrom } from "../statistics/schedule.ts";
import { type Downloaded, type StatisticsSources } from "../statistics/sources.ts";
import { type Intake } from "./intake.ts";

/** Compares the newest window of e-Stat's releases with the customs time series, until the two have agreed. */
export async function crossCheck(
  intake: Intake,
  releases: Release[],
  sources: StatisticsSources,
  host: JobHost,
): Promise<void> {
  const { imports: estat, changes } = underCodeChanges([], releases);
  const month = newestMonthOf(estat);
  const estatSha256 = estat.findLast((row) => row.month === month)?.sha256;
  const checks = crossChecksIn(intake.book.entries);
  const last = checks.at(-1);
  if (!month || !estatSha256 || (last?.estatSha256 === estatSha256 && last.disagreements.length === 0)) return;

  const customs = await comparableSeries(sources, month, host);
  if (!customs) return;
  const standing = last ? disagreementsOf(last) : [];
  const { today } = intake.book;
  const window = monthsIn({ from: addMonths(month, -2), to: month });
  for (const fuel of SUMMARY_FUELS) {
    const skipped = window.filter((each) => isHeldBy(changes, { fuel, month: each }));
    if (skipped.length > 0) host.warn(describeUnchecked(fuel, skipped));
  }
  // An earlier release must not stand in for a figure that a later one has revised, and that gencho could not read.
  const readable = estat.filter((row) => !isHeldBy(changes, row));
  const found = compare(readable, customs.contents.imports, window, standing);
  const unclear = found.filter(({ estat }) => mayBeOfOtherReleases(estat, month, today));
  if (unclear.length > 0) {
    const months = describeMonths(unclear.map(({ estat }) => estat.month));
    host.warn({
      en: `The customs time series may hold the year's revision (確々報) of ${months.en}, so that was not cross-checked.`,
      ja: `税関の時系列表の${months.ja}は確々報に改訂されている可能性があるため、照合しませんでした。`,
    });
  }
  const disagreements = found.flatMap((each) =>
    unclear.includes(each) ? standing.filter((old) => isSameRow(old.estat, each.estat)) : [each],
  );
  if (last?.estatSha256 === estatSha256 && JSON.stringify(standing) === JSON.stringify(disagreements)) return;
  await intake.archive.keep(customs.file.bytes);
  await intake.add({
    kind: "cross-check",
    id: String(checks.length + 1).padStart(6, "0"),
    checkedOn: intake.book.today,
    estatSha256,
    customsSha256: sha256(customs.file.bytes),
    disagreements,
  });
}

async function comparableSeries(
  sources: StatisticsSources,
  month: Month,
  host: JobHost,
): Promise<Downloaded | undefined> {
  const skipped = {
    en: `e-Stat's figures for ${month} were not cross-checked.`,
    ja: `e-Statの${monthText(month)}の数値は、照合していません。`,
  };
  try {
    const customs = await sources.timeSeries();
    const newest = newestMonthOf(customs.contents.imports) ?? month;
    if (newest === month) return customs;
    host.warn({
      en: `The customs time series is ${newest < month ? "behind" : "ahead"}, at ${newest}. ${skipped.en}`,
      ja: `税関の時系列表は${monthText(newest)}分までで、e-Statより${newest < month ? "遅れて" : "進んで"}います。${skipped.ja}`,
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    host.warn(sentences(error.reason, skipped));
  }
  return undefined;
}

function describeUnchecked(fuel: Fuel, months: readonly Month[]): Words {
  const { en, ja } = describeMonths(months);
  return {
    en: `With no figure for ${fuel} in ${en}, that was not cross-checked.`,
    ja: `${ja}分の${fuelWords(fuel).ja}は、数値がないため、税関の時系列表と照合していません。`,
  };
}

function isSameRow(a: Pick<Imports, "month" | "fuel">, b: Pick<Imports, "month" | "fuel">): boolean {
  return a.month === b.month && a.fuel === b.fuel;
}

/** The time series names no stage, and takes up last year's revision between two monthly releases. */
function mayBeOfOtherReleases(estat: Imports, newest: Month, today: Day): boolean {
  return today >= yearRevisionFrom(estat.month) && (precedesYearRevision(newest) || !mayBeYearRevision(estat));
}

/** A disagreement that was seen before stands until both sources show that month again, and agree. */
function compare(estat: Imports[], customs: Imports[], window: Month[], standing: Disagreement[]): Disagreement[] {
  const months = new Set([...standing.map(({ estat }) => estat.month), ...window]);
  return [...months].sort().flatMap((month) =>
    SUMMARY_FUELS.flatMap((fuel): Disagreement[] => {
      const matches = (row: Imports): boolean => isSameRow(row, { month, fuel });
      const ours = estat.findLast(matches);
      const theirs = customs.findLast(matches);
      if (!ours || !theirs) return standing.filter((old) => matches(old.estat));
      return sameFigures(ours, theirs) ? [] : [{ estat: ours, customs: theirs }];
    }),
  );
}
