import { monthsBetween } from "../../core/calendar.ts";
import { thisMonth } from "./clock.ts";
import { find } from "./dom.ts";

// What the static pages cannot do themselves: know today's month, and search.

const WHEN = ["今月", "来月", "再来月"];

function markMonths(): void {
  const parts = [...document.querySelectorAll<HTMLElement>("[data-month]")];
  const now = thisMonth();
  const newest = parts.at(-1)?.dataset.month ?? "";
  for (const part of parts) {
    const { month = "" } = part.dataset;
    part.hidden = month < now && month < newest;
    const tag = part.querySelector<HTMLElement>(".when");
    const words = WHEN[monthsBetween(now, month)] ?? "";
    if (tag) Object.assign(tag, { textContent: words, hidden: words === "" });
  }
  const behind = document.getElementById("behind");
  if (behind) behind.hidden = newest >= now;
}

/** In any width, case or kana. */
function searchKey(text: string): string {
  const katakana = (kana: string): string => String.fromCharCode(kana.charCodeAt(0) + 0x60);
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s/g, "")
    .replace(/[ぁ-ゖ]/g, katakana);
}

function offerSearch(form: HTMLElement): void {
  const field = find("[type=search]", HTMLInputElement);
  const status = find("#found", HTMLElement);
  const items = [...document.querySelectorAll<HTMLElement>(".areas li")];
  field.addEventListener("input", () => {
    for (const item of items)
      item.hidden = !searchKey(item.querySelector("a")?.text ?? "").includes(searchKey(field.value));
    const count = items.filter(({ hidden }) => !hidden).length;
    status.textContent = count > 0 ? `${count}件あります。` : "見つかりません。名前の一部だけでお試しください。";
  });
  form.hidden = false;
}

markMonths();
// A page may be left open while the month turns.
document.addEventListener("visibilitychange", markMonths);
const search = document.getElementById("search");
if (search) offerSearch(search);
