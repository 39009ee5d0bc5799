import { type Month } from "../../core/calendar.ts";
import { type Amount, type Decimal, formatDecimal, ONE, toDecimal } from "../../core/decimal.ts";
import { listGroupsByKey } from "../../core/lists.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { FileRefusal, quoteUserText } from "../fault.ts";
import { type InputSheetColumn, NEGATIVE_NUMBER_ADVICE } from "../tables/column.ts";
import { buildSheetFault, type InputSheet, type InputSheetRow } from "../tables/sheet.ts";
import { type SkippedCellsReport } from "../tables/skipped-cells-report.ts";
import { type TableLayout } from "../tables/table-layout.ts";
import { isNonFinalQualifier, type NonFinalQualifier } from "./classify-words.ts";
import {
  assertFormatShowsEnoughDecimals,
  calculateLastDigitPlaceValue,
  readDisplayedFigure,
} from "./displayed-values.ts";
import { type FigureExpectations, type FigureWithTaxStatus, type StatedTaxInclusion } from "./figure-expectations.ts";
import {
  isQualifierSpecificToFigure,
  type LocatedQualifier,
  type QualifierLocation,
  qualifierAppliesToColumn,
  selectNearestQualifiers,
} from "./located-qualifiers.ts";
import {
  describeConflictingQualifiers,
  describeQualifierAndLocation,
  describeRoundedByCellFormat,
  describeUnexpectedQualifier,
  describeUnitConversion,
  describeUnknownWords,
  describeWrongUnit,
  NON_FINAL_FIGURES_ADVICE,
  USAGE_OR_METER_MONTH_ADVICE,
} from "./messages.ts";
import { isMonthNamedInNote } from "./months-in-notes.ts";
import { TableQualifierCollector } from "./qualifier-collector.ts";
import { resolveFigureUnit } from "./resolve-unit.ts";

type TwoValuedQualifierAspect = "tax" | "price" | "payment";

/**
 * Reads a table's figures while checking the words around them against what the caller expects, such as the unit and
 * the tax. A contradiction refuses the file. Words that were not acted on are quoted in warnings at the end.
 */
export class TableQualifierChecker {
  private readonly sheet: InputSheet;
  private readonly shape: TableLayout;
  private readonly report: SkippedCellsReport;
  readonly collector: TableQualifierCollector;
  private readonly actedOn = new Set<LocatedQualifier>();
  /** Units that the table names at large, and a figure that they did not fit. */
  private readonly misfits = new Map<LocatedQualifier, LocalizedText>();
  private readonly readColumns = new Set<InputSheetColumn>();
  private readonly overruled = new Set<LocatedQualifier>();

  constructor(sheet: InputSheet, shape: TableLayout, report: SkippedCellsReport) {
    this.sheet = sheet;
    this.shape = shape;
    this.report = report;
    this.collector = new TableQualifierCollector(sheet, shape);
  }

  /** Reads a positive or negative number as Excel displays it, converted to the expected unit. */
  readSignedFigure(row: InputSheetRow, column: InputSheetColumn, wanted: FigureExpectations): FigureWithTaxStatus {
    const { amount, words, held } = readDisplayedFigure(row, column);

    const names = wanted.names ?? this.shape.getColumnNamePatterns(column);
    const inCell = words === "" ? [] : this.collector.collectFromPhrase(buildCellLocation(row, column), words, names);
    const statements = [...inCell, ...this.listApplicableQualifiers(row, column, wanted)];
    const tax = this.checkTaxAndPriceQualifiers(statements, column, wanted);
    const factor = this.resolveUnitConversionFactor(amount, statements, column, wanted);
    if (held) {
      assertFormatShowsEnoughDecimals(row, column, calculateLastDigitPlaceValue(amount).times(factor), wanted.decimals);
      this.report.addColumnRemark(
        column,
        "rounded",
        describeRoundedByCellFormat(column.displayNameWithPosition, amount, held),
      );
    }
    return { tax, amount: factor.eq(1) ? amount : formatDecimal(factor.times(amount)) };
  }

  /** Reads a number as `readSignedFigure` does, but refuses one below 0. */
  readNonNegativeFigure(row: InputSheetRow, column: InputSheetColumn, wanted: FigureExpectations): FigureWithTaxStatus {
    const figure = this.readSignedFigure(row, column, wanted);
    if (figure.amount.startsWith("-")) throw column.refuseCell(row, NEGATIVE_NUMBER_ADVICE);
    return figure;
  }

  /**
   * Checks the qualifiers around a cell that holds a phrase instead of a number, and returns what they say about tax.
   */
  checkTextCellQualifiers(
    row: InputSheetRow,
    column: InputSheetColumn,
    wanted: FigureExpectations,
  ): StatedTaxInclusion | undefined {
    const statements = this.listApplicableQualifiers(row, column, wanted);
    this.resolveUnitConversionFactor("1", statements, column, wanted);
    return this.checkTaxAndPriceQualifiers(statements, column, wanted);
  }

