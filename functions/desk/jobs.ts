import { z } from "zod";
import { type Message } from "../core/localization.ts";
import { isChangePlanPageUrl } from "./plan-address.ts";

// A job is the work that one submitted form started. It is plain data, because the hosted desk receives a form in one
// process, does its work in another, and shows the result in a third.

/** Only gencho writes a job, so its messages are not checked in depth. */
const messageSchema = z.custom<Message>((value) => typeof value === "object" && value !== null);

const formActionResultSchema = z.object({
  /** The page to redirect to. The default is the page that sent the form. */
  to: z.string().optional(),
  /** Tells the clerk what was recorded or saved. */
  message: z.union([z.string(), messageSchema]).optional(),
  /** The Japanese heading of each thing that a person has to do, now that a change has been made. */
  taskHeadings: z.array(z.string()).optional(),
  /** The file that the browser should download next. */
  download: z
    .object({
      fileId: z.string(),
      /** What the action's `afterDownload` needs, where sending the file finishes a step of the month's work. */
      receipt: z.string().optional(),
    })
    .optional(),
  /** Problems that did not stop the whole action, such as one area that could not be published. */
  failures: z.array(messageSchema).optional(),
});

/** What a form's action returns: what to tell the clerk, and where to send her next. */
export type FormActionResult = z.infer<typeof formActionResultSchema>;

export const formJobSchema = z.object({
  id: z.string(),
  /** The name of the action that does the work. */
  action: z.string(),
  /** The user name of the person who sent the form, to whom alone the job is shown. Absent on a laptop. */
  owner: z.string().optional(),
  /** The submitted values, by field name. A file is represented by its name. */
  enteredValues: z.record(z.string(), z.string()),
  /** The id of each uploaded file, by field name. */
  uploadIds: z.record(z.string(), z.string()),
  /** The latest messages about the work's progress. */
  progressMessages: z.array(messageSchema),
  warnings: z.array(messageSchema),
  result: formActionResultSchema.optional(),
  /** Why the work was refused or failed, and the field to show that beside, if there is one. */
  error: z.object({ field: z.string().optional(), reason: messageSchema }).optional(),
  /** True once the whole of the job's file has been sent. Until then, the page with its result starts the download. */
  isDownloadSent: z.boolean().optional(),
  /** When the form was received and when its work ended, in milliseconds since 1970. */
  submittedAt: z.number().optional(),
  endedAt: z.number().optional(),
});
export type FormJob = z.infer<typeof formJobSchema>;

export function createFormJob(
  job: Pick<FormJob, "id" | "action" | "enteredValues"> &
    Partial<Pick<FormJob, "owner" | "uploadIds" | "error" | "submittedAt">>,
): FormJob {
  return { uploadIds: {}, ...job, progressMessages: [], warnings: [] };
}

export function hasJobEnded({ result, error }: FormJob): boolean {
  return result !== undefined || error !== undefined;
}

/** Tells whether a job changed nothing, and led to a plan that the person has yet to confirm. */
export function hasJobLedToChangePlan({ result }: FormJob): boolean {
  return isChangePlanPageUrl(result?.to ?? "");
}

/** A form on a plan's page continues that plan's attempt. Any other form starts an attempt, named after its token. */
export function wasSentFromChangePlanPage({ enteredValues: { attempt, token } }: FormJob): boolean {
  return attempt !== undefined && attempt !== token;
}

export function buildJobDownloadUrl({ id }: FormJob): string {
  return `/files/jobs/${id}`;
}

/**
 * Gives the address to send the browser to: the job's progress page, or once it has ended, the page with its result.
 */
export function buildJobPageUrl(job: FormJob): string {
  if (!hasJobEnded(job)) return `/jobs/${job.id}`;
  const address = new URL(toSafeDeskRedirectPath(job.result?.to ?? job.enteredValues.back), PLACEHOLDER_ORIGIN);
  const { attempt } = job.enteredValues;
  const showsPlanNext = hasJobLedToChangePlan(job) || (job.error !== undefined && wasSentFromChangePlanPage(job));
  if (attempt && showsPlanNext) address.searchParams.set("attempt", attempt);
  address.searchParams.set("done", job.id);
  return `${address.pathname}${address.search}${job.error ? "#fault" : ""}`;
}

const PLACEHOLDER_ORIGIN = "http://desk";

/** Makes an address safe to redirect to. An address that would lead to another site becomes the first page. */
export function toSafeDeskRedirectPath(address = "/"): string {
  const url = URL.canParse(address, PLACEHOLDER_ORIGIN) ? new URL(address, PLACEHOLDER_ORIGIN) : undefined;
  return url?.origin === PLACEHOLDER_ORIGIN && !url.pathname.startsWith("//") ? url.pathname + url.search : "/";
}
