import { distance } from "fastest-levenshtein";
import { type Words } from "../core/language.ts";

/** What to do about a name that is not known: the likely one, or else the choices. */
export function suggestion(found: string, known: readonly string[]): Words {
  const away = (name: string): number => distance(found.slice(0, 100).toLowerCase(), name.toLowerCase());
  const [nearest] = known.toSorted((a, b) => away(a) - away(b));
  if (nearest === undefined) return { en: "Remove it.", ja: "削除してください。" };
  if (away(nearest) <= Math.max(1, nearest.length / 3))
    return { en: `Did you mean "${nearest}"?`, ja: `「${nearest}」の誤りではありませんか。` };
  return choices(known);
}

export function choices(known: readonly string[]): Words {
  return {
    en: `Use one of: ${known.slice(0, 20).join(", ")}${known.length > 20 ? "…" : "."}`,
    ja: `次の中から選んでください：${known.slice(0, 20).join("、")}${known.length > 20 ? "…" : ""}`,
  };
}
