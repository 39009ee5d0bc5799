import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { type z } from "zod";
import { forTheKeeper, type Words } from "../../core/language.ts";
import { type Place } from "../../core/remedy.ts";
import { type Fault, FileRefusal, inEnglish, refuseFile } from "../fault.ts";
import { type InputFile, MEGABYTE } from "../file.ts";
import { decodeText } from "../text.ts";
import { findingsOf } from "./issues.ts";
import { type Finding, type Path, YamlNode } from "./node.ts";
import { duplicateKey, syntaxAdvice, tooManyAliases, unexpandable } from "./read-messages.ts";
import { slipsIn } from "./slips.ts";

export const MAX_YAML_BYTES = MEGABYTE;
const MAX_ALIASES = 1000;
const MAX_EXPANDED_VALUES = 200_000;
const MAX_FAULTS = 100;

const PARSING = { schema: "failsafe", merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;

export type Rules = (root: YamlNode) => Finding[];

export interface YamlFile<T> {
  value: T;
  root: YamlNode;
  /** Gives findings their file and line. */
  locate(findings: Finding[]): Fault[];
}

/** Reads a YAML file by a schema and further rules. A refusal holds every fault, each with its line. */
export function readYaml<T>(file: InputFile, schema: z.ZodType<T>, rules: Rules = () => []): YamlFile<T> {
  const text = decodeText(file);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { ...PARSING, lineCounter });
  const placeAt = (offset: number): Place => ({ file: file.name, line: Math.max(1, lineCounter.linePos(offset).line) });
  const faultAt = (offset: number, words: Words): Fault => ({ ...placeAt(offset), message: forTheKeeper(words) });
  const slips = slipsIn(text, document);
  if (slips.length > 0) throw refusal(slips.map(([offset, message]) => faultAt(offset, message)));
  if (document.errors.length > 0)
    throw refusal(document.errors.map((error) => faultAt(error.pos[0], syntaxAdvice(error))));

  const duplicates = inspect(document, faultAt);
  const root = new YamlNode(expand(document, file.name));
  const locate = (findings: Finding[]): Fault[] =>
    distinct(
      findings.slice(0, MAX_FAULTS).map(({ path, message }) => ({ ...placeAt(offsetOf(document, path)), message })),
    );
  const parsed = schema.safeParse(root.value);
  const faults = [...duplicates, ...locate([...findingsOf(parsed.error?.issues ?? [], root), ...rules(root)])];
  if (!parsed.success || faults.length > 0) throw refusal(faults);
  return { value: parsed.data, root, locate };
}

function refusal(faults: Fault[]): FileRefusal {
  return new FileRefusal(...distinct(faults).slice(0, MAX_FAULTS));
}

/** A table that an alias shares is reported once. */
function distinct(faults: Fault[]): Fault[] {
  const byText = new Map(faults.map((fault) => [`${fault.line} ${inEnglish(fault).message}`, fault]));
  return [...byText.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

/** Returns the duplicate keys, and refuses aliases that cannot be followed. The library's own key check is quadratic. */
function inspect(document: Document, faultAt: (offset: number, message: Words) => Fault): Fault[] {
  const duplicates: Fault[] = [];
  let aliases = 0;
  visit(document, {
    Map(_, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        // Each merge key has a symbol of its own for a value.
        const name = key.source ?? String(key.value);
        if (seen.has(name)) duplicates.push(faultAt(key.range?.[0] ?? 0, duplicateKey(name)));
        seen.add(name);
      }
    },
    Alias(_, alias) {
      if (++aliases > MAX_ALIASES) throw refusal([faultAt(alias.range?.[0] ?? 0, tooManyAliases(MAX_ALIASES))]);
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
    throw refuseFile(file, forTheKeeper(unexpandable(error)));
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
