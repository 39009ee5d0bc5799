import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { getRendererAssetFiles } from "../../dist/cdk/lambda-bundles.js";
import { buildTerminalTable } from "../../dist/functions/cli/output/tables.js";
import { createCommandLineTranslator } from "../../dist/functions/core/command-line-formatter.js";
import { environmentFor } from "../support/aws.ts";
import { estateRows } from "../support/estates.ts";
import { removeTemporaryFolders, temporaryFile, temporaryFolder } from "../support/folders.ts";
import { book } from "../support/workbooks.ts";
import { monthlyCost } from "./cost.ts";
import { estates, measureDesks } from "./desk.ts";
import { measurePricing } from "./pricing.ts";
import { measureBesideRelease, measureSheet, releasedCopy } from "./side-by-side.ts";

// `npm run bench -- 20 200` measures other numbers of areas.
const [SMALL = 200, LARGE = 2000] = process.argv.slice(2).map(Number);
const FEW = 5;

const number = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const show = (title, ...rows) =>
  console.log(`\n${title}\n${createCommandLineTranslator("en")(buildTerminalTable(rows))}`);

function start(script, argument = {}) {
  const child = fork(join(import.meta.dirname, script), [JSON.stringify(argument)], {
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  });
  const died = once(child, "exit").then(([code]) => Promise.reject(new Error(`${script} exited with ${code}`)));
  return { child, answer: Promise.race([once(child, "message").then(([message]) => message), died]) };
}

async function measureAreas(count, from) {
  console.error(`${count} areas from ${from}…`);
  const tariffs = estates(count, from);
  const servers = start("servers.ts");
  const endpoints = await servers.answer;
  const phase = (name, today) => start("phase.ts", { phase: name, endpoints, tariffs, today }).answer;
  try {
    await phase("history", "2026-11-26");
    const release = await phase("run", "2026-11-27");
    if (release.recorded !== count)
      throw new Error(`Release day recorded ${release.recorded} months for ${count} areas.`);
    return { count, release, idle: await phase("run", "2026-11-28") };
  } finally {
    servers.child.kill();
  }
}

function measureBundle(job) {
  const folder = temporaryFolder();
  cpSync(join("dist/lambda", job), folder, { recursive: true });
  for (const [place, path] of job === "publish" ? getRendererAssetFiles() : [])
    cpSync(path, join(folder, place), { recursive: true });
  const names = [
    "GENCHO_VERSION",
    "DEPLOYMENT",
    "TABLE_NAME",
    "TOPIC_ARN",
    "STACK_NAME",
    "PRIVATE_BUCKET",
    "ALLOW_REVISED",
    "SITE_BUCKET",
    "SITE_URL",
    "DISTRIBUTION_ID",
  ];
  const env = {
    ...Object.fromEntries(names.map((name) => [name, "bench"])),
    GENCHO_LANG: "en",
    ...environmentFor("http://127.0.0.1:9"),
  };
  const script = `const start = performance.now(); await import("${pathToFileURL(join(folder, "index.mjs"))}"); console.log(performance.now() - start)`;
  const times = [1, 2, 3, 4, 5].map(() =>
    Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { env })),
  );
  return [job, ...sizesOf(join(folder, "index.mjs")), number(times.sort((a, b) => a - b)[2])];
}

