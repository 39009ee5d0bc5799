import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { type z } from "zod";
import { describeTaskForEngineer, type LocalizedText } from "../../core/localization.ts";
import { getErrorMessage } from "../../core/refusal.ts";
import { type FileLocation } from "../../core/remedy.ts";
import { createFileRefusal, type Fault, FileRefusal, quoteUserText, toEnglishFault } from "../fault.ts";
import { BYTES_PER_MEGABYTE, type InputFile } from "../file.ts";
import { decodeTextFile } from "../text.ts";
import { YamlNode, type YamlPath, type YamlPathFault } from "./node.ts";
import { convertZodIssuesToFaults } from "./schema-issues.ts";
import { findYamlTypos } from "./typos.ts";

const BAD_INDENT_ADVICE_JA =
  "行頭の字下げが、前後の行とそろっていないか、かっこが閉じられていません。半角の空白の数と、{ } や [ ] を確認してください。";
const MISPLACED_COLON_ADVICE_JA =
  'コロン（:）の位置か、行頭の字下げが正しくありません。文字の中で「: 」を使うときは、全体を " " で囲んでください。';

const YAML_SYNTAX_ADVICE_JA: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT: BAD_INDENT_ADVICE_JA,
  MISSING_CHAR: "閉じかっこ、引用符、カンマ、コロンのどれかが足りません。この行と、その前の行を確認してください。",
  BLOCK_AS_IMPLICIT_KEY: MISPLACED_COLON_ADVICE_JA,
  MULTILINE_IMPLICIT_KEY: MISPLACED_COLON_ADVICE_JA,
  BAD_SCALAR_START: '値の先頭に、そのままでは使えない記号があります。全体を " " で囲んでください。',
  BAD_DQ_ESCAPE: "\" \" の中に、使えない円記号（\\）があります。' ' で囲んでください。",
  MULTIPLE_DOCS: "途中に区切りの行（---）があります。削除してください。",
};

function describeYamlSyntaxError({ code, message }: YAMLError): LocalizedText {
  return {
    en: `this is not valid YAML (${message}). Check the indentation and the brackets, and put text that holds ": " in quotes.`,
    ja: YAML_SYNTAX_ADVICE_JA[code] ?? "書き方に誤りがあります。行頭の字下げと、かっこの対応を確認してください。",
  };
}

function describeDuplicateYamlKey(name: string): LocalizedText {
  return {
    en: `the key ${quoteUserText(name).en} appears twice. Keep one.`,
    ja: `項目${quoteUserText(name).ja}が2回書かれています。どちらか一方にしてください。`,
  };
}

function describeTooManyAliases(limit: number): LocalizedText {
  return {
    en: `there are over ${limit} aliases. Write the values out.`,
    ja: `別名による参照（*）が${limit}個を超えています。値をそのまま書いてください。`,
  };
}

function describeAliasExpansionError(error: unknown): LocalizedText {
  return {
    en: `the aliases cannot be expanded (${getErrorMessage(error)}). Define each anchor first, or write the values out.`,
    ja: "別名による参照（*）を展開できません。先に & で名前を付けるか、値をそのまま書いてください。",
  };
}

export const MAX_YAML_BYTES = BYTES_PER_MEGABYTE;
const MAX_YAML_ALIASES = 1000;
const MAX_EXPANDED_YAML_VALUES = 200_000;
const MAX_YAML_FAULTS_REPORTED = 100;

const YAML_PARSE_OPTIONS = {
  schema: "failsafe",
  merge: true,
  uniqueKeys: false,
  prettyErrors: false,
  logLevel: "error",
} as const;

/** A function that makes the checks which a schema cannot, such as those across several fields. */
export type YamlValidationRules = (root: YamlNode) => YamlPathFault[];

export interface ValidatedYamlFile<T> {
  value: T;
  root: YamlNode;
  /** Converts faults that have a YAML path to faults that have the file's name and a line. */
  addLineNumbers(pathFaults: YamlPathFault[]): Fault[];
}

/**
 * Parses a YAML file, and validates it against a schema and further rules. If it is invalid, the refusal holds every
 * fault, each with its line.
 */
