import { dayInJapan, isMonth, monthOf } from "../../core/calendar.ts";
import type { Block, Table } from "../view/blocks.ts";
import { cellClass, cellLabel } from "../view/cell-style.ts";
import type { WidgetData } from "../widget-data.ts";
import { element, fetchJson } from "./dom.ts";
import css from "./widget.css";

const REFRESH_MS = 30 * 60_000;
const SITE = new URL(
  ".",
  document.currentScript instanceof HTMLScriptElement ? document.currentScript.src : location.href,
);

// A constructed sheet is not inline style, so a strict Content-Security-Policy lets it through.
const sheet = new CSSStyleSheet();
sheet.replaceSync(css);

function drawTable(table: Table): HTMLElement {
  const rows = table.rows.map((row) =>
    element(
      "tr",
      {},
      ...row.map((cell, index) => {
        const text = typeof cell === "string" ? cell : cell.text;
        return index === 0
          ? element("th", { scope: "row" }, text)
          : element("td", { class: cellClass(table, cell, index), "data-label": cellLabel(table, index) }, text);
      }),
    ),
  );
  return element(
    "table",
    { class: table.layout },
    element("caption", { class: table.quiet ? "unseen" : undefined }, table.caption),
    element("thead", {}, element("tr", {}, ...table.columns.map((title) => element("th", { scope: "col" }, title)))),
    element("tbody", {}, ...rows),
  );
}

function drawBlock(block: Block): HTMLElement {
  return block.kind === "table" ? drawTable(block) : element("p", { class: block.kind }, block.text);
}

function link(path: string, words: string): HTMLElement {
  return element("p", {}, element("a", { href: new URL(path, SITE).href }, words));
}

/** `<gencho-prices area="…" plan="…" month="newest | current | 2024-11" view="full | compact">` */
class GenchoPrices extends HTMLElement {
  static observedAttributes = ["area", "plan", "month", "view"];

  private readonly box = element("div", { class: "widget", lang: "ja" });
  private timer?: number;
  private latestRequest = 0;
  private shown?: string;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [sheet];
    root.append(this.box);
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

  private get folder(): string {
    const area = this.getAttribute("area") ?? "";
    return /^[\w-]+$/.test(area) ? `${area}/` : "";
  }

  /** Stands until the tables arrive, and in their place if they cannot. */
  private showLink(): void {
    this.shown = undefined;
    this.box.replaceChildren(link(`${this.folder}index.html`, "ガス料金のお知らせを見る"));
  }

  private async refresh(): Promise<void> {
    const request = ++this.latestRequest;
    try {
      const month = await this.month();
      const data = await fetchJson<WidgetData>(new URL(`${this.folder}${month}/widget.json`, SITE));
      // Drawing the same again would take the reader's focus and selection away.
      if (request !== this.latestRequest || JSON.stringify(data) === this.shown) return;
      this.box.replaceChildren(...this.draw(data), link(`${this.folder}${month}/index.html`, "計算の詳細・PDFを見る"));
      this.shown = JSON.stringify(data);
    } catch (error) {
      console.warn("gencho-prices:", error);
      if (request === this.latestRequest) this.showLink();
    }
  }

  private async month(): Promise<string> {
    const choice = this.getAttribute("month") || "newest";
    if (choice === "newest")
      return (await fetchJson<{ month: string }>(new URL(`${this.folder}latest.json`, SITE))).month;
    if (choice === "current") return monthOf(dayInJapan(new Date()));
    if (isMonth(choice)) return choice;
    throw new Error(`month="${choice}" is not newest, current or YYYY-MM.`);
  }

  private draw(data: WidgetData): HTMLElement[] {
    const plan = this.getAttribute("plan");
    const compact = this.getAttribute("view") === "compact";
    const blocks = (compact ? data.compact : data.full).filter((block) => !plan || !block.plan || block.plan === plan);
    if (plan && !blocks.some((block) => block.plan)) throw new Error(`This month has no plan "${plan}".`);
    return [
      element("p", { class: "note" }, data.issuer),
      element("p", { class: "title" }, data.title),
      ...data.marks.map(({ kind, label, text }) =>
        element("p", { class: `mark ${kind}`, role: "note" }, element("strong", {}, label), element("span", {}, text)),
      ),
      ...(compact ? [] : [element("p", {}, data.lead)]),
      ...blocks.map(drawBlock),
    ];
  }
}

if (!customElements.get("gencho-prices")) customElements.define("gencho-prices", GenchoPrices);
