import { groupBy, present } from "../core/lists.ts";
import { isKeptWhole, keptWithNext, openingOf, paginate, type Stacked } from "./pages.ts";
import {
  type Block,
  beforeTaxIn,
  type Cell,
  footerOf,
  isWide,
  type Paper,
  type Section,
  type Table,
  textOf,
  yen,
} from "./view/blocks.ts";
import { isProse } from "./view/cell-style.ts";
import { type SheetRow, type Worksheet, workbookOf } from "./workbook.ts";
import { type CellStyle } from "./workbook-parts.ts";

const LINE_HEIGHT = 16;

/** Column widths by worksheet, in half-width characters. */
const WIDTHS: Record<string, number[]> = {
  お知らせ: [30, 16, 16, 16, 16, 16],
  計算: [26, 50, 22, 14],
  早見表: Array(11).fill(10),
  料金一覧: [11, 26, 22, 9, 26, 13, 11, 14, 11, 13, 24, 13, 11],
};

/** The points of rows that fit a page of A4, once its columns are scaled to the page's width. */
const PAGE_HEIGHT = 920;

interface Line extends Omit<SheetRow, "height">, Stacked {
  isHeader?: boolean;
}

/** A notice, its working and its 早見表 get a worksheet each. */
export function paperXlsx(paper: Paper): Uint8Array {
  const landscape = isWide(paper);
  const bySheet = groupBy(paper.sections, (section) => (landscape ? "料金一覧" : sheetOf(section)));
  const names = Object.keys(WIDTHS).filter((name, index) => bySheet.has(name) || (index === 0 && !landscape));
  const sheets = names.map((name, index): Worksheet => {
    const widths = WIDTHS[name] ?? [];
    const rows = [
      ...headOf(paper, index === 0, widths),
      ...(bySheet.get(name) ?? []).flatMap((section) => sectionOf(section, widths)),
    ];
    if (landscape)
      return { name, landscape, widths, rows, breaks: [], titleRow: rows.findIndex(({ isHeader }) => isHeader) + 1 };
    const ends = paginate(rows, PAGE_HEIGHT)
      .slice(0, -1)
      .flatMap((page) => page.slice(-1));
    return { name, landscape, widths, rows, breaks: ends.map((line) => rows.indexOf(line) + 1) };
  });
  return workbookOf(sheets, footerOf(paper));
}

function sheetOf({ blocks }: Section): string {
  const has = (layout: Table["layout"]): boolean =>
    blocks.some((block) => block.kind === "table" && block.layout === layout);
  if (has("grid")) return "早見表";
  return has("working") ? "計算" : "お知らせ";
}

function headOf(
  { title, issuer, issued, marks, greeting, lead, source }: Paper,
  isFirst: boolean,
  widths: number[],
): Line[] {
  const words = isFirst ? present(greeting, lead, source) : [];
  return [
    { ...wideLine(title, widths, { size: 16, bold: true }), height: 28 },
    { ...wideLine(present(issuer, issued).join("　"), widths, { size: 12 }), height: 22 },
    ...marks.map(({ label, text }) => wideLine(`【${label}】${text}`, widths, { bold: true, fill: "FDF8E3" })),
    ...words.map((each) => wideLine(each, widths)),
  ];
}

function sectionOf({ heading, blocks }: Section, widths: number[]): Line[] {
  const title = { ...wideLine(heading, widths, { size: 12, bold: true }), height: 30, keepsWithNext: true };
  const opening = openingOf(blocks);
  const lines = blocks.map((block) => linesOf(block, widths));
  return [title, ...keptWithNext(lines.slice(0, opening).flat()), ...lines.slice(opening).flat()];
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

function wideLine(value: string, widths: number[], style: CellStyle = {}): Line {
  const width = widths.reduce((sum, each) => sum + each);
  return { height: heightOf(value, width), cells: [{ value, style }], spans: true };
}

/** So that an amount before tax is a number too: in a list it gets a column at the end, and elsewhere a row below. */
function withCellsBeforeTax(table: Table): Table {
  const { layout, columns, rows } = table;
  const having = [...columns.keys()].filter((index) => rows.some((row) => beforeTaxIn(row[index])));
  const cellAt = (row: Cell[], index: number): Cell => yen(beforeTaxIn(row[index]));
  if (layout === "list")
    return {
      ...table,
      columns: [...columns, ...having.map((index) => columns[index]?.replace("税込", "税抜") ?? "")],
      rows: rows.map((row) => [...row, ...having.map((index) => cellAt(row, index))]),
    };
  const below = (row: Cell[]): Cell[] => row.map((_, index) => (index === 0 ? "　（税抜）" : cellAt(row, index)));
  return { ...table, rows: rows.flatMap((row) => (row.some(beforeTaxIn) ? [row, below(row)] : [row])) };
}

function linesOf(given: Block, widths: number[]): Line[] {
  if (given.kind !== "table") return [wideLine(given.text, widths)];
  const block = withCellsBeforeTax(given);
  const heightFor = (cells: Cell[]): number =>
    Math.max(
      ...cells.map((cell, index) => (typeof cell === "string" ? heightOf(cell, widths[index] ?? 1) : LINE_HEIGHT)),
    );
  const style: CellStyle = { border: true, align: "center", bold: true, fill: "F2F2F2" };
  const header = {
    height: heightFor(block.columns),
    cells: block.columns.map((value) => ({ value, style })),
    isHeader: true,
  };
  const opening = [...(block.quiet ? [] : [wideLine(block.caption, widths, { bold: true })]), header];
  const rows = block.rows.map((row, at, { length }) => ({
    height: heightFor(row),
    cells: row.map((cell, index) => cellOf(cell, block, index)),
    keepsWithNext: isKeptWhole(block) && at < length - 1,
  }));
  return [...keptWithNext(opening), ...rows];
}

function cellOf(cell: Cell, table: Table, index: number): SheetRow["cells"][number] {
  const bold = index === table.emphasis;
  const style: CellStyle = {
    border: true,
    bold,
    fill: bold ? "E8F1FE" : undefined,
    align: isProse(table, cell, index) ? "left" : "right",
  };
  // Excel would round a figure that is cut short.
  if (typeof cell === "string" || cell.text.includes("…")) return { value: textOf(cell), style };
  const unit = cell.text.replace(/^[+△]?[\d,.]+|[";\\]/g, "");
  const digits = `#,##0${cell.value.replace(/^[^.]*/, "").replace(/\d/g, "0")}${unit && `"${unit}"`}`;
  return {
    value: cell.value,
    style: { ...style, format: `${cell.signed ? "+" : ""}${digits};"△"${digits};${digits}` },
  };
}
