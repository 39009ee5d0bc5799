import { keepTruthy } from "../../../core/lists.ts";
import { keepUntranslated } from "../../../core/localization.ts";
import { normaliseHeading } from "../../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import {
  findInputColumnByHeading,
  HEADING_TIER_LABEL_PATTERN,
  headingMatches,
  splitTierFromHeading,
} from "../../../input/tables/columns/headings.ts";
import { type HeaderRowDetectors, type InputTableHeader } from "../../../input/tables/find/header.ts";
import { type ExpectedInputColumn } from "../../../input/tables/table.ts";
import { findQualifier } from "../../../input/tables/words/qualifiers.ts";
import { parseUsageRange, type TierUsageRange } from "../../../input/tables/words/usage-ranges.ts";
import { escapeRegExp } from "../../../input/text.ts";
import { AREA_CODE_AND_NAME_FIELDS, TIER_COLUMN_FIELDS } from "../fields/main-sheet-fields.ts";
import { type AreaSheetFieldDefinition } from "../fields/sheet-field.ts";
import { createPlaceholderTierId } from "./usage-bands.ts";

// Matches the column headings of an area sheet to fields.

export type ColumnsByField<Fields> = Partial<Record<keyof Fields, InputSheetColumn>>;

export interface UsageBandInHeading extends TierUsageRange {
  column: InputSheetColumn;
}

export function findColumnsForFields<Fields extends Record<string, AreaSheetFieldDefinition>>(
  header: InputTableHeader,
  fields: Fields,
  listNames?: (column: InputSheetColumn) => string[],
): ColumnsByField<Fields> {
  const found = Object.entries(fields).map(([name, field]) => [
    name,
    findInputColumnByHeading(header, field.headingPatterns, listNames),
  ]);
  return Object.fromEntries(found.filter(([, column]) => column));
}

/**
 * Declares to the pipeline the columns that were found for some fields. `moreWords` may stand in any of the headings.
 */
export function buildAreaSheetColumnSpecs<Name extends string>(
  columns: Partial<Record<NoInfer<Name>, InputSheetColumn>>,
  fields: Record<Name, AreaSheetFieldDefinition>,
  ...moreWords: string[]
): ExpectedInputColumn[] {
  return (Object.keys(fields) as Name[]).flatMap((name) => {
    const { title, headingPatterns, extraHeadingPattern, expectations, parse } = fields[name];
    const column = columns[name];
    const knownWords = keepTruthy(
      escapeRegExp(normaliseHeading(title)),
      ...headingPatterns,
      extraHeadingPattern,
      ...moreWords,
    );
    const role = name in AREA_CODE_AND_NAME_FIELDS ? "key" : "figure";
    return column ? { column, role, meaning: keepUntranslated(title), knownWords, expectations, parse } : [];
  });
}

/** Splits a heading into a tier and the name of a tier's field. A tier with no name is identified by its usage band. */
export function parseTierHeading(column: InputSheetColumn): { tier: string; name: string } | undefined {
  const split = splitTierFromHeading(
    column,
    Object.values(TIER_COLUMN_FIELDS).flatMap((field) => field.headingPatterns),
  );
  const band = split?.tier === "" && parseUsageBandInHeading(column);
  return band ? { ...split, tier: createPlaceholderTierId(band) } : split;
}

export function parseUsageBandInHeading(column: InputSheetColumn): UsageBandInHeading | undefined {
  const band = parseUsageRange(findQualifier("band", column.title)?.words ?? "");
  return band && { ...band, column };
}

/** A header of an area sheet has a heading for an area's code or name, and may have a row of tiers above it. */
export const AREA_SHEET_HEADER_ROW_DETECTORS: HeaderRowDetectors = {
  isKeyHeading: (text) =>
    headingMatches(text, ...Object.values(AREA_CODE_AND_NAME_FIELDS).flatMap((field) => field.headingPatterns)),
  isGroupHeading: (text) => headingMatches(text, HEADING_TIER_LABEL_PATTERN),
};
