import { type Month } from "../../core/calendar.ts";
import { type Terms } from "../terms.ts";
import { type ValueDifferenceAtPath } from "./deep-diff.ts";
import { diffTariffVersions, isWordingDifference, narrowTariffVersionToMonth } from "./version-differences.ts";

// Finds the edits that were made to a version after one of its months was recorded, which a correction has to report.

/** One edited key of a version, in the form that JSON output gives. */
export interface TariffVersionKeyChange {
  /** The key's dotted path, such as "plans.general.rounding.charge". */
  key: string;
  before: string | null;
  after: string | null;
}

/** Compares the recorded version with the current one, in only the parts that apply to the given month. */
export function findTariffKeyChangesAffectingMonth(
  month: Month,
  recorded: Terms,
  current: Terms,
): ValueDifferenceAtPath[] {
  return diffTariffVersions(narrowTariffVersionToMonth(recorded, month), narrowTariffVersionToMonth(current, month));
}

/** Converts differences to edits, leaving out those that change only wording. */
export function toTariffVersionKeyChanges(differences: readonly ValueDifferenceAtPath[]): TariffVersionKeyChange[] {
  return differences
    .filter((difference) => !isWordingDifference(difference))
    .map(({ path, before, after }) => ({ key: path.join("."), before: before || null, after: after || null }));
}

/**
 * Tells whether an edit is to a plan or the tax, which bills read directly. An edit to any other key either shows in
 * the month's results, or changed nothing that is charged.
 */
export function canTariffKeyChangeAffectBills({ key }: TariffVersionKeyChange): boolean {
  return key.startsWith("plans.") || key.startsWith("tax.");
}
