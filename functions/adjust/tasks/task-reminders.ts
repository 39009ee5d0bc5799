import { z } from "zod";
import { addDays, type Day, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { groupByKey, listDistinct } from "../../core/lists.ts";
import { type Message } from "../../core/localization.ts";
import { calculateDataFingerprint } from "../../input/file.ts";
import { type BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { daySchema } from "../../pricing/priced-month-schema.ts";
import { type EmailNotifier, sendNotificationEmails } from "../../runtime/notifier.ts";
import { isMonthStillBeingBilled } from "../published-doubts.ts";
import { findSavedInactiveEmailSubscriptions } from "../status/subscription-notes.ts";
import { isAboutPublishedPrice, type Task, type TaskAreaMonth } from "./task.ts";
import { buildTaskEmail, listTaskEmailRecipients } from "./task-emails.ts";

// Brings tasks to people on a stack. It mails each task when it is new and then at intervals, and remembers since when
// each has been open.

const DAYS_BETWEEN_REMINDERS = 3;
const DAYS_OF_DAILY_REMINDERS = 3;
const DAY_MS = 86_400_000;
const TASK_REMINDER_RUN_NOTE_PREFIX = "tasks#";

/**
 * The note of one month's open tasks. There is a note for each month, so that a task of many areas and months cannot
 * outgrow a ledger item. Its keys identify the tasks.
 */
const taskReminderRunNoteSchema = z.record(
  z.string(),
  z.object({
    /** When a run first saw the task, as an ISO timestamp. */
    openSince: z.string(),
    mailedOn: daySchema.optional(),
    /** A hash of each area, with its figures, that has been mailed. */
    mailed: z.array(z.string()),
  }),
);
type TaskReminderRunNote = z.infer<typeof taskReminderRunNoteSchema>;

/** The part of a task that is about one month, with what earlier runs have noted of it. */
interface TaskMonth {
  task: Task;
  month: Month;
  key: string;
  subjects: TaskAreaMonth[];
  /** The addresses of the desk's people who hear of the task. */
  readers: string[];
  note: TaskReminderRunNote[string];
}

export interface TaskReminderOptions {
  notifier: EmailNotifier;
  notes: BetweenRunsStateStore;
  today: Day;
  now: Date;
  /** True where some areas could not be read. A task that is missing from the list may then still be open. */
  isListIncomplete?: boolean;
}

export interface TaskReminderReport {
  /** How many published prices, of last month or later, have been wrong or in doubt for more than a day. */
  longWrongPrices: number;
  failures: Message[];
}

/**
 * Sends each reader at most one e-mail, if a task of that reader is new or due for a reminder. The notes are saved only
 * after it is sent, so a run that dies in between repeats the e-mail and never loses it.
 */
export async function remindPeopleOfTasks(
  tasks: readonly Task[],
  options: TaskReminderOptions,
): Promise<TaskReminderReport> {
  const { notifier, today, now } = options;
  // The schedule does the publishing, and an alarm rings if it cannot.
  const taskMonths = tasks.filter(({ code }) => code !== "publish").flatMap((task) => splitTaskByMonth(task, options));
  const due = taskMonths.filter((each) => isTaskMonthNew(each) || isReminderDue(each, today));
  const dueReaders = new Set(due.flatMap(({ readers }) => readers));
  // Every current task of a reader goes into the one e-mail, so that the tasks' reminders do not fall on different
  // days.
  const current = taskMonths.filter((each) => isTaskMonthNew(each) || isMonthStillBeingBilled(each.month, today));
  const toMail = due.length > 0 ? current : [];
  const failures = await sendNotificationEmails(notifier, ({ person }) => {
    if (person && !dueReaders.has(person.email)) return undefined;
    const ownTasks = toMail.filter(({ readers }) => !person || readers.includes(person.email)).map(({ task }) => task);
    return buildTaskEmail(listDistinct(ownTasks), today, notifier.desk?.url);
  });
  const mailed =
    failures.length > 0 ? [] : toMail.filter(({ readers }) => readers.every((each) => dueReaders.has(each)));
  for (const each of mailed) each.note = { ...each.note, mailedOn: today, mailed: hashTaskAreaMonths(each) };
  // An area that has left a task is forgotten, so that it is new again if it returns.
  for (const each of options.isListIncomplete ? [] : taskMonths)
    each.note = { ...each.note, mailed: hashTaskAreaMonths(each).filter((hash) => each.note.mailed.includes(hash)) };
  await saveTaskReminderRunNotes(taskMonths, options);

  const longWrong = taskMonths
    .filter(({ task, month }) => isAboutPublishedPrice(task) && isMonthStillBeingBilled(month, today))
    .filter(({ note }) => now.getTime() - Date.parse(note.openSince) > DAY_MS)
    .flatMap(({ subjects }) => subjects.map(({ area, month }) => `${area} ${month}`));
  return { longWrongPrices: listDistinct(longWrong).length, failures };
}

function splitTaskByMonth(task: Task, { notifier, notes, now, today }: TaskReminderOptions): TaskMonth[] {
  const readers = listTaskEmailRecipients(
    task,
    notifier.desk?.people ?? [],
    findSavedInactiveEmailSubscriptions(notes),
  );
  const key = `${task.code} ${calculateDataFingerprint(task.cause)}`;
  // A task that names no area is noted under the current month, and so is mailed like any task about that month.
  const wholeCompany = { area: "", name: "", month: getMonthOfDay(today), deadline: task.deadline, isOverdue: false };
  const taskSubjects = task.subjects.length > 0 ? task.subjects : [wholeCompany];
  return [...groupByKey(taskSubjects, ({ month }) => month)].map(([month, subjects]) => {
    const storedNotes = notes.findNote(TASK_REMINDER_RUN_NOTE_PREFIX + month, taskReminderRunNoteSchema) ?? {};
    // A price that was in doubt and is now known to be wrong has been a problem since the doubt arose.
    const [openSince = now.toISOString()] = Object.entries(storedNotes)
      .filter(([storedKey]) => isAboutPublishedPrice(task) && /^(correct|check-price) /.test(storedKey))
      .map(([, note]) => note.openSince)
      .sort();
    return { task, month, key, subjects, readers, note: storedNotes[key] ?? { openSince, mailed: [] } };
  });
}

/** The readers are in each hash, so that a task is new to somebody who has only just begun to get e-mail. */
function hashTaskAreaMonths({ subjects, readers }: TaskMonth): string[] {
  return subjects.map(({ area, figuresHash }) => calculateDataFingerprint([area, figuresHash, ...readers]));
}

function isTaskMonthNew(taskMonth: TaskMonth): boolean {
  return hashTaskAreaMonths(taskMonth).some((hash) => !taskMonth.note.mailed.includes(hash));
}

function isReminderDue({ month, subjects, note: { mailedOn } }: TaskMonth, today: Day): boolean {
  if (!mailedOn || !isMonthStillBeingBilled(month, today)) return false;
  const isDeadlineNear = subjects.some(
    ({ deadline }) => addDays(deadline, -DAYS_OF_DAILY_REMINDERS) <= today && today <= deadline,
  );
  // A day in the future comes from a clock that ran fast, and must not put off the reminders.
  return mailedOn > today || addDays(mailedOn, isDeadlineNear ? 1 : DAYS_BETWEEN_REMINDERS) <= today;
}

/** Saves the notes of the open tasks, and empties those of finished tasks, so that a task that returns is new again. */
async function saveTaskReminderRunNotes(
  taskMonths: readonly TaskMonth[],
  { notes, isListIncomplete }: TaskReminderOptions,
): Promise<void> {
  const openByName = groupByKey(taskMonths, ({ month }) => TASK_REMINDER_RUN_NOTE_PREFIX + month);
  const storedNames = notes.listNames().filter((name) => name.startsWith(TASK_REMINDER_RUN_NOTE_PREFIX));
  for (const name of listDistinct([...storedNames, ...openByName.keys()])) {
    const kept = isListIncomplete ? notes.findNote(name, taskReminderRunNoteSchema) : undefined;
    const open = Object.fromEntries(openByName.get(name)?.map(({ key, note }) => [key, note]) ?? []);
    // Parsing puts the fields in one order, so that a note that has not changed is not written again.
    await notes.saveNote(name, taskReminderRunNoteSchema.parse({ ...kept, ...open }));
  }
}
