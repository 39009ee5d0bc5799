import { type Month } from "../../core/calendar.ts";
import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { parseDay } from "../../input/dates.ts";
import { isSentenceOrFootnote } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type InputTableHeader } from "../../input/tables/find/header.ts";
import {
  createSheetRowRefusal,
  describeRowNumbers,
  type InputSheetRow,
  toSheetNote,
} from "../../input/tables/sheet.ts";
import { type InputTableRow, listColumnsWithRole } from "../../input/tables/table.ts";
import { type RecognisedInputTable } from "../../input/tables/table-kind.ts";
import { type MonthlyFuelImports, STATISTICS_RELEASE_STAGES } from "../../pricing/priced-month-schema.ts";
import { type Fuel } from "../../pricing/terms.ts";
import { type DeclaredSeries } from "../../tariff/folder/declared-series.ts";
import {
  type AnnouncedAverage,
  createStatisticsFileContents,
  describeImplausibleFuelPrice,
  describeImplausibleImports,
  type SeriesRow,
  type StatisticsFileContents,
} from "../file-contents.ts";
import {
  describeInvalidSubsidySpan,
  listMonthsNamedBySubsidyRow,
  type SubsidyRow,
  toSubsidySpan,
} from "../subsidy-rows.ts";
import {
  type CustomColumnRole,
  type CustomTableHeading,
  headingMayMeanRetailerDeduction,
  parseFuelName,
  parseStatisticsStage,
} from "./heading-vocabulary.ts";
import { type CustomTableLayout } from "./layout.ts";
import { buildSeriesFigureExpectations, findSeriesForRow } from "./series-columns.ts";

/**
 * Reads a table of monthly imports, announced averages, subsidies or series. It may be packaged, or made by a clerk.
 */
export function readCustomTable(
  table: RecognisedInputTable,
  layout: CustomTableLayout,
  knownSeries: readonly DeclaredSeries[],
): StatisticsFileContents {
  for (const warning of describeAssumedHeadingMeanings(table, layout))
    table.report.addRemarkOnce("words", warning.en, warning);
  const figures =
    layout.kind === "monthly"
      ? { imports: readMonthlyImportRows(table, layout) }
      : readAveragesAndSubsidies(table, layout);
  const series = readSeriesRows(table, layout, knownSeries);
  return createStatisticsFileContents(classifyCustomTableFormat(layout), { ...figures, series });
}

function listRowsWithMonths({ rows }: RecognisedInputTable): [InputTableRow, Month][] {
  return rows.flatMap((row) => (row.month ? [[row, row.month]] : []));
}

function readSeriesRows(
  table: RecognisedInputTable,
  layout: CustomTableLayout,
  knownSeries: readonly DeclaredSeries[],
): SeriesRow[] {
  const seriesRows = new UniqueFigureCollector<SeriesRow>();
  for (const [row, month] of listRowsWithMonths(table)) {
    const source = findColumnIfCellFilled(layout, "source", row)?.getCellText(row);
    for (const seriesColumn of layout.series) {
      const { column } = seriesColumn;
      const series = !column.isCellEmpty(row) && findSeriesForRow(row, seriesColumn, knownSeries);
      if (!series) continue;
      const { name, label } = series;
      const value = formatDecimal(
        toDecimal(table.figures.readSignedFigure(row, column, buildSeriesFigureExpectations(column, series)).amount),
      );
      seriesRows.addFigure([month, name], { name, label, month, value, ...(source && { source }) }, row, column);
    }
  }
  return seriesRows.listFigures();
}

function classifyCustomTableFormat(layout: CustomTableLayout): StatisticsFileContents["format"] {
  if (layout.kind === "monthly") return "monthly-table";
  if (listHeadingsWithRoles(layout, "price").length > 0) return "averages-table";
  return findCustomTableColumnByRole(layout, "subsidy") ? "subsidy-table" : "series-table";
}

function readMonthlyImportRows(table: RecognisedInputTable, layout: CustomTableLayout): MonthlyFuelImports[] {
  const headings = listHeadingsWithRoles(layout, "quantity", "value");
  const quantityValuePairs = new Map(
    headings.map((heading) => requireQuantityAndValueColumns(heading, table.header, layout)),
  );
  const importRows = new UniqueFigureCollector<MonthlyFuelImports>();
  for (const [row, month] of listRowsWithMonths(table)) {
    for (const [quantity, value] of quantityValuePairs) {
      if (quantity.column.isCellEmpty(row) && value.column.isCellEmpty(row)) continue;
      const tonnes = readFigureInExpectedUnit(table, row, quantity.column);
      const thousandYen = readFigureInExpectedUnit(table, row, value.column);
      if (tonnes === "0" && thousandYen === "0") continue;
      const fuel = requireFuelForCell(quantity, layout, row);
      const imports: MonthlyFuelImports = {
        month,
        fuel,
        tonnes,
        thousandYen,
        ...readStatisticsStageAndReleaseDay(layout, row),
      };
      const problem = describeImplausibleImports(imports);
      if (problem) throw value.column.refuseCell(row, problem);
      importRows.addFigure([month, imports.fuel, imports.stage, imports.released], imports, row, value.column);
    }
  }
  return importRows.listFigures();
}

