import { isMonth } from "../../core/calendar.ts";
import { createDomElement, requireDomElement, setSelectOptions } from "./dom.ts";

// The browser script (embedding.js) of the page on which a retailer previews the widget and copies the snippet that
// embeds it.

const widgetOptionsForm = requireDomElement("#choices", HTMLFormElement);
const widgetPreview = requireDomElement("#preview", HTMLElement);
const getSelectField = (name: string): HTMLSelectElement => requireDomElement(`[name=${name}]`, HTMLSelectElement);
const fixedMonthField = requireDomElement("[name=given]", HTMLInputElement);
const siteUrl = new URL(widgetOptionsForm.dataset.site ?? ".", location.href);
const toAbsoluteSiteUrl = (path: string): string => new URL(path, siteUrl).href;
// Shows a warning when the site's address works only on this computer.
requireDomElement("#local", HTMLElement).hidden =
  siteUrl.protocol !== "file:" && !/^(127\.|localhost$)/.test(siteUrl.hostname);

function updateSnippetsAndPreview(): void {
  const area = getSelectField("area").value;
  const folder = area && `${area}/`;
  setSelectOptions(getSelectField("plan"), [
    { id: "", name: "すべて" },
    ...JSON.parse(getSelectField("area").selectedOptions[0]?.dataset.plans ?? "[]"),
  ]);
  fixedMonthField.disabled = getSelectField("month").value !== "given";
  const month = fixedMonthField.disabled
    ? getSelectField("month").value
    : isMonth(fixedMonthField.value) && fixedMonthField.value;

  const previewWidget = document.createElement("gencho-prices");
  for (const [name, value] of Object.entries({
    area,
    plan: getSelectField("plan").value,
    month,
    view: getSelectField("view").value,
  })) {
    if (value) previewWidget.setAttribute(name, value);
  }
  const snippetWidget = document.createElement("gencho-prices");
  snippetWidget.setAttribute("site", siteUrl.href);
  for (const { name, value } of previewWidget.attributes) snippetWidget.setAttribute(name, value);
  snippetWidget.append(
    createDomElement("a", { href: toAbsoluteSiteUrl(`${folder}index.html`) }, "ガス料金のお知らせを見る"),
  );
  const script = `<script src="${toAbsoluteSiteUrl("widget.js")}" async></script>`;
  const frame = createDomElement("iframe", {
    src: toAbsoluteSiteUrl(area ? `${folder}embed.html` : "index.html"),
    title: "ガス料金のお知らせ",
    width: "100%",
    height: "900",
  });
  requireDomElement("#script", HTMLTextAreaElement).value = script + snippetWidget.outerHTML;
  requireDomElement("#iframe", HTMLTextAreaElement).value = frame.outerHTML;
  widgetPreview.lastElementChild?.replaceChildren(previewWidget);
}

async function copySnippetToClipboard(snippet: HTMLTextAreaElement): Promise<void> {
  const status = requireDomElement("#copied", HTMLElement);
  snippet.select();
  try {
    await navigator.clipboard.writeText(snippet.value);
    status.textContent = "コピーしました。";
  } catch {
    status.textContent = "コードを選択しました。Ctrl+Cでコピーしてください。";
  }
}

for (const button of document.querySelectorAll("button")) {
  button.addEventListener("click", () =>
    copySnippetToClipboard(requireDomElement(`#${button.dataset.copies}`, HTMLTextAreaElement)),
  );
  button.hidden = false;
}
widgetOptionsForm.addEventListener("input", updateSnippetsAndPreview);
widgetOptionsForm.addEventListener("submit", (event) => event.preventDefault());
widgetOptionsForm.hidden = false;
widgetPreview.hidden = false;
updateSnippetsAndPreview();
