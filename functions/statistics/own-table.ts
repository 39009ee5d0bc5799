import { type Amount, exact, plain } from "../core/decimal.ts";
import type { Column } from "../input/column.ts";
import { quoted } from "../input/fault.ts";
import { scanFigures } from "../input/figure-rows.ts";
import { type Row, refuseRow, type Sheet } from "../input/sheet.ts";
import { parseDay } from "../input/values.ts";
import { type Imports, STAGES } from "../pricing/priced-month.ts";
import type { Fuel } from "../pricing/terms.ts";
import { type Average, type Contents, contentsOf, implausibleImports, implausiblePrice } from "./contents.ts";
import { findOwnLayout, type Heading, type OwnLayout } from "./own-layout.ts";
import { parseFuel, parseStage, type Role } from "./vocabulary.ts";

/** A table of monthly imports or of announced averages: gencho's own two, or one that a clerk made. */
export function readOwnTable(sheet: Sheet): Contents | undefined {
  const layout = findOwnLayout(sheet);
  if (!layout) return undefined;
  return layout.kind === "monthly"
    ? contentsOf("monthly-table", { imports: readImports(sheet, layout) })
    : contentsOf("averages-table", { averages: readAverages(sheet, layout) });
}

function readImports(sheet: Sheet, layout: OwnLayout): Imports[] {
  const pairs = measures(layout, "quantity", "value").map((heading) => {
    const [quantity, value] = [headingFor(layout, "quantity", heading.fuel), headingFor(layout, "value", heading.fuel)];
    if (quantity && value) return { quantity, value };
    const lacking = {
      en: `column ${quoted(heading.column.title).en} has no ${quantity ? "value (金額)" : "quantity (数量)"} beside it`,
      ja: `${quoted(heading.column.title).ja}の列と対になる「${quantity ? "金額" : "数量"}」の列がありません`,
    };
    throw refuseRow(sheet, layout.header, {
      en: `${lacking.en}. Add that column.`,
      ja: `${lacking.ja}。その列を加えてください。`,
    });
  });
  const distinctPairs = new Map(pairs.map((pair) => [pair.quantity, pair.value]));
  const found = new Once<Imports>();
  scanFigures(sheet, layout, (row, month) => {
    for (const [quantity, value] of distinctPairs) {
      if (quantity.column.isEmpty(row) && value.column.isEmpty(row)) continue;
      const [tonnes, thousandYen] = [scaled(quantity, row), scaled(value, row)];
      if (tonnes === "0" && thousandYen === "0") continue;
      const imports: Imports = {
        month,
        fuel: fuelOf(quantity, layout, row),
        tonnes,
        thousandYen,
        ...datingOf(layout, row),
      };
      const doubt = implausibleImports(imports);
      if (doubt) throw value.column.refuse(row, doubt);
      found.add([month, imports.fuel, imports.stage, imports.released], imports, row, value.column);
    }
  });
  return found.values();
}

function readAverages(sheet: Sheet, layout: OwnLayout): Average[] {
  const prices = measures(layout, "price");
  const found = new Once<Average>();
  scanFigures(sheet, layout, (row, meterMonth) => {
    const source = optional(layout, "source", row)?.text(row);
    for (const heading of prices) {
      if (heading.column.isEmpty(row)) continue;
      const [fuel, price] = [fuelOf(heading, layout, row), scaled(heading, row)];
      const doubt = implausiblePrice(price);
      if (doubt) throw heading.column.refuse(row, doubt);
      found.add([meterMonth, fuel], { meterMonth, fuel, price, ...(source && { source }) }, row, heading.column);
    }
  });
  return found.values();
}

/** With fuels across, a column that names no fuel (a total, or the weighted average) is no figure of ours. */
function measures(layout: OwnLayout, ...roles: Role[]): Heading[] {
  const hasFuelColumn = headingFor(layout, "fuel") !== undefined;
  return layout.headings.filter(({ role, fuel }) => roles.includes(role) && (fuel || hasFuelColumn));
}

function headingFor(layout: OwnLayout, role: Role, fuel?: Fuel): Heading | undefined {
  return layout.headings.find((heading) => heading.role === role && heading.fuel === fuel);
}

function optional(layout: OwnLayout, role: Role, row: Row): Column | undefined {
  const column = headingFor(layout, role)?.column;
  return column?.isEmpty(row) ? undefined : column;
}

function scaled({ column, scale }: Heading, row: Row): Amount {
  return plain(exact(column.amount(row)).times(scale));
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
      throw column.refuse(row, {
        en: `Row ${earlier.line} gives other figures for the same month and fuel. Keep one.`,
        ja: `${earlier.line}行目に、同じ月・同じ原料の別の数値があります。どちらか一方にしてください。`,
      });
    }
  }

  values(): T[] {
    return [...this.seen.values()].map(({ value }) => value);
  }
}
