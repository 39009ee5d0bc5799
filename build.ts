import { execFileSync } from "node:child_process";
import { chmod, copyFile, rm, writeFile } from "node:fs/promises";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { bundleInstalledCommand } from "./functions/packaging/command-bundle.ts";
import { COMMONJS_GLOBALS_SHIM } from "./functions/packaging/commonjs.ts";
import { buildAreaJsonSchema } from "./functions/tariff/schemas/area-schema.ts";

// Builds `dist/`: the compiled package, the bundled command, the browser scripts and styles, and the three Lambda
// bundles. It also writes the JSON Schema of an area file.

const BROWSER_SOURCE_FOLDER = "functions/notice/browser";
// esbuild's output is ASCII by default, so the scripts also work on a host page or server that assumes Shift_JIS.
const BROWSER_BUILD_OPTIONS = {
  bundle: true,
  minify: true,

  target: ["es2022", "safari16.4"],
} satisfies BuildOptions;

/** Makes a CSS import give its minified text, so that the widget can carry its styles inside its script. */
const cssAsTextPlugin: Plugin = {
  name: "css-as-text",
  setup(bundler) {
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { outputFiles } = await build({ ...BROWSER_BUILD_OPTIONS, entryPoints: [path], write: false });
      return { contents: outputFiles[0]?.text, loader: "text" };
    });
  },
};

await rm("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
await bundleInstalledCommand();
await chmod("dist/functions/cli/bin.js", 0o755);

const browserEntryPoints = ["widget", "calculator", "embedding", "pages"].map(
  (name) => `${BROWSER_SOURCE_FOLDER}/${name}.ts`,
);
await build({
  ...BROWSER_BUILD_OPTIONS,
  entryPoints: browserEntryPoints,
  outdir: "dist/browser",
  plugins: [cssAsTextPlugin],
});
await build({ ...BROWSER_BUILD_OPTIONS, entryPoints: [`${BROWSER_SOURCE_FOLDER}/style.css`], outdir: "dist/browser" });

await build({
  ...BROWSER_BUILD_OPTIONS,
  entryPoints: ["functions/desk/browser/desk.css", "functions/desk/browser/desk.ts"],
  outdir: "dist/browser",
});

for (const name of ["adjust", "publish", "desk"]) {
  await build({
    entryPoints: { index: `functions/${name}/handler.ts` },
    outdir: `dist/lambda/${name}`,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    // Code that is imported on demand stays in separate files, which keeps a cold start short.
    splitting: true,
    // Only a laptop's ledger loads this native module.
    external: ["classic-level"],
    minify: true,
    keepNames: true,
    platform: "node",
    target: "node24",
    format: "esm",
    mainFields: ["module", "main"],
    banner: { js: COMMONJS_GLOBALS_SHIM },
  });
}
// unicode-properties, which PDF rendering uses, looks for this file beside its own code.
for (const name of ["publish", "desk"])
  await copyFile("node_modules/unicode-properties/data.trie", `dist/lambda/${name}/data.trie`);

await writeFile("tariffs/area.schema.json", `${JSON.stringify(buildAreaJsonSchema(), null, 2)}\n`);
