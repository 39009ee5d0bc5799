import { stringify } from "csv-stringify/sync";

type Rows = (string | null | undefined)[][];

/** Excel runs a cell that starts like a formula. Amounts do not pass through here, so negative ones stay numbers. */
export function asText(text: string | undefined): string | undefined {
  return text?.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** The byte-order mark makes Japanese Excel read it as UTF-8. */
export function csvText(rows: Rows): string {
  return `\uFEFF${csvRows(rows)}`;
}

export function csvRows(rows: Rows): string {
  return stringify(rows, { record_delimiter: "windows" });
}
