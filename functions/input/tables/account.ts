import { type Month, monthText } from "../../core/calendar.ts";
import { listed, type Words } from "../../core/language.ts";
import { type Fault, quoted } from "../fault.ts";
import { bare } from "../values.ts";
import { holdsFigure } from "./cells.ts";
import { type Column } from "./column.ts";
import { describeRows, faultIn, filledCells, type Row, type Sheet } from "./sheet.ts";

const REASONS = {
  hidden: { en: "it is hidden", ja: "非表示になっている" },
  forecast: { en: "it is a forecast", ja: "予測・見込み・試算の値である" },
  total: { en: "it is a total or a mean", ja: "合計や平均である" },
  comparison: { en: "it is a comparison or a parameter", ja: "前月比などの比較や、係数である" },
  note: { en: "it is a note", ja: "注記である" },
  example: { en: "it is the form's example", ja: "ひな形の記入例である" },
  outside: { en: "it stands outside the table", ja: "表の外にある" },
  unknown: { en: "gencho does not know its heading", ja: "genchoが読む見出しではない" },
  "no-month": { en: "it names no month", ja: "年月が書かれていない" },
  "no-table": { en: "it holds no table that gencho reads", ja: "genchoが読む形の表がない" },
  unconfirmed: { en: "it is marked as not confirmed", ja: "確定していない値とされている" },
  "other-month": { en: "another column gives the month", ja: "月はほかの列から読む" },
  "not-adjusted": { en: "only prices after the adjustment are checked", ja: "調整後の単位料金ではない" },
  "before-tax": { en: "the price with tax is used", ja: "税込の値のほうを使う" },
} satisfies Record<string, Words>;

export type Reason = keyof typeof REASONS;

/** Figures were read, but not just as they stand in the file. */
const READINGS = ["usage-month", "converted", "rounded", "words"] as const;
type Reading = (typeof READINGS)[number];

/** Figures that were left out of a file, or read in a way that its sender should know of. */
export interface Remark extends Fault {
  reason: Reason | Reading | "code-change";
  sheet?: string;
  /** The file's rows and columns, from 1, that it is about. With neither, the whole sheet. */
  rows?: number[];
  columns?: number[];
}

export function leavesOut({ reason }: Remark): boolean {
  return !READINGS.some((reading) => reading === reason);
}

/** Words that gencho did not act on, which a person has to look at. */
export function quotesWords({ reason }: Remark): boolean {
  return reason === "words";
}

/** Of rows that are left out for one reason, so many are quoted. All are numbered. */
const ROWS_QUOTED = 3;

function leftOut(what: Words, reason: Reason, marks: readonly string[] = []): Words {
  const { en, ja } = listed(marks.map((mark) => quoted(mark)));
  return {
    en: `${what.en} was left out: ${REASONS[reason].en}${en && ` (${en})`}.`,
    ja: `${what.ja}は、${ja && `${ja}とあり、`}${REASONS[reason].ja}ため、読み込んでいません。`,
  };
}

/** Undefined for a sheet with no figure. */
export function sheetLeftOut(sheet: Sheet, reason: Reason): Remark | undefined {
  let hasFigures = false;
  sheet.scan(({ cells }) => {
    hasFigures ||= cells.some(holdsFigure);
  });
  const message = leftOut({ en: `sheet "${sheet.name}"`, ja: `シート「${sheet.name}」` }, reason);
  return hasFigures ? { file: sheet.file, message, reason, sheet: sheet.name } : undefined;
}

/** Keeps account of what one sheet holds besides the figures that were read. */
export class Account {
  private readonly sheet: Sheet;
  private readonly rows = new Map<Reason, Row[]>();
  private readonly columns = new Map<number, { column: Column; reason: Reason }>();
  private readonly said = new Map<string, Remark>();
  /** By reason, the words that gave it. */
  private readonly marks = new Map<Reason, Set<string>>();

  constructor(sheet: Sheet) {
    this.sheet = sheet;
  }

  /** A row with no figure needs no mention. */
  leaveRow(row: Row, reason: Reason, mark?: string): void {
    if (!row.cells.some(holdsFigure)) return;
    if (mark) this.marks.set(reason, (this.marks.get(reason) ?? new Set<string>()).add(mark));
    if (!this.rows.has(reason)) this.rows.set(reason, []);
    this.rows.get(reason)?.push(row);
  }

  leaveColumn(column: Column, reason: Reason): void {
    if (!this.columns.has(column.index)) this.columns.set(column.index, { column, reason });
  }

  has(...reasons: Reason[]): boolean {
    const given = [...this.rows.keys(), ...[...this.columns.values()].map(({ reason }) => reason)];
    return given.some((reason) => reasons.includes(reason));
  }

  /** There are figures beside those that are read. */
  get leavesColumns(): boolean {
    return [...this.columns.values()].some(({ reason }) => reason === "unknown" || reason === "comparison");
  }

  /** Says once for a column how it was read. */
  note(column: Column, reason: Reading, message: Words): void {
    this.say(`${reason} ${column.index}`, reason, undefined, message);
  }

  quote(line: number | undefined, message: Words): void {
    this.say(message.en, "words", line, message);
  }

  private say(key: string, reason: Reading, line: number | undefined, message: Words): void {
    if (!this.said.has(key))
      this.said.set(key, { ...faultIn(this.sheet, line, message), reason, sheet: this.sheet.name });
  }

  noteUsageMonth(used: Month, meterMonth: Month): void {
    const message = {
      en: `each month of use (使用分) was read as the next meter month: ${used} as ${meterMonth}.`,
      ja: `使用分の月は、翌月の検針分として読み込みました（${monthText(used)}使用分は、${monthText(meterMonth)}検針分）。`,
    };
    this.say("usage-month", "usage-month", undefined, message);
  }

  get remarks(): Remark[] {
    const { sheet } = this;
    const remark = (
      what: Words,
      reason: Reason,
      place: Pick<Remark, "rows" | "columns">,
      marks: string[] = [],
    ): Remark => {
      return { ...faultIn(sheet, undefined, leftOut(what, reason, marks)), reason, sheet: sheet.name, ...place };
    };
    const rows = [...this.rows].map(([reason, all]) => {
      const lines = all.map(({ line }) => line);
      const labels = listed(
        all.slice(0, ROWS_QUOTED).map((row) => quoted(filledCells(row).slice(0, 2).map(bare).join(" "))),
      );
      const where = describeRows(sheet, lines);
      const more = all.length > ROWS_QUOTED ? "…" : "";
      const what = { en: `${where.en} (${labels.en}${more})`, ja: `${where.ja}（${labels.ja}${more}）` };
      return remark(what, reason, sheet.turnedFrom ? { columns: lines } : { rows: lines }, [
        ...(this.marks.get(reason) ?? []),
      ]);
    });
    const columns = [...this.columns.values()].map(({ column, reason }) => {
      const line = sheet.turnedFrom?.[column.index];
      return remark(column.withPlace, reason, line ? { rows: [line] } : { columns: [column.index + 1] });
    });
    return [...columns, ...rows, ...this.said.values()];
  }
}
