import { distance } from "fastest-levenshtein";

/** What to do about a name that is not known: the likely one, or else the choices. */
export function suggestion(found: string, known: readonly string[]): string {
  const away = (name: string): number => distance(found.slice(0, 100).toLowerCase(), name.toLowerCase());
  const [nearest] = known.toSorted((a, b) => away(a) - away(b));
  if (nearest === undefined) return "Remove it.";
  if (away(nearest) <= Math.max(1, nearest.length / 3)) return `Did you mean "${nearest}"?`;
  return `Use one of: ${known.slice(0, 20).join(", ")}${known.length > 20 ? "…" : "."}`;
}
