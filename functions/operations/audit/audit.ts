import { describeMonths } from "../../core/calendar.ts";
import { describeFault } from "../../input/fault.ts";
import type { InputFile } from "../../input/file.ts";
import type { Remark } from "../../input/tables/account.ts";
import type { Area } from "../../tariff/area.ts";
import { BilledMonths } from "../billed-months.ts";
import type { Workspace } from "../workspace.ts";
import type { Audit } from "./compare.ts";
import { compareWithTariff } from "./compare.ts";
import { readAuditTable } from "./table.ts";

export async function auditFile(
  workspace: Workspace,
  idOrName: string,
  file: InputFile,
): Promise<{ area: Area; result: Audit; remarks: Remark[] }> {
  const { rows, remarks } = await readAuditTable(file);
  for (const remark of remarks) workspace.host.warn(describeFault(remark));
  const { area, inputs } = await BilledMonths.load(workspace, idOrName, []);
  const result = compareWithTariff(inputs, area, rows);
  const revised = result.months.filter(
    (each) => each.revised && result.mismatches.some(({ month }) => month === each.month),
  );
  if (revised.length > 0) {
    const months = describeMonths(revised.map(({ month }) => month));
    workspace.host.warn({
      en: `${months.en}: the fuel prices are only revised statistics, so the retailer may be right. Import the averages that it announced, and audit again.`,
      ja: `${months.ja}検針分は後日改訂された貿易統計で計算しているため、お手元の単位料金のほうが正しい可能性があります。当時公表された平均価格を取り込んで、もう一度照合してください。`,
    });
  }
  return { area, result, remarks };
}
