import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Code } from "aws-cdk-lib/aws-lambda";
import { type Language, verbatim, type Words } from "../functions/core/language.ts";
import { Refusal } from "../functions/core/refusal.ts";
import { BROWSER_FOLDER, fontFiles, PACKAGE_ROOT } from "../functions/runtime/installation.ts";

/** Files and folders to put beside a function's code: their place there, and their path here. */
export type Extras = ReadonlyMap<string, string>;

/** A construct cannot wait for a promise, so the check runs as the command that it is. */
export function requireSoundTariffs(folder: string, language: Language): void {
  const command = join(PACKAGE_ROOT, "dist", "functions", "cli", "bin.js");
  const { status, stderr } = spawnSync(process.execPath, [command, "check", "--tariffs", folder, "--lang", language], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) {
    const refused: Words = {
      en: "The tariffs cannot be deployed.",
      ja: "区域ファイルなどに誤りがあるため、AWSに反映できません。",
    };
    throw new Refusal(verbatim(`${refused[language]}\n${stderr.trimEnd()}`));
  }
  process.stderr.write(stderr);
}

export function pressFiles(): Extras {
  const { regular, bold } = fontFiles();
  return new Map([
    ["regular.ttf", regular],
    ["bold.ttf", bold],
    ["browser", BROWSER_FOLDER],
  ]);
}

/** The bundles are built with the package, so deploying needs no bundler. `use` must bind the code before it returns. */
export function withCode<T>(job: "adjust" | "publish", extras: Extras, use: (code: Code) => T): T {
  const folder = mkdtempSync(join(tmpdir(), `gencho-${job}-`));
  try {
    cpSync(join(PACKAGE_ROOT, "dist", "lambda", job), folder, { recursive: true });
    for (const [place, path] of extras) cpSync(path, join(folder, place), { recursive: true, dereference: true });
    // Lambda runs as another user. CDK keeps each file's mode, and leaves it out of the asset's hash.
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true }))
      chmodSync(join(entry.parentPath, entry.name), entry.isDirectory() ? 0o755 : 0o644);
    return use(Code.fromAsset(folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
