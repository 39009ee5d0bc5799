import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { startMockEstatServer } from "../support/estat.ts";
import { fixAllMistakesAndVerifySite } from "./clerk.ts";
import { CompanySimulation } from "./company-simulation.ts";
import { LaptopOffice } from "./offices/laptop.ts";
import { companyArbitrary } from "./random-company.ts";
import { ACCIDENT_STEPS } from "./steps/accidents.ts";
import { CLERK_MISTAKE_STEPS } from "./steps/mistakes.ts";
import { ROUTINE_WORK_STEPS } from "./steps/routine.ts";
import { toFastCheckCommands } from "./steps/step.ts";

export const SIMULATION_STEPS = { ...ROUTINE_WORK_STEPS, ...CLERK_MISTAKE_STEPS, ...ACCIDENT_STEPS };

async function openDefaultOffice(root, estat, onAws) {
  return onAws ? (await import("./offices/stack.ts")).MockAwsOffice.open(root, estat) : new LaptopOffice(root, estat);
}

async function playCompanyHistory(company, steps, { onAws, tally, openOffice = openDefaultOffice, afterLastStep }) {
  const root = mkdtempSync(join(tmpdir(), "gencho-life-"));
  const estat = await startMockEstatServer();
  const office = await openOffice(root, estat, onAws);
  const simulation = new CompanySimulation(company, office, tally);
  try {
    await simulation.deploy();
    await fc.asyncModelRun(() => ({ model: {}, real: simulation }), steps);
    // Two months later, every figure that the clerk typed too soon is out.
    simulation.model.today = { month: simulation.model.today.month + 2, day: 28 };
    simulation.addToStory(`${simulation.day}: she follows gencho's advice to the end`);
    await fixAllMistakesAndVerifySite(simulation);
    await afterLastStep?.(office);
    tally("months", simulation.model.today.month - simulation.areas[0].versions[0].from);
  } catch (error) {
    throw Object.assign(error, { story: simulation.story });
  } finally {
    await Promise.all([office.close(), estat.close()]);
    rmSync(root, { recursive: true, force: true });
  }
}

/**
 * Plays the company of one seed. Returns undefined if all checks pass, or else the error of the shortest failing
 * history that was found, with its `story`.
 * `npm run compare` passes two hooks: `openOffice` supplies the office in which gencho runs, and `afterLastStep` gets
 * that office before it closes.
 */
export async function simulateCompany(seed, { onAws, mostSteps, shrinkSeconds, tally, ...hooks }) {
  const steps = fc.commands(toFastCheckCommands(SIMULATION_STEPS, !onAws), { maxCommands: mostSteps, size: "max" });
  let deadline = Infinity;
  const property = fc.asyncProperty(steps, companyArbitrary, async (commands, company) => {
    fc.pre(Date.now() < deadline);
    await playCompanyHistory(company, commands, {
      ...hooks,
      onAws,
      tally: deadline === Infinity ? tally : () => {},
    }).catch((error) => {
      deadline = Math.min(deadline, Date.now() + shrinkSeconds * 1000);
      throw error;
    });
  });
  const { failed, errorInstance } = await fc.check(property, { seed, numRuns: 1, unbiased: true });
  return failed ? errorInstance : undefined;
}
