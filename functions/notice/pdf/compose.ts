import { present } from "../../core/lists.ts";
import { isKeptWhole, keptWithNext, openingOf } from "../pages.ts";
import { type Block, type Mark, type Paper, type Section, type Table, textOf } from "../view/blocks.ts";
import { besideOf, isProse } from "../view/cell-style.ts";
import { type BoxedText, COLOURS, type Strip, type Stroke, type Style, space, type Typesetter } from "./strips.ts";

const SEAL = 48;
const LOGO = { width: 120, height: 30 };
const ALARM = { border: "#ce0000", fill: "#fdeeee" };
const CAUTION = { border: "#927200", fill: "#fdf8e3" };

const SHARES: Record<Table["layout"], (columns: number) => number[]> = {
  figures: (columns) => [2.2, ...Array(columns - 1).fill(1)],
  prices: (columns) => [1.9, ...Array(columns - 1).fill(1)],
  grid: (columns) => Array(columns).fill(1),
  working: () => [2.3, 4.6, 2.1, 1.4],
  list: () => [1.2, 2.2, 1.7, 0.9, 2, 1.5, 1.3, 1.3, 1, 1.1, 2],
  roll: (columns) => (columns === 6 ? [2.2, 1.2, 1.1, 1.1, 4.4, 1] : [3.1, 1.1, 1.1, 1.1, 4.6]),
};

export function stripsOf(paper: Paper, set: Typesetter): Strip[] {
  const { subject, title, greeting, lead, source, company, seals } = paper;
  const fill = company.colour ?? COLOURS.accent;
  const rule: Stroke = { kind: "box", x: 0, y: 1, width: set.width, height: 1.5, fill };
  return [
    ...letterhead(paper, set),
    ...(subject ? set.paragraph(subject, { size: 22, bold: true }) : []),
    ...(seals ? titleWithSeals(title, seals, set) : set.paragraph(title, { size: subject ? 15 : 18, bold: true })),
    { height: 8, strokes: [rule] },
    ...paper.marks.flatMap((mark) => [...markOf(mark, set), space(3)]),
    space(3),
    ...present(greeting, lead).flatMap((words) => set.paragraph(words, { size: 10.5 })),
    ...(source ? [space(2), ...set.paragraph(source, { size: 8, colour: COLOURS.muted })] : []),
    ...paper.sections.flatMap((section) => sectionOf(section, set)),
  ];
}

/** The logo and the retailer on the left, and the date on the right. */
function letterhead({ company: { logo }, retailer = "", issued }: Paper, set: Typesetter): Strip[] {
  const scale = logo ? Math.min(LOGO.width / logo.width, LOGO.height / logo.height) : 0;
  const width = (logo?.width ?? 0) * scale;
  const height = (logo?.height ?? 0) * scale;
  const style = { size: 10 };
  const indent = logo ? width + 8 : 0;
  const [first = space(0), ...rest] = set
    .paragraph(retailer, style, set.width - indent - set.widthOf(issued, style) - 12)
    .map((strip) => ({ ...strip, strokes: strip.strokes.map((stroke) => ({ ...stroke, x: stroke.x + indent })) }));
  const date = set.paragraph(issued, { ...style, align: "right" }).flatMap(({ strokes }) => strokes);
  const drop = Math.max(0, (height - first.height) / 2);
  const words = [...first.strokes, ...date].map((stroke) => ({ ...stroke, y: stroke.y + drop }));
  const strokes = present<Stroke>(logo && { kind: "logo", x: 0, y: 0, width, height }, ...words);
  return [{ height: Math.max(height, first.height), strokes }, ...rest, space(4)];
}

/** The boxes stand at the top right, where a Japanese office looks for them. */
function titleWithSeals(title: string, seals: readonly string[], set: Typesetter): Strip[] {
  const left = set.width - SEAL * seals.length;
  const headings = seals.map(
    (text): BoxedText => ({ text, style: { size: 8, align: "center" }, fill: COLOURS.heading }),
  );
  const [row = space(0)] = set.row(
    headings,
    seals.map(() => SEAL),
  );
  const boxes = seals.map(
    (_, index): Stroke => ({
      kind: "box",
      x: SEAL * index,
      y: row.height,
      width: SEAL,
      height: SEAL,
      border: COLOURS.border,
    }),
  );
  const lines = set.paragraph(title, { size: 16, bold: true }, left - 8);
  const words = lines.flatMap(({ strokes, height }, index) =>
    strokes.map((stroke) => ({ ...stroke, y: stroke.y + 12 + height * index })),
  );
  const ofSeals = [...row.strokes, ...boxes].map((stroke) => ({ ...stroke, x: stroke.x + left }));
  return [{ height: row.height + SEAL + 3, strokes: [...words, ...ofSeals] }];
}

function markOf({ kind, label, text }: Mark, set: Typesetter): Strip[] {
  const { border, fill } = kind === "correction" || kind === "draft" ? ALARM : CAUTION;
  const cells = [
    { text: label, style: { size: 9, bold: true }, fill },
    { text, style: { size: 9 }, fill },
  ];
  return set.row(cells, [44, set.width - 44], border);
}

function sectionOf({ heading, blocks }: Section, set: Typesetter): Strip[] {
  const opening = openingOf(blocks);
  return [
    ...keptWithNext([space(8), ...set.paragraph(heading, { size: 11.5, bold: true }), space(1)]),
    ...blocks.flatMap((block, index) => (index < opening ? keptWithNext(blockOf(block, set)) : blockOf(block, set))),
  ];
}

function blockOf(block: Block, set: Typesetter): Strip[] {
  if (block.kind === "table") return tableOf(block, set);
  return set.paragraph(block.text, block.kind === "text" ? { size: 9 } : { size: 8, colour: COLOURS.muted });
}

function tableOf(table: Table, set: Typesetter): Strip[] {
  const { layout, caption, quiet, columns, rows, emphasis } = table;
  const shares = SHARES[layout](columns.length);
  const total = shares.reduce((sum, share) => sum + share);
  const widths = shares.map((share) => (set.width * share) / total);
  const size = layout === "figures" || layout === "prices" ? 9 : 8;
  const headers = set.row(
    columns.map((text) => ({ text, style: { size: 8, align: "center" }, fill: COLOURS.heading })),
    widths,
  );
  const body = rows.flatMap((row) => {
    const cells = row.map((cell, index): BoxedText => {
      const bold = index === emphasis;
      const lines = present(textOf(cell), besideOf(cell));
      const isFigure = !isProse(table, cell, index);
      const staysWhole = typeof cell !== "string" || (isFigure && /^\D?[\d,.]+\D?$/.test(cell));
      const sizes = lines.map((line) => set.sizeToFit(line, { size, bold }, widths[index] ?? 0));
      const style: Style = { size: staysWhole ? Math.min(...sizes) : size, bold, align: isFigure ? "right" : "left" };
      return { text: lines.join("\n"), style, fill: index === emphasis ? COLOURS.highlight : undefined };
    });
    return set.row(cells, widths).map((strip) => ({ ...strip, header: headers[0], keepsWithNext: isKeptWhole(table) }));
  });
  const last = body.at(-1);
  if (last) Object.assign(last, { height: last.height + 3, keepsWithNext: false });
  const title = quiet ? [] : [space(3), ...set.paragraph(caption, { size: 9.5, bold: true })];
  return [...keptWithNext([...title, ...headers]), ...body];
}
