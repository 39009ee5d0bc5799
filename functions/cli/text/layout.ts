import stringWidth from "string-width";
import { type Amount, grouped } from "../../core/decimal.ts";
import { asWords, inBoth, joined, type Message, verbatim, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";

export type Row = readonly (Words | string)[];

export function table(rows: readonly Row[], indent = "  "): Message {
  const cellsIn = (say: (words: Words) => string): string[][] => rows.map((row) => row.map(asWords).map(say));
  return () => inBoth((say) => aligned(cellsIn(say), indent));
}

/** By width on screen, which is two for most Japanese characters. Numbers go to the right. */
function aligned(rows: string[][], indent: string): string {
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

export function spaced(...parts: (Words | string | undefined)[]): Words {
  return joined(present(...parts).map(asWords), verbatim(" "));
}

export function figure(amount: Amount | null | undefined): string {
  return amount == null ? "-" : grouped(amount);
}

/** As much of a text's first line as fits. */
export function clipped(text: string, width: number): string {
  const characters = [...text.replace(/\n.*/s, "")].slice(0, width);
  while (stringWidth(characters.join("")) > width) characters.pop();
  return characters.join("");
}

/** The headings that several tables share. */
export const COLUMNS = {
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
} satisfies Record<string, Words>;
