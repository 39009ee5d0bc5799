import { type Day, formatJapaneseDay } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { indentUnderHeading, type LocalizedText, type Message } from "../../core/localization.ts";
import { ROLE_NAMES, type Role } from "../../runtime/people.ts";
import { type AreaAndMonth } from "../grouped-messages.ts";

/** Every kind of task, in the order in which a person should do them. docs/operating.md explains each. */
export const TASK_KINDS = {
  correct: { role: "approver", title: { en: "a published price is wrong", ja: "掲載済みの金額と違います" } },
  "check-price": {
    role: "clerk",
    title: { en: "published prices are in doubt", ja: "掲載済みの料金を確認してください" },
  },
  restore: {
    role: "engineer",
    title: { en: "the ledger is older than the site", ja: "台帳がサイトより古くなっています" },
  },
  "fix-tariff": { role: "engineer", title: { en: "a tariff cannot be used", ja: "料金表の設定に誤りがあります" } },
  "push-tariffs": {
    role: "engineer",
    title: { en: "deployed tariffs are not in force", ja: "反映されていない料金表があります" },
  },
  "update-gencho": {
    role: "engineer",
    title: { en: "a commodity code has changed", ja: "品目コードの変更のため、更新が必要です" },
  },
  "import-statistics": { role: "clerk", title: { en: "the statistics are needed", ja: "貿易統計を待っています" } },
  "enter-figures": { role: "clerk", title: { en: "figures are needed", ja: "計算に必要な値を入力してください" } },
  "enter-subsidy": { role: "clerk", title: { en: "the subsidy is needed", ja: "国の支援額を登録してください" } },
  "sent-back": { role: "clerk", title: { en: "a month was sent back", ja: "差し戻されました" } },
  "check-figures": { role: "clerk", title: { en: "a month is held, not published", ja: "掲載を保留しています" } },
  publish: { role: "clerk", title: { en: "the site is not up to date", ja: "計算して掲載してください" } },
  "fix-fetch": {
    role: "engineer",
    title: { en: "a route to e-Stat has failed", ja: "e-Statからの取得に問題があります" },
  },
  "finish-deployment": {
    role: "engineer",
    title: { en: "the deployment is not finished", ja: "AWSへの配備に、終わっていない作業があります" },
  },
  "confirm-subscription": {
    role: "engineer",
    title: { en: "somebody gets no e-mail", ja: "メールが届かない方がいます" },
  },
  approve: { role: "approver", title: { en: "a month waits for approval", ja: "承認待ちです" } },
} satisfies Record<string, { role: Role; title: LocalizedText }>;
export type TaskCode = keyof typeof TASK_KINDS;

/** One area's month that a task is about. */
export interface TaskAreaMonth extends AreaAndMonth {
  deadline: Day;
  /** True where the month is the newest one that is due, and customers cannot see it. */
  isOverdue: boolean;
  /** A hash of the figures in question. The task counts as new when it changes. */
  figuresHash?: string;
}

/** One thing that a person has to do, for all the areas and months that share its reason. */
export interface Task {
  code: TaskCode;
  /** Tells apart tasks that have the same code, such as holds with different causes. */
  cause: string;
  role: Role;
  /** The earliest deadline of its subjects, if it has any. */
  deadline: Day;
  /** Empty for a task about the installation as a whole. */
  subjects: TaskAreaMonth[];
  /** Names the areas and months, and their state. */
  heading: LocalizedText;
  /** What was found, and what to do about it. */
  details: Message[];
  /** True where a run counts the task as a failure, and so exits with 1 or rings the alarm for failed runs. */
  failsRun?: boolean;
}

/** A task as it is found, with the fields that have a default left out. Its role defaults to that of its kind. */
export type TaskDraft = Omit<Task, "deadline" | "role" | "cause"> & Partial<Pick<Task, "deadline" | "role" | "cause">>;

/** Tells whether a task is about a price that customers can already see. */
export function isAboutPublishedPrice({ code }: Task): boolean {
  return code === "correct" || code === "check-price";
}

export function describeRoleAndDeadline({ role, deadline }: Task, today: Day): LocalizedText {
  const name = ROLE_NAMES[role];
  const isPast = deadline < today;
  return {
    en: `For ${name.en}, ${isPast ? `at once (it was due on ${deadline})` : `by ${deadline}`}.`,
    ja: `担当：${name.ja}　期限：${formatJapaneseDay(deadline)}${isPast ? "（過ぎています）" : ""}`,
  };
}

export function describeTask(task: Task, today: Day): Message {
  return indentUnderHeading(task.heading, [...task.details, describeRoleAndDeadline(task, today)]);
}

/** Describes tasks beside some failures, and leaves out whatever those failures already say. */
export function describeTasksBesideFailures(
  tasks: readonly Task[],
  failures: readonly Message[],
  today: Day,
): Message[] {
  const shown = new Set(failures.map((failure) => JSON.stringify(failure)));
  const isUnshown = (message: Message): boolean => !shown.has(JSON.stringify(message));
  return tasks
    .filter((task) => isUnshown(describeTask(task, today)))
    .map((task) => describeTask({ ...task, details: task.details.filter(isUnshown) }, today));
}

/** Converts a task to what `--json` prints. */
export function toTaskJson(task: Task, today: Day): object {
  const { code, subjects, role, deadline } = task;
  const areas = listDistinct(subjects.map(({ area }) => area)).sort();
  const months = listDistinct(subjects.map(({ month }) => month)).sort();
  return { code, areas, months, role, deadline, message: describeTask(task, today) };
}
