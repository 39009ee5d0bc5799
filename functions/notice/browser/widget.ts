import { isMonth } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { type Catalogue } from "../catalogue.ts";
import { type AreaWidgetData, type WidgetData } from "../widget-data.ts";
import { thisMonth } from "./clock.ts";
import { element, fetchJson, offer } from "./dom.ts";
import css from "./widget.css";
import { drawLink, drawMark, drawNotice } from "./widget-parts.ts";

const REFRESH_MS = 30 * 60_000;

/** Where this script came from, for a tag with no `site`. A module has no current script, and is looked for by name. */
const SCRIPT = [document.currentScript, document.querySelector('script[src*="widget.js"]')].find(
  (script): script is HTMLScriptElement => script instanceof HTMLScriptElement && script.src !== "",
);

// A constructed sheet is not inline style, so a strict Content-Security-Policy lets it through.
const sheet = new CSSStyleSheet();
sheet.replaceSync(css);

/** `<gencho-prices site="…" area="…" plan="…" month="newest | current | 2024-11" view="full | compact">` */
class GenchoPrices extends HTMLElement {
  static observedAttributes = ["site", "area", "plan", "month", "view"];
  private readonly select = element("select", {});
  private readonly chooser = element("label", { hidden: "" }, "供給区域", this.select);
  private readonly box = element("div", {});
  private timer?: number;
  private latestRequest = 0;
  private shown?: string;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [sheet];
    root.append(
      element("div", { class: "strut" }),
      element("div", { class: "widget", lang: "ja" }, this.chooser, this.box),
    );
    this.select.addEventListener("change", () => this.attributeChangedCallback());
  }

  connectedCallback(): void {
    this.timer = window.setInterval(() => this.refresh(), REFRESH_MS);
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

  private address(path: string): URL {
    const given = (this.getAttribute("site") ?? "").trim();
    const site = /^(https?:)?\//.test(given) ? given.replace(/\/(index\.html|widget\.js)?$|$/, "/") : SCRIPT?.src;
    return new URL(path, new URL(site ?? ".", location.href));
  }

  private get folder(): string {
    const area = this.getAttribute("area") || this.select.value;
    return /^[\w-]+$/.test(area) ? `${area}/` : "";
  }

  /** Stands until the tables arrive, and in their place if they cannot. */
  private showLink(): void {
    this.shown = undefined;
    this.box.replaceChildren(drawLink(this.address(`${this.folder}index.html`), "ガス料金のお知らせを見る"));
  }

  private async refresh(): Promise<void> {
    const request = ++this.latestRequest;
    try {
      if (this.getAttribute("area")) this.chooser.hidden = true;
      else await this.offerAreas();
      if (this.folder === "") return;
      const content = await this.content();
      const markup = content.map(({ outerHTML }) => outerHTML).join("");
      // Drawing the same again would take the reader's focus and selection away.
      if (request !== this.latestRequest || markup === this.shown) return;
      this.box.replaceChildren(...content);
      this.shown = markup;
    } catch (error) {
      console.warn("gencho-prices:", error);
      if (request === this.latestRequest) this.showLink();
    }
  }

  private async offerAreas(): Promise<void> {
    const { areas } = await fetchJson<Catalogue>(this.address("index.json"));
    const choices = areas.toSorted(byName).map(({ area, name }) => ({ id: area, name }));
    offer(this.select, choices.length === 1 ? choices : [{ id: "", name: "お選びください" }, ...choices]);
    this.chooser.hidden = choices.length < 2;
  }

  private async content(): Promise<HTMLElement[]> {
    const { folder } = this;
    const { month: newest = "", end, instead } = await fetchJson<AreaWidgetData>(this.address(`${folder}widget.json`));
    if (instead) return [element("p", {}, instead)];
    const choice = this.getAttribute("month") || "newest";
    const now = thisMonth();
    const month = { newest, current: now }[choice] ?? choice;
    if (!isMonth(month)) throw new Error(`month="${choice}" is not newest, current or YYYY-MM.`);
    if (end && month > end.month)
      return [drawMark(end.after), drawLink(this.address(`${folder}index.html`), "過去のお知らせを見る")];
    const data = await fetchJson<WidgetData>(this.address(`${folder}${month}/widget.json`));
    const closing = end && now > end.month ? end.after : month === end?.month && end.before;
    const marks = present(closing, ...data.marks);
    return [
      ...drawNotice({ ...data, marks }, this.getAttribute("plan"), this.getAttribute("view") === "compact"),
      drawLink(this.address(`${folder}${month}/index.html`), "計算の詳細・PDFを見る"),
    ];
  }
}

if (!customElements.get("gencho-prices")) customElements.define("gencho-prices", GenchoPrices);
