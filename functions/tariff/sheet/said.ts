import { labelled, type Message, verbatim, type Words } from "../../core/language.ts";
import { distinctBy } from "../../core/lists.ts";
import { attempt } from "../../core/refusal.ts";
import { type Fault, FileRefusal, inEnglish, MOST_FAULTS_OF_A_TABLE } from "../../input/fault.ts";
import { type Band } from "../../input/qualifiers/bands.ts";
import { shownText } from "../../input/qualifiers/shown.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type TaxClaim } from "../../input/qualifiers/wanted.ts";
import { type Account } from "../../input/tables/account.ts";
import { type RowReader, readBody } from "../../input/tables/body.ts";
import { headerKey, isDittoMark, parseQuantity, troubleWith } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type TableShape } from "../../input/tables/shape.ts";
import { faultIn, filledCells, type Row, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { tidy } from "../../input/values.ts";
import { type Field, isSame, NONE, type Said } from "./field.ts";
import { type AREA_FIELDS, EXAMPLE_MARK, type PLAN_FIELDS, type TABLE_FIELDS, type TIER_FIELDS } from "./fields.ts";
import { type AMOUNT_FIELDS, type NAME_FIELDS } from "./further-fields.ts";

// All that a workbook says, by area.

export interface SheetTable extends Said<typeof TABLE_FIELDS> {
  /** In the sheet's order. Under "" is a tier that it does not name. */
  tiers: Map<string, Said<typeof TIER_FIELDS>>;
  /** By tier, where the sheet says at what usage it begins. */
  starts?: Map<string, SaidBand>;
}

export interface SheetPlan extends Said<typeof PLAN_FIELDS> {
  tables: SheetTable[];
}

export interface SheetArea extends Said<typeof AREA_FIELDS> {
  plans: SheetPlan[];
  /** The tiers that the sheet has a cell for the limit of. Undefined where each row is a tier. */
  limitsShown?: string[];
  /** Its rows on the further sheets. */
  amounts: Said<typeof AMOUNT_FIELDS>[];
  names: Said<typeof NAME_FIELDS>[];
  /** What the words around its amounts say of the tax. Each has to be true of the area. */
  taxClaims: TaxClaim[];
  /** A fault at the area's first row. */
  fault(message: Message): Fault;
}

export function newSheetArea(sheet: Sheet, row: Row, { code, name }: Pick<SheetArea, "code" | "name">): SheetArea {
  const fault: SheetArea["fault"] = (message) => {
    const start = faultIn(sheet, row.line, verbatim(name ?? code ?? ""));
    return { ...start, message: labelled(start.message, message) };
  };
  return { plans: [], amounts: [], names: [], taxClaims: [], fault };
}

export function namesNoArea(sheet: Sheet, row: Row): FileRefusal {
  return refuseRow(sheet, row, {
    en: `row ${row.line} has figures, but names no area. Write its code or its name.`,
    ja: `${row.line}行目は、どの区域の値かが分かりません。コードか区域名を入力してください。`,
  });
}

/** The row with each 〃 as the cell above it. */
export function withDittosFilled(row: Row, above: Row | undefined): Row {
  const dittos = above ? [...row.cells.keys()].filter((index) => isDittoMark(tidy(row.cells[index] ?? ""))) : [];
  const formats = [...(above?.formats ?? [])].filter(([index]) => dittos.includes(index));
  const cells = row.cells.map((cell, index) => (dittos.includes(index) ? (above?.cells[index] ?? "") : cell));
  return { ...row, cells, formats: new Map([...(row.formats ?? []), ...formats]) };
}

/** A band, with the means to refuse it once the other tiers are known. */
export interface SaidBand extends Band {
  place: Words;
  refuse(message: Words): FileRefusal;
}

/** A row as it is being read. */
export interface SheetRow {
  row: Row;
  words: TableWords;
  /** Gathers what its amounts are said to be. */
  taxClaims: TaxClaim[];
}

export interface RowTaker {
  add(row: Row, words: TableWords): void;
  /** The row above was not read. */
  forgetLast(): void;
  /** A row is left out as not final. */
  leave?(row: Row, words: string): void;
}

/** What the export says in its notes. */
const OF_THE_FORM = /この表にない設定は、そのまま残ります\(.*\)|この行は取り込まれません。消して構いません/;

/** Gives `rows` each row but notes, totals and examples, and refuses all the faulty ones at once. */
export function readRows(sheet: Sheet, shape: TableShape, account: Account, rows: RowTaker): void {
  const faults: Fault[] = [];
  const read: RowReader = (row, words) => {
    const label = shape.labels.map((column) => column.text(row)).join("");
    const isEmpty = shape.figures.every((column) => column.isEmpty(row));
    if (label.includes(EXAMPLE_MARK)) {
      rows.forgetLast();
      return "example";
    }
    if (isEmpty && (label === "" || filledCells(row).length === 1)) return "note";
    if (/^(合計|小計|総計|計|平均|total)$/.test(headerKey(label))) return "total";
    const fault = attempt(() => rows.add(row, words));
    if (fault instanceof FileRefusal) faults.push(...fault.found);
    return undefined;
  };
  const skim = (row: Row, words?: string): void => {
    if (words) rows.leave?.(row, words);
    rows.forgetLast();
  };
  const whole = { ...shape, wordsCount: true, harmless: OF_THE_FORM };
  const refusal = attempt(() => readBody(sheet, whole, account, read, skim));
  if (refusal instanceof FileRefusal) faults.push(...refusal.found);
  // A heading's fault is found again in each row.
  const each = distinctBy(faults, (fault) => inEnglish(fault).message);
  if (each.length > 0) throw new FileRefusal(...each.slice(0, MOST_FAULTS_OF_A_TABLE));
}

/** Adds what a row says. Two rows of one area may repeat a cell, but not contradict it. */
export function take<Name extends string>(
  said: Partial<Record<NoInfer<Name>, string>>,
  { row, words, taxClaims }: SheetRow,
  columns: Partial<Record<NoInfer<Name>, Column>>,
  fields: Record<Name, Field>,
): Partial<Record<Name, string>> {
  for (const name of Object.keys(fields) as Name[]) {
    const column = columns[name];
    const field = fields[name];
    if (!column || /^[-−‐―—ー]*$/.test(column.text(row))) continue;
    if (isDittoMark(column.text(row)))
      throw column.refuse(row, {
        en: "No row above it was read. Write the value.",
        ja: "上の行を読み込んでいないため、値を直接入力してください。",
      });
    if (troubleWith(column.text(row)) && !row.cells[column.index]?.startsWith("'"))
      throw column.refuse(row, field.advice);
    const { text, tax } = cellOf(row, column, field, words);
    const value = field.parse(text);
    if (value === undefined) throw column.refuse(row, field.advice);
    if (tax && value !== NONE && field.wanted?.tax === "either") taxClaims.push(tax);
    const earlier = said[name];
    if (earlier !== undefined && !isSame(earlier, value))
      throw column.refuse(row, {
        en: "An earlier row of the same area says otherwise. Make the two agree, or give each area its own code. For a new plan, leave プランID empty.",
        ja: "同じ区域の前の行と、値が異なります。どちらかを直すか、別の区域であれば別のコードを付けてください。新しい契約種別の行では、「プランID」を空欄にします。",
      });
    said[name] = value;
  }
  return said;
}

/** Names are taken as they are typed, full-width letters and all. */
function cellOf(row: Row, column: Column, field: Field, words: TableWords): { text: string; tax?: TaxClaim } {
  const { wanted = {}, isFigure, takesDates } = field;
  const isNumber = isFigure && parseQuantity(column.text(row));
  if (!isNumber) return { text: shownText(row, column, takesDates), tax: words.phrase(row, column, wanted) };
  const { amount, tax } = words.figure(row, column, wanted);
  return { text: amount, tax };
}
