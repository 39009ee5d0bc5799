import { listed, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { quoted } from "../fault.ts";
import { bare } from "../values.ts";
import { parseQuantity } from "./cells.ts";
import { filledCells, type Row, type Sheet } from "./sheet.ts";

// What to say of a file that is not the table that was asked for.

const ROWS_SEARCHED = 12;
const MOST_HEADINGS = 24;

function wordsIn(row: Row): string[] {
  return filledCells(row).filter((cell) => !parseQuantity(cell));
}

/** Quotes the rows that are most like a header: the first with the most words, and any under it that hold no number. */
export function describeHeadings(sheets: readonly Sheet[]): Words | undefined {
  const tops = sheets.filter(({ hidden }) => !hidden).map(({ head }) => head.slice(0, ROWS_SEARCHED));
  const [first] = tops.flat().sort((a, b) => wordsIn(b).length - wordsIn(a).length);
  if (!first || wordsIn(first).length < 2) return undefined;
  const under = tops.find((rows) => rows.includes(first))?.find(({ line }) => line === first.line + 1);
  const rows = present(first, under && !under.cells.some((cell) => parseQuantity(cell)) && under);
  const headings = rows.flatMap(wordsIn).slice(0, MOST_HEADINGS);
  const { en, ja } = listed(headings.map((cell) => quoted(bare(cell))));
  return {
    en: `The headings of row ${first.line} are ${en}.`,
    ja: `このファイルの${first.line}行目の見出しは、${ja}です。`,
  };
}

/** gencho's own workbooks for customers are laid out to be read, with several tables on a sheet. */
export function describeNotice([sheet]: readonly Sheet[]): Words | undefined {
  const [title = ""] = sheet?.head[0]?.cells ?? [];
  const isOurs = /^(お知らせ|料金一覧)$/.test(sheet?.name ?? "") && /検針分 ガス料金(のお知らせ|一覧)/.test(title);
  if (!isOurs) return undefined;
  return {
    en: `this is a notice of a month's prices (${quoted(title).en}), made for customers to read. It cannot be imported. The CSV of the same month can be audited.`,
    ja: `このファイルは、お客さま向けの${quoted(title).ja}で、取り込みには使えません。単位料金の照合には、同じ月のCSVを使えます。`,
  };
}
