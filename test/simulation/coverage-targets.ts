import { HOLD_CAUSES } from "../../dist/functions/adjust/decision-causes.js";
import { SIMULATION_STEPS } from "./simulate.ts";

/** What an office needs for a hold to occur. No office writes an amount into the wrong version of a file. */
const FEATURES_NEEDED_BY_HOLD = {
  "sent-back": "roles",
  "unpushed-tariff": "roles",
  "duplicate-name": "laptop",
  "dropped-amount": "misplaced amounts",
};

const DESK_CHANGE_KINDS = [
  ...["approve", "correct", "let-stand", "withdraw", "reinstate", "import", "retract"],
  ...["import-areas", "change-tax", "end-area", "remove-area"],
];

/**
 * Lists every kind of step, hold, change at the desk and failing write that an office with these features can meet. A long simulation fails
 * if it never reaches one of them.
 */
export function listEventKindsToCover(features) {
  const isAvailable = (feature) => !feature || features.includes(feature);
  return [
    ...Object.entries(SIMULATION_STEPS).flatMap(([name, { needs }]) => (isAvailable(needs) ? `step: ${name}` : [])),
    ...HOLD_CAUSES.filter((cause) => isAvailable(FEATURES_NEEDED_BY_HOLD[cause])).map((cause) => `hold: ${cause}`),
    ...DESK_CHANGE_KINDS.map((kind) => `at the desk: ${kind}`),
    "a wrong published price",
    "a price is let stand",
    ...["fails", "lost", "killed"].map((kind) => `a write: ${kind}`),
  ];
}
