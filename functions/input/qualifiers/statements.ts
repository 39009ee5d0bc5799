import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { tidy } from "../values.ts";
import { isUnfinal, type Names, type Qualifier, readWords, unambiguous, withoutSpans } from "./reading.ts";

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
  /** It heads the table or a section, and so is about all of that. A note may be about anything. */
  isTitle?: boolean;
}

/** One qualifier where it stands. */
export interface Statement extends Qualifier, Source {
  /** The words that name the columns which it is about. With none, it is about all that it can be. */
  subject?: string;
  /** For figures that are not final: the words that name their months. */
  months?: string;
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
  /** Sentences that say nothing in this kind of table. */
  harmless?: RegExp;
}

/** A title or a note, each of whose clauses may be about other columns. */
export function proseAt(source: Source, text: string, vocabulary: Vocabulary): Heard {
  const clauses = clausesIn(tidy(text).replace(vocabulary.harmless ?? "", "")).map((clause) =>
    clauseAt(source, clause, vocabulary),
  );
  return {
    statements: clauses.flatMap(({ statements }) => statements),
    unknown: clauses.flatMap(({ unknown }) => unknown),
  };
}

function clauseAt(source: Source, clause: string, vocabulary: Vocabulary): Heard {
  const whole = phraseAt(source, clause, vocabulary.all);
  const said = whole.statements.length > 0 ? aboutOurs(source, clause, vocabulary) : [];
  const sure = said.filter((each) => isSure(each, clause));
  const counts = ({ aspect, isName }: Statement): boolean => aspect !== "date" && !isName;
  const isWhollyRead =
    whole.unknown.length === 0 && sure.filter(counts).length === whole.statements.filter(counts).length;
  const isOfAName = whole.unknown.length === 0 && sure.length === said.length && sure.some(({ subject }) => subject);
  return { statements: sure, unknown: isWhollyRead || isOfAName ? [] : [clause] };
}

/** Among unknown words, a qualifier may be said of something else, as in 警報器300円（税別）. */
function isSure({ aspect, isPlain, isTitle, isCompound, leads, subject, level }: Statement, clause: string): boolean {
  if (isPlain) return true;
  if (aspect === "unit") return Boolean(isTitle);
  if (aspect === "finality") return level === "row" || (!isCompound && (Boolean(isTitle) || leads));
  if (isTitle || subject !== undefined) return true;
  return aspect === "tax" && leads && !/\d円/.test(clause);
}

/** What a clause says of the figures that are read, each with the columns that it names. */
function aboutOurs(source: Source, clause: string, { all, ofAmounts }: Vocabulary): Statement[] {
  const isAmounts = (words: string): boolean =>
    readWords(words, ofAmounts).hasName && readWords(words, all).unknown.length === 0;
  const { subject, rest } = split(clause);
  const said = phraseAt(source, rest, all);
  if (subject === undefined) {
    const about = withoutSpans(clause, said.statements);
    const isOfSeveral = said.statements.filter(({ aspect }) => aspect === "unit").length > 1;
    return isAmounts(about) && !isOfSeveral ? withSubject(said, about).statements : said.statements;
  }
  // What comes before a space or a bracket may be the table's title.
  const last = subject.replace(/^.*[\s(【[※]/, "");
  const named = [subject, last].find(isAmounts);
  if (named) return withSubject(said, named).statements;
  const { unknown, qualifiers } = readWords(last);
  if (unknown.length > 0 || qualifiers.some(({ aspect }) => aspect !== "date" && aspect !== "month")) return [];
  if (qualifiers.length === 0) return said.statements;
  return said.statements.filter(isUnfinal).map((each) => ({ ...each, months: last }));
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

const LONGEST_CLAUSE = 100;

/** A comma or a space ends a clause only once the clause has said something. */
function clausesIn(written: string): string[] {
  const { text, qualifiers } = readWords(written.replace(/\n/g, "。"));
  if (qualifiers.length === 0) return present(text);
  const stops = [...text.matchAll(/[。、; ]|,(?!\d{3})|(?=※)|$/g)].filter(({ index }) =>
    qualifiers.every(({ start, end }) => index <= start || index >= end),
  );
  const clauses: string[] = [];
  let start = 0;
  for (const { 0: stop, index } of stops) {
    const open = text.slice(start, index).trim();
    const hasSpoken = readWords(split(open).rest).qualifiers.some(({ aspect }) => aspect !== "date");
    if (!hasSpoken && /[、;, ]/.test(stop) && open.length < LONGEST_CLAUSE) continue;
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
