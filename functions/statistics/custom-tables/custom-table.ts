import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { parseDay } from "../../input/dates.ts";
import { type FigureExpectations } from "../../input/qualifiers/figure-expectations.ts";
import { type TableQualifierChecker } from "../../input/qualifiers/qualifier-checker.ts";
import { findSkipReasonInHeading, isTotalLabel } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type MonthRowVisitor, readMonthRows } from "../../input/tables/month-rows.ts";
import { describeRowNumbers, type InputSheet, type InputSheetRow, refuseRow } from "../../input/tables/sheet.ts";
import { type SkippedCellsReport, type SkipReason } from "../../input/tables/skipped-cells-report.ts";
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
  headingMayMeanRetailerDeduction,
  isCellMarkedUnconfirmed,
  parseFuelName,
  parseStatisticsStage,
} from "./heading-vocabulary.ts";
import { type CustomTableHeading, type CustomTableLayout, findCustomTableLayout } from "./layout.ts";
import { buildSeriesFigureExpectations, findSeriesForRow } from "./series-columns.ts";

/**
 * A function that calls `visit` with each row of a table, and also collects any series values in the rows that `visit`
 * accepts.
 */
type MonthRowWalker = (visit: MonthRowVisitor) => void;

/**
 * Parses a table of monthly imports, announced averages, subsidies or series, whether it is packaged with gencho or
 * made by a clerk. Gives undefined if the sheet has no such table.
 */
export function parseCustomTable(
  sheet: InputSheet,
  report: SkippedCellsReport,
  knownSeries: readonly DeclaredSeries[],
): StatisticsFileContents | undefined {
  const layout = findCustomTableLayout(sheet, knownSeries);
  if (!layout) return undefined;
  for (const warning of describeAssumedHeadingMeanings(sheet, layout)) report.addUnknownWordsRemark(undefined, warning);
  const seriesRows = new UniqueFigureCollector<SeriesRow>();
  const walkRows: MonthRowWalker = (visit) =>
    readMonthRows(sheet, layout, report, (row, month, checker, spanLength) => {
      const skipReason = visit(row, month, checker, spanLength);
      if (skipReason) return skipReason;
      const source = findColumnIfCellFilled(layout, "source", row)?.getCellText(row);
      for (const seriesColumn of layout.series.filter(({ column }) => !column.isCellEmpty(row))) {
        const series = findSeriesForRow(row, seriesColumn, knownSeries);
        if (!series) return findSkipReasonInHeading(seriesColumn.nameColumn?.getCellText(row) ?? "") ?? "unknown";
        const { name, label } = series;
        const value = formatDecimal(
          toDecimal(checker.readSignedFigure(row, seriesColumn.column, buildSeriesFigureExpectations(series)).amount),
        );
        seriesRows.addFigure(
          [month, name],
          { name, label, month, value, ...(source && { source }) },
          row,
          seriesColumn.column,
        );
      }
      return undefined;
    });
  const figures =
    layout.kind === "monthly"
      ? { imports: readMonthlyImportRows(sheet, layout, walkRows) }
      : readAveragesAndSubsidies(layout, walkRows);
  return createStatisticsFileContents(classifyCustomTableFormat(layout), {
    ...figures,
    series: seriesRows.listFigures(),
  });
}

function classifyCustomTableFormat(layout: CustomTableLayout): StatisticsFileContents["format"] {
  if (layout.kind === "monthly") return "monthly-table";
  if (listColumnsWithRoles(layout, "price").length > 0) return "averages-table";
  return findColumnWithRole(layout, "subsidy") ? "subsidy-table" : "series-table";
}

