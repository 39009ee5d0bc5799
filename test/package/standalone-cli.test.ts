import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renderLicencesFile } from "../../functions/packaging/licences.ts";
import { bundleStandaloneCli } from "../../functions/packaging/standalone-cli.ts";
import { createTemporaryFolder, readFolderContents, writeFileWithFolders } from "../support/folders.ts";
import { createTestCompany } from "../support/gencho.ts";

// Tests the standalone program of the Windows zip, bundled for this system. `npm run test:windows` tests the zip
// itself.

test("the bundled program needs no installed packages, and renders the same site as the installed one", async () => {
  const platform = process.platform === "darwin" ? "darwin-x64+arm64" : `${process.platform}-${process.arch}`;
  const { files, packageFolders } = await bundleStandaloneCli(platform);
  const [app, bundled, installed] = [createTemporaryFolder(), createTestCompany(), createTestCompany()];
  for (const [path, content] of files) writeFileWithFolders(join(app, path), Buffer.from(content));
  const runBundledProgram = (...args) =>
    execFileSync(process.execPath, [join(app, "dist/gencho.mjs"), ...args], { cwd: app, env: {}, stdio: "pipe" });
  runBundledProgram("run", "--today", "2026-12-20", "--tariffs", bundled.tariffs, "--data", bundled.data);
  await installed.run("run");
  expect(readFolderContents(bundled.site)).toEqual(readFolderContents(installed.site));
  expect((await bundled.run("run")).json).toMatchObject({ recorded: 0, filesWritten: 0 });
  expect(() => runBundledProgram("init", "my-gas")).toThrow("needs no project");
  expect(renderLicencesFile(packageFolders)).toMatch(/^pdfkit \d/m);
});
