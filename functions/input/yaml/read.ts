import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { type z } from "zod";
import { describeTaskForEngineer, type LocalizedText } from "../../core/localization.ts";
import { type FileLocation } from "../../core/remedy.ts";
import { type Fault, FileRefusal, refuseFile, toEnglishFault } from "../fault.ts";
import { BYTES_PER_MEGABYTE, type InputFile } from "../file.ts";
import { decodeTextFile } from "../text.ts";
import { YamlNode, type YamlPath, type YamlPathFault } from "./node.ts";
import {
  describeAliasExpansionError,
  describeDuplicateYamlKey,
  describeTooManyAliases,
  describeYamlSyntaxError,
} from "./read-messages.ts";
import { convertZodIssuesToFaults } from "./schema-issues.ts";
import { findYamlTypos } from "./typos.ts";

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
    throw refuseFile(file, describeTaskForEngineer(describeAliasExpansionError(error)));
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