  /**
   * Notes that a row's month is being read as a usage month or a meter month. If the month's column leaves that
   * uncertain, a title that says otherwise refuses the file.
   */
  checkMonthKind(row: InputSheetRow, column: InputSheetColumn, kind: "meter" | "usage", isCertain: boolean): void {
    const statements = this.collector.monthKindQualifiers;
    const agreeing = [...statements, ...this.collector.listQualifiersForCell(row, column)].filter(
      ({ value }) => value === kind,
    );
    for (const each of statements) if (each.value === "applied") this.actedOn.add(each);
    for (const each of agreeing) this.actedOn.add(each);
    const other = statements.find(({ value }) => value !== kind && value !== "applied");
    if (other && !isCertain && agreeing.length === 0)
      throw this.refuseQualifier(
        other,
        joinSentences(describeQualifierAndLocation(other), USAGE_OR_METER_MONTH_ADVICE),
      );
  }

  /** Finds the words by which the heading of a row's section says that its figures are not final. */
  findNonFinalMarkForSection(row: InputSheetRow): NonFinalQualifier | undefined {
    const found = this.collector.listSectionQualifiers(row).find(isNonFinalQualifier);
    if (found) this.actedOn.add(found);
    return found;
  }

  /** Finds the words by which a note says that a month's figures are not final. */
  findNonFinalMarkForMonth(month: Month): NonFinalQualifier | undefined {
    const found = this.collector.nonFinalMonthQualifiers.find(
      ({ months }) => months && isMonthNamedInNote(month, months),
    );
    if (found) this.actedOn.add(found);
    return found;
  }

  /**
   * Call this after the last row. It refuses the file for any unused qualifier that must not be ignored, and quotes the
   * rest in warnings.
   */
  reportUnusedQualifiers(): void {
    const empty = this.shape.figures.filter((column) => !this.readColumns.has(column));
    for (const each of empty.flatMap((column) => this.collector.listHeadingQualifiers(column))) this.actedOn.add(each);
    const left = this.collector.all.filter((each) => !this.actedOn.has(each) && !this.isQualifierIgnorable(each));
    const unfinal = left.find((each) => isNonFinalQualifier(each) && each.level !== "row" && !each.months);
    // Where rows are marked, a title's 見込み speaks of those.
    if (unfinal && !this.report.hasSkipReason("forecast", "unconfirmed"))
      throw this.refuseQualifier(
        unfinal,
        joinSentences(describeQualifierAndLocation(unfinal), NON_FINAL_FIGURES_ADVICE),
      );
    for (const statement of left) {
      const misfit = this.misfits.get(statement);
      if (misfit && this.isUnitMeantForReadColumns(statement)) throw this.refuseQualifier(statement, misfit);
    }
    const quotes = [...this.collector.unknown, ...left.map((each) => ({ source: each, phrases: [each.words] }))];
    for (const all of listGroupsByKey(quotes, ({ source }) => (source.column ?? source.place).en)) {
      const [{ source }] = all;
      const phrases = all.flatMap((each) => each.phrases);
      this.report.addUnknownWordsRemark(source.line, describeUnknownWords(source.column ?? source.place, phrases));
    }
  }

  private isQualifierIgnorable({ aspect, value, isName, level }: LocatedQualifier): boolean {
    const isOfTheFigure = level === "heading" || (level === "row" && this.shape.isLagged);
    if (aspect === "date") return isName || value === "other" || !isOfTheFigure;
    if (aspect === "month") return !this.shape.hasMonths || (isName && level === "heading");
    return isName || value === "final";
  }

  private isUnitMeantForReadColumns(unit: LocatedQualifier): boolean {
    if (unit.subject !== undefined) return unit.isPlain;
    const isAlone = ![...this.actedOn].some(({ aspect, line }) => aspect === "unit" && line === unit.line);
    return unit.isPlain && isAlone && !this.overruled.has(unit) && !this.report.hasUnreadFigureColumns;
  }

  private listApplicableQualifiers(
    row: InputSheetRow,
    column: InputSheetColumn,
    wanted: FigureExpectations,
  ): LocatedQualifier[] {
    this.readColumns.add(column);
    const names = wanted.names ?? this.shape.getColumnNamePatterns(column);
    return this.collector.listQualifiersForCell(row, column).filter((each) => qualifierAppliesToColumn(each, names));
  }

