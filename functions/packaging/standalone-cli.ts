import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { FONT_MODULE_PATHS, PACKAGE_MANIFEST } from "../runtime/installation.ts";
import { toRelativeFileName } from "../tariff/folder/tariff-source.ts";
import { COMMONJS_GLOBALS_SHIM } from "./commonjs.ts";
import { listBundledPackageFolders } from "./licences.ts";

/** The contents of files, keyed by paths with forward slashes. */
export type FileContentsByPath = Map<string, Uint8Array | string>;

/** The files that gencho looks up by package name at run time, which therefore have to stay under node_modules. */
const RUNTIME_PACKAGE_ASSETS = [
  ...Object.values(FONT_MODULE_PATHS),
  "quickjs-wasi/package.json",
  "quickjs-wasi/quickjs.wasm",
];

export interface StandaloneCliBundle {
  files: FileContentsByPath;
  /** The folders of the npm packages that contributed to the bundle, whose licences have to go with it. */
  packageFolders: string[];
}

/**
 * Bundles the gencho command with every file that it reads, so that it runs with no package installed. Call it in a
 * checkout that has been built. `platform` is a name such as "win32-x64".
 */
export async function bundleStandaloneCli(platform: string): Promise<StandaloneCliBundle> {
  const { outputFiles, metafile } = await build({
    entryPoints: { gencho: "functions/cli/bin.ts" },
    outdir: "dist",
    outExtension: { ".js": ".mjs" },
    bundle: true,
    // Code that is imported on demand stays in separate files, which keeps start-up fast.
    splitting: true,
    minify: true,
    keepNames: true,
    platform: "node",
    target: "node22",
    format: "esm",
    mainFields: ["module", "main"],
    banner: { js: COMMONJS_GLOBALS_SHIM },
    write: false,
    metafile: true,
  });
  const manifest = {
    name: "gencho",
    version: PACKAGE_MANIFEST.version,
    standsAlone: true,
    devDependencies: {},
    exports: { "./package.json": "./package.json" },
  };
  const files: FileContentsByPath = new Map([
    ...outputFiles.map(({ path, contents }) => [toRelativeFileName(".", path), contents] as const),
    ...readFolderForPackaging("dist/browser", "dist/browser"),
    ...readFolderForPackaging("tariffs", "tariffs"),

    ...RUNTIME_PACKAGE_ASSETS.map(
      (path) => [`node_modules/${path}`, readFileSync(join("node_modules", path))] as const,
    ),
    // classic-level and unicode-properties look for these files beside their own code. classic-level (LevelDB) is
    // needed to read the ledgers of releases 1.0.0 and 1.1.0.
    ...readFolderForPackaging(`node_modules/classic-level/prebuilds/${platform}`, `dist/prebuilds/${platform}`),
    ["dist/data.trie", readFileSync("node_modules/unicode-properties/data.trie")],
  ]);
  files.set("package.json", JSON.stringify(manifest));
  const inputPaths = [...Object.keys(metafile.inputs), ...RUNTIME_PACKAGE_ASSETS.map((path) => `node_modules/${path}`)];
  return { files, packageFolders: listBundledPackageFolders(inputPaths) };
}

/** Reads every file under a folder, and pairs its contents with its path under `destination`. */
function readFolderForPackaging(folder: string, destination: string): (readonly [string, Uint8Array])[] {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
  return paths.map((path) => [`${destination}/${toRelativeFileName(folder, path)}`, readFileSync(path)]);
}
