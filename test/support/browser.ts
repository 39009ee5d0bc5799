import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const ARGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];

/** Chromium from PATH, or else the one that npm installed. It can reach 127.0.0.1 and nothing else. */
export async function launchBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const installed = process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
  if (installed) return chromium.launch({ executablePath: installed, args: ARGS });

  const { default: packaged, inflate } = await import("@sparticuz/chromium");
  // The package also holds the NSS libraries that a bare machine lacks.
  await inflate("node_modules/@sparticuz/chromium/bin/al2023.tar.br");
  const executablePath = await packaged.executablePath();
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: join(tmpdir(), "al2023", "lib"),
    FONTCONFIG_PATH: join(tmpdir(), "fonts"),
  };
  return chromium.launch({ executablePath, env, args: ARGS });
}
