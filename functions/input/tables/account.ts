import { type Month, monthText } from "../../core/calendar.ts";
import { listed, type Words } from "../../core/language.ts";
import { type Fault, quoted } from "../fault.ts";
import { bare } from "../values.ts";
import { holdsFigure } from "./cells.ts";
import { type Column } from "./column.ts";
import { describeRows, faultIn, filledCells, type Row, type Sheet } from "./sheet.ts";

const REASONS = {
  hidden: { en: "it is hidden", ja: "非表示になっている" },
  forecast: { en: "it is a forecast (予測, 見込み, 試算)", ja: "予測・見込み・試算の値である" },
  total: { en: "it is a total or a mean", ja: "合計や平均である" },
  comparison: { en: "it is a comparison or a parameter", ja: "前月比などの比較や、係数である" },
  note: { en: "it is a note", ja: "注記である" },
  example: { en: "it is the form's example", ja: "ひな形の記入例である" },
  outside: { en: "it stands outside the table", ja: "表の外にある" },
  unknown: { en: "gencho does not know its heading", ja: "genchoが読む見出しではない" },
  "no-month": { en: "it names no month", ja: "年月が書かれていない" },
  "no-table": { en: "it holds no table that gencho reads", ja: "genchoが読む形の表がない" },
  unconfirmed: { en: "it is marked as not confirmed", ja: "未確認とされている" },
  "before-tax": { en: "the price with tax is used", ja: "税込の値のほうを使う" },
} satisfies Record<string, Words>;

export type Reason = keyof typeof REASONS;

/** Figures that were left out of a file, or read in a way that its sender should know of. */
export interface Remark extends Fault {
  reason: Reason | "usage-month";
  sheet?: string;
  /** The file's rows and columns, from 1, that it is about. With neither, the whole sheet. */
  rows?: number[];
  columns?: number[];
}

/** Of rows that are left out for one reason, so many are quoted. All are numbered. */
const ROWS_QUOTED = 3;

function leftOut(what: Words, reason: Reason): Words {
  return {
    en: `${what.en} was left out: ${REASONS[reason].en}.`,
    ja: `${what.ja}は、${REASONS[reason].ja}ため、読み込んでいません。`,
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
  private readonly said: Remark[] = [];

  constructor(sheet: Sheet) {
    this.sheet = sheet;
  }

  /** A row with no figure needs no mention. */
  leaveRow(row: Row, reason: Reason): void {
    if (!row.cells.some(holdsFigure)) return;
    if (!this.rows.has(reason)) this.rows.set(reason, []);
    this.rows.get(reason)?.push(row);
  }

  leaveColumn(column: Column, reason: Reason): void {
    if (!this.columns.has(column.index)) this.columns.set(column.index, { column, reason });
  }

  noteUsageMonth(used: Month, meterMonth: Month): void {
    if (this.said.length > 0) return;
    const message = {
      en: `each month of use (使用分) was read as the next meter month: ${used} as ${meterMonth}.`,
      ja: `使用分の月は、翌月の検針分として読み込みました（${monthText(used)}使用分は、${monthText(meterMonth)}検針分）。`,
    };
    this.said.push({ ...faultIn(this.sheet, undefined, message), reason: "usage-month", sheet: this.sheet.name });
  }

  get remarks(): Remark[] {
    const { sheet } = this;
    const remark = (what: Words, reason: Reason, place: Pick<Remark, "rows" | "columns">): Remark => {
      return { ...faultIn(sheet, undefined, leftOut(what, reason)), reason, sheet: sheet.name, ...place };
    };
    const rows = [...this.rows].map(([reason, all]) => {
      const lines = all.map(({ line }) => line);
      const labels = listed(
        all.slice(0, ROWS_QUOTED).map((row) => quoted(filledCells(row).slice(0, 2).map(bare).join(" "))),
      );
      const where = describeRows(sheet, lines);
      const more = all.length > ROWS_QUOTED ? "…" : "";
      const what = { en: `${where.en} (${labels.en}${more})`, ja: `${where.ja}（${labels.ja}${more}）` };
      return remark(what, reason, sheet.turnedFrom ? { columns: lines } : { rows: lines });
    });
    const columns = [...this.columns.values()].map(({ column, reason }) => {
      const line = sheet.turnedFrom?.[column.index];
      return remark(column.withPlace, reason, line ? { rows: [line] } : { columns: [column.index + 1] });
    });
    return [...columns, ...rows, ...this.said];
  }
}
