import { type Day, formatJapaneseDay, isDay } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { createYenCell, EMPTY_CELL_DASH, getCellText } from "../notice/view/document.ts";
import { type LastBackupDownloadInfo } from "../operations/backups/downloaded-backup.ts";
import { type BillChangeBreakdown, describeBillChangeBreakdown } from "../pricing/changes/breakdown.ts";

// Formats amounts, times and summaries as Japanese text for the desk's pages.

export function formatYenOrDash(amount: Amount | null | undefined): string {
  return getCellText(createYenCell(amount));
}

/** Formats the marks that follow a name or a figure, each in its own brackets. */
export function formatBracketedSuffixes(marks: readonly string[] = []): string {
  return marks.map((mark) => `【${mark}】`).join("");
}

const MILLISECONDS_PER_DAY = 86_400_000;

const JAPAN_DATE_TIME_FORMAT = new Intl.DateTimeFormat("ja", {
  timeZone: "Asia/Tokyo",
  dateStyle: "long",
  timeStyle: "short",
});

/** Formats a timestamp in Japan's time zone. A value that is only a day is formatted without a time. */
export function formatDayOrTimestamp(at: string): string {
  return isDay(at) ? formatJapaneseDay(at) : JAPAN_DATE_TIME_FORMAT.format(Date.parse(at));
}

/** Formats the causes of a bill's change from last month, or a dash if there is no breakdown. */
export function formatBreakdownOrDash(breakdown: BillChangeBreakdown | undefined): string {
  return breakdown ? describeBillChangeBreakdown(breakdown).ja : EMPTY_CELL_DASH;
}

/** Says when the last backup was saved, and whether anything has changed since. */
export function formatLastBackupNote({ day, isCurrent }: LastBackupDownloadInfo, today: Day): string {
  if (!day) return "控えは、まだ一度も保存していません。";
  const days = Math.round((Date.parse(today) - Date.parse(day)) / MILLISECONDS_PER_DAY);
  const age = days > 0 ? `${days}日前` : "今日";
  return `最後に保存した控え：${formatJapaneseDay(day)}（${age}）。${isCurrent ? "" : "その後の掲載や変更は、入っていません。"}`;
}
