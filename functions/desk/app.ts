import { randomUUID } from "node:crypto";
import { Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { keepUntranslated, type Message } from "../core/localization.ts";
import { describeError, Refusal } from "../core/refusal.ts";
import { calculateSha256, refuseOversizedFile } from "../input/file.ts";
import { PermissionRefusal } from "../operations/permissions.ts";
import { DESK_FORM_ACTIONS, getUploadLimit } from "./actions/actions.ts";
import { type Desk, type DeskPage, type PageRequest } from "./desk.ts";
import { addFileRoutes } from "./file-routes.ts";
import { readPostedForm } from "./form-submission.ts";
import { findJobByFormAttemptId, isJobOutdated, wasJobCarriedOut } from "./job-history.ts";
import { buildJobDownloadUrl, buildJobPageUrl, createFormJob, type FormJob, hasJobEnded } from "./jobs.ts";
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
import { renderStatisticsDownloadGuidePage } from "./pages/manual-download.tsx";
import { renderMonthReviewPage } from "./pages/month-review.tsx";
import {
  renderChangePlanPageFromUrl,
  renderCorrectionPage,
  renderStandingPricePage,
  renderWithdrawAreaPage,
} from "./pages/plan.tsx";
import {
  renderChangeAlreadyAppliedPage,
  renderDeskErrorPage,
  renderJobProgressPage,
} from "./pages/progress-and-error.tsx";
import {
  renderBackdateTariffChangePage,
  renderMendTariffPage,
  renderMoveTariffStartMonthPage,
  renderRemoveAreaPage,
} from "./pages/tariff-slips.tsx";
import { renderTariffsPage } from "./pages/tariffs.tsx";
import { renderTaxChangePage } from "./pages/tax-change.tsx";
import { type DeskAuthentication, type DeskRequestVariables } from "./platform.ts";
import { createPageRequest, type DeskContext, findOwnJob, sendPage, waitForJob } from "./responses.ts";
import { allowWithPermission, refuseRouteWithoutPermission } from "./route-permissions.ts";

// The web app of the desk, the Japanese pages through which people use gencho. It maps routes to pages and to form
// actions. A laptop's server and the desk's Lambda both serve it.

/** How long a request waits for its job to end before the progress page is shown instead. */
const PROGRESS_PAGE_DELAY_MS = 700;

type PageRenderer = (pageRequest: PageRequest) => Promise<DeskPage>;

/** The pages that show the plan of one change, and ask for its confirmation. */
const CHANGE_PLAN_PAGE_ROUTES: Record<string, PageRenderer> = {
  "/plan": renderChangePlanPageFromUrl,
  "/correct": renderCorrectionPage,
  "/let-stand": renderStandingPricePage,
  "/withdraw/:id": renderWithdrawAreaPage,
};

/** Every role may see every page. */
export const DESK_PAGE_ROUTES: Record<string, PageRenderer> = {
  ...CHANGE_PLAN_PAGE_ROUTES,
  "/": renderDeskHomePage,
  "/areas/:id/:month?": renderAreaMonthPage,
  "/months/:month": renderMonthReviewPage,
  "/import": renderImportFiguresPage,
  "/import/by-hand": renderStatisticsDownloadGuidePage,
  "/tariffs": renderTariffsPage,
  "/tariffs/mend/:month": renderMendTariffPage,
  "/tariffs/forgotten": renderBackdateTariffChangePage,
  "/tariffs/move": renderMoveTariffStartMonthPage,
  "/tariffs/remove": renderRemoveAreaPage,
  "/tariffs/tax": renderTaxChangePage,
  "/end/:id": renderEndSupplyPage,
  "/trial": renderEstimatePage,
  "/trial/bill": renderBillCalculatorPage,
  "/trial/audit/:upload?": renderPriceAuditPage,
  "/downloads": renderDownloadsPage,
  "/history": renderHistoryPage,
  "/restore": renderBackupAndRestorePage,
};

export function createDeskApp(desk: Desk, authentication: DeskAuthentication): Hono<DeskRequestVariables> {
  const app = new Hono<DeskRequestVariables>()
    .use(createBrowserSecurityMiddleware(authentication))
    .route("/", authentication.routes)
    .use(refuseRouteWithoutPermission);
  const allowViewing = allowWithPermission(desk, "view");
  addFileRoutes(app, desk);
  for (const [path, renderPage] of Object.entries(DESK_PAGE_ROUTES))
    app.get(path, allowViewing, (context) => showPage(desk, context, renderPage, path in CHANGE_PLAN_PAGE_ROUTES));
  for (const [name, { permission }] of Object.entries(DESK_FORM_ACTIONS))
    app.post(`/do/${name}`, allowWithPermission(desk, permission), limitUploadSize(desk, name), (context) =>
      startFormJob(desk, context, name),
    );
  return app
    .get("/jobs/:id", allowViewing, (context) => showJobProgress(desk, context))
    .notFound((context) => sendErrorPage(desk, context, keepUntranslated("このアドレスのページはありません。"), 404))
    .onError((error, context) => {
      if (error instanceof Refusal)
        return sendErrorPage(desk, context, error.reason, error instanceof PermissionRefusal ? 403 : 400);
      desk.platform.logError?.(error);
      return sendErrorPage(desk, context, describeError(error), 500);
    });
}

/** Creates the middleware that keeps other sites from framing the desk, reading it, or posting forms to it. */
function createBrowserSecurityMiddleware({ getOrigin, signInOrigin = "" }: DeskAuthentication): MiddlewareHandler {
  const formTargets = `'self' ${signInOrigin}`.trim();
  const headers = {
    "Content-Security-Policy": `default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action ${formTargets}; frame-ancestors 'none'`,
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    // With "no-referrer", a browser would post forms with the origin "null", which the origin check refuses.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
  };
  return async (context, next) => {
    for (const [name, value] of Object.entries(headers)) context.header(name, value);
    const isReadOnly = context.req.method === "GET" || context.req.method === "HEAD";
    if (isReadOnly || context.req.header("Origin") === getOrigin()) return next();
    return context.text("ほかのページから送られた操作のため、受け付けませんでした。", 403);
  };
}

async function showPage(
  desk: Desk,
  context: DeskContext,
  renderPage: PageRenderer,
  showsPlan: boolean,
): Promise<Response> {
  const { jobs } = desk.platform;
  const blockingJob = jobs.findJobThatBlocksPages?.();
  if (blockingJob) return context.redirect(buildJobPageUrl(blockingJob), 303);
  const attemptId = context.req.query("attempt");
  if (showsPlan && !attemptId) return redirectToPlanUrlWithAttemptId(context);
  const [job, attemptJob] = await Promise.all([
    findFormJobForResultMessages(desk, context),
    attemptId ? findJobByFormAttemptId(jobs, attemptId) : undefined,
  ]);
  const isApplied = attemptJob !== undefined && wasJobCarriedOut(attemptJob);
  if (showsPlan && isApplied)
    return sendPage(context, renderChangeAlreadyAppliedPage(), createPageRequest(desk, context));
  if (job?.result?.download && !job.isDownloadSent) context.header("Refresh", `0; url=${buildJobDownloadUrl(job)}`);
  const isOwnUnconfirmed = attemptJob !== undefined && !isApplied && attemptJob.owner === context.var.userName;
  const pageRequest = {
    ...createPageRequest(desk, context),
    job,
    unconfirmedJob: isOwnUnconfirmed && !(await isJobOutdated(jobs, attemptJob)) ? attemptJob : undefined,
    planAttemptId: showsPlan ? attemptId : undefined,
  };
  return sendPage(context, await renderPage(pageRequest), pageRequest);
}

/** Gives a plan that was opened by a link an address of its own, by which Back can tell that it has been applied. */
function redirectToPlanUrlWithAttemptId(context: DeskContext): Response {
  const { pathname, searchParams } = new URL(context.req.url);
  searchParams.set("attempt", randomUUID());
  return context.redirect(`${pathname}?${searchParams}`, 303);
}

/** Finds the job whose result the page should show at its top, unless that result may no longer be true. */
async function findFormJobForResultMessages(desk: Desk, context: DeskContext): Promise<FormJob | undefined> {
  const job = await findOwnJob(desk, context, context.req.query("done"));
  return job && !(await isJobOutdated(desk.platform.jobs, job)) ? job : undefined;
}

function limitUploadSize(desk: Desk, action: string): MiddlewareHandler {
  const maxSize = getUploadLimit(desk, action);
  const { reason } = refuseOversizedFile("選んだファイル", maxSize);
  return bodyLimit({ maxSize, onError: (context) => sendErrorPage(desk, context, reason, 413) });
}

/** Starts the job of a posted form. A repeated submission, such as a double click, joins the first one's job. */
async function startFormJob(desk: Desk, context: DeskContext, action: string): Promise<Response> {
  const { enteredValues, files } = await readPostedForm(context.req.raw);
  const uploadIds: Record<string, string> = {};
  for (const [field, file] of files) uploadIds[field] = await desk.storeUpload(file);
  const submission = { action, owner: context.var.userName, enteredValues, uploadIds };
  const job = createFormJob({
    id: calculateSha256(JSON.stringify(submission)).slice(0, 32),
    ...submission,
    submittedAt: desk.readClock(),
  });
  await desk.platform.jobs.start(job);
  return context.redirect(buildJobPageUrl(await waitForJob(desk, job, PROGRESS_PAGE_DELAY_MS)), 303);
}

async function showJobProgress(desk: Desk, context: DeskContext): Promise<Response> {
  const found = await findOwnJob(desk, context, context.req.param("id"));
  if (!found) return context.redirect("/", 303);
  const job = await waitForJob(desk, found, PROGRESS_PAGE_DELAY_MS);
  if (hasJobEnded(job)) return context.redirect(buildJobPageUrl(job), 303);
  context.header("Refresh", "1");
  return sendPage(context, renderJobProgressPage(job), createPageRequest(desk, context));
}

function sendErrorPage(
  desk: Desk,
  context: DeskContext,
  reason: Message,
  status: 400 | 403 | 404 | 413 | 500,
): Promise<Response> {
  return sendPage(context, renderDeskErrorPage(reason), createPageRequest(desk, context), status);
}
