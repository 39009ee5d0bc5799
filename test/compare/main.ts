import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildRelease } from "../support/build-release.ts";
import { readJsonFile, removeTemporaryFolders } from "../support/folders.ts";
import { CommandRunner } from "./command-runner.ts";
import { Report } from "./report.ts";
import { playSampleTour } from "./sample-tour.ts";
import { playSeededCompany } from "./seeded-company.ts";

// Plays the same scenarios through an earlier release and through the checkout, and lists what differs.
//
//   npm run compare -- [--against COMMIT] [--seed N[,N...]] [--runs N] [--no-samples]

/** The seeds of simulation.test.ts, which were chosen to reach every kind of step and hold, and eight more. */
const DEFAULT_SEEDS = "69,77,121,193,228,281,377,2,1,3,4,5,6,7,8,9";

const { values: options } = parseArgs({
  allowNegative: true,
  options: {
    against: { type: "string", default: "HEAD" },
    seed: { type: "string", default: DEFAULT_SEEDS },
    runs: { type: "string", default: "1" },
    samples: { type: "boolean", default: true },
  },
});

function parseWholeNumber(option: string, text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  console.error(`${option} takes a whole number, not "${text}".`);
  process.exit(2);
}

const runs = parseWholeNumber("--runs", options.runs);
const seeds = options.seed
  .split(",")
  .map((text) => parseWholeNumber("--seed", text))
  .flatMap((first) => Array.from({ length: runs }, (_, index) => first + index));

const checkout = resolve(import.meta.dirname, "../..");
// The release is given the checkout's version number. The version feeds hashes in the site's `index.json`, so hiding it
// afterwards would mean ignoring those hashes too.
const { version } = readJsonFile(checkout, "package.json");
const builds = {
  release: new CommandRunner(buildRelease(options.against, version)),
  checkout: new CommandRunner(checkout),
};
const report = new Report(console.log);

async function playScenario(name: string, play: () => Promise<void>): Promise<void> {
  const start = Date.now();
  await play().catch((error: unknown) => report.addScenarioFailure(name, error));
  removeTemporaryFolders();
  console.log(`${name} took ${Math.round((Date.now() - start) / 1000)} s.`);
}

if (options.samples) await playScenario("The tour of the samples", () => playSampleTour(builds, report));
for (const seed of seeds) await playScenario(`Seed ${seed}`, () => playSeededCompany(seed, builds, report));
builds.release.stop();
builds.checkout.stop();
process.exitCode = report.finish();
