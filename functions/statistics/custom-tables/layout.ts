import { type LocalizedText } from "../../core/localization.ts";
import { findSkipReasonInHeading, isTotalLabel, parseAmountWithUnit } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { chooseAmongEquivalentInputColumns } from "../../input/tables/columns/headings.ts";
import {
  declareMonthColumns,
  findMonthColumns,
  isFiscalYearHeading,
} from "../../input/tables/columns/month-columns.ts";
import { type InputTableHeader } from "../../input/tables/find/header.ts";
import { type SkipReason } from "../../input/tables/report/remarks.ts";
import { createSheetRowRefusal, type InputSheetRow, UnrelatedTableRefusal } from "../../input/tables/sheet.ts";
import {
  type MonthColumns,
  type MonthColumnsWithRules,
  type RecognisedTableColumns,
} from "../../input/tables/table.ts";
import { parseFirstMonthOfCell } from "../../input/tables/values/month-cells.ts";
import { findQualifier } from "../../input/tables/words/qualifiers.ts";
import { type DeclaredSeries } from "../../tariff/folder/declared-series.ts";
import {
  buildCustomTableColumnSpec,
  type CustomColumnRole,
  type CustomTableHeading,
  isCellMarkedUnconfirmed,
  isFuelColumnWithoutRole,
  isFuelFigureRole,
  listFuelsNamedInText,
  parseFuelName,
  recogniseCustomHeading,
} from "./heading-vocabulary.ts";
import { buildSeriesColumnSpecs, findSeriesColumns, findSeriesForRow, type SeriesColumn } from "./series-columns.ts";

/** The layout of a table that a person made. Its header may have several rows, and its fuels may run across or down. */
export interface CustomTableLayout extends RecognisedTableColumns {
  months: MonthColumnsWithRules;
  /**
   * `monthly` is for tonnes and values by month of import. `averages` is for every other table: announced averages,
   * subsidies or series.
   */
  kind: "monthly" | "averages";
  headings: CustomTableHeading[];
  series: SeriesColumn[];
  /** True if a formula reads one of the series from another month than the one being priced. */
  hasLaggedSeries: boolean;
}

/**
 * Works out what each column under a header holds. Gives undefined if there is no column of figures, or none of months.
 */
export function detectCustomTableLayout(
  header: InputTableHeader,
  knownSeries: readonly DeclaredSeries[],
): CustomTableLayout | undefined {
  const series = findSeriesColumns(header, knownSeries);
  const nonSeriesColumns = header.columns.filter(
    (column) => !series.some((each) => [each.column, each.nameColumn].includes(column)),
  );
  const recognised = nonSeriesColumns.flatMap((column) => recogniseCustomHeading(column) ?? []);
  const hasRole = (role: CustomColumnRole): boolean => recognised.some((heading) => heading.role === role);
  const kind = hasRole("quantity") && hasRole("value") ? "monthly" : "averages";
  // If the fuels run across, a column that names no fuel, such as a total or the weighted average, is not read.
  const isFigure = ({ role, fuel }: CustomTableHeading): boolean => {
    if (role === "subsidy") return kind === "averages";
    return (
      isFuelFigureRole(role) && (kind === "averages") === (role === "price") && (fuel !== undefined || hasRole("fuel"))
    );
  };
  const figures = recognised.filter(isFigure);
  const hasMeterMonthFigures = kind === "averages" && figures.length > 0;
  const hasLaggedSeries = series.some((each) =>
    (each.series ? [each.series] : knownSeries).some(({ isLagged }) => isLagged),
  );
  const preferredMonthKind = !hasMeterMonthFigures && (hasLaggedSeries || kind === "monthly") ? "calendar" : "meter";
  const months = figures.length + series.length > 0 ? findMonthColumns(header, preferredMonthKind) : undefined;
  if (!months) return undefined;
  if (figures.length > 0) assertMonthKindMatchesFigures(header, months, kind, figures);
  const [otherMonthColumn] = months.passedOver;
  if (hasLaggedSeries && otherMonthColumn && months.kind !== "calendar")
    throw createSheetRowRefusal(
      header.sheet,
      header.anchor,
      describeAmbiguousMonthColumns(months.month, otherMonthColumn),
    );

  const labels = recognised.filter(({ role }) => !isFuelFigureRole(role) && role !== "subsidy");
  const headings = chooseAmongEquivalentInputColumns(
    header,
    [...figures, ...labels],
    ({ role, fuel }) => `${role} ${fuel}`,
  );
  assertHeadingsUnambiguous({ ...header, columns: figures.length > 0 ? nonSeriesColumns : [] }, headings);
  const isBilled = hasMeterMonthFigures || preferredMonthKind === "meter";
  const acceptsSpans = series.length === 0 && figures.every(({ role }) => role === "subsidy");
  const getCellText = (row: InputSheetRow, role: CustomColumnRole): string =>
    labels.find((label) => label.role === role)?.column.getCellText(row) ?? "";
  const findRowSkipReason = (row: InputSheetRow): SkipReason | undefined => {
    if (isCellMarkedUnconfirmed(getCellText(row, "confirmed"))) return "unconfirmed";
    const nameColumn = series.find(
      (each) => each.nameColumn && !each.column.isCellEmpty(row) && !findSeriesForRow(row, each, knownSeries),
    )?.nameColumn;
    if (nameColumn) return findSkipReasonInHeading(nameColumn.getCellText(row)) ?? "unknown";
    // If the fuels run down the table, a row may be a total or a comparison instead of a fuel.
    const fuel = getCellText(row, "fuel");
    return findSkipReasonInHeading(fuel) ?? (isTotalLabel(fuel) && !parseFuelName(fuel) ? "total" : undefined);
  };
  return {
    kind,
    headings,
    series,
    hasLaggedSeries,
    months: { ...months, isBilled, acceptsSpans, byCalendar: kind === "monthly" },
    columns: [
      ...declareMonthColumns(months, isBilled),
      ...headings.map(buildCustomTableColumnSpec),
      ...series.flatMap((each) => buildSeriesColumnSpecs(each, knownSeries)),
    ],
    findRowSkipReason,
  };
}

