import { type Month } from "../../core/calendar.ts";
import { type Terms } from "../terms.ts";
import { behindMonth, isWording, versionDifferences } from "./versions.ts";
import { type KeyDifference } from "./walk.ts";

// What a correction changes: the version behind a month, and what the month comes to.

/** A key of the version that was edited, as programs get it. */
export interface Edit {
  /** Such as "plans.general.rounding.charge". */
  key: string;
  before: string | null;
  after: string | null;
}

export function editsBehind(month: Month, recorded: Terms, today: Terms): KeyDifference[] {
  return versionDifferences(behindMonth(recorded, month), behindMonth(today, month));
}

/** Wording is left out. */
export function asEdits(differences: readonly KeyDifference[]): Edit[] {
  return differences
    .filter((difference) => !isWording(difference))
    .map(({ path, before, after }) => ({ key: path.join("."), before: before || null, after: after || null }));
}

/** A plan's keys make up bills. Any other shows in the month's results, or else changed nothing that is charged. */
export function changesBills({ key }: Edit): boolean {
  return key.startsWith("plans.") || key.startsWith("tax.");
}
