import { type Words } from "../core/language.ts";
import { type Names, saidOf } from "../input/qualifiers/reading.ts";
import { isSecondChoice, parseQuantity } from "../input/tables/cells.ts";
import { Column } from "../input/tables/column.ts";
import { type Header, headersIn } from "../input/tables/header.ts";
import { type MonthTable } from "../input/tables/month-rows.ts";
import {
  isFiscalYear,
  type MonthColumns,
  monthColumnsIn,
  namesMonths,
  parseMonthCell,
} from "../input/tables/months.ts";
import { NotOurTable, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { type Fuel } from "../pricing/terms.ts";
import { type Series } from "../tariff/series.ts";
import { namesOfSeries, type SeriesColumn, seriesColumnsIn, seriesNamed } from "./series-columns.ts";
import { fuelsNamedIn, isMeasure, isUnclear, mayBeOwnDiscount, namesFor, type Role, roleOf } from "./vocabulary.ts";

export interface Heading {
  column: Column;
  role: Role;
  /** Where the header names the fuel. Otherwise a fuel column does. */
  fuel?: Fuel;
}

/** The header of a table that a person made: one row or several, with fuels across or down. */
export interface OwnLayout extends MonthTable {
  kind: "monthly" | "averages";
  headings: Heading[];
  series: SeriesColumn[];
}

export function findOwnLayout(sheet: Sheet, known: readonly Series[]): OwnLayout | undefined {
  const isGroup = (text: string): boolean => fuelsNamedIn(text).length + seriesNamed(text, known).length > 0;
  for (const header of headersIn(sheet, { isKey: namesMonths, isGroup })) {
    const layout = layoutUnder(sheet, header, known);
    if (layout) return layout;
  }
  return undefined;
}

/** Where a plain heading gives the same figure, a doubtful one is left out. */
function firstChoices(figures: readonly Heading[]): Heading[] {
  const isDoubtful = ({ column: { title }, role }: Heading): boolean =>
    isSecondChoice(title) ||
    (role === "subsidy" && (mayBeOwnDiscount(title) || saidOf("tax", title)?.value === "excluded"));
  const hasPlainTwin = ({ role, fuel }: Heading): boolean =>
    figures.some((other) => other.role === role && other.fuel === fuel && !isDoubtful(other));
  return figures.filter((heading) => !(isDoubtful(heading) && hasPlainTwin(heading)));
}

function describeTwoMonths({ withPlace: one }: Column, { withPlace: other }: Column): Words {
  return {
    en: `${one.en} and ${other.en} could both be the month. A series goes by the month that its figure is of: head that column 年月, and keep meter months' figures in a table of their own.`,
    ja: `${one.ja}と${other.ja}の、どちらが何月の値かを表すのか分かりません。CPや為替は、その値の月で取り込みます。その列の見出しを「年月」にして、検針月ごとの平均価格や支援額は別の表に分けてください。`,
  };
}

function layoutUnder(sheet: Sheet, header: Header, known: readonly Series[]): OwnLayout | undefined {
  const series = seriesColumnsIn(sheet, header, known);
  const others = header.columns.filter((column) => !series.some((each) => [each.column, each.key].includes(column)));
  const all = others.flatMap((column): Heading[] => {
    const role = roleOf(column);
    return role ? [{ column, role, fuel: isMeasure(role) ? fuelsNamedIn(column.title)[0] : undefined }] : [];
  });
  const has = (role: Role): boolean => all.some((heading) => heading.role === role);
  const kind = has("quantity") && has("value") ? "monthly" : "averages";
  // With fuels across, a column that names no fuel (a total, or the weighted average) is no figure of ours.
  const isFigure = ({ role, fuel }: Heading): boolean => {
    if (role === "subsidy") return kind === "averages";
    return isMeasure(role) && (kind === "averages") === (role === "price") && (fuel !== undefined || has("fuel"));
  };
  const figures = firstChoices(all.filter(isFigure));
  const isBilled = kind === "averages" && figures.length > 0;
  const lagged = series.some((each) => (each.series ? [each.series] : known).some(({ isLagged }) => isLagged));
  const wants = !isBilled && (lagged || kind === "monthly") ? "calendar" : "meter";
  const months = figures.length + series.length > 0 ? monthColumnsIn(sheet, header, wants) : undefined;
  if (!months) return undefined;
  if (figures.length > 0) refuseOtherMonths(sheet, header, months, kind, figures);
  const [rival] = months.passedOver;
  if (lagged && rival && months.kind !== "calendar")
    throw refuseRow(sheet, header.anchor, describeTwoMonths(months.month, rival));

  const labels = all.filter(({ role }) => !isMeasure(role) && role !== "subsidy");
  const headings = [...figures, ...labels];
  refuseAmbiguity(sheet, { ...header, columns: figures.length > 0 ? others : [] }, headings);
  const columnsOf = (list: Pick<Heading, "column">[]): Column[] => list.map(({ column }) => column);
  const namesOf = (column: Column): Names => {
    const role = headings.find((heading) => heading.column === column)?.role;
    const ofSeries = series.filter((each) => each.column === column || each.key === column);
    return role
      ? namesFor(role, column.title)
      : ofSeries.flatMap((each) => namesOfSeries(each.series ? [each.series] : known));
  };
  const keys = [...columnsOf(labels.filter(({ role }) => role === "fuel")), ...series.flatMap(({ key }) => key ?? [])];
  const isOfGas = ({ title }: Column): boolean => /料金|調整額|支援|値引/.test(title);
  return {
    kind,
    header,
    headings,
    months,
    byCalendar: kind === "monthly",
    series,
    figures: columnsOf([...figures, ...series]),
    labels: columnsOf(labels),
    keys,
    describing: [...keys, ...columnsOf(labels.filter(({ role }) => role === "confirmed"))],
    namesOf,
    isBilled: isBilled || wants === "meter",
    isLagged: lagged,
    hasOthers: header.columns.some(isOfGas),
  };
}

/** Imports go by their own month, and prices and subsidies by meter month. A table has to show which it has. */
function refuseOtherMonths(
  sheet: Sheet,
  header: Header,
  months: MonthColumns,
  kind: OwnLayout["kind"],
  figures: Heading[],
): void {
  const cellsSay = sheet.head.some((row) => parseMonthCell(months.month.text(row))?.says);
  const titleSays =
    (/^年?月$/.test(months.month.title) || isFiscalYear(months.month.title)) &&
    header.titles.some((title) => saidOf("month", title)?.value === "meter" && !/輸入/.test(title));
  const saysMeterMonths = kind === "averages" && (cellsSay || titleSays);
  const isByCalendar = months.kind === "calendar" && !saysMeterMonths;
  if (isByCalendar === (kind === "monthly")) return;
  const advice = figures.every(({ role }) => role === "subsidy") ? "subsidies" : kind;
  throw new NotOurTable(...refuseRow(sheet, header.anchor, MONTH_ADVICE[advice]).found);
}

const MONTH_ADVICE = {
  monthly: {
    en: 'quantities and values go by the month of import, not by meter month. Head that column "年月" or "month".',
    ja: "数量と金額は、検針月ではなく輸入した月ごとの値です。月の見出しを「年月」にしてください。",
  },
  averages: {
    en: 'the prices could be by month of import or by meter month. If they are announced three-month averages, head the month column "検針月" or "meterMonth".',
    ja: "輸入した月の価格か、検針月に適用する価格かが分かりません。公表された3か月平均であれば、月の見出しを「検針月」にしてください。",
  },
  subsidies: {
    en: 'the months could be those of use or of the meter reading. Head the month column "使用月" or "検針月".',
    ja: "使用月か検針月かが分かりません。月の見出しを「使用月」か「検針月」にしてください（国の発表は使用月です）。",
  },
} satisfies Record<string, Words>;

function refuseAmbiguity(sheet: Sheet, { anchor, columns }: Header, headings: Heading[]): void {
  for (const { column, role, fuel } of headings) {
    const { name, title } = column;
    if (fuelsNamedIn(title).length > 1)
      throw refuseRow(sheet, anchor, {
        en: `${name.en} names two fuels. Name one.`,
        ja: `${name.ja}は、見出しに原料が2つ書かれています。1つにしてください。`,
      });

    Column.only(
      anchor,
      headings.filter((other) => other.role === role && other.fuel === fuel).map((other) => other.column),
    );
  }
  const holdsFigures = (column: Column): boolean =>
    sheet.head.some((row) => row.line > anchor.line && parseQuantity(column.text(row)));
  const unclear = columns.find((column) => isUnclear(column) && holdsFigures(column));
  if (!unclear) return;
  throw refuseRow(sheet, anchor, {
    en: `${unclear.name.en} names a fuel, but not what it holds. Add 価格, 数量 or 金額, or remove it.`,
    ja: `${unclear.name.ja}は、何の値かが分かりません。見出しに「価格」「数量」「金額」のどれかを加えるか、削除してください。`,
  });
}
