import { type MonthWidgetData } from "../json/widget-json.ts";
import { getBeforeTaxText, getCellCssClass, getMobileCellLabel } from "../view/cell-style.ts";
import { type DocumentBlock, type DocumentCell, type DocumentTable } from "../view/document.ts";
import { createBannerElement } from "./banners.ts";
import { createDomElement, renderTextWithUnbrokenMonths } from "./dom.ts";

// Builds the widget's DOM elements from the blocks in widget.json.

function renderWidgetTable(table: DocumentTable): HTMLElement {
  const renderCell = (cell: DocumentCell, index: number): HTMLElement => {
    const cellText = typeof cell === "string" ? cell : cell.text;
    if (index === 0) return createDomElement("th", { scope: "row" }, cellText);
    const beforeTaxText = getBeforeTaxText(cell);
    const attributes = { class: getCellCssClass(table, cell, index), "data-label": getMobileCellLabel(table, index) };
    return createDomElement(
      "td",
      attributes,
      cellText,
      beforeTaxText ? createDomElement("small", {}, beforeTaxText) : "",
    );
  };
  const headings = table.columns.map((title) =>
    createDomElement("th", { scope: "col" }, ...renderTextWithUnbrokenMonths(title)),
  );
  return createDomElement(
    "table",
    { class: table.layout },
    createDomElement("caption", { class: table.quiet ? "unseen" : undefined }, table.caption),
    createDomElement("thead", {}, createDomElement("tr", {}, ...headings)),
    createDomElement("tbody", {}, ...table.rows.map((row) => createDomElement("tr", {}, ...row.map(renderCell)))),
  );
}

function renderWidgetBlock(block: DocumentBlock): HTMLElement {
  return block.kind === "table"
    ? renderWidgetTable(block)
    : createDomElement("p", { class: block.kind }, ...renderTextWithUnbrokenMonths(block.text));
}

export function renderWidgetLink(address: URL, label: string): HTMLElement {
  return createDomElement("p", {}, createDomElement("a", { href: address.href }, label));
}

/**
 * Renders one month's notice. If a plan is given, the other plans' blocks are left out. Throws if the month has no such
 * plan.
 */
export function renderWidgetNotice(data: MonthWidgetData, plan: string | null, compact: boolean): HTMLElement[] {
  const blocks = (compact ? data.compact : data.full).filter((block) => !plan || !block.plan || block.plan === plan);
  if (plan && !blocks.some((block) => block.plan)) throw new Error(`This month has no plan "${plan}".`);
  const lead = data.lead + ((plan && data.exampleBillNotes?.[plan]) ?? "");
  return [
    createDomElement("p", { class: "note" }, data.issuer),
    createDomElement("p", { class: "title" }, data.title),
    ...data.marks.map(createBannerElement),
    ...(compact ? [] : [createDomElement("p", {}, ...renderTextWithUnbrokenMonths(lead))]),
    ...blocks.map(renderWidgetBlock),
  ];
}
