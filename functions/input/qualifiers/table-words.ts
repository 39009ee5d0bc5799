import { type Month } from "../../core/calendar.ts";
import { type Amount, type Decimal, exact, ONE, plain } from "../../core/decimal.ts";
import { sentences, type Words } from "../../core/language.ts";
import { groupsOf } from "../../core/lists.ts";
import { FileRefusal, quoted } from "../fault.ts";
import { type Account } from "../tables/account.ts";
import { type Column, NOT_BELOW_ZERO } from "../tables/column.ts";
import { type TableShape } from "../tables/shape.ts";
import { faultIn, type Row, type Sheet } from "../tables/sheet.ts";
import {
  describeContradiction,
  describeConverted,
  describeDisagreement,
  describeOtherUnit,
  describeRounded,
  describeSaid,
  describeUnknown,
  WHICH_ARE_UNFINAL,
  WHICH_MONTH,
} from "./messages.ts";
import { isAmong } from "./named-months.ts";
import { isUnfinal, type Unfinal } from "./reading.ts";
import { lastDigitOf, refuseCoarse, shownFigure } from "./shown.ts";
import { isAbout, isOwn, nearest, type Source, type Statement } from "./statements.ts";
import { Surroundings } from "./surroundings.ts";
import { unitAmong } from "./unit-choice.ts";
import { type Figure, type TaxClaim, type Wanted } from "./wanted.ts";

type Choice = "tax" | "price" | "payment";

/** Holds all that a table says against what its reader wants. What is not acted on, it quotes at the end. */
export class TableWords {
  private readonly sheet: Sheet;
  private readonly shape: TableShape;
  private readonly account: Account;
  readonly around: Surroundings;
  private readonly actedOn = new Set<Statement>();
  /** Units that the table names at large, and a figure that they did not fit. */
  private readonly misfits = new Map<Statement, Words>();
  private readonly asked = new Set<Column>();
  private readonly overruled = new Set<Statement>();

  constructor(sheet: Sheet, shape: TableShape, account: Account) {
    this.sheet = sheet;
    this.shape = shape;
    this.account = account;
    this.around = new Surroundings(sheet, shape);
  }

  /** A number of either sign, as Excel shows it, in the unit that is wanted. */
  figure(row: Row, column: Column, wanted: Wanted): Figure {
    const { amount, words, held } = shownFigure(row, column);

    const names = wanted.names ?? this.shape.namesOf(column);
    const inCell = words === "" ? [] : this.around.hearPhrase(sourceOfCell(row, column), words, names);
    const statements = [...inCell, ...this.about(row, column, wanted)];
    const tax = this.judge(statements, column, wanted);
    const factor = this.factorOf(amount, statements, column, wanted);
    if (held) {
      refuseCoarse(row, column, lastDigitOf(amount).times(factor), wanted.decimals);
      this.account.note(column, "rounded", describeRounded(column.withPlace, amount, held));
    }
    return { tax, amount: factor.eq(1) ? amount : plain(factor.times(amount)) };
  }

  /** The same, for what cannot be below 0. */
  amount(row: Row, column: Column, wanted: Wanted): Figure {
    const figure = this.figure(row, column, wanted);
    if (figure.amount.startsWith("-")) throw column.refuse(row, NOT_BELOW_ZERO);
    return figure;
  }

  /** For a cell that holds a phrase: judges the words around it. */
  phrase(row: Row, column: Column, wanted: Wanted): TaxClaim | undefined {
    const statements = this.about(row, column, wanted);
    this.factorOf("1", statements, column, wanted);
    return this.judge(statements, column, wanted);
  }

  /** Takes a row's month as one of use or of the reading. Where its column leaves that open, no title may say otherwise. */
  month(row: Row, column: Column, kind: "meter" | "usage", isCertain: boolean): void {
    const statements = this.around.ofMonths;
    const agreeing = [...statements, ...this.around.of(row, column)].filter(({ value }) => value === kind);
    for (const each of statements) if (each.value === "applied") this.actedOn.add(each);
    for (const each of agreeing) this.actedOn.add(each);
    const other = statements.find(({ value }) => value !== kind && value !== "applied");
    if (other && !isCertain && agreeing.length === 0)
      throw this.refuse(other, sentences(describeSaid(other), WHICH_MONTH));
  }

  /** What the heading of the row's section says, if that is that its figures are not final. */
  unfinalSection(row: Row): Unfinal | undefined {
    const found = this.around.sectionOf(row).find(isUnfinal);
    if (found) this.actedOn.add(found);
    return found;
  }

  /** What a note says of one month, if that is that its figures are not final. */
  unfinalMonth(month: Month): Unfinal | undefined {
    const found = this.around.unfinalMonths.find(({ months }) => months && isAmong(month, months));
    if (found) this.actedOn.add(found);
    return found;
  }

  /** Refuses what must not be passed over, and quotes the rest. */
  finish(): void {
    const empty = this.shape.figures.filter((column) => !this.asked.has(column));
    for (const each of empty.flatMap((column) => this.around.ofHeading(column))) this.actedOn.add(each);
    const left = this.around.all.filter((each) => !this.actedOn.has(each) && !this.saysNothing(each));
    const unfinal = left.find((each) => isUnfinal(each) && each.level !== "row" && !each.months);
    // Where rows are marked, a title's 見込み speaks of those.
    if (unfinal && !this.account.has("forecast", "unconfirmed"))
      throw this.refuse(unfinal, sentences(describeSaid(unfinal), WHICH_ARE_UNFINAL));
    for (const statement of left) {
      const misfit = this.misfits.get(statement);
      if (misfit && this.canOnlyMeanOurs(statement)) throw this.refuse(statement, misfit);
    }
    const quotes = [...this.around.unknown, ...left.map((each) => ({ source: each, phrases: [each.words] }))];
    for (const all of groupsOf(quotes, ({ source }) => (source.column ?? source.place).en)) {
      const [{ source }] = all;
      const phrases = all.flatMap((each) => each.phrases);
      this.account.quote(source.line, describeUnknown(source.column ?? source.place, phrases));
    }
  }

