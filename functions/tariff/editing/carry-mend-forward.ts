import { diffNestedValues } from "../../pricing/changes/deep-diff.ts";
import {
  diffTariffVersionFigures,
  diffTariffVersions,
  dropReductionsBeforeMonth,
} from "../../pricing/changes/version-differences.ts";
import { adjustmentDependsOnTariffStart, getFirstPriceReviewMonth, type Terms } from "../../pricing/terms.ts";
import { convertVersionToTaxRate } from "./tax-change.ts";
import { continueTariffVersionFromMonth } from "./timeline.ts";

// A later version is mostly a copy of the one before, including its typos. This file repeats the mend of one version in
// a later version that has the same wrong values.

type PlainObject = Record<string, unknown>;

export interface CarriedMendResult {
  /** The later version with the same mend applied. Absent if the later version does not share the mistake. */
  mendedVersion?: Terms;
  /**
   * True if part of the mend was skipped, because it changes the shape of a table in which the later version has
   * different figures, or a figure that was typed anew for another tax rate.
   */
  isPartial: boolean;
}

/**
 * Applies to `later` the same edits that turned `wrong` into `right`, wherever `later` still has the wrong value. That
 * includes a wrong value which a change of tax has converted since. `right` has the first month from which it applies.
 * `isNext` says that no other version lies between. A version that continued the price reviews goes on doing so.
 */
export function carryMendToLaterVersion(wrong: Terms, right: Terms, later: Terms, isNext: boolean): CarriedMendResult {
  const { from, until, newCustomersFrom, reviewsFrom, tax } = later;
  const withLaterDates = (terms: Terms): Terms => ({
    ...dropReductionsBeforeMonth(terms, from),
    from,
    until,
    newCustomersFrom,
    reviewsFrom,
  });
  const merger = new ThreeWayTariffVersionMerger();
  // The cast is safe: a value is only replaced by that of the same key in another version, and the file is checked
  // again when it is loaded.
  const merge = (convert: (terms: Terms) => Terms, target: Terms): Terms =>
    merger.mergeValue(withLaterDates(convert(wrong)), withLaterDates(convert(right)), withLaterDates(target)) as Terms;
  const followsTaxChange = wrong.tax.rate === right.tax.rate && right.tax.rate !== tax.rate;
  const converted = followsTaxChange ? merge((terms) => convertVersionToTaxRate(terms, tax.rate), later) : later;
  const mended = merge((terms) => terms, converted);

  const changedPaths = new Set(diffTariffVersionFigures(wrong, right).map(({ path }) => path.join()));
  const keepsOwnFigure =
    followsTaxChange &&
    diffTariffVersionFigures(convertVersionToTaxRate(right, tax.rate), mended).some(
      ({ path }) => path[0] !== "from" && changedPaths.has(path.join()),
    );
  const continuesReviews = isNext
    ? followsTaxChange && haveSamePriceReviewCycle(wrong, later)
    : reviewsFrom === getFirstPriceReviewMonth(wrong);
  const hasSameFormula = diffTariffVersionFigures(right, mended).every(({ path }) => path[0] !== "adjustment");
  const mendedVersion =
    continuesReviews && hasSameFormula
      ? { ...mended, reviewsFrom: continueTariffVersionFromMonth(right, from).reviewsFrom }
      : mended;
  const isChanged = diffTariffVersions(withLaterDates(later), mended).length > 0;
  return { mendedVersion: isChanged ? mendedVersion : undefined, isPartial: merger.isPartial || keepsOwnFigure };
}

function haveSamePriceReviewCycle(earlier: Terms, later: Terms): boolean {
  return (
    !adjustmentDependsOnTariffStart(earlier) || getFirstPriceReviewMonth(earlier) === getFirstPriceReviewMonth(later)
  );
}

/**
 * Merges like a version control system: `wrong` is the common ancestor of `right` and `later`. In a conflict, `later`
 * wins.
 */
class ThreeWayTariffVersionMerger {
  /** Becomes true once a part of the mend could not be applied. */
  isPartial = false;

