import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { labelled, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { escapedName, type Names, saidOf, withoutQualifiers } from "../../input/qualifiers/reading.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type TaxClaim, type Wanted } from "../../input/qualifiers/wanted.ts";
import { type Account, type Remark } from "../../input/tables/account.ts";
import { asideIn, headerKey, isDittoMark } from "../../input/tables/cells.ts";
import { Column } from "../../input/tables/column.ts";
import { columnNamed, type Header, type HeaderWords, headersIn, isNamed } from "../../input/tables/header.ts";
import { readMonthRows } from "../../input/tables/month-rows.ts";
import { type MonthColumns, monthColumnsIn, namesMonths } from "../../input/tables/months.ts";
import { readSheets } from "../../input/tables/open.ts";
import { type Row, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { AREA_FIELDS } from "../../tariff/sheet/fields.ts";

/** Each column's names, best first. */
const PLAN = ["plan(id)?|プランid", "(料金)?(プラン|メニュー)名?|契約(種別|名|区分)?|約款名?|料金種別"];
const TIER = ["tier|料金表", "block|段階|(使用量|料金表?|適用)?区分|ランク"];
const AREA = [...AREA_FIELDS.code.names, ...AREA_FIELDS.name.names];
const PRICE = ["unit-?price|(調整後?|適用)単位料金", "単位料金|(従量)?(料金)?単価|price"];

/** A word of the table, with the means to refuse it once the month's tariff is known. */
export interface Label {
  text: string;
  refuse(advice: Words): Refusal;
}

/** One unit price that a retailer used. */
export interface AuditRow {
  /** Where the table has a column of areas. */
  area?: Label;
  month: Month;
  plan: Label;
  tier: Label;
  found: Amount;
  /** Where the table says whether that is with tax. */
  tax?: TaxClaim;
}

const WANTED: Wanted = { unit: "円/m³", converts: true, tax: "either", price: "adjusted", decimals: 2 };

const UNRECOGNISED: Words = {
  en: 'no unit price was found under the columns "month, plan, tier, unitPrice" (検針月, プラン, 料金表, 単位料金). Give all four.',
  ja: "単位料金の表が見つかりません。見出しに「検針月」「プラン」「料金表」「単位料金」の4つを入れてください。",
};

const HEADER_WORDS: HeaderWords = {
  isKey: namesMonths,
  isGroup: (title) => isNamed({ title, parts: [] }, PRICE.join("|")),
};

export async function readAuditTable(file: InputFile): Promise<{ rows: AuditRow[]; remarks: Remark[] }> {
  const { tables, remarks } = await readSheets(file, rowsOf, UNRECOGNISED);
  if (tables.flat().length === 0) throw new FileRefusal({ file: file.name, message: UNRECOGNISED }, ...remarks);
  return { rows: tables.flat(), remarks };
}

function rowsOf(sheet: Sheet, account: Account): AuditRow[] | undefined {
  for (const header of headersIn(sheet, HEADER_WORDS)) {
    const months = monthColumnsIn(sheet, header);
    const rows = months && (sheet.turnedFrom ? rowsAcross : rowsDown)(sheet, header, months, account);
    if (rows) return rows;
  }
  return undefined;
}

/** A row for each price. The month and the plan may stand on their first row only. */
function rowsDown(sheet: Sheet, header: Header, months: MonthColumns, account: Account): AuditRow[] | undefined {
  const plan = columnNamed(header, ...PLAN);
  const tier = columnNamed(header, ...TIER);
  const area = columnNamed(header, ...AREA);
  const isPrice = ({ parts }: Column, name: string): boolean =>
    isNamed(
      { title: withoutQualifiers(parts.join(" "), "tax", "unit", "payment").replace(/^の/, ""), parts: [] },
      name,
    );
  const prices = PRICE.map((name) => header.columns.filter((column) => isPrice(column, name)));
  const isLate = ({ title }: Column): boolean => saidOf("payment", title)?.value === "late";
  const early = prices.map((columns) => columns.filter((column) => !isLate(column)));
  const withTax = early.map((columns) => columns.filter((column) => !isBeforeTax(column)));
  const price = Column.only(header.anchor, [...withTax, ...early, ...prices].find(({ length }) => length > 0) ?? []);
  if (!plan || !tier || !price) return undefined;

  const beforeTax = prices.flat().filter(isBeforeTax);
  const reasons = new Map(beforeTax.map((column) => [column, "before-tax"] as const));
  const rows: AuditRow[] = [];
  const labelOf = (column: Column, row: Row): Label => ({
    text: column.text(row),
    refuse: (advice) => column.refuse(row, advice),
  });
  const namesOf = (column: Column): Names => (column === price ? PRICE : [...AREA, ...PLAN, ...TIER]);
  const keys = present(area, plan, tier);
  const table = { header, months, figures: [price], labels: [], keys, reasons, namesOf, isBilled: true };
  readMonthRows(sheet, table, account, (row, month, words) => {
    if (price.text(row) !== "" && price.isEmpty(row)) return "note";
    const carried = (column: Column, above: Label | undefined): Label =>
      ((column.text(row) === "" || isDittoMark(column.text(row))) && above) || labelOf(column, row);
    const above = rows.at(-1);
    rows.push({
      area: area && carried(area, above?.area),
      month,
      plan: carried(plan, above?.plan),
      tier: labelOf(tier, row),
      ...priceIn(row, price, words),
    });
    return undefined;
  });
  return rows;
}

/** The file has a row for each plan and tier, and a column for each month. */
function rowsAcross(sheet: Sheet, header: Header, months: MonthColumns, account: Account): AuditRow[] | undefined {
  const figures = header.columns.filter(
    (column) => column.parts.length >= 2 && !asideIn(column.title) && !isBeforeTax(column),
  );
  if (figures.length === 0) return undefined;
  const rows: AuditRow[] = [];
  const namesOf = ({ parts }: Column): Names => [...PRICE, ...parts.slice(0, 2).map(headerKey).map(escapedName)];
  readMonthRows(
    sheet,
    { header, months, figures, labels: [], namesOf, isBilled: true },
    account,
    (row, month, words) => {
      for (const column of figures.filter((each) => !each.isEmpty(row))) {
        const refuse: Label["refuse"] = (advice) => refuseRow(sheet, row, labelled(column.withPlace, advice));
        const [plan = "", tier = ""] = column.parts;
        rows.push({
          month,
          plan: { text: plan, refuse },
          tier: { text: tier, refuse },
          ...priceIn(row, column, words),
        });
      }
      return undefined;
    },
  );
  return rows;
}

function isBeforeTax({ title }: Column): boolean {
  return saidOf("tax", title)?.value === "excluded";
}

function priceIn(row: Row, column: Column, words: TableWords): Pick<AuditRow, "found" | "tax"> {
  const { amount, tax } = words.amount(row, column, WANTED);
  return { found: amount, tax };
}
