import { z } from "zod";
import { keepUntranslated, type LocalizedText } from "../../core/localization.ts";
import { quoteUserText } from "../fault.ts";
import { tryParseJson } from "../text.ts";
import { type YamlNode, type YamlPath, type YamlPathFault } from "./node.ts";

const localizedTextListSchema = z.array(z.object({ en: z.string(), ja: z.string() }));

/** Encodes bilingual texts as JSON, so that they can pass through zod, whose messages have to be strings. */
export function encodeZodIssueMessage(...texts: LocalizedText[]): string {
  return JSON.stringify(texts);
}

/** Recovers the bilingual texts that `encodeZodIssueMessage` put into a zod issue. */
export function decodeZodIssueMessage({ message }: z.core.$ZodIssue): LocalizedText[] {
  return localizedTextListSchema.safeParse(tryParseJson(message)).data ?? [];
}

/** Converts zod's validation issues to faults whose messages say what was found and what to write. */
export function convertZodIssuesToFaults(
  issues: readonly z.core.$ZodIssue[],
  root: YamlNode,
  prefix: YamlPath = [],
): YamlPathFault[] {
  return issues.flatMap((issue): YamlPathFault[] => {
    const node = [...prefix, ...issue.path].reduce((parent, key) => parent.get(key), root);
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key, index) =>
        node.get(key).finding(describeUnknownYamlKey(key, decodeZodIssueMessage(issue)[index])),
      );
    // For a value that may be "none" or a mapping: if a mapping was written, report what is wrong with it as a mapping.
    if (issue.code === "invalid_union" && node.keys.length > 0) {
      return convertZodIssuesToFaults(issue.errors.at(-1) ?? [], root, node.path);
    }
    return [node.finding(describeInvalidYamlValue(node, decodeZodIssueMessage(issue)[0]))];
  });
}

function describeInvalidYamlValue(
  node: YamlNode,
  expected = { en: "a value that fits here", ja: "この項目に合う値" },
): LocalizedText {
  const name = describeYamlPath(node.path);
  const found = node.exists && describeYamlValue(node.value);
  return {
    en: `${name.en} is ${found ? `${found.en}. Write` : "missing. Add it:"} ${expected.en}.`,
    ja: `${name.ja} が${found ? `${found.ja}になっています` : "ありません"}。${expected.ja}を書いてください。`,
  };
}

function describeUnknownYamlKey(key: string, advice: LocalizedText = keepUntranslated("")): LocalizedText {
  if (/[\u3000：]/.test(key))
    return {
      en: `the key ${quoteUserText(key).en} holds a full-width space or colon. Type a plain one.`,
      ja: `項目名${quoteUserText(key).ja}に、全角の空白かコロンが入っています。半角に直してください。`,
    };
  return {
    en: `the key ${quoteUserText(key).en} is not known here. ${advice.en}`,
    ja: `${quoteUserText(key).ja}という項目は、ここには書けません。${advice.ja}`,
  };
}

/**
 * Names a value by the last key or two of its path, which is enough beside a line number: "contracted.monthly item 3".
 */
function describeYamlPath(path: YamlPath): LocalizedText {
  const last = path.at(-1);
  if (last === undefined) return { en: "the file", ja: "ファイルの内容" };
  if (typeof last === "number")
    return {
      en: `${describeYamlPath(path.slice(0, -1)).en} item ${last + 1}`,
      ja: `${describeYamlPath(path.slice(0, -1)).ja} の${last + 1}番目`,
    };
  const parent = path.at(-2);
  return keepUntranslated(typeof parent === "string" ? `${parent}.${String(last)}` : String(last));
}

function describeYamlValue(value: unknown): LocalizedText {
  if (value === null || value === "") return { en: "empty", ja: "空欄" };
  if (typeof value === "string") return quoteUserText(value);
  if (Array.isArray(value))
    return value.length === 0
      ? { en: "an empty list", ja: "空の一覧" }
      : { en: `a list of ${value.length}`, ja: `${value.length}件の一覧` };
  return { en: "a mapping", ja: "項目名と値の組" };
}
