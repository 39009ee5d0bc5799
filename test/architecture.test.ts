import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesUnder } from "./support/folders.ts";

const LAYERS = ["cli", "adjust", "publish", "runtime", "notice", "ledger", "statistics", "tariff", "input", "pricing"];
const sources = filesUnder("functions")
  .filter((path) => path.includes("/") && /\.tsx?$/.test(path))
  .map((path) => ({ path, layer: path.split("/")[0], text: readFileSync(`functions/${path}`, "utf8") }));
const pathsWhere = (matches) => sources.filter(matches).map(({ path }) => path);

test("imports run down the layers, never up", () => {
  expect([...new Set(sources.map(({ layer }) => layer))].sort()).toEqual(LAYERS.toSorted());
  const imports = sources.flatMap(({ path, layer, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) => {
      return { path, layer, imported: new URL(target, `file:///functions/${path}`).pathname.split("/")[2] };
    }),
  );
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(imports.filter(({ layer, imported }) => LAYERS.indexOf(imported) < LAYERS.indexOf(layer))).toEqual([]);
});

test("only entry points read the clock or the environment", () => {
  const outsideTheCommand = pathsWhere(
    ({ layer, text }) => layer !== "cli" && /process\.env|new Date\(\)|Date\.now/.test(text),
  );
  expect(outsideTheCommand).toEqual(["adjust/handler.ts", "notice/browser/widget.ts", "publish/handler.ts"]);
});

test("pricing does no I/O", () => {
  expect(pathsWhere(({ layer, text }) => layer === "pricing" && /"node:|fetch\(|console\./.test(text))).toEqual([]);
});

test("no code names an area, the examples in --help aside", () => {
  const ids = filesUnder("tariffs/areas").map((name) => name.split(/[-.]/)[0]);
  const withoutExamples = (text) => text.replace(/examples: \[.*?\],\n|Examples:.*?"/gs, "");
  expect(pathsWhere(({ text }) => new RegExp(`\\b(${ids.join("|")})\\b`, "i").test(withoutExamples(text)))).toEqual([]);
});
