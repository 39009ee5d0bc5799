import { addMonths } from "../../core/calendar.ts";
import { parseMonth } from "../../input/dates.ts";
import { type InputFile } from "../../input/file.ts";
import { parseTaxRate } from "../../input/typed-number.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { type PrintoutKind, renderMonthNoticesPdf } from "../../operations/site/print.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type DeskFormAction } from "../desk.ts";
import { type FormSubmission } from "../form-submission.ts";
import { BACKUP_FORM_ACTIONS } from "./backups.ts";

// The actions that make a file to download. Each is started by a link to /files/<name>. They run as jobs, because a
// large company's file takes longer than a request to the hosted desk may.

/** What notices.pdf prints in place of the full notices, for each value of its parameter `only`. */
const PRINTED_CONTENTS_BY_PARAMETER = new Map<string, PrintoutKind>([
  ["sheet", "approval-sheet"],
  ["adjustment", "adjustment-sheets"],
]);

const PRINTED_CONTENT_NAMES: Record<PrintoutKind, string> = {
  notices: "お知らせ",
  "adjustment-sheets": "調整額表",
  "approval-sheet": "決裁書",
};

export const DOWNLOAD_ACTIONS = {
  "areas.xlsx": createDownloadAction(async (query, workspace) => {
    const { exportAreaSheet } = await import("../../operations/areas/export-areas.ts");
    const month = parseMonth(query.getText("month"));
    const rate = parseTaxRate(query.getText("taxRate"));
    const { bytes } = await exportAreaSheet(workspace, {
      format: "xlsx",
      month,
      // The sheet's month is the first at the new rate, which is the month after the change.
      taxChange: rate && month ? { rate, from: addMonths(month, -1) } : undefined,
      allColumns: query.hasField("all"),
      includesArea: (area) => !isStarterSampleArea(area),
    });
    const name = month ? `区域の一覧表（${formatMeterMonth(month)}）.xlsx` : "区域の一覧表.xlsx";
    return { name, bytes: Buffer.from(bytes) };
  }),
  "notices.pdf": createDownloadAction(async (query, workspace) => {
    const month = query.requireMonth("month");
    const content = PRINTED_CONTENTS_BY_PARAMETER.get(query.getText("only")) ?? "notices";
    const area = query.getText("area") || undefined;
    const request = { month, area, draft: query.hasField("draft"), content, namesLeftOutAreas: true };
    const { bytes } = await renderMonthNoticesPdf(workspace, request);
    return { name: `${formatMeterMonth(month)}の${PRINTED_CONTENT_NAMES[content]}.pdf`, bytes };
  }),
  "ledger.jsonl": BACKUP_FORM_ACTIONS.backup,
};

function createDownloadAction(
  createFile: (query: FormSubmission, workspace: Workspace) => Promise<InputFile>,
): DeskFormAction {
  return {
    title: "ファイルを作っています",
    permission: "view",
    readsOnly: true,
    async perform(query, workspace, desk) {
      const file = await createFile(query, workspace);
      return { message: `「${file.name}」ができました。`, download: { fileId: await desk.storeDownload(file) } };
    },
  };
}
