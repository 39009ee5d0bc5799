import { labelled, type Words } from "../core/language.ts";
import { distinctBy } from "../core/lists.ts";
import {
  escapedName,
  type Names,
  readWords,
  saidOf,
  unfinalIn,
  withoutQualifiers,
} from "../input/qualifiers/reading.ts";
import { type TaxSide, type Wanted } from "../input/qualifiers/wanted.ts";
import { asideIn, BRACKETS, headerKey, insideBrackets, outsideBrackets } from "../input/tables/cells.ts";
import { Column } from "../input/tables/column.ts";
import { columnNamed, type Header } from "../input/tables/header.ts";
import { type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { type Series } from "../tariff/series.ts";

// Finds a retailer's own series in a table, by the names and labels that its formulas give them.

/** A column of figures, and the series that it holds. With none, `key` names one on each row. */
export interface SeriesColumn {
  column: Column;
  series?: Series;
  key?: Column;
}

/** What a heading calls its figures, and each word in its brackets that is neither a qualifier nor harmless. */
function wordsIn(text: string): string[] {
  const named = withoutQualifiers(text, "unit", "tax", "finality");
  const inBrackets = insideBrackets(named).flatMap((words) => words.split(/[・、,]/));
  return [outsideBrackets(named), ...inBrackets.filter((word) => readWords(word, [MONTHLY]).unknown.length > 0)].filter(
    Boolean,
  );
}

const MONTHLY = "[今当]月|月[間中]?平均";

/**
 * Those whose name or label the text is. Other words may follow in brackets, but not in place of the label's own:
 * 為替(TTB) is not 為替(TTS).
 */
export function seriesNamed(text: string, known: readonly Series[], mayAddWords = true): Series[] {
  const exactly = known.filter(({ name, label }) => [name, label].map(headerKey).includes(headerKey(text)));
  if (exactly.length > 0 || known.length === 0 || unfinalIn(text)) return distinctBy(exactly, ({ name }) => name);
  const words = wordsIn(text);
  const fitting = (addsWords: boolean): Series[] =>
    known.filter(({ name, label }) => {
      const [main = "", ...rest] = wordsIn(label);
      const names = [headerKey(name), main];
      if (!addsWords)
        return words.some((word) => names.includes(word)) && words.every((word) => [...names, ...rest].includes(word));
      const isWhole = words.includes(headerKey(name)) || rest.every((word) => words.includes(word));
      return names.includes(words[0] ?? "") && isWhole && !asideIn(text);
    });
  const plainly = fitting(false);
  return distinctBy(plainly.length === 0 && mayAddWords ? fitting(true) : plainly, ({ name }) => name);
}

export function namesOfSeries(series: readonly Series[]): Names {
  const words = series.flatMap(({ name, label }) => [headerKey(name), headerKey(label), ...wordsIn(label)]);
  return [...words.map(escapedName), MONTHLY, "series|name|item|value"];
}

export function wantedOf(series: Series): Wanted {
  const tax = saidOf("tax", `${series.label} ${series.unit ?? ""}`)?.value as TaxSide | undefined;
  const names = namesOfSeries([series]);
  return { unit: series.unit, isUnitLoose: true, converts: true, tax, standsApart: true, decimals: 2, names };
}

export function seriesColumnsIn(sheet: Sheet, header: Header, known: readonly Series[]): SeriesColumn[] {
  const seriesOf = (column: Column, mayAddWords: boolean): SeriesColumn[] => {
    const [first = "", ...lower] = column.parts.filter((part) => !/^(値|数値|価格)$/.test(part));
    const title = first + lower.map((part) => `(${part.replace(BRACKETS, "$1")})`).join("");
    const underGroup = asideIn(first) ? [] : lower.flatMap((part) => seriesNamed(part, known, mayAddWords));
    const [series, another] =
      [seriesNamed(title, known, mayAddWords), underGroup].find(({ length }) => length > 0) ?? [];
    if (!another) return series ? [{ column, series }] : [];
    throw refuseRow(sheet, header.anchor, labelled(column.withPlace, ambiguity(another)));
  };
  const plain = header.columns.flatMap((column) => seriesOf(column, false));
  const others = header.columns.filter((column) => !plain.some((each) => each.column === column));
  const isStillWanted = ({ series }: SeriesColumn): boolean =>
    !plain.some((each) => each.series?.name === series?.name);
  const across = [...plain, ...others.flatMap((column) => seriesOf(column, true)).filter(isStillWanted)];
  for (const { series } of across)
    Column.only(
      header.anchor,
      across.filter((other) => other.series?.name === series?.name).map(({ column }) => column),
    );
  if (across.length > 0 || known.length === 0) return across;
  const key = header.columns.find((column) =>
    sheet.head.some((row) => seriesNamed(column.text(row), known).length > 0),
  );
  const column = key && columnNamed(header, "値|数値|価格|value|price");
  return column ? [{ column, key }] : [];
}

function ambiguity({ name }: Series): Words {
  return {
    en: `This fits several series. Write the name of one, such as ${name}.`,
    ja: `当てはまる項目が複数あります。${name} のように、区域ファイルの series の名前で書いてください。`,
  };
}

/** Undefined where the row names no series. */
export function seriesIn(row: Row, { series, key }: SeriesColumn, known: readonly Series[]): Series | undefined {
  if (!key) return series;
  const [named, another] = seriesNamed(key.text(row), known);
  if (another) throw key.refuse(row, ambiguity(another));
  return named;
}
