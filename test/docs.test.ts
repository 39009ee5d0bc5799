import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { afterEach, expect, test } from "vitest";
import { main } from "../functions/cli/main.ts";
import { filesUnder, readJson, temporaryFolder } from "./support/folders.ts";
import { NOW, retailer } from "./support/gencho.ts";
import { standIn } from "./support/stand-in.ts";
import { OCTOBER_RELEASE } from "./support/statistics-files.ts";

const ROOT = resolve(".");
const GUIDE = "docs/guide.ja.md";
const PAGES = [
  "README.md",
  ...filesUnder("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page) =>
  [...read(page).matchAll(/```(\w+)\n(.*?)```/gs)].map(([, language, text]) => ({ language, text }));

afterEach(() => process.chdir(ROOT));

/** Types one line of a page. `serve`, `desk` and `--stack` need servers, and have tests of their own. */
async function type(line, env) {
  const [, words, remark = ""] = /^npx gencho (.*?)(?: +#(.*))?$/.exec(line) ?? [];
  if (!words || /^(serve|desk)|--stack/.test(words)) return;
  const err = [];
  const code = await main(words.split(" "), { out() {}, err: (text) => err.push(text), env, now: () => NOW });
  expect(code, `${line}\n${err.join("")}`).toBe(remark.includes("exits 1") ? 1 : 0);
}

async function sources() {
  const site = await standIn();
  site.release(2026, "2026-11-27", OCTOBER_RELEASE);
  return site.env;
}

test("every command in the manual works as typed", async () => {
  const [folder, env] = [temporaryFolder(), await sources()];
  cpSync("docs/examples", join(folder, "docs/examples"), { recursive: true });
  process.chdir(folder);
  await type("npx gencho run", env);
  const shell = PAGES.filter((page) => page !== GUIDE)
    .flatMap(blocksOf)
    .filter(({ language }) => language === "sh");
  const lines = shell.flatMap(({ text }) => text.split("\n"));
  expect(lines.filter((line) => line.startsWith("npx gencho")).length).toBeGreaterThan(10);
  for (const line of lines) await type(line, env);
  const scripts = lines.flatMap((line) => /^npm run ([\w:]+)/.exec(line)?.[1] ?? []);
  expect(Object.keys(readJson(ROOT, "package.json").scripts)).toEqual(expect.arrayContaining(scripts));
});

test("the clerk's guide names the desk's own words, has tables that import, and links to no English page", async () => {
  const [guide, shop] = [read(GUIDE), retailer()];
  const [areas, ...figures] = blocksOf(GUIDE).filter(({ language }) => language === "csv");
  expect((await shop.run("areas import --from 2027-01", shop.file("区域.csv", areas.text))).code).toBe(0);
  for (const { text } of figures)
    expect((await shop.run("import", shop.file("表.csv", text))).json.files).toMatchObject([{ recorded: true }]);
  const desk = filesUnder("functions/desk")
    .map((path) => read(`functions/desk/${path}`))
    .join();
  const pressed = [...guide.matchAll(/「([^」]+)」(?=を押|の画面|の順に押)/g)].map(([, words]) => words);
  expect([pressed.length > 15, pressed.filter((words) => !desk.includes(words))]).toEqual([true, []]);
  expect([...guide.matchAll(/\]\((?!images\/)(.*?)\)/g)].map(([, link]) => link)).toEqual([]);
  expect(guide).toContain(`gencho-${readJson(ROOT, "package.json").version}-windows.zip`);
});

test("the area in the reference passes check", async () => {
  const { json } = await retailer({ example: blocksOf("docs/tariffs.md")[0].text }).run("check");
  expect(json).toEqual({ areas: 1, errors: [], warnings: [] });
});

test("every link leads to a page and a heading", () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)), `${page}: ${link}`).toBe(true);
    }
  }
});

test("every file and name of the code that the maintainers' pages mention exists", () => {
  const code = filesUnder("functions")
    .map((path) => read(`functions/${path}`))
    .join("\n");
  const mentions = ["docs/architecture.md", "docs/developing.md"].flatMap((page) =>
    [...read(page).matchAll(/`([^`\s]+)`/g)].map(([, mention]) => mention),
  );
  const paths = mentions.filter((mention) => /^[a-z][\w-]*\/[a-z/-]*(\.[a-z.]+)?$/.test(mention));
  const names = mentions.filter((mention) => /^([A-Za-z][a-z]+[A-Z]\w+|[A-Z]+_[A-Z_]+)$/.test(mention));
  expect([paths.length > 20, names.length > 20]).toEqual([true, true]);
  expect(paths.filter((path) => !existsSync(path) && !existsSync(join("functions", path)))).toEqual([]);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(code))).toEqual([]);
});
