import stringWidth from "string-width";
import { type Amount, grouped } from "../../core/decimal.ts";

/** Aligns columns by their width on screen, which is two for most Japanese characters. Numbers go to the right. */
export function table(rows: string[][], indent = "  "): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, stringWidth(cell));
  const isNumeric = widths.map((_, index) => {
    const cells = rows.slice(rows.length > 1 ? 1 : 0).map((row) => row[index] ?? "");
    return cells.some((cell) => /\d/.test(cell)) && cells.every((cell) => /^([-+]?[\d,.]+…?|-|)$/.test(cell));
  });
  const pad = (cell: string, index: number): string => {
    const space = " ".repeat((widths[index] ?? 0) - stringWidth(cell));
    return isNumeric[index] ? space + cell : cell + space;
  };
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd()).join("\n");
}

export function figure(amount: Amount | null | undefined): string {
  return amount == null ? "-" : grouped(amount);
}

export function paragraphs(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function lines(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}
