import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Code } from "aws-cdk-lib/aws-lambda";
import { keepUntranslated, type Language, type LocalizedText } from "../functions/core/localization.ts";
import { Refusal } from "../functions/core/refusal.ts";
import {
  BROWSER_ASSETS_FOLDER,
  FONT_MODULE_PATHS,
  getFontFilePaths,
  PACKAGE_ROOT,
  PACKAGED_TARIFFS,
} from "../functions/runtime/installation.ts";
import { type TariffFileSource } from "../functions/tariff/folder/tariff-source.ts";

export type LambdaBundleName = "adjust" | "publish" | "desk";

/**
 * Files and folders to add to a Lambda bundle. Each key is a path inside the bundle, and its value is the local path.
 */
export type ExtraBundleFiles = ReadonlyMap<string, string>;

/** Checks the tariff folder that a stack is given. A stack with a desk needs no area, and no folder at all. */
export function loadTariffFolderToDeploy(
  folder: string | undefined,
  language: Language,
  hasDesk: boolean,
): TariffFileSource {
  if (folder !== undefined) {
    // A path that does not exist is more likely a typing mistake than an empty folder.
    requireValidTariffs(folder, language, hasDesk && existsSync(folder));
    return { own: folder, packaged: PACKAGED_TARIFFS };
  }
  if (hasDesk) return { own: "(no folder)", packaged: PACKAGED_TARIFFS, kept: new Map() };
  const problem: LocalizedText = {
    en: "Set tariffs to the path of the tariff folder. Only a stack with people can do without one.",
    ja: "tariffs に、料金表のフォルダーを指定してください。省略できるのは、people を設定した場合だけです。",
  };
  throw new Refusal(keepUntranslated(problem[language]));
}

/**
 * Throws a refusal unless the tariff folder passes `gencho check`, and passes on any warnings. The check runs as a
 * child process, because it is asynchronous and a construct cannot wait for a promise.
 */
function requireValidTariffs(folder: string, language: Language, mayBeEmpty: boolean): void {
  const command = join(PACKAGE_ROOT, "dist", "functions", "cli", "bin.js");
  const flags = ["--tariffs", folder, "--lang", language, ...(mayBeEmpty ? ["--allow-empty"] : [])];
  const { status, stderr } = spawnSync(process.execPath, [command, "check", ...flags], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) {
    const heading: LocalizedText = {
      en: "The tariffs cannot be deployed.",
      ja: "区域ファイルなどに誤りがあるため、AWSに反映できません。",
    };
    throw new Refusal(keepUntranslated(`${heading[language]}\n${stderr.trimEnd()}`));
  }
  process.stderr.write(stderr);
}

/** Gives the fonts and browser files that the publish Lambda needs to render the site. */
export function getRendererAssetFiles(): ExtraBundleFiles {
  const { regular, bold } = getFontFilePaths();
  return new Map([
    ["regular.ttf", regular],
    ["bold.ttf", bold],
    ["browser", BROWSER_ASSETS_FOLDER],
  ]);
}

/**
 * Gives the files of the package that the desk reads, at the paths that they have in an installed package. The desk's
 * code then finds them in the same way on Lambda as on a laptop.
 */
export function getDeskPackageFiles(): ExtraBundleFiles {
  const { regular, bold } = getFontFilePaths();
  return new Map([
    ["package.json", join(PACKAGE_ROOT, "package.json")],
    ["dist/browser", BROWSER_ASSETS_FOLDER],
    [`node_modules/${FONT_MODULE_PATHS.regular}`, regular],
    [`node_modules/${FONT_MODULE_PATHS.bold}`, bold],
  ]);
}

/**
 * Copies a job's prebuilt Lambda bundle and its extra files to a temporary folder, and passes that to `use` as a code
 * asset. The bundles are built with the package, so deploying needs no bundler. `use` must bind the code to a function
 * before it returns, because the folder is then deleted.
 */
export function withLambdaCodeAsset<T>(job: LambdaBundleName, extraFiles: ExtraBundleFiles, use: (code: Code) => T): T {
  const folder = mkdtempSync(join(tmpdir(), `gencho-${job}-`));
  try {
    cpSync(join(PACKAGE_ROOT, "dist", "lambda", job), folder, { recursive: true });
    for (const [pathInBundle, path] of extraFiles)
      cpSync(path, join(folder, pathInBundle), { recursive: true, dereference: true });
    // Makes every file readable by all, because Lambda runs as another user. CDK keeps each file's mode, and leaves the
    // mode out of the asset's hash.
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true }))
      chmodSync(join(entry.parentPath, entry.name), entry.isDirectory() ? 0o755 : 0o644);
    return use(Code.fromAsset(folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
