import { execFileSync } from "node:child_process";
import { chmod, copyFile, rm, writeFile } from "node:fs/promises";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { COMMONJS_GLOBALS } from "./functions/packaging/commonjs.ts";
import { areaJsonSchema } from "./functions/tariff/schema.ts";

const BROWSER = "functions/notice/browser";
// The output is ASCII, so it also survives a host page or server that assumes Shift_JIS.
const forBrowsers = {
  bundle: true,
  minify: true,

  target: ["es2022", "safari16.4"],
} satisfies BuildOptions;

/** The widget carries its styles as text. */
const cssAsText: Plugin = {
  name: "css-as-text",
  setup(bundler) {
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { outputFiles } = await build({ ...forBrowsers, entryPoints: [path], write: false });
      return { contents: outputFiles[0]?.text, loader: "text" };
    });
  },
};

await rm("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
await chmod("dist/functions/cli/bin.js", 0o755);

const scripts = ["widget", "calculator", "embedding", "pages"].map((name) => `${BROWSER}/${name}.ts`);
await build({ ...forBrowsers, entryPoints: scripts, outdir: "dist/browser", plugins: [cssAsText] });
await build({ ...forBrowsers, entryPoints: [`${BROWSER}/style.css`], outdir: "dist/browser" });

await build({ ...forBrowsers, entryPoints: ["functions/desk/desk.css"], outdir: "dist/browser" });

for (const name of ["adjust", "publish"]) {
  await build({
    entryPoints: [`functions/${name}/handler.ts`],
    outfile: `dist/lambda/${name}/index.mjs`,
    bundle: true,
    minify: true,
    keepNames: true,
    platform: "node",
    target: "node24",
    format: "esm",
    mainFields: ["module", "main"],
    banner: { js: COMMONJS_GLOBALS },
  });
}
await copyFile("node_modules/unicode-properties/data.trie", "dist/lambda/publish/data.trie");

await writeFile("tariffs/area.schema.json", `${JSON.stringify(areaJsonSchema(), null, 2)}\n`);
