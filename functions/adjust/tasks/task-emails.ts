import { type Day } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import {
  formatCountWithNoun,
  joinLines,
  keepUntranslated,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { type InactiveSubscription, type NotificationEmail } from "../../runtime/notifier.ts";
import { type Person, selectPeopleWithRole } from "../../runtime/people.ts";
import { toRemedyMonthAndAreaArguments } from "../grouped-messages.ts";
import { describeTask, TASK_KINDS, type Task, type TaskCode } from "./task.ts";

// Decides which of the desk's people hear of a task, and words the e-mail.

/** The clerk checks these doubts, but only an approver can accept the figures as they are. */
const TASK_CODES_ALSO_MAILED_TO_APPROVERS: readonly TaskCode[] = ["check-figures", "check-price"];

/**
 * Lists the addresses of the people who hear of a task. If nobody with its role gets e-mail, it goes to the approvers,
 * and failing them to everybody.
 */
export function listTaskEmailRecipients(
  { code, role }: Task,
  people: readonly Person[],
  inactive: readonly InactiveSubscription[],
): string[] {
  const reachable = people.filter(
    ({ email }) => !inactive.some((each) => each.email === email && each.topic === "people"),
  );
  const approvers = selectPeopleWithRole(reachable, "approver");
  const readers = [selectPeopleWithRole(reachable, role), approvers].find(({ length }) => length > 0) ?? reachable;
  const alsoMailed = TASK_CODES_ALSO_MAILED_TO_APPROVERS.includes(code) ? approvers : [];
  return listDistinct([...readers, ...alsoMailed].map(({ email }) => email));
}

/** Builds the e-mail about some tasks, if there are any. With a hosted desk, each task ends with a link to its page. */
export function buildTaskEmail(tasks: readonly Task[], today: Day, deskUrl?: string): NotificationEmail | undefined {
  const [firstTask] = tasks;
  const describeWithLinks = (task: Task): Message =>
    joinLines(
      describeTask(task, today),
      ...(deskUrl ? listTaskPagePaths(task).map((path) => keepUntranslated(deskUrl + path)) : []),
    );
  return (
    firstTask && { subject: buildEmailSubject(firstTask, tasks.length - 1), entries: tasks.map(describeWithLinks) }
  );
}

const MAX_MONTH_LINKS_PER_TASK = 3;

/** Lists the desk's pages on which a task is done, without their leading slash. The first page has every task. */
function listTaskPagePaths({ code, cause, subjects }: Task): string[] {
  switch (code) {
    case "approve":
    case "check-figures":
    case "sent-back": {
      const months = listDistinct(subjects.map(({ month }) => month)).sort();
      return months.length > MAX_MONTH_LINKS_PER_TASK ? [""] : months.map((month) => `months/${month}`);
    }
    case "correct": {
      const { area, months } = toRemedyMonthAndAreaArguments(subjects);
      return [`correct?${new URLSearchParams({ ...(area ? { area } : { causes: cause }), months })}`];
    }
    case "enter-subsidy":
    case "enter-figures":
      return ["import"];
    default:
      return [""];
  }
}

function buildEmailSubject({ code }: Task, otherTaskCount: number): LocalizedText {
  const { title } = TASK_KINDS[code];
  return otherTaskCount > 0
    ? {
        en: `gencho: ${title.en}, and ${formatCountWithNoun(otherTaskCount, "more task")}`,
        ja: `【gencho】${title.ja}（ほか${otherTaskCount}件）`,
      }
    : { en: `gencho: ${title.en}`, ja: `【gencho】${title.ja}` };
}
