import { keepTruthy, listDistinctByKey } from "../../core/lists.ts";
import { keepUntranslated, type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import {
  BRACKETED_TEXT_PATTERN,
  findSkipReasonInHeading,
  getTextOutsideBrackets,
  listTextsInBrackets,
  normaliseHeading,
} from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { chooseAmongEquivalentInputColumns, findInputColumnByHeading } from "../../input/tables/columns/headings.ts";
import { type InputTableHeader } from "../../input/tables/find/header.ts";
import { createSheetRowRefusal, type InputSheetRow } from "../../input/tables/sheet.ts";
import { type ExpectedInputColumn } from "../../input/tables/table.ts";
import { parseHeadingWords } from "../../input/tables/words/heading-words.ts";
import {
  findNonFinalQualifier,
  findQualifier,
  removeQualifiers,
  type TaxInclusion,
} from "../../input/tables/words/qualifiers.ts";
import { parseExpectedUnit } from "../../input/tables/words/units.ts";
import { escapeRegExp } from "../../input/text.ts";
import { type DeclaredSeries } from "../../tariff/folder/declared-series.ts";

// Finds a retailer's series in a custom table, by the names and labels that its formulas give them.

/**
 * A column of figures, and the series that it holds. If `series` is absent, `nameColumn` names a series on each
 * row.
 */
export interface SeriesColumn {
  column: InputSheetColumn;
  series?: DeclaredSeries;
  nameColumn?: InputSheetColumn;
}

/** Matches words such as "monthly average", "price" and "Saudi", which do not change which series is named. */
const NEUTRAL_SERIES_WORDS_PATTERN =
  "[今当]月|月[間中]?平均|価格|レート|相場|プロパン|サウジ(アラムコ|アラビア)?|米国|モントベルビュー";

/** How well a text names a series, best first. */
const SERIES_MATCH_RANKS = { exact: 0, sameWords: 0.5, moreWords: 1 };

/**
 * Ranks how well a text names a series, by its name or its label. Other words may follow in brackets, but the label's
 * own must then be there too: the buying rate 為替(TTB) does not match the selling rate 為替(TTS).
 */
function rankSeriesMatch(text: string, series: DeclaredSeries): number | undefined {
  const name = normaliseHeading(series.name);
  if ([name, normaliseHeading(series.label)].includes(normaliseHeading(text))) return SERIES_MATCH_RANKS.exact;
  const words = findNonFinalQualifier(text) ? [] : listSignificantHeadingWords(text);
  const [main = "", ...bracketed] = listSignificantHeadingWords(series.label);
  const hasLabelWords = words.includes(name) || bracketed.every((word) => words.includes(word));
  const removeNeutralWords = (word = ""): string => word.replace(new RegExp(NEUTRAL_SERIES_WORDS_PATTERN, "g"), "");
  const isItsWord = (word: string): boolean =>
    [name, main, ...bracketed].includes(word) || (hasLabelWords && removeNeutralWords(word) === "");
  if (words.every(isItsWord) && (words.includes(name) || words.includes(main))) return SERIES_MATCH_RANKS.sameWords;
  const leadingNames = keepTruthy(name, main + bracketed.join(""), hasLabelWords && main);
  const leads = [words[0], removeNeutralWords(words[0])];
  const isNamed = leadingNames.some((each) => leads.includes(each)) && !findSkipReasonInHeading(text);
  return isNamed ? SERIES_MATCH_RANKS.moreWords : undefined;
}

/** Finds the series that any of some texts names best. Several come back only if they are named equally well. */
export function findSeriesNamedBy(
  texts: readonly string[],
  knownSeries: readonly DeclaredSeries[],
): { series: DeclaredSeries; rank: number }[] {
  const matches = texts.flatMap((text) =>
    knownSeries.map((series) => ({ series, rank: rankSeriesMatch(text, series) ?? Number.POSITIVE_INFINITY })),
  );
  const bestRank = Math.min(SERIES_MATCH_RANKS.moreWords, ...matches.map(({ rank }) => rank));
  return listDistinctByKey(
    matches.filter(({ rank }) => rank === bestRank),
    ({ series }) => series.name,
  );
}

/** Lists the patterns of the words that are expected in a column of these series. */
function listSeriesHeadingWordPatterns(series: readonly DeclaredSeries[]): string[] {
  const words = series.flatMap(({ name, label, unit = "" }) => [
    name,
    label,
    ...(parseExpectedUnit(unit) ? [] : [unit]),
    ...listSignificantHeadingWords(label),
  ]);
  return [...words.map(normaliseHeading).map(escapeRegExp), NEUTRAL_SERIES_WORDS_PATTERN, "series|name|item|value"];
}

/** Says what unit and tax a series' figures are expected to have, from its declaration in the tariff. */
export function buildSeriesFigureExpectations(column: InputSheetColumn, series: DeclaredSeries): ExpectedInputColumn {
  const tax = findQualifier("tax", `${series.label} ${series.unit ?? ""}`)?.value as TaxInclusion | undefined;
  const expectations = { unit: series.unit, isUnitLoose: true, converts: true, tax, standsApart: true, decimals: 2 };
  return {
    column,
    role: "figure",
    meaning: keepUntranslated(series.label),
    knownWords: listSeriesHeadingWordPatterns([series]),
    expectations,
  };
}

export function buildSeriesColumnSpecs(
  { column, series, nameColumn }: SeriesColumn,
  knownSeries: readonly DeclaredSeries[],
): ExpectedInputColumn[] {
  const knownWords = listSeriesHeadingWordPatterns(knownSeries);
  if (series || !nameColumn) return keepTruthy(series && buildSeriesFigureExpectations(column, series));
  return [
    { column: nameColumn, role: "heading", meaning: { en: "series", ja: "値の名前" }, knownWords },
    { column, role: "figure", meaning: { en: "value", ja: "値" }, knownWords, expectations: {} },
  ];
}

/**
 * Finds the columns that hold series: either one column for each series, or a single column of values beside a column
 * of names.
 */
export function findSeriesColumns(header: InputTableHeader, knownSeries: readonly DeclaredSeries[]): SeriesColumn[] {
  const candidates = header.columns.flatMap((column) => {
    // A heading of several rows is read as "top(lower)", without any part that says only "value" or "price".
    const [first = "", ...lower] = column.parts.filter((part) => !/^(値|数値|価格)$/.test(part));
    const title = first + lower.map((part) => `(${part.replace(BRACKETED_TEXT_PATTERN, "$1")})`).join("");
    const [match, another] = findSeriesNamedBy([title, ...(findSkipReasonInHeading(first) ? [] : lower)], knownSeries);
    if (!another) return match ? { column, series: match.series, rank: Math.floor(match.rank) } : [];
    throw createSheetRowRefusal(
      header.sheet,
      header.anchor,
      prefixWithLabel(column.displayNameWithPosition, describeAmbiguousSeriesName(another.series)),
    );
  });
  const seriesColumns = chooseAmongEquivalentInputColumns(header, candidates, ({ series }) => series.name);
  if (seriesColumns.length > 0 || knownSeries.length === 0) return seriesColumns;
  const nameColumn = header.columns.find((column) =>
    header.sheet.head.some((row) => findSeriesNamedBy([column.getCellText(row)], knownSeries).length > 0),
  );
  const column = nameColumn && findInputColumnByHeading(header, ["値|数値|価格|value|price"]);
  return column ? [{ column, nameColumn }] : [];
}

function describeAmbiguousSeriesName({ name }: DeclaredSeries): LocalizedText {
  return {
    en: `This fits several series. Write the name of one, such as ${name}.`,
    ja: `当てはまる項目が複数あります。${name} のように、区域ファイルの series の名前で書いてください。`,
  };
}

/** Finds the series that a row's figure belongs to. Gives undefined if the row names no known series. */
export function findSeriesForRow(
  row: InputSheetRow,
  { series, nameColumn }: SeriesColumn,
  knownSeries: readonly DeclaredSeries[],
): DeclaredSeries | undefined {
  if (!nameColumn) return series;
  const [named, another] = findSeriesNamedBy([nameColumn.getCellText(row)], knownSeries);
  if (another) throw nameColumn.refuseCell(row, describeAmbiguousSeriesName(another.series));
  return named?.series;
}

/** Lists a heading's main name, and then each word in its brackets that is neither a qualifier nor ignorable. */
function listSignificantHeadingWords(text: string): string[] {
  const unqualified = removeQualifiers(text, "unit", "tax", "finality");
  const inBrackets = listTextsInBrackets(unqualified).flatMap((words) => words.split(/[・、,]/));
  return [
    getTextOutsideBrackets(unqualified),
    ...inBrackets.filter((word) => parseHeadingWords(word, ["[今当]月|月[間中]?平均"], []).unknown.length > 0),
  ].filter(Boolean);
}
