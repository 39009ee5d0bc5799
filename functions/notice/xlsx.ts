import writeXlsxFile, { type CellObject, type Row } from "write-excel-file/node";
import { type Block, type Cell, type Section, type Table, textOf } from "./view/blocks.ts";
import type { NoticeView } from "./view/view.ts";

const BORDER: CellObject = { borderStyle: "thin", borderColor: "#999999", alignVertical: "center", wrap: true };
const LINE_HEIGHT = 16;
/** Column widths by worksheet, in half-width characters. Each fits A4 landscape. */
const WIDTHS: Record<string, number[]> = {
  お知らせ: [30, 16, 16, 16, 16, 16],
  計算: [26, 50, 22, 12],
  早見表: Array(11).fill(9),
};

/** The notice, its working and its 早見表, a worksheet each. Text is always a text cell, never a formula. */
export function noticeXlsx(view: NoticeView): Promise<Uint8Array> {
  const sheets = Object.entries(WIDTHS).flatMap(([sheet, columns], index) => {
    const sections = view.sections.filter((section) => sheetOf(section) === sheet);
    if (index > 0 && sections.length === 0) return [];
    const line = (value: string, style?: CellObject): Row => wideRow(value, columns, style);
    const data: Row[] = [
      line(view.title, { fontSize: 16, fontWeight: "bold", height: 28 }),
      line(`${view.issuer}　${view.issued}`),
      ...view.marks.map(({ label, text }) =>
        line(`【${label}】${text}`, { fontWeight: "bold", backgroundColor: "#fdf8e3" }),
      ),
      ...(index === 0 ? [line(view.lead)] : []),
      ...sections.flatMap(({ heading, blocks }) => [
        [],
        line(heading, { fontSize: 12, fontWeight: "bold", height: 22 }),
        ...blocks.flatMap((block) => rowsOf(block, columns)),
      ]),
      [],
      line(view.source),
    ];
    return [
      {
        sheet,
        data,
        columns: columns.map((width) => ({ width })),
        showGridLines: false,
        orientation: "landscape" as const,
      },
    ];
  });
  return writeXlsxFile(sheets, { fontFamily: "Yu Gothic", fontSize: 10 }).toBuffer();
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

function wideRow(value: string, widths: number[], style?: CellObject): Row {
  const height = heightOf(
    value,
    widths.reduce((sum, width) => sum + width),
  );
  return [{ value, type: String, wrap: true, columnSpan: widths.length, height, ...style }];
}

function rowsOf(block: Block, widths: number[]): Row[] {
  if (block.kind !== "table") return [wideRow(block.text, widths)];
  const heightFor = (row: Cell[]): number =>
    Math.max(...row.map((cell, index) => heightOf(textOf(cell), widths[index] ?? 1)));
  const heading: CellObject = {
    ...BORDER,
    align: "center",
    fontWeight: "bold",
    backgroundColor: "#f2f2f2",
    height: heightFor(block.columns),
  };
  const rows = block.rows.map((row) => {
    const height = heightFor(row);
    return row.map((cell, index) => ({ ...cellOf(cell, block, index), height }));
  });
  const header = block.columns.map((value): CellObject => ({ ...heading, value, type: String }));
  return [...(block.quiet ? [] : [wideRow(block.caption, widths, { fontWeight: "bold" })]), header, ...rows];
}

function cellOf(cell: Cell, table: Table, index: number): CellObject {
  const style: CellObject =
    index === table.emphasis ? { ...BORDER, fontWeight: "bold", backgroundColor: "#e8f1fe" } : BORDER;
  if (typeof cell === "string")
    return { ...style, value: cell, type: String, align: index === 0 || table.layout === "working" ? "left" : "right" };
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
