import { setTimeout as sleep } from "node:timers/promises";
import { type Context } from "hono";
import { type ContentfulStatusCode } from "hono/utils/http-status";
import { type InputFile } from "../input/file.ts";
import { formatContentDisposition } from "../notice/download-name.ts";
import { getContentType } from "../publish/site-storage.ts";
import { renderDeskPageHtml } from "./components/layout.tsx";
import { type Desk, type DeskPage, type PageRequest } from "./desk.ts";
import { type FormJob, hasJobEnded } from "./jobs.ts";
import { type DeskRequestVariables } from "./platform.ts";

// The steps that the desk's routes share in answering a request.

export type DeskContext = Context<DeskRequestVariables>;

const FIRST_JOB_POLL_DELAY_MS = 10;
const MAX_JOB_POLL_DELAY_MS = 200;
const DOWNLOAD_CHUNK_BYTES = 64 * 1024;

/** Finds a job, if it belongs to the person who sent this request. */
export async function findOwnJob(
  desk: Desk,
  context: DeskContext,
  id: string | undefined,
): Promise<FormJob | undefined> {
  const job = id ? await desk.platform.jobs.find(id) : undefined;
  return job?.owner === context.var.userName ? job : undefined;
}

/** Waits until a job has ended, or the time is up, and gives the job as it then is. */
export async function waitForJob({ platform }: Desk, job: FormJob, maxWaitMs: number): Promise<FormJob> {
  const deadline = performance.now() + maxWaitMs;
  let latest = job;
  for (let delay = FIRST_JOB_POLL_DELAY_MS; !hasJobEnded(latest) && performance.now() < deadline; delay *= 1.5) {
    await sleep(Math.min(delay, MAX_JOB_POLL_DELAY_MS));
    latest = (await platform.jobs.find(job.id)) ?? latest;
  }
  return latest;
}

export function createPageRequest(desk: Desk, context: DeskContext): PageRequest {
  const { pathname, searchParams } = new URL(context.req.url);
  for (const name of ["done", "attempt"]) searchParams.delete(name);
  return {
    desk,
    workspace: desk.createWorkspace(context.var.userName),
    currentUrl: `${pathname}?${searchParams}`,
    parameters: { ...Object.fromEntries(searchParams), ...context.req.param() },
    engineerReports: [],
  };
}

export async function sendPage(
  context: DeskContext,
  page: DeskPage,
  pageRequest: PageRequest,
  status: ContentfulStatusCode = 200,
): Promise<Response> {
  const html = renderDeskPageHtml(page, pageRequest);
  // The page may be reporting that the file store is down, and must be sent even so.
  await Promise.allSettled(pageRequest.engineerReports.map((report) => pageRequest.desk.storeDownload(report)));
  return context.html(html, status);
}

/** Sends a file. `onSent` is called once its last byte has gone, and not if the browser stops the download. */
export function sendFile(context: Context, { name, bytes }: InputFile, onSent?: () => Promise<void>): Response {
  context.header("Content-Type", getContentType(name) ?? "application/octet-stream");
  context.header("Content-Disposition", formatContentDisposition(name));
  if (!onSent) return context.body(new Uint8Array(bytes));
  let offset = 0;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const chunk = bytes.subarray(offset, offset + DOWNLOAD_CHUNK_BYTES);
    offset += chunk.length;
    if (chunk.length > 0) return controller.enqueue(chunk);
    await onSent();
    controller.close();
  };
  // With no buffer, a chunk is asked for only when the connection has taken the one before it.
  return context.body(new ReadableStream({ pull }, { highWaterMark: 0 }));
}
