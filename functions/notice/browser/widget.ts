import { compareByAreaName } from "../../core/area-order.ts";
import { isMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { toFolderUrl } from "../../core/site-address.ts";
import { type SiteIndex } from "../json/site-index.ts";
import { type AreaWidgetData, type MonthWidgetData } from "../json/widget-json.ts";
import { chooseOutdatedOrEndedBanner, createBannerElement } from "./banners.ts";
import { getCurrentMonthInJapan, REFRESH_INTERVAL_MS } from "./clock.ts";
import { createDomElement, fetchJson, setSelectOptions } from "./dom.ts";
import css from "./widget.css";
import { renderWidgetLink, renderWidgetNotice } from "./widget-rendering.ts";

/**
 * The script tag that loaded this code. Its address is the default for a widget with no `site` attribute. A module has
 * no `currentScript`, so the tag is also looked for by file name.
 */
const WIDGET_SCRIPT_ELEMENT = [document.currentScript, document.querySelector('script[src*="widget.js"]')].find(
  (script): script is HTMLScriptElement => script instanceof HTMLScriptElement && script.src !== "",
);

// A constructed style sheet does not count as inline style, so a strict Content-Security-Policy allows it.
const widgetStyleSheet = new CSSStyleSheet();
widgetStyleSheet.replaceSync(css);

/**
 * The widget: a custom element that shows an area's prices inside the retailer's own web page.
 * `<gencho-prices site="…" area="…" plan="…" month="newest | current | 2024-11" view="full | compact">`
 */
class GenchoPricesElement extends HTMLElement {
  static observedAttributes = ["site", "area", "plan", "month", "view"];
  /** The drop-down list of areas, for a widget that has no `area` attribute. */
  private readonly select = createDomElement("select", {});
  /** The label around the drop-down list, which shows and hides the list. */
  private readonly chooser = createDomElement("label", { hidden: "" }, "供給区域", this.select);
  /** Holds the notice, or the link that replaces it. */
  private readonly box = createDomElement("div", {});
  /** The timer that refreshes the prices. Undefined while the element is not in a page. */
  private timer?: number;
  /** Counts refreshes, so that a slow response cannot overwrite a newer one. */
  private latestRequest = 0;
  /** The markup of the notice that is on display. */
  private shown?: string;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [widgetStyleSheet];
    root.append(
      createDomElement("div", { class: "strut" }),
      createDomElement("div", { class: "widget", lang: "ja" }, this.chooser, this.box),
    );
    this.select.addEventListener("change", () => this.attributeChangedCallback());
  }

  connectedCallback(): void {
    this.timer = window.setInterval(() => this.refresh(), REFRESH_INTERVAL_MS);
    this.attributeChangedCallback();
  }

  disconnectedCallback(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  attributeChangedCallback(): void {
    if (this.timer === undefined) return;
    this.showLink();
    this.refresh();
  }

  /** Resolves a path against the site's address, which is the `site` attribute or else the address of this script. */
  private address(path: string): URL {
    const siteAttribute = (this.getAttribute("site") ?? "").trim();
    const site = /^(https?:)?\//.test(siteAttribute) ? toFolderUrl(siteAttribute) : WIDGET_SCRIPT_ELEMENT?.src;
    return new URL(path, new URL(site ?? ".", location.href));
  }

  /** The selected area's folder on the site, such as "north/". Empty if no valid area is selected. */
  private get folder(): string {
    const area = this.getAttribute("area") || this.select.value;
    return /^[\w-]+$/.test(area) ? `${area}/` : "";
  }

  /**
   * Shows a plain link to the site. The link stays until the tables have loaded, and replaces them if they cannot be
   * loaded.
   */
  private showLink(): void {
    this.shown = undefined;
    this.box.replaceChildren(renderWidgetLink(this.address(`${this.folder}index.html`), "ガス料金のお知らせを見る"));
  }

  private async refresh(): Promise<void> {
    const request = ++this.latestRequest;
    try {
      if (this.getAttribute("area")) this.chooser.hidden = true;
      else await this.offerAreas();
      if (this.folder === "") return;
      const content = await this.content();
      const markup = content.map(({ outerHTML }) => outerHTML).join("");
      // Replacing the content with the same content would clear the reader's focus and text selection.
      if (request !== this.latestRequest || markup === this.shown) return;
      this.box.replaceChildren(...content);
      this.shown = markup;
    } catch (error) {
      console.warn("gencho-prices:", error);
      if (request === this.latestRequest) this.showLink();
    }
  }

  /** Fills the drop-down list of areas from the site index. The list is hidden if there is only one area. */
  private async offerAreas(): Promise<void> {
    const { areas } = await fetchJson<SiteIndex>(this.address("index.json"));
    const choices = areas.toSorted(compareByAreaName).map(({ area, name }) => ({ id: area, name }));
    setSelectOptions(this.select, choices.length === 1 ? choices : [{ id: "", name: "お選びください" }, ...choices]);
    this.chooser.hidden = choices.length < 2;
  }

  /** Fetches and renders the notice for the selected area and month. */
  private async content(): Promise<HTMLElement[]> {
    const { folder } = this;
    const area = await fetchJson<AreaWidgetData>(this.address(`${folder}widget.json`));
    const { month: newest = "", end, instead } = area;
    if (instead) return [createDomElement("p", {}, instead)];
    const monthAttribute = this.getAttribute("month") || "newest";
    const month = { newest, current: getCurrentMonthInJapan() }[monthAttribute] ?? monthAttribute;
    if (!isMonth(month)) throw new Error(`month="${monthAttribute}" is not newest, current or YYYY-MM.`);
    if (end && month > end.month)
      return [
        createBannerElement(end.after),
        renderWidgetLink(this.address(`${folder}index.html`), "過去のお知らせを見る"),
      ];
    const data = await fetchJson<MonthWidgetData>(this.address(`${folder}${month}/widget.json`));
    const marks = keepTruthy(
      chooseOutdatedOrEndedBanner(area, monthAttribute === "newest" ? undefined : month),
      ...data.marks,
    );
    return [
      ...renderWidgetNotice({ ...data, marks }, this.getAttribute("plan"), this.getAttribute("view") === "compact"),
      renderWidgetLink(this.address(`${folder}${month}/index.html`), "計算の詳細・PDFを見る"),
    ];
  }
}

if (!customElements.get("gencho-prices")) customElements.define("gencho-prices", GenchoPricesElement);
