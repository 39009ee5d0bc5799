import { groupBy, groupsOf, present } from "../../core/lists.ts";
import { saidOf, withoutQualifiers } from "../../input/qualifiers/reading.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { Column } from "../../input/tables/column.ts";
import { columnNamed, type Header, isNamed } from "../../input/tables/header.ts";
import { AREA_FIELDS } from "../../tariff/sheet/fields.ts";

// The headings of a retailer's own table of unit prices.

/** Each column's names, best first. */
export const PLAN = ["plan(id)?|プランid", "(料金)?(プラン|メニュー)名?|契約(種別|名|区分)?|約款名?|料金種別"];
export const TIER = ["tier|料金表", "block|段階|(使用量|料金表?|適用)?区分|ランク"];
export const AREA = [...AREA_FIELDS.code.names, ...AREA_FIELDS.name.names];
export const PRICE = [
  "(値引き?|支援|補助)後の?(調整)?単位料金",
  "unit-?price|(調整後?|適用)単位料金",
  "単位料金|(従量)?(料金)?単価|price",
];

/** "A", "料金表B", "C表" or "第2段階", as it stands in the heading of a column of prices. */
export const ONE_TIER = "(料金表)?[a-z]\\d?表?|第?\\d+段階?目?";

export interface PriceColumn {
  column: Column;
  /** Where its heading names one. */
  tier?: string;
}

export interface AuditColumns {
  area?: Column;
  areaName?: Column;
  plan?: Column;
  tier?: Column;
  prices: PriceColumn[];
  /** Those that are passed over for a price with tax. */
  beforeTax: Column[];
}

export function isHeadingOf(names: readonly string[], title: string): boolean {
  return isNamed({ title, parts: [] }, names.join("|"));
}

export function isBeforeTax({ title }: Column): boolean {
  return saidOf("tax", title)?.value === "excluded";
}

/** One column of prices beside one of tiers, or a column of prices for each tier. Undefined for any other table. */
export function auditColumnsIn(header: Header): AuditColumns | undefined {
  const area = columnNamed(header, ...AREA);
  const areaName = columnNamed(
    { ...header, columns: header.columns.filter((column) => column !== area) },
    ...AREA_FIELDS.name.names.slice(0, 1),
  );
  const plan = columnNamed(header, ...PLAN);
  const tier = columnNamed(header, ...TIER);
  const ofTiers = tier ? [] : columnsOfTiers(header);
  const plain = PRICE.map((name) => header.columns.filter((column) => isHeadingOf([name], wordsOf(column))));
  const groups = ofTiers.length > 0 ? ofTiers : [{ tier: undefined, ranked: plain }];
  const prices = groups.flatMap((group) =>
    present(bestOf(header, group.ranked)).map((column) => ({ column, tier: group.tier })),
  );
  const beforeTax = groups.flatMap(({ ranked }) => ranked.flat()).filter(isBeforeTax);
  const saysWhose = area !== undefined || tier !== undefined || ofTiers.length > 0;
  return prices.length > 0 && saysWhose ? { area, areaName, plan, tier, prices, beforeTax } : undefined;
}

function wordsOf({ parts }: Column): string {
  return withoutQualifiers(parts.join(" "), "tax", "unit", "payment").replace(/[当今]月分?の?|^の/g, "");
}

/** For each tier, its columns under each name of a price, and last those that have the tier alone. */
function columnsOfTiers(header: Header): { tier: string; ranked: Column[][] }[] {
  const headed = [...PRICE, ""].flatMap((name, rank) => {
    const pattern = new RegExp(`^(?:(?<before>${ONE_TIER})の?(?:${name})|(?:${name})(?<after>${ONE_TIER}))$`);
    return header.columns.flatMap((column) => {
      const words = headerKey(withoutQualifiers(wordsOf(column), "band")).replace(/[()[\]【】:/]/g, "");
      const { before, after } = pattern.exec(words)?.groups ?? {};
      const tier = (before ?? after)?.replace(/料金表|表$/g, "");
      return tier ? { tier, column, rank } : [];
    });
  });
  return [...groupBy(headed, ({ tier }) => tier)].map(([tier, all]) => ({
    tier,
    ranked: groupsOf(all, ({ rank }) => rank).map((group) => group.map(({ column }) => column)),
  }));
}

/** With tax before without, and for early payment before late. */
function bestOf(header: Header, ranked: readonly Column[][]): Column | undefined {
  const isLate = ({ title }: Column): boolean => saidOf("payment", title)?.value === "late";
  const early = ranked.map((columns) => columns.filter((column) => !isLate(column)));
  const withTax = early.map((columns) => columns.filter((column) => !isBeforeTax(column)));
  return Column.only(header.anchor, [...withTax, ...early, ...ranked].find(({ length }) => length > 0) ?? []);
}