  private saysNothing({ aspect, value, isName, level }: Statement): boolean {
    const isOfTheFigure = level === "heading" || (level === "row" && this.shape.isLagged);
    if (aspect === "date") return isName || value === "other" || !isOfTheFigure;
    if (aspect === "month") return !this.shape.hasMonths || (isName && level === "heading");
    return isName || value === "final";
  }

  private canOnlyMeanOurs(unit: Statement): boolean {
    if (unit.subject !== undefined) return unit.isPlain;
    const isAlone = ![...this.actedOn].some(({ aspect, line }) => aspect === "unit" && line === unit.line);
    return unit.isPlain && isAlone && !this.overruled.has(unit) && !this.account.leavesColumns;
  }

  private about(row: Row, column: Column, wanted: Wanted): Statement[] {
    this.asked.add(column);
    const names = wanted.names ?? this.shape.namesOf(column);
    return this.around.of(row, column).filter((each) => isAbout(each, names));
  }

  private judge(statements: readonly Statement[], column: Column, wanted: Wanted): TaxClaim | undefined {
    const tax = this.choose("tax", statements, column, wanted, wanted.tax);
    const price = this.choose("price", statements, column, wanted, wanted.price);
    this.choose("payment", statements, column, wanted, wanted.tax === "either" ? "early" : undefined);
    if (wanted.price === "base" && !price) this.doubtMonthlyPrices(statements, column);
    if (tax?.value !== "included" && tax?.value !== "excluded") return undefined;
    return { side: tax.value, refuse: (advice) => this.refuse(tax, sentences(describeSaid(tax), advice)) };
  }

  /** The statement that decides an aspect, unless it contradicts what is wanted or another that is as near. */
  private choose(
    aspect: Choice,
    all: readonly Statement[],
    column: Column,
    wanted: Wanted,
    value?: string,
  ): Statement | undefined {
    if (value === undefined) return undefined;
    const reaches = (each: Statement): boolean =>
      !wanted.standsApart || isOwn(each) || each.value === value || !this.shape.hasOthers;
    const said = all.filter((each) => each.aspect === aspect && reaches(each));
    const [first, ...others] = nearest(said);
    if (!first) return undefined;
    const wrong = [first, ...others].find((each) => value !== "either" && each.value !== value);
    if (wrong) throw this.refuse(wrong, describeContradiction(wrong, column.withPlace, value));
    const rival = others.find((each) => each.value !== first.value);
    if (rival) throw this.refuse(rival, describeDisagreement(first, rival, column.withPlace));
    for (const each of said)
      if (each.value === first.value && (isOwn(each) || !wanted.standsApart || !this.shape.hasOthers))
        this.actedOn.add(each);
    return first;
  }

  /** A unit price that is of one month, and is not called a base price, has that month's adjustment in it. */
  private doubtMonthlyPrices(statements: readonly Statement[], column: Column): void {
    for (const each of statements.filter(({ aspect, value }) => aspect === "date" && value !== "other")) {
      const isSure = each.level === "heading" || (each.value === "billed" && each.level === "table");
      if (isSure) throw this.refuse(each, describeContradiction(each, column.withPlace, "base"));
      this.around.unknown.push({ source: each, phrases: [each.words] });
    }
  }

  /** What brings a figure into the wanted unit. */
  private factorOf(amount: Amount, statements: readonly Statement[], column: Column, wanted: Wanted): Decimal {
    const { factor, decisive, isCertain, fitting, misfits, rivals } = unitAmong(statements, wanted);
    const misfit = misfits.find(({ level }) => level === "cell" || level === "heading");
    if (misfit) throw this.refuse(misfit, describeOtherUnit(misfit, column.withPlace, wanted));
    if (rivals) throw this.refuse(rivals[1], describeDisagreement(...rivals, column.withPlace));
    for (const each of fitting) this.actedOn.add(each);
    for (const each of misfits) {
      this.misfits.set(each, describeOtherUnit(each, column.withPlace, wanted));
      if (fitting.some(isOwn)) this.overruled.add(each);
    }
    if (!decisive) return ONE;
    if (!wanted.converts || !isCertain)
      throw this.refuse(decisive, describeOtherUnit(decisive, column.withPlace, wanted));
    const converted = plain(exact(amount).times(factor));
    const speaksForItself = decisive.level === "cell" && decisive.words === "%";
    const said = describeConverted(decisive, column.withPlace, wanted.unit ?? "", [amount, converted]);
    if (!speaksForItself) this.account.note(column, "converted", said);
    return factor;
  }

  private refuse({ line }: Statement, message: Words): FileRefusal {
    return new FileRefusal(faultIn(this.sheet, line, message));
  }
}

function sourceOfCell(row: Row, column: Column): Source {
  const place = column.placeIn(row);
  const { en, ja } = quoted(row.formats?.get(column.index)?.shown ?? column.text(row));
  return {
    level: "cell",
    place: { en: `${place.en} (${en})`, ja: place.ja + ja },
    column: column.withPlace,
    line: column.lineOf(row),
  };
}
