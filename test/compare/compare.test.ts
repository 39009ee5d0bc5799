import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { createTemporaryFolder, writeFileWithFolders } from "../support/folders.ts";
import { CommandRunner } from "./command-runner.ts";
import { compareFiles } from "./differences.ts";
import { MirroredFolders } from "./mirrored-folders.ts";
import { Report } from "./report.ts";

const RELEASE = {
  price: "686.35",
  version: "1.2.0",
  time: "01:00:00.000",
  fingerprint: "3f9a1c27b8e0",
  cause: "price-move",
  reason: "誤りがあったため",
  remarks: [{ message: "Column E was left out." }],
  detail: "The price moved.",
  heading: "料金のお知らせ",
  extraFields: {},
  exitCode: 0,
  writesPage: true,
};
type Behaviour = typeof RELEASE;

/** Starts a stand-in for a build, whose command writes a small site and ledger, and prints a result. */
function startFakeBuild(behaviour: Behaviour): CommandRunner {
  const { price, version, time, fingerprint, cause, detail, reason, remarks, heading, extraFields } = behaviour;
  const record = { pk: "AREA#north", sk: "2026-12#1", body: { price, at: `2026-12-20T${time}Z` } };
  const files = {
    "notice.json": JSON.stringify({ generator: `gencho ${version}`, price }),
    "ledger.jsonl": `${JSON.stringify(record)}\n{"items":1}\n`,
    ...(behaviour.writesPage && { "index.html": `<h1>${heading}</h1>` }),
  };
  const result = { fingerprint, holds: [{ cause, detail }], reason, remarks, ...extraFields };
  const folder = createTemporaryFolder();
  writeFileWithFolders(join(folder, "package.json"), '{ "type": "module" }');
  writeFileWithFolders(
    join(folder, "dist/functions/cli/bin.js"),
    `import { writeFileSync } from "node:fs";
    for (const [name, text] of Object.entries(${JSON.stringify(files)})) writeFileSync(name, text);
    if (process.argv[2] === "export") writeFileSync(process.argv[3], ${JSON.stringify(files["ledger.jsonl"])});
    else if (process.argv[2] === "approve") process.exitCode = process.argv.includes("${fingerprint}") ? 0 : 1;
    else process.exitCode = ${behaviour.exitCode};
    process.stdout.write(JSON.stringify(${JSON.stringify(result)}));`,
  );
  const runner = new CommandRunner(folder);
  onTestFinished(() => runner.stop());
  return runner;
}

async function compareWithRelease(changes: Partial<Behaviour>): Promise<{ exitCode: number; output: string }> {
  const lines: string[] = [];
  const report = new Report((text) => lines.push(text));
  const builds = { release: startFakeBuild(RELEASE), checkout: startFakeBuild({ ...RELEASE, ...changes }) };
  const folders = new MirroredFolders("Seed 1", builds, report);
  await folders.runInBoth(["run"], "2026-12-20");
  await folders.compareLedgers([], "2026-12-20");
  return { exitCode: report.finish(), output: lines.join("\n") };
}

describe("the comparison of two builds", () => {
  test.each<[string, Partial<Behaviour>, RegExp]>([
    [
      "a changed price on the site",
      { price: "686.36" },
      /notice\.json \$\.price\s+release: +"686.35"\s+checkout: "686.36"/,
    ],
    ["a changed price in the ledger", { price: "686.36" }, /ledger\.jsonl \$\.AREA#north 2026-12#1\.body\.price/],
    ["changed Japanese text", { heading: "料金のご案内" }, /index\.html line 1/],
    ["a missing file", { writesPage: false }, /index\.html\s+release: +a file.*\s+checkout: \(absent\)/],
    ["an extra JSON field", { extraFields: { message: "New." } }, /--json \$\.message\s+release: +\(absent\)/],
    ["a changed exit code", { exitCode: 1 }, /Seed 1, command 1: gencho run.*\s+exit code\s+release: +0\s+checkout: 1/],
    ["a changed fingerprint", { fingerprint: "000000000000" }, /--json \$\.fingerprint/],
    ["a message's changed code", { cause: "large-change" }, /--json \$\.holds\[0\]\.cause/],
    ["a correction's changed reason", { reason: "訂正のため" }, /--json \$\.reason/],
    ["a message that has gone", { remarks: [] }, /--json \$\.remarks\[0\]/],
  ])("reports %s", async (_, changes, expected) => {
    expect(await compareWithRelease(changes)).toEqual({ exitCode: 1, output: expect.stringMatching(expected) });
  });

  test("ignores a version, a time and the wording of messages", async () => {
    const changes = {
      version: "2.0.0",
      time: "09:30:12.345",
      detail: "It rose.",
      remarks: [{ message: "Skipped column E." }],
    };
    expect(await compareWithRelease(changes)).toEqual({
      exitCode: 0,
      output: "\nCompared 2 commands (0 refused), 7 files and 1 ledger items.\nNo differences.",
    });
  });

  test("gives each build its own fingerprint, so that both accept a previewed change", async () => {
    const report = new Report(() => {});
    const checkout = startFakeBuild({ ...RELEASE, fingerprint: "000000000000" });
    const folders = new MirroredFolders("Seed 1", { release: startFakeBuild(RELEASE), checkout }, report);
    await folders.runInBoth(["run"], "2026-12-20");
    const { exitCode } = await folders.runInBoth(["approve", "--expect", "000000000000"], "2026-12-20");
    expect([exitCode, report.counts.refusals]).toEqual([0, 0]);
  });

  test("fails when nothing was compared", () => {
    expect(new Report(() => {}).finish()).toBe(1);
  });
});

describe("the comparison of two files", () => {
  const listLocations = (path: string, release: Uint8Array, checkout: Uint8Array): string[] =>
    compareFiles(path, release, checkout).map(({ location }) => location);

  test("looks inside a workbook, and ignores when it was zipped", () => {
    const zipSheet = (cell: string, mtime: string) => zipSync({ "sheet.xml": Buffer.from(cell) }, { mtime });
    const release = zipSheet("686.35", "2026-01-01");
    expect(listLocations("a.xlsx", release, zipSheet("686.35", "2026-02-02"))).toEqual([]);
    expect(listLocations("a.xlsx", release, zipSheet("686.36", "2026-01-01"))).toEqual(["a.xlsx > sheet.xml line 1"]);
  });

  test("finds one changed byte in a PDF, and a lost byte order mark", () => {
    expect(listLocations("a.pdf", Buffer.of(255, 1), Buffer.of(255, 2))).toEqual(["a.pdf byte 1"]);
    expect(listLocations("a.csv", Buffer.from("\ufeffa"), Buffer.from("a"))).toEqual(["a.csv line 1"]);
  });

  test("ignores the minifier's names and the order of modules in a script, but not a changed value or call", () => {
    const bundle = (code) => Buffer.from(`(()=>{${code}})();`);
    const release = bundle("var a=1,b=2;function c(x){return x+a}alert(c(b))");
    const differsFromRelease = (code) => listLocations("a.js", release, bundle(code)).length > 0;
    expect(differsFromRelease("var p=2;function q(y){return y+r}var r=1;alert(q(p))")).toBe(false);
    expect(differsFromRelease("var a=3,b=2;function c(x){return x+a}alert(c(b))")).toBe(true);
    expect(differsFromRelease("var a=1,b=2;function c(x){return x+b}alert(c(a))")).toBe(true);
  });
});
