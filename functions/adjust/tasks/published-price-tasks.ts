import { addMonths } from "../../core/calendar.ts";
import { keepTruthy, listGroupsByKey } from "../../core/lists.ts";
import { describeRemedy, joinSentences, removeDuplicateMessages } from "../../core/localization.ts";
import { describeSourceDisagreement } from "../../statistics/ledger-entries/disagreement-messages.ts";
import { describeHoldOrCorrectionCauses } from "../decision-causes.ts";
import {
  type AreaAndMonth,
  describeAreaMonths,
  toRemedyMonthAndAreaArguments,
  truncateDetailMessages,
} from "../grouped-messages.ts";
import { describeHoldFinding } from "../holds/hold-findings.ts";
import { describeHoldAdvice } from "../holds/hold-messages.ts";
import { type MonthWithContradictedAverage, type MonthWithDisputedStatistics } from "../published-doubts.ts";
import { isMonthCorrectable, type MonthDifferingFromRecord } from "../reprice.ts";
import { hashPriceProblem } from "../standing-prices.ts";
import { type PublishedPriceProblems } from "../status/area-status.ts";
import { type TaskAreaMonth, type TaskDraft } from "./task.ts";

// The tasks about prices that customers can already see, and that are wrong or in doubt.

/** A wrong price should be put right by this day of the month before, so that no meter reading is billed at it. */
const CORRECTION_DEADLINE_DAY = 28;

export function listPublishedPriceTasks(problems: readonly PublishedPriceProblems[]): TaskDraft[] {
  const differing = problems.flatMap((each) => each.differing);
  return [
    ...listGroupsByKey(differing.filter(isMonthCorrectable), ({ causes }) => causes.join()).map(buildCorrectionTask),
    ...listUnpriceableMonthTasks(differing.filter((month) => !isMonthCorrectable(month))),
    ...listDisputedStatisticsTasks(problems.flatMap((each) => each.disputed)),
    ...listContradictedAverageTasks(problems.flatMap((each) => each.contradicted)),
  ];
}

function toPriceProblemTaskSubject(problem: AreaAndMonth): TaskAreaMonth {
  const { area, name, month } = problem;
  const deadline = `${addMonths(month, -1)}-${CORRECTION_DEADLINE_DAY}`;
  return { area, name, month, deadline, isOverdue: false, figuresHash: hashPriceProblem(problem) };
}

function buildCorrectionTask(months: [MonthDifferingFromRecord, ...MonthDifferingFromRecord[]]): TaskDraft {
  const [{ causes }] = months;
  const areaMonths = describeAreaMonths(months);
  const causesText = describeHoldOrCorrectionCauses(causes);
  return {
    code: "correct",
    cause: causes.join(),
    subjects: months.map(toPriceProblemTaskSubject),
    heading: {
      en: `${areaMonths.en} stays as recorded, but differs from what today's tariffs and averages give (${causesText.en}).`,
      ja: `${areaMonths.ja}は掲載したままですが、今の設定で計算すると金額が異なります（${causesText.ja}）。`,
    },
    details: keepTruthy(
      causes.includes("version-edited") && describeRemedy("revise-instead"),
      describeRemedy({ kind: "review-correction", ...toRemedyMonthAndAreaArguments(months), causes }),
      describeRemedy({ kind: "let-stand", ...toRemedyMonthAndAreaArguments(months), task: causes.join() }),
    ),
  };
}

/** Makes the task to check these months' prices, or none if there are no months. */
function listPriceCheckTasks(
  months: readonly AreaAndMonth[],
  { details, ...task }: Omit<TaskDraft, "code" | "subjects"> & { cause: string },
): TaskDraft[] {
  if (months.length === 0) return [];
  const letStand = describeRemedy({ kind: "let-stand", ...toRemedyMonthAndAreaArguments(months), task: task.cause });
  return [
    { ...task, code: "check-price", subjects: months.map(toPriceProblemTaskSubject), details: [...details, letStand] },
  ];
}

/** A published month cannot be priced today if a figure that it used was retracted, and nothing took its place. */
function listUnpriceableMonthTasks(months: readonly MonthDifferingFromRecord[]): TaskDraft[] {
  const areaMonths = describeAreaMonths(months);
  return listPriceCheckTasks(months, {
    cause: "unpriceable",
    heading: {
      en: `${areaMonths.en} stays as recorded, but cannot be priced today.`,
      ja: `${areaMonths.ja}は掲載したままですが、今の設定では計算できません。`,
    },
    details: truncateDetailMessages(months.flatMap(({ refusal }) => refusal ?? [])),
  });
}

function listDisputedStatisticsTasks(months: readonly MonthWithDisputedStatistics[]): TaskDraft[] {
  const areaMonths = describeAreaMonths(months);
  return listPriceCheckTasks(months, {
    cause: "disputed",
    failsRun: true,
    heading: {
      en: `Already published from figures that are now in doubt: ${areaMonths.en}`,
      ja: `掲載済みの料金のもとになった統計に、疑いが生じています：${areaMonths.ja}`,
    },
    details: [
      ...removeDuplicateMessages(months.flatMap(({ disagreements }) => disagreements.map(describeSourceDisagreement))),
      joinSentences(
        { en: "The prices stay as they are.", ja: "掲載した料金はそのままです。" },
        describeRemedy("import-announced"),
        describeRemedy("correct"),
      ),
    ],
  });
}

function listContradictedAverageTasks(months: readonly MonthWithContradictedAverage[]): TaskDraft[] {
  const areaMonths = describeAreaMonths(months);
  const holds = months.flatMap((month) => month.holds);
  return listPriceCheckTasks(months, {
    cause: "contradicted",
    heading: {
      en: `Already published from an average that the statistics contradict: ${areaMonths.en}`,
      ja: `掲載済みの料金のもとになった平均価格が、その後に公表された貿易統計と合いません：${areaMonths.ja}`,
    },
    details: [...truncateDetailMessages(holds.map(describeHoldFinding)), describeHoldAdvice(holds)],
  });
}
