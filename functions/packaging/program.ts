import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { distinct } from "../core/lists.ts";
import { MANIFEST } from "../runtime/installation.ts";
import { nameIn } from "../tariff/folder.ts";
import { COMMONJS_GLOBALS } from "./commonjs.ts";

/** By path, with forward slashes. */
export type Files = Map<string, Uint8Array | string>;

/** What the program finds by its package's name. */
const BY_NAME = [
  "@expo-google-fonts/biz-udpgothic/400Regular/BIZUDPGothic_400Regular.ttf",
  "@expo-google-fonts/biz-udpgothic/700Bold/BIZUDPGothic_700Bold.ttf",
  "quickjs-wasi/package.json",
  "quickjs-wasi/quickjs.wasm",
];

export interface Program {
  files: Files;
  /** The folders of the packages that it holds something of. */
  packages: string[];
}

/** The command with all that it reads, and no installed package. It is made in a built checkout, for a platform such as "win32-x64". */
export async function bundleProgram(platform: string): Promise<Program> {
  const { outputFiles, metafile } = await build({
    entryPoints: { gencho: "functions/cli/bin.ts" },
    outdir: "dist",
    outExtension: { ".js": ".mjs" },
    bundle: true,
    // What is imported on demand stays so, which keeps the start quick.
    splitting: true,
    minify: true,
    keepNames: true,
    platform: "node",
    target: "node22",
    format: "esm",
    alias: { libsql: "./functions/packaging/built-in-sqlite.ts" },
    mainFields: ["module", "main"],
    banner: { js: COMMONJS_GLOBALS },
    write: false,
    metafile: true,
  });
  const manifest = {
    name: "gencho",
    version: MANIFEST.version,
    standsAlone: true,
    devDependencies: {},
    exports: { "./package.json": "./package.json" },
  };
  const files: Files = new Map([
    ...outputFiles.map(({ path, contents }) => [nameIn(".", path), contents] as const),
    ...filesOf("dist/browser", "dist/browser"),
    ...filesOf("tariffs", "tariffs"),

    ...BY_NAME.map((path) => [`node_modules/${path}`, readFileSync(join("node_modules", path))] as const),
    // These two libraries look beside their own code. LevelDB reads the ledgers of 1.0.0 and 1.1.0.
    ...filesOf(`node_modules/classic-level/prebuilds/${platform}`, `dist/prebuilds/${platform}`),
    ["dist/data.trie", readFileSync("node_modules/unicode-properties/data.trie")],
  ]);
  files.set("package.json", JSON.stringify(manifest));
  const paths = [...Object.keys(metafile.inputs), ...BY_NAME.map((path) => `node_modules/${path}`)];
  const packages = paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return { files, packages: distinct(packages) };
}

function filesOf(folder: string, place: string): (readonly [string, Uint8Array])[] {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
  return paths.map((path) => [`${place}/${nameIn(folder, path)}`, readFileSync(path)]);
}
