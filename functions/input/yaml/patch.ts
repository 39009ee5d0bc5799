import { isDeepStrictEqual } from "node:util";
import { Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";

/** As the failsafe schema has it: every value is text. */
export type Plain = string | Plain[] | { [key: string]: Plain };
export type PlainMap = Record<string, Plain>;

/** The same values with every number and flag as text, and without those that are undefined. */
export function asPlain(value: object): PlainMap {
  return JSON.parse(JSON.stringify(value), (_, each: unknown) => (typeof each === "object" ? each : String(each)));
}

function isPlainMap(value: unknown): value is PlainMap {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Gives a YAML text the values that `edit` makes of its own. All that stays the same keeps its comments and its form. */
export function patchedYaml(text: string, edit: (values: PlainMap) => PlainMap): string {
  const document: Document = parseDocument(text, { schema: "failsafe", merge: true });
  const values: unknown = document.toJS({ maxAliasCount: -1 });
  const patched = patch(document, document.contents, edit(isPlainMap(values) ? values : {}));
  if (isNode(patched)) document.contents = patched;
  if (isMap(patched) && !isPlainMap(values)) patched.flow = false;
  return document.toString({ lineWidth: 0 });
}

function patch(document: Document, node: unknown, wanted: Plain): unknown {
  const now: unknown = isNode(node) ? node.toJS(document, { maxAliasCount: -1 }) : undefined;
  if (isDeepStrictEqual(now, wanted)) return node;
  if (isSeq(node) && Array.isArray(wanted)) {
    node.items = wanted.map((item, index) => patch(document, node.items[index], item));
    return node;
  }
  const areMaps = isMap(node) && isPlainMap(now) && isPlainMap(wanted);
  // A key that comes from a merge cannot be taken out of the mapping.
  if (areMaps && Object.keys(now).every((key) => key in wanted || node.has(key))) {
    for (const key of Object.keys(now).filter((each) => !(each in wanted))) node.delete(key);
    const own = Object.entries(wanted).filter(([key, value]) => node.has(key) || !isDeepStrictEqual(now[key], value));
    for (const [key, value] of own) node.set(key, patch(document, node.get(key, true), value));
    return node;
  }
  const fresh = created(wanted);
  return isNode(node) ? Object.assign(fresh, { comment: node.comment, commentBefore: node.commentBefore }) : fresh;
}

/** Short lists and mappings of values go on one line. Text that could pass for a slip goes in quotes. */
function created(value: Plain): object {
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
