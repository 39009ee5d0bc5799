import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { readJsonFile, writeFileWithFolders } from "./folders.ts";

const CHECKOUT_FOLDER = resolve(import.meta.dirname, "../..");
const CACHE_FOLDER = join(realpathSync(tmpdir()), "gencho-release-builds");

/**
 * Builds an earlier commit, or finds its build in the cache, and returns the folder of that package.
 * The build keeps its own version number, unless `version` gives it another.
 */
export function buildRelease(revision: string, version?: string): string {
  const runGit = (...args: string[]): Buffer => execFileSync("git", args, { cwd: CHECKOUT_FOLDER, maxBuffer: 2 ** 30 });
  const commit = String(runGit("rev-parse", "--verify", `${revision}^{commit}`)).trim();
  const canShareModules =
    listDependencies(String(runGit("show", `${commit}:package-lock.json`))) ===
    listDependencies(readFileSync(join(CHECKOUT_FOLDER, "package-lock.json"), "utf8"));
  const modules = canShareModules ? createHash("sha256").update(CHECKOUT_FOLDER).digest("hex").slice(0, 8) : "own";
  const cached = join(CACHE_FOLDER, `${commit.slice(0, 12)}-as-${version ?? "released"}-modules-${modules}`);
  if (existsSync(cached)) return cached;

  console.log(`Building ${revision} in ${cached}`);
  mkdirSync(CACHE_FOLDER, { recursive: true, mode: 0o700 });
  // The build moves into place only when it is complete, so an interrupted one is never reused.
  const draft = mkdtempSync(`${cached}-draft-`);
  try {
    execFileSync("tar", ["-x", "-C", draft], { input: runGit("archive", commit) });
    if (canShareModules) symlinkSync(join(CHECKOUT_FOLDER, "node_modules"), join(draft, "node_modules"));
    // `npm ci` also builds, through the `prepare` script.
    execFileSync("npm", canShareModules ? ["run", "build"] : ["ci"], { cwd: draft, stdio: "inherit" });
    if (version)
      writeFileWithFolders(
        join(draft, "package.json"),
        JSON.stringify({ ...readJsonFile(draft, "package.json"), version }, null, 2),
      );
    renameSync(draft, cached);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return cached;
}

/** Returns what a lock file installs, without the entry for gencho itself. */
function listDependencies(lockFile: string): string {
  const { packages }: { packages: Record<string, unknown> } = JSON.parse(lockFile);
  return JSON.stringify(Object.entries(packages).filter(([path]) => path !== ""));
}
