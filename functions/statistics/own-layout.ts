import type { Decimal } from "../core/decimal.ts";
import { exact } from "../core/decimal.ts";
import { Column } from "../input/column.ts";
import { quoted } from "../input/fault.ts";
import type { TableShape } from "../input/figure-rows.ts";
import { filledCells, type Row, refuseRow, type Sheet, widthOf } from "../input/sheet.ts";
import { parseAmount, parseMonth, tidy } from "../input/values.ts";
import type { Fuel } from "../pricing/terms.ts";
import { fuelsNamedIn, hasForeignUnit, isUnclear, massUnitIn, moneyUnitIn, type Role, roleOf } from "./vocabulary.ts";

export interface Heading {
  column: Column;
  role: Role;
  /** Where the header names the fuel. Otherwise a fuel column does. */
  fuel?: Fuel;
  /** Turns a cell into tonnes, thousands of yen, or yen a tonne. */
  scale: Decimal;
}

/** The header of a table that a person made: one row or several, with fuels across or down. */
export interface OwnLayout extends TableShape {
  kind: "monthly" | "averages";
  headings: Heading[];
}

const MEASURES: readonly (Role | undefined)[] = ["quantity", "value", "price"];

export function findOwnLayout(sheet: Sheet): OwnLayout | undefined {
  for (const [index, row] of sheet.head.entries()) {
    const layout = row.cells.some((cell) => roleOf(cell)?.match(/month/i)) ? layoutAt(sheet, index, row) : undefined;
    if (layout) return layout;
  }
  return undefined;
}

function layoutAt(sheet: Sheet, index: number, anchor: Row): OwnLayout | undefined {
  const rows = headerRows(sheet.head, index, anchor);
  const header = rows.at(-1) ?? anchor;
  const width = Math.max(...rows.map(widthOf));
  const headings = headingsOf(sheet, rows, width, unitNotes(sheet, rows));
  const first = (role: Role): Heading | undefined => headings.find((heading) => heading.role === role);

  const kind = first("quantity") && first("value") ? "monthly" : "averages";
  const figures = headings.filter(({ role }) => (kind === "monthly" ? /quantity|value/ : /price/).test(role));
  const month = kind === "monthly" ? first("month") : first("meterMonth");
  if (figures.length === 0 || !(first("fuel") || figures.some(({ fuel }) => fuel))) return undefined;
  if (!month) {
    const advice =
      kind === "monthly"
        ? {
            en: 'quantities and values go by the month of import, not by meter month. Head that column "年月" or "month".',
            ja: "数量と金額は、検針月ではなく輸入した月ごとの値です。月の列の見出しを「年月」にしてください。",
          }
        : {
            en: 'the prices could be by month of import or by meter month. If they are announced three-month averages, head the month column "検針月" or "meterMonth".',
            ja: "輸入した月の価格か、検針月に適用する価格かが分かりません。公表された3か月平均であれば、月の列の見出しを「検針月」にしてください。",
          };
    throw refuseRow(sheet, anchor, advice);
  }
  const used = headings.filter((heading) => !MEASURES.includes(heading.role) || figures.includes(heading));
  refuseAmbiguity(sheet, anchor, used);
  const unclear = anchor.cells.find(
    (title, at) => isUnclear(title) && !headings.some(({ column }) => column.index === at),
  );
  if (unclear) {
    throw refuseRow(sheet, anchor, {
      en: `column ${quoted(unclear).en} names a fuel, but not what it holds. Add 価格, 数量 or 金額, or remove it.`,
      ja: `${quoted(unclear).ja}の列は、何の値かが分かりません。見出しに「価格」「数量」「金額」のどれかを加えるか、列を削除してください。`,
    });
  }
  return { kind, header, width, headings: used, month: month.column, figures: figures.map(({ column }) => column) };
}