  /** Returns `later`, with each value that it shares with `wrong` replaced by the value in `right`. */
  mergeValue(wrong: unknown, right: unknown, later: unknown): unknown {
    if (isSameData(wrong, right) || isSameData(right, later)) return later;
    if (isSameData(wrong, later)) return right;
    const wrongItems = wrong ?? [];
    if (isListOfObjects(wrongItems) && isListOfObjects(right) && isListOfObjects(later))
      return this.mergeLists(wrongItems, right, later);
    if (!isPlainObject(wrong) || !isPlainObject(right) || !isPlainObject(later)) return later;
    // If the mend removes a key that the later version has changed, as when tiers become blocks, merging would leave
    // half a table of each kind.
    const removesChangedValue = Object.keys(wrong).some(
      (key) => isValueAbsent(right[key]) && !isValueAbsent(wrong[key]) && !isSameData(wrong[key], later[key]),
    );
    if (removesChangedValue) return this.leaveUnmerged(later);
    return Object.fromEntries(
      Object.keys({ ...later, ...right }).map((key) => [key, this.mergeValue(wrong[key], right[key], later[key])]),
    );
  }

  private mergeLists(wrong: PlainObject[], right: PlainObject[], later: PlainObject[]): unknown[] {
    if (later.some(({ months }) => months)) return this.mergeSeasons(wrong, right, later);
    // The rows of a price table belong together. A row that the mend adds would bring in the prices of an earlier
    // version.
    const isTable = later.some(({ baseUnitPrice }) => baseUnitPrice);
    if (isTable && (wrong.length !== right.length || wrong.length !== later.length)) return this.leaveUnmerged(later);
    if (isTable) return later.map((row, index) => this.mergeValue(wrong[index], right[index], row));
    const wrongByKey = indexByIdOrName(wrong);
    const rightByKey = indexByIdOrName(right);
    const laterByKey = indexByIdOrName(later);
    return [...new Map([...laterByKey, ...rightByKey]).keys()].flatMap(
      (id) => this.mergeValue(wrongByKey.get(id), rightByKey.get(id), laterByKey.get(id)) ?? [],
    );
  }

  /**
   * Merges the seasons of a plan. Seasons are matched by their months, because a season's name may be made from its
   * months and change with them.
   */
  private mergeSeasons(wrong: PlainObject[], right: PlainObject[], later: PlainObject[]): unknown[] {
    const wrongSeasons = later.map((season) => wrong.find((each) => seasonsHaveSameMonths(each, season)));
    const rightSeasons = wrongSeasons.map(
      (season) => right.toSorted((a, b) => countSharedMonths(b, season) - countSharedMonths(a, season))[0],
    );
    const isOneToOne =
      !wrongSeasons.includes(undefined) &&
      new Set(rightSeasons).size === right.length &&
      rightSeasons.length === right.length;
    if (!isOneToOne) return this.leaveUnmerged(later);
    return later.map((season, index) => this.mergeValue(wrongSeasons[index], rightSeasons[index], season));
  }

  private leaveUnmerged<T>(later: T): T {
    this.isPartial = true;
    return later;
  }
}

function isValueAbsent(value: unknown): boolean {
  return isSameData(value, undefined);
}

function isListOfObjects(value: unknown): value is PlainObject[] {
  return Array.isArray(value) && value.every(isPlainObject);
}

function indexByIdOrName(list: readonly PlainObject[]): Map<unknown, PlainObject> {
  return new Map(list.map((item, index) => [item.id ?? item.name ?? item.label ?? index, item]));
}

function getSeasonMonths(season: PlainObject | undefined): unknown[] {
  return Array.isArray(season?.months) ? season.months : [];
}

function countSharedMonths(a: PlainObject, b: PlainObject | undefined): number {
  return getSeasonMonths(a).filter((month) => getSeasonMonths(b).includes(month)).length;
}

function seasonsHaveSameMonths(a: PlainObject, b: PlainObject): boolean {
  return countSharedMonths(a, b) === Math.max(getSeasonMonths(a).length, getSeasonMonths(b).length);
}

function isSameData(a: unknown, b: unknown): boolean {
  return diffNestedValues({ value: a }, { value: b }).length === 0;
}

function isPlainObject(value: unknown): value is PlainObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
