import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { build } from "esbuild";
import { z } from "zod";
import { COMMONJS_GLOBALS_SHIM } from "./commonjs.ts";
import { listBundledPackageFolders, renderLicencesFile } from "./licences.ts";

/**
 * The libraries that nearly every command needs, which are bundled with it. The others are imported on demand from
 * node_modules, where npm can update them.
 */
const START_UP_LIBRARIES = [
  "commander",
  "csv-parse",
  "decimal.js",
  "fastest-levenshtein",
  "fraction.js",
  "jsep",
  "p-map",
  "p-retry",
  "string-width",
  "yaml",
  "zod",
];

const dependenciesSchema = z.record(z.string(), z.string());
const manifestSchema = z.object({ dependencies: dependenciesSchema, optionalDependencies: dependenciesSchema });

/**
 * Replaces the compiled `gencho` command with a bundle. Finding and loading several hundred small modules took most of
 * a command's time.
 */
export async function bundleInstalledCommand(): Promise<void> {
  const { dependencies, optionalDependencies } = manifestSchema.parse(JSON.parse(readFileSync("package.json", "utf8")));
  const { metafile } = await build({
    entryPoints: { "functions/cli/bin": "functions/cli/bin.ts" },
    outdir: "dist",
    chunkNames: "command/[name]-[hash]",
    bundle: true,
    splitting: true,
    platform: "node",
    target: "node20",
    format: "esm",
    mainFields: ["module", "main"],
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !START_UP_LIBRARIES.includes(name),
    ),
    banner: { js: COMMONJS_GLOBALS_SHIM },
    metafile: true,
  });
  await writeFile(
    "dist/command/LICENSES.txt",
    renderLicencesFile(listBundledPackageFolders(Object.keys(metafile.inputs))),
  );
}
