import { randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { keepUntranslated, type Message } from "../core/localization.ts";
import { describeError, Refusal } from "../core/refusal.ts";
import { BYTES_PER_MEGABYTE, refuseOversizedFile } from "../input/file.ts";
import { DEFAULT_DESK_PORT, startLocalhostServer } from "../operations/site/localhost-server.ts";
import { createAccessGuardMiddleware } from "./access-guard.ts";
import { DESK_FORM_ACTIONS, isFormActionName } from "./actions/actions.ts";
import { renderDeskPageHtml } from "./components/layout.tsx";
import { createFileDownloadRoutes } from "./file-routes.ts";
import { FormSubmission } from "./form-submission.ts";
import { type FormJob, type FormJobRequest } from "./jobs.ts";
import { renderAreaMonthPage } from "./pages/area-month.tsx";
import { renderPriceAuditPage } from "./pages/audit.tsx";
import { renderBackupAndRestorePage } from "./pages/backups.tsx";
import { renderBillCalculatorPage } from "./pages/bill-calculator.tsx";
import { renderDownloadsPage } from "./pages/downloads.tsx";
import { renderEndSupplyPage } from "./pages/end-supply.tsx";
import { renderEstimatePage } from "./pages/estimate.tsx";
import { renderHistoryPage } from "./pages/history.tsx";
import { renderDeskHomePage } from "./pages/home.tsx";
import { renderImportFiguresPage } from "./pages/import.tsx";
import { renderManualDownloadPage } from "./pages/manual-download.tsx";
import {
  renderCorrectionPage,
  renderPlanPage,
  renderStandingPricePage,
  renderWithdrawAreaPage,
} from "./pages/plan.tsx";
import { renderDeskErrorPage, renderJobProgressPage } from "./pages/progress-and-error.tsx";
import { renderMendTariffPage, renderTariffsPage } from "./pages/tariffs.tsx";
import {
  type DeskFormAction,
  type DeskPage,
  type DeskServerOptions,
  DeskSession,
  type PageRequest,
} from "./session.ts";

// The web server of the desk, the Japanese pages through which the clerk uses gencho. It maps routes to pages and to
// form actions.

const MAX_UPLOAD_BYTES = 20 * BYTES_PER_MEGABYTE;
/** How long a request waits for its job to end before the progress page is shown instead. */
const PROGRESS_PAGE_DELAY_MS = 700;

const DESK_PAGE_ROUTES: Record<string, (pageRequest: PageRequest) => Promise<DeskPage>> = {
  "/": renderDeskHomePage,
  "/areas/:id/:month?": renderAreaMonthPage,
  "/plan": renderPlanPage,
  "/correct": renderCorrectionPage,
  "/let-stand": renderStandingPricePage,
  "/import": renderImportFiguresPage,
  "/import/by-hand": renderManualDownloadPage,
  "/tariffs": renderTariffsPage,
  "/tariffs/mend/:month": renderMendTariffPage,
  "/end/:id": renderEndSupplyPage,
  "/withdraw/:id": renderWithdrawAreaPage,
  "/trial": renderEstimatePage,
  "/trial/bill": renderBillCalculatorPage,
  "/trial/audit/:upload?": renderPriceAuditPage,
  "/downloads": renderDownloadsPage,
  "/history": renderHistoryPage,
  "/restore": renderBackupAndRestorePage,
};

export interface RunningDeskServer {
  /** The desk's address, including its secret key. */
  url: string;
  close(): Promise<void>;
}

export async function startDeskServer(options: DeskServerOptions): Promise<RunningDeskServer> {
  const key = randomBytes(24).toString("base64url");
  const app = createDeskApp(new DeskSession(options), key, () => address);
  // Hono must not replace the global Request and Response, because the AWS SDK and the statistics download rely on
  // Node's own.
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  const address: URL = new URL(await startLocalhostServer(server, options.port, DEFAULT_DESK_PORT));
  const close = (): Promise<void> => new Promise((resolve) => server.close(() => resolve()).closeAllConnections());
  return { url: `${address}?key=${key}`, close };
}

function createDeskApp(desk: DeskSession, key: string, getAddress: () => URL): Hono {
  const createPageRequest = (context: Context): PageRequest => {
    const { pathname, searchParams } = new URL(context.req.url);
    const job = desk.jobs.findJobById(searchParams.get("done") ?? undefined);
    searchParams.delete("done");
    const parameters = { ...Object.fromEntries(searchParams), ...context.req.param() };
    return { desk, workspace: desk.createWorkspace(), currentUrl: `${pathname}?${searchParams}`, parameters, job };
  };
  const sendErrorPage = (context: Context, reason: Message, status: 400 | 404 | 413 | 500): Response =>
    context.html(renderDeskPageHtml(renderDeskErrorPage(reason), createPageRequest(context)), status);
  const waitBrieflyForJob = async (job: FormJob): Promise<string | undefined> => {
    await Promise.race([job.finished, sleep(PROGRESS_PAGE_DELAY_MS)]);
    return job.redirectUrl;
  };

  const app = new Hono().use(createAccessGuardMiddleware(key, getAddress)).route("/", createFileDownloadRoutes(desk));
  for (const [path, renderPage] of Object.entries(DESK_PAGE_ROUTES)) {
    app.get(path, async (context) => {
      // A running job has the ledger open, so the page would only have to wait. The job's progress is shown instead.
      const { runningJob } = desk.jobs;
      if (runningJob) return context.redirect(`/jobs/${runningJob.id}`, 303);
      const pageRequest = createPageRequest(context);
      const download = pageRequest.job?.takeDownloadUrlOnce();
      if (download) context.header("Refresh", `0; url=${download}`);
      return context.html(renderDeskPageHtml(await renderPage(pageRequest), pageRequest));
    });
  }
  const limitUploadSize: MiddlewareHandler = (context, next) => {
    const name = context.req.param("action") ?? "";
    const action: DeskFormAction | undefined = isFormActionName(name) ? DESK_FORM_ACTIONS[name] : undefined;
    const maxSize = action?.maxBytes ?? MAX_UPLOAD_BYTES;
    return bodyLimit({
      maxSize,
      onError: () => sendErrorPage(context, refuseOversizedFile("選んだファイル", maxSize).reason, 413),
    })(context, next);
  };
  return app
    .post("/do/:action", limitUploadSize, async (context) => {
      const name = context.req.param("action");
      if (!isFormActionName(name)) return context.notFound();
      const form = new FormSubmission(await context.req.formData());
      const action: DeskFormAction = DESK_FORM_ACTIONS[name];
      const request: FormJobRequest = {
        title: action.title,
        formId: form.getText("form"),
        // Only a path on this server is accepted, so that a form cannot redirect to another site.
        pageUrl: /^\/(?![/\\])\S*$/.exec(form.getText("back"))?.[0] ?? "/",
        enteredValues: form.enteredValues,
      };
      const job = desk.jobs.enqueueOnce(name + form.contentHash, request, async (host) => {
        const result = await action.perform(form, desk.createWorkspace(host), desk);
        await desk.saveOperatorName();
        return result;
      });
      return context.redirect((await waitBrieflyForJob(job)) ?? `/jobs/${job.id}`, 303);
    })
    .get("/jobs/:id", async (context) => {
      const job = desk.jobs.findJobById(context.req.param("id"));
      const destination = job ? await waitBrieflyForJob(job) : "/";
      if (destination || !job) return context.redirect(destination ?? "/", 303);
      context.header("Refresh", "1");
      return context.html(renderDeskPageHtml(renderJobProgressPage(job), createPageRequest(context)));
    })
    .notFound((context) => sendErrorPage(context, keepUntranslated("このアドレスのページはありません。"), 404))
    .onError((error, context) => sendErrorPage(context, describeError(error), error instanceof Refusal ? 400 : 500));
}
