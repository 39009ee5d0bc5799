import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Context, Hono } from "hono";
import { parseMonth } from "../input/dates.ts";
import { ignoreMissingFile } from "../input/file.ts";
import { findDownloadFileName, formatContentDisposition } from "../notice/download-name.ts";
import { formatMeterMonth } from "../notice/japanese-format.ts";
import { exportAreaSheet } from "../operations/areas/export-areas.ts";
import { createBackupForDownload } from "../operations/backups/downloaded-backup.ts";
import { isStarterSampleArea } from "../operations/project/init.ts";
import { type PrintedContent, renderMonthNoticesPdf } from "../operations/site/print.ts";
import { getContentType } from "../publish/site-storage.ts";
import { BROWSER_ASSETS_FOLDER } from "../runtime/installation.ts";
import { type DeskSession } from "./session.ts";

/** Matches a relative path in which no part begins with a dot, so that the path cannot leave its folder. */
const SAFE_RELATIVE_PATH_PATTERN = /^([\w-]+\/)*[\w-]+(\.[a-z]+)+$/;

/** What /files/notices.pdf prints in place of the full notices, for each value of its parameter `only`. */
const PRINTED_CONTENTS_BY_PARAMETER = new Map<string | undefined, PrintedContent>([
  ["sheet", "approval-sheet"],
  ["adjustment", "adjustment-sheets"],
]);

const PRINTED_CONTENT_NAMES: Record<PrintedContent, string> = {
  notices: "お知らせ",
  "adjustment-sheets": "調整額表",
  "approval-sheet": "決裁書",
};

/**
 * Creates the routes that serve files: the stylesheet, the local site and the downloads. None of them changes a price
 * or a tariff.
 */
export function createFileDownloadRoutes(desk: DeskSession): Hono {
  const sendLocalFile = async (
    context: Context,
    folderName: "site" | "bundles",
    path: string,
    downloadNamePrefix = "",
  ): Promise<Response> => {
    const { localFolders } = desk.createWorkspace().storage;
    const bytes =
      localFolders &&
      SAFE_RELATIVE_PATH_PATTERN.test(path) &&
      (await ignoreMissingFile(readFile(join(localFolders[folderName], path))));
    return bytes
      ? sendFileResponse(context, bytes, findDownloadFileName(path) ?? downloadNamePrefix + basename(path))
      : context.notFound();
  };
  return new Hono()
    .get("/desk.css", async (context) =>
      sendFileResponse(context, await readFile(join(BROWSER_ASSETS_FOLDER, "desk.css")), "desk.css"),
    )
    .get("/site/*", (context) =>
      sendLocalFile(context, "site", context.req.path.slice("/site/".length).replace(/(^|\/)$/, "$1index.html")),
    )
    .get("/files/bundles/:name", (context) =>
      sendLocalFile(context, "bundles", context.req.param("name"), "ホームページ掲載用ファイル-"),
    )
    .get("/files/reports/:id", (context) => {
      const report = desk.engineerReports.get(context.req.param("id"));
      return report ? sendFileResponse(context, `${report}\n`, "システムのご担当者へ.txt") : context.notFound();
    })
    .get("/files/areas.xlsx", async (context) => {
      const month = parseMonth(context.req.query("month") ?? "");
      const allColumns = context.req.query("all") !== undefined;
      const { bytes } = await exportAreaSheet(desk.createWorkspace(), {
        format: "xlsx",
        month,
        allColumns,
        includesArea: (area) => !isStarterSampleArea(area),
      });
      return sendFileResponse(
        context,
        bytes,
        month ? `区域の一覧表（${formatMeterMonth(month)}）.xlsx` : "区域の一覧表.xlsx",
      );
    })
    .get("/files/notices.pdf", async (context) => {
      const { month: monthInput = "", draft, area, only } = context.req.query();
      const month = parseMonth(monthInput);
      if (!month) return context.notFound();
      const content = PRINTED_CONTENTS_BY_PARAMETER.get(only) ?? "notices";
      const request = { month, area, draft: draft !== undefined, content };
      const { bytes } = await renderMonthNoticesPdf(desk.createWorkspace(), request);
      return sendFileResponse(context, bytes, `${formatMeterMonth(month)}の${PRINTED_CONTENT_NAMES[content]}.pdf`);
    })
    .get("/files/ledger.jsonl", async (context) => {
      const workspace = desk.createWorkspace();
      return sendFileResponse(context, await createBackupForDownload(workspace), `台帳の控え-${workspace.today}.jsonl`);
    });
}

function sendFileResponse(context: Context, bytes: Uint8Array | string, name: string): Response {
  context.header("Content-Type", getContentType(name) ?? "application/octet-stream");
  context.header("Content-Disposition", formatContentDisposition(name));
  return context.body(new Uint8Array(Buffer.from(bytes)));
}
