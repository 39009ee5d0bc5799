import { groupByKey, keepTruthy, listGroupsByKey } from "../../core/lists.ts";
import { findQualifierInText, removeQualifierWords } from "../../input/qualifiers/classify-words.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { columnMatchesName, findColumnByName, type TableHeader } from "../../input/tables/header.ts";
import { AREA_COLUMN_FIELDS } from "../../tariff/sheet/fields/main-sheet-fields.ts";

// Recognises the columns of a retailer's table of unit prices by their headings.

/**
 * The headings of the plan column, as regular expressions. In this list and the next three, the best match comes first.
 */
export const PLAN_HEADING_PATTERNS = [
  "plan(id)?|プランid",
  "(料金)?(プラン|メニュー)名?|契約(種別|名|区分)?|約款名?|料金種別",
];
export const TIER_HEADING_PATTERNS = ["tier|料金表", "block|段階|(使用量|料金表?|適用)?区分|ランク"];
export const AREA_HEADING_PATTERNS = [
  ...AREA_COLUMN_FIELDS.code.headingPatterns,
  ...AREA_COLUMN_FIELDS.name.headingPatterns,
];
export const UNIT_PRICE_HEADING_PATTERNS = [
  "(値引き?|支援|補助)後の?(調整)?単位料金",
  "unit-?price|(調整後?|適用)単位料金",
  "単位料金|(従量)?(料金)?単価|price",
];

/**
 * Matches a tier's name in the heading of a price column: "A", "料金表B" (table B), "C表" (table C) or "第2段階" (block
 * 2).
 */
export const TIER_NAME_PATTERN = "(料金表)?[a-z]\\d?表?|第?\\d+段階?目?";

export interface AuditPriceColumn {
  column: InputSheetColumn;
  /** The tier that the column's heading names, if it names one. */
  tier?: string;
}

export interface AuditTableColumns {
  area?: InputSheetColumn;
  areaName?: InputSheetColumn;
  plan?: InputSheetColumn;
  tier?: InputSheetColumn;
  prices: AuditPriceColumn[];
  /** The price columns that are marked as before tax. Such a column is skipped if there is also a price with tax. */
  beforeTax: InputSheetColumn[];
}

export function headingMatchesPatterns(patterns: readonly string[], title: string): boolean {
  return columnMatchesName({ title, parts: [] }, patterns.join("|"));
}

export function isBeforeTaxColumn({ title }: InputSheetColumn): boolean {
  return findQualifierInText("tax", title)?.value === "excluded";
}

/**
 * Finds the columns of an audit table: either one price column beside a column of tiers or areas, or a price column for
 * each tier. Returns undefined for any other table.
 */
export function findAuditColumns(header: TableHeader): AuditTableColumns | undefined {
  const area = findColumnByName(header, ...AREA_HEADING_PATTERNS);
  const areaName = findColumnByName(
    { ...header, columns: header.columns.filter((column) => column !== area) },
    ...AREA_COLUMN_FIELDS.name.headingPatterns.slice(0, 1),
  );
  const plan = findColumnByName(header, ...PLAN_HEADING_PATTERNS);
  const tier = findColumnByName(header, ...TIER_HEADING_PATTERNS);
  const perTierGroups = tier ? [] : groupPriceColumnsByTier(header);
  const rankedPriceColumns = UNIT_PRICE_HEADING_PATTERNS.map((pattern) =>
    header.columns.filter((column) => headingMatchesPatterns([pattern], simplifyPriceHeading(column))),
  );
  const groups = perTierGroups.length > 0 ? perTierGroups : [{ tier: undefined, ranked: rankedPriceColumns }];
  const prices = groups.flatMap((group) =>
    keepTruthy(chooseBestPriceColumn(header, group.ranked)).map((column) => ({ column, tier: group.tier })),
  );
  const beforeTax = groups.flatMap(({ ranked }) => ranked.flat()).filter(isBeforeTaxColumn);
  const identifiesRows = area !== undefined || tier !== undefined || perTierGroups.length > 0;
  return prices.length > 0 && identifiesRows ? { area, areaName, plan, tier, prices, beforeTax } : undefined;
}

/** Gives a column's heading without its words about tax, unit, payment or "this month". */
function simplifyPriceHeading({ parts }: InputSheetColumn): string {
  return removeQualifierWords(parts.join(" "), "tax", "unit", "payment").replace(/[当今]月分?の?|^の/g, "");
}

/**
 * Finds the price columns whose headings name a tier. Each tier's columns are ranked by how well the heading names a
 * price, and a heading with only the tier's name comes last.
 */
function groupPriceColumnsByTier(header: TableHeader): { tier: string; ranked: InputSheetColumn[][] }[] {
  const matches = [...UNIT_PRICE_HEADING_PATTERNS, ""].flatMap((priceWords, rank) => {
    const pattern = new RegExp(
      `^(?:(?<before>${TIER_NAME_PATTERN})の?(?:${priceWords})|(?:${priceWords})(?<after>${TIER_NAME_PATTERN}))$`,
    );
    return header.columns.flatMap((column) => {
      const withoutUsageRange = removeQualifierWords(simplifyPriceHeading(column), "band");
      const heading = normaliseHeading(withoutUsageRange).replace(/[()[\]【】:/]/g, "");
      const { before, after } = pattern.exec(heading)?.groups ?? {};
      const tier = (before ?? after)?.replace(/料金表|表$/g, "");
      return tier ? { tier, column, rank } : [];
    });
  });
  return [...groupByKey(matches, ({ tier }) => tier)].map(([tier, tierMatches]) => ({
    tier,
    ranked: listGroupsByKey(tierMatches, ({ rank }) => rank).map((group) => group.map(({ column }) => column)),
  }));
}

/**
 * Chooses one price column. It prefers a price with tax to one before tax, and an early-payment price to a late-payment
 * one.
 */
function chooseBestPriceColumn(
  header: TableHeader,
  ranked: readonly InputSheetColumn[][],
): InputSheetColumn | undefined {
  const isLatePayment = ({ title }: InputSheetColumn): boolean =>
    findQualifierInText("payment", title)?.value === "late";
  const early = ranked.map((columns) => columns.filter((column) => !isLatePayment(column)));
  const withTax = early.map((columns) => columns.filter((column) => !isBeforeTaxColumn(column)));
  return InputSheetColumn.requireAtMostOne(
    header.anchor,
    [...withTax, ...early, ...ranked].find(({ length }) => length > 0) ?? [],
  );
}
