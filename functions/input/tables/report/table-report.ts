import { joinWithCommas, type LocalizedText } from "../../../core/localization.ts";
import { quoteUserText } from "../../fault.ts";
import { type InputSheetColumn } from "../column.ts";
import { type InputSheet } from "../sheet.ts";
import { type ExpectedFigureMeaning, type ExpectedInputColumn } from "../table.ts";
import { type UnrecognisedTableProse } from "../words/labels.ts";
import { type TaxInclusion } from "../words/qualifiers.ts";
import { buildColumnInterpretation, type ColumnInterpretation, type FigureInterpretation } from "./column-readings.ts";
import { buildTableReadingWarning, type TableReadingWarning } from "./remarks.ts";

/** A sentence is quoted whole, since its last words may be the ones that matter. */
const MAX_QUOTED_SENTENCE_LENGTH = 300;
const MAX_TABLE_WORDING_QUESTIONS = 50;

/** Collects how a table's figures were read, while they are being read. */
export class TableReadingSummaryBuilder {
  private readonly sheet: InputSheet;
  private readonly remarksByKey = new Map<string, TableReadingWarning>();
  private readonly readingsByColumn = new Map<InputSheetColumn, Map<string, ColumnInterpretation>>();
  private readonly questionCounts = new Map<TaxInclusion | undefined, number>();

  constructor(sheet: InputSheet) {
    this.sheet = sheet;
  }

  get remarks(): TableReadingWarning[] {
    return [...this.remarksByKey.values()];
  }

  /** Adds a warning about how something was read, at most once for each reason and subject. */
  addRemarkOnce(
    reason: TableReadingWarning["reason"],
    subject: number | string,
    message: LocalizedText,
    fields: Partial<TableReadingWarning> = {},
  ): void {
    const key = `${reason} ${subject}`;
    if (!this.remarksByKey.has(key))
      this.remarksByKey.set(key, { ...buildTableReadingWarning(this.sheet, reason, message), ...fields });
  }

  /** Asks a person about words of a heading that gencho does not know. */
  askAboutUnknownWords(
    { displayNameWithPosition: place }: InputSheetColumn,
    line: number | undefined,
    phrases: readonly string[],
  ): void {
    const { en, ja } = joinWithCommas(phrases.map((phrase) => quoteUserText(phrase)));
    const message = {
      en: `${place.en} says ${en}, of which gencho cannot tell the meaning. Check that these words do not change what the figures are.`,
      ja: `${place.ja}の${ja}には、genchoが意味を判断できない言葉があります。この言葉で数値の意味が変わらないか、確かめてください。`,
    };
    this.addQuestion(message.en, message, { line });
  }

  /** Asks a person about prose that could change a price. */
  askAboutProse({ place, line, sentence }: UnrecognisedTableProse, unlessTaxIs?: TaxInclusion): void {
    const { en, ja } = quoteUserText(sentence, MAX_QUOTED_SENTENCE_LENGTH);
    const message = {
      en: `${place.en} says ${en}. gencho does not act on sentences. Check that the columns were read as you mean them.`,
      ja: `${place.ja}に、${ja}とあります。genchoは、文章の内容を計算に使いません。各項目の読み方が合っているか、確かめてください。`,
    };
    this.addQuestion(sentence, message, { line, unlessTaxIs });
  }

  addColumnReading({ column, meaning }: ExpectedFigureMeaning, reading: FigureInterpretation): void {
    const readings = this.readingsByColumn.get(column) ?? new Map<string, ColumnInterpretation>();
    const key = [meaning.en, ...Object.values(reading)].join();
    if (readings.has(key)) return;
    const heading = column.title.replace(/m3/g, "m³") || column.displayNameWithPosition.ja;
    readings.set(
      key,
      buildColumnInterpretation({ file: this.sheet.file, sheet: this.sheet.name, heading, meaning, ...reading }),
    );
    this.readingsByColumn.set(column, readings);
  }

  /** Lists how each of the columns was read, from left to right. */
  listColumnReadings(columns: readonly ExpectedInputColumn[]): ColumnInterpretation[] {
    for (const declared of columns)
      if (!this.readingsByColumn.has(declared.column)) this.addColumnReading(declared, {});
    return [...this.readingsByColumn]
      .sort(([a], [b]) => a.index - b.index)
      .flatMap(([, readings]) => [...readings.values()]);
  }

  /** Questions that a tariff may yet answer are counted apart, so that they cannot crowd out the others. */
  private addQuestion(
    subject: string,
    message: LocalizedText,
    fields: Pick<TableReadingWarning, "line" | "unlessTaxIs">,
  ): void {
    const count = this.questionCounts.get(fields.unlessTaxIs) ?? 0;
    if (count >= MAX_TABLE_WORDING_QUESTIONS || this.remarksByKey.has(`words ${subject}`)) return;
    this.questionCounts.set(fields.unlessTaxIs, count + 1);
    this.addRemarkOnce("words", subject, message, fields);
  }
}
