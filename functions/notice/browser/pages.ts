import { countElapsedMonths } from "../../core/calendar.ts";
import { chooseOutdatedOrEndedBanner, createBannerElement } from "./banners.ts";
import { getCurrentMonthInJapan, REFRESH_INTERVAL_MS } from "./clock.ts";
import { requireDomElement } from "./dom.ts";
import { reloadIfPageIsOutdated } from "./page-edition.ts";

// The browser script (pages.js) that adds what the static pages cannot do themselves: know today's month, notice
// that a newer page has been uploaded, and search the list of areas.

/** "This month", "next month" and "the month after next", indexed by the number of months from today. */
const RELATIVE_MONTH_LABELS = ["今月", "来月", "再来月"];

/** Labels the months on an area's page relative to today, and hides past months except the newest. */
function labelCurrentAndComingMonths(): void {
  const monthElements = [...document.querySelectorAll<HTMLElement>("[data-month]")];
  const currentMonth = getCurrentMonthInJapan();
  const newest = monthElements.at(-1)?.dataset.month ?? "";
  for (const monthElement of monthElements) {
    const { month = "" } = monthElement.dataset;
    monthElement.hidden = month < currentMonth && month < newest;
    const tag = monthElement.querySelector<HTMLElement>(".when");
    const label = RELATIVE_MONTH_LABELS[countElapsedMonths(currentMonth, month)] ?? "";
    if (tag) Object.assign(tag, { textContent: label, hidden: label === "" });
  }
}

/** Shows the banner for prices that are out of date, on the pages that have a place for it. */
function showOutdatedOrEndedBanner(): void {
  const place = document.getElementById("behind");
  if (!place?.dataset.area) return;
  const banner = chooseOutdatedOrEndedBanner(JSON.parse(place.dataset.area));
  place.replaceChildren(banner ? createBannerElement(banner) : "");
}

function updatePageForToday(): void {
  labelCurrentAndComingMonths();
  showOutdatedOrEndedBanner();
  if (!document.hidden) reloadIfPageIsOutdated();
}

/**
 * Normalizes text so that a search ignores spaces, letter case, full or half width, and the difference between hiragana
 * and katakana. The ways of writing the "ga" of a place name, as in 緑ヶ丘, 緑ケ丘 and 緑が丘, all become one.
 */
function normaliseSearchText(text: string): string {
  const toKatakana = (kana: string): string => String.fromCharCode(kana.charCodeAt(0) + 0x60);
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s/g, "")
    .replace(/[ぁ-ゖ]/g, toKatakana)
    .replace(/[ヶヵガ]/g, "ケ");
}

function enableAreaSearch(form: HTMLElement): void {
  const field = requireDomElement("[type=search]", HTMLInputElement);
  const status = requireDomElement("#found", HTMLElement);
  const items = [...document.querySelectorAll<HTMLElement>(".areas li")];
  field.addEventListener("input", () => {
    for (const item of items)
      item.hidden = !normaliseSearchText(item.querySelector("a")?.text ?? "").includes(
        normaliseSearchText(field.value),
      );
    const count = items.filter(({ hidden }) => !hidden).length;
    status.textContent = count > 0 ? `${count}件あります。` : "見つかりません。名前の一部だけでお試しください。";
  });
  form.hidden = false;
}

updatePageForToday();
// A page may be left open into the next month, either in a hidden tab or on a display that nobody touches.
document.addEventListener("visibilitychange", updatePageForToday);
setInterval(updatePageForToday, REFRESH_INTERVAL_MS);
const areaSearchForm = document.getElementById("search");
if (areaSearchForm) enableAreaSearch(areaSearchForm);
