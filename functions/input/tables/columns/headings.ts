import { memoizeByString } from "../../../core/cache.ts";
import { keepTruthy, listDistinct, listGroupsByKey } from "../../../core/lists.ts";
import { normaliseUserEnteredText } from "../../typed-values.ts";
import { getTextOutsideBrackets, normaliseHeading } from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import { type InputTableHeader } from "../find/header.ts";
import { NEW_OR_CURRENT_PATTERN } from "../words/heading-words.ts";
import { findNonFinalQualifier, removeQualifiers } from "../words/qualifiers.ts";

// Matches columns to the names that a kind of table gives them. A name is a regular expression for a whole heading, in
// lower case and with no spaces.

/** Matches the tier ids that can be part of a heading, such as A, A1 or 12. */
export const HEADING_TIER_ID_PATTERN = "[a-z]\\d?|\\d\\d?";
/** Matches a tier as a heading names it, such as "A", "料金表B" (table B) or "C表", and captures its id as `tier`. */
export const HEADING_TIER_LABEL_PATTERN = `(?:料金表|区分)?(?<tier>${HEADING_TIER_ID_PATTERN})(?:表|区分)?`;

type InputColumnHeading = Pick<InputSheetColumn, "parts">;

const compileFullMatchRegExp = memoizeByString((pattern: string) => new RegExp(`^(?:${pattern})$`, "u"));

/**
 * The heading is given with one part to a line. This is memoized, because every name is tried against every heading.
 */
const listHeadingMatchVariantsCached = memoizeByString((heading: string): string[] => {
  const parts = heading.split("\n");
  const title = parts.join(" ");
  const unbracketTier = (text: string): string =>
    normaliseHeading(text).replace(new RegExp(`\\((?!m3|t\\))(${HEADING_TIER_LABEL_PATTERN})\\)`), "$1");
  const whole = unbracketTier(title);
  // The headings of two roundings may differ only by "before tax" (税抜) in brackets, so that word is kept.
  if (/端数.*\(税抜\)|\(税抜\).*端数/.test(whole)) return [`税抜${getTextOutsideBrackets(whole)}`];
  if (/^(lng|lpg|プロパン|ブタン)\(%\)$/.test(whole)) return [`${getTextOutsideBrackets(whole)}割合`];
  // A column of old prices, of differences or of prices that are not final has no name that is wanted.
  if (/旧|改[定正][前額率幅]|前[回月年]|差|増減/.test(whole) || findNonFinalQualifier(title)) return [];
  const unqualified = whole.includes("端数") ? whole : removeQualifiers(title, "band", "unit", "tax", "payment");
  const toName = (text: string): string =>
    getTextOutsideBrackets(unbracketTier(text)).replace(new RegExp(NEW_OR_CURRENT_PATTERN, "g"), "");
  return listDistinct([...[whole, unqualified, ...parts].map(toName), whole]);
});

/**
 * Lists the forms of a heading that names are matched against: with and without its qualifiers, and each of its rows.
 */
export function listHeadingMatchVariants({ parts }: InputColumnHeading): string[] {
  return listHeadingMatchVariantsCached(parts.join("\n"));
}

export function headingMatches(heading: InputColumnHeading | string, ...patterns: readonly string[]): boolean {
  const names = listHeadingMatchVariants(
    typeof heading === "string" ? { parts: [normaliseUserEnteredText(heading)] } : heading,
  );
  return names.some((name) => compileFullMatchRegExp(patterns.join("|")).test(name));
}

/** A column that could be read. Among those that mean the same, the one with the lowest `rank` is. */
export interface ColumnCandidate {
  column: InputSheetColumn;
  rank: number;
}

/** Keeps the best of each group of columns that mean the same, and refuses the table if two are equally good. */
export function chooseAmongEquivalentInputColumns<Each extends ColumnCandidate>(
  { anchor }: InputTableHeader,
  candidates: readonly Each[],
  getMeaning: (candidate: Each) => unknown,
): Each[] {
  return listGroupsByKey(candidates, getMeaning).flatMap((group) => {
    const best = group.filter(({ rank }) => group.every((other) => rank <= other.rank));
    InputSheetColumn.requireAtMostOne(
      anchor,
      best.map(({ column }) => column),
    );
    return best;
  });
}

/**
 * Finds the column that the earliest pattern names. A column of late-payment, "current" (現行) or "reference" (参考)
 * prices is used only if no other column matches that pattern.
 */
export function findInputColumnByHeading(
  header: InputTableHeader,
  patterns: readonly string[],
  listNames: (column: InputSheetColumn) => string[] = listHeadingMatchVariants,
): InputSheetColumn | undefined {
  const candidates = header.columns.flatMap((column) => {
    const index = patterns.findIndex((pattern) =>
      listNames(column).some((name) => compileFullMatchRegExp(pattern).test(name)),
    );
    return index < 0 ? [] : { column, rank: index + (/遅収|late.?payment|現行|参考/i.test(column.title) ? 0.5 : 0) };
  });
  return chooseAmongEquivalentInputColumns(header, candidates, () => "")[0]?.column;
}

/**
 * Splits a heading into a tier and one of the given names. "A基本料金", "料金表A 基本料金" and "基本料金(A)" all give tier A
 * and basic charge (基本料金). The tier is "" if the heading names none.
 */
export function splitTierFromHeading(
  heading: InputColumnHeading,
  patterns: readonly string[],
  tierPattern = HEADING_TIER_LABEL_PATTERN,
): { tier: string; name: string } | undefined {
  const name = `(?<name>${patterns.join("|")})`;
  const forms = [name, `${tierPattern}[の:/]?${name}`, `${name}[:/]?${tierPattern}`].map(compileFullMatchRegExp);
  const [found] = listHeadingMatchVariants(heading).flatMap((text) =>
    keepTruthy(...forms.map((form) => form.exec(text)?.groups)),
  );
  return found && { tier: found.tier?.toUpperCase() ?? "", name: found.name ?? "" };
}
