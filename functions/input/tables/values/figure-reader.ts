import { type Amount, type Decimal, formatDecimal, ONE } from "../../../core/decimal.ts";
import { keepTruthy } from "../../../core/lists.ts";
import { joinSentences, type LocalizedText } from "../../../core/localization.ts";
import { type Refusal } from "../../../core/refusal.ts";
import { FileRefusal, quoteUserText } from "../../fault.ts";
import { type InputSheetColumn, NEGATIVE_NUMBER_ADVICE } from "../column.ts";
import { type TableReadingSummaryBuilder } from "../report/table-report.ts";
import { buildSheetFault, type InputSheet, type InputSheetRow, type TextLocation } from "../sheet.ts";
import { type ExpectedFigureMeaning, type ExpectedInputColumn, type InputTableRow } from "../table.ts";
import { parseHeadingWords } from "../words/heading-words.ts";
import { type QualifierLabel } from "../words/labels.ts";
import { namesBilledMonth, type QualifierAspect, type TaxInclusion } from "../words/qualifiers.ts";
import { findUnitConversionFactors, parseExpectedUnit } from "../words/units.ts";
import {
  assertFormatShowsEnoughDecimals,
  calculateLastDigitPlaceValue,
  readDisplayedFigure,
} from "./displayed-values.ts";
import {
  describeConflictingLabels,
  describeLabelContradictingColumn,
  describeRoundedByCellFormat,
  describeTableLabelAndLocation,
  describeUnitConversion,
  describeWrongUnit,
} from "./figure-messages.ts";
import { type InputTableRowsAndLabels } from "./rows.ts";

/** A table's statement that a figure includes or excludes tax, for a caller that may find the tariff to disagree. */
export interface StatedTaxInclusion {
  side: TaxInclusion;
  /** Quotes the words, and says where they are. */
  statement: LocalizedText;
  refuse(advice: LocalizedText): Refusal;
}

/** A number that was read from a table, with what the table says about its tax. */
export interface FigureWithTaxStatus {
  amount: Amount;
  tax?: StatedTaxInclusion;
}

/**
 * Reads a table's figures as Excel shows them, and checks the labels around each against what its column expects. A
 * label that contradicts the column refuses the file.
 */
export class FigureReader {
  /** For each aspect on which no label spoke of some figure: what that figure was taken to be. */
  readonly assumptions = new Map<QualifierAspect, string>();
  /** The units in which figures were read. */
  readonly units = new Set<string>();
  /** The general labels of a unit that fitted no figure so far, each with the refusal that it would then cause. */
  private readonly misfitUnits = new Map<string, FileRefusal | undefined>();
  private readonly headingLabels = new Map<InputSheetColumn, QualifierLabel[]>();
  private readonly tableLabels: QualifierLabel[];
  private readonly columns: readonly ExpectedInputColumn[];
  private readonly report: TableReadingSummaryBuilder;
  private readonly sheet: InputSheet;
  private readonly hasGasPrices: boolean;

  constructor(
    columns: readonly ExpectedInputColumn[],
    { header, labels }: InputTableRowsAndLabels,
    report: TableReadingSummaryBuilder,
  ) {
    this.columns = columns;
    this.report = report;
    this.sheet = header.sheet;
    this.tableLabels = labels.filter(({ aspect }) => aspect !== "finality");
    // A heading mentions a charge, an adjustment, a subsidy or a discount.
    this.hasGasPrices = header.columns.some(({ title }) => /料金|従量|調整額|支援|値引/.test(title));
    for (const declared of columns) {
      const { column } = declared;
      const location = { place: column.displayNameWithPosition, line: column.getCellLineNumber(header.anchor) };
      this.headingLabels.set(column, this.parseHeading(column.title, location, declared));
    }
  }

  /** Reads a positive or negative number, converted to the expected unit. */
  readSignedFigure(
    row: InputTableRow,
    column: InputSheetColumn,
    declared = this.getDeclaration(column),
  ): FigureWithTaxStatus {
    const { decimals } = declared.expectations ?? {};
    const { amount, words, held } = readDisplayedFigure(row, column, decimals);
    const inCell = words === "" ? [] : this.parseHeading(words, buildCellLocationQuotingText(row, column), declared);
    const { factor, tax } = this.checkLabels(row, declared, inCell, amount);
    if (held) {
      assertFormatShowsEnoughDecimals(row, column, calculateLastDigitPlaceValue(amount).times(factor), decimals);
      this.report.addRemarkOnce(
        "rounded",
        column.index,
        describeRoundedByCellFormat(column.displayNameWithPosition, amount, held),
      );
    }
    return { tax, amount: factor.eq(1) ? amount : formatDecimal(factor.times(amount)) };
  }

