import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type AreaWidgetData } from "../json/widget-json.ts";
import { type NoticeBanner } from "../view/document.ts";
import { getCurrentMonthInJapan } from "./clock.ts";
import { createDomElement, renderTextWithUnbrokenMonths } from "./dom.ts";

// The banners that only a browser can choose, because they depend on the day on which the prices are read. The widget,
// the iframe and the area's page all take theirs from here.

/**
 * Chooses the banner which says that an area has ended or is about to, or else that its newest published month has
 * passed. A view that was asked for one particular month gives `fixedMonth`. Such a view does not claim to show the
 * current prices, so it is never out of date.
 */
export function chooseOutdatedOrEndedBanner(
  { month: newest, end }: AreaWidgetData,
  fixedMonth?: Month,
): NoticeBanner | undefined {
  const currentMonth = getCurrentMonthInJapan();
  if (end && currentMonth > end.month) return end.after;
  if (end && (fixedMonth ?? newest) === end.month) return end.before;
  if (fixedMonth || !newest || newest >= currentMonth) return undefined;
  return {
    kind: "outdated",
    label: "ご注意",
    text: `今月の検針分は、まだ掲載していません。表示しているのは、${formatJapaneseMonth(newest)}検針分の料金です。`,
  };
}

export function createBannerElement({ kind, label, text }: NoticeBanner): HTMLElement {
  return createDomElement(
    "p",
    { class: `mark ${kind}`, role: "note" },
    createDomElement("strong", {}, label),
    createDomElement("span", {}, ...renderTextWithUnbrokenMonths(text)),
  );
}
