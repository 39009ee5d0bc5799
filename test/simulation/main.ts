import { parseArgs } from "node:util";
import { putBack } from "./old-faults.ts";

// npm run simulate -- [--seed N] [--runs N] [--aws] [--steps N] [--shrink SECONDS] [--put-back FAULT] [--keep-going]

const text = (fallback) => ({ type: "string", default: fallback });
const { values } = parseArgs({
  options: {
    seed: text(String(Date.now() % 1_000_000)),
    runs: text("1"),
    aws: { type: "boolean" },
    steps: { type: "string" },
    shrink: text("120"),
    "put-back": { type: "string" },
    "keep-going": { type: "boolean" },
    "reach-all": { type: "boolean" },
  },
});

// Nothing here may find a real account or a real source, whatever the machine has set up.
for (const name of Object.keys(process.env)) if (/^(AWS|GENCHO)_/.test(name)) delete process.env[name];
process.env.AWS_EC2_METADATA_DISABLED = "true";
if (values["put-back"]) putBack(values["put-back"]);
const { simulate } = await import("./simulate.ts");
const { KINDS } = await import("./kinds.ts");

const counts = new Map([...KINDS, "months"].map((kind) => [kind, 0]));
const options = {
  onAws: values.aws,
  mostSteps: Number(values.steps ?? (values.aws ? 25 : 60)),
  shrinkSeconds: Number(values.shrink),
  tally: (kind, count = 1) => counts.set(kind, counts.get(kind) + count),
};
const seeds = values.seed
  .split(",")
  .flatMap((first) => Array.from({ length: Number(values.runs) }, (_, step) => Number(first) + step));
const started = Date.now();
let played = 0;
for (const seed of seeds) {
  const failure = await simulate(seed, options);
  played++;
  if (!failure) continue;
  process.exitCode = 1;
  console.log(`\nSeed ${seed} fails (company ${played}):\n\n${failure.story?.join("\n")}\n`);
  console.log(failure.code === "ERR_ASSERTION" ? `FAILED: ${failure.message}` : failure.stack);
  console.log(`\nAgain: npm run simulate -- --seed ${seed} --steps ${options.mostSteps}${values.aws ? " --aws" : ""}`);
  if (!values["keep-going"]) process.exit();
}

for (const [kind, count] of counts) console.log(`${String(count).padStart(7)}  ${kind}`);
console.log(`Played ${played} in ${Math.round((Date.now() - started) / 1000)} s.`);
const unreached = KINDS.filter((kind) => counts.get(kind) === 0);
if (unreached.length > 0 && (values["reach-all"] || (played >= 100 && !values.aws))) {
  console.log(`FAILED: never reached: ${unreached.join("; ")}`);
  process.exitCode = 1;
}
