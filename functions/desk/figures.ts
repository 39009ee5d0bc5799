import { type Day, dayText, isDay } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { NOTHING, textOf, yen } from "../notice/view/blocks.ts";
import { type LastBackup } from "../operations/backups/saved.ts";
import { type Breakdown, describeBreakdown } from "../pricing/changes/breakdown.ts";

export function yenOr(amount: Amount | null | undefined): string {
  return textOf(yen(amount));
}

const CLOCK = new Intl.DateTimeFormat("ja", { timeZone: "Asia/Tokyo", dateStyle: "long", timeStyle: "short" });

/** A moment in Japan's time, or a day alone. */
export function momentText(at: string): string {
  return isDay(at) ? dayText(at) : CLOCK.format(Date.parse(at));
}

export function partsText(breakdown: Breakdown | undefined): string {
  return breakdown ? describeBreakdown(breakdown).ja : NOTHING;
}

export function lastBackupText({ day, isCurrent }: LastBackup, today: Day): string {
  if (!day) return "控えは、まだ一度も保存していません。";
  const days = Math.round((Date.parse(today) - Date.parse(day)) / 86_400_000);
  const age = days > 0 ? `${days}日前` : "今日";
  return `最後に保存した控え：${dayText(day)}（${age}）。${isCurrent ? "" : "その後の掲載や変更は、入っていません。"}`;
}
