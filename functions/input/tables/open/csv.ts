import { CsvError, parse } from "csv-parse/sync";
import { FileRefusal } from "../../fault.ts";
import { parseAmount } from "../../typed-values.ts";
import { areAllCellsBlank, HEADER_SEARCH_ROWS, type InputSheet, type InputSheetRow } from "../sheet.ts";
import { parseMonthCell } from "../values/month-cells.ts";

const MAX_CSV_LINE_LENGTH = 100_000;

/**
 * Parses a text file three ways: split at commas, at tabs and at semicolons. Counting the separators would mislead, so
 * the caller picks the sheet in which it recognises a header.
 */
export function parseCsvWithEachDelimiter(file: string, text: string): InputSheet[] {
  assertNoOverlongLines(file, text);
  return [",", "\t", ";"].map((delimiter) => {
    const head: InputSheetRow[] = [];
    // A quoting fault ends the head early. If this is the right separator, the scan reports it.
    scanCsvRows(
      text.slice(0, MAX_CSV_LINE_LENGTH),
      delimiter,
      (row) => head.length < HEADER_SEARCH_ROWS && head.push(row),
    );
    const scan = (visit: (row: InputSheetRow) => void): void => {
      let swallowing: number | undefined;
      const unclosed = scanCsvRows(text, delimiter, (row) => {
        if (hasQuoteSpanningRows(row, delimiter)) swallowing ??= row.line;
        if (swallowing === undefined) visit(row);
      });
      const brokenLine = swallowing ?? unclosed;
      if (brokenLine === undefined) return;
      const message = {
        en: "a quotation mark opens here and takes in the rows below. Remove or close it, or save the file again.",
        ja: 'この行の引用符（"）が閉じられておらず、後の行まで1つのセルになっています。引用符を消すか、Excelで保存し直してください。',
      };
      throw new FileRefusal({ file, line: brokenLine, message });
    };
    return { file, head, scan };
  });
}

/** A stray quotation mark, as for "ditto", makes one cell of all that follows up to the next. */
function hasQuoteSpanningRows({ cells }: InputSheetRow, delimiter: string): boolean {
  const looksLikeRow = (line: string): boolean => {
    const parts = line.split(delimiter);
    const hasMonth = parts.some((part) => !parseAmount(part) && parseMonthCell(part));
    return parts.some((part) => parseAmount(part)) && (hasMonth || parts.length >= Math.max(3, cells.length - 1));
  };
  return cells.some((cell) => cell.includes("\n") && cell.split("\n").slice(1).some(looksLikeRow));
}

/** Returns the line where the quoting breaks, if it does. */
function scanCsvRows(text: string, delimiter: string, visit: (row: InputSheetRow) => unknown): number | undefined {
  let lastLine = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record: (cells: string[], { lines }) => {
        if (!areAllCellsBlank(cells)) visit({ line: lastLine + 1, cells });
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

function assertNoOverlongLines(file: string, text: string): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const next = text.indexOf("\n", start) + 1 || text.length;
    if (next - start > MAX_CSV_LINE_LENGTH) {
      const message = {
        en: `this line is over ${MAX_CSV_LINE_LENGTH} characters long, which no row of a table is. Check the file.`,
        ja: `この行は${MAX_CSV_LINE_LENGTH}文字を超えており、表の行とは考えられません。正しいファイルか確認してください。`,
      };
      throw new FileRefusal({ file, line, message });
    }
    start = next;
  }
}
