import { type Block, type Cell, type Mark, type Table } from "../view/blocks.ts";
import { besideOf, cellClass, cellLabel } from "../view/cell-style.ts";
import { aroundMeterMonths } from "../view/unbroken.ts";
import { type WidgetData } from "../widget-data.ts";
import { element } from "./dom.ts";

function text(words: string): (Node | string)[] {
  return aroundMeterMonths(words).map((part, index) =>
    index % 2 === 0 ? part : element("span", { class: "whole" }, part),
  );
}

function drawTable(table: Table): HTMLElement {
  const drawCell = (cell: Cell, index: number): HTMLElement => {
    const words = typeof cell === "string" ? cell : cell.text;
    if (index === 0) return element("th", { scope: "row" }, words);
    const beside = besideOf(cell);
    const attributes = { class: cellClass(table, cell, index), "data-label": cellLabel(table, index) };
    return element("td", attributes, words, beside ? element("small", {}, beside) : "");
  };
  const headings = table.columns.map((title) => element("th", { scope: "col" }, ...text(title)));
  return element(
    "table",
    { class: table.layout },
    element("caption", { class: table.quiet ? "unseen" : undefined }, table.caption),
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...table.rows.map((row) => element("tr", {}, ...row.map(drawCell)))),
  );
}

function drawBlock(block: Block): HTMLElement {
  return block.kind === "table" ? drawTable(block) : element("p", { class: block.kind }, ...text(block.text));
}

export function drawMark({ kind, label, text: words }: Mark): HTMLElement {
  return element(
    "p",
    { class: `mark ${kind}`, role: "note" },
    element("strong", {}, label),
    element("span", {}, words),
  );
}

export function drawLink(address: URL, words: string): HTMLElement {
  return element("p", {}, element("a", { href: address.href }, words));
}

export function drawNotice(data: WidgetData, plan: string | null, compact: boolean): HTMLElement[] {
  const blocks = (compact ? data.compact : data.full).filter((block) => !plan || !block.plan || block.plan === plan);
  if (plan && !blocks.some((block) => block.plan)) throw new Error(`This month has no plan "${plan}".`);
  return [
    element("p", { class: "note" }, data.issuer),
    element("p", { class: "title" }, data.title),
    ...data.marks.map(drawMark),
    ...(compact ? [] : [element("p", {}, ...text(data.lead))]),
    ...blocks.map(drawBlock),
  ];
}
