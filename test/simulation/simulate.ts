import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { HOLD_CAUSES } from "../../dist/functions/adjust/causes.js";
import { startEstat } from "../support/estat.ts";
import { finish } from "./clerk.ts";
import { company } from "./company.ts";
import { Life } from "./life.ts";
import { Laptop } from "./offices/laptop.ts";
import { MISHAPS } from "./steps/mishaps.ts";
import { ROUTINE } from "./steps/routine.ts";
import { SLIPS } from "./steps/slips.ts";
import { commandsOf } from "./steps/step.ts";

const STEPS = { ...ROUTINE, ...SLIPS, ...MISHAPS };

/** All that a simulation has to have reached, to count. */
export const KINDS = [
  ...Object.keys(STEPS).map((name) => `step: ${name}`),
  ...HOLD_CAUSES.map((cause) => `hold: ${cause}`),
  ...["fails", "lost", "killed"].map((kind) => `a write: ${kind}`),
];

async function live(drawn, steps, { onAws, tally }) {
  const root = mkdtempSync(join(tmpdir(), "gencho-life-"));
  const estat = await startEstat();
  const office = onAws ? await (await import("./offices/stack.ts")).Stack.open(root, estat) : new Laptop(root, estat);
  const life = new Life(drawn, office, tally);
  try {
    await life.deploy();
    await fc.asyncModelRun(() => ({ model: {}, real: life }), steps);
    // By then every figure that was typed too soon is known.
    life.model.today = { month: life.model.today.month + 2, day: 28 };
    life.tell(`${life.day}: she follows gencho's advice to the end`);
    await finish(life);
    tally("months", life.model.today.month - life.areas[0].versions[0].from);
  } catch (error) {
    throw Object.assign(error, { story: life.story });
  } finally {
    await Promise.all([office.close(), estat.close()]);
    rmSync(root, { recursive: true, force: true });
  }
}

/** Plays the company of one seed. Returns undefined, or the shortest story that was found to fail, and why. */
export async function simulate(seed, { onAws, mostSteps, shrinkSeconds, tally }) {
  const steps = fc.commands(commandsOf(STEPS, !onAws), { maxCommands: mostSteps, size: "max" });
  let deadline = Infinity;
  const property = fc.asyncProperty(steps, company, async (commands, drawn) => {
    fc.pre(Date.now() < deadline);
    await live(drawn, commands, { onAws, tally: deadline === Infinity ? tally : () => {} }).catch((error) => {
      deadline = Math.min(deadline, Date.now() + shrinkSeconds * 1000);
      throw error;
    });
  });
  const { failed, errorInstance } = await fc.check(property, { seed, numRuns: 1, unbiased: true });
  return failed ? errorInstance : undefined;
}
