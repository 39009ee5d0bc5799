import { toMonth } from "../core/calendar.ts";
import { type Amount, plain, sum } from "../core/decimal.ts";
import { type Column } from "../input/tables/column.ts";
import { isBlank, type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { type Fuel } from "../pricing/terms.ts";
import { CodeTotals } from "./code-totals.ts";
import { CODES, fuelsUnder, isLiquefiedGas, MAIN_CODES, MAIN_FUELS } from "./commodities.ts";
import { type Contents } from "./contents.ts";
import { type EstatLayout, findEstatLayout, type YearOfFigures } from "./estat-layout.ts";
import { DAMAGE, OTHER_TABLE } from "./official-messages.ts";

/** e-Stat's 統計品別表, and 品別国別表, whose countries are added up. */
export function readEstatFile(sheet: Sheet): Contents | undefined {
  const layout = findEstatLayout(sheet);
  if (!layout) return undefined;
  const totals = new CodeTotals();
  const lineOf = new Map<string, number>();
  const codes = new Set<string>();
  const years = new Set<number>();
  const shown = new Set<Fuel>();
  let last = layout.header;

  sheet.scan((row) => {
    if (row.line <= layout.header.line || !isCommodityRow(sheet, layout, row)) return;
    const code = plainDigits(layout.code, row);
    codes.add(code);
    last = row;
    if (!isLiquefiedGas(code)) return;

    const year = checkGasRow(layout, row);
    const fuels = fuelsUnder(code, year);
    for (const fuel of fuels) shown.add(fuel);
    if (fuels.length > 0 && layout.unit.text(row).toUpperCase() !== "MT")
      throw layout.unit.refuse(row, OTHER_TABLE.notTonnes);
    const identity = `${code} ${layout.country?.text(row)}`;
    if (years.add(year).size > 1) throw layout.year.refuse(row, DAMAGE.twoYears);
    const twin = lineOf.get(identity);
    if (twin) throw layout.code.refuse(row, DAMAGE.codeTwice(twin));
    lineOf.set(identity, row.line);
    const tonnes = monthsOf(layout.tonnes, row);
    const values = monthsOf(layout.value, row);
    for (const [index, column] of layout.value.months.entries()) {
      const month = toMonth(year, index + 1);
      totals.add({ code, month, tonnes: tonnes[index] ?? "0", thousandYen: values[index] ?? "0", row, column });
    }
  });

  if (stopsAmongTheFuels([...codes])) throw refuseRow(sheet, last, DAMAGE.stopsEarly);
  const isWholeTable = [...codes].some((code) => !code.startsWith("2711"));
  if (isWholeTable) return { ...totals.contents("e-stat", sheet.file, () => true), codes: totals.firstMonths() };
  // Of some rows that were copied out of it, a fuel counts where its main codes are among them.
  const covers = (fuel: Fuel): boolean =>
    MAIN_FUELS.every((part) => shown.has(part) || !CODES[fuel].includes(MAIN_CODES[part]));
  return totals.contents("e-stat", sheet.file, covers);
}

/** False for a note or a repeated header. Refuses a row that is out of shape, since a fuel could be lost in it. */
function isCommodityRow(sheet: Sheet, layout: EstatLayout, row: Row): boolean {
  const code = plainDigits(layout.code, row);
  const direction = plainDigits(layout.direction, row);
  const hasFigures = /^\d+$/.test(direction) || row.cells.filter((cell) => /\d/.test(cell)).length > 3;
  if (code === "HS" || !hasFigures) return false;
  if (row.cells.length < layout.width) throw refuseRow(sheet, row, DAMAGE.cutOff(row.line));
  if (!isBlank(row.cells.slice(layout.width))) throw refuseRow(sheet, row, DAMAGE.tooWide(row.line));
  if (direction === "1") throw layout.direction.refuse(row, OTHER_TABLE.exports);
  if (/^2\.?711|2711\d{5}/.test(code) && !/^[0-9A-Z]{9}$/.test(code)) throw layout.code.refuse(row, DAMAGE.noCode);
  return true;
}

/** The whole table is in the order of its codes and runs on far past the fuels. One that ends there has lost some. */
function stopsAmongTheFuels(codes: string[]): boolean {
  const lastOfTheFuels = CODES.lpgTotal.at(-1) ?? "";
  const endsThere = (codes.at(-1) ?? "").startsWith("2711") && codes.every((code) => code < lastOfTheFuels);
  return (codes[0] ?? "") < "2711" && endsThere;
}

/** A code, also where a spreadsheet has formatted it as a number. */
function plainDigits(column: Column, row: Row): string {
  const text = column.text(row);
  return /^[\d,]+(\.0+)?$/.test(text) ? text.replace(/,|\.0+$/g, "") : text.toUpperCase();
}

/** Returns the row's year. */
function checkGasRow(layout: EstatLayout, row: Row): number {
  if (plainDigits(layout.direction, row) !== "2") throw layout.direction.refuse(row, DAMAGE.notImports);
  const year = plainDigits(layout.year, row);
  if (!/^(19|20)\d\d$/.test(year)) throw layout.year.refuse(row, DAMAGE.noYear);
  return Number(year);
}

function monthsOf(series: YearOfFigures, row: Row): Amount[] {
  const months = series.months.map((column) => column.amount(row));
  const total = sum(months);
  if (total.eq(series.year.amount(row))) return months;
  throw series.year.refuse(row, DAMAGE.yearTotal(plain(total)));
}
