import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";
import { unpackBrowserFromNpm } from "./browser-from-npm.ts";

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];

/** The browsers that can show their own labels in Japanese, which the headless shell cannot. */
export const FULL_BROWSER_COMMANDS = ["chromium", "chromium-browser", "google-chrome"];

/** Where Chrome and Edge are installed on the systems that do not put them on PATH. */
const USUAL_BROWSER_PATHS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
  String.raw`C:\Program Files\Google\Chrome\Application\chrome.exe`,
  String.raw`C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe`,
];

/**
 * Launches the first of the named browsers that is installed, or else the one that came from npm. The headless shell is
 * the quickest. The browser can reach only 127.0.0.1.
 */
export async function launchBrowser(names = ["chromium-headless-shell", ...FULL_BROWSER_COMMANDS]) {
  const folders = process.env.PATH.split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const installed = [...onPath, ...USUAL_BROWSER_PATHS].find(existsSync);
  const browser = installed ? { executablePath: installed } : await unpackBrowserFromNpm();
  return chromium.launch({ ...browser, args: CHROMIUM_FLAGS });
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
