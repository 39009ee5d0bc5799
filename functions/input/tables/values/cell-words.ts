import { stripExcelTextMarkers } from "../../typed-values.ts";
import {
  FIGURE_NOTE_HEADING_PATTERN,
  getTextOutsideBrackets,
  isBlankOrPlaceholder,
  isFigureNoteColumnHeading,
  parseAmountWithUnit,
} from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import { type InputTableHeader } from "../find/header.ts";
import { type InputSheetRow } from "../sheet.ts";
import { findExpectedInputColumn, listAmountColumns, type RecognisedTableColumns } from "../table.ts";
import {
  type LabelsAndProse,
  listColumnsNamedBy,
  type QualifierLabel,
  splitTableTextIntoLabelsAndProse,
} from "../words/labels.ts";
import { findNonFinalQualifier, findQualifier } from "../words/qualifiers.ts";

/** Sorts the words of one cell. Those of a memo may say anything of the row's figures, and others only "not final". */
export function splitCellIntoLabelsAndProse(
  header: InputTableHeader,
  layout: RecognisedTableColumns,
  row: InputSheetRow,
  index: number,
): LabelsAndProse {
  const { sheet, columns } = header;
  const text = stripExcelTextMarkers(row.formats?.get(index)?.shown ?? row.cells[index] ?? "");
  const declared = findExpectedInputColumn(layout, index);
  const hasWords = /\p{L}|[¢$%]/u.test(text) && !(declared?.role === "figure" && isBlankOrPlaceholder(text));
  if (!hasWords || sheet.hiddenColumns?.has(index)) return { labels: [], prose: [] };
  const column = columns.find((each) => each.index === index) ?? new InputSheetColumn(sheet, index);
  const location = { place: column.describeCellPosition(row), line: column.getCellLineNumber(row) };
  // The words around a figure are read as a heading is.
  const mark = declared?.role === "figure" && parseAmountWithUnit(text) && findNonFinalQualifier(text);
  if (mark) return { labels: layout.isOnlyChecked ? [] : [{ ...mark, ...location, scope: "row" }], prose: [] };
  const amountColumns = listAmountColumns(layout);
  const memo = declared ? undefined : findFiguresOfNoteColumn(header, amountColumns, column);
  // "Separate" (別) under "consumption tax" (消費税) says what 消費税別 does.
  const joined = getTextOutsideBrackets(column.title) + text;
  const words = memo && findQualifier("tax", joined)?.words === joined ? joined : text;
  const { labels, prose } = splitTableTextIntoLabelsAndProse(
    words,
    { ...location, ...memo, scope: "row" },
    amountColumns,
  );
  const asProse = [{ ...location, sentence: text, pieces: [text] }];
  // "12月は暫定" in a memo may be about another row.
  if (memo) return labels.some(({ months }) => months) ? { labels: [], prose: asProse } : { labels, prose };
  // "Provisional" (暫定) may be part of an area's name, so in a column that is read it counts only beside a number.
  const mayBeName = declared !== undefined && declared.role !== "other" && !/^(令和|[^\p{L}]|r)*\d/iu.test(text);
  const finality = labels.filter(({ aspect, value }) => aspect === "finality" && (value === "forecast" || !mayBeName));
  const isOnlyLabel = !declared && prose.length === 0 && finality.length === 0;
  return { labels: finality, prose: isOnlyLabel ? asProse : [] };
}

/** Finds which figures a memo column is about: those that its heading names, or all. Gives undefined for any other. */
function findFiguresOfNoteColumn(
  header: InputTableHeader,
  amountColumns: readonly InputSheetColumn[],
  { title, index }: InputSheetColumn,
): Pick<QualifierLabel, "columns"> | undefined {
  const name = getTextOutsideBrackets(title);
  const named = listColumnsNamedBy(name.replace(FIGURE_NOTE_HEADING_PATTERN, "").replace(/の$/, ""), amountColumns);
  if (named.length > 0 && FIGURE_NOTE_HEADING_PATTERN.test(name)) return { columns: named };
  if (!isFigureNoteColumnHeading(title)) return undefined;
  // Where several figures each have such a column on their right, each is its neighbour's.
  const neighbour = amountColumns.filter((column) => column.index === index - 1);
  const isRepeated = name !== "" && header.columns.filter((column) => column.title === title).length > 1;
  return isRepeated && neighbour.length > 0 ? { columns: neighbour } : {};
}
