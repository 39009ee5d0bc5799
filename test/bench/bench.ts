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
import { buildMockAwsEnvironment } from "../support/aws.ts";
import { buildEstateSheetRows } from "../support/estates.ts";
import {
  createTemporaryFile,
  createTemporaryFolder,
  listFilesRecursively,
  removeTemporaryFolders,
} from "../support/folders.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";
import { measureShortCommands } from "./command-start.ts";
import { calculateMonthlyAwsCosts } from "./cost.ts";
import { measureDeskPageTimes, writeEstateTariffFolder } from "./desk.ts";
import { measureHostedDesk } from "./hosted-desk.ts";
import { measurePricingEngines } from "./pricing.ts";
import { buildReleasedVersion, measureAgainstReleasedVersion, measureAreaSheetImport } from "./side-by-side.ts";

// Measures the figures in docs/performance.md, and fails if one misses its target.
// `npm run bench -- 20 200` measures other numbers of areas.
const [SMALL_AREA_COUNT = 200, LARGE_AREA_COUNT = 2000] = process.argv.slice(2).map(Number);
const MINIMAL_AREA_COUNT = 5;

const formatNumber = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const printTable = (title, ...rows) =>
  console.log(`\n${title}\n${createCommandLineTranslator("en")(buildTerminalTable(rows))}`);

/** Runs a script of this folder in its own process. `answer` is the first message that the script sends back. */
function startChildScript(script, argument = {}) {
  const child = fork(join(import.meta.dirname, script), [JSON.stringify(argument)], {
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  });
  const died = once(child, "exit").then(([code]) => Promise.reject(new Error(`${script} exited with ${code}`)));
  return { child, answer: Promise.race([once(child, "message").then(([message]) => message), died]) };
}

/** Builds up a history for `count` areas, then measures the run of release day and a run with nothing new. */
async function measureRunsOnMockAws(count, from) {
  console.error(`${count} areas from ${from}…`);
  const tariffs = writeEstateTariffFolder(count, from);
  const servers = startChildScript("servers.ts");
  const endpoints = await servers.answer;
  const runPhase = (name, today) => startChildScript("phase.ts", { phase: name, endpoints, tariffs, today }).answer;
  try {
    await runPhase("history", "2026-11-26");
    const release = await runPhase("run", "2026-11-27");
    if (release.recorded !== count)
      throw new Error(`Release day recorded ${release.recorded} months for ${count} areas.`);
    return { count, release, idle: await runPhase("run", "2026-11-28") };
  } finally {
    servers.child.kill();
  }
}

/** Returns a table row with the Lambda bundle's size and the median time of five cold imports. */
function measureLambdaBundle(job) {
  const folder = createTemporaryFolder();
  cpSync(join("dist/lambda", job), folder, { recursive: true });
  for (const [place, path] of job === "publish" ? getRendererAssetFiles() : [])
    cpSync(path, join(folder, place), { recursive: true });
  const variableNames = [
    "GENCHO_VERSION",
    "DEPLOYMENT",
    "TABLE_NAME",
    "TOPIC_ARN",
    "STACK_NAME",
    "PRIVATE_BUCKET",
    "ALLOW_REVISED",
    "SITE_BUCKET",
    "SITE_URL",
    "EVENTS_TOPIC_ARN",
    "DISTRIBUTION_ID",
  ];
  const env = {
    ...Object.fromEntries(variableNames.map((name) => [name, "bench"])),
    GENCHO_LANG: "en",
    ...buildMockAwsEnvironment("http://127.0.0.1:9"),
  };
  const script = `const start = performance.now(); await import("${pathToFileURL(join(folder, "index.mjs"))}"); console.log(performance.now() - start)`;
  const times = [1, 2, 3, 4, 5].map(() =>
    Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { env })),
  );
  return [
    job,
    ...formatPlainAndGzippedSizes(
      ...listFilesRecursively(folder)
        .filter((name) => name.endsWith(".mjs"))
        .map((name) => join(folder, name)),
    ),
    formatNumber(times.sort((a, b) => a - b)[2]),
  ];
}

