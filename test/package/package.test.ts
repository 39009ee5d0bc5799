import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { createTemporaryFolder, listFilesRecursively, readJsonFile, writeFileWithFolders } from "../support/folders.ts";

// Tests the npm package as a user installs it, but with no network. The installation has the files that npm would pack,
// and links to the declared dependencies only.

const packageJson = readJsonFile("package.json");
const installFolder = createTemporaryFolder();
const packSourceFolder = createTemporaryFolder();
for (const name of ["dist", "docs", "tariffs", "test", "functions", "LICENSE", "README.md"])
  cpSync(name, join(packSourceFolder, name), { recursive: true });
writeFileWithFolders(join(packSourceFolder, "package.json"), JSON.stringify({ ...packageJson, scripts: {} }));
const [{ files }] = JSON.parse(
  execFileSync("npm", ["pack", "--dry-run", "--json", "--offline"], { cwd: packSourceFolder, encoding: "utf8" }),
);
const packedPaths = files.map(({ path }) => path);
for (const path of packedPaths) cpSync(path, join(installFolder, "node_modules/gencho", path));
writeFileWithFolders(join(installFolder, "package.json"), JSON.stringify({ type: "module" }));

// From here on, the folder that was packed stands in for a built checkout.
cpSync("package.json", join(packSourceFolder, "package.json"));
linkDependencies(Object.keys(packageJson.dependencies), packSourceFolder);

function linkDependencies(names, folder) {
  for (const name of names) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  }
}
linkDependencies(Object.keys(packageJson.dependencies), installFolder);

/**
 * Runs the real `npm install` in a project, with scripts allowed and no network. npm finds an empty package of the
 * right version for everything but gencho, and so fetches nothing. Links to the real packages then take their place.
 */
function installProjectOffline(project) {
  const names = Object.keys({ ...packageJson.dependencies, ...readJsonFile(project, "package.json").devDependencies });
  for (const name of names) {
    const { version } = readJsonFile("node_modules", name, "package.json");
    writeFileWithFolders(join(project, "node_modules", name, "package.json"), JSON.stringify({ name, version }));
  }
  execFileSync("npm", ["install", "--offline", "--no-audit", "--no-fund", "--ignore-scripts=false"], { cwd: project });
  for (const name of names) rmSync(join(project, "node_modules", name), { recursive: true });
  linkDependencies(names, project);
}

const runNode = (args, cwd = installFolder) =>
  execFileSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  });
const runGenchoIn = (packageFolder, commandLine, cwd) =>
  runNode([join(packageFolder, packageJson.bin.gencho), ...commandLine.split(" "), "--today", "2026-12-20"], cwd);
const runInstalledGencho = (commandLine, cwd) =>
  runGenchoIn(join(installFolder, "node_modules/gencho"), commandLine, cwd);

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

test("init writes nothing when the checkout is not fully built", () => {
  const [bundles, parent] = [join(packSourceFolder, "dist/lambda"), createTemporaryFolder()];
  renameSync(bundles, `${bundles}-aside`);
  try {
    expect(() => runGenchoIn(packSourceFolder, "init my-gas", parent)).toThrow(/is not fully built.*npm run build/);
  } finally {
    renameSync(`${bundles}-aside`, bundles);
  }
  expect(readdirSync(parent)).toEqual([]);
});

test("the project that init writes installs, publishes and synthesizes after its checkout has been moved away", () => {
  const [parent, elsewhere] = [createTemporaryFolder(), createTemporaryFolder()];
  runGenchoIn(packSourceFolder, "init my-gas --email ryokin@example.jp", parent);
  expect(() => runInstalledGencho("init my-gas", parent)).toThrow("is not an empty folder");
  renameSync(packSourceFolder, join(elsewhere, "checkout"));
  const project = join(elsewhere, "料金 project");
  renameSync(join(parent, "my-gas"), project);

  installProjectOffline(project);
  const installed = join(project, "node_modules/gencho");
  expect(listFilesRecursively(installed).sort()).toEqual(packedPaths.toSorted());
  expect(readJsonFile(installed, "package.json")).not.toHaveProperty("scripts");
  expect(
    execFileSync(join(project, "node_modules/.bin/gencho"), ["check"], {
      cwd: project,
      env: { PATH: dirname(process.execPath) },
      encoding: "utf8",
    }),
  ).toBe("Checked 1 area: 0 errors, 0 warnings.\n");
  expect(runGenchoIn(installed, "run", project)).toContain("Recorded 1 month");
  expect(readFileSync(join(project, ".gencho/site/main/2027-01/notice.pdf"), "latin1")).toMatch(/^%PDF/);
  expect(existsSync(join(project, ".gencho/site/main/2026-12"))).toBe(false);

  runNode(["app.mjs"], project);
  const { Resources } = readJsonFile(project, "cdk.out/Gencho.template.json");
  expect(Resources).toHaveProperty("GenchoStorageLedgerA5B4A311");
  expect(Object.values(Resources).filter(({ Type }) => Type === "AWS::SNS::Subscription")).toMatchObject([
    { Properties: { Endpoint: "ryokin@example.jp" } },
  ]);

  // An installed copy packs itself into the very tarball that it came from.
  runGenchoIn(installed, "init second --local", parent);
  const tarball = `gencho-${packageJson.version}.tgz`;
  expect(readFileSync(join(parent, "second", tarball)).equals(readFileSync(join(project, tarball)))).toBe(true);
});
