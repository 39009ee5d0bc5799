import writeXlsxFile, { type CellObject, type Row } from "write-excel-file/node";
import type { Block, Cell, Section, Table } from "./view/blocks.ts";
import type { NoticeView } from "./view/view.ts";

const BORDER: CellObject = { borderStyle: "thin", borderColor: "#999999", alignVertical: "center", wrap: true };
const LINE_HEIGHT = 16;
const NOTICE_WIDTHS = [42, 22, 22, 22, 22, 22];
const WORKING_WIDTHS = [42, 80, 36, 16];

/** The notice, its working and its 早見表, a worksheet each. Text is always a text cell, never a formula. */
export function noticeXlsx(view: NoticeView): Promise<Uint8Array> {
  const sheetOf = ({ id }: Section): string =>
    id === "quick" ? "早見表" : id.endsWith("working") ? "計算" : "お知らせ";
  const widths: Record<string, number[]> = {
    お知らせ: NOTICE_WIDTHS,
    計算: WORKING_WIDTHS,
    早見表: Array(11).fill(11),
  };
  const sheets = Object.entries(widths).flatMap(([sheet, columns], index) => {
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
        ...blocks.flatMap((block) => rowsOf(block, line)),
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

/** Excel does not fit a merged row to its text, so the height is reckoned here. */
function wideRow(value: string, widths: number[], style?: CellObject): Row {
  const charactersPerLine = widths.reduce((sum, width) => sum + width) / 2;
  const lines = value.split("\n").reduce((count, line) => count + Math.ceil(line.length / charactersPerLine), 0);
  return [{ value, type: String, wrap: true, columnSpan: widths.length, height: lines * LINE_HEIGHT, ...style }];
}

function rowsOf(block: Block, line: (value: string, style?: CellObject) => Row): Row[] {
  if (block.kind !== "table") return [line(block.text)];
  const header = block.columns.map((value): CellObject => {
    return { ...BORDER, value, type: String, align: "center", fontWeight: "bold", backgroundColor: "#f2f2f2" };
  });
  const rows = block.rows.map((row) => row.map((cell, index) => cellOf(cell, block, index)));
  return [...(block.quiet ? [] : [line(block.caption, { fontWeight: "bold" })]), header, ...rows];
}

function cellOf(cell: Cell, table: Table, index: number): CellObject {
  const style: CellObject =
    index === table.emphasis ? { ...BORDER, fontWeight: "bold", backgroundColor: "#e8f1fe" } : BORDER;
  if (typeof cell === "string")
    return { ...style, value: cell, type: String, align: index === 0 || table.layout === "working" ? "left" : "right" };
  const digits = `#,##0${cell.value.replace(/^[^.]*/, "").replace(/\d/g, "0")}${cell.text.endsWith("円") ? '"円"' : ""}`;
  // A spreadsheet's number is a float by definition. It is written with these same digits, and nothing is computed from it.
  return {
    ...style,
    value: Number(cell.value),
    type: Number,
    format: `${cell.signed ? "+" : ""}${digits};"△"${digits};${digits}`,
  };
}
