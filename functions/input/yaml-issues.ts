import type { z } from "zod";
import { quoted } from "./fault.ts";
import type { Finding, Path, YamlNode } from "./yaml-node.ts";

/** Turns what a schema objects to into messages that say what was found and what to write. */
export function findingsOf(issues: readonly z.core.$ZodIssue[], root: YamlNode, prefix: Path = []): Finding[] {
  return issues.flatMap((issue): Finding[] => {
    const node = [...prefix, ...issue.path].reduce((parent, key) => parent.get(key), root);
    if (issue.code === "unrecognized_keys") {
      const advice = issue.message.split("\n");
      return issue.keys.map((key, index) => node.get(key).finding(unknownKey(key, advice[index] ?? "Remove it.")));
    }
    // Of "none, or a mapping", a mapping that was written is judged as a mapping.
    if (issue.code === "invalid_union" && node.keys.length > 0) {
      return findingsOf(issue.errors.at(-1) ?? [], root, node.path);
    }
    const name = nameOf(node.path);
    if (!node.exists) return [node.finding(`${name} is missing. Add it: ${issue.message}.`)];
    return [node.finding(`${name} is ${describeValue(node.value)}. Write ${issue.message}.`)];
  });
}

function unknownKey(key: string, advice: string): string {
  if (/^\d{3}(\.\d+)?円?$/.test(key)) {
    return `inside { }, a comma ends the value, so ",${key}" was cut off its number. Remove the thousands separator.`;
  }
  if (/[\u3000：]/.test(key)) return `the key ${quoted(key)} holds a full-width space or colon. Type a plain one.`;
  return `the key ${quoted(key)} is not known here. ${advice}`;
}

/** The last key or two, which is enough beside a line number: "contracted.monthly item 3". */
function nameOf(path: Path): string {
  const last = path.at(-1);
  if (last === undefined) return "the file";
  if (typeof last === "number") return `${nameOf(path.slice(0, -1))} item ${last + 1}`;
  const parent = path.at(-2);
  return typeof parent === "string" ? `${parent}.${String(last)}` : String(last);
}

function describeValue(value: unknown): string {
  if (value === null || value === "") return "empty";
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : `a list of ${value.length}`;
  return "a mapping";
}
