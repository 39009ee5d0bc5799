import { toMonth } from "../core/calendar.ts";
import { type Amount, grouped, plain, sum } from "../core/decimal.ts";
import { sentences } from "../core/language.ts";
import { type Column } from "../input/tables/column.ts";
import { isBlank, type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { CODES, fuelsUnder, Totals } from "./commodities.ts";
import { type Contents, contentsOf, implausibleImports } from "./contents.ts";
import { type EstatLayout, findEstatLayout, type YearOfFigures } from "./estat-layout.ts";

const AGAIN = { en: "Download the file again.", ja: "ダウンロードし直してください。" };

/** e-Stat's 統計品別表, and 品別国別表, whose countries are added up. */
export function readEstatFile(sheet: Sheet): Contents | undefined {
  const layout = findEstatLayout(sheet);
  if (!layout) return undefined;
  const totals = new Totals<{ row: Row; column: Column }>();
  const lineOf = new Map<string, number>();
  const codes = new Set<string>();
  const years = new Set<number>();
  let last = layout.header;

  sheet.scan((row) => {
    if (row.line <= layout.header.line || !isCommodityRow(sheet, layout, row)) return;
    const code = plainDigits(layout.code, row);
    const fuels = fuelsUnder(code);
    codes.add(code);
    last = row;
    if (fuels.length === 0) return;

    const year = checkFuelRow(layout, row);
    const identity = `${code} ${layout.country?.text(row)}`;
    if (years.add(year).size > 1)
      throw layout.year.refuse(row, {
        en: `A file holds one year. ${AGAIN.en}`,
        ja: `1つのファイルに入っているのは、1年分だけのはずです。${AGAIN.ja}`,
      });
    if (lineOf.has(identity))
      throw layout.code.refuse(row, {
        en: `Row ${lineOf.get(identity)} has the same code. ${AGAIN.en}`,
        ja: `${lineOf.get(identity)}行目にも同じ品目コードがあります。${AGAIN.ja}`,
      });
    lineOf.set(identity, row.line);
    const tonnes = monthsOf(layout.tonnes, row);
    const values = monthsOf(layout.value, row);
    for (const [index, column] of layout.value.months.entries()) {
      for (const fuel of fuels) {
        totals.add(toMonth(year, index + 1), fuel, tonnes[index] ?? "0", values[index] ?? "0", { row, column });
      }
    }
  });

  if (stopsAmongTheFuels([...codes]))
    throw refuseRow(sheet, last, {
      en: `the table stops among the fuels, so it is cut off. ${AGAIN.en}`,
      ja: `表が原料の行の途中で終わっており、ファイルが切れています。${AGAIN.ja}`,
    });
  // Propane is most of LPG. Without its row, the sum of the other codes is no LPG figure.
  const hasPropane = [...codes].some((code) => fuelsUnder(code).includes("propane"));
  const imports = totals.published().flatMap(({ imports, place }) => {
    if (imports.fuel.startsWith("lpg") && !hasPropane) return [];
    const doubt = implausibleImports(imports);
    if (doubt) throw place.column.refuse(place.row, doubt);
    return [imports];
  });
  return contentsOf("e-stat", { imports });
}

/** False for a note or a repeated header. Refuses a row that is out of shape, since a fuel could be lost in it. */
function isCommodityRow(sheet: Sheet, layout: EstatLayout, row: Row): boolean {
  const code = plainDigits(layout.code, row);
  const direction = plainDigits(layout.direction, row);
  const hasFigures = /^\d+$/.test(direction) || row.cells.filter((cell) => /\d/.test(cell)).length > 3;
  if (code === "HS" || !hasFigures) return false;
  if (row.cells.length < layout.width)
    throw refuseRow(sheet, row, {
      en: `row ${row.line} is cut off. ${AGAIN.en}`,
      ja: `${row.line}行目が途中で切れています。${AGAIN.ja}`,
    });
  if (!isBlank(row.cells.slice(layout.width)))
    throw refuseRow(sheet, row, {
      en: `row ${row.line} has more columns than the header. ${AGAIN.en}`,
      ja: `${row.line}行目の列が、見出しより多くなっています。${AGAIN.ja}`,
    });
  if (direction === "1")
    throw layout.direction.refuse(row, {
      en: "These are exports. Use the table of imports (輸入).",
      ja: "輸出の統計です。輸入の表を使ってください。",
    });
  if (/^2\.?711|2711\d{5}/.test(code) && !/^[0-9A-Z]{9}$/.test(code))
    throw layout.code.refuse(row, {
      en: `That is no commodity code. ${AGAIN.en}`,
      ja: `品目コードとして読めません。${AGAIN.ja}`,
    });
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
function checkFuelRow(layout: EstatLayout, row: Row): number {
  if (plainDigits(layout.direction, row) !== "2")
    throw layout.direction.refuse(row, {
      en: `Imports are marked 2. ${AGAIN.en}`,
      ja: `輸入の行は「2」のはずです。${AGAIN.ja}`,
    });
  if (layout.unit.text(row).toUpperCase() !== "MT")
    throw layout.unit.refuse(row, {
      en: "A fuel's unit has to be tonnes (MT).",
      ja: "原料の単位は、トン（MT）でなければなりません。",
    });
  const year = plainDigits(layout.year, row);
  if (!/^(19|20)\d\d$/.test(year))
    throw layout.year.refuse(row, { en: `That is no year. ${AGAIN.en}`, ja: `年として読めません。${AGAIN.ja}` });
  return Number(year);
}

function monthsOf(series: YearOfFigures, row: Row): Amount[] {
  const months = series.months.map((column) => column.amount(row));
  const total = sum(months);
  if (total.eq(series.year.amount(row))) return months;
  const mismatch = {
    en: `The months add up to ${grouped(plain(total))}, not to this year total, so the row is damaged.`,
    ja: `各月の合計（${grouped(plain(total))}）が年計と一致せず、行が壊れています。`,
  };
  throw series.year.refuse(row, sentences(mismatch, AGAIN));
}