/** Finds the two columns, tonnes and value, of a heading's fuel. Refuses the table if it has only one of them. */
function requireQuantityAndValueColumns(
  { fuel, column: { displayName } }: CustomTableHeading,
  { sheet, anchor }: InputTableHeader,
  layout: CustomTableLayout,
): [CustomTableHeading, CustomTableHeading] {
  const quantity = findCustomTableColumnByRole(layout, "quantity", fuel);
  const value = findCustomTableColumnByRole(layout, "value", fuel);
  if (quantity && value) return [quantity, value];
  throw createSheetRowRefusal(sheet, anchor, {
    en: `${displayName.en} has no ${quantity ? "value (金額)" : "quantity (数量)"} beside it. Add that column.`,
    ja: `${displayName.ja}と対になる「${quantity ? "金額" : "数量"}」がありません。加えてください。`,
  });
}

function readAveragesAndSubsidies(
  table: RecognisedInputTable,
  layout: CustomTableLayout,
): Pick<StatisticsFileContents, "averages" | "subsidies"> {
  const averages = new UniqueFigureCollector<AnnouncedAverage>();
  const subsidies: SubsidyRow[] = [];
  // Two rows of subsidies may overlap, as long as they give each month the same amount.
  const subsidyAmounts = new UniqueFigureCollector<Amount>();
  for (const [row, meterMonth] of listRowsWithMonths(table)) {
    const source = findColumnIfCellFilled(layout, "source", row)?.getCellText(row);
    const sourceField = source && { source };
    for (const heading of listHeadingsWithRoles(layout, "price").filter(({ column }) => !column.isCellEmpty(row))) {
      const fuel = requireFuelForCell(heading, layout, row);
      const price = readFigureInExpectedUnit(table, row, heading.column);
      const problem = describeImplausibleFuelPrice(price);
      if (problem) throw heading.column.refuseCell(row, problem);
      averages.addFigure([meterMonth, fuel], { meterMonth, fuel, price, ...sourceField }, row, heading.column);
    }
    const subsidy = findColumnIfCellFilled(layout, "subsidy", row);
    if (!subsidy) continue;
    // The cell says "none" (なし) or "no subsidy" (支援なし).
    const isNone = /^(支援)?(なし|無し)$/.test(subsidy.getCellText(row));
    const yenPerM3 = isNone ? "0" : readFigureInExpectedUnit(table, row, subsidy);
    const problem = describeInvalidSubsidySpan(row.spanLength, yenPerM3);
    if (problem) throw layout.months.month.refuseCell(row, problem);
    const subsidyRow = { meterMonth, ...toSubsidySpan(meterMonth, row.spanLength), yenPerM3, ...sourceField };
    for (const month of listMonthsNamedBySubsidyRow(subsidyRow))
      subsidyAmounts.addFigure([month], yenPerM3, row, subsidy);
    subsidies.push(subsidyRow);
  }
  return { averages: averages.listFigures(), subsidies };
}

function listHeadingsWithRoles(layout: CustomTableLayout, ...roles: CustomColumnRole[]): CustomTableHeading[] {
  return layout.headings.filter(({ role }) => roles.includes(role));
}

function findCustomTableColumnByRole(
  layout: CustomTableLayout,
  role: CustomColumnRole,
  fuel?: Fuel,
): CustomTableHeading | undefined {
  return layout.headings.find((heading) => heading.role === role && heading.fuel === fuel);
}

function findColumnIfCellFilled(
  layout: CustomTableLayout,
  role: CustomColumnRole,
  row: InputSheetRow,
): InputSheetColumn | undefined {
  const column = findCustomTableColumnByRole(layout, role)?.column;
  return column?.isCellEmpty(row) ? undefined : column;
}

function readFigureInExpectedUnit(
  { figures }: RecognisedInputTable,
  row: InputTableRow,
  column: InputSheetColumn,
): Amount {
  return formatDecimal(toDecimal(figures.readNonNegativeFigure(row, column).amount));
}

