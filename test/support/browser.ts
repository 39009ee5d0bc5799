import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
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

/** Legacy mode checks the page where it stands, without opening a second one. Frames of other origins are left out. */
export async function violationsOn(page, tags) {
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  const { violations } = await (tags ? axe.withTags(tags) : axe).analyze();
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
