import { memoizeByString } from "../../../core/cache.ts";
import { listDistinct } from "../../../core/lists.ts";
import {
  findNonFinalQualifier,
  findQualifierInText,
  removeQualifierWords,
} from "../../../input/qualifiers/classify-words.ts";
import { parseUsageRange, type TierUsageRange } from "../../../input/qualifiers/usage-ranges.ts";
import { getTextOutsideBrackets, normaliseHeading } from "../../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../../input/tables/column.ts";
import { findCandidateHeaders, type TableHeader } from "../../../input/tables/header.ts";
import { type InputSheet } from "../../../input/tables/sheet.ts";
import { AREA_COLUMN_FIELDS, TIER_COLUMN_FIELDS } from "../fields/main-sheet-fields.ts";
import { type SheetField } from "../fields/sheet-field.ts";
import { createPlaceholderTierId } from "./usage-bands.ts";

// Matches the column headings of an area sheet to fields.

export type ColumnsByField<Fields> = Partial<Record<keyof Fields, InputSheetColumn>>;

export interface UsageBandInHeading extends TierUsageRange {
  column: InputSheetColumn;
}

/** Matches the tier ids that can be part of a heading, such as A, A1 or 12. */
export const HEADING_TIER_ID_PATTERN = "[a-z]\\d?|\\d\\d?";
const HEADING_TIER_LABEL_PATTERN = `(?:料金表|区分)?(${HEADING_TIER_ID_PATTERN})(?:表|区分)?`;
const NEW_OR_CURRENT_PREFIX_PATTERN = /^(新(?!規)|改定後|現行)/;

/** Normalises a heading and removes the brackets around a tier's id, so that 基本料金(A) becomes 基本料金a. */
function unbracketTierInHeading(title: string): string {
  return normaliseHeading(title).replace(new RegExp(`\\((?!m3|t\\))(${HEADING_TIER_LABEL_PATTERN})\\)`), "$1");
}

/**
 * Lists the normalised forms of a heading, given with one part to a line. It is memoized, because every field is
 * tried against every heading.
 */
const listMatchKeysForHeading = memoizeByString((heading: string): string[] => {
  const parts = heading.split("\n");
  const title = parts.join(" ");
  const whole = unbracketTierInHeading(title);
  // The headings of two roundings may differ only by "before tax" (税抜) in brackets, so that word is kept.
  if (/端数.*\(税抜\)|\(税抜\).*端数/.test(whole)) return [`税抜${getTextOutsideBrackets(whole)}`];
  if (/^(lng|lpg|プロパン|ブタン)\(%\)$/.test(whole)) return [`${getTextOutsideBrackets(whole)}割合`];
  // A column of old prices, or of prices that are not final, must match no field.
  if (/旧|改定前|前[回月年]/.test(whole) || findNonFinalQualifier(title)) return [];
  const unqualified = unbracketTierInHeading(removeQualifierWords(title, "band", "unit", "tax", "payment"));
  const unqualifiedKeys = whole.includes("端数") ? [] : [unqualified];
  return listDistinct(
    [whole, ...unqualifiedKeys, ...parts].map((key) =>
      getTextOutsideBrackets(key).replace(NEW_OR_CURRENT_PREFIX_PATTERN, ""),
    ),
  );
});

/** Lists the normalised forms ("keys") of a column's heading, against which the fields' patterns are matched. */
export function listColumnHeadingKeys({ parts }: Pick<InputSheetColumn, "parts">): string[] {
  return listMatchKeysForHeading(parts.join("\n"));
}

/**
 * Finds the column that a field's best matching pattern selects. A column of late-payment or "current" (現行) prices is
 * used only if no other column matches.
 */
export function findColumnForField(
  header: TableHeader,
  { headingPatterns }: SheetField,
  listKeys: (column: InputSheetColumn) => string[],
): InputSheetColumn | undefined {
  const listMatchingColumns = (pattern: string): InputSheetColumn[] =>
    header.columns.filter((column) => listKeys(column).some((key) => new RegExp(`^(${pattern})$`).test(key)));
  const [best = []] = headingPatterns.map(listMatchingColumns).filter(({ length }) => length > 0);
  const isFallbackColumn = ({ title }: InputSheetColumn): boolean =>
    findQualifierInText("payment", title)?.value === "late" || /現行/.test(title);
  const preferred = best.filter((column) => !isFallbackColumn(column));
  return InputSheetColumn.requireAtMostOne(header.anchor, preferred.length > 0 ? preferred : best);
}

export function findColumnsForFields<Fields extends Record<string, SheetField>>(
  header: TableHeader,
  fields: Fields,
  listKeys = listColumnHeadingKeys as (column: InputSheetColumn) => string[],
): ColumnsByField<Fields> {
  const found = Object.entries(fields).map(([name, field]) => [name, findColumnForField(header, field, listKeys)]);
  return Object.fromEntries(found.filter(([, column]) => column));
}

/**
 * Splits a heading into a tier and a field. "A基本料金", "料金表A 基本料金" and "基本料金(A)" all give tier A and basic
 * charge (基本料金). A tier with no name is identified by its usage band.
 */
export function splitTierFromHeading(column: InputSheetColumn): { tier: string; keys: string[] } {
  const splits = listColumnHeadingKeys(column).map((key) => {
    const [, leadingTier, textAfter] =
      new RegExp(`^${HEADING_TIER_LABEL_PATTERN}の?(\\P{ASCII}.*)$`, "u").exec(key) ?? [];
    const [, textBefore, trailingTier] =
      new RegExp(`^(.*?\\P{ASCII})${HEADING_TIER_LABEL_PATTERN}$`, "u").exec(key) ?? [];
    return { tier: (leadingTier ?? trailingTier ?? "").toUpperCase(), key: textAfter ?? textBefore ?? key };
  });
  const isTierField = ({ key }: { key: string }): boolean =>
    Object.values(TIER_COLUMN_FIELDS).some(({ headingPatterns }) =>
      new RegExp(`^(${headingPatterns.join("|")})$`).test(key),
    );
  const { tier = "", key = "" } = splits.find(isTierField) ?? {};
  const band = key && !tier && parseUsageBandInHeading(column);
  return { tier: band ? createPlaceholderTierId(band) : tier, keys: [key] };
}

export function parseUsageBandInHeading(column: InputSheetColumn): UsageBandInHeading | undefined {
  const band = parseUsageRange(findQualifierInText("band", column.title)?.words ?? "");
  return band && { ...band, column };
}

/**
 * Finds each row near the top of the sheet that could be the header, because it has a heading for an area's code or
 * name.
 */
export function findAreaHeaderCandidates(sheet: InputSheet): Iterable<TableHeader> {
  const isKeyHeading = (title: string): boolean =>
    [...AREA_COLUMN_FIELDS.code.headingPatterns, ...AREA_COLUMN_FIELDS.name.headingPatterns].some((pattern) =>
      listColumnHeadingKeys({ parts: [title] }).some((key) => new RegExp(`^(${pattern})$`).test(key)),
    );
  const isGroupHeading = (title: string): boolean =>
    new RegExp(`^${HEADING_TIER_LABEL_PATTERN}$`).test(getTextOutsideBrackets(removeQualifierWords(title, "band")));
  return findCandidateHeaders(sheet, { isKeyHeading, isGroupHeading });
}
