import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";

const CACHE = join("node_modules", ".cache", "windows");

export function installedVersion(name: string): string {
  const manifest = JSON.parse(readFileSync(join("node_modules", name, "package.json"), "utf8"));
  return z.object({ version: z.string() }).parse(manifest).version;
}

/** The folder of a package for another system, which npm would not install here unless forced. It is kept for next time. */
export function foreignPackage(name: string, version: string, npm: string): string {
  const place = join(CACHE, `${name.replace("/", "-")}@${version}`);
  if (!existsSync(place)) {
    const draft = `${place}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true });
    const flags = [
      "--prefix",
      draft,
      "--force",
      "--ignore-scripts",
      "--no-bin-links",
      "--no-audit",
      "--no-fund",
      "--loglevel",
      "error",
    ];
    execFileSync(process.execPath, [npm, "install", ...flags, `${name}@${version}`], { stdio: "inherit" });
    renameSync(draft, place);
  }
  return join(place, "node_modules", name);
}
