import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { messageOf } from "../pricing/refusal.ts";
import { type Fault, FileRefusal, quoted } from "./fault.ts";
import { type InputFile, MEGABYTE } from "./file.ts";
import { decodeText } from "./text.ts";
import { findingsOf } from "./yaml-issues.ts";
import { type Finding, type Path, YamlNode } from "./yaml-node.ts";

export const MAX_YAML_BYTES = MEGABYTE;
const MAX_ALIASES = 1000;
const MAX_EXPANDED_VALUES = 200_000;
const MAX_FAULTS = 100;

export type Rules = (root: YamlNode) => Finding[];

export interface YamlFile<T> {
  value: T;
  /** Gives findings their file and line. */
  locate(findings: Finding[]): Fault[];
}

/** Reads a YAML file by a schema and further rules. A refusal holds every fault, each with its line. */
export function readYaml<T>(file: InputFile, schema: z.ZodType<T>, rules: Rules = () => []): YamlFile<T> {
  const text = decodeText(file);
  const lineCounter = new LineCounter();
  const options = {
    schema: "failsafe",
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: "error",
  } as const;
  const document = parseDocument(text, { ...options, lineCounter });
  const faultAt = (offset: number, message: string): Fault => {
    return { file: file.name, line: Math.max(1, lineCounter.linePos(offset).line), message };
  };
  if (document.errors.length > 0) {
    const slips = typingSlips(text).map(([offset, message]) => faultAt(offset, message));
    throw refusal(
      slips.length > 0 ? slips : document.errors.map(({ pos, message }) => faultAt(pos[0], syntaxAdvice(message))),
    );
  }

  const duplicates = inspect(document, faultAt);
  const root = new YamlNode(expand(document, file.name));
  const locate = (findings: Finding[]): Fault[] =>
    distinct(findings.slice(0, MAX_FAULTS).map(({ path, message }) => faultAt(offsetOf(document, path), message)));
  const parsed = schema.safeParse(root.value);
  const faults = [...duplicates, ...locate([...findingsOf(parsed.error?.issues ?? [], root), ...rules(root)])];
  if (!parsed.success || faults.length > 0) throw refusal(faults);
  return { value: parsed.data, locate };
}

function refusal(faults: Fault[]): FileRefusal {
  return new FileRefusal(...distinct(faults).slice(0, MAX_FAULTS));
}

/** A table that an alias shares is reported once. */
function distinct(faults: Fault[]): Fault[] {
  const byText = new Map(faults.map((fault) => [`${fault.line} ${fault.message}`, fault]));
  return [...byText.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

const TYPING_SLIPS: [RegExp, string][] = [
  [/^[ \t]*\u3000|^[ -]*\w+(：|:\u3000)/m, "there is a full-width space or colon here. Type a plain one."],
  [/^[ -]*[a-z]\w*:[^\s/]/im, "there is no space after the colon. Add one."],
];

/** The parser notices these only some lines later, and in its own terms. */
function typingSlips(text: string): [offset: number, message: string][] {
  return TYPING_SLIPS.flatMap(([pattern, message]) => (pattern.test(text) ? [[text.search(pattern), message]] : []));
}

function syntaxAdvice(message: string): string {
  return `this is not valid YAML (${message}). Check the indentation and the brackets, and put text that holds ": " in quotes.`;
}

/** Returns the duplicate keys, and refuses aliases that cannot be followed. The library's own key check is quadratic. */
function inspect(document: Document, faultAt: (offset: number, message: string) => Fault): Fault[] {
  const duplicates: Fault[] = [];
  let aliases = 0;
  visit(document, {
    Map(_, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        const message = `the key ${quoted(String(key.value))} stands twice. Keep one.`;
        if (seen.has(key.value)) duplicates.push(faultAt(key.range?.[0] ?? 0, message));
        seen.add(key.value);
      }
    },
    Alias(_, alias) {
      if (++aliases <= MAX_ALIASES) return;
      throw refusal([faultAt(alias.range?.[0] ?? 0, `there are over ${MAX_ALIASES} aliases. Write the values out.`)]);
    },
  });
  return duplicates;
}

function expand(document: Document, file: string): unknown {
  try {
    const value: unknown = document.toJS({ maxAliasCount: MAX_ALIASES * 10 });
    const pending = [value];
    for (const next of pending) {
      if (typeof next === "object" && next !== null) for (const child of Object.values(next)) pending.push(child);
      if (pending.length > MAX_EXPANDED_VALUES) throw new Error(`they give over ${MAX_EXPANDED_VALUES} values`);
    }
    return value;
  } catch (error) {
    const message = `the aliases cannot be expanded (${messageOf(error)}). Define each anchor first, or write the values out.`;
    throw new FileRefusal({ file, message });
  }
}

/** Where a path's key stands, or the nearest thing around it that was written. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.findLast((item) => isScalar(item.key) && item.key.value === key) : undefined;
    const item = isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
    const written = pair?.key ?? item;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}
