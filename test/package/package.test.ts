import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { readJson, temporaryFolder, write } from "../support/folders.ts";

// An installation with no network: the files that npm would pack, beside links to the declared dependencies alone.

const manifest = readJson("package.json");
const home = temporaryFolder();
const listing = temporaryFolder();
for (const name of ["dist", "docs", "tariffs", "test", "functions", "LICENSE"])
  cpSync(name, join(listing, name), { recursive: true });
write(join(listing, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
const [{ files }] = JSON.parse(
  execFileSync("npm", ["pack", "--dry-run", "--json", "--offline"], { cwd: listing, encoding: "utf8" }),
);
const packed = files.map(({ path }) => path);
for (const path of packed) cpSync(path, join(home, "node_modules/gencho", path));
write(
  join(home, "package.json"),
  JSON.stringify({ type: "module", dependencies: { gencho: "file:gencho-1.0.0.tgz" } }),
);

write(join(home, "gencho-1.0.0.tgz"), "the tarball");

function install(names) {
  for (const name of names) {
    mkdirSync(dirname(join(home, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(home, "node_modules", name));
  }
}
install(Object.keys(manifest.dependencies));

const node = (args, cwd = home) =>
  execFileSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  });
const gencho = (words, cwd) =>
  node([join(home, "node_modules/gencho", manifest.bin.gencho), ...words.split(" "), "--today", "2026-12-20"], cwd);

test("the package holds no tests, sources or tools, and needs no CDK", () => {
  expect(packed.filter((path) => /^(test|functions)\/|build\.|packaging|handler\.js/.test(path))).toEqual([]);
  expect(
    Object.keys(manifest.dependencies).filter((name) => /cdk|constructs|esbuild|vitest|typescript/.test(name)),
  ).toEqual([]);
  expect(gencho("calc ozora --month 2024-11")).toContain("686.35");
});

test("the API's example runs, and its types reject a number for money", () => {
  write(join(home, "example.js"), /```js\n(.*?)```/s.exec(readFileSync("docs/api.md", "utf8"))[1]);
  expect(node(["example.js"])).toBe("4147\n");
  const typed = `import { billFor, type PricedMonth } from "gencho";
    declare const prices: PricedMonth;
    export const charge: string = billFor(prices, { plan: "general", usage: "4.6" }).charge;
    // @ts-expect-error
    billFor(prices, { plan: "general", usage: 4.6 });`;
  write(join(home, "typed.ts"), typed);
  expect(
    node([resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts"]),
  ).toBe("");
});

test("init starts a project that checks, publishes and synthesizes", () => {
  gencho("init my-gas");
  const project = join(home, "my-gas");
  // The project can be moved to another PC.
  expect(readJson(project, "package.json").dependencies.gencho).toBe("file:gencho-1.0.0.tgz");
  expect(readFileSync(join(project, "gencho-1.0.0.tgz"), "utf8")).toBe("the tarball");
  expect(() => gencho("init my-gas")).toThrow("is not an empty folder");
  expect(gencho("check", project)).toBe("Checked 1 area: 0 errors, 0 warnings.\n");
  expect(gencho("run", project)).toContain("Recorded 2 months");
  expect(readFileSync(join(project, ".gencho/site/main/2027-01/notice.pdf"), "latin1")).toMatch(/^%PDF/);
  install(Object.keys(manifest.peerDependencies));
  node(["app.mjs"], project);
  expect(readJson(project, "cdk.out/Gencho.template.json").Resources).toHaveProperty("GenchoStorageLedgerA5B4A311");
});
