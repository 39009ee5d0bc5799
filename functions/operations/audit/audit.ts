import { areaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { describeMonths, type Month } from "../../core/calendar.ts";
import { listed, type Message, remedy, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { type Remark } from "../../input/tables/account.ts";
import { isWithdrawn } from "../../ledger/area-index.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { openAreaBooks, warnOfDoubts } from "../quotes/area-books.ts";
import { type Workspace } from "../workspace.ts";
import { rowsByArea } from "./areas.ts";
import { type Audit, compareWithTariff } from "./compare.ts";
import { readAuditTable } from "./table.ts";

export interface AreaAudit extends Audit {
  area: Area;
}

export interface FileAudit {
  audits: AreaAudit[];
  remarks: Remark[];
  /** For each code or name of the table that is no area's. Its rows were not checked. */
  unknown: Message[];
  /** The areas in service that the table lacks, in the months that it has. */
  lacking: Area[];
}

/** Checks a table against one area's tariffs, or with no area against those that its rows name. */
export async function auditFile(
  workspace: Workspace,
  idOrName: string | undefined,
  file: InputFile,
  /** For a table that has no column of months. */
  month?: Month,
): Promise<FileAudit> {
  const { host } = workspace;
  const folders = await editableFolders(workspace);
  const { rows, remarks } = await readAuditTable(file, month);
  for (const remark of remarks) host.warn(describeFault(remark));
  const only = idOrName === undefined ? undefined : (await loadTariffs(folders, { only: idOrName })).areas[0];
  const tariffs = await loadTariffs(folders);
  const { byArea, unknown } = rowsByArea(rows, tariffs, only, file);
  const others = [...byArea.keys()].filter(({ id }) => only && id !== only.id);
  if (others.length > 0) {
    const names = listed(others.map(areaWords));
    host.warn({
      en: `The rows of other areas were not checked: ${names.en}`,
      ja: `ほかの区域の行は、照らし合わせていません：${names.ja}`,
    });
  }
  const months = distinct(rows.map((row) => row.month));
  const books = await openAreaBooks(
    workspace,
    only ? { ...tariffs, areas: tariffs.areas.filter(({ id }) => id === only.id) } : tariffs,
    months,
  );
  const audits = books.flatMap((book) => {
    const own = byArea.get(book.area);
    return own ? { area: book.area, ...compareWithTariff(book, own) } : [];
  });
  if (audits.length === 0)
    throw new Refusal(
      unknown[0] ?? {
        en: `${file.name} has no row of ${idOrName}.`,
        ja: `${file.name} に、${idOrName} の行がありません。`,
      },
    );
  warnOfOtherFigures(host, audits);
  warnOfDoubts(
    workspace,
    books.filter(({ area }) => byArea.has(area)),
    months,
  );
  const inService = books.filter(
    ({ area, index }) => !isWithdrawn(index) && months.some((each) => versionIn(area, each)),
  );
  return { audits, remarks, unknown, lacking: inService.map(({ area }) => area).filter((area) => !byArea.has(area)) };
}

function warnOfOtherFigures(host: JobHost, audits: readonly AreaAudit[]): void {
  const outdated = audits.flatMap(({ area, outdated }) => outdated.map((month) => areaAndMonth(area, month)));
  if (outdated.length > 0) {
    const which = describeAreaMonths(outdated);
    const found = {
      en: `${which.en} was published at other prices than today's, which are the ones checked.`,
      ja: `${which.ja}は、掲載済みの単位料金が、今の計算と違います。照らし合わせたのは、今の計算です。`,
    };
    host.warn(sentences(found, remedy("status")));
  }
  const revised = audits.flatMap(({ months, mismatches }) =>
    months.filter((each) => each.revised && mismatches.some(({ month }) => month === each.month)),
  );
  if (revised.length > 0) {
    const months = describeMonths(revised.map(({ month }) => month));
    host.warn({
      en: `${months.en}: the fuel prices are only revised statistics, so the retailer may be right. Import the averages that it announced, and audit again.`,
      ja: `${months.ja}検針分は後日改訂された貿易統計で計算しているため、お手元の単位料金のほうが正しい可能性があります。当時公表された平均価格を取り込んで、もう一度照らし合わせてください。`,
    });
  }
}
