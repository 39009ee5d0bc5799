import { keepTruthy } from "../../../core/lists.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import { cellMayHoldFigure, normaliseHeading } from "../cell-text.ts";
import { type InputSheetColumn } from "../column.ts";
import { type TextLocation } from "../sheet.ts";
import { listMonthKeysInNote } from "../values/month-cells.ts";
import {
  dropConflictingQualifiers,
  findQualifiers,
  isNonFinalQualifier,
  type Qualifier,
  replaceTextSpans,
} from "./qualifiers.ts";

// Sorts the text around a table's figures into labels and prose. A label acts as a heading does. UnrecognisedTableProse never changes a
// figure, drops a row or refuses a file: at most, a person is asked about it.

export interface QualifierLabel extends Qualifier, TextLocation {
  /** How near to a figure the label is. A label of the whole table gives way to the others. */
  scope: "heading" | "row" | "section" | "table";
  /** The columns that the label is about. Without them, it is about every column that it could fit. */
  columns?: readonly InputSheetColumn[];
  /** For a label that says that some months are not final: the words that name those months. */
  months?: string;
}

export interface UnrecognisedTableProse extends TextLocation {
  sentence: string;
  /** The sentence's pieces that are not labels. */
  pieces: string[];
}

export interface LabelsAndProse {
  labels: QualifierLabel[];
  prose: UnrecognisedTableProse[];
}

/** The words that stand for all of a table's figures, such as "the prices above" (上記の料金). */
const WHOLE_TABLE_SUBJECT_PATTERN =
  /^(上記|下記|この|本|表中|表示|記載|各|全て|すべて)?の?(ガス)?(料金表?|価格|単価|金額|数[値字]|値|表|単位|備考|(対象)?年?月|units?|prices?|notes?)?$/i;

const LABEL_SENTENCE_ENDING_PATTERN =
  "で(す|ある)|と(します|する|なります|なっています|なっております)|で?(表示|記載)(しています|しております)?|ます|(が?かかり|を?(申し受け|いただき|頂き|頂戴し)|加算(され|し|いたし))ます";

/**
 * The forms of a label, with each character of a qualifier replaced by §. A label is a list of clauses, and a clause is
 * one or more qualifiers, with a subject before them or an ending after them if the writer likes:
 * 税抜, 税抜料金表, 単位:円/トン、税抜, 価格はすべて税抜です, MBはセント/ガロン, 11月以降は暫定値, 2026年11月見込み, 以下暫定.
 */
const LABEL_SUBJECT_PATTERN = "(?:(?<subject>[^:]+?)(?:について|に|と)?[はにも:]、?)";
const LABEL_PREDICATE_PATTERN =
  String.raw`(?:すべて|全て|いずれも|以[下降]は?|[\d,.]+)?(?<said>§+(?:[・、,/の]?§+)*)` +
  `(?:の?(?:料金|価格|単価|金額|値|表示|表記|一覧|表|ベース))*(?<ending>${LABEL_SENTENCE_ENDING_PATTERN})?(?:[・、,]|$)`;
/** A comma may join two subjects, as in 11月、12月は暫定, or two clauses, as in 税込、単位:円. They are tried in this order. */
const LABEL_CLAUSE_PATTERNS = ["?", "??"].map(
  (preference) => new RegExp(LABEL_SUBJECT_PATTERN + preference + LABEL_PREDICATE_PATTERN, "gyd"),
);
const MAX_QUALIFIER_LABEL_LENGTH = 100;

/**
 * Sorts a title, a note or a memo. The text is split at line ends, 。, spaces and brackets, and each piece is a label if
 * all of it has one of the forms above. `figureColumns` are those that a label's subject may name.
 */
export function splitTableTextIntoLabelsAndProse(
  text: string,
  source: TextLocation & Pick<QualifierLabel, "scope" | "columns"> & { isTitle?: boolean },
  figureColumns: readonly InputSheetColumn[],
): LabelsAndProse {
  const { isTitle, ...location } = source;
  const sorted: LabelsAndProse = { labels: [], prose: [] };
  // A label may qualify the words before it, as in "警報器 300円（税別）", and then says nothing of the table.
  const namesSomethingElse = (words: string): boolean => !isTitle || cellMayHoldFigure(words);
  let followsOtherSubject = false;
  for (const sentence of splitIntoSentences(text)) {
    const pieces = splitIntoPieces(sentence).map((piece) => ({
      piece,
      label: parseQualifierLabel(piece, figureColumns),
    }));
    const firstProse = pieces.findIndex(({ label }) => !label);
    followsOtherSubject ||= firstProse >= 0 && namesSomethingElse(sentence);
    const acts = ({ label }: (typeof pieces)[number], index: number): boolean => {
      if (!label || (source.scope === "row" && label.said.some(isNonFinalQualifier))) return label !== undefined;
      return label.isBare ? !followsOtherSubject : isTitle || firstProse < 0 || index < firstProse;
    };
    sorted.labels.push(
      ...pieces.filter(acts).flatMap(({ label }) => label?.said.map((each) => ({ ...location, ...each })) ?? []),
    );
    const prose = pieces.filter((each, index) => !acts(each, index)).map(({ piece }) => piece);
    if (prose.length > 0) sorted.prose.push({ place: source.place, line: source.line, sentence, pieces: prose });
  }
  return sorted;
}

