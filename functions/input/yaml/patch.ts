import { isDeepStrictEqual } from "node:util";
import { Document, isMap, isNode, isScalar, isSeq, type Node, parseDocument, visit, type YAMLMap } from "yaml";
import { describeTaskForEngineer, joinSentences } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";

/** A YAML value as the failsafe schema reads it: every scalar is text. */
export type TextOnlyYamlValue = string | TextOnlyYamlValue[] | { [key: string]: TextOnlyYamlValue };
export type TextOnlyYamlMap = Record<string, TextOnlyYamlValue>;

/** Copies an object with every number and boolean turned into text, and with undefined values left out. */
export function toTextOnlyYamlMap(value: object): TextOnlyYamlMap {
  return JSON.parse(JSON.stringify(value), (_, each: unknown) => (typeof each === "object" ? each : String(each)));
}

export function isTextOnlyYamlMap(value: unknown): value is TextOnlyYamlMap {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const YAML_PATCH_PARSE_OPTIONS = { schema: "failsafe", merge: true } as const;

const YAML_ROUND_TRIP_FAILED_MESSAGE = joinSentences(
  {
    en: "The edited file would not read back as intended, so nothing was written.",
    ja: "書き込む内容を確かめたところ、意図した内容と一致しなかったため、何も変更していません。",
  },
  describeTaskForEngineer({
    en: "Make this change in the file itself.",
    ja: "この変更は、ファイルを直接書き換えてください。",
  }),
);

/**
 * Applies `edit` to the values of a YAML text, and returns the new text. Everything that stays the same keeps its
 * comments and its formatting. The result is parsed again, and refused unless it has exactly the edited values and
 * passes `isResultValid`.
 */
export function patchYamlKeepingComments(
  text: string,
  edit: (values: TextOnlyYamlMap) => TextOnlyYamlMap,
  isResultValid: (written: string) => boolean,
): string {
  const document: Document = parseDocument(text, YAML_PATCH_PARSE_OPTIONS);
  // The plain data that each node held before the edit.
  const originalValues = new Map<unknown, unknown>();
  visit(document, { Node: (_, node) => void originalValues.set(node, tryConvertNodeToData(document, node)) });
  const values = originalValues.get(document.contents);
  const wanted = edit(isTextOnlyYamlMap(values) ? structuredClone(values) : {});
  const patched = patchYamlNode(originalValues, document.contents, wanted);
  if (isNode(patched)) document.contents = patched;
  if (isMap(patched) && !isTextOnlyYamlMap(values)) patched.flow = false;
  // A change to an anchored value must not reach its aliases, so each affected alias is replaced by the value that it
  // had before.
  visit(document, {
    Alias(_, alias) {
      const originalValue = originalValues.get(alias) as TextOnlyYamlValue;
      return isDeepStrictEqual(tryConvertNodeToData(document, alias), originalValue)
        ? undefined
        : replaceNodeKeepingComments(alias, originalValue);
    },
  });
  const written = document.toString({ lineWidth: 0 });
  const reparsed: Document = parseDocument(written, YAML_PATCH_PARSE_OPTIONS);
  if (isDeepStrictEqual(tryConvertNodeToData(reparsed, reparsed.contents), wanted) && isResultValid(written))
    return written;
  throw new Refusal(YAML_ROUND_TRIP_FAILED_MESSAGE);
}

/** Makes a node hold the wanted value, changing as little as it can. Returns the node, or its replacement. */
function patchYamlNode(
  originalValues: ReadonlyMap<unknown, unknown>,
  node: unknown,
  wanted: TextOnlyYamlValue,
): unknown {
  const currentValue = originalValues.get(node);
  if (isDeepStrictEqual(currentValue, wanted)) return node;
  if (isSeq(node) && Array.isArray(wanted)) {
    const nodes = matchListItemsToNodes(wanted, node.items, originalValues);
    node.items = wanted.map((item, index) => patchYamlNode(originalValues, nodes[index], item));
    return node;
  }
  const areMaps = isMap(node) && isTextOnlyYamlMap(currentValue) && isTextOnlyYamlMap(wanted);
  // A key that may come from a merge (`<<`) cannot be deleted, so a mapping that has to lose such a key is replaced
  // whole.
  if (areMaps && (!hasYamlMergeKey(node) || Object.keys(currentValue).every((key) => key in wanted))) {
    for (const key of Object.keys(currentValue).filter((each) => !(each in wanted))) node.delete(key);
    const explicitEntries = Object.entries(wanted).filter(
      ([key, value]) => node.has(key) || !isDeepStrictEqual(currentValue[key], value),
    );
    for (const [key, value] of explicitEntries)
      node.set(key, patchYamlNode(originalValues, node.get(key, true), value));
    return node;
  }
  return replaceNodeKeepingComments(node, wanted);
}

/**
 * Finds the existing node for each item of an edited list. An item with an `id` or a `from` keeps its node, and so its
 * comments, wherever it moves. Other items, and one whose `from` has changed, are matched by position.
 */
function matchListItemsToNodes(
  wanted: readonly TextOnlyYamlValue[],
  nodes: readonly unknown[],
  originalValues: ReadonlyMap<unknown, unknown>,
): unknown[] {
  const getItemKey = (value: unknown): TextOnlyYamlValue | undefined =>
    isTextOnlyYamlMap(value) ? (value.id ?? value.from) : undefined;
  const keys = nodes.map((node) => getItemKey(originalValues.get(node)));
  const matches = wanted.map((item) => getItemKey(item) && nodes[keys.indexOf(getItemKey(item))]);
  return wanted.map((item, index) => {
    const mayTakePosition = !(isTextOnlyYamlMap(item) && item.id) && !matches.includes(nodes[index]);
    return matches[index] ?? (mayTakePosition ? nodes[index] : undefined);
  });
}

function hasYamlMergeKey({ items }: YAMLMap): boolean {
  return items.some(({ key }) => isScalar(key) && key.source === "<<");
}

function replaceNodeKeepingComments(node: unknown, value: TextOnlyYamlValue): Node {
  const replacement = createYamlNode(value);
  return isNode(node)
    ? Object.assign(replacement, { comment: node.comment, commentBefore: node.commentBefore })
    : replacement;
}

/**
 * Creates the node for a new value. Short lists and mappings of scalars go on one line. Text with punctuation that
 * could be mistaken for a YAML typo goes in quotes.
 */
function createYamlNode(value: TextOnlyYamlValue): Node {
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

function tryConvertNodeToData(document: Document, node: unknown): unknown {
  try {
    return isNode(node) ? node.toJS(document, { maxAliasCount: -1 }) : undefined;
  } catch {
    // This happens for an alias whose anchor has been removed.
    return undefined;
  }
}
