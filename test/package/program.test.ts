import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renderLicencesFile } from "../../functions/packaging/licences.ts";
import { bundleStandaloneCli } from "../../functions/packaging/standalone-cli.ts";
import { contentsOf, temporaryFolder, write } from "../support/folders.ts";
import { retailer } from "../support/gencho.ts";

// The zip's program, made for this system. `npm run test:windows` tries the zip itself.

test("the bundled program stands alone, and draws the same site from the same ledger", async () => {
  const platform = process.platform === "darwin" ? "darwin-x64+arm64" : `${process.platform}-${process.arch}`;
  const { files, packages } = await bundleStandaloneCli(platform);
  const [app, bundled, installed] = [temporaryFolder(), retailer(), retailer()];
  for (const [path, content] of files) write(join(app, path), Buffer.from(content));
  const run = (...args) =>
    execFileSync(process.execPath, [join(app, "dist/gencho.mjs"), ...args], { cwd: app, env: {}, stdio: "pipe" });
  run("run", "--today", "2026-12-20", "--tariffs", bundled.tariffs, "--data", bundled.data);
  await installed.run("run");
  expect(contentsOf(bundled.site)).toEqual(contentsOf(installed.site));
  expect((await bundled.run("run")).json).toMatchObject({ recorded: 0, filesWritten: 0 });
  expect(() => run("init", "my-gas")).toThrow("needs no project");
  expect(renderLicencesFile(packages)).toMatch(/^pdfkit \d/m);
});
