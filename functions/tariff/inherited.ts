import { fromMonth, versionDifferences } from "../pricing/changes/versions.ts";
import { differencesIn } from "../pricing/changes/walk.ts";
import { type Terms } from "../pricing/terms.ts";

// A later version is mostly a copy of the one before, slips and all.

type Data = Record<string, unknown>;

function isSame(a: unknown, b: unknown): boolean {
  return differencesIn({ value: a }, { value: b }).length === 0;
}

function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `later` with each value that it shares with `wrong` as `right` has it. */
function carried(wrong: unknown, right: unknown, later: unknown): unknown {
  if (isSame(wrong, right)) return later;
  if (isSame(wrong, later)) return right;
  if (Array.isArray(wrong) && Array.isArray(right) && Array.isArray(later)) return carriedInList(wrong, right, later);
  if (!isData(wrong) || !isData(right) || !isData(later)) return later;
  // A table of another kind cannot be made of half of one.
  const replacesItsOwn = Object.keys(wrong).some(
    (key) => isSame(right[key], undefined) && !isSame(wrong[key], undefined) && !isSame(wrong[key], later[key]),
  );
  if (replacesItsOwn) return later;
  return Object.fromEntries(
    Object.keys({ ...later, ...right }).map((key) => [key, carried(wrong[key], right[key], later[key])]),
  );
}

function carriedInList(wrong: unknown[], right: unknown[], later: unknown[]): unknown[] {
  const idOf = (item: unknown, index: number): unknown =>
    (isData(item) ? (item.id ?? item.name ?? item.label) : undefined) ?? index;
  const byId = (list: unknown[]): Map<unknown, unknown> =>
    new Map(list.map((item, index) => [idOf(item, index), item]));
  const was = byId(wrong);
  const is = byId(right);
  const own = byId(later);
  if (!later.every(isData)) return later;
  return [...new Map([...own, ...is]).keys()].flatMap((id) => carried(was.get(id), is.get(id), own.get(id)) ?? []);
}

/** The later version with the same mend, or undefined where it has not inherited the slip. */
export function mendedAlike(wrong: Terms, right: Terms, later: Terms): Terms | undefined {
  const { from, until, newCustomersFrom } = later;
  const asOfLater = (terms: Terms): Terms => ({ ...fromMonth(terms, from), from, until, newCustomersFrom });
  // Values are only exchanged for those of the same key of another version, and the file is loaded again.
  const mended = carried(asOfLater(wrong), asOfLater(right), asOfLater(later)) as Terms;
  return versionDifferences(asOfLater(later), mended).length > 0 ? mended : undefined;
}
