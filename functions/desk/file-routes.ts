import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Hono } from "hono";
import { keepUntranslated } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type InputFile, ignoreMissingFile } from "../input/file.ts";
import { findDownloadFileName } from "../notice/download-name.ts";
import { BROWSER_ASSETS_FOLDER } from "../runtime/installation.ts";
import { getFormAction } from "./actions/actions.ts";
import { DOWNLOAD_ACTIONS } from "./actions/downloads.ts";
import { SITE_BUNDLE_NAME_PREFIX } from "./actions/publishing.ts";
import { type Desk } from "./desk.ts";
import { buildJobPageUrl, createFormJob, type FormJob } from "./jobs.ts";
import { type DeskRequestVariables } from "./platform.ts";
import { type DeskContext, findOwnJob, sendFile, waitForJob } from "./responses.ts";
import { allowWithPermission } from "./route-permissions.ts";

/** Matches a relative path in which no part begins with a dot, so that the path cannot leave its folder. */
const SAFE_RELATIVE_PATH_PATTERN = /^([\w-]+\/)*[\w-]+(\.[a-z]+)+$/;

const FILE_IS_GONE_MESSAGE = keepUntranslated("このファイルは、もう残っていません。元の画面から、やり直してください。");

/** Sends one of the desk's own files for the browser: its stylesheet or its script. */
export async function sendBrowserAsset(context: DeskContext, name: "desk.css" | "desk.js"): Promise<Response> {
  return sendFile(context, { name, bytes: await readFile(join(BROWSER_ASSETS_FOLDER, name)) });
}

/** Adds the routes that serve files: the downloads, and a laptop's site. None of them changes a price or a tariff. */
export function addFileRoutes(app: Hono<DeskRequestVariables>, desk: Desk): void {
  const allowViewing = allowWithPermission(desk, "view");
  const allowLocalFolders = allowWithPermission(desk, "use-folders");
  for (const name of ["desk.css", "desk.js"] as const)
    app.get(`/${name}`, allowViewing, (context) => sendBrowserAsset(context, name));
  for (const name of Object.keys(DOWNLOAD_ACTIONS))
    app.get(`/files/${name}`, allowViewing, (context) => makeAndSendDownload(desk, context, name));
  app.get("/files/reports/:id", allowViewing, (context) => sendStoredDownload(desk, context, context.req.param("id")));
  app.get("/files/jobs/:id", allowViewing, async (context) =>
    sendJobDownload(desk, context, await findOwnJob(desk, context, context.req.param("id"))),
  );
  // The desk's script asks this, so that it can show the step as done once the file has gone.
  app.get("/files/jobs/:id/sent", allowViewing, async (context) =>
    context.json((await findOwnJob(desk, context, context.req.param("id")))?.isDownloadSent ?? false),
  );
  app.get("/site/*", allowLocalFolders, (context) =>
    sendLocalFile(desk, context, "site", context.req.path.slice("/site/".length).replace(/(^|\/)$/, "$1index.html")),
  );
  app.get("/files/bundles/:name", allowLocalFolders, (context) =>
    sendLocalFile(desk, context, "bundles", context.req.param("name"), SITE_BUNDLE_NAME_PREFIX),
  );
}

/** Starts the job that makes a file. It sends the file if that is ready in time, and otherwise the progress page. */
async function makeAndSendDownload(desk: Desk, context: DeskContext, action: string): Promise<Response> {
  const enteredValues = { ...context.req.query(), back: "/downloads" };
  const started = createFormJob({ id: randomUUID(), action, owner: context.var.userName, enteredValues });
  await desk.platform.jobs.start(started);
  const job = await waitForJob(desk, started, desk.platform.maxDownloadWaitMs);
  if (job.error) throw new Refusal(job.error.reason);
  return job.result ? sendJobDownload(desk, context, job) : context.redirect(buildJobPageUrl(job), 303);
}

/** Sends the file that a job made. Only when all of it has gone does the job's step count as done. */
async function sendJobDownload(desk: Desk, context: DeskContext, job: FormJob | undefined): Promise<Response> {
  const download = job?.result?.download;
  if (!job || !download) throw new Refusal(FILE_IS_GONE_MESSAGE);
  if (job.isDownloadSent) return sendStoredDownload(desk, context, download.fileId);
  const action = getFormAction(job.action);
  const workspace = desk.createWorkspace(job.owner);
  if (download.receipt) await action.beforeDownload?.(workspace, download.receipt);
  return sendStoredDownload(desk, context, download.fileId, async (file) => {
    try {
      if (file && download.receipt) await action.afterDownload?.(workspace, download.receipt, file);
      await desk.platform.jobs.save({ ...job, isDownloadSent: true });
    } catch (error) {
      // The person has the file, so the download must not fail. The first page will ask for the step again.
      desk.platform.logError?.(error);
    }
  });
}

/** `onSent` gets no file where the browser is sent to fetch it from the store itself. */
async function sendStoredDownload(
  { platform: { files } }: Desk,
  context: DeskContext,
  id: string,
  onSent?: (file?: InputFile) => Promise<void>,
): Promise<Response> {
  const directUrl = await files.findDirectUrl?.(`downloads/${id}`);
  if (directUrl) {
    await onSent?.();
    return context.redirect(directUrl, 303);
  }
  const file = await files.find(`downloads/${id}`);
  if (!file) throw new Refusal(FILE_IS_GONE_MESSAGE);
  return sendFile(context, file, onSent && (() => onSent(file)));
}

async function sendLocalFile(
  desk: Desk,
  context: DeskContext,
  folderName: "site" | "bundles",
  path: string,
  downloadNamePrefix = "",
): Promise<Response> {
  const { localFolders } = desk.platform.createWorkspace().storage;
  const bytes =
    localFolders &&
    SAFE_RELATIVE_PATH_PATTERN.test(path) &&
    (await ignoreMissingFile(readFile(join(localFolders[folderName], path))));
  const name = findDownloadFileName(path) ?? downloadNamePrefix + basename(path);
  return bytes ? sendFile(context, { name, bytes }) : context.notFound();
}
