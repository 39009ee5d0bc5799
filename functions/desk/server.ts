import { randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { type Message, verbatim } from "../core/language.ts";
import { Refusal, reasonOf } from "../core/refusal.ts";
import { MEGABYTE, tooLarge } from "../input/file.ts";
import { DESK_PORT, listenOnLoopback } from "../operations/site/loopback.ts";
import { readStamps } from "../operations/status/stamps.ts";
import { ACTIONS, isActionName } from "./actions/actions.ts";
import { type Action, Desk, type DeskOptions, type Page, type Visit } from "./desk.ts";
import { fileRoutes } from "./files.ts";
import { guard } from "./guard.ts";
import { type Job } from "./jobs.ts";
import { areaMonthPage } from "./pages/area.tsx";
import { auditPage } from "./pages/audit.tsx";
import { billPage } from "./pages/bill.tsx";
import { byHandPage } from "./pages/by-hand.tsx";
import { correctionPage } from "./pages/correction.tsx";
import { downloadsPage } from "./pages/downloads.tsx";
import { endPage, withdrawalPage } from "./pages/ending.tsx";
import { estimatePage } from "./pages/estimate.tsx";
import { historyPage } from "./pages/history.tsx";
import { homePage } from "./pages/home.tsx";
import { importPage, importPreviewPage } from "./pages/import.tsx";
import { restorePage, restorePreviewPage } from "./pages/restore.tsx";
import { sheetPreviewPage } from "./pages/sheet-preview.tsx";
import { mendPage, tariffsPage } from "./pages/tariffs.tsx";
import { faultPage, workPage } from "./pages/work.tsx";
import { drawPage } from "./parts/layout.tsx";
import { perform } from "./perform.ts";
import { Submission } from "./submission.ts";

const MAX_UPLOAD_BYTES = 20 * MEGABYTE;
/** Work that ends within this time needs no page of progress. */
const QUICK_MS = 700;

const PAGES: Record<string, (visit: Visit) => Promise<Page>> = {
  "/": homePage,
  "/areas/:id/:month?": areaMonthPage,
  "/correct": correctionPage,
  "/import": importPage,
  "/import/by-hand": byHandPage,
  "/import/:upload": importPreviewPage,
  "/tariffs": tariffsPage,
  "/tariffs/mend/:month": mendPage,
  "/end/:id": endPage,
  "/withdraw/:id": withdrawalPage,
  "/tariffs/:upload": sheetPreviewPage,
  "/trial": estimatePage,
  "/trial/bill": billPage,
  "/trial/audit/:upload?": auditPage,
  "/downloads": downloadsPage,
  "/history": historyPage,
  "/restore": restorePage,
  "/restore/:upload": restorePreviewPage,
};

export interface OpenDesk {
  /** With the key. */
  url: string;
  close(): Promise<void>;
}

export async function startDesk(options: DeskOptions): Promise<OpenDesk> {
  const key = randomBytes(24).toString("base64url");
  const app = routesOf(new Desk(options), key, () => address);
  // The SDK and the fetch of statistics go on using Node's own Request and Response.
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  const address: URL = new URL(await listenOnLoopback(server, options.port, DESK_PORT));
  const close = (): Promise<void> => new Promise((resolve) => server.close(() => resolve()).closeAllConnections());
  return { url: `${address}?key=${key}`, close };
}

function routesOf(desk: Desk, key: string, address: () => URL): Hono {
  const visitOf = (context: Context): Visit => {
    const { pathname, searchParams } = new URL(context.req.url);
    const job = desk.jobs.get(searchParams.get("done") ?? undefined);
    searchParams.delete("done");
    const parameters = { ...Object.fromEntries(searchParams), ...context.req.param() };
    return { desk, workspace: desk.workspace(), here: `${pathname}?${searchParams}`, parameters, job };
  };
  const refuse = (context: Context, reason: Message, status: 400 | 404 | 413 | 500): Response =>
    context.html(drawPage(faultPage(reason), visitOf(context)), status);
  const follow = async (job: Job): Promise<string | undefined> => {
    await Promise.race([job.ended, sleep(QUICK_MS)]);
    return job.destination;
  };

  const app = new Hono().use(guard(key, address)).route("/", fileRoutes(desk));
  for (const [path, pageFor] of Object.entries(PAGES)) {
    app.get(path, async (context) => {
      // The work has the ledger, so a page could only wait.
      const { running } = desk.jobs;
      if (running) return context.redirect(`/jobs/${running.id}`, 303);
      const visit = visitOf(context);
      visit.stamps = await readStamps(visit.workspace);
      const download = visit.job?.takeDownload();
      if (download) context.header("Refresh", `0; url=${download}`);
      return context.html(drawPage(await pageFor(visit), visit));
    });
  }
  const limit: MiddlewareHandler = (context, next) => {
    const name = context.req.param("action") ?? "";
    const action: Action | undefined = isActionName(name) ? ACTIONS[name] : undefined;
    const maxSize = action?.maxBytes ?? MAX_UPLOAD_BYTES;
    return bodyLimit({ maxSize, onError: () => refuse(context, tooLarge("選んだファイル", maxSize).reason, 413) })(
      context,
      next,
    );
  };
  return app
    .post("/do/:action", limit, async (context) => {
      const name = context.req.param("action");
      if (!isActionName(name)) return context.notFound();
      const form = new Submission(await context.req.formData());
      const action: Action = ACTIONS[name];
      const request = {
        title: action.title,
        form: form.text("form"),
        back: /^\/(?![/\\])\S*$/.exec(form.text("back"))?.[0] ?? "/",
        typed: form.typed,
      };
      const job = desk.jobs.start(name + form.identity, request, (host) =>
        perform(action, form, desk.workspace(host), desk),
      );
      return context.redirect((await follow(job)) ?? `/jobs/${job.id}`, 303);
    })
    .get("/jobs/:id", async (context) => {
      const job = desk.jobs.get(context.req.param("id"));
      const destination = job ? await follow(job) : "/";
      if (destination || !job) return context.redirect(destination ?? "/", 303);
      context.header("Refresh", "1");
      return context.html(drawPage(workPage(job), visitOf(context)));
    })
    .notFound((context) => refuse(context, verbatim("このアドレスのページはありません。"), 404))
    .onError((error, context) => refuse(context, reasonOf(error), error instanceof Refusal ? 400 : 500));
}