function readMonthlyImportRows(
  sheet: InputSheet,
  layout: CustomTableLayout,
  walkRows: MonthRowWalker,
): MonthlyFuelImports[] {
  const headings = listColumnsWithRoles(layout, "quantity", "value");
  const quantityValuePairs = new Map(headings.map((heading) => requireQuantityAndValueColumns(heading, sheet, layout)));
  const importRows = new UniqueFigureCollector<MonthlyFuelImports>();
  walkRows((row, month, checker) => {
    const skipReason = findSkipReasonInFuelCell(layout, row);
    if (skipReason) return skipReason;
    for (const [quantity, value] of quantityValuePairs) {
      if (quantity.column.isCellEmpty(row) && value.column.isCellEmpty(row)) continue;
      const tonnes = readFigureInExpectedUnit(quantity, row, checker);
      const thousandYen = readFigureInExpectedUnit(value, row, checker);
      if (tonnes === "0" && thousandYen === "0") continue;
      const fuel = requireFuelForCell(quantity, layout, row);
      const imports: MonthlyFuelImports = { month, fuel, tonnes, thousandYen, ...readStageAndReleaseDay(layout, row) };
      const problem = describeImplausibleImports(imports);
      if (problem) throw value.column.refuseCell(row, problem);
      importRows.addFigure([month, imports.fuel, imports.stage, imports.released], imports, row, value.column);
    }
    return undefined;
  });
  return importRows.listFigures();
}

/** Finds the two columns, tonnes and value, of a heading's fuel. Refuses the table if it has only one of them. */
function requireQuantityAndValueColumns(
  { fuel, column: { displayName } }: CustomTableHeading,
  sheet: InputSheet,
  layout: CustomTableLayout,
): [CustomTableHeading, CustomTableHeading] {
  const quantity = findColumnWithRole(layout, "quantity", fuel);
  const value = findColumnWithRole(layout, "value", fuel);
  if (quantity && value) return [quantity, value];
  throw refuseRow(sheet, layout.header.anchor, {
    en: `${displayName.en} has no ${quantity ? "value (金額)" : "quantity (数量)"} beside it. Add that column.`,
    ja: `${displayName.ja}と対になる「${quantity ? "金額" : "数量"}」がありません。加えてください。`,
  });
}

function readAveragesAndSubsidies(
  layout: CustomTableLayout,
  walkRows: MonthRowWalker,
): Pick<StatisticsFileContents, "averages" | "subsidies"> {
  const averages = new UniqueFigureCollector<AnnouncedAverage>();
  const subsidies: SubsidyRow[] = [];
  // Two rows of subsidies may overlap, as long as they give each month the same amount.
  const subsidyAmounts = new UniqueFigureCollector<Amount>();
  walkRows((row, meterMonth, checker, spanLength) => {
    const skipReason = isCellMarkedUnconfirmed(findColumnWithRole(layout, "confirmed")?.column.getCellText(row) ?? "")
      ? "unconfirmed"
      : findSkipReasonInFuelCell(layout, row);
    if (skipReason) return skipReason;
    const source = findColumnIfCellFilled(layout, "source", row)?.getCellText(row);
    const sourceField = source && { source };
    for (const heading of listColumnsWithRoles(layout, "price").filter(({ column }) => !column.isCellEmpty(row))) {
      const fuel = requireFuelForCell(heading, layout, row);
      const price = readFigureInExpectedUnit(heading, row, checker);
      const problem = describeImplausibleFuelPrice(price);
      if (problem) throw heading.column.refuseCell(row, problem);
      averages.addFigure([meterMonth, fuel], { meterMonth, fuel, price, ...sourceField }, row, heading.column);
    }
    const subsidy = findColumnIfCellFilled(layout, "subsidy", row);
    if (!subsidy) return undefined;
    // The cell says "none" (なし) or "no subsidy" (支援なし).
    const isNone = /^(支援)?(なし|無し)$/.test(subsidy.getCellText(row));
    const yenPerM3 = isNone ? "0" : readFigureInExpectedUnit({ column: subsidy, role: "subsidy" }, row, checker);
    const problem = describeInvalidSubsidySpan(spanLength, yenPerM3);
    if (problem) throw layout.months.month.refuseCell(row, problem);
    const subsidyRow = { meterMonth, ...toSubsidySpan(meterMonth, spanLength), yenPerM3, ...sourceField };
    for (const month of listMonthsNamedBySubsidyRow(subsidyRow))
      subsidyAmounts.addFigure([month], yenPerM3, row, subsidy);
    subsidies.push(subsidyRow);
    return undefined;
  });
  return { averages: averages.listFigures(), subsidies };
}

