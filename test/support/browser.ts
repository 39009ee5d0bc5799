import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

const ARGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];

/** Browsers that have their own words in Japanese, as the headless shell has not. */
export const WHOLE_BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

/** The first of these that is on PATH; the headless shell is the quickest. It can reach 127.0.0.1 and nothing else. */
export async function launchBrowser(names = ["chromium-headless-shell", ...WHOLE_BROWSERS]) {
  const folders = process.env.PATH.split(delimiter);
  const installed = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!installed)
    throw new Error("The browser tests need Chromium on PATH. On Debian: apt-get install chromium-headless-shell");
  return chromium.launch({ executablePath: installed, args: ARGS });
}

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Checks the page where it stands. Frames of other origins are left out. */
export async function violationsOn(page, tags) {
  await Promise.all(page.frames().map((frame) => frame.evaluate(`${AXE};0`)));
  const options = { resultTypes: ["violations"], ...(tags && { runOnly: tags }) };
  const violations = await page.evaluate(async (own) => (await globalThis.axe.run(own)).violations, options);
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
