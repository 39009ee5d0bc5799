import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { createTemporaryFolder, readJsonFile, writeFileWithFolders } from "../support/folders.ts";

// Tests the npm package as a user installs it, but with no network. The installation has the files that npm would pack,
// and links to the declared dependencies only.

const packageJson = readJsonFile("package.json");
const installFolder = createTemporaryFolder();
const packSourceFolder = createTemporaryFolder();
for (const name of ["dist", "docs", "tariffs", "test", "functions", "LICENSE"])
  cpSync(name, join(packSourceFolder, name), { recursive: true });
writeFileWithFolders(join(packSourceFolder, "package.json"), JSON.stringify({ ...packageJson, scripts: {} }));
const [{ files }] = JSON.parse(
  execFileSync("npm", ["pack", "--dry-run", "--json", "--offline"], { cwd: packSourceFolder, encoding: "utf8" }),
);
const packedPaths = files.map(({ path }) => path);
for (const path of packedPaths) cpSync(path, join(installFolder, "node_modules/gencho", path));
writeFileWithFolders(
  join(installFolder, "package.json"),
  JSON.stringify({ type: "module", dependencies: { gencho: "file:gencho-1.0.0.tgz" } }),
);

writeFileWithFolders(join(installFolder, "gencho-1.0.0.tgz"), "the tarball");

function linkDependencies(names) {
  for (const name of names) {
    mkdirSync(dirname(join(installFolder, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(installFolder, "node_modules", name));
  }
}
linkDependencies(Object.keys(packageJson.dependencies));

const runNode = (args, cwd = installFolder) =>
  execFileSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  });
const runInstalledGencho = (commandLine, cwd) =>
  runNode(
    [
      join(installFolder, "node_modules/gencho", packageJson.bin.gencho),
      ...commandLine.split(" "),
      "--today",
      "2026-12-20",
    ],
    cwd,
  );

test("the package holds no tests, sources or tools, and needs no CDK", () => {
  expect(packedPaths.filter((path) => /^(test|functions)\/|build\.|packaging|handler\.js/.test(path))).toEqual([]);
  expect(
    Object.keys(packageJson.dependencies).filter((name) => /cdk|constructs|esbuild|vitest|typescript/.test(name)),
  ).toEqual([]);
  expect(runInstalledGencho("calc ozora --month 2024-11")).toContain("686.35");
});

test("the API's example runs, and its types reject a number for money", () => {
  writeFileWithFolders(
    join(installFolder, "example.js"),
    /```js\n(.*?)```/s.exec(readFileSync("docs/api.md", "utf8"))[1],
  );
  expect(runNode(["example.js"])).toBe("4147\n");
  const typeScriptSource = `import { billFor, type PricedMonth } from "gencho";
    declare const prices: PricedMonth;
    export const charge: string = billFor(prices, { plan: "general", usage: "4.6" }).charge;
    // @ts-expect-error
    billFor(prices, { plan: "general", usage: 4.6 });`;
  writeFileWithFolders(join(installFolder, "typed.ts"), typeScriptSource);
  expect(
    runNode([resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts"]),
  ).toBe("");
});

test("init starts a project that checks, publishes and synthesizes", () => {
  runInstalledGencho("init my-gas");
  const project = join(installFolder, "my-gas");
  // The project can be moved to another PC.
  expect(readJsonFile(project, "package.json").dependencies.gencho).toBe("file:gencho-1.0.0.tgz");
  expect(readFileSync(join(project, "gencho-1.0.0.tgz"), "utf8")).toBe("the tarball");
  expect(() => runInstalledGencho("init my-gas")).toThrow("is not an empty folder");
  expect(runInstalledGencho("check", project)).toBe("Checked 1 area: 0 errors, 0 warnings.\n");
  expect(runInstalledGencho("run", project)).toContain("Recorded 2 months");
  expect(readFileSync(join(project, ".gencho/site/main/2027-01/notice.pdf"), "latin1")).toMatch(/^%PDF/);
  linkDependencies(Object.keys(packageJson.peerDependencies));
  runNode(["app.mjs"], project);
  expect(readJsonFile(project, "cdk.out/Gencho.template.json").Resources).toHaveProperty("GenchoStorageLedgerA5B4A311");
});