/** The row that names the month, with fuels merged over it, and with measures or units under it. */
function headerRows(head: Row[], index: number, anchor: Row): Row[] {
  const above = head[index - 1];
  const namesFuel = anchor.cells.some((cell) => roleOf(cell) === "fuel" || fuelsNamedIn(cell).length > 0);
  const rows =
    above && !namesFuel && filledCells(above).every((cell) => fuelsNamedIn(cell).length > 0)
      ? [above, anchor]
      : [anchor];
  for (const row of head.slice(index + 1, index + 3)) {
    const isLabel = (cell: string): boolean =>
      !parseMonth(cell) && !parseAmount(cell) && Boolean(roleOf(cell) ?? moneyUnitIn(cell) ?? massUnitIn(cell));
    if (filledCells(row).length < 2 && row.cells[0]?.trim()) break;
    if (!filledCells(row).every(isLabel)) break;
    rows.push(row);
  }
  return rows;
}

/** Units that stand outside the header: after the word 単位 above or below the table, or in a title's brackets. */
function unitNotes(sheet: Sheet, header: Row[]): string {
  const notes: string[] = [];
  sheet.scan(({ line, cells }) => {
    if (header.some((row) => row.line === line) || cells.some((cell) => parseMonth(cell))) return;
    const text = tidy(cells.join(" "));
    const isTitle = header.every((row) => line < row.line);
    notes.push(/(単位(?!料金)|\bunits?\b).*/i.exec(text)?.[0] ?? (isTitle ? (/\(.*\)/.exec(text)?.[0] ?? "") : ""));
  });
  return notes.join(" ");
}

function headingsOf(sheet: Sheet, rows: Row[], width: number, unitNote: string): Heading[] {
  const headings: Heading[] = [];
  let fuelOnLeft: Fuel | undefined;
  for (let index = 0; index < width; index++) {
    const title = [...new Set(rows.map(({ cells }) => cells[index]?.trim() ?? ""))].join(" ").trim();
    const role = roleOf(title);
    if (!role) continue;
    // A merged cell is stored in its first column alone.
    const underMergedCell = rows.length > 1 && rows[0]?.cells[index]?.trim() === "";
    const fuel = fuelsNamedIn(title)[0] ?? (underMergedCell ? fuelOnLeft : undefined);
    fuelOnLeft = fuel;
    const column = new Column(sheet, index, title);
    headings.push({
      column,
      role,
      fuel: MEASURES.includes(role) ? fuel : undefined,
      scale: scaleOf(role, title, unitNote),
    });
  }
  return headings;
}

/** With no unit named, the statistics' own apply. Any other is a thousandfold off, which the price check refuses. */
function scaleOf(role: Role, title: string, unitNote: string): Decimal {
  const yen = moneyUnitIn(title) ?? moneyUnitIn(unitNote);
  const tonnes = massUnitIn(title) ?? massUnitIn(unitNote) ?? "1";
  if (role === "quantity") return exact(tonnes);
  return role === "value" ? exact(yen ?? "1000").div(1000) : exact(yen ?? "1").div(tonnes);
}

function refuseAmbiguity(sheet: Sheet, header: Row, headings: Heading[]): void {
  for (const [index, { column, role, fuel }] of headings.entries()) {
    const name = { en: `column ${quoted(column.title).en}`, ja: `${quoted(column.title).ja}の列` };
    if (fuelsNamedIn(column.title).length > 1)
      throw refuseRow(sheet, header, {
        en: `${name.en} names two fuels. Name one.`,
        ja: `${name.ja}は、見出しに原料が2つ書かれています。1つにしてください。`,
      });
    if (MEASURES.includes(role) && hasForeignUnit(column.title)) {
      throw refuseRow(sheet, header, {
        en: `${name.en} is not in tonnes or yen. Convert it, and name the unit.`,
        ja: `${name.ja}の単位が、トンや円ではありません。換算して、見出しに単位を書いてください。`,
      });
    }
    const twin = headings.slice(0, index).find((other) => other.role === role && other.fuel === fuel);
    if (twin) throw column.repeats(header, twin.column);
  }
}
