import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesUnder } from "./support/folders.ts";

const LAYERS = [
  "packaging",
  "cli",
  "desk",
  "operations",
  "adjust",
  "intake",
  "publish",
  "runtime",
  "notice",
  "ledger",
  "statistics",
  "tariff",
  "input",
  "billing",
  "pricing",
  "core",
];
const sources = filesUnder("functions")
  .filter((path) => path.includes("/") && /\.tsx?$/.test(path))
  .map((path) => ({ path, layer: path.split("/")[0], text: readFileSync(`functions/${path}`, "utf8") }));
const pathsWhere = (matches) => sources.filter(matches).map(({ path }) => path);

/** Types and imports on demand count too. */
const importsIn = (path, text) =>
  [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) =>
    new URL(target, `file:///${path}`).pathname.slice(1),
  );

test("imports run down the layers, never up", () => {
  expect([...new Set(sources.map(({ layer }) => layer))].sort()).toEqual(LAYERS.toSorted());
  const imports = sources.flatMap(({ path, layer, text }) =>
    importsIn(path, text).map((target) => ({ path, layer, imported: target.split("/")[0] })),
  );
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(imports.filter(({ layer, imported }) => LAYERS.indexOf(imported) < LAYERS.indexOf(layer))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const waiting = new Map(sources.map(({ path, text }) => [path, importsIn(path, text)]));
  for (const _ of sources)
    for (const [path, targets] of waiting) if (!targets.some((target) => waiting.has(target))) waiting.delete(path);
  // What is left leads into a circle. What nothing left imports is not part of one.
  for (const _ of sources)
    for (const path of waiting.keys()) if (![...waiting.values()].flat().includes(path)) waiting.delete(path);
  expect([...waiting.keys()]).toEqual([]);
});

test("the construct and the API import nothing of a front end", () => {
  const paths = [...filesUnder("cdk").map((name) => `cdk/${name}`), "functions/index.ts", "functions/api.ts"];
  const imports = paths.flatMap((path) => importsIn(path, readFileSync(path, "utf8")));
  expect(imports).toContain("functions/runtime/installation.ts");
  expect(imports.filter((target) => /^functions\/(cli|desk)\//.test(target))).toEqual([]);
});

test("only entry points read the clock or the environment", () => {
  const outsideTheCommand = pathsWhere(
    ({ layer, text }) => layer !== "cli" && /process\.env(?!\.CDK_OUTDIR)|new Date\(\)|Date\.now/.test(text),
  );
  expect(outsideTheCommand).toEqual([
    "adjust/handler.ts",
    "notice/browser/clock.ts",
    "packaging/windows.ts",
    "publish/handler.ts",
  ]);
});

test("core, pricing and billing do no I/O", () => {
  expect(
    pathsWhere(({ layer, text }) => /core|pricing|billing/.test(layer) && /"node:|fetch\(|console\./.test(text)),
  ).toEqual([]);
});

test("no code names an area, the examples in --help aside", () => {
  const ids = filesUnder("tariffs/areas").map((name) => name.split(/[-.]/)[0]);
  const withoutExamples = (text) => text.replace(/examples: \[.*?\],\n|Examples:.*?"/gs, "");
  expect(pathsWhere(({ text }) => new RegExp(`\\b(${ids.join("|")})\\b`, "i").test(withoutExamples(text)))).toEqual([]);
});
