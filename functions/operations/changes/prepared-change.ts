import { type ChangePlan } from "../../adjust/change-plan.ts";
import { type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { calculateSha256 } from "../../input/file.ts";
import { type ChangeAuthorTimeAndReason } from "../workspace.ts";

/** What one kind of change works out from a request: the plan, and the means to carry out exactly that plan. */
export interface PreparedChange<Details = unknown> {
  plan: ChangePlan<Details>;
  /** Other values that `--expect` accepts for this plan, such as the one that gencho 1.2.0 gave. */
  equivalentFingerprints?: string[];
  write(signature: ChangeAuthorTimeAndReason): Promise<ChangePlanWriteOutcome<Details> | undefined>;
}

export interface ChangePlanWriteOutcome<Details> {
  /** The plan's details as they turned out, where the writing added to them or left something out. */
  details?: Details;
  /** What went wrong in some areas, while the others were written. */
  failures?: Message[];
}

/** Thrown if a plan is no longer the one that the person saw. */
export class StaleChangePlanRefusal extends Refusal {
  constructor(fingerprint?: string) {
    const since = fingerprint
      ? { en: `fingerprint ${fingerprint}`, ja: `（確認番号 ${fingerprint}）` }
      : { en: "you saw them", ja: "" };
    super({
      en: `The figures have changed since ${since.en}, or someone has already acted on them. Look at them again with --dry-run. Nothing was changed.`,
      ja: `確認したとき${since.ja}から内容が変わったか、すでに処理されているため、まだ何も変更していません。もう一度、内容を確認してください。`,
    });
  }
}

/** Combines the fingerprints of several held months into one, whatever their order. One fingerprint stays as it is. */
export function combineFingerprints(fingerprints: readonly string[]): string {
  const [only, another] = fingerprints;
  return only !== undefined && another === undefined
    ? only
    : calculateSha256(fingerprints.toSorted().join()).slice(0, 12);
}
