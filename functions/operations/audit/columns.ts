import { parseYear } from "../../input/dates.ts";
import { findSkipReasonInHeading, getTextOutsideBrackets, normaliseHeading } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import {
  type ColumnCandidate,
  chooseAmongEquivalentInputColumns,
  findInputColumnByHeading,
  headingMatches,
  splitTierFromHeading,
} from "../../input/tables/columns/headings.ts";
import {
  declareMonthColumns,
  findMonthColumns,
  isMonthColumnHeading,
} from "../../input/tables/columns/month-columns.ts";
import { type HeaderRowDetectors, type InputTableHeader } from "../../input/tables/find/header.ts";
import {
  type ExpectedInputColumn,
  type FigureExpectations,
  type RecognisedTableColumns,
} from "../../input/tables/table.ts";
import { type ParsedMonthCell, parseMonthCell } from "../../input/tables/values/month-cells.ts";
import {
  findQualifier,
  findQualifiers,
  isBeforeTaxHeading,
  normaliseSpacing,
  removeQualifiers,
} from "../../input/tables/words/qualifiers.ts";
import { escapeRegExp } from "../../input/text.ts";
import { AREA_WIDE_SHEET_FIELDS } from "../../tariff/sheet/fields/main-sheet-fields.ts";

// Names the columns of a retailer's table of unit prices.

// In each of these lists of headings, the best match comes first.
const AUDIT_PRICE_PLAN_HEADINGS = [
  "plan(id)?|プランid",
  "(料金)?(プラン|メニュー)名?|契約(種別|名|区分)?|約款名?|料金種別",
];
const TIER_HEADINGS = ["tier|料金表", "料金表?区分", "block|段階|区分|ランク", "(使用量|適用)区分"];
const AREA_HEADINGS = [...AREA_WIDE_SHEET_FIELDS.code.headingPatterns, ...AREA_WIDE_SHEET_FIELDS.name.headingPatterns];
/** The last name is for a heading that has only a tier or a month. */
const PRICE_HEADINGS = [
  "(値引き?|支援|補助)後の?(調整)?(単位料金|単価)",
  "unit-?price|(調整後?の?|適用)単位料金|調整後の?単価",
  "単位料金|従量料金|(従量)?(料金)?単価|price",
  "",
];

/** Matches a tier's name in a heading: "A", "料金表B" (table B), "C表" (table C) or "第2段階" (block 2). */
const TIER_PATTERN = "(?:料金表)?(?<tier>[a-z]\\d?|第?\\d+段階?目?)表?";
/** Matches a heading or a label of figures that a unit price is made from, and that the audit does not check. */
const UNAUDITED_FIGURE_HEADING_PATTERN = /基準単|基本料金|設備料金|調整額|原料価格|(支援|補助)(単価|額)/;

const UNIT_PRICE_EXPECTATIONS: FigureExpectations = {
  unit: "円/m³",
  converts: true,
  tax: "either",
  price: "adjusted",
  decimals: 2,
};

/** A column of prices, with whatever its heading says that they are for. */
export interface AuditPriceColumn extends ColumnCandidate {
  plan: string;
  tier: string;
  month?: ParsedMonthCell;
}

export interface AuditTableLayout extends RecognisedTableColumns {
  area?: InputSheetColumn;
  areaName?: InputSheetColumn;
  plan?: InputSheetColumn;
  tier?: InputSheetColumn;
  prices: AuditPriceColumn[];
}

export const AUDIT_HEADER_ROW_DETECTORS: HeaderRowDetectors = {
  isKeyHeading: (text) =>
    isMonthColumnHeading(text) ||
    headingMatches(text, ...AREA_HEADINGS, ...AUDIT_PRICE_PLAN_HEADINGS, ...TIER_HEADINGS),
  isGroupHeading: (text) => parseYear(text) !== undefined || parsePriceHeading(text) !== undefined,
};

/**
 * Names the columns of an audit table. Each price has to be told apart by a column of areas or tiers, or by the tier in
 * its heading. Gives undefined for any other table.
 */
