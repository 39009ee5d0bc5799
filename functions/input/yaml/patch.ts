import { isDeepStrictEqual } from "node:util";
import { Document, isMap, isNode, isScalar, isSeq, type Node, parseDocument, visit, type YAMLMap } from "yaml";
import { forTheKeeper, sentences } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";

/** As the failsafe schema has it: every value is text. */
export type Plain = string | Plain[] | { [key: string]: Plain };
export type PlainMap = Record<string, Plain>;

/** The same values with every number and flag as text, and without those that are undefined. */
export function asPlain(value: object): PlainMap {
  return JSON.parse(JSON.stringify(value), (_, each: unknown) => (typeof each === "object" ? each : String(each)));
}

export function isPlainMap(value: unknown): value is PlainMap {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const PARSING = { schema: "failsafe", merge: true } as const;

const NOT_AS_MEANT = sentences(
  {
    en: "The file would not read back as it was meant, so nothing was written.",
    ja: "書き込む内容を確かめたところ、意図した内容と一致しなかったため、何も変更していません。",
  },
  forTheKeeper({ en: "Make this change in the file itself.", ja: "この変更は、ファイルを直接書き換えてください。" }),
);

function dataOf(document: Document, node: unknown): unknown {
  try {
    return isNode(node) ? node.toJS(document, { maxAliasCount: -1 }) : undefined;
  } catch {
    // An alias whose anchor is gone.
    return undefined;
  }
}

/**
 * Gives a YAML text the values that `edit` makes of its own. All that stays the same keeps its comments and its form.
 * The result is loaded again, and refused unless it has just those values, and `isMeant` finds it right.
 */
export function patchedYaml(
  text: string,
  edit: (values: PlainMap) => PlainMap,
  isMeant: (written: string) => boolean,
): string {
  const document: Document = parseDocument(text, PARSING);
  const before = new Map<unknown, unknown>();
  visit(document, { Node: (_, node) => void before.set(node, dataOf(document, node)) });
  const values = before.get(document.contents);
  const wanted = edit(isPlainMap(values) ? structuredClone(values) : {});
  const patched = patch(before, document.contents, wanted);
  if (isNode(patched)) document.contents = patched;
  if (isMap(patched) && !isPlainMap(values)) patched.flow = false;
  // A change to an anchored value is not meant for those who share it.
  visit(document, {
    Alias(_, alias) {
      const own = before.get(alias) as Plain;
      return isDeepStrictEqual(dataOf(document, alias), own) ? undefined : inPlaceOf(alias, own);
    },
  });
  const written = document.toString({ lineWidth: 0 });
  const again: Document = parseDocument(written, PARSING);
  if (isDeepStrictEqual(dataOf(again, again.contents), wanted) && isMeant(written)) return written;
  throw new Refusal(NOT_AS_MEANT);
}

function patch(before: ReadonlyMap<unknown, unknown>, node: unknown, wanted: Plain): unknown {
  const now = before.get(node);
  if (isDeepStrictEqual(now, wanted)) return node;
  if (isSeq(node) && Array.isArray(wanted)) {
    const nodes = nodesFor(wanted, node.items, before);
    node.items = wanted.map((item, index) => patch(before, nodes[index], item));
    return node;
  }
  const areMaps = isMap(node) && isPlainMap(now) && isPlainMap(wanted);
  // A key that may come from a merge cannot be taken out of the mapping.
  if (areMaps && (!hasMerge(node) || Object.keys(now).every((key) => key in wanted))) {
    for (const key of Object.keys(now).filter((each) => !(each in wanted))) node.delete(key);
    const own = Object.entries(wanted).filter(([key, value]) => node.has(key) || !isDeepStrictEqual(now[key], value));
    for (const [key, value] of own) node.set(key, patch(before, node.get(key, true), value));
    return node;
  }
  return inPlaceOf(node, wanted);
}

/** An item with an id keeps its node, and so its comments, wherever it moves. The others go by their place. */
function nodesFor(
  wanted: readonly Plain[],
  nodes: readonly unknown[],
  before: ReadonlyMap<unknown, unknown>,
): unknown[] {
  const idOf = (value: unknown): Plain | undefined => (isPlainMap(value) ? value.id : undefined);
  const ids = nodes.map((node) => idOf(before.get(node)));
  return wanted.map((item, index) => {
    const id = idOf(item);
    return id === undefined ? nodes[index] : nodes[ids.indexOf(id)];
  });
}

function hasMerge({ items }: YAMLMap): boolean {
  return items.some(({ key }) => isScalar(key) && key.source === "<<");
}

function inPlaceOf(node: unknown, value: Plain): Node {
  const fresh = created(value);
  return isNode(node) ? Object.assign(fresh, { comment: node.comment, commentBefore: node.commentBefore }) : fresh;
}

/** Short lists and mappings of values go on one line. Text that could pass for a slip goes in quotes. */
function created(value: Plain): Node {
  const node = new Document(undefined, { schema: "failsafe" }).createNode(value, { aliasDuplicateObjects: false });
  visit(node, {
    Scalar(_, scalar) {
      if (/[#＃:：,、，{}[\]｛｝［］]/.test(String(scalar.value))) scalar.type = "QUOTE_DOUBLE";
    },
    Collection(_, collection) {
      const values = isMap(collection) ? collection.items.map((pair) => pair.value) : collection.items;
      collection.flow = values.every(isScalar) && values.join().length < 80;
    },
  });
  return node;
}
