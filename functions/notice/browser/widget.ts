import { dayInJapan, isMonth, monthOf } from "../../core/calendar.ts";
import type { Block, Mark, Table } from "../view/blocks.ts";
import { cellClass, cellLabel } from "../view/cell-style.ts";
import type { AreaWidgetData, WidgetData } from "../widget-data.ts";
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

function drawMark({ kind, label, text }: Mark): HTMLElement {
  return element("p", { class: `mark ${kind}`, role: "note" }, element("strong", {}, label), element("span", {}, text));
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

  private async content(): Promise<HTMLElement[]> {
    const {
      month: newest = "",
      end,
      instead,
    } = await fetchJson<AreaWidgetData>(new URL(`${this.folder}widget.json`, SITE));
    if (instead) return [element("p", {}, instead)];
    const [choice, now] = [this.getAttribute("month") || "newest", monthOf(dayInJapan(new Date()))];
    const month = choice === "newest" ? newest : choice === "current" ? now : choice;
    if (!isMonth(month)) throw new Error(`month="${choice}" is not newest, current or YYYY-MM.`);
    if (end && month > end.month)
      return [drawMark(end.after), link(`${this.folder}index.html`, "過去のお知らせを見る")];
    const data = await fetchJson<WidgetData>(new URL(`${this.folder}${month}/widget.json`, SITE));
    const closing = end && now > end.month ? [end.after] : month === end?.month ? [end.before] : [];
    return [
      ...this.draw({ ...data, marks: [...closing, ...data.marks] }),
      link(`${this.folder}${month}/index.html`, "計算の詳細・PDFを見る"),
    ];
  }

  private draw(data: WidgetData): HTMLElement[] {
    const plan = this.getAttribute("plan");
    const compact = this.getAttribute("view") === "compact";
    const blocks = (compact ? data.compact : data.full).filter((block) => !plan || !block.plan || block.plan === plan);
    if (plan && !blocks.some((block) => block.plan)) throw new Error(`This month has no plan "${plan}".`);
    return [
      element("p", { class: "note" }, data.issuer),
      element("p", { class: "title" }, data.title),
      ...data.marks.map(drawMark),
      ...(compact ? [] : [element("p", {}, data.lead)]),
      ...blocks.map(drawBlock),
    ];
  }
}

if (!customElements.get("gencho-prices")) customElements.define("gencho-prices", GenchoPrices);