function splitIntoSentences(text: string): string[] {
  return stripExcelTextMarkers(text)
    .replace(/(?<=[は:]) +/g, "")
    .split(/[\n。]|(?=※)/)
    .map((sentence) => sentence.trim())
    .filter(Boolean);
}

/** Splits at spaces and brackets, except inside a qualifier such as "before tax" or 消費税(10%)込み. */
function splitIntoPieces(sentence: string): string[] {
  const masked = maskQualifiers(sentence).replace(/^(?:[※*#・●○■□◆◇★☆]+|\(?注)[\d\p{No}]?[).:]?/u, (mark) =>
    " ".repeat(mark.length),
  );
  return [...masked.matchAll(/[^\s_()[\]【】「」『』《》<>〈〉〔〕]+/g)].map(({ 0: piece, index }) =>
    sentence.slice(index, index + piece.length),
  );
}

function maskQualifiers(text: string): string {
  return replaceTextSpans(text, findQualifiers(text), "§");
}

/** What one piece says. A bare label has no subject and no ending. */
interface ParsedQualifierLabel {
  said: (Qualifier & Pick<QualifierLabel, "columns" | "months">)[];
  isBare: boolean;
}

/** Gives undefined for prose. A piece such as "料金表" or "単位:", which only leads up to a label, says nothing. */
function parseQualifierLabel(
  piece: string,
  figureColumns: readonly InputSheetColumn[],
): ParsedQualifierLabel | undefined {
  if (piece.length > MAX_QUALIFIER_LABEL_LENGTH) return undefined;
  if (WHOLE_TABLE_SUBJECT_PATTERN.test(piece.replace(/[はも:]$/, ""))) return { said: [], isBare: false };
  return keepTruthy(
    ...LABEL_CLAUSE_PATTERNS.map((pattern) => parseQualifierLabelClauses(piece, pattern, figureColumns)),
  )[0];
}

function parseQualifierLabelClauses(
  piece: string,
  pattern: RegExp,
  figureColumns: readonly InputSheetColumn[],
): ParsedQualifierLabel | undefined {
  const clauses = [...maskQualifiers(piece).matchAll(pattern)];
  if (clauses.map(([clause]) => clause).join("").length < piece.length) return undefined;
  const label: ParsedQualifierLabel = { said: [], isBare: true };
  for (const { groups: { subject, ending } = {}, indices, index } of clauses) {
    const [start = 0, end = 0] = indices?.groups?.said ?? [];
    const said = findQualifiers(piece).filter((each) => start <= each.start && each.end <= end);
    const about = resolveLabelSubject(piece.slice(index, index + (subject?.length ?? 0)), said, figureColumns);
    if (!about || dropConflictingQualifiers(said).length < said.length) return undefined;
    label.said.push(...said.map((each) => ({ ...each, ...about })));
    label.isBare &&= subject === undefined && ending === undefined;
  }
  return label;
}

/** Finds what a clause is about: the table, some months or some columns. Gives undefined for any other subject. */
function resolveLabelSubject(
  subject: string,
  said: readonly Qualifier[],
  figureColumns: readonly InputSheetColumn[],
): Pick<QualifierLabel, "columns" | "months"> | undefined {
  const months = subject || said.flatMap(({ aspect, words }) => (aspect === "date" ? words : [])).join("、");
  if (months && said.some(isNonFinalQualifier) && listMonthKeysInNote(months).length > 0) return { months };
  if (WHOLE_TABLE_SUBJECT_PATTERN.test(subject)) return {};
  const names = subject.replace(/^(上記|下記|表中)の?|の(値|金額|価格|単位)$/g, "").split(/および|及び|[と、,・]/);
  const named = names.map((name) => listColumnsNamedBy(name, figureColumns));
  return named.every(({ length }) => length > 0) ? { columns: named.flat() } : undefined;
}

export function listColumnsNamedBy(name: string, columns: readonly InputSheetColumn[]): InputSheetColumn[] {
  const key = normaliseHeading(name);
  return key.length > 1 ? columns.filter(({ title }) => normaliseHeading(title).includes(key)) : [];
}
