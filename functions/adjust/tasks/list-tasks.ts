import { keepTruthy } from "../../core/lists.ts";
import { indentUnderHeading, type Message } from "../../core/localization.ts";
import { usesNationalSubsidy } from "../../pricing/formula/needs.ts";
import { calculateLatestDueMonth } from "../../statistics/release-schedule.ts";
import { versionIn } from "../../tariff/area.ts";
import { findSubsidyWithSource, STANDING_ZERO_REMINDER } from "../../tariff/national.ts";
import { groupPublicationGapsByObstacle } from "../gap-messages.ts";
import { describeAreaMonths } from "../grouped-messages.ts";
import { type AllAreasPublicationStatus, listAreasNotAheadOfLedger } from "../status/company-status.ts";
import { listEstatRouteTasks } from "./estat-route-tasks.ts";
import { listPublishedPriceTasks } from "./published-price-tasks.ts";
import { listInactiveEmailSubscriptionTasks } from "./subscription-tasks.ts";
import { TASK_KINDS, type Task, type TaskDraft } from "./task.ts";
import { listUnpublishedMonthTasks } from "./unpublished-month-tasks.ts";
import { listUnpushedTariffTasks } from "./unpushed-tariff-tasks.ts";

/**
 * Answers the question "what does a person have to do now?". The command line, the desk, the e-mails and the alarms all
 * show this answer. A wrong published price comes first, then whatever blocks the coming month, and approval last.
 */
export function listTasks(status: AllAreasPublicationStatus): Task[] {
  // Nothing else can be done in an area until the ledger has caught up with its pages on the site.
  const areas = listAreasNotAheadOfLedger(status);
  const drafts = [
    ...listPublishedPriceTasks(areas.map(({ openProblems }) => openProblems)),
    ...listUnpublishedMonthTasks(status, areas),
    ...listUnpushedTariffTasks(status.inputs),
    ...listEstatRouteTasks(status),
    ...listInactiveEmailSubscriptionTasks(status.inactiveSubscriptions),
    ...(status.unfinishedDeploymentSteps ?? []).map(
      (step): TaskDraft => ({ ...step, code: "finish-deployment", subjects: [] }),
    ),
  ];
  const codesInOrder = Object.keys(TASK_KINDS);
  return drafts
    .map((draft): Task => {
      const [deadline = status.inputs.today] = draft.subjects.map((subject) => subject.deadline).sort();
      return { cause: "", role: TASK_KINDS[draft.code].role, deadline, ...draft };
    })
    .sort((a, b) => codesInOrder.indexOf(a.code) - codesInOrder.indexOf(b.code));
}

/** Lists what is worth knowing beside the tasks, and needs nobody: mainly the months whose figures are not out yet. */
export function listStatusNotes(status: AllAreasPublicationStatus, tasks: readonly Task[]): Message[] {
  const { inputs, areas } = status;
  const gapTasks = tasks.filter(({ code }) => code !== "enter-subsidy");
  const covered = new Set(gapTasks.flatMap(({ subjects }) => subjects.map(({ area, month }) => `${area} ${month}`)));
  const waiting = listAreasNotAheadOfLedger(status)
    .flatMap(({ gaps }) => gaps)
    .filter(({ area, month, obstacle }) => "needs" in obstacle && !covered.has(`${area} ${month}`));
  const coming = waiting.filter(({ urgency }) => urgency !== "history");
  const oldMonths = describeAreaMonths(waiting.filter(({ urgency }) => urgency === "history"));
  const settledMonths = describeAreaMonths(
    areas.flatMap(({ differing, openProblems }) => differing.filter((each) => !openProblems.differing.includes(each))),
  );
  const dueMonth = calculateLatestDueMonth(inputs.today);
  const isOnStandingZero =
    findSubsidyWithSource(inputs.tariffs.national, dueMonth)?.standing &&
    inputs.tariffs.areas.some((area) => {
      const terms = versionIn(area, dueMonth);
      return terms && usesNationalSubsidy(terms, dueMonth);
    });
  return keepTruthy<Message>(
    isOnStandingZero && STANDING_ZERO_REMINDER,
    ...groupPublicationGapsByObstacle(coming, inputs.fuelPrices).map(({ heading, explanation }) =>
      indentUnderHeading(heading, [explanation]),
    ),
    oldMonths.en && {
      en: `Months from over a year ago with no usable fuel prices: ${oldMonths.en}`,
      ja: `当時の原料価格がなく、掲載していない1年以上前の月：${oldMonths.ja}`,
    },
    settledMonths.en && {
      en: `${settledMonths.en} stays as recorded. The price was let stand, or the tariff no longer covers the month.`,
      ja: `${settledMonths.ja}は、掲載したままにします（据え置くと決めた月か、今の料金表の対象外の月です）。`,
    },
  );
}