function sizesOf(path) {
  return [readFileSync(path), gzipSync(readFileSync(path))].map(({ length }) => number(length / 1000, 1));
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const [ours, theirs] = measurePricing();
show(
  "Pricing",
  ["Engine", "Months a second", `Wrong of ${number(ours.cases)}`],
  ...[ours, theirs].map(({ name, perSecond, wrong }) => [name, number(perSecond), number(wrong)]),
);
show(
  "Bundles",
  ["Bundle", "KB", "KB gzipped", "Cold import, ms"],
  ...["adjust", "publish"].map(measureBundle),
  ...["widget.js", "calculator.js"].map((name) => [name, ...sizesOf(join("dist/browser", name)), "-"]),
);

const released = releasedCopy();
const desks = await measureDesks(released);
const deskRow = (name, times) => [name, ...["released", "ours", "young", "large"].map((desk) => number(times[desk]))];
show(
  "The desk, ms",
  ["Page", "1.1.0, 26 areas, 2 years", "26 areas, 2 years", "26 areas, new", "260 areas, new"],
  ...desks.pages.map((page) => deskRow(page.path, page)),
  deskRow("/ after an import", desks.afterImport),
  deskRow("/ at start", desks.atStart),
);
const ratiosOf = (over, under) => desks.pages.map((page) => page[over] / page[under]);

const beside = await measureBesideRelease(released);
const perNotice = ({ seconds, notices }) => (seconds * 1000) / notices;
show(
  "Beside 1.1.0",
  ["", "A PDF, ms", "First run, seconds", "Notices", "ms a notice"],
  ...Object.entries({ Now: beside.ours, "1.1.0": beside.released }).map(([name, each]) => [
    name,
    number(each.pdf, 1),
    number(each.seconds, 1),
    number(each.notices),
    number(perNotice(each)),
  ]),
  ["Chromium", number(beside.chromium, 1), "-", "-", "-"],
);
const sheets = [SMALL, LARGE].map((count) => ({
  count,
  ...measureSheet(temporaryFile("estates.xlsx", book({ 団地: estateRows(count) }))),
}));
show(
  "A sheet of areas",
  ["Rows", "Seconds", "Peak MB"],
  ...sheets.map(({ count, seconds, megabytes }) => [number(count), number(seconds, 1), number(megabytes)]),
);

const [aged, few, small, large] = [
  await measureAreas(FEW, "2023-12"),
  await measureAreas(FEW, "2026-01"),
  await measureAreas(SMALL, "2026-01"),
  await measureAreas(LARGE, "2026-01"),
];
removeTemporaryFolders();
show(
  "Release day, with a year of history",
  ["Areas", "Seconds", "ms an area", "Peak MB", "Requests"],
  ...[few, small, large].map(({ count, release }) => [
    number(count),
    number(release.seconds, 1),
    number((release.seconds * 1000) / count),
    number(release.megabytes),
    number(release.requests),
  ]),
);
show(
  "A run with nothing new",
  ["Areas", "Years", "Seconds", "Requests", "Writes"],
  ...[few, aged, large].map((each) => [
    number(each.count),
    each === aged ? "3" : "1",
    number(each.idle.seconds, 1),
    number(each.idle.requests),
    number(each.idle.writes),
  ]),
);
show(
  "US dollars a month",
  ["Areas", "Release day", "Other runs", "Storage", "Monitoring", "Total"],
  ...[few, large].map((each) => [number(each.count), ...monthlyCost(each).map((dollars) => number(dollars, 2))]),
);

const targets = [
  ["Speed over publicodes", ours.perSecond / theirs.perSecond, "≥", 15],
  ["Wrong results", ours.wrong, "≤", 0],
  ["Time for each area, large over small", large.release.seconds / LARGE / (small.release.seconds / SMALL), "≤", 1.1],
  ["Peak MB", Math.max(small.release.megabytes, large.release.megabytes), "≤", 512],
  ["First run's time, over 1.1.0", beside.ours.seconds / beside.released.seconds, "≤", 1],
  ["The desk's speed over 1.1.0, at its worst page", Math.min(...ratiosOf("released", "ours")), "≥", 4],
  ["A page's time with history, over without", Math.max(...ratiosOf("ours", "young")), "≤", 1.5],
  ["A page's time for ten times the areas", Math.max(...ratiosOf("large", "young")), "≤", 10],
  ["A PDF's time, over 1.1.0", beside.ours.pdf / beside.released.pdf, "≤", 1.25],
  ["Time for each area, over Chromium's PDF", (large.release.seconds * 1000) / LARGE / beside.chromium, "≤", 1],
  ["Time for each row of a sheet, large over small", sheets[1].seconds / LARGE / (sheets[0].seconds / SMALL), "≤", 1.1],
  ["Writes with nothing new", few.idle.writes + aged.idle.writes + large.idle.writes, "≤", 0],
  ["Further requests for more years", aged.idle.requests - few.idle.requests, "≤", 0],
].map(([name, value, sign, limit]) => [
  name,
  number(value, 2),
  `${sign} ${limit}`,
  (sign === "≥" ? value >= limit : value <= limit) ? "met" : "MISSED",
]);
show("Targets", ["", "Measured", "Target", ""], ...targets);
process.exitCode = targets.some((row) => row.includes("MISSED")) ? 1 : 0;