  private checkTaxAndPriceQualifiers(
    statements: readonly LocatedQualifier[],
    column: InputSheetColumn,
    wanted: FigureExpectations,
  ): StatedTaxInclusion | undefined {
    const tax = this.chooseDecidingQualifier("tax", statements, column, wanted, wanted.tax);
    const price = this.chooseDecidingQualifier("price", statements, column, wanted, wanted.price);
    this.chooseDecidingQualifier("payment", statements, column, wanted, wanted.tax === "either" ? "early" : undefined);
    if (wanted.price === "base" && !price) this.checkBasePricesNameNoMonth(statements, column);
    if (tax?.value !== "included" && tax?.value !== "excluded") return undefined;
    return {
      side: tax.value,
      refuse: (advice) => this.refuseQualifier(tax, joinSentences(describeQualifierAndLocation(tax), advice)),
    };
  }

  /** The statement that decides an aspect, unless it contradicts what is wanted or another that is as near. */
  private chooseDecidingQualifier(
    aspect: TwoValuedQualifierAspect,
    all: readonly LocatedQualifier[],
    column: InputSheetColumn,
    wanted: FigureExpectations,
    value?: string,
  ): LocatedQualifier | undefined {
    if (value === undefined) return undefined;
    const reaches = (each: LocatedQualifier): boolean =>
      !wanted.standsApart || isQualifierSpecificToFigure(each) || each.value === value || !this.shape.hasOthers;
    const said = all.filter((each) => each.aspect === aspect && reaches(each));
    const [first, ...others] = selectNearestQualifiers(said);
    if (!first) return undefined;
    const wrong = [first, ...others].find((each) => value !== "either" && each.value !== value);
    if (wrong)
      throw this.refuseQualifier(wrong, describeUnexpectedQualifier(wrong, column.displayNameWithPosition, value));
    const rival = others.find((each) => each.value !== first.value);
    if (rival)
      throw this.refuseQualifier(rival, describeConflictingQualifiers(first, rival, column.displayNameWithPosition));
    for (const each of said)
      if (
        each.value === first.value &&
        (isQualifierSpecificToFigure(each) || !wanted.standsApart || !this.shape.hasOthers)
      )
        this.actedOn.add(each);
    return first;
  }

  /** A unit price that is of one month, and is not called a base price, has that month's adjustment in it. */
  private checkBasePricesNameNoMonth(statements: readonly LocatedQualifier[], column: InputSheetColumn): void {
    for (const each of statements.filter(({ aspect, value }) => aspect === "date" && value !== "other")) {
      const isSure = each.level === "heading" || (each.value === "billed" && each.level === "table");
      if (isSure)
        throw this.refuseQualifier(each, describeUnexpectedQualifier(each, column.displayNameWithPosition, "base"));
      this.collector.unknown.push({ source: each, phrases: [each.words] });
    }
  }

  /** What brings a figure into the wanted unit. */
  private resolveUnitConversionFactor(
    amount: Amount,
    statements: readonly LocatedQualifier[],
    column: InputSheetColumn,
    wanted: FigureExpectations,
  ): Decimal {
    const { factor, decisive, isCertain, fitting, misfits, rivals } = resolveFigureUnit(statements, wanted);
    const misfit = misfits.find(({ level }) => level === "cell" || level === "heading");
    if (misfit) throw this.refuseQualifier(misfit, describeWrongUnit(misfit, column.displayNameWithPosition, wanted));
    if (rivals)
      throw this.refuseQualifier(rivals[1], describeConflictingQualifiers(...rivals, column.displayNameWithPosition));
    for (const each of fitting) this.actedOn.add(each);
    for (const each of misfits) {
      this.misfits.set(each, describeWrongUnit(each, column.displayNameWithPosition, wanted));
      if (fitting.some(isQualifierSpecificToFigure)) this.overruled.add(each);
    }
    if (!decisive) return ONE;
    if (!wanted.converts || !isCertain)
      throw this.refuseQualifier(decisive, describeWrongUnit(decisive, column.displayNameWithPosition, wanted));
    const converted = formatDecimal(toDecimal(amount).times(factor));
    const speaksForItself = decisive.level === "cell" && decisive.words === "%";
    const said = describeUnitConversion(decisive, column.displayNameWithPosition, wanted.unit ?? "", [
      amount,
      converted,
    ]);
    if (!speaksForItself) this.report.addColumnRemark(column, "converted", said);
    return factor;
  }

  private refuseQualifier({ line }: LocatedQualifier, message: LocalizedText): FileRefusal {
    return new FileRefusal(buildSheetFault(this.sheet, line, message));
  }
}

function buildCellLocation(row: InputSheetRow, column: InputSheetColumn): QualifierLocation {
  const place = column.describeCellPosition(row);
  const { en, ja } = quoteUserText(row.formats?.get(column.index)?.shown ?? column.getCellText(row));
  return {
    level: "cell",
    place: { en: `${place.en} (${en})`, ja: place.ja + ja },
    column: column.displayNameWithPosition,
    line: column.getCellLineNumber(row),
  };
}