/**
 * If the fuels run down the table, finds whether a row is a total or a comparison instead of a fuel, and so has to be
 * left out.
 */
function findSkipReasonInFuelCell(layout: CustomTableLayout, row: InputSheetRow): SkipReason | undefined {
  const label = findColumnWithRole(layout, "fuel")?.column.getCellText(row) ?? "";
  return findSkipReasonInHeading(label) ?? (isTotalLabel(label) && !parseFuelName(label) ? "total" : undefined);
}

function listColumnsWithRoles(layout: CustomTableLayout, ...roles: CustomColumnRole[]): CustomTableHeading[] {
  return layout.headings.filter(({ role }) => roles.includes(role));
}

function findColumnWithRole(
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
  const column = findColumnWithRole(layout, role)?.column;
  return column?.isCellEmpty(row) ? undefined : column;
}

const IMPORT_MONEY_EXPECTATIONS = { converts: true, tax: "excluded", standsApart: true, decimals: 0 } as const;

/**
 * The unit and the tax that each kind of column is expected to have. If a table names no unit and uses another, its
 * prices are a thousand times off, and the plausibility check refuses them.
 */
const EXPECTATIONS_BY_COLUMN_ROLE: Partial<Record<CustomColumnRole, FigureExpectations>> = {
  quantity: { unit: "トン", converts: true, decimals: 0 },
  value: { ...IMPORT_MONEY_EXPECTATIONS, unit: "千円" },
  price: { ...IMPORT_MONEY_EXPECTATIONS, unit: "円/トン" },
  subsidy: { unit: "円/m³", converts: true, tax: "included", decimals: 2 },
};

function readFigureInExpectedUnit(
  { column, role }: CustomTableHeading,
  row: InputSheetRow,
  checker: TableQualifierChecker,
): Amount {
  return formatDecimal(
    toDecimal(checker.readNonNegativeFigure(row, column, EXPECTATIONS_BY_COLUMN_ROLE[role] ?? {}).amount),
  );
}

/** Builds a warning for each heading that has two possible meanings and was read in the likelier one. */
function describeAssumedHeadingMeanings(sheet: InputSheet, layout: CustomTableLayout): LocalizedText[] {
  const getDisplayedMonth = (row: InputSheetRow): string =>
    row.formats?.get(layout.months.month.index)?.shown ?? layout.months.month.getCellText(row);
  const mayBeMeterMonths =
    layout.months.kind !== "calendar" || sheet.head.some((row) => /\d.*(検針|適用)/.test(getDisplayedMonth(row)));
  const subsidy = findColumnWithRole(layout, "subsidy")?.column;
  const month = layout.months.month.displayNameWithPosition;
  return keepTruthy(
    subsidy &&
      headingMayMeanRetailerDeduction(subsidy.title) &&
      layout.figures.length > 1 && {
        en: `${subsidy.displayNameWithPosition.en} was read as the national subsidy. If it is your own discount, remove it.`,
        ja: `${subsidy.displayNameWithPosition.ja}は、国の支援額として読み込みました。自社の値引きであれば、削除してください。`,
      },
    layout.isLagged &&
      mayBeMeterMonths && {
        en: `${month.en} was read as the month that each series' figure is of, and the formula counts back from the meter month to that. Check that it is not the month in which the figure is used.`,
        ja: `${month.ja}は、CPや為替などが何月の値かを表すものとして読み込みました。その値を料金に使う月が書かれているのではないか、確かめてください。`,
      },
  );
}

/** Gives the fuel that a figure belongs to, from its column's heading or else from its row. */
function requireFuelForCell(heading: CustomTableHeading, layout: CustomTableLayout, row: InputSheetRow): Fuel {
  const { column } = findColumnWithRole(layout, "fuel") ?? heading;
  return (
    heading.fuel ??
    column.parseCell(row, parseFuelName, {
      en: "Name one fuel: LNG, LPG, プロパン or ブタン.",
      ja: "LNG、LPG、プロパン、ブタンのどれか1つを入力してください。",
    })
  );
}

function readStageAndReleaseDay(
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
