import { type Month } from "../core/calendar.ts";
import { type Amount, exact, plain } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { parseDay } from "../input/dates.ts";
import { type TableWords } from "../input/qualifiers/table-words.ts";
import { type Wanted } from "../input/qualifiers/wanted.ts";
import { type Account, type Reason } from "../input/tables/account.ts";
import { asideIn, namesTotal } from "../input/tables/cells.ts";
import { type Column } from "../input/tables/column.ts";
import { readMonthRows } from "../input/tables/month-rows.ts";
import { describeRows, type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { type Imports, STAGES } from "../pricing/priced-month.ts";
import { type Fuel } from "../pricing/terms.ts";
import { type Series } from "../tariff/series.ts";
import {
  type Average,
  type Contents,
  contentsOf,
  implausibleImports,
  implausiblePrice,
  type SeriesRow,
  type SubsidyRow,
} from "./contents.ts";
import { findOwnLayout, type Heading, type OwnLayout } from "./own-layout.ts";
import { seriesIn, wantedOf } from "./series-columns.ts";
import { mayBeOwnDiscount, parseFuel, parseStage, type Role, saysUnconfirmed } from "./vocabulary.ts";

/** Walks a table's rows, having taken from each the series that it holds. */
type EachRow = (visit: (row: Row, month: Month, words: TableWords) => Reason | undefined) => void;

/** A table of monthly imports, announced averages, subsidies or series: one of gencho's own, or one that a clerk made. */
export function readOwnTable(sheet: Sheet, account: Account, known: readonly Series[]): Contents | undefined {
  const layout = findOwnLayout(sheet, known);
  if (!layout) return undefined;
  for (const doubt of doubtsAbout(sheet, layout)) account.quote(undefined, doubt);
  const found = new Once<SeriesRow>();
  const eachRow: EachRow = (visit) =>
    readMonthRows(sheet, layout, account, (row, month, words) => {
      const reason = visit(row, month, words);
      if (reason) return reason;
      const source = optional(layout, "source", row)?.text(row);
      for (const place of layout.series.filter(({ column }) => !column.isEmpty(row))) {
        const series = seriesIn(row, place, known);
        if (!series) return asideIn(place.key?.text(row) ?? "") ?? "unknown";
        const { name, label } = series;
        const value = plain(exact(words.figure(row, place.column, wantedOf(series)).amount));
        found.add([month, name], { name, label, month, value, ...(source && { source }) }, row, place.column);
      }
      return undefined;
    });
  const figures =
    layout.kind === "monthly" ? { imports: readImports(sheet, layout, eachRow) } : readByMeterMonth(layout, eachRow);
  return contentsOf(formatOf(layout), { ...figures, series: found.values() });
}

function formatOf(layout: OwnLayout): Contents["format"] {
  if (layout.kind === "monthly") return "monthly-table";
  if (measures(layout, "price").length > 0) return "averages-table";
  return headingFor(layout, "subsidy") ? "subsidy-table" : "series-table";
}

function readImports(sheet: Sheet, layout: OwnLayout, eachRow: EachRow): Imports[] {
  const headings = measures(layout, "quantity", "value");
  const pairs = new Map(headings.map((heading) => pairOf(heading, sheet, layout)));
  const found = new Once<Imports>();
  eachRow((row, month, words) => {
    const reason = whyNoFuel(layout, row);
    if (reason) return reason;
    for (const [quantity, value] of pairs) {
      if (quantity.column.isEmpty(row) && value.column.isEmpty(row)) continue;
      const tonnes = figureOf(quantity, row, words);
      const thousandYen = figureOf(value, row, words);
      if (tonnes === "0" && thousandYen === "0") continue;
      const fuel = fuelOf(quantity, layout, row);
      const imports: Imports = { month, fuel, tonnes, thousandYen, ...datingOf(layout, row) };
      const doubt = implausibleImports(imports);
      if (doubt) throw value.column.refuse(row, doubt);
      found.add([month, imports.fuel, imports.stage, imports.released], imports, row, value.column);
    }
    return undefined;
  });
  return found.values();
}

function pairOf({ fuel, column: { name } }: Heading, sheet: Sheet, layout: OwnLayout): [Heading, Heading] {
  const quantity = headingFor(layout, "quantity", fuel);
  const value = headingFor(layout, "value", fuel);
  if (quantity && value) return [quantity, value];
  throw refuseRow(sheet, layout.header.anchor, {
    en: `${name.en} has no ${quantity ? "value (金額)" : "quantity (数量)"} beside it. Add that column.`,
    ja: `${name.ja}と対になる「${quantity ? "金額" : "数量"}」がありません。加えてください。`,
  });
}

function readByMeterMonth(layout: OwnLayout, eachRow: EachRow): Pick<Contents, "averages" | "subsidies"> {
  const averages = new Once<Average>();
  const subsidies = new Once<SubsidyRow>();
  eachRow((row, meterMonth, words) => {
    const reason = saysUnconfirmed(headingFor(layout, "confirmed")?.column.text(row) ?? "")
      ? "unconfirmed"
      : whyNoFuel(layout, row);
    if (reason) return reason;
    const source = optional(layout, "source", row)?.text(row);
    const origin = source && { source };
    for (const heading of measures(layout, "price").filter(({ column }) => !column.isEmpty(row))) {
      const fuel = fuelOf(heading, layout, row);
      const price = figureOf(heading, row, words);
      const doubt = implausiblePrice(price);
      if (doubt) throw heading.column.refuse(row, doubt);
      averages.add([meterMonth, fuel], { meterMonth, fuel, price, ...origin }, row, heading.column);
    }
    const subsidy = optional(layout, "subsidy", row);
    if (!subsidy) return undefined;
    const isNone = /^(支援)?(なし|無し)$/.test(subsidy.text(row));
    const yenPerM3 = isNone ? "0" : figureOf({ column: subsidy, role: "subsidy" }, row, words);
    subsidies.add([meterMonth], { meterMonth, yenPerM3, ...origin }, row, subsidy);
    return undefined;
  });
  return { averages: averages.values(), subsidies: subsidies.values() };
}

/** With fuels down, a row may be the month's total, or a comparison. */
function whyNoFuel(layout: OwnLayout, row: Row): Reason | undefined {
  const label = headingFor(layout, "fuel")?.column.text(row) ?? "";
  return asideIn(label) ?? (namesTotal(label) && !parseFuel(label) ? "total" : undefined);
}

function measures(layout: OwnLayout, ...roles: Role[]): Heading[] {
  return layout.headings.filter(({ role }) => roles.includes(role));
}

function headingFor(layout: OwnLayout, role: Role, fuel?: Fuel): Heading | undefined {
  return layout.headings.find((heading) => heading.role === role && heading.fuel === fuel);
}

function optional(layout: OwnLayout, role: Role, row: Row): Column | undefined {
  const column = headingFor(layout, role)?.column;
  return column?.isEmpty(row) ? undefined : column;
}

const OF_IMPORTS = { converts: true, tax: "excluded", standsApart: true, decimals: 0 } as const;

/** Where a table names no unit, any other than these is a thousandfold off, which the price check refuses. */
const WANTED: Partial<Record<Role, Wanted>> = {
  quantity: { unit: "トン", converts: true, decimals: 0 },
  value: { ...OF_IMPORTS, unit: "千円" },
  price: { ...OF_IMPORTS, unit: "円/トン" },
  subsidy: { unit: "円/m³", converts: true, tax: "included", decimals: 2 },
};

function figureOf({ column, role }: Heading, row: Row, words: TableWords): Amount {
  return plain(exact(words.amount(row, column, WANTED[role] ?? {}).amount));
}

/** Headings that were taken in the likelier of two meanings. */
function doubtsAbout(sheet: Sheet, layout: OwnLayout): Words[] {
  const shownIn = (row: Row): string =>
    row.formats?.get(layout.months.month.index)?.shown ?? layout.months.month.text(row);
  const isBilled = layout.months.kind !== "calendar" || sheet.head.some((row) => /\d.*(検針|適用)/.test(shownIn(row)));
  const subsidy = headingFor(layout, "subsidy")?.column;
  const month = layout.months.month.withPlace;
  return present(
    subsidy &&
      mayBeOwnDiscount(subsidy.title) &&
      layout.figures.length > 1 && {
        en: `${subsidy.withPlace.en} was read as the national subsidy. If it is your own discount, remove it.`,
        ja: `${subsidy.withPlace.ja}は、国の支援額として読み込みました。自社の値引きであれば、削除してください。`,
      },
    layout.isLagged &&
      isBilled && {
        en: `${month.en} was read as the month that each series' figure is of, and the formula counts back from the meter month to that. Check that it is not the month in which the figure is used.`,
        ja: `${month.ja}は、CPや為替などが何月の値かを表すものとして読み込みました。その値を料金に使う月が書かれているのではないか、確かめてください。`,
      },
  );
}

function fuelOf(heading: Heading, layout: OwnLayout, row: Row): Fuel {
  const { column } = headingFor(layout, "fuel") ?? heading;
  return (
    heading.fuel ??
    column.read(row, parseFuel, {
      en: "Name one fuel: LNG, LPG, プロパン or ブタン.",
      ja: "LNG、LPG、プロパン、ブタンのどれか1つを入力してください。",
    })
  );
}

function datingOf(layout: OwnLayout, row: Row): Pick<Imports, "stage" | "released"> {
  const stage = optional(layout, "stage", row)?.read(row, parseStage, {
    en: `Write one of ${STAGES.join(", ")}.`,
    ja: `${STAGES.join("、")}のどれかを入力してください。`,
  });
  const released = optional(layout, "released", row)?.read(row, parseDay, {
    en: "Write a day, such as 2026-11-27.",
    ja: "2026/11/27 のように、日付を入力してください。",
  });
  return { ...(stage && { stage }), ...(released && { released }) };
}

/** Keeps each figure once. The same row twice is harmless; two figures for one thing are ambiguous. */
class Once<T> {
  private readonly seen = new Map<string, { value: T; line: number }>();

  add(identity: unknown[], value: T, row: Row, column: Column): void {
    const earlier = this.seen.get(identity.join());
    if (!earlier) this.seen.set(identity.join(), { value, line: row.line });
    else if (JSON.stringify(earlier.value) !== JSON.stringify(value)) {
      const where = describeRows(column.sheet, [earlier.line]);
      throw column.refuse(row, {
        en: `${where.en.replace(/^./, (letter) => letter.toUpperCase())} gives other figures for the same month. Keep one.`,
        ja: `${where.ja}に、同じ月の別の数値があります。どちらか一方にしてください。`,
      });
    }
  }

  values(): T[] {
    return [...this.seen.values()].map(({ value }) => value);
  }
}
