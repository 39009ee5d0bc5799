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
import { RARE_REQUEST_STEPS } from "./steps/requests.ts";
import { ROLE_STEPS } from "./steps/roles.ts";
import { ROUTINE_WORK_STEPS } from "./steps/routine.ts";
import { toFastCheckCommands } from "./steps/step.ts";

export const SIMULATION_STEPS = {
  ...ROUTINE_WORK_STEPS,
  ...RARE_REQUEST_STEPS,
  ...ROLE_STEPS,
  ...CLERK_MISTAKE_STEPS,
  ...ACCIDENT_STEPS,
};

/** The places where a company can run gencho. `features` says which steps can be played there. */
export const SIMULATED_PLACES = {
  laptop: {
    features: ["laptop", "newest commands"],
    async openOffice(root, estat, { usesDesk }) {
      const Office = usesDesk ? (await import("./offices/laptop-with-desk.ts")).LaptopOfficeWithDesk : LaptopOffice;
      return new Office(root, estat);
    },
  },
  aws: {
    features: ["newest commands"],
    openOffice: async (root, estat) => (await import("./offices/stack.ts")).MockAwsOffice.open(root, estat),
  },
  people: {
    features: ["roles", "newest commands"],
    openOffice: async (root, estat) =>
      new (await import("./offices/stack-with-people.ts")).HostedDeskOffice(root, estat),
  },
};

async function playCompanyHistory(company, steps, { tally, place, afterLastStep }) {
  const root = mkdtempSync(join(tmpdir(), "gencho-life-"));
  const estat = await startMockEstatServer();
  const office = await place.openOffice(root, estat, company);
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
 * `npm run compare` passes a `place` of its own, and the hook `afterLastStep`, which gets the office before it closes.
 */
export async function simulateCompany(seed, { place, mostSteps, shrinkSeconds, tally, afterLastStep }) {
  const steps = fc.commands(toFastCheckCommands(SIMULATION_STEPS, place.features), {
    maxCommands: mostSteps,
    size: "max",
  });
  let deadline = Infinity;
  const property = fc.asyncProperty(steps, companyArbitrary, async (commands, company) => {
    fc.pre(Date.now() < deadline);
    await playCompanyHistory(company, commands, {
      place,
      afterLastStep,
      tally: deadline === Infinity ? tally : () => {},
    }).catch((error) => {
      deadline = Math.min(deadline, Date.now() + shrinkSeconds * 1000);
      throw error;
    });
  });
  const { failed, errorInstance } = await fc.check(property, { seed, numRuns: 1, unbiased: true });
  return failed ? errorInstance : undefined;
}
