import { listDistinctByKey } from "../../core/lists.ts";
import { type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import {
  type ColumnNamePatterns,
  classifyWords,
  escapeRegExp,
  findNonFinalQualifier,
  findQualifierInText,
  removeQualifierWords,
} from "../../input/qualifiers/classify-words.ts";
import { type FigureExpectations, type TaxInclusion } from "../../input/qualifiers/figure-expectations.ts";
import {
  BRACKETED_TEXT_PATTERN,
  findSkipReasonInHeading,
  getTextOutsideBrackets,
  listTextsInBrackets,
  normaliseHeading,
} from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { findColumnByName, type TableHeader } from "../../input/tables/header.ts";
import { type InputSheet, type InputSheetRow, refuseRow } from "../../input/tables/sheet.ts";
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

/**
 * Matches words such as "this month" (当月) and "monthly average" (月平均), which do not change which series a heading
 * names.
 */
const MONTHLY_VALUE_WORDS_PATTERN = "[今当]月|月[間中]?平均";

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
      return names.includes(words[0] ?? "") && hasAllLabelWords && !findSkipReasonInHeading(text);
    });
  const strictMatches = listMatches(false);
  return listDistinctByKey(
    strictMatches.length === 0 && allowExtraWords ? listMatches(true) : strictMatches,
    ({ name }) => name,
  );
}

/** Lists the patterns of the words that are expected in a column of these series. */
export function buildSeriesNamePatterns(series: readonly DeclaredSeries[]): ColumnNamePatterns {
  const words = series.flatMap(({ name, label }) => [
    normaliseHeading(name),
    normaliseHeading(label),
    ...listSignificantHeadingWords(label),
  ]);
  return [...words.map(escapeRegExp), MONTHLY_VALUE_WORDS_PATTERN, "series|name|item|value"];
}

/** Says what unit and tax a series' figures are expected to have, from its declaration in the tariff. */
export function buildSeriesFigureExpectations(series: DeclaredSeries): FigureExpectations {
  const tax = findQualifierInText("tax", `${series.label} ${series.unit ?? ""}`)?.value as TaxInclusion | undefined;
  const names = buildSeriesNamePatterns([series]);
  return { unit: series.unit, isUnitLoose: true, converts: true, tax, standsApart: true, decimals: 2, names };
}

/**
 * Finds the columns that hold series: either one column for each series, or a single column of values beside a column
 * of names.
 */
export function findSeriesColumns(
  sheet: InputSheet,
  header: TableHeader,
  knownSeries: readonly DeclaredSeries[],
): SeriesColumn[] {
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
  const column = nameColumn && findColumnByName(header, "値|数値|価格|value|price");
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
  const unqualified = removeQualifierWords(text, "unit", "tax", "finality");
  const inBrackets = listTextsInBrackets(unqualified).flatMap((words) => words.split(/[・、,]/));
  return [
    getTextOutsideBrackets(unqualified),
    ...inBrackets.filter((word) => classifyWords(word, [MONTHLY_VALUE_WORDS_PATTERN]).unknown.length > 0),
  ].filter(Boolean);
}
