import { getYear } from "../../core/calendar.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { createSheetRowRefusal, type InputSheet, type InputSheetRow } from "../../input/tables/sheet.ts";
import { compareUnitInText } from "../../input/tables/words/units.ts";
import { FUELS, type Fuel } from "../../pricing/terms.ts";
import { CommodityCodeTotals } from "../commodity-codes/code-totals.ts";
import {
  COMMODITY_CODES_BY_FUEL,
  CUSTOMS_SUMMARY_CODES,
  isLiquefiedGasCode,
  listFuelsForCommodityCode,
} from "../commodity-codes/fuel-codes.ts";
import { type StatisticsFileContents } from "../file-contents.ts";
import { DAMAGED_FILE_MESSAGES, WRONG_OFFICIAL_TABLE_MESSAGES } from "./messages.ts";
import { assertTableIsNationwide, scanOfficialMonthRows } from "./rows.ts";

/**
 * The lines above the table that say what was searched for, by their label. Each has the setting that it must show, and
 * the message if it does not.
 */
const REQUIRED_CUSTOMS_SEARCH_SETTINGS: Record<string, LocalizedText & { expected: RegExp }> = {
  // "Exports or imports" must be imports.
  輸出入: {
    expected: /^輸入/,
    en: "these are exports (輸出), not imports. Search for imports (輸入) of code 2711.",
    ja: "輸出の統計です。品目コード2711の「輸入」を検索してください。",
  },
  // "Nationwide or by customs house" must be nationwide.
  "全国分・税関別": {
    expected: /^全国/,
    en: "these are the figures of one customs house. Search for 全国分.",
    ja: "税関別の統計です。「全国分」を検索してください。",
  },
  // "World or by country" must be the world.
  "世界・国別": {
    expected: /^世界/,
    en: "these are the figures of some countries. Search for 世界.",
    ja: "国別の統計です。「世界」を検索してください。",
  },
};

/**
 * Parses a download from the customs site's search screen, its "trend by commodity" table (統計品別推移表). Gives
 * undefined for any other sheet.
 */
export function parseCustomsSearchDownload(sheet: InputSheet): StatisticsFileContents | undefined {
  // The header is the row that has "value in the month" (当月金額).
  const header = sheet.head.find((row) => InputSheetColumn.findByHeading(sheet, row, /^当月金額$/));
  if (!header) return undefined;
  const rowsAboveHeader = sheet.head.filter(({ line }) => line < header.line);
  assertCustomsSearchSettings(sheet, rowsAboveHeader);
  assertTableIsNationwide(sheet, header);
  const requireColumn = (name: string, pattern = name): InputSheetColumn => {
    const found = InputSheetColumn.findByHeading(sheet, header, new RegExp(`^${pattern}$`));
    if (found) return found;
    throw createSheetRowRefusal(sheet, header, {
      en: `there is no column "${name}". Download 統計品別推移表 by month (月別推移表).`,
      ja: `「${name}」の列がありません。統計品別推移表を、月別推移表でダウンロードしてください。`,
    });
  };
  const code = requireColumn("品目");
  const unit = requireColumn("第2単位", "(第2)?単位");
  const value = requireColumn("当月金額");
  const tonnes = requireColumn("当月第2数量", "当月(第2)?数量");

  const totals = new CommodityCodeTotals();
  const seenCodeMonths = new Set<string>();
  const foundCodes = new Set<string>();
  scanOfficialMonthRows(sheet, header, requireColumn("暦年月"), [tonnes, value], (row, month) => {
    const digits = code.getCellText(row).replace(/\D/g, "");
    const isFuel = listFuelsForCommodityCode(digits, getYear(month)).length > 0;
    if (!(isFuel || isLiquefiedGasCode(digits)) || (tonnes.isCellEmpty(row) && value.isCellEmpty(row))) return;
    if (row.cells.length < header.cells.length && row.cells.length <= value.index + 1)
      throw createSheetRowRefusal(sheet, row, DAMAGED_FILE_MESSAGES.describeTruncatedRow(row.line));
    if (isFuel && unit.getCellText(row).toUpperCase() !== "MT")
      throw unit.refuseCell(row, WRONG_OFFICIAL_TABLE_MESSAGES.notTonnes);
    if (seenCodeMonths.has(digits + month))
      throw code.refuseCell(row, DAMAGED_FILE_MESSAGES.describeDuplicateMonth(month));
    seenCodeMonths.add(digits + month);
    foundCodes.add(digits);
    const quantity = isFuel ? tonnes.requireUnitlessAmount(row) : "0";
    totals.addMonthlyImports({
      code: digits,
      month,
      tonnes: quantity,
      thousandYen: value.requireUnitlessAmount(row),
      row,
      column: value,
    });
  });

  const coveredFuels = listFullyCoveredFuels(foundCodes, rowsAboveHeader);
  return totals.buildFuelTotals("customs-search", sheet.file, (fuel) => coveredFuels.includes(fuel));
}

function assertCustomsSearchSettings(sheet: InputSheet, rowsAboveHeader: InputSheetRow[]): void {
  for (const row of rowsAboveHeader) {
    const [name = "", setting = ""] = row.cells.map(normaliseHeading);
    const condition = Object.hasOwn(REQUIRED_CUSTOMS_SEARCH_SETTINGS, name) && REQUIRED_CUSTOMS_SEARCH_SETTINGS[name];
    if (condition && !condition.expected.test(setting)) throw createSheetRowRefusal(sheet, row, condition);
    if (name.startsWith("単位") && compareUnitInText(row.cells.join(" "), "千円") === "other")
      throw createSheetRowRefusal(sheet, row, DAMAGED_FILE_MESSAGES.notThousandsOfYen);
  }
}

/**
 * Lists the fuels whose every code was either found or searched for. For example, a search for propane alone must not
 * be taken for the LPG total.
 */
function listFullyCoveredFuels(foundCodes: Set<string>, rowsAboveHeader: InputSheetRow[]): Fuel[] {
  const searchedCodeCells =
    rowsAboveHeader.find(({ cells }) => normaliseHeading(cells[0] ?? "") === "品目")?.cells.slice(1) ?? [];
  const searchText = searchedCodeCells.join(" ").normalize("NFKC");
  // A code may be written with punctuation, as in 2711.12-000.
  const searchedPrefixes = searchText.replace(/(\d{4})\.(\d\d)(?:-(\d{3}))?/g, "$1$2$3").match(/\d{2,9}/g) ?? [];
  const isCovered = (code: string): boolean =>
    foundCodes.has(code) || searchedPrefixes.some((prefix) => code.startsWith(prefix));
  const summaryFuels: string[] = Object.entries(CUSTOMS_SUMMARY_CODES).flatMap(([fuel, code]) =>
    foundCodes.has(code) ? [fuel] : [],
  );
  return FUELS.filter((fuel) => summaryFuels.includes(fuel) || COMMODITY_CODES_BY_FUEL[fuel].every(isCovered));
}