function formatPlainAndGzippedSizes(...paths) {
  const bytes = Buffer.concat(paths.map((path) => readFileSync(path)));
  return [bytes, gzipSync(bytes)].map(({ length }) => formatNumber(length / 1000, 1));
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const [genchoPricing, publicodesPricing] = measurePricingEngines();
printTable(
  "Pricing",
  ["Engine", "Months a second", `Wrong of ${formatNumber(genchoPricing.cases)}`],
  ...[genchoPricing, publicodesPricing].map(({ name, perSecond, wrong }) => [
    name,
    formatNumber(perSecond),
    formatNumber(wrong),
  ]),
);
printTable(
  "Bundles",
  ["Bundle", "KB", "KB gzipped", "Cold import, ms"],
  ...["adjust", "publish"].map(measureLambdaBundle),
  ...["widget.js", "calculator.js"].map((name) => [
    name,
    ...formatPlainAndGzippedSizes(join("dist/browser", name)),
    "-",
  ]),
);

const shortCommands = measureShortCommands();
printTable(
  "Short commands, ms",
  ["Command", "Now", "1.2.0", "A bare Node"],
  ...shortCommands.map(({ name, ours, previous, bareNode }) => [
    name,
    ...[ours, previous, bareNode].map((milliseconds) => formatNumber(milliseconds)),
  ]),
);

const releasedFolder = buildReleasedVersion();
const deskTimings = await measureDeskPageTimes(releasedFolder);
const buildDeskTimingRow = (name, times) => [
  name,
  ...["released", "previous", "ours", "young", "large"].map((desk) => formatNumber(times[desk])),
];
printTable(
  "The desk, ms",
  [
    "Page",
    "1.1.0, 26 areas, 2 years",
    "1.2.0, 26 areas, 2 years",
    "26 areas, 2 years",
    "26 areas, new",
    "260 areas, new",
  ],
  ...deskTimings.pages.map((page) => buildDeskTimingRow(page.path, page)),
  buildDeskTimingRow("/ after an import", deskTimings.afterImport),
  buildDeskTimingRow("/ at start", deskTimings.atStart),
);
const listPageTimeRatios = (numeratorDesk, denominatorDesk) =>
  deskTimings.pages.map((page) => page[numeratorDesk] / page[denominatorDesk]);

const releaseComparison = await measureAgainstReleasedVersion(releasedFolder);
const calculateMsPerNotice = ({ seconds, notices }) => (seconds * 1000) / notices;
printTable(
  "Beside 1.1.0",
  ["", "A PDF, ms", "First run, seconds", "Notices", "ms a notice"],
  ...Object.entries({ Now: releaseComparison.ours, "1.1.0": releaseComparison.released }).map(([name, each]) => [
    name,
    formatNumber(each.pdf, 1),
    formatNumber(each.seconds, 1),
    formatNumber(each.notices),
    formatNumber(calculateMsPerNotice(each)),
  ]),
  ["Chromium", formatNumber(releaseComparison.chromium, 1), "-", "-", "-"],
);
const hostedDesk = await measureHostedDesk();
printTable(
  "The hosted desk",
  ["Page", "Warm, ms", "Cold, ms"],
  ...hostedDesk.pages.map(({ path, warm, cold }) => [path, formatNumber(warm), formatNumber(cold)]),
);

const sheetImportResults = [SMALL_AREA_COUNT, LARGE_AREA_COUNT].map((count) => ({
  count,
  ...measureAreaSheetImport(
    createTemporaryFile("estates.xlsx", buildTestWorkbook({ 団地: buildEstateSheetRows(count) })),
  ),
}));
printTable(
  "A sheet of areas",
  ["Rows", "Seconds", "Peak MB"],
  ...sheetImportResults.map(({ count, seconds, megabytes }) => [
    formatNumber(count),
    formatNumber(seconds, 1),
    formatNumber(megabytes),
  ]),
);

const [longHistoryRuns, minimalRuns, smallRuns, largeRuns] = [
  await measureRunsOnMockAws(MINIMAL_AREA_COUNT, "2023-12"),
  await measureRunsOnMockAws(MINIMAL_AREA_COUNT, "2026-01"),
  await measureRunsOnMockAws(SMALL_AREA_COUNT, "2026-01"),
  await measureRunsOnMockAws(LARGE_AREA_COUNT, "2026-01"),
];
removeTemporaryFolders();
printTable(
  "Release day, with a year of history",
  ["Areas", "Seconds", "ms an area", "Peak MB", "Requests"],
  ...[minimalRuns, smallRuns, largeRuns].map(({ count, release }) => [
    formatNumber(count),
    formatNumber(release.seconds, 1),
    formatNumber((release.seconds * 1000) / count),
    formatNumber(release.megabytes),
    formatNumber(release.requests),
  ]),
);
printTable(
  "A run with nothing new",
  ["Areas", "Years", "Seconds", "Requests", "Writes"],
  ...[minimalRuns, longHistoryRuns, largeRuns].map((each) => [
    formatNumber(each.count),
    each === longHistoryRuns ? "3" : "1",
    formatNumber(each.idle.seconds, 1),
    formatNumber(each.idle.requests),
    formatNumber(each.idle.writes),
  ]),
);
printTable(
  "US dollars a month",
  ["Areas", "Release day", "Other runs", "Storage", "Monitoring", "Hosted desk", "Total"],
  ...[minimalRuns, largeRuns].map((each) => [
    formatNumber(each.count),
    ...calculateMonthlyAwsCosts(each, hostedDesk).map((dollars) => formatNumber(dollars, 2)),
  ]),
);

const targetRows = [
  ["Speed over publicodes", genchoPricing.perSecond / publicodesPricing.perSecond, "≥", 15],
  ...shortCommands.map(({ name, speedUp }) => [`The speed of ${name} over 1.2.0`, speedUp, "≥", 2]),
  ["Wrong results", genchoPricing.wrong, "≤", 0],
  [
    "Time for each area, large over small",
    largeRuns.release.seconds / LARGE_AREA_COUNT / (smallRuns.release.seconds / SMALL_AREA_COUNT),
    "≤",
    1.1,
  ],
  ["Peak MB", Math.max(smallRuns.release.megabytes, largeRuns.release.megabytes), "≤", 512],
  // The adjustment sheets, which 1.1.0 did not render, may add a quarter.
  ["First run's time, over 1.1.0", releaseComparison.ours.seconds / releaseComparison.released.seconds, "≤", 1.25],
  // The downloads page checks the published prices, which it did not do in 1.1.0.
  ...deskTimings.pages.map(({ path, released, ours }) => [
    `The speed of ${path} over 1.1.0`,
    released / ours,
    "≥",
    path === "/downloads" ? 3 : 4,
  ]),
  ["The first page's time, over 1.2.0", listPageTimeRatios("ours", "previous")[0], "≤", 1],
  ["A page's time with history, over without", Math.max(...listPageTimeRatios("ours", "young")), "≤", 1.5],
  ["A page's time for ten times the areas", Math.max(...listPageTimeRatios("large", "young")), "≤", 10],
  ["A warm page of the hosted desk, ms", Math.max(...hostedDesk.pages.map(({ warm }) => warm)), "≤", 300],
  ["A cold start of the hosted desk, ms", Math.max(...hostedDesk.pages.map(({ cold }) => cold)), "≤", 2000],
  ["Peak MB of the hosted desk", Math.max(hostedDesk.megabytes, hostedDesk.workerMegabytes), "≤", 512],
  ["A PDF's time, over 1.1.0", releaseComparison.ours.pdf / releaseComparison.released.pdf, "≤", 1.25],
  [
    "Time for each area, over Chromium's PDF",
    (largeRuns.release.seconds * 1000) / LARGE_AREA_COUNT / releaseComparison.chromium,
    "≤",
    1,
  ],
  [
    "Time for each row of a sheet, large over small",
    sheetImportResults[1].seconds / LARGE_AREA_COUNT / (sheetImportResults[0].seconds / SMALL_AREA_COUNT),
    "≤",
    1.1,
  ],
  ["Writes with nothing new", minimalRuns.idle.writes + longHistoryRuns.idle.writes + largeRuns.idle.writes, "≤", 0],
  ["Further requests for more years", longHistoryRuns.idle.requests - minimalRuns.idle.requests, "≤", 0],
].map(([name, value, sign, limit]) => [
  name,
  formatNumber(value, 2),
  `${sign} ${limit}`,
  (sign === "≥" ? value >= limit : value <= limit) ? "met" : "MISSED",
]);
printTable("Targets", ["", "Measured", "Target", ""], ...targetRows);
process.exitCode = targetRows.some((row) => row.includes("MISSED")) ? 1 : 0;
