import { type Amount, formatWithCommas } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  buildInBothLanguages,
  joinMessages,
  keepUntranslated,
  type LocalizedText,
  toLocalizedText,
} from "../../core/localization.ts";
import { measureTerminalWidth } from "./text-width.ts";

// Lays out plain-text tables for the terminal.

export type TerminalTableRow = readonly (LocalizedText | string)[];

/** Builds a message that shows the rows as a table, with its columns aligned separately in each language. */
export function buildTerminalTable(rows: readonly TerminalTableRow[], indent = "  "): LocalizedText {
  const translateCells = (translate: (text: LocalizedText) => string): string[][] =>
    rows.map((row) => row.map(toLocalizedText).map(translate));
  return buildInBothLanguages((translate) => alignTableColumns(translateCells(translate), indent));
}

/**
 * Pads cells so that the columns line up on screen, where most Japanese characters are two columns wide. Columns of
 * numbers are aligned to the right.
 */
function alignTableColumns(rows: string[][], indent: string): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, measureTerminalWidth(cell));
  const isNumericColumn = widths.map((_, index) => {
    const cells = rows.slice(rows.length > 1 ? 1 : 0).map((row) => row[index] ?? "");
    return cells.some((cell) => /\d/.test(cell)) && cells.every((cell) => /^([-+]?[\d,.]+…?|-|)$/.test(cell));
  });
  const padCell = (cell: string, index: number): string => {
    const space = " ".repeat((widths[index] ?? 0) - measureTerminalWidth(cell));
    return isNumericColumn[index] ? space + cell : cell + space;
  };
  return rows.map((row) => (indent + row.map(padCell).join("  ")).trimEnd()).join("\n");
}

export function joinWithSpaces(...parts: (LocalizedText | string | undefined)[]): LocalizedText {
  return joinMessages(keepTruthy(...parts).map(toLocalizedText), keepUntranslated(" "));
}

/** Formats an amount with thousands separators, or as "-" if there is no amount. */
export function formatAmountCell(amount: Amount | null | undefined): string {
  return amount == null ? "-" : formatWithCommas(amount);
}

/** Returns as much of a text's first line as fits in `width` screen columns. */
export function truncateToScreenWidth(text: string, width: number): string {
  const characters = [...text.replace(/\n.*/s, "")].slice(0, width);
  while (measureTerminalWidth(characters.join("")) > width) characters.pop();
  return characters.join("");
}

/** The headings that several tables share. */
export const COLUMN_HEADINGS = {
  area: { en: "Area", ja: "区域" },
  month: { en: "Month", ja: "検針月" },
  meterMonth: { en: "Meter month", ja: "検針月" },
  calendarMonth: { en: "Month", ja: "年月" },
  figure: { en: "Figure", ja: "項目" },
  plan: { en: "Plan", ja: "契約種別" },
  tier: { en: "Tier", ja: "料金表" },
  fuel: { en: "Fuel", ja: "原料" },
  yen: { en: "Yen", ja: "円" },
  yenATonne: { en: "Yen a tonne", ja: "円/トン" },
  basicCharge: { en: "Basic charge", ja: "基本料金" },
  unitPrice: { en: "Unit price", ja: "調整単位料金" },
  cause: { en: "Cause", ja: "理由" },
} satisfies Record<string, LocalizedText>;
