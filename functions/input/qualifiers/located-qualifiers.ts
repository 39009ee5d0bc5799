import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { normaliseTypedText } from "../typed-values.ts";
import {
  type ColumnNamePatterns,
  classifyWords,
  dropConflictingQualifiers,
  type FigureQualifier,
  isNonFinalQualifier,
  removeTextSpans,
} from "./classify-words.ts";

/** How near to a figure a qualifier is, nearest first. A qualifier of the whole table gives way to the nearer ones. */
export type QualifierScope = "cell" | "heading" | "row" | "table";

/** Where in a table some words were found. */
export interface QualifierLocation {
  level: QualifierScope;
  /** The location as a message names it, such as `column B ("LNG")`. */
  place: LocalizedText;
  /** For a cell, its column. The unknown words of all the column's rows are quoted in one warning. */
  column?: LocalizedText;
  /** The row's number in the file. */
  line?: number;
  /**
   * True if the text heads the table or a section, and so is about all of that. A note, in contrast, may be about
   * anything.
   */
  isTitle?: boolean;
}

/** A qualifier together with the place in the table where it was found. */
export interface LocatedQualifier extends FigureQualifier, QualifierLocation {
  /**
   * The words that name the columns which the qualifier is about. Without them, it is about every column that it could
   * fit.
   */
  subject?: string;
  /** For figures that are not final: the words that name their months. */
  months?: string;
  /** True if the qualifier's clause has no unknown word. */
  isPlain: boolean;
}

export interface QualifiersAndUnknownWords {
  statements: LocatedQualifier[];
  /** The phrases that gencho cannot act on: unknown words, and qualifiers that are about something else. */
  unknown: string[];
}

/** Finds the qualifiers in a heading or a cell, all of which are about that text's own column. */
export function parseQualifiersInPhrase(
  source: QualifierLocation,
  text: string,
  names: ColumnNamePatterns,
): QualifiersAndUnknownWords {
  const { qualifiers, unknown } = classifyWords(text, names);
  const certain = dropConflictingQualifiers(qualifiers);
  const uncertain = qualifiers.filter((each) => !certain.includes(each) && !each.isName);
  return {
    statements: certain.map((each) => ({ ...each, ...source, isPlain: unknown.length === 0 })),
    unknown: [...unknown, ...uncertain.map(({ words }) => words)],
  };
}

/** The names of the columns that are read (`all`), and of those among them that hold amounts (`ofAmounts`). */
export interface ReadColumnNamePatterns {
  all: ColumnNamePatterns;
  ofAmounts: ColumnNamePatterns;
  /** Matches sentences that can be ignored in this kind of table. */
  harmless?: RegExp;
}

/** Finds the qualifiers in a title or a note, clause by clause, since each clause may be about different columns. */
export function parseQualifiersInNote(
  source: QualifierLocation,
  text: string,
  vocabulary: ReadColumnNamePatterns,
): QualifiersAndUnknownWords {
  const clauses = splitNoteIntoClauses(normaliseTypedText(text).replace(vocabulary.harmless ?? "", "")).map((clause) =>
    parseQualifiersInNoteClause(source, clause, vocabulary),
  );
  return {
    statements: clauses.flatMap(({ statements }) => statements),
    unknown: clauses.flatMap(({ unknown }) => unknown),
  };
}

function parseQualifiersInNoteClause(
  source: QualifierLocation,
  clause: string,
  vocabulary: ReadColumnNamePatterns,
): QualifiersAndUnknownWords {
  const whole = parseQualifiersInPhrase(source, clause, vocabulary.all);
  const said = whole.statements.length > 0 ? findQualifiersForReadColumns(source, clause, vocabulary) : [];
  const sure = said.filter((each) => isQualifierCertainlyRelevant(each, clause));
  const counts = ({ aspect, isName }: LocatedQualifier): boolean => aspect !== "date" && !isName;
  const isWhollyRead =
    whole.unknown.length === 0 && sure.filter(counts).length === whole.statements.filter(counts).length;
  const isOfAName = whole.unknown.length === 0 && sure.length === said.length && sure.some(({ subject }) => subject);
  return { statements: sure, unknown: isWhollyRead || isOfAName ? [] : [clause] };
}

/** Among unknown words, a qualifier may be said of something else, as in 警報器300円（税別）. */
function isQualifierCertainlyRelevant(
  { aspect, isPlain, isTitle, isCompound, leads, subject, level }: LocatedQualifier,
  clause: string,
): boolean {
  if (isPlain) return true;
  if (aspect === "unit") return Boolean(isTitle);
  if (aspect === "finality") return level === "row" || (!isCompound && (Boolean(isTitle) || leads));
  if (isTitle || subject !== undefined) return true;
  return aspect === "tax" && leads && !/\d円/.test(clause);
}

