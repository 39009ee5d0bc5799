import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { z } from "zod";
import { calculateSha256 } from "../input/file.ts";
import { PdfTypeface } from "../notice/pdf/typeface.ts";
import { getFontFilePaths } from "../runtime/installation.ts";
import { parseStatisticsFileAllowingEmpty } from "../statistics/parse-file.ts";
import { type TariffFolderFuelTables } from "../statistics/price-lookup/fuel-tables.ts";
import { FUEL_PRICE_FILE_NAMES } from "../tariff/folder/tariff-source.ts";
import { COMMONJS_GLOBALS_SHIM } from "./commonjs.ts";
import { listBundledPackageFolders, renderLicencesFile } from "./licences.ts";

/**
 * The libraries that nearly every command needs, which are bundled with it. The others are imported on demand from
 * node_modules, where npm can update them.
 */
const START_UP_LIBRARIES = [
  "commander",
  "csv-parse",
  "csv-stringify",
  "decimal.js",
  "fastest-levenshtein",
  "fraction.js",
  "get-east-asian-width",
  "jsep",
  "p-map",
  "p-retry",
  "pngjs",
  "yaml",
  "zod",
];

/** Leaves out zod's messages in some fifty languages, which are half of its size. gencho words its own. */
const zodWithoutTranslationsPlugin: Plugin = {
  name: "zod-without-translations",
  setup: (bundler) => bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: "export {};" })),
};

const UNICODE_CODE_POINT_COUNT = 0x110000;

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
    minifyWhitespace: true,
    plugins: [zodWithoutTranslationsPlugin],
    define: {
      PREPARSED_FUEL_TABLES: JSON.stringify(await parsePackagedFuelTables()),
      PRINTABLE_CHARACTERS: JSON.stringify(listCharactersInPdfFonts().join("")),
    },
    banner: { js: COMMONJS_GLOBALS_SHIM },
    metafile: true,
  });
  await writeFile(
    "dist/command/LICENSES.txt",
    renderLicencesFile(listBundledPackageFolders(Object.keys(metafile.inputs))),
  );
}

async function parsePackagedFuelTables(): Promise<Record<string, TariffFolderFuelTables>> {
  const tablesByHash: Record<string, TariffFolderFuelTables> = {};
  for (const name of FUEL_PRICE_FILE_NAMES) {
    const bytes = readFileSync(join("tariffs", name));
    const { imports, averages, series } = await parseStatisticsFileAllowingEmpty({ name, bytes });
    tablesByHash[calculateSha256(bytes)] = { imports, averages, series, remarks: [] };
  }
  return tablesByHash;
}

function listCharactersInPdfFonts(): string[] {
  const typeface = new PdfTypeface(getFontFilePaths());
  return Array.from({ length: UNICODE_CODE_POINT_COUNT }, (_, codePoint) => String.fromCodePoint(codePoint)).filter(
    (character) => typeface.hasGlyphInBothFonts(character),
  );
}
