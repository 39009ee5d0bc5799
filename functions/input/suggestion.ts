import { distance } from "fastest-levenshtein";
import { type LocalizedText } from "../core/localization.ts";

/**
 * Builds the advice for an unknown name: "Did you mean …?" if a valid name is spelled much like it, or else the list of
 * valid names.
 */
export function suggestClosestName(unknownName: string, validNames: readonly string[]): LocalizedText {
  const countEdits = (name: string): number => distance(unknownName.slice(0, 100).toLowerCase(), name.toLowerCase());
  const [nearest] = validNames.toSorted((a, b) => countEdits(a) - countEdits(b));
  if (nearest === undefined) return { en: "Remove it.", ja: "削除してください。" };
  if (countEdits(nearest) <= Math.max(1, nearest.length / 3))
    return { en: `Did you mean "${nearest}"?`, ja: `「${nearest}」の誤りではありませんか。` };
  return describeValidChoices(validNames);
}

export function describeValidChoices(validNames: readonly string[]): LocalizedText {
  return {
    en: `Use one of: ${validNames.slice(0, 20).join(", ")}${validNames.length > 20 ? "…" : "."}`,
    ja: `次の中から選んでください：${validNames.slice(0, 20).join("、")}${validNames.length > 20 ? "…" : ""}`,
  };
}