/** What a clause says of the figures that are read, each with the columns that it names. */
function findQualifiersForReadColumns(
  source: QualifierLocation,
  clause: string,
  { all, ofAmounts }: ReadColumnNamePatterns,
): LocatedQualifier[] {
  const isAmounts = (words: string): boolean =>
    classifyWords(words, ofAmounts).hasName && classifyWords(words, all).unknown.length === 0;
  const { subject, rest } = splitSubjectFromNoteClause(clause);
  const said = parseQualifiersInPhrase(source, rest, all);
  if (subject === undefined) {
    const about = removeTextSpans(clause, said.statements);
    const isOfSeveral = said.statements.filter(({ aspect }) => aspect === "unit").length > 1;
    return isAmounts(about) && !isOfSeveral ? setDefaultQualifierSubject(said, about).statements : said.statements;
  }
  // What comes before a space or a bracket may be the table's title.
  const last = subject.replace(/^.*[\s(【[※]/, "");
  const named = [subject, last].find(isAmounts);
  if (named) return setDefaultQualifierSubject(said, named).statements;
  const { unknown, qualifiers } = classifyWords(last);
  if (unknown.length > 0 || qualifiers.some(({ aspect }) => aspect !== "date" && aspect !== "month")) return [];
  if (qualifiers.length === 0) return said.statements;
  return said.statements.filter(isNonFinalQualifier).map((each) => ({ ...each, months: last }));
}

/** Makes each qualifier apply to the columns that `subject` names, unless it has a subject already. */
export function setDefaultQualifierSubject(
  { statements, unknown }: QualifiersAndUnknownWords,
  subject: string,
): QualifiersAndUnknownWords {
  return { statements: statements.map((each) => ({ subject, ...each })), unknown };
}

/** Tells whether a qualifier is about this particular figure, as opposed to the table in general. */
export function isQualifierSpecificToFigure({ level, subject, aspect }: LocatedQualifier): boolean {
  const mayBeAnothers = level === "table" || (level === "row" && aspect === "unit");
  return subject !== undefined || !mayBeAnothers;
}

/**
 * Keeps only the qualifiers that are near the figure, if there are any, since those overrule the table's general ones.
 */
export function selectNearestQualifiers(statements: readonly LocatedQualifier[]): LocatedQualifier[] {
  const near = statements.filter((each) => isQualifierSpecificToFigure(each) || each.level === "row");
  return near.length > 0 ? near : [...statements];
}

/**
 * Tells whether a qualifier is about the column that has the given names. A qualifier with no subject is about any
 * column.
 */
export function qualifierAppliesToColumn({ subject }: LocatedQualifier, names: ColumnNamePatterns): boolean {
  if (subject === undefined) return true;
  const named = subject.split(/および|及び|と|[、,・]/).map((each) => classifyWords(each, names));
  return named.some(({ unknown, hasName }) => hasName && unknown.length === 0);
}

const MAX_NOTE_CLAUSE_LENGTH = 100;

/** A comma or a space ends a clause only once the clause has said something. */
function splitNoteIntoClauses(written: string): string[] {
  const { text, qualifiers } = classifyWords(written.replace(/\n/g, "。"));
  if (qualifiers.length === 0) return keepTruthy(text);
  const stops = [...text.matchAll(/[。、; ]|,(?!\d{3})|(?=※)|$/g)].filter(({ index }) =>
    qualifiers.every(({ start, end }) => index <= start || index >= end),
  );
  const clauses: string[] = [];
  let start = 0;
  for (const { 0: stop, index } of stops) {
    const open = text.slice(start, index).trim();
    const hasSpoken = classifyWords(splitSubjectFromNoteClause(open).rest).qualifiers.some(
      ({ aspect }) => aspect !== "date",
    );
    if (!hasSpoken && /[、;, ]/.test(stop) && open.length < MAX_NOTE_CLAUSE_LENGTH) continue;
    clauses.push(open);
    start = index + stop.length;
  }
  return clauses.filter(Boolean);
}

/** At は, unless that is part of a qualifier, as in 消費税は含みません. */
function splitSubjectFromNoteClause(clause: string): { subject?: string; rest: string } {
  const { text, qualifiers } = classifyWords(clause);
  const particle = [...text.matchAll(/(?:について|に)?(?<!で)は/g)].find(({ index }) =>
    qualifiers.every(({ start, end }) => index < start || index >= end),
  );
  if (!particle) return { rest: text };
  return { subject: text.slice(0, particle.index), rest: text.slice(particle.index + particle[0].length) };
}
