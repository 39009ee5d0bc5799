import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type Refusal } from "../../core/refusal.ts";
import { type FigureExpectations, type StatedTaxInclusion } from "../../input/qualifiers/figure-expectations.ts";
import { type TableQualifierChecker } from "../../input/qualifiers/qualifier-checker.ts";
import { isDittoMark } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type TableHeader } from "../../input/tables/header.ts";
import { type InputSheetRow } from "../../input/tables/sheet.ts";
import { type SkipReason } from "../../input/tables/skipped-cells-report.ts";
import { type TableLayout } from "../../input/tables/table-layout.ts";
import {
  AREA_HEADING_PATTERNS,
  type AuditPriceColumn,
  type AuditTableColumns,
  PLAN_HEADING_PATTERNS,
  TIER_HEADING_PATTERNS,
  TIER_NAME_PATTERN,
  UNIT_PRICE_HEADING_PATTERNS,
} from "./columns.ts";

/**
 * The name of an area, plan or tier in an audit table. It can build a refusal that points at its cell, because the name
 * is checked only later, against the month's tariff.
 */
export interface AuditedPriceRowLabel {
  text: string;
  /** True where the cell is blank or a ditto mark, so that the text comes from a row above. */
  isCarried?: boolean;
  refuse(advice: LocalizedText): Refusal;
}

/** One unit price from a retailer's table, with what it is for. */
export interface AuditedPriceRow {
  /** The area's code or name, where the table has a column of areas. */
  area?: AuditedPriceRowLabel;
  /** The area's name, where the table has a column of names beside the column of codes. */
  areaName?: AuditedPriceRowLabel;
  month: Month;
  plan: AuditedPriceRowLabel;
  tier: AuditedPriceRowLabel;
  /** The unit price that the table gives. */
  found: Amount;
  /** Whether the price includes tax, where the table says so. */
  tax?: StatedTaxInclusion;
}

const UNIT_PRICE_EXPECTATIONS: FigureExpectations = {
  unit: "円/m³",
  converts: true,
  tax: "either",
  price: "adjusted",
  decimals: 2,
};

/** Tells the general table reader which columns hold prices and labels, and why other columns are skipped. */
export function buildAuditTableLayout(
  header: TableHeader,
  { area, areaName, plan, tier, prices, beforeTax }: AuditTableColumns,
): TableLayout {
  const figures = prices.map(({ column }) => column);
  return {
    header,
    figures,
    labels: keepTruthy(area, areaName, plan, tier),
    reasons: new Map<InputSheetColumn, SkipReason>([
      ...header.columns
        .filter(({ title }) => /基準単位料金|基本料金|設備料金/.test(title))
        .map((column) => [column, "not-adjusted"] as const),
      ...beforeTax.map((column) => [column, "before-tax"] as const),
    ]),
    getColumnNamePatterns: (column) =>
      figures.includes(column)
        ? [...UNIT_PRICE_HEADING_PATTERNS, TIER_NAME_PATTERN, "[当今]月分?"]
        : [...AREA_HEADING_PATTERNS, ...PLAN_HEADING_PATTERNS, ...TIER_HEADING_PATTERNS],
  };
}

/**
 * Creates a row reader that appends each unit price to `rows`. An area or plan that is written only on its first row
 * carries down to the rows below.
 */
export function createAuditRowCollector(
  rows: AuditedPriceRow[],
  { area, areaName, plan, tier, prices }: AuditTableColumns,
): (row: InputSheetRow, month: Month, qualifiers: TableQualifierChecker) => SkipReason | undefined {
  return (row, month, qualifiers) => {
    // A tier's own column may be empty, since not every area has every tier. A table's only price column has to mark a
    // missing price, as with a dash: a blank there is refused.
    const maySkipIfEmpty = (each: AuditPriceColumn): boolean =>
      each.tier !== undefined || each.column.getCellText(row) !== "";
    const filled = prices.filter((each) => !(each.column.isCellEmpty(row) && maySkipIfEmpty(each)));
    const readLabel = (column: InputSheetColumn, text = column.getCellText(row)): AuditedPriceRowLabel => ({
      text,
      refuse: (advice) => column.refuseCell(row, advice),
    });
    const readOrCarryLabel = (
      column: InputSheetColumn,
      above: AuditedPriceRowLabel | undefined,
    ): AuditedPriceRowLabel => {
      const repeatsAbove = column.getCellText(row) === "" || isDittoMark(column.getCellText(row));
      return repeatsAbove && above ? { ...above, isCarried: true } : readLabel(column);
    };
    const above = rows.at(-1);
    for (const { column, tier: tierName = "" } of filled)
      rows.push({
        area: area && readOrCarryLabel(area, above?.area),
        areaName: areaName && readLabel(areaName),
        month,
        plan: plan ? readOrCarryLabel(plan, above?.plan) : readLabel(area ?? column, ""),
        tier: tier ? readLabel(tier) : readLabel(column, tierName),
        ...readUnitPriceCell(row, column, qualifiers),
      });
    return filled.length > 0 ? undefined : "note";
  };
}

export function readUnitPriceCell(
  row: InputSheetRow,
  column: InputSheetColumn,
  qualifiers: TableQualifierChecker,
): Pick<AuditedPriceRow, "found" | "tax"> {
  const { amount, tax } = qualifiers.readNonNegativeFigure(row, column, UNIT_PRICE_EXPECTATIONS);
  return { found: amount, tax };
}
