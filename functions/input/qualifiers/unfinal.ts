import { isUnfilled, NOTE_MARK } from "../tables/cells.ts";
import { type TableShape } from "../tables/shape.ts";
import { filledCells, type Row, type Sheet } from "../tables/sheet.ts";
import { tidy } from "../values.ts";
import { isUnfinal, saidOf, type Unfinal, unfinalIn } from "./reading.ts";
import { type TableWords } from "./table-words.ts";

/** Finds the words by which a row is not final: in it, in the heading of its section, or in a 区分 above it. */
export function unfinalFinder(sheet: Sheet, shape: TableShape, words: TableWords): (row: Row) => Unfinal | undefined {
  const { figures, labels, describing = [] } = shape;
  const read = [...figures, ...labels].filter((column) => !describing.includes(column)).map(({ index }) => index);
  const firstRead = Math.min(...[...figures, ...labels].map(({ index }) => index));
  const inCell = (text: string, index: number): Unfinal | undefined => {
    const found = unfinalIn(text);
    if (found?.value !== "provisional") return found;
    // 暫定 may be part of a name, and 未確定 may stand in place of one figure.
    if (read.includes(index)) return /^(令和|[^\p{L}]|r)*\d/iu.test(tidy(text)) ? found : undefined;
    if (words.around.headingOf(index).isForeign)
      return found.words === tidy(text) && !isUnfilled(text) ? found : undefined;
    return words.around.saysOfOurs(text).find(isUnfinal);
  };
  let above: Unfinal | undefined;
  let onwards: Unfinal | undefined;
  return (row) => {
    const cells = row.cells.map((cell, index) => {
      const shown = row.formats?.get(index)?.shown ?? "";
      return sheet.hiddenColumns?.has(index) ? "" : `${cell} ${shown}`.trim();
    });
    const isHeading = figures.every((column) => column.isEmpty(row)) && filledCells(row).length === 1;
    const lead = (isHeading ? cells : cells.slice(0, firstRead)).join("").trim();
    // A footnote speaks of other rows, and a lone month is a row that is not filled in yet.
    if (/^\D{1,10}$/.test(lead) && !NOTE_MARK.test(lead)) above = unfinalIn(lead);
    const own = cells.map(inCell).find(Boolean);
    if (onwards && cells.some((cell) => saidOf("finality", cell)?.value === "final")) onwards = undefined;
    if (own && cells.some((cell) => /以[下降]/.test(cell))) onwards = own;
    return words.unfinalSection(row) ?? above ?? own ?? onwards;
  };
}