function describeAmbiguousMonthColumns(
  { displayNameWithPosition: one }: InputSheetColumn,
  { displayNameWithPosition: other }: InputSheetColumn,
): LocalizedText {
  return {
    en: `${one.en} and ${other.en} could both be the month. A series goes by the month that its figure is of: head that column 年月, and keep meter months' figures in a table of their own.`,
    ja: `${one.ja}と${other.ja}の、どちらが何月の値かを表すのか分かりません。CPや為替は、その値の月で取り込みます。その列の見出しを「年月」にして、検針月ごとの平均価格や支援額は別の表に分けてください。`,
  };
}

/**
 * Refuses a table whose months are of the wrong kind. Imports go by calendar month, while prices and subsidies go by
 * meter month, and the table has to show which it uses.
 */
function assertMonthKindMatchesFigures(
  { sheet, anchor, notes }: InputTableHeader,
  months: MonthColumns,
  kind: CustomTableLayout["kind"],
  figures: CustomTableHeading[],
): void {
  const cellsNameMonthKind = sheet.head.some((row) => parseFirstMonthOfCell(months.month.getCellText(row))?.says);
  // The heading says only "month" or "fiscal year", but a title above it speaks of meter months and not of imports.
  const titleNamesMeterMonths =
    (/^年?月$/.test(months.month.title) || isFiscalYearHeading(months.month.title)) &&
    notes.some(({ text, isAbove }) => isAbove && findQualifier("month", text)?.value === "meter" && !/輸入/.test(text));
  const isByMeterMonth = kind === "averages" && (cellsNameMonthKind || titleNamesMeterMonths);
  const isByCalendar = months.kind === "calendar" && !isByMeterMonth;
  if (isByCalendar === (kind === "monthly")) return;
  const advice = figures.every(({ role }) => role === "subsidy") ? "subsidies" : kind;
  throw new UnrelatedTableRefusal(...createSheetRowRefusal(sheet, anchor, MONTH_HEADING_ADVICE[advice]).found);
}

const MONTH_HEADING_ADVICE = {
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
} satisfies Record<string, LocalizedText>;

/** Refuses a heading that names two fuels, and one that names a fuel but not what its figures are. */
function assertHeadingsUnambiguous({ sheet, anchor, columns }: InputTableHeader, headings: CustomTableHeading[]): void {
  const double = headings.find(({ column }) => listFuelsNamedInText(column.title).length > 1)?.column.displayName;
  if (double)
    throw createSheetRowRefusal(sheet, anchor, {
      en: `${double.en} names two fuels. Name one.`,
      ja: `${double.ja}は、見出しに原料が2つ書かれています。1つにしてください。`,
    });
  const holdsFigures = (column: InputSheetColumn): boolean =>
    sheet.head.some((row) => row.line > anchor.line && parseAmountWithUnit(column.getCellText(row)));
  const unclear = columns.find((column) => isFuelColumnWithoutRole(column) && holdsFigures(column));
  if (!unclear) return;
  throw createSheetRowRefusal(sheet, anchor, {
    en: `${unclear.displayName.en} names a fuel, but not what it holds. Add 価格, 数量 or 金額, or remove it.`,
    ja: `${unclear.displayName.ja}は、何の値かが分かりません。見出しに「価格」「数量」「金額」のどれかを加えるか、削除してください。`,
  });
}
