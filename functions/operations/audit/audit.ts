import { describeMonths, type Month } from "../../core/calendar.ts";
import { listed, sentences } from "../../core/language.ts";
import { distinct, groupBy } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault, FileRefusal, refuseFile } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { suggestion } from "../../input/suggestion.ts";
import { type Remark } from "../../input/tables/account.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type Area, nameKey } from "../../tariff/area.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { openAreaBooks } from "../quotes/area-books.ts";
import { type Workspace } from "../workspace.ts";
import { type Audit, compareWithTariff } from "./compare.ts";
import { type AuditRow, readAuditTable } from "./table.ts";

export interface AreaAudit extends Audit {
  area: Area;
}

/** Checks a table against one area's tariffs, or with no area against those that its rows name. */
export async function auditFile(
  workspace: Workspace,
  idOrName: string | undefined,
  file: InputFile,
  /** For a table that has no column of months. */
  month?: Month,
): Promise<{ audits: AreaAudit[]; remarks: Remark[]; areas: readonly Area[] }> {
  const { host } = workspace;
  const folders = await editableFolders(workspace);
  const { rows, remarks } = await readAuditTable(file, month);
  for (const remark of remarks) host.warn(describeFault(remark));
  const namesSeveral = distinct(rows.map(({ area }) => area?.text)).length > 1;
  const only = idOrName === undefined ? undefined : (await loadTariffs(folders, { only: idOrName })).areas[0];
  const tariffs = await loadTariffs(folders, { only: namesSeveral ? undefined : only?.id });
  const isUnnamed = rows.every(({ area }) => !area) && tariffs.areas.length === 1 && tariffs.broken.size === 0;
  const meant = isUnnamed ? tariffs.areas[0] : only;
  const byArea = meant && !namesSeveral ? new Map([[meant, rows]]) : groupBy(rows, areaFinder(tariffs, file));
  const others = [...byArea.keys()].filter(({ id }) => only && id !== only.id);
  if (others.length > 0) {
    const names = listed(others.map(areaWords));
    host.warn({
      en: `The rows of other areas were not checked: ${names.en}`,
      ja: `ほかの区域の行は、照合していません：${names.ja}`,
    });
  }
  const areas = [...byArea.keys()].filter((area) => !others.includes(area));
  const books = await openAreaBooks(workspace, { ...tariffs, areas });
  const audits = books.map((book) => ({ area: book.area, ...compareWithTariff(book, byArea.get(book.area) ?? []) }));
  if (audits.length === 0)
    throw new Refusal({
      en: `${file.name} has no row of ${idOrName}.`,
      ja: `${file.name} に、${idOrName} の行がありません。`,
    });
  const revised = audits.flatMap(({ months, mismatches }) =>
    months.filter((each) => each.revised && mismatches.some(({ month }) => month === each.month)),
  );
  if (revised.length > 0) {
    const months = describeMonths(revised.map(({ month }) => month));
    host.warn({
      en: `${months.en}: the fuel prices are only revised statistics, so the retailer may be right. Import the averages that it announced, and audit again.`,
      ja: `${months.ja}検針分は後日改訂された貿易統計で計算しているため、お手元の単位料金のほうが正しい可能性があります。当時公表された平均価格を取り込んで、もう一度照合してください。`,
    });
  }
  return { audits, remarks, areas: tariffs.areas };
}

function areaFinder({ areas, broken }: Tariffs, file: InputFile): (row: AuditRow) => Area {
  const byId = groupBy(areas, ({ id }) => nameKey(id));
  const named = groupBy(areas, ({ name }) => nameKey(name));
  return ({ area: label }) => {
    if (!label) {
      throw refuseFile(file.name, {
        en: "the table has no column of areas. Add 区域コード or 区域名, or name one area.",
        ja: "区域の列がありません。「区域コード」か「区域名」の列を加えてください。",
      });
    }
    const [area, another] = byId.get(nameKey(label.text)) ?? named.get(nameKey(label.text)) ?? [];
    if (area && !another) return area;
    const faults = broken.get(label.text);
    if (faults) throw new FileRefusal(...faults);
    const ids = areas.map(({ id }) => id);
    const found = { en: "That is not one area's code or name.", ja: "このコードや名前では、区域が1つに決まりません。" };
    throw label.refuse(sentences(found, suggestion(label.text, ids)));
  };
}
