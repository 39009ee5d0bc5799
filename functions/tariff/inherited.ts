import { versionDifferences } from "../pricing/changes/versions.ts";
import { differencesIn } from "../pricing/changes/walk.ts";
import { type Terms } from "../pricing/terms.ts";
import { inPeriodOf } from "./revising.ts";

// A later version is mostly a copy of the one before, slips and all.

type Data = Record<string, unknown>;

function isSame(a: unknown, b: unknown): boolean {
  return differencesIn({ value: a }, { value: b }).length === 0;
}

function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export interface Inheritance {
  /** The later version with the same mend. Absent where it has not inherited the slip. */
  alike?: Terms;
  /** The mend changes the form of a table that the later version has other figures in, so that one is left. */
  isPartial: boolean;
}

export function mendedAlike(wrong: Terms, right: Terms, later: Terms): Inheritance {
  const asOfLater = (terms: Terms): Terms => inPeriodOf(later, terms);
  const carrier = new Carrier();
  // Values are only exchanged for those of the same key of another version, and the file is loaded again.
  const mended = carrier.carried(asOfLater(wrong), asOfLater(right), asOfLater(later)) as Terms;
  const isChanged = versionDifferences(asOfLater(later), mended).length > 0;
  return { alike: isChanged ? mended : undefined, isPartial: carrier.isPartial };
}

class Carrier {
  isPartial = false;

  /** `later` with each value that it shares with `wrong` as `right` has it. */
  carried(wrong: unknown, right: unknown, later: unknown): unknown {
    if (isSame(wrong, right) || isSame(right, later)) return later;
    if (isSame(wrong, later)) return right;
    const wrongItems = wrong ?? [];
    if (isList(wrongItems) && isList(right) && isList(later)) return this.inList(wrongItems, right, later);
    if (!isData(wrong) || !isData(right) || !isData(later)) return later;
    // A table of another kind cannot be made of half of one.
    const replacesItsOwn = Object.keys(wrong).some(
      (key) => isAbsent(right[key]) && !isAbsent(wrong[key]) && !isSame(wrong[key], later[key]),
    );
    if (replacesItsOwn) return this.left(later);
    return Object.fromEntries(
      Object.keys({ ...later, ...right }).map((key) => [key, this.carried(wrong[key], right[key], later[key])]),
    );
  }

  private inList(wrong: Data[], right: Data[], later: Data[]): unknown[] {
    if (later.some(({ months }) => months)) return this.inSeasons(wrong, right, later);
    // The rows of a table belong together: one that is added would bring the prices of another time.
    const isTable = later.some(({ baseUnitPrice }) => baseUnitPrice);
    if (isTable && (wrong.length !== right.length || wrong.length !== later.length)) return this.left(later);
    if (isTable) return later.map((row, index) => this.carried(wrong[index], right[index], row));
    const was = byName(wrong);
    const is = byName(right);
    const own = byName(later);
    return [...new Map([...own, ...is]).keys()].flatMap(
      (id) => this.carried(was.get(id), is.get(id), own.get(id)) ?? [],
    );
  }

  /** A season is known by its months, since its name may be made of them. */
  private inSeasons(wrong: Data[], right: Data[], later: Data[]): unknown[] {
    const was = later.map((season) => wrong.find((each) => hasSameMonths(each, season)));
    const is = was.map((season) => right.toSorted((a, b) => sharedMonths(b, season) - sharedMonths(a, season))[0]);
    const isOneToOne = !was.includes(undefined) && new Set(is).size === right.length && is.length === right.length;
    if (!isOneToOne) return this.left(later);
    return later.map((season, index) => this.carried(was[index], is[index], season));
  }

  private left<T>(later: T): T {
    this.isPartial = true;
    return later;
  }
}

function isAbsent(value: unknown): boolean {
  return isSame(value, undefined);
}

function isList(value: unknown): value is Data[] {
  return Array.isArray(value) && value.every(isData);
}

function byName(list: readonly Data[]): Map<unknown, Data> {
  return new Map(list.map((item, index) => [item.id ?? item.name ?? item.label ?? index, item]));
}

function monthsOf(season: Data | undefined): unknown[] {
  return Array.isArray(season?.months) ? season.months : [];
}

function sharedMonths(a: Data, b: Data | undefined): number {
  return monthsOf(a).filter((month) => monthsOf(b).includes(month)).length;
}

function hasSameMonths(a: Data, b: Data): boolean {
  return sharedMonths(a, b) === Math.max(monthsOf(a).length, monthsOf(b).length);
}
