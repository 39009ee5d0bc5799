import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { joinWithCommas, type LocalizedText } from "../../core/localization.ts";
import { type Fault, quoteUserText } from "../fault.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import { cellMayHoldFigure } from "./cell-text.ts";
import { type InputSheetColumn } from "./column.ts";
import { buildSheetFault, describeRowNumbers, type InputSheet, type InputSheetRow, listFilledCells } from "./sheet.ts";

const SKIP_REASON_MESSAGES = {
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
} satisfies Record<string, LocalizedText>;

/** Why a row, a column or a sheet was left out. */
export type SkipReason = keyof typeof SKIP_REASON_MESSAGES;

/** The kinds of remark for figures that were read, but not exactly as the file has them. */
const INTERPRETATION_REMARK_KINDS = ["usage-month", "converted", "rounded", "words"] as const;
type InterpretationRemarkKind = (typeof INTERPRETATION_REMARK_KINDS)[number];

/** A warning about figures that were left out of a file, or that were read in a way that its sender should know of. */
export interface TableReadingWarning extends Fault {
  reason: SkipReason | InterpretationRemarkKind | "code-change";
  sheet?: string;
  /**
   * The numbers, from 1, of the rows or columns that the remark is about. With neither, it is about the whole sheet.
   */
  rows?: number[];
  columns?: number[];
}

export function isRemarkAboutSkippedFigures({ reason }: TableReadingWarning): boolean {
  return !INTERPRETATION_REMARK_KINDS.some((reading) => reading === reason);
}

/** Tells whether a remark quotes words that gencho did not act on, which a person has to look at. */
export function isRemarkAboutUnknownWords({ reason }: TableReadingWarning): boolean {
  return reason === "words";
}

/** Of rows that are left out for one reason, so many are quoted. All are numbered. */
const MAX_SKIPPED_ROWS_QUOTED = 3;

function describeSkippedCells(what: LocalizedText, reason: SkipReason, marks: readonly string[] = []): LocalizedText {
  const { en, ja } = joinWithCommas(marks.map((mark) => quoteUserText(mark)));
  return {
    en: `${what.en} was left out: ${SKIP_REASON_MESSAGES[reason].en}${en && ` (${en})`}.`,
    ja: `${what.ja}は、${ja && `${ja}とあり、`}${SKIP_REASON_MESSAGES[reason].ja}ため、読み込んでいません。`,
  };
}

/** Builds the warning that a whole sheet was left out. Gives undefined if the sheet has no figure to lose. */
export function buildSkippedSheetRemark(sheet: InputSheet, reason: SkipReason): TableReadingWarning | undefined {
  let hasFigures = false;
  sheet.scan(({ cells }) => {
    hasFigures ||= cells.some(cellMayHoldFigure);
  });
  const message = describeSkippedCells({ en: `sheet "${sheet.name}"`, ja: `シート「${sheet.name}」` }, reason);
  return hasFigures ? { file: sheet.file, message, reason, sheet: sheet.name } : undefined;
}

/** Records what one sheet holds besides the figures that were read, and turns that into warnings. */
export class SkippedCellsReport {
  private readonly sheet: InputSheet;
  private readonly rows = new Map<SkipReason, InputSheetRow[]>();
  private readonly columns = new Map<number, { column: InputSheetColumn; reason: SkipReason }>();
  private readonly interpretationRemarks = new Map<string, TableReadingWarning>();
  /** By reason, the words that gave it. */
  private readonly marks = new Map<SkipReason, Set<string>>();

  constructor(sheet: InputSheet) {
    this.sheet = sheet;
  }

  /** Records that a row was left out, with the words (`mark`) that caused that. A row with no figure is ignored. */
  recordSkippedRow(row: InputSheetRow, reason: SkipReason, mark?: string): void {
    if (!row.cells.some(cellMayHoldFigure)) return;
    if (mark) this.marks.set(reason, (this.marks.get(reason) ?? new Set<string>()).add(mark));
    if (!this.rows.has(reason)) this.rows.set(reason, []);
    this.rows.get(reason)?.push(row);
  }

  recordSkippedColumn(column: InputSheetColumn, reason: SkipReason): void {
    if (!this.columns.has(column.index)) this.columns.set(column.index, { column, reason });
  }

  hasSkipReason(...reasons: SkipReason[]): boolean {
    const given = [...this.rows.keys(), ...[...this.columns.values()].map(({ reason }) => reason)];
    return given.some((reason) => reasons.includes(reason));
  }

  /** True if the table has columns of figures other than those that are read. */
  get hasUnreadFigureColumns(): boolean {
    return [...this.columns.values()].some(({ reason }) => reason === "unknown" || reason === "comparison");
  }

  /** Adds a warning about how a column was read, at most once for each column and kind. */
  addColumnRemark(column: InputSheetColumn, reason: InterpretationRemarkKind, message: LocalizedText): void {
    this.addRemarkOnce(`${reason} ${column.index}`, reason, undefined, message);
  }

  addUnknownWordsRemark(line: number | undefined, message: LocalizedText): void {
    this.addRemarkOnce(message.en, "words", line, message);
  }

  private addRemarkOnce(
    key: string,
    reason: InterpretationRemarkKind,
    line: number | undefined,
    message: LocalizedText,
  ): void {
    if (!this.interpretationRemarks.has(key))
      this.interpretationRemarks.set(key, {
        ...buildSheetFault(this.sheet, line, message),
        reason,
        sheet: this.sheet.name,
      });
  }

  addUsageMonthRemark(used: Month, meterMonth: Month): void {
    const message = {
      en: `each month of use (使用分) was read as the next meter month: ${used} as ${meterMonth}.`,
      ja: `使用分の月は、翌月の検針分として読み込みました（${formatJapaneseMonth(used)}使用分は、${formatJapaneseMonth(meterMonth)}検針分）。`,
    };
    this.addRemarkOnce("usage-month", "usage-month", undefined, message);
  }

  get remarks(): TableReadingWarning[] {
    const { sheet } = this;
    const buildRemark = (
      what: LocalizedText,
      reason: SkipReason,
      place: Pick<TableReadingWarning, "rows" | "columns">,
      marks: string[] = [],
    ): TableReadingWarning => {
      return {
        ...buildSheetFault(sheet, undefined, describeSkippedCells(what, reason, marks)),
        reason,
        sheet: sheet.name,
        ...place,
      };
    };
    const rows = [...this.rows].map(([reason, all]) => {
      const lines = all.map(({ line }) => line);
      const labels = joinWithCommas(
        all
          .slice(0, MAX_SKIPPED_ROWS_QUOTED)
          .map((row) => quoteUserText(listFilledCells(row).slice(0, 2).map(stripExcelTextMarkers).join(" "))),
      );
      const where = describeRowNumbers(sheet, lines);
      const more = all.length > MAX_SKIPPED_ROWS_QUOTED ? "…" : "";
      const what = { en: `${where.en} (${labels.en}${more})`, ja: `${where.ja}（${labels.ja}${more}）` };
      return buildRemark(what, reason, sheet.transposedLines ? { columns: lines } : { rows: lines }, [
        ...(this.marks.get(reason) ?? []),
      ]);
    });
    const columns = [...this.columns.values()].map(({ column, reason }) => {
      const line = sheet.transposedLines?.[column.index];
      return buildRemark(
        column.displayNameWithPosition,
        reason,
        line ? { rows: [line] } : { columns: [column.index + 1] },
      );
    });
    return [...columns, ...rows, ...this.interpretationRemarks.values()];
  }
}
