import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";

const PACKAGE_CACHE_FOLDER = join("node_modules", ".cache", "windows");

export function readInstalledPackageVersion(name: string): string {
  const manifest = JSON.parse(readFileSync(join("node_modules", name, "package.json"), "utf8"));
  return z.object({ version: z.string() }).parse(manifest).version;
}

/**
 * Installs a package that is built for another operating system, which npm does only when forced, and returns the
 * package's folder. The installation is cached for the next build.
 */
export function installPackageForOtherPlatform(name: string, version: string, npmScriptPath: string): string {
  const installFolder = join(PACKAGE_CACHE_FOLDER, `${name.replace("/", "-")}@${version}`);
  if (!existsSync(installFolder)) {
    const temporaryFolder = `${installFolder}.draft`;
    rmSync(temporaryFolder, { recursive: true, force: true });
    mkdirSync(temporaryFolder, { recursive: true });
    const flags = [
      "--prefix",
      temporaryFolder,
      "--force",
      "--ignore-scripts",
      "--no-bin-links",
      "--no-audit",
      "--no-fund",
      "--loglevel",
      "error",
    ];
    execFileSync(process.execPath, [npmScriptPath, "install", ...flags, `${name}@${version}`], { stdio: "inherit" });
    renameSync(temporaryFolder, installFolder);
  }
  return join(installFolder, "node_modules", name);
}
