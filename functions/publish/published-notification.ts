import { formatJapaneseMonth } from "../core/calendar.ts";
import { formatWithSign, subtractAmounts } from "../core/decimal.ts";
import { keepTruthy } from "../core/lists.ts";
import {
  formatCountWithNoun,
  joinLines,
  keepUntranslated,
  type LocalizedText,
  type Message,
} from "../core/localization.ts";
import { type SiteIndexEntry } from "../notice/json/site-index.ts";
import { type EmailNotifier, type NotificationEmail, sendNotificationEmails } from "../runtime/notifier.ts";
import { STANDING_ZERO_REMINDER } from "../tariff/national.ts";
import { type SiteSyncOptions } from "./publish.ts";

/**
 * Creates the function that sends a notification about newly published months, to everybody but the
 * engineers. Returns undefined if there is no notifier.
 */
export function createPublicationNotifier(
  notifier: EmailNotifier | undefined,
  siteUrl: string,
): SiteSyncOptions["announce"] {
  if (!notifier) return undefined;
  return (entries) =>
    sendNotificationEmails(notifier, ({ person }) =>
      person?.roles.every((role) => role === "engineer") ? undefined : buildPublishedMonthsEmail(entries, siteUrl),
    );
}

function buildPublishedMonthsEmail(announced: readonly SiteIndexEntry[], siteUrl: string): NotificationEmail {
  const months = announced.map(({ month }) => month).sort();
  const newest = months.at(-1) ?? "";
  const isCorrection = announced.every(({ amendment }) => amendment);
  return {
    subject: {
      en: `gencho: published ${newest} (${formatCountWithNoun(announced.length, "area")})${isCorrection ? ", corrected" : ""}`,
      ja: `【gencho】${formatJapaneseMonth(newest)}検針分${isCorrection ? "の訂正・変更" : ""}を掲載しました（${announced.length}区域）`,
    },
    // The reminder comes first, because a long e-mail is cut short.
    entries: keepTruthy<Message>(
      announced.some(({ standingZero }) => standingZero) && STANDING_ZERO_REMINDER,
      ...announced.map((entry) =>
        joinLines(describePublishedMonth(entry), keepUntranslated(`${siteUrl}${entry.area}/${entry.month}/`)),
      ),
    ),
  };
}

function describePublishedMonth({
  name,
  month,
  revision,
  amendment,
  netAdjustment,
  previousNetAdjustment,
}: SiteIndexEntry): LocalizedText {
  const change = previousNetAdjustment && formatWithSign(subtractAmounts(netAdjustment, previousNetAdjustment));
  return {
    en: `${name} ${month}${amendment ? ` (correction, revision ${revision})` : ""}: net adjustment ${netAdjustment} yen per m³${change ? `, a change of ${change} from the month before` : ""}.`,
    ja: `${name}　${formatJapaneseMonth(month)}検針分${amendment ? `（${amendment}・第${revision}版）` : ""}：値引き後の調整額は、1m³あたり${netAdjustment}円${change ? `（前月比 ${change}円）` : ""}です。`,
  };
}
