import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Context, Hono } from "hono";
import { parseMonth } from "../input/dates.ts";
import { unlessMissing } from "../input/file.ts";
import { dispositionOf, downloadNameOf } from "../notice/download-name.ts";
import { meterMonthText } from "../notice/japanese.ts";
import { exportAreas } from "../operations/areas/export-areas.ts";
import { takeBackup } from "../operations/backups/saved.ts";
import { isStarterArea } from "../operations/project/start.ts";
import { printNotices } from "../operations/site/print.ts";
import { contentTypeOf } from "../publish/site.ts";
import { BROWSER_FOLDER } from "../runtime/installation.ts";
import { type Desk } from "./desk.ts";

function send(context: Context, bytes: Uint8Array | string, name: string): Response {
  context.header("Content-Type", contentTypeOf(name) ?? "application/octet-stream");
  context.header("Content-Disposition", dispositionOf(name));
  return context.body(new Uint8Array(Buffer.from(bytes)));
}

/** No part of such a path begins with a dot, so it cannot leave its folder. */
const PLAIN_PATH = /^([\w-]+\/)*[\w-]+(\.[a-z]+)+$/;

/** What the desk hands over as files. None of these changes a price or a tariff. */
export function fileRoutes(desk: Desk): Hono {
  const sendFrom = async (context: Context, part: "site" | "bundles", path: string, prefix = ""): Promise<Response> => {
    const { shelf } = desk.workspace().storage;
    const bytes = shelf && PLAIN_PATH.test(path) && (await unlessMissing(readFile(join(shelf[part], path))));
    return bytes ? send(context, bytes, downloadNameOf(path) ?? prefix + basename(path)) : context.notFound();
  };
  return new Hono()
    .get("/desk.css", async (context) => send(context, await readFile(join(BROWSER_FOLDER, "desk.css")), "desk.css"))
    .get("/site/*", (context) =>
      sendFrom(context, "site", context.req.path.slice("/site/".length).replace(/(^|\/)$/, "$1index.html")),
    )
    .get("/files/bundles/:name", (context) =>
      sendFrom(context, "bundles", context.req.param("name"), "ホームページ掲載用ファイル-"),
    )
    .get("/files/reports/:id", (context) => {
      const report = desk.reports.get(context.req.param("id"));
      return report ? send(context, `${report}\n`, "システムのご担当者へ.txt") : context.notFound();
    })
    .get("/files/areas.xlsx", async (context) => {
      const month = parseMonth(context.req.query("month") ?? "");
      const allColumns = context.req.query("all") !== undefined;
      const { bytes } = await exportAreas(desk.workspace(), {
        format: "xlsx",
        month,
        allColumns,
        isWanted: (area) => !isStarterArea(area),
      });
      return send(context, bytes, month ? `区域の一覧表（${meterMonthText(month)}）.xlsx` : "区域の一覧表.xlsx");
    })
    .get("/files/notices.pdf", async (context) => {
      const { month: typed = "", draft, area, only } = context.req.query();
      const month = parseMonth(typed);
      if (!month) return context.notFound();
      const sheetOnly = only === "sheet";
      const { bytes } = await printNotices(desk.workspace(), { month, area, draft: draft !== undefined, sheetOnly });
      return send(context, bytes, `${meterMonthText(month)}の${sheetOnly ? "決裁書" : "お知らせ"}.pdf`);
    })
    .get("/files/ledger.jsonl", async (context) => {
      const workspace = desk.workspace();
      return send(context, await takeBackup(workspace), `台帳の控え-${workspace.today}.jsonl`);
    });
}
