import { describeAreaMonths, toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import { describeMonthRanges, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinSentences, joinWithCommas, type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { applyTariffTaxToReadingSummary, type TableReadingSummary } from "../../input/tables/report/column-readings.ts";
import { isAreaWithdrawn } from "../../ledger/area-index.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type JobRuntimeEnvironment } from "../../runtime/job-host.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { openAreaPricers, warnOfDoubtfulMonths } from "../calculations/area-pricers.ts";
import { loadEditableTariffSource } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { compareUnitPricesWithTariff, type UnitPriceAudit } from "./compare.ts";
import { groupAuditRowsByArea } from "./group-by-area.ts";
import { inferTaxInclusionOfAuditedPrices, matchRowsToTariff } from "./match-rows.ts";
import { readAuditTable } from "./read-table.ts";

export interface AreaAuditResult extends UnitPriceAudit {
  area: Area;
}

export interface FileAuditResult extends TableReadingSummary {
  audits: AreaAuditResult[];
  /** Names each row whose price, area, plan or tier could not be made out, and that was therefore not checked. */
  uncheckedRows: Message[];
  /** The areas that are in service in the table's months, and that the table does not mention. */
  unlistedAreas: Area[];
}

/**
 * Compares a retailer's table of unit prices with gencho's calculation: for one area, or else for every area that the
 * table names.
 */
export async function auditUnitPriceFile(
  workspace: Workspace,
  idOrName: string | undefined,
  file: InputFile,
  /** The meter month, for a table that has no column of months. */
  month?: Month,
): Promise<FileAuditResult> {
  const { host } = workspace;
  const folders = await loadEditableTariffSource(workspace);
  const { rows, unreadable, remarks, columns } = await readAuditTable(file, month);
  for (const remark of remarks) host.warn(describeFault(remark));
  const namedArea = idOrName === undefined ? undefined : (await loadTariffs(folders, { only: idOrName })).areas[0];
  const tariffs = await loadTariffs(folders);
  const { byArea, unknown } = groupAuditRowsByArea(rows, tariffs, namedArea, file);
  const otherAreas = [...byArea.keys()].filter(({ id }) => namedArea && id !== namedArea.id);
  if (otherAreas.length > 0) {
    const names = joinWithCommas(otherAreas.map(describeAreaName));
    host.warn({
      en: `The rows of other areas were not checked: ${names.en}`,
      ja: `ほかの区域の行は、照らし合わせていません：${names.ja}`,
    });
  }
  const months = listDistinct(rows.map((row) => row.month));
  const pricers = await openAreaPricers(
    workspace,
    namedArea ? { ...tariffs, areas: tariffs.areas.filter(({ id }) => id === namedArea.id) } : tariffs,
    months,
  );
  const matched = pricers.flatMap((pricer) => {
    const areaRows = byArea.get(pricer.area);
    return areaRows ? matchRowsToTariff(pricer, areaRows) : [];
  });
  const side = inferTaxInclusionOfAuditedPrices(matched.flatMap(({ checkedRows }) => checkedRows));
  const audits = matched.map((each) => ({ area: each.pricer.area, ...compareUnitPricesWithTariff(each, side) }));
  const uncheckedRows = [...unreadable, ...unknown, ...audits.flatMap(({ unmatched }) => unmatched)];
  if (audits.every(({ checked, unchecked }) => checked + unchecked.length === 0))
    throw new Refusal(
      uncheckedRows[0] ?? {
        en: `${file.name} has no row of ${idOrName}.`,
        ja: `${file.name} に、${idOrName} の行がありません。`,
      },
    );
  warnOfAuditCaveats(host, audits);
  warnOfDoubtfulMonths(
    workspace,
    pricers.filter(({ area }) => byArea.has(area)),
    months,
  );
  const inService = pricers.filter(
    ({ area, index }) => !isAreaWithdrawn(index) && months.some((each) => versionIn(area, each)),
  );
  return {
    audits,
    ...applyTariffTaxToReadingSummary(
      { remarks, columns },
      audits.map(({ area }) => (area.versions.some(({ tax }) => tax.prices === "excluded") ? side : "included")),
    ),
    uncheckedRows,
    unlistedAreas: inService.map(({ area }) => area).filter((area) => !byArea.has(area)),
  };
}

/**
 * Warns where the audit's own figures need care: the month was published at other prices, or only revised statistics
 * were available.
 */
function warnOfAuditCaveats(host: JobRuntimeEnvironment, audits: readonly AreaAuditResult[]): void {
  const outdated = audits.flatMap(({ area, outdated }) => outdated.map((month) => toAreaAndMonth(area, month)));
  if (outdated.length > 0) {
    const areaMonths = describeAreaMonths(outdated);
    const problem = {
      en: `${areaMonths.en} was published at prices that today's tariffs no longer give. The audit used today's prices.`,
      ja: `${areaMonths.ja}は、掲載済みの単位料金が、今の計算と違います。照らし合わせたのは、今の計算です。`,
    };
    host.warn(joinSentences(problem, describeRemedy("status")));
  }
  const revised = audits.flatMap(({ months, mismatches }) =>
    months.filter((each) => each.revised && mismatches.some(({ month }) => month === each.month)),
  );
  if (revised.length > 0) {
    const months = describeMonthRanges(revised.map(({ month }) => month));
    host.warn({
      en: `${months.en}: the fuel prices are only revised statistics, so the retailer may be right. Import the averages that it announced, and audit again.`,
      ja: `${months.ja}検針分は後日改訂された貿易統計で計算しているため、お手元の単位料金のほうが正しい可能性があります。当時公表された平均価格を取り込んで、もう一度照らし合わせてください。`,
    });
  }
}
