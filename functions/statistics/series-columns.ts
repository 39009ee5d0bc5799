import { type Amount, exact, plain } from "../core/decimal.ts";
import { labelled, type Words } from "../core/language.ts";
import { distinctBy } from "../core/lists.ts";
import { asideIn, headerKey } from "../input/tables/cells.ts";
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

const BRACKETS = /[([【]([^)\]】]*)[)\]】]/g;
const LIKE_A_UNIT = /円|ドル|\$|トン|kg|m3|%|usd|yen|jpy|\/t/;

/** Those whose name or label the text is. Besides its unit, it may add only what the label has in brackets. */
export function seriesNamed(text: string, known: readonly Series[]): Series[] {
  const wordsIn = (words: string): string[] =>
    headerKey(words)
      .replace(BRACKETS, " $1 ")
      .split(" ")
      .filter(
        (word, index) => word && (index === 0 || !(LIKE_A_UNIT.test(word) || /^(実績|今月|当月|月?平均)$/.test(word))),
      );
  const whole = headerKey(text);
  const words = wordsIn(text);
  const exactly = known.filter(({ name, label }) => [name, label].map(headerKey).includes(whole));
  const loosely = known.filter(({ name, label }) => {
    const [main = "", ...rest] = wordsIn(label);
    const names = [headerKey(name), main];
    return words.some((word) => names.includes(word)) && words.every((word) => [...names, ...rest].includes(word));
  });
  return distinctBy(exactly.length > 0 ? exactly : loosely, ({ name }) => name);
}

export function seriesColumnsIn(sheet: Sheet, header: Header, known: readonly Series[]): SeriesColumn[] {
  const across = header.columns.flatMap((column): SeriesColumn[] => {
    const [first = "", ...lower] = column.parts.filter((part) => !/^(値|数値|価格)$/.test(part));
    const title = first + lower.map((part) => `(${part.replace(BRACKETS, "$1")})`).join("");
    const underGroup = asideIn(first) ? [] : lower.flatMap((part) => seriesNamed(part, known));
    const [series, another] = [seriesNamed(title, known), underGroup].find(({ length }) => length > 0) ?? [];
    if (!another) return series ? [{ column, series }] : [];
    throw refuseRow(sheet, header.anchor, labelled(column.withPlace, ambiguity(another)));
  });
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

/** Refuses a figure whose cell or heading has another unit than its series. */
export function seriesValue(row: Row, { column, key }: SeriesColumn, { unit, label }: Series): Amount {
  const { amount, unit: inCell } = column.quantity(row);
  const heading = headerKey(key?.text(row) ?? column.title).replace(headerKey(label), "");
  const written =
    inCell || [...heading.matchAll(BRACKETS)].map(([, words = ""]) => words).find((words) => LIKE_A_UNIT.test(words));
  const own = partsOfUnit(unit);
  const found = partsOfUnit(written);
  if (own.every((part, index) => [undefined, part].includes(found[index]))) return plain(exact(amount));
  throw column.refuse(row, {
    en: `The formula takes ${label} in ${unit}, not ${written}. Convert the figure.`,
    ja: `${label}の単位は「${unit}」ですが、「${written}」になっています。換算して入力してください。`,
  });
}

function partsOfUnit(unit = ""): string[] {
  return headerKey(unit)
    .replace(/^単位:?|[・、,]?税[込抜別].*/g, "")
    .split(/\/|per/)
    .filter(Boolean)
    .map((part) =>
      part
        .replace(/^(usd|(us)?\$|米ドル)$/, "ドル")
        .replace(/^(m?t|ton(ne)?)$/, "トン")
        .replace(/^(yen|jpy|¥)$/, "円")
        .replace(/^立方メートル$/, "m3"),
    );
}
