import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { startEstat } from "../support/estat.ts";
import { finish } from "./clerk.ts";
import { company } from "./company.ts";
import { Life } from "./life.ts";
import { Laptop } from "./offices/laptop.ts";
import { MISHAPS } from "./steps/mishaps.ts";
import { ROUTINE } from "./steps/routine.ts";
import { SLIPS } from "./steps/slips.ts";
import { commandsOf } from "./steps/step.ts";

export const STEPS = { ...ROUTINE, ...SLIPS, ...MISHAPS };

async function openUsualOffice(root, estat, onAws) {
  return onAws ? (await import("./offices/stack.ts")).Stack.open(root, estat) : new Laptop(root, estat);
}

async function live(drawn, steps, { onAws, tally, openOffice = openUsualOffice, afterLastStep }) {
  const root = mkdtempSync(join(tmpdir(), "gencho-life-"));
  const estat = await startEstat();
  const office = await openOffice(root, estat, onAws);
  const life = new Life(drawn, office, tally);
  try {
    await life.deploy();
    await fc.asyncModelRun(() => ({ model: {}, real: life }), steps);
    // By then every figure that was typed too soon is known.
    life.model.today = { month: life.model.today.month + 2, day: 28 };
    life.tell(`${life.day}: she follows gencho's advice to the end`);
    await finish(life);
    await afterLastStep?.(office);
    tally("months", life.model.today.month - life.areas[0].versions[0].from);
  } catch (error) {
    throw Object.assign(error, { story: life.story });
  } finally {
    await Promise.all([office.close(), estat.close()]);
    rmSync(root, { recursive: true, force: true });
  }
}

/**
 * Plays the company of one seed. Returns undefined, or the shortest story that was found to fail, and why.
 * `npm run compare` passes two hooks: `openOffice` supplies its own office, and `afterLastStep` gets it before it closes.
 */
export async function simulate(seed, { onAws, mostSteps, shrinkSeconds, tally, ...hooks }) {
  const steps = fc.commands(commandsOf(STEPS, !onAws), { maxCommands: mostSteps, size: "max" });
  let deadline = Infinity;
  const property = fc.asyncProperty(steps, company, async (commands, drawn) => {
    fc.pre(Date.now() < deadline);
    await live(drawn, commands, { ...hooks, onAws, tally: deadline === Infinity ? tally : () => {} }).catch((error) => {
      deadline = Math.min(deadline, Date.now() + shrinkSeconds * 1000);
      throw error;
    });
  });
  const { failed, errorInstance } = await fc.check(property, { seed, numRuns: 1, unbiased: true });
  return failed ? errorInstance : undefined;
}