export function parseAndValidateYaml<T>(
  file: InputFile,
  schema: z.ZodType<T>,
  rules: YamlValidationRules = () => [],
): ValidatedYamlFile<T> {
  const text = decodeTextFile(file);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { ...YAML_PARSE_OPTIONS, lineCounter });
  const locateOffset = (offset: number): FileLocation => ({
    file: file.name,
    line: Math.max(1, lineCounter.linePos(offset).line),
  });
  const createFault = (offset: number, problem: LocalizedText): Fault => ({
    ...locateOffset(offset),
    message: describeTaskForEngineer(problem),
  });
  const typos = findYamlTypos(text, document);
  if (typos.length > 0) throw createYamlRefusal(typos.map(([offset, message]) => createFault(offset, message)));
  if (document.errors.length > 0)
    throw createYamlRefusal(document.errors.map((error) => createFault(error.pos[0], describeYamlSyntaxError(error))));

  const duplicates = checkKeysAndAliases(document, createFault);
  const root = new YamlNode(expandYamlAliases(document, file.name));
  const addLineNumbers = (pathFaults: YamlPathFault[]): Fault[] =>
    deduplicateAndSortFaults(
      pathFaults
        .slice(0, MAX_YAML_FAULTS_REPORTED)
        .map(({ path, message }) => ({ ...locateOffset(findTextOffsetOfPath(document, path)), message })),
    );
  const parsed = schema.safeParse(root.value);
  const faults = [
    ...duplicates,
    ...addLineNumbers([...convertZodIssuesToFaults(parsed.error?.issues ?? [], root), ...rules(root)]),
  ];
  if (!parsed.success || faults.length > 0) throw createYamlRefusal(faults);
  return { value: parsed.data, root, addLineNumbers };
}

function createYamlRefusal(faults: Fault[]): FileRefusal {
  return new FileRefusal(...deduplicateAndSortFaults(faults).slice(0, MAX_YAML_FAULTS_REPORTED));
}

/** Sorts faults by line and removes repeats, so that a fault in a value that several aliases share is reported once. */
function deduplicateAndSortFaults(faults: Fault[]): Fault[] {
  const byText = new Map(faults.map((fault) => [`${fault.line} ${toEnglishFault(fault).message}`, fault]));
  return [...byText.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

/**
 * Returns a fault for each duplicate key, and refuses a file that has too many aliases. The library's own check for
 * duplicate keys is not used, because it takes quadratic time.
 */
function checkKeysAndAliases(
  document: Document,
  createFault: (offset: number, message: LocalizedText) => Fault,
): Fault[] {
  const duplicates: Fault[] = [];
  let aliases = 0;
  visit(document, {
    Map(_, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        // Compare the source text, because each merge key (`<<`) has a unique symbol as its value.
        const name = key.source ?? String(key.value);
        if (seen.has(name)) duplicates.push(createFault(key.range?.[0] ?? 0, describeDuplicateYamlKey(name)));
        seen.add(name);
      }
    },
    Alias(_, alias) {
      if (++aliases > MAX_YAML_ALIASES)
        throw createYamlRefusal([createFault(alias.range?.[0] ?? 0, describeTooManyAliases(MAX_YAML_ALIASES))]);
    },
  });
  return duplicates;
}

/** Converts a document to plain data, and refuses one whose aliases are undefined or expand to too many values. */
function expandYamlAliases(document: Document, file: string): unknown {
  try {
    const value: unknown = document.toJS({ maxAliasCount: MAX_YAML_ALIASES * 10 });
    const pending = [value];
    for (const next of pending) {
      if (typeof next === "object" && next !== null) for (const child of Object.values(next)) pending.push(child);
      if (pending.length > MAX_EXPANDED_YAML_VALUES)
        throw new Error(`they give over ${MAX_EXPANDED_YAML_VALUES} values`);
    }
    return value;
  } catch (error) {
    throw createFileRefusal(file, describeTaskForEngineer(describeAliasExpansionError(error)));
  }
}

/**
 * Finds where a path's key is in the text. If that key is missing, gives the position of its nearest ancestor that is
 * there.
 */
function findTextOffsetOfPath(document: Document, path: YamlPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.findLast((item) => isScalar(item.key) && item.key.value === key) : undefined;
    const item = isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
    const writtenNode = pair?.key ?? item;
    if (!isNode(writtenNode)) break;
    offset = writtenNode.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}
