import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type Refusal } from "../../core/refusal.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type TaxClaim, type Wanted } from "../../input/qualifiers/wanted.ts";
import { type Reason } from "../../input/tables/account.ts";
import { isDittoMark } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type Header } from "../../input/tables/header.ts";
import { type TableShape } from "../../input/tables/shape.ts";
import { type Row } from "../../input/tables/sheet.ts";
import { AREA, type AuditColumns, ONE_TIER, PLAN, PRICE, type PriceColumn, TIER } from "./columns.ts";

/** A word of the table, with the means to refuse it once the month's tariff is known. */
export interface Label {
  text: string;
  /** True where its cell is blank, and the text is that of a row above. */
  isCarried?: boolean;
  refuse(advice: Words): Refusal;
}

/** One unit price that a retailer used. */
export interface AuditRow {
  /** Where the table has a column of areas. */
  area?: Label;
  /** Where it has their names beside their codes. */
  areaName?: Label;
  month: Month;
  plan: Label;
  tier: Label;
  found: Amount;
  /** Where the table says whether that is with tax. */
  tax?: TaxClaim;
}

const WANTED: Wanted = { unit: "円/m³", converts: true, tax: "either", price: "adjusted", decimals: 2 };

export function shapeOf(header: Header, { area, areaName, plan, tier, prices, beforeTax }: AuditColumns): TableShape {
  const figures = prices.map(({ column }) => column);
  return {
    header,
    figures,
    labels: present(area, areaName, plan, tier),
    reasons: new Map<Column, Reason>([
      ...header.columns
        .filter(({ title }) => /基準単位料金|基本料金|設備料金/.test(title))
        .map((column) => [column, "not-adjusted"] as const),
      ...beforeTax.map((column) => [column, "before-tax"] as const),
    ]),
    namesOf: (column) => (figures.includes(column) ? [...PRICE, ONE_TIER, "[当今]月分?"] : [...AREA, ...PLAN, ...TIER]),
  };
}

/** The area and the plan may stand on their first row only. */
export function readerInto(
  rows: AuditRow[],
  { area, areaName, plan, tier, prices }: AuditColumns,
): (row: Row, month: Month, words: TableWords) => Reason | undefined {
  return (row, month, words) => {
    const isBlankAllowed = (each: PriceColumn): boolean => each.tier !== undefined || each.column.text(row) !== "";
    const filled = prices.filter((each) => !(each.column.isEmpty(row) && isBlankAllowed(each)));
    const labelOf = (column: Column, text = column.text(row)): Label => ({
      text,
      refuse: (advice) => column.refuse(row, advice),
    });
    const carried = (column: Column, above: Label | undefined): Label =>
      ((column.text(row) === "" || isDittoMark(column.text(row))) && above && { ...above, isCarried: true }) ||
      labelOf(column);
    const above = rows.at(-1);
    for (const { column, tier: named = "" } of filled)
      rows.push({
        area: area && carried(area, above?.area),
        areaName: areaName && labelOf(areaName),
        month,
        plan: plan ? carried(plan, above?.plan) : labelOf(area ?? column, ""),
        tier: tier ? labelOf(tier) : labelOf(column, named),
        ...priceIn(row, column, words),
      });
    return filled.length > 0 ? undefined : "note";
  };
}

export function priceIn(row: Row, column: Column, words: TableWords): Pick<AuditRow, "found" | "tax"> {
  const { amount, tax } = words.amount(row, column, WANTED);
  return { found: amount, tax };
}
