import { type Words } from "../../core/language.ts";
import { type Names, type Qualifier, readWords, unambiguous, withoutSpans } from "./reading.ts";

/** Where words stand, nearest to a figure first. What the table says at large gives way to the others. */
export type Level = "cell" | "heading" | "row" | "table";

export interface Source {
  level: Level;
  /** Such as `column B ("LNG")`. */
  place: Words;
  /** For a cell, its column, under which the words of all its rows are quoted. */
  column?: Words;
  /** The file's row. */
  line?: number;
}

/** One qualifier where it stands. */
export interface Statement extends Qualifier, Source {
  /** The words that name the columns which it is about. With none, it is about all that it can be. */
  subject?: string;
  /** Its clause has no unknown word. */
  isPlain: boolean;
}

export interface Heard {
  statements: Statement[];
  /** What cannot be acted on: unknown words, and qualifiers of something else. */
  unknown: string[];
}

/** A heading or a cell, which is about its own column as a whole. */
export function phraseAt(source: Source, text: string, names: Names): Heard {
  const { qualifiers, unknown } = readWords(text, names);
  const certain = unambiguous(qualifiers);
  const uncertain = qualifiers.filter((each) => !certain.includes(each) && !each.isName);
  return {
    statements: certain.map((each) => ({ ...each, ...source, isPlain: unknown.length === 0 })),
    unknown: [...unknown, ...uncertain.map(({ words }) => words)],
  };
}

/** The names of the columns that are read, and of those among them that hold amounts. */
export interface Vocabulary {
  all: Names;
  ofAmounts: Names;
}

/** A title or a note, each of whose clauses may be about other columns. */
export function proseAt(source: Source, text: string, vocabulary: Vocabulary): Heard {
  const clauses = clausesIn(text).map((clause) => clauseAt(source, clause, vocabulary));
  return {
    statements: clauses.flatMap(({ statements }) => statements),
    unknown: clauses.flatMap(({ unknown }) => unknown),
  };
}

function clauseAt(source: Source, clause: string, { all, ofAmounts }: Vocabulary): Heard {
  const whole = phraseAt(source, clause, all);
  const unknown = whole.unknown.length > 0 ? [clause] : [];
  if (whole.statements.length === 0) return { statements: [], unknown };
  const isAmounts = (words: string): boolean =>
    readWords(words, ofAmounts).hasName && readWords(words, all).unknown.length === 0;
  const { subject, rest } = split(clause);
  if (subject === undefined) {
    const about = withoutSpans(clause, whole.statements);
    const isOfSeveral = whole.statements.filter(({ aspect }) => aspect === "unit").length > 1;
    return isAmounts(about) && !isOfSeveral ? withSubject(whole, about) : { ...whole, unknown };
  }
  const said = { statements: phraseAt(source, rest, all).statements, unknown };
  // What comes before a space or a bracket may be the table's title.
  const last = subject.replace(/^.*[\s(【[]/, "");
  const named = [subject, last].find(isAmounts);
  if (named) return withSubject(said, named);
  const { unknown: foreign, qualifiers } = readWords(last);
  const isOfMonths = said.statements.every(({ aspect }) => aspect === "finality");
  const isOfAll = foreign.length === 0 && qualifiers.every(({ aspect }) => aspect === "date" && isOfMonths);
  const isWhole = readWords(subject.slice(0, -last.length || undefined)).qualifiers.every(
    ({ aspect }) => aspect === "date",
  );
  return { statements: isOfAll ? said.statements : [], unknown: isOfAll && isWhole ? unknown : [clause] };
}

export function withSubject({ statements, unknown }: Heard, subject: string): Heard {
  return { statements: statements.map((each) => ({ subject, ...each })), unknown };
}

/** It is of this figure, and not of the table at large. */
export function isOwn({ level, subject, aspect }: Statement): boolean {
  const mayBeAnothers = level === "table" || (level === "row" && aspect === "unit");
  return subject !== undefined || !mayBeAnothers;
}

/** Those that count, where there are nearer ones and farther ones. */
export function nearest(statements: readonly Statement[]): Statement[] {
  const near = statements.filter((each) => isOwn(each) || each.level === "row");
  return near.length > 0 ? near : [...statements];
}

/** True where a statement is about a column that goes by those names. */
export function isAbout({ subject }: Statement, names: Names): boolean {
  if (subject === undefined) return true;
  const named = subject.split(/および|及び|と|[、,・]/).map((each) => readWords(each, names));
  return named.some(({ unknown, hasName }) => hasName && unknown.length === 0);
}

/** A comma or a space ends a clause only once the clause has said something. */
function clausesIn(written: string): string[] {
  const { text, qualifiers } = readWords(written.replace(/\n/g, "。"));
  const stops = [...text.matchAll(/[。、; ]|,(?!\d{3})|(?=※)|$/g)].filter(({ index }) =>
    qualifiers.every(({ start, end }) => index <= start || index >= end),
  );
  const clauses: string[] = [];
  let start = 0;
  for (const { 0: stop, index } of stops) {
    const open = text.slice(start, index).trim();
    const hasSpoken = readWords(split(open).rest).qualifiers.some(({ aspect }) => aspect !== "date");
    if (!hasSpoken && /[、;, ]/.test(stop)) continue;
    clauses.push(open);
    start = index + stop.length;
  }
  return clauses.filter(Boolean);
}

/** At は, unless that is part of a qualifier, as in 消費税は含みません. */
function split(clause: string): { subject?: string; rest: string } {
  const { text, qualifiers } = readWords(clause);
  const particle = [...text.matchAll(/(?:について|に)?(?<!で)は/g)].find(({ index }) =>
    qualifiers.every(({ start, end }) => index < start || index >= end),
  );
  if (!particle) return { rest: text };
  return { subject: text.slice(0, particle.index), rest: text.slice(particle.index + particle[0].length) };
}
