import { keepTruthy, listDistinctByKey } from "../../core/lists.ts";
import { keepUntranslated, type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import {
  BRACKETED_TEXT_PATTERN,
  findSkipReasonInHeading,
  getTextOutsideBrackets,
  listTextsInBrackets,
  normaliseHeading,
} from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { findColumn } from "../../input/tables/columns/headings.ts";
import { type TableHeader } from "../../input/tables/find/header.ts";
import { type InputSheetRow, refuseRow } from "../../input/tables/sheet.ts";
import { type DeclaredColumn } from "../../input/tables/table.ts";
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

/**
 * Finds the series that a heading or a cell names, by its name or its label. Extra words may follow in brackets, but
 * the label's own bracketed words must be there too: the buying rate 為替(TTB) does not match the selling rate
 * 為替(TTS).
 */
export function findSeriesMatchingText(
  text: string,
  knownSeries: readonly DeclaredSeries[],
  allowExtraWords = true,
): DeclaredSeries[] {
  const exactMatches = knownSeries.filter(({ name, label }) =>
    [name, label].map(normaliseHeading).includes(normaliseHeading(text)),
  );
  if (exactMatches.length > 0 || knownSeries.length === 0 || findNonFinalQualifier(text))
    return listDistinctByKey(exactMatches, ({ name }) => name);
  const words = listSignificantHeadingWords(text);
  const listMatches = (withExtraWords: boolean): DeclaredSeries[] =>
    knownSeries.filter(({ name, label }) => {
      const [main = "", ...bracketed] = listSignificantHeadingWords(label);
      const names = [normaliseHeading(name), main];
      if (!withExtraWords)
        return (
          words.some((word) => names.includes(word)) && words.every((word) => [...names, ...bracketed].includes(word))
        );
      const hasAllLabelWords =
        words.includes(normaliseHeading(name)) || bracketed.every((word) => words.includes(word));
      const first = words[0]?.replace(new RegExp(NEUTRAL_SERIES_WORDS_PATTERN, "g"), "");
      const isNamed = [words[0], first].some(
        (word) =>
          (names.includes(word ?? "") && hasAllLabelWords) || word === main + bracketed.join("") || word === names[0],
      );
      return isNamed && !findSkipReasonInHeading(text);
    });
  const strictMatches = listMatches(false);
  return listDistinctByKey(
    strictMatches.length === 0 && allowExtraWords ? listMatches(true) : strictMatches,
    ({ name }) => name,
  );
}

/** Lists the patterns of the words that are expected in a column of these series. */
function listSeriesWords(series: readonly DeclaredSeries[]): string[] {
  const words = series.flatMap(({ name, label, unit = "" }) => [
    name,
    label,
    ...(parseExpectedUnit(unit) ? [] : [unit]),
    ...listSignificantHeadingWords(label),
  ]);
  return [...words.map(normaliseHeading).map(escapeRegExp), NEUTRAL_SERIES_WORDS_PATTERN, "series|name|item|value"];
}

/** Says what unit and tax a series' figures are expected to have, from its declaration in the tariff. */
export function declareSeriesFigure(column: InputSheetColumn, series: DeclaredSeries): DeclaredColumn {
  const tax = findQualifier("tax", `${series.label} ${series.unit ?? ""}`)?.value as TaxInclusion | undefined;
  const expectations = { unit: series.unit, isUnitLoose: true, converts: true, tax, standsApart: true, decimals: 2 };
  return {
    column,
    role: "figure",
    meaning: keepUntranslated(series.label),
    knownWords: listSeriesWords([series]),
    expectations,
  };
}

export function declareSeriesColumns(
  { column, series, nameColumn }: SeriesColumn,
  knownSeries: readonly DeclaredSeries[],
): DeclaredColumn[] {
  const knownWords = listSeriesWords(knownSeries);
  if (series || !nameColumn) return keepTruthy(series && declareSeriesFigure(column, series));
  return [
    { column: nameColumn, role: "heading", meaning: { en: "series", ja: "値の名前" }, knownWords },
    { column, role: "figure", meaning: { en: "value", ja: "値" }, knownWords, expectations: {} },
  ];
}

/**
 * Finds the columns that hold series: either one column for each series, or a single column of values beside a column
 * of names.
 */
export function findSeriesColumns(header: TableHeader, knownSeries: readonly DeclaredSeries[]): SeriesColumn[] {
  const { sheet } = header;
  const matchColumnToSeries = (column: InputSheetColumn, allowExtraWords: boolean): SeriesColumn[] => {
    // A heading of several rows is read as "top(lower)", without any part that says only "value" or "price".
    const [first = "", ...lower] = column.parts.filter((part) => !/^(値|数値|価格)$/.test(part));
    const title = first + lower.map((part) => `(${part.replace(BRACKETED_TEXT_PATTERN, "$1")})`).join("");
    const lowerPartMatches = findSkipReasonInHeading(first)
      ? []
      : lower.flatMap((part) => findSeriesMatchingText(part, knownSeries, allowExtraWords));
    const [series, another] =
      [findSeriesMatchingText(title, knownSeries, allowExtraWords), lowerPartMatches].find(
        ({ length }) => length > 0,
      ) ?? [];
    if (!another) return series ? [{ column, series }] : [];
    throw refuseRow(
      sheet,
      header.anchor,
      prefixWithLabel(column.displayNameWithPosition, describeAmbiguousSeriesName(another)),
    );
  };
  const strictColumns = header.columns.flatMap((column) => matchColumnToSeries(column, false));
  const others = header.columns.filter((column) => !strictColumns.some((each) => each.column === column));
  const isSeriesUnmatched = ({ series }: SeriesColumn): boolean =>
    !strictColumns.some((each) => each.series?.name === series?.name);
  const seriesColumns = [
    ...strictColumns,
    ...others.flatMap((column) => matchColumnToSeries(column, true)).filter(isSeriesUnmatched),
  ];
  for (const { series } of seriesColumns)
    InputSheetColumn.requireAtMostOne(
      header.anchor,
      seriesColumns.filter((other) => other.series?.name === series?.name).map(({ column }) => column),
    );
  if (seriesColumns.length > 0 || knownSeries.length === 0) return seriesColumns;
  const nameColumn = header.columns.find((column) =>
    sheet.head.some((row) => findSeriesMatchingText(column.getCellText(row), knownSeries).length > 0),
  );
  const column = nameColumn && findColumn(header, ["値|数値|価格|value|price"]);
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
  const [named, another] = findSeriesMatchingText(nameColumn.getCellText(row), knownSeries);
  if (another) throw nameColumn.refuseCell(row, describeAmbiguousSeriesName(another));
  return named;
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