  /** Reads a number as `readSignedFigure` does, but refuses one below 0. */
  readNonNegativeFigure(row: InputTableRow, column: InputSheetColumn): FigureWithTaxStatus {
    const figure = this.readSignedFigure(row, column);
    if (figure.amount.startsWith("-")) throw column.refuseCell(row, NEGATIVE_NUMBER_ADVICE);
    return figure;
  }

  /** Checks the labels around a cell that holds a phrase instead of a number, and returns what they say about tax. */
  checkTextCell(row: InputTableRow, column: InputSheetColumn): StatedTaxInclusion | undefined {
    const declared = this.getDeclaration(column);
    return declared.expectations && this.checkLabels(row, declared, [], "1").tax;
  }

  /** Finds the refusal for a unit that the table names in general, and that none of its figures can be in. */
  findUnusedUnitRefusal(): FileRefusal | undefined {
    return keepTruthy(...this.misfitUnits.values())[0];
  }

  private getDeclaration(column: InputSheetColumn): ExpectedFigureMeaning {
    const declared = this.columns.find((each) => each.column === column);
    return declared ?? { column, meaning: column.displayName, knownWords: [] };
  }

  /** Finds the labels in words that belong to one column or figure, and has any unknown words among them quoted. */
  private parseHeading(
    text: string,
    location: TextLocation,
    { column, knownWords, expectations }: ExpectedFigureMeaning,
  ): QualifierLabel[] {
    const { tax, price, unit, isUnitLoose } = expectations ?? {};
    const understandsUnit = isUnitLoose ? parseExpectedUnit(unit) !== undefined : expectations !== undefined;
    const aspects = keepTruthy<QualifierAspect>(
      understandsUnit && "unit",
      "band",
      tax && "tax",
      tax === "either" && "payment",
      price && "price",
      price && "date",
      price && "month",
    );
    const { qualifiers, unknown } = parseHeadingWords(text, knownWords, aspects);
    if (unknown.length > 0) this.report.askAboutUnknownWords(column, location.line, unknown);
    return qualifiers.map((qualifier) => ({ ...qualifier, ...location, scope: "heading" }));
  }

  private checkLabels(
    row: InputTableRow,
    declared: ExpectedFigureMeaning,
    inCell: QualifierLabel[],
    amount: Amount,
  ): { factor: Decimal; tax?: StatedTaxInclusion } {
    const { column, expectations: wanted = {} } = declared;
    const inRowHeadings = this.columns
      .filter(({ role }) => role === "heading")
      .flatMap((heading) =>
        this.parseHeading(heading.column.getCellText(row), buildCellLocationQuotingText(row, heading.column), {
          ...heading,
          expectations: wanted,
        }),
      );
    const labels = [
      ...inCell,
      ...(this.headingLabels.get(column) ?? []),
      ...inRowHeadings,
      ...row.labels,
      ...this.tableLabels,
    ].filter(({ columns }) => columns?.includes(column) ?? true);
    const taxLabels = wanted.standsApart && this.hasGasPrices ? labels.filter(isLabelAboutOneColumn) : labels;
    const tax = this.chooseLabel("tax", wanted.tax, taxLabels, declared);
    const price = this.chooseLabel("price", wanted.price, labels, declared);
    this.chooseLabel("payment", wanted.tax === "either" ? "early" : undefined, labels, declared);
    // A unit price that is of one month, and is not called a base price, has that month's adjustment in it.
    const month = wanted.price === "base" && !price && labels.find(isLabelOfOneMonth);
    if (month)
      throw this.refuseLabel(month, describeLabelContradictingColumn(month, column.displayNameWithPosition, "base"));
    const { factor, convertedFrom } = this.resolveUnit(labels, declared, amount);
    const side = tax?.value as TaxInclusion | undefined;
    const { unit } = wanted;
    this.report.addColumnReading(declared, { tax: side ?? wanted.tax, unit, convertedFrom, price: wanted.price });
    if (!tax || !side) return { factor };
    const statement = describeTableLabelAndLocation(tax);
    return {
      factor,
      tax: { side, statement, refuse: (advice) => this.refuseLabel(tax, joinSentences(statement, advice)) },
    };
  }

  /**
   * Finds the label that decides an aspect. Refuses one that contradicts the column, or another label that is as near.
   */
  private chooseLabel(
    aspect: QualifierAspect,
    wanted: string | undefined,
    labels: readonly QualifierLabel[],
    { column, expectations }: ExpectedFigureMeaning,
  ): QualifierLabel | undefined {
    if (wanted === undefined) return undefined;
    const nearest = selectNearestLabels(labels.filter((label) => label.aspect === aspect));
    const [first] = nearest;
    if (!first && !expectations?.standsApart) this.assumptions.set(aspect, wanted);
    const wrong = nearest.find(({ value }) => wanted !== "either" && value !== wanted);
    if (wrong)
      throw this.refuseLabel(wrong, describeLabelContradictingColumn(wrong, column.displayNameWithPosition, wanted));
    const rival = nearest.find(({ value }) => value !== first?.value);
    if (first && rival)
      throw this.refuseLabel(rival, describeConflictingLabels(first, rival, column.displayNameWithPosition));
    return first;
  }