/** Builds a warning for each heading that has two possible meanings and was read in the likelier one. */
function describeAssumedHeadingMeanings(
  { header, rows, allRows, labels }: RecognisedInputTable,
  layout: CustomTableLayout,
): LocalizedText[] {
  const getDisplayedMonth = (row: InputSheetRow): string =>
    row.formats?.get(layout.months.month.index)?.shown ?? layout.months.month.getCellText(row);
  const mayBeMeterMonths =
    layout.months.kind !== "calendar" ||
    labels.some(({ aspect }) => aspect === "month") ||
    rows.some((row) => /\d.*(検針|適用)/.test(getDisplayedMonth(row)));
  const subsidy = findCustomTableColumnByRole(layout, "subsidy")?.column;
  const month = layout.months.month.displayNameWithPosition;
  const headings = [
    ...header.notes.filter(({ isAbove }) => isAbove),
    ...allRows.filter(({ skip }) => skip?.reason === "note").map((row) => toSheetNote(header.sheet, row)),
  ];
  const electricity = headings.find(
    ({ text }) => /電気/.test(text) && !/ガス/.test(text) && !isSentenceOrFootnote(text),
  );
  return keepTruthy(
    subsidy &&
      electricity &&
      !/ガス|m3/.test(subsidy.title) && {
        en: `${electricity.place.en} speaks of electricity. Check that ${subsidy.displayNameWithPosition.en} is the subsidy for gas.`,
        ja: `${electricity.place.ja}に「電気」とあります。${subsidy.displayNameWithPosition.ja}がガスの支援額であることを、確かめてください。`,
      },
    subsidy &&
      headingMayMeanRetailerDeduction(subsidy.title) &&
      listColumnsWithRole(layout, "figure").length > 1 && {
        en: `${subsidy.displayNameWithPosition.en} was read as the national subsidy. If it is your own discount, remove it.`,
        ja: `${subsidy.displayNameWithPosition.ja}は、国の支援額として読み込みました。自社の値引きであれば、削除してください。`,
      },
    layout.hasLaggedSeries &&
      mayBeMeterMonths && {
        en: `${month.en} was read as the month that each series' figure is of, and the formula counts back from the meter month to that. Check that it is not the month in which the figure is used.`,
        ja: `${month.ja}は、CPや為替などが何月の値かを表すものとして読み込みました。その値を料金に使う月が書かれているのではないか、確かめてください。`,
      },
  );
}

/** Gives the fuel that a figure belongs to, from its column's heading or else from its row. */
function requireFuelForCell(heading: CustomTableHeading, layout: CustomTableLayout, row: InputSheetRow): Fuel {
  const { column } = findCustomTableColumnByRole(layout, "fuel") ?? heading;
  return (
    heading.fuel ??
    column.parseCell(row, parseFuelName, {
      en: "Name one fuel: LNG, LPG, プロパン or ブタン.",
      ja: "LNG、LPG、プロパン、ブタンのどれか1つを入力してください。",
    })
  );
}

function readStatisticsStageAndReleaseDay(
  layout: CustomTableLayout,
  row: InputSheetRow,
): Pick<MonthlyFuelImports, "stage" | "released"> {
  const stage = findColumnIfCellFilled(layout, "stage", row)?.parseCell(row, parseStatisticsStage, {
    en: `Write one of ${STATISTICS_RELEASE_STAGES.join(", ")}.`,
    ja: `${STATISTICS_RELEASE_STAGES.join("、")}のどれかを入力してください。`,
  });
  const released = findColumnIfCellFilled(layout, "released", row)?.parseCell(row, parseDay, {
    en: "Write a day, such as 2026-11-27.",
    ja: "2026/11/27 のように、日付を入力してください。",
  });
  return { ...(stage && { stage }), ...(released && { released }) };
}

/**
 * Collects figures, keeping each once. An exact repeat is harmless, but two different figures for the same thing refuse
 * the file.
 */
class UniqueFigureCollector<T> {
  private readonly seen = new Map<string, { value: T; line: number }>();

  addFigure(identity: unknown[], value: T, row: InputSheetRow, column: InputSheetColumn): void {
    const earlier = this.seen.get(identity.join());
    if (!earlier) this.seen.set(identity.join(), { value, line: row.line });
    else if (JSON.stringify(earlier.value) !== JSON.stringify(value)) {
      const where = describeRowNumbers(column.sheet, [earlier.line]);
      throw column.refuseCell(row, {
        en: `${where.en.replace(/^./, (letter) => letter.toUpperCase())} gives other figures for the same month. Keep one.`,
        ja: `${where.ja}に、同じ月の別の数値があります。どちらか一方にしてください。`,
      });
    }
  }

  listFigures(): T[] {
    return [...this.seen.values()].map(({ value }) => value);
  }
}
