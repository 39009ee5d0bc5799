import { CsvError, parse } from "csv-parse/sync";
import { FileRefusal } from "../fault.ts";
import { type InputFile } from "../file.ts";
import { decodeText } from "../text.ts";
import { parseAmount } from "../values.ts";
import { parseMonthCell } from "./months.ts";
import { HEAD_ROWS, isBlank, type Row, type Sheet } from "./sheet.ts";

const MAX_LINE_LENGTH = 100_000;

/** The text split at each separator. Counting separators misleads, so the reader that knows a header picks one. */
export function csvSheets(file: InputFile): Sheet[] {
  const text = decodeText(file);
  refuseLongLines(file.name, text);
  return [",", "\t", ";"].map((delimiter) => {
    const head: Row[] = [];
    // A quoting fault ends the head early. If this is the right separator, the scan reports it.
    split(text.slice(0, MAX_LINE_LENGTH), delimiter, (row) => head.length < HEAD_ROWS && head.push(row));
    const scan = (visit: (row: Row) => void): void => {
      let swallowing: number | undefined;
      const unclosed = split(text, delimiter, (row) => {
        if (swallowsRows(row, delimiter)) swallowing ??= row.line;
        if (swallowing === undefined) visit(row);
      });
      const brokenLine = swallowing ?? unclosed;
      if (brokenLine === undefined) return;
      const message = {
        en: "a quotation mark opens here and takes in the rows below. Remove or close it, or save the file again.",
        ja: 'この行の引用符（"）が閉じられておらず、後の行まで1つのセルになっています。引用符を消すか、Excelで保存し直してください。',
      };
      throw new FileRefusal({ file: file.name, line: brokenLine, message });
    };
    return { file: file.name, head, scan };
  });
}

/** A stray quotation mark, as for "ditto", makes one cell of all that follows up to the next. */
function swallowsRows({ cells }: Row, delimiter: string): boolean {
  const looksLikeRow = (line: string): boolean => {
    const parts = line.split(delimiter);
    const hasMonth = parts.some((part) => !parseAmount(part) && parseMonthCell(part));
    return parts.some((part) => parseAmount(part)) && (hasMonth || parts.length >= Math.max(3, cells.length - 1));
  };
  return cells.some((cell) => cell.includes("\n") && cell.split("\n").slice(1).some(looksLikeRow));
}

/** Returns the line where the quoting breaks, if it does. */
function split(text: string, delimiter: string, visit: (row: Row) => unknown): number | undefined {
  let lastLine = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record: (cells: string[], { lines }) => {
        if (!isBlank(cells)) visit({ line: lastLine + 1, cells });
        lastLine = lines;
        return null;
      },
    });
    return undefined;
  } catch (error) {
    if (error instanceof CsvError) return lastLine + 1;
    throw error;
  }
}

function refuseLongLines(file: string, text: string): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const next = text.indexOf("\n", start) + 1 || text.length;
    if (next - start > MAX_LINE_LENGTH) {
      const message = {
        en: `this line is over ${MAX_LINE_LENGTH} characters long, which no row of a table is. Check the file.`,
        ja: `この行は${MAX_LINE_LENGTH}文字を超えており、表の行とは考えられません。正しいファイルか確認してください。`,
      };
      throw new FileRefusal({ file, line, message });
    }
    start = next;
  }
}