  /**
   * Finds what brings a figure into the expected unit. Its numerator and denominator each come from the nearest label.
   */
  private resolveUnit(
    labels: readonly QualifierLabel[],
    { column, expectations: wanted = {} }: ExpectedFigureMeaning,
    amount: Amount,
  ): { factor: Decimal; convertedFrom?: string } {
    const target = parseExpectedUnit(wanted.unit);
    if (!target) return { factor: ONE };
    const name = column.displayNameWithPosition;
    const refuseUnit = (label: QualifierLabel): FileRefusal =>
      this.refuseLabel(label, describeWrongUnit(label, name, wanted));
    const stated = labels
      .filter(({ aspect }) => aspect === "unit")
      .map((label) => ({ ...label, fit: findUnitConversionFactors(label.words, target, wanted.isUnitLoose) }));
    const fitting = stated.flatMap(({ fit, ...label }) => (fit ? { ...label, ...fit } : []));
    for (const label of stated) {
      if (!label.fit && isLabelAboutOneColumn(label)) throw refuseUnit(label);
      if (label.fit) this.misfitUnits.set(label.place.en, undefined);
      else if (fitting.length === 0 && !this.misfitUnits.has(label.place.en))
        this.misfitUnits.set(label.place.en, refuseUnit(label));
    }
    this.units.add(wanted.unit ?? "");
    if (fitting.length === 0) this.assumptions.set("unit", "expected");
    const converting = (["of", "per"] as const).flatMap((part) => {
      const nearest = selectNearestLabels(fitting.filter((label) => label[part]));
      // Of "千トン、円/トン" over a table, the first is another column's.
      const whole = nearest.some(isLabelAboutOneColumn) ? [] : nearest.filter(({ isWhole }) => isWhole);
      const [first, ...others] = whole.length > 0 ? whole : nearest;
      const factor = first?.[part] ?? ONE;
      const rival = others.find((label) => !factor.eq(label[part] ?? 1));
      if (first && rival) throw this.refuseLabel(rival, describeConflictingLabels(first, rival, name));
      return first && !factor.eq(1) ? { label: first, factor } : [];
    });
    const label = converting.at(-1)?.label;
    if (!label) return { factor: ONE };
    // "Cents" (セント) alone mostly means cents a gallon, so a series is converted only from a whole unit.
    if (!wanted.converts || (wanted.isUnitLoose && !label.isWhole)) throw refuseUnit(label);
    const factor = converting.reduce((product, each) => product.times(each.factor), ONE);
    const example = [amount, formatDecimal(factor.times(amount))] as const;
    // A percent sign in the cell speaks for itself.
    if (label.words !== "%" || label.place.en === name.en)
      this.report.addRemarkOnce(
        "converted",
        column.index,
        describeUnitConversion(label, name, wanted.unit ?? "", example),
      );
    return { factor, convertedFrom: label.words };
  }

  private refuseLabel({ line }: QualifierLabel, message: LocalizedText): FileRefusal {
    return new FileRefusal(buildSheetFault(this.sheet, line, message));
  }
}

/** Tells whether a label is about this particular column, as opposed to a row or the table in general. */
function isLabelAboutOneColumn({ scope, columns }: QualifierLabel): boolean {
  return scope === "heading" || columns !== undefined;
}

/** Keeps only the labels that are near a figure, if there are any, since those overrule the table's general ones. */
function selectNearestLabels<Each extends QualifierLabel>(labels: readonly Each[]): readonly Each[] {
  const near = labels.filter((label) => label.scope !== "table" || isLabelAboutOneColumn(label));
  return near.length > 0 ? near : labels;
}

/** A heading may name any month. Elsewhere only the month of a bill counts, and not in a memo. */
function isLabelOfOneMonth(label: QualifierLabel): boolean {
  const { aspect, value, scope } = label;
  return scope === "heading" ? aspect === "date" && value !== "other" : scope !== "row" && namesBilledMonth(label);
}

function buildCellLocationQuotingText(row: InputSheetRow, column: InputSheetColumn): TextLocation {
  const place = column.describeCellPosition(row);
  const { en, ja } = quoteUserText(row.formats?.get(column.index)?.shown ?? column.getCellText(row));
  return { place: { en: `${place.en} (${en})`, ja: place.ja + ja }, line: column.getCellLineNumber(row) };
}
