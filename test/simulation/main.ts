import { parseArgs } from "node:util";
import { reintroducePastBug } from "./old-faults.ts";

// npm run simulate -- [--seed N] [--runs N] [--aws | --people] [--steps N] [--shrink SECONDS] [--put-back FAULT]
//   [--keep-going]

const buildStringOption = (fallback) => ({ type: "string", default: fallback });
const { values } = parseArgs({
  options: {
    seed: buildStringOption(String(Date.now() % 1_000_000)),
    runs: buildStringOption("1"),
    aws: { type: "boolean" },
    people: { type: "boolean" },
    steps: { type: "string" },
    shrink: buildStringOption("120"),
    "put-back": { type: "string" },
    "keep-going": { type: "boolean" },
    "reach-all": { type: "boolean" },
  },
});

// The simulation must not reach a real AWS account or statistics site, whatever the machine has set up.
for (const name of Object.keys(process.env)) if (/^(AWS|GENCHO)_/.test(name)) delete process.env[name];
process.env.AWS_EC2_METADATA_DISABLED = "true";
if (values["put-back"]) reintroducePastBug(values["put-back"]);
const { SIMULATED_PLACES, simulateCompany } = await import("./simulate.ts");
const { listEventKindsToCover } = await import("./coverage-targets.ts");

const stackOption = ["people", "aws"].find((name) => values[name]);
const place = SIMULATED_PLACES[stackOption ?? "laptop"];
const eventKinds = listEventKindsToCover(place.features);
const eventCounts = new Map([...eventKinds, "months"].map((kind) => [kind, 0]));
const options = {
  place,
  mostSteps: Number(values.steps ?? (stackOption ? 25 : 60)),
  shrinkSeconds: Number(values.shrink),
  tally: (kind, count = 1) => eventCounts.set(kind, (eventCounts.get(kind) ?? 0) + count),
};
const seeds = values.seed
  .split(",")
  .flatMap((first) => Array.from({ length: Number(values.runs) }, (_, step) => Number(first) + step));
const startTime = Date.now();
let playedCount = 0;
for (const seed of seeds) {
  const failure = await simulateCompany(seed, options);
  playedCount++;
  if (!failure) continue;
  process.exitCode = 1;
  console.log(`\nSeed ${seed} fails (company ${playedCount}):\n\n${failure.story?.join("\n")}\n`);
  console.log(failure.code === "ERR_ASSERTION" ? `FAILED: ${failure.message}` : failure.stack);
  console.log(
    `\nAgain: npm run simulate -- --seed ${seed} --steps ${options.mostSteps}${stackOption ? ` --${stackOption}` : ""}`,
  );
  if (!values["keep-going"]) process.exit();
}

for (const [kind, count] of eventCounts) console.log(`${String(count).padStart(7)}  ${kind}`);
console.log(`Played ${playedCount} in ${Math.round((Date.now() - startTime) / 1000)} s.`);
const unreached = eventKinds.filter((kind) => eventCounts.get(kind) === 0);
if (unreached.length > 0 && (values["reach-all"] || (playedCount >= 100 && !stackOption))) {
  console.log(`FAILED: never reached: ${unreached.join("; ")}`);
  process.exitCode = 1;
}
