import { type Message } from "../core/localization.ts";
import { calculateDataFingerprint } from "../input/file.ts";
import { type AreaIndex } from "../ledger/area-index.ts";
import { type AreaAndMonth } from "./grouped-messages.ts";

// A person can decide that a published price stands, in spite of a problem that gencho found with it. The decision is
// stored as a hash of the problem, so it lapses when the figures change again.

/** Hashes a problem with a published price by its figures, and leaves out its wording. */
export function hashPriceProblem({ name, refusal, ...figures }: AreaAndMonth & { refusal?: Message }): string {
  return calculateDataFingerprint(figures);
}

/** Tells whether a problem still needs a decision, because nobody has let the price stand with these figures. */
export function isPriceProblemOpen({ standing }: AreaIndex, problem: AreaAndMonth): boolean {
  return !standing?.includes(hashPriceProblem(problem));
}
