import { formatJapaneseMonth, groupIntoMonthRanges } from "../../../core/calendar.ts";
import { groupByKey, keepTruthy, listDistinct } from "../../../core/lists.ts";
import { getAdjustmentFormula, type Terms } from "../../../pricing/terms.ts";
import { type Area } from "../../area.ts";
import { type National } from "../../national.ts";
import { type DeductionOrReliefKey, listUniqueDeductionLabels } from "../apply/deductions.ts";
import { DEDUCTION_SHEET_FIELDS, FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import {
  AREA_CODE_AND_NAME_FIELDS,
  AREA_WIDE_SHEET_FIELDS,
  HELP_SHEET_NAME,
  PRICE_PLAN_SHEET_FIELDS,
  PRICE_TABLE_COLUMN_FIELDS,
  TIER_COLUMN_FIELDS,
} from "../fields/main-sheet-fields.ts";
import { type AreaSheetFieldDefinition } from "../fields/sheet-field.ts";
import { formatCustomFormulaForSheet } from "../phrases/formula.ts";
import { compareTierIds } from "../read/usage-bands.ts";
import {
  buildAreaExportRows,
  type ExportedSheetCell,
  type ExportedSheetRow,
  toNumberCell,
  toRoundingCell,
} from "./area-rows.ts";
import {
  AREA_SHEET_EXAMPLE_ROWS,
  DEDUCTION_SHEET_EXAMPLE_ROWS,
  FORMULA_VARIABLE_EXAMPLE_ROWS,
  type SheetExampleRow,
} from "./examples.ts";
import {
  AREA_SHEET_COLUMN_HELP,
  DEDUCTION_SHEET_COLUMN_HELP,
  type ExportedColumnKey,
  FORMULA_VARIABLE_COLUMN_HELP,
} from "./help.ts";

export interface ExportedSheetColumn extends Pick<AreaSheetFieldDefinition, "title" | "choices"> {
  help: string;
}

export interface ExportedWorksheet {
  name: string;
  columns: ExportedSheetColumn[];
  rows: ExportedSheetCell[][];
}

export interface AreaTariffVersionToExport {
  area: Pick<Area, "id" | "name">;
  terms: Terms;
}

const MAIN_SHEET_FIELDS = { ...AREA_WIDE_SHEET_FIELDS, ...PRICE_PLAN_SHEET_FIELDS, ...PRICE_TABLE_COLUMN_FIELDS };

/** The columns that every export has, besides the tiers. A company of simple housing estates needs no others. */
const ALWAYS_EXPORTED_COLUMNS: ExportedColumnKey[] = [
  "code",
  "name",
  "fuels",
  "prices",
  "subsidy",
  "basePrice",
  "coefficient",
  "cap",
  "perVolume",
  "usage",
  "source",
];
const COLUMNS_BEFORE_TIERS: ExportedColumnKey[] = [
  "code",
  "name",
  "planName",
  "planId",
  "period",
  "method",
  "fuels",
  "prices",
  "subsidy",
  "basePrice",
  "coefficient",
  "cap",
  "perPriceChange",
  "perVolume",
  "usage",
  "equipmentCharge",
  "maxHourly",
  "discounts",
  "latePayment",
];
const COLUMNS_AFTER_TIERS = listDistinct<ExportedColumnKey>([
  "source",
  ...(Object.keys(AREA_SHEET_COLUMN_HELP).filter((key) => key in MAIN_SHEET_FIELDS) as ExportedColumnKey[]),
]).filter((key) => !COLUMNS_BEFORE_TIERS.includes(key));
/** If any of these columns is in use, the export also has the column of plan names. */
const COLUMNS_REQUIRING_PLAN_NAME: ExportedColumnKey[] = ["planId", "period", "method", "maxHourly", "discounts"];
const BLANK_FORM_TIER_IDS = ["A", "B", "C", "D"];
const TIER_COLUMN_KEYS = ["upTo", "basicCharge", "baseUnitPrice"] as const;

/** The last column, "Notes (not imported)". */
const NOTE_COLUMN: ExportedSheetColumn = { title: "備考（取り込みません）", help: "この列は、取り込みません。" };

export interface AreaSheetExportOptions {
  /** Export every column and sheet, not only those that the company uses. */
  allColumns: boolean;
  /** True if the file format holds only the main sheet, as CSV does. */
  hasOneSheet: boolean;
}

/**
 * Builds the sheets of the exported workbook, with the main table of areas first. With no areas, builds a blank form
 * with examples.
 */
export function buildAreaWorkbookSheets(
  versions: readonly AreaTariffVersionToExport[],
  national: National,
  options: AreaSheetExportOptions,
): ExportedWorksheet[] {
  const isBlank = versions.length === 0;
  const includesAllColumns = options.allColumns || isBlank;
  // The note reads "From meter month …. Settings that are not in this table stay as they are (…)".
  const formatNote = (terms: Terms): string => {
    const omitted = listSettingsOmittedFromExport(terms, options.hasOneSheet).join("、");
    return `${formatJapaneseMonth(terms.from)}検針分から${omitted && `。この表にない設定は、そのまま残ります（${omitted}）`}`;
  };
  const mainSheet = buildMainAreaSheet(versions, national, includesAllColumns, formatNote);
  const deductionSheet = buildExtraSheetForExport(
    "月ごとの値引き",
    DEDUCTION_SHEET_FIELDS,
    DEDUCTION_SHEET_COLUMN_HELP,
    versions,
    buildDeductionSheetRows,
  );
  const variableSheet = buildExtraSheetForExport(
    "式の中の値",
    FORMULA_VARIABLE_SHEET_FIELDS,
    FORMULA_VARIABLE_COLUMN_HELP,
    versions,
    buildFormulaVariableRows,
  );
  if (!includesAllColumns) return [mainSheet, ...[deductionSheet, variableSheet].filter(({ rows }) => rows.length > 0)];
  const sheets = isBlank
    ? [
        fillSheetWithExamples(mainSheet, AREA_SHEET_EXAMPLE_ROWS),
        fillSheetWithExamples(deductionSheet, DEDUCTION_SHEET_EXAMPLE_ROWS),
        fillSheetWithExamples(variableSheet, FORMULA_VARIABLE_EXAMPLE_ROWS),
      ]
    : [mainSheet, deductionSheet, variableSheet];
  return [...sheets, buildHelpSheet(sheets)];
}

function fillSheetWithExamples(sheet: ExportedWorksheet, examples: readonly SheetExampleRow[]): ExportedWorksheet {
  const toCell = (text = ""): ExportedSheetCell => (/^[\d.]+$/.test(text) ? toNumberCell(text) : text);
  // The note reads "This row is not imported. You may delete it."
  const noteCell: SheetExampleRow = { [NOTE_COLUMN.title]: "この行は取り込まれません。消して構いません。" };
  const rows = examples.map((row) =>
    sheet.columns.map(({ title }, index) => (index === 0 ? row[title] : toCell(row[title] ?? noteCell[title]))),
  );
  return { ...sheet, rows };
}

function buildMainAreaSheet(
  versions: readonly AreaTariffVersionToExport[],
  national: National,
  includesAllColumns: boolean,
  formatNote: (terms: Terms) => string,
): ExportedWorksheet {
  const rows = versions.flatMap(({ area, terms }) =>
    buildAreaExportRows(area, terms, national).map((row, index) => ({
      ...row,
      note: index === 0 ? formatNote(terms) : undefined,
    })),
  );
  const isUsed = (key: ExportedColumnKey): boolean => rows.some(({ cells }) => cells[key] !== undefined);
  const needsPlanNames = COLUMNS_REQUIRING_PLAN_NAME.some(isUsed);
  const isWanted = (key: ExportedColumnKey): boolean =>
    includesAllColumns || ALWAYS_EXPORTED_COLUMNS.includes(key) || (key === "planName" ? needsPlanNames : isUsed(key));
  const buildColumns = (
    keys: readonly ExportedColumnKey[],
  ): [ExportedSheetColumn, (row: ExportedSheetRow) => ExportedSheetCell][] =>
    keys
      .filter(isWanted)
      .map((key) => [{ ...MAIN_SHEET_FIELDS[key], help: AREA_SHEET_COLUMN_HELP[key] }, ({ cells }) => cells[key]]);
  const ids = listDistinct([
    ...(includesAllColumns ? BLANK_FORM_TIER_IDS : []),
    ...rows.flatMap(({ tiers }) => [...tiers.keys()]),
  ]).sort(compareTierIds);
  const tierColumns = ids.flatMap((id) =>
    TIER_COLUMN_KEYS.map((key): [ExportedSheetColumn, (row: ExportedSheetRow) => ExportedSheetCell] => [
      { title: id + TIER_COLUMN_FIELDS[key].title, help: AREA_SHEET_COLUMN_HELP[key] },
      ({ tiers }) => tiers.get(id)?.[key],
    ]),
  );
  const columns = [...buildColumns(COLUMNS_BEFORE_TIERS), ...tierColumns, ...buildColumns(COLUMNS_AFTER_TIERS)];
  return {
    name: "区域一覧",
    columns: [...columns.map(([column]) => column), NOTE_COLUMN],
    rows: rows.map((row) => [...columns.map(([, cell]) => cell(row)), row.note]),
  };
}

function buildExtraSheetForExport<Key extends string>(
  name: string,
  fields: Record<Key, AreaSheetFieldDefinition>,
  help: Record<Key, string>,
  versions: readonly AreaTariffVersionToExport[],
  buildRows: (terms: Terms) => Partial<Record<Key, ExportedSheetCell>>[],
): ExportedWorksheet {
  const keys = Object.keys(fields) as Key[];
  const areaColumns = [
    { ...AREA_CODE_AND_NAME_FIELDS.code, help: "「区域一覧」と同じコードです。" },
    { ...AREA_CODE_AND_NAME_FIELDS.name, help: "「区域一覧」と同じ名前です。" },
  ];
  return {
    name,
    columns: [...areaColumns, ...keys.map((key) => ({ ...fields[key], help: help[key] }))],
    rows: versions.flatMap(({ area, terms }) =>
      buildRows(terms).map((row) => [area.id, area.name, ...keys.map((key) => row[key])]),
    ),
  };
}

/** Builds the rows of a version's deductions and reliefs. Consecutive months with the same amount share a row. */
function buildDeductionSheetRows(
  terms: Terms,
): Partial<Record<keyof typeof DEDUCTION_SHEET_FIELDS, ExportedSheetCell>>[] {
  return (["deductions", "reliefs"] satisfies DeductionOrReliefKey[]).flatMap((kind) => {
    const lists = terms[kind] ?? [];
    return listUniqueDeductionLabels(lists).flatMap((label, index) => {
      const byAmount = groupByKey(Object.entries(lists[index]?.amounts ?? {}), ([, amount]) => amount);
      const runs = [...byAmount].flatMap(([amount, entries]) =>
        groupIntoMonthRanges(entries.map(([month]) => month)).map((range) => ({ ...range, amount })),
      );
      return runs
        .sort((a, b) => a.from.localeCompare(b.from))
        .map(({ from, to, amount }) => ({
          label,
          months: listDistinct([from, to]).map(formatJapaneseMonth).join("～"),
          [kind]: toNumberCell(amount),
        }));
    });
  });
}

function buildFormulaVariableRows(
  terms: Terms,
): Partial<Record<keyof typeof FORMULA_VARIABLE_SHEET_FIELDS, ExportedSheetCell>>[] {
  const { series = {}, steps = [] } = getAdjustmentFormula(terms) ?? {};
  return [
    ...Object.entries(series).map(([symbol, labelAndUnit]) => ({ symbol, ...labelAndUnit })),
    ...steps.map(({ name, label, unit, value, rounding }) => ({
      symbol: name,
      label,
      unit,
      value: formatCustomFormulaForSheet(value),
      rounding: toRoundingCell(rounding),
    })),
  ];
}

/**
 * Lists, in Japanese, the settings of a version that the export cannot hold. An import leaves those settings as they
 * are.
 */
export function listSettingsOmittedFromExport(terms: Terms, hasOneSheet: boolean): string[] {
  return keepTruthy(
    hasOneSheet && buildDeductionSheetRows(terms).length > 0 && "月ごとの値引き",
    hasOneSheet && Boolean(getAdjustmentFormula(terms)?.steps?.length) && "算定式の途中の計算",
    terms.plans.some(({ contract }) => contract) && "時間帯別契約の精算の条件",
  );
}

function buildHelpSheet(sheets: readonly ExportedWorksheet[]): ExportedWorksheet {
  const isLaterTierColumn = ({ title }: ExportedSheetColumn): boolean =>
    /^(?!A)[A-Z\d]+(上限|基本料金|基準単位料金)$/.test(title);
  return {
    name: HELP_SHEET_NAME,
    columns: ["シート", "列", "入力する内容"].map((title) => ({ title, help: "" })),
    rows: sheets.flatMap(({ name, columns }) =>
      columns.filter((column) => !isLaterTierColumn(column)).map(({ title, help }) => [name, title, help]),
    ),
  };
}
