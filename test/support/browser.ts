import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];

/** The browsers that can show their own labels in Japanese, which the headless shell cannot. */
export const FULL_BROWSER_COMMANDS = ["chromium", "chromium-browser", "google-chrome"];

/**
 * Launches the first of the named browsers that is on PATH; the headless shell is the quickest. The browser can reach
 * only 127.0.0.1.
 */
export async function launchBrowser(names = ["chromium-headless-shell", ...FULL_BROWSER_COMMANDS]) {
  const folders = process.env.PATH.split(delimiter);
  const installed = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!installed)
    throw new Error("The browser tests need Chromium on PATH. On Debian: apt-get install chromium-headless-shell");
  return chromium.launch({ executablePath: installed, args: CHROMIUM_FLAGS });
}

const AXE_CORE_SCRIPT = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Runs axe-core on the page in its current state. Frames of other origins are left out. */
export async function findAccessibilityViolations(page, tags) {
  await Promise.all(page.frames().map((frame) => frame.evaluate(`${AXE_CORE_SCRIPT};0`)));
  const options = { resultTypes: ["violations"], ...(tags && { runOnly: tags }) };
  const violations = await page.evaluate(
    async (axeOptions) => (await globalThis.axe.run(axeOptions)).violations,
    options,
  );
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
