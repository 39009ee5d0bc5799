import { isMonth } from "../../core/calendar.ts";
import { element, find, offer } from "./dom.ts";

const form = find("#choices", HTMLFormElement);
const preview = find("#preview", HTMLElement);
const choice = (name: string): HTMLSelectElement => find(`[name=${name}]`, HTMLSelectElement);
const givenMonth = find("[name=given]", HTMLInputElement);
const site = new URL(form.dataset.site ?? ".", location.href);
const address = (path: string): string => new URL(path, site).href;
find("#local", HTMLElement).hidden = site.protocol !== "file:" && !/^(127\.|localhost$)/.test(site.hostname);

function update(): void {
  const area = choice("area").value;
  const folder = area && `${area}/`;
  offer(choice("plan"), [
    { id: "", name: "すべて" },
    ...JSON.parse(choice("area").selectedOptions[0]?.dataset.plans ?? "[]"),
  ]);
  givenMonth.disabled = choice("month").value !== "given";
  const month = givenMonth.disabled ? choice("month").value : isMonth(givenMonth.value) && givenMonth.value;

  const widget = document.createElement("gencho-prices");
  for (const [name, value] of Object.entries({ area, plan: choice("plan").value, month, view: choice("view").value })) {
    if (value) widget.setAttribute(name, value);
  }
  const published = document.createElement("gencho-prices");
  published.setAttribute("site", site.href);
  for (const { name, value } of widget.attributes) published.setAttribute(name, value);
  published.append(element("a", { href: address(`${folder}index.html`) }, "ガス料金のお知らせを見る"));
  const script = `<script src="${address("widget.js")}" async></script>`;
  const frame = element("iframe", {
    src: address(area ? `${folder}embed.html` : "index.html"),
    title: "ガス料金のお知らせ",
    width: "100%",
    height: "900",
  });
  find("#script", HTMLTextAreaElement).value = script + published.outerHTML;
  find("#iframe", HTMLTextAreaElement).value = frame.outerHTML;
  preview.lastElementChild?.replaceChildren(widget);
}

async function copy(snippet: HTMLTextAreaElement): Promise<void> {
  const status = find("#copied", HTMLElement);
  snippet.select();
  try {
    await navigator.clipboard.writeText(snippet.value);
    status.textContent = "コピーしました。";
  } catch {
    status.textContent = "コードを選択しました。Ctrl+Cでコピーしてください。";
  }
}

for (const button of document.querySelectorAll("button")) {
  button.addEventListener("click", () => copy(find(`#${button.dataset.copies}`, HTMLTextAreaElement)));
  button.hidden = false;
}
form.addEventListener("input", update);
form.addEventListener("submit", (event) => event.preventDefault());
form.hidden = false;
preview.hidden = false;
update();
