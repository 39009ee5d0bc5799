import { HOLD_CAUSES } from "../../dist/functions/adjust/decision-causes.js";
import { SIMULATION_STEPS } from "./simulate.ts";

// The simulation plays the commands. These holds need the desk, a stack, or a tariff file that was written by hand.
const HOLDS_OUT_OF_REACH = ["sent-back", "unpushed-tariff", "dropped-amount"];

/** Every kind of step, hold and failing write. A long simulation fails if it never reaches one of them. */
export const EVENT_KINDS_TO_COVER = [
  ...Object.keys(SIMULATION_STEPS).map((name) => `step: ${name}`),
  ...HOLD_CAUSES.filter((cause) => !HOLDS_OUT_OF_REACH.includes(cause)).map((cause) => `hold: ${cause}`),
  "a wrong published price",
  "a price is let stand",
  ...["fails", "lost", "killed"].map((kind) => `a write: ${kind}`),
];