export function identifyAuditTableColumns(header: InputTableHeader): AuditTableLayout | undefined {
  const area = findInputColumnByHeading(header, AREA_HEADINGS);
  const otherColumns = header.columns.filter((column) => column !== area);
  const areaName = findInputColumnByHeading(
    { ...header, columns: otherColumns },
    AREA_WIDE_SHEET_FIELDS.name.headingPatterns.slice(0, 1),
  );
  const plan = findInputColumnByHeading(header, AUDIT_PRICE_PLAN_HEADINGS);
  const tier = findInputColumnByHeading(header, TIER_HEADINGS);
  const candidates = otherColumns
    .flatMap((column) => parsePriceColumn(column) ?? [])
    .filter((each) => !(tier && each.tier));
  const hasTierColumns = candidates.some((each) => each.tier !== "");
  const usable = candidates.filter((each) => (each.tier !== "") === hasTierColumns);
  const prices = chooseAmongEquivalentInputColumns(header, usable, (each) =>
    [each.plan, each.tier, each.month?.month ?? each.month?.number].join(),
  );
  if (prices.length === 0 || !(area || tier || hasTierColumns)) return undefined;

  const months = findMonthColumns(header);
  const declareKey = (column: InputSheetColumn | undefined, en: string, ja: string): ExpectedInputColumn[] =>
    column
      ? [
          {
            column,
            role: "key",
            meaning: { en, ja },
            knownWords: [...AREA_HEADINGS, ...AUDIT_PRICE_PLAN_HEADINGS, ...TIER_HEADINGS, "m3"],
          },
        ]
      : [];
  const declarePrice = ({ column, plan }: AuditPriceColumn): ExpectedInputColumn => ({
    column,
    role: "figure",
    meaning: { en: "unit price", ja: "単位料金" },
    knownWords: [...PRICE_HEADINGS, TIER_PATTERN, "(支援|補助|値引き?)+後", escapeRegExp(normaliseHeading(plan))],
    expectations: UNIT_PRICE_EXPECTATIONS,
  });
  const firstPriceIndex = Math.min(...prices.map(({ column }) => column.index));
  const itemColumns = header.columns.filter(
    ({ index, title }) => index < firstPriceIndex && findSkipReasonInHeading(title) !== "note",
  );
  const isNotAdjustedItem = (text: string): boolean =>
    UNAUDITED_FIGURE_HEADING_PATTERN.test(getTextOutsideBrackets(text)) && !/後|込/.test(getTextOutsideBrackets(text));
  return {
    area,
    areaName,
    plan,
    tier,
    prices,
    months: months && { ...months, isBilled: true },
    columns: [
      ...(months ? declareMonthColumns(months, true) : []),
      ...declareKey(area, "area", "区域"),
      ...declareKey(areaName, "area's name", "区域名"),
      ...declareKey(plan, "plan", "契約種別"),
      ...declareKey(tier, "tier", "料金表"),
      ...prices.map(declarePrice),
    ],
    isOnlyChecked: true,
    findRowSkipReason: (row) =>
      itemColumns.some((column) => isNotAdjustedItem(column.getCellText(row))) ? "not-adjusted" : undefined,
    findColumnSkipReason: (column) => {
      if (parsePriceColumn(column) && isBeforeTaxHeading(column.title)) return "before-tax";
      return UNAUDITED_FIGURE_HEADING_PATTERN.test(column.title) ? "not-adjusted" : undefined;
    },
  };
}

function parsePriceColumn(column: InputSheetColumn): AuditPriceColumn | undefined {
  const { title, parts, sheet } = column;
  if (findSkipReasonInHeading(title) || UNAUDITED_FIGURE_HEADING_PATTERN.test(getTextOutsideBrackets(title)))
    return undefined;
  const whole = parsePriceHeading(title);
  if (whole) return { ...whole, column, plan: "" };
  // A table with its months across may have the plan and the tier in two columns that have no headings.
  const [plan = "", ...rest] = parts;
  const ofPlan = sheet.transposedLines && parsePriceHeading(rest.join(" "));
  return ofPlan && { ...ofPlan, column, plan };
}

/** Parses a heading such as "A単位料金", "単位料金（税込）" or "2026年4月適用の従量料金単価". */
function parsePriceHeading(title: string): Pick<AuditPriceColumn, "tier" | "month" | "rank"> | undefined {
  const dates = findQualifiers(normaliseSpacing(title)).filter(({ aspect }) => aspect === "date");
  const [month] = dates.flatMap(({ words }) => parseMonthCell(words.replace("請求", "")) ?? []);
  const name = normaliseHeading(removeQualifiers(title, "date", "tax", "unit", "payment", "band"))
    .replace(new RegExp(`\\((${TIER_PATTERN})\\)`), "$1")
    .replace(/^の/, "");
  const split = splitTierFromHeading({ parts: [name] }, PRICE_HEADINGS, TIER_PATTERN);
  if (!split || !(split.name || split.tier || month)) return undefined;
  // An early-payment price is preferred to a late-payment one, then one with tax to one before tax, then the best name.
  const penalty = (findQualifier("payment", title)?.value === "late" ? 100 : 0) + (isBeforeTaxHeading(title) ? 10 : 0);
  return {
    tier: split.tier,
    month,
    rank: penalty + PRICE_HEADINGS.findIndex((pattern) => headingMatches(split.name, pattern)),
  };
}
