import { stringify } from "csv-stringify/sync";

type CsvOutputRows = (string | null | undefined)[][];

/**
 * Puts an apostrophe before text that starts like a formula, which Excel would otherwise run. Do not pass amounts
 * through this function, or negative ones would become text.
 */
export function escapeCsvFormula(text: string | undefined): string | undefined {
  return text?.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** Renders a whole CSV file. It begins with a byte-order mark, which makes Japanese Excel read it as UTF-8. */
export function renderCsvFile(rows: CsvOutputRows): string {
  return `\uFEFF${renderCsvRows(rows)}`;
}

export function renderCsvRows(rows: CsvOutputRows): string {
  return stringify(rows, { record_delimiter: "windows" });
}
