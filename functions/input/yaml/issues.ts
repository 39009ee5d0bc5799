import { z } from "zod";
import { verbatim, type Words } from "../../core/language.ts";
import { quoted } from "../fault.ts";
import { parseJson } from "../text.ts";
import { type Finding, type Path, type YamlNode } from "./node.ts";

const wordsSchema = z.array(z.object({ en: z.string(), ja: z.string() }));

/** zod's messages are strings, so words travel through it as JSON. */
export function issueText(...words: Words[]): string {
  return JSON.stringify(words);
}

export function wordsIn({ message }: z.core.$ZodIssue): Words[] {
  return wordsSchema.safeParse(parseJson(message)).data ?? [];
}

/** Turns what a schema objects to into messages that say what was found and what to write. */
export function findingsOf(issues: readonly z.core.$ZodIssue[], root: YamlNode, prefix: Path = []): Finding[] {
  return issues.flatMap((issue): Finding[] => {
    const node = [...prefix, ...issue.path].reduce((parent, key) => parent.get(key), root);
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key, index) => node.get(key).finding(unknownKey(key, wordsIn(issue)[index])));
    // Of "none, or a mapping", a mapping that was written is judged as a mapping.
    if (issue.code === "invalid_union" && node.keys.length > 0) {
      return findingsOf(issue.errors.at(-1) ?? [], root, node.path);
    }
    return [node.finding(describeMisfit(node, wordsIn(issue)[0]))];
  });
}

function describeMisfit(node: YamlNode, expected = { en: "a value that fits here", ja: "この項目に合う値" }): Words {
  const name = nameOf(node.path);
  const found = node.exists && describeValue(node.value);
  return {
    en: `${name.en} is ${found ? `${found.en}. Write` : "missing. Add it:"} ${expected.en}.`,
    ja: `${name.ja} が${found ? `${found.ja}になっています` : "ありません"}。${expected.ja}を書いてください。`,
  };
}

function unknownKey(key: string, advice: Words = verbatim("")): Words {
  if (/[\u3000：]/.test(key))
    return {
      en: `the key ${quoted(key).en} holds a full-width space or colon. Type a plain one.`,
      ja: `項目名${quoted(key).ja}に、全角の空白かコロンが入っています。半角に直してください。`,
    };
  return {
    en: `the key ${quoted(key).en} is not known here. ${advice.en}`,
    ja: `${quoted(key).ja}という項目は、ここには書けません。${advice.ja}`,
  };
}

/** The last key or two, which is enough beside a line number: "contracted.monthly item 3". */
function nameOf(path: Path): Words {
  const last = path.at(-1);
  if (last === undefined) return { en: "the file", ja: "ファイルの内容" };
  if (typeof last === "number")
    return {
      en: `${nameOf(path.slice(0, -1)).en} item ${last + 1}`,
      ja: `${nameOf(path.slice(0, -1)).ja} の${last + 1}番目`,
    };
  const parent = path.at(-2);
  return verbatim(typeof parent === "string" ? `${parent}.${String(last)}` : String(last));
}

function describeValue(value: unknown): Words {
  if (value === null || value === "") return { en: "empty", ja: "空欄" };
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value))
    return value.length === 0
      ? { en: "an empty list", ja: "空の一覧" }
      : { en: `a list of ${value.length}`, ja: `${value.length}件の一覧` };
  return { en: "a mapping", ja: "項目名と値の組" };
}
