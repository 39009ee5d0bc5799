import writeXlsxFile, { type CellObject, type Row } from "write-excel-file/node";
import { groupBy, present } from "../core/lists.ts";
import type { Stacked } from "./pages.ts";
import { isKeptWhole, paginate } from "./pages.ts";
import type { Paper } from "./view/blocks.ts";
import { type Block, type Cell, footerOf, isWide, type Section, type Table, textOf } from "./view/blocks.ts";
import { isProse } from "./view/cell-style.ts";
import { forPrinting } from "./workbook-print.ts";

const BORDER: CellObject = { borderStyle: "thin", borderColor: "#999999", alignVertical: "center", wrap: true };
const LINE_HEIGHT = 16;
/** Column widths by worksheet, in half-width characters. */
const WIDTHS: Record<string, number[]> = {
  お知らせ: [30, 16, 16, 16, 16, 16],
  計算: [26, 50, 22, 12],
  早見表: Array(11).fill(10),
  料金一覧: [11, 26, 22, 9, 26, 13, 11, 14, 11, 13, 24],
};

/** The points of rows that fit a page of A4, once its columns are scaled to the page's width. */
const PAGE_HEIGHT = 840;

interface Line extends Stacked {
  row: Row;
  isHeader?: boolean;
}

/** A notice, its working and its 早見表 get a worksheet each. Text is always a text cell, never a formula. */
export async function paperXlsx(paper: Paper): Promise<Uint8Array> {
  const landscape = isWide(paper);
  const bySheet = groupBy(paper.sections, (section) => (landscape ? "料金一覧" : sheetOf(section)));
  const names = Object.keys(WIDTHS).filter((name, index) => bySheet.has(name) || (index === 0 && !landscape));
  const sheets = names.map((name, index) => {
    const widths = WIDTHS[name] ?? [];
    const lines = [
      ...headOf(paper, index === 0, widths),
      ...(bySheet.get(name) ?? []).flatMap((section) => sectionOf(section, widths)),
    ];
    const ends = paginate(lines, PAGE_HEIGHT)
      .slice(0, -1)
      .flatMap((page) => page.slice(-1));
    const header = lines.findIndex(({ isHeader }) => isHeader) + 1;
    const printing = landscape
      ? { breaks: [], titleRow: header }
      : { breaks: ends.map((line) => lines.indexOf(line) + 1) };
    return { name, landscape, widths, lines, ...printing };
  });
  const written = sheets.map(({ name, widths, lines }) => {
    return {
      sheet: name,
      data: lines.map(({ row }) => row),
      columns: widths.map((width) => ({ width })),
      showGridLines: false,
    };
  });
  const workbook = await writeXlsxFile(written, { fontFamily: "Yu Gothic", fontSize: 10 }).toBuffer();
  return forPrinting(workbook, sheets, footerOf(paper));
}

function headOf(
  { title, issuer, issued, marks, greeting, lead, source }: Paper,
  isFirst: boolean,
  widths: number[],
): Line[] {
  const words = isFirst ? present(greeting, lead, source) : [];
  return [
    wideLine(title, widths, { fontSize: 16, fontWeight: "bold", height: 28 }),
    wideLine(present(issuer, issued).join("　"), widths, { fontSize: 12 }),
    ...marks.map(({ label, text }) =>
      wideLine(`【${label}】${text}`, widths, { fontWeight: "bold", backgroundColor: "#fdf8e3" }),
    ),
    ...words.map((each) => wideLine(each, widths)),
  ];
}

function sectionOf({ heading, blocks }: Section, widths: number[]): Line[] {
  const title = wideLine(heading, widths, { fontSize: 12, fontWeight: "bold", height: 30, alignVertical: "bottom" });
  return [{ ...title, keepsWithNext: true }, ...blocks.flatMap((block) => linesOf(block, widths))];
}

function sheetOf({ blocks }: Section): string {
  const has = (layout: Table["layout"]): boolean =>
    blocks.some((block) => block.kind === "table" && block.layout === layout);
  if (has("grid")) return "早見表";
  return has("working") ? "計算" : "お知らせ";
}

function widthOf(line: string): number {
  return line.length + line.replace(/[ -~]/g, "").length;
}

/** Spreadsheets do not fit a row to wrapped text when they open a file, so the height is reckoned here. */
function heightOf(text: string, width: number): number {
  return (
    LINE_HEIGHT * text.split("\n").reduce((lines, line) => lines + Math.max(1, Math.ceil(widthOf(line) / width)), 0)
  );
}

function wideLine(value: string, widths: number[], style?: CellObject): Line {
  const height =
    style?.height ??
    heightOf(
      value,
      widths.reduce((sum, width) => sum + width),
    );
  return { height, row: [{ value, type: String, wrap: true, columnSpan: widths.length, height, ...style }] };
}

function linesOf(block: Block, widths: number[]): Line[] {
  if (block.kind !== "table") return [wideLine(block.text, widths)];
  const lineOf = (cells: Cell[], draw: (cell: Cell, index: number) => CellObject): Line => {
    const height = Math.max(...cells.map((cell, index) => heightOf(textOf(cell), widths[index] ?? 1)));
    return { height, row: cells.map((cell, index) => ({ ...draw(cell, index), height })) };
  };
  const heading: CellObject = {
    ...BORDER,
    type: String,
    align: "center",
    fontWeight: "bold",
    backgroundColor: "#f2f2f2",
  };
  const header = { ...lineOf(block.columns, (cell) => ({ ...heading, value: textOf(cell) })), isHeader: true };
  const opening = [...(block.quiet ? [] : [wideLine(block.caption, widths, { fontWeight: "bold" })]), header];
  const rows = block.rows.map((row, at, { length }) => ({
    ...lineOf(row, (cell, index) => cellOf(cell, block, index)),
    keepsWithNext: isKeptWhole(block) && at < length - 1,
  }));
  return [...opening.map((line) => ({ ...line, keepsWithNext: true })), ...rows];
}

function cellOf(cell: Cell, table: Table, index: number): CellObject {
  const style: CellObject =
    index === table.emphasis ? { ...BORDER, fontWeight: "bold", backgroundColor: "#e8f1fe" } : BORDER;
  if (typeof cell === "string")
    return { ...style, value: cell, type: String, align: isProse(table, cell, index) ? "left" : "right" };
  const unit = cell.text.replace(/^[+△]?[\d,.]+|[";\\]/g, "");
  const digits = `#,##0${cell.value.replace(/^[^.]*/, "").replace(/\d/g, "0")}${unit && `"${unit}"`}`;
  // A spreadsheet's number is a float by definition. It is written with these same digits, and nothing is computed from it.
  return {
    ...style,
    value: Number(cell.value),
    type: Number,
    format: `${cell.signed ? "+" : ""}${digits};"△"${digits};${digits}`,
  };
}
