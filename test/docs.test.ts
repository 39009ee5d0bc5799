import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { afterEach, expect, test } from "vitest";
import { main } from "../functions/cli/main.ts";
import { startMockEstatForTest } from "./support/estat-for-test.ts";
import { createTemporaryFolder, listFilesRecursively, readJsonFile } from "./support/folders.ts";
import { createTestCompany, FIXED_TEST_TIME } from "./support/gencho.ts";
import { OCTOBER_TRADE_STATISTICS } from "./support/statistics-files.ts";

const PROJECT_ROOT = resolve(".");
const CLERK_GUIDE_PATH = "docs/guide.ja.md";
const DOC_PAGE_PATHS = [
  "README.md",
  ...listFilesRecursively("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const readProjectFile = (page) => readFileSync(join(PROJECT_ROOT, page), "utf8");
const listCodeBlocks = (page) =>
  [...readProjectFile(page).matchAll(/```(\w+)\n(.*?)```/gs)].map(([, language, text]) => ({ language, text }));

afterEach(() => process.chdir(PROJECT_ROOT));

/**
 * Runs one command line from the docs, and checks its exit code. Skips `serve`, `desk` and `--stack`, which need
 * servers and have their own tests.
 */
async function runDocumentedCommand(line, env) {
  const [, args, shellComment = ""] = /^npx gencho (.*?)(?: +#(.*))?$/.exec(line) ?? [];
  if (!args || /^(serve|desk)|--stack/.test(args)) return;
  const err = [];
  const code = await main(args.split(" "), {
    out() {},
    err: (text) => err.push(text),
    env,
    now: () => FIXED_TEST_TIME,
  });
  expect(code, `${line}\n${err.join("")}`).toBe(shellComment.includes("exits 1") ? 1 : 0);
}

async function startMockStatisticsSites() {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-11-27", OCTOBER_TRADE_STATISTICS);
  return estat.env;
}

test("every command in the manual works as typed", async () => {
  const [folder, env] = [createTemporaryFolder(), await startMockStatisticsSites()];
  cpSync("docs/examples", join(folder, "docs/examples"), { recursive: true });
  process.chdir(folder);
  await runDocumentedCommand("npx gencho run", env);
  const shellBlocks = DOC_PAGE_PATHS.filter((page) => page !== CLERK_GUIDE_PATH)
    .flatMap(listCodeBlocks)
    .filter(({ language }) => language === "sh");
  const lines = shellBlocks.flatMap(({ text }) => text.split("\n"));
  expect(lines.filter((line) => line.startsWith("npx gencho")).length).toBeGreaterThan(10);
  for (const line of lines) await runDocumentedCommand(line, env);
  const scripts = lines.flatMap((line) => /^npm run ([\w:]+)/.exec(line)?.[1] ?? []);
  expect(Object.keys(readJsonFile(PROJECT_ROOT, "package.json").scripts)).toEqual(expect.arrayContaining(scripts));
});

test("the clerk's guide uses the desk's real labels, has tables that can be imported, and links to no English page", async () => {
  const [guide, company] = [readProjectFile(CLERK_GUIDE_PATH), createTestCompany()];
  const [areas, ...figures] = listCodeBlocks(CLERK_GUIDE_PATH).filter(({ language }) => language === "csv");
  expect((await company.run("areas import --from 2027-01", company.file("区域.csv", areas.text))).code).toBe(0);
  for (const { text } of figures)
    expect((await company.run("import", company.file("表.csv", text))).json.files).toMatchObject([{ recorded: true }]);
  const deskSource = listFilesRecursively("functions/desk")
    .map((path) => readProjectFile(`functions/desk/${path}`))
    .join();
  const buttonLabels = [...guide.matchAll(/「([^」]+)」(?=を押|の画面|の順に押)/g)].map(([, label]) => label);
  expect([buttonLabels.length > 15, buttonLabels.filter((label) => !deskSource.includes(label))]).toEqual([true, []]);
  expect([...guide.matchAll(/\]\((?!images\/)(.*?)\)/g)].map(([, link]) => link)).toEqual([]);
  expect(guide).toContain(`gencho-${readJsonFile(PROJECT_ROOT, "package.json").version}-windows.zip`);
});

test("the area in the reference passes check", async () => {
  const { json } = await createTestCompany({ example: listCodeBlocks("docs/tariffs.md")[0].text }).run("check");
  expect(json).toEqual({ areas: 1, errors: [], warnings: [] });
});

test("every link leads to a page and a heading", () => {
  const listHeadingAnchors = (path) =>
    [...readProjectFile(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of DOC_PAGE_PATHS) {
    for (const [link, file, anchor] of readProjectFile(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(target) && (!anchor || listHeadingAnchors(target).includes(anchor)), `${page}: ${link}`).toBe(
        true,
      );
    }
  }
});

test("every file and name of the code that the maintainers' pages mention exists", () => {
  const code = listFilesRecursively("functions")
    .map((path) => readProjectFile(`functions/${path}`))
    .join("\n");
  const mentions = ["docs/architecture.md", "docs/developing.md"].flatMap((page) =>
    [...readProjectFile(page).matchAll(/`([^`\s]+)`/g)].map(([, mention]) => mention),
  );
  const paths = mentions.filter((mention) => /^[a-z][\w-]*\/[a-z/-]*(\.[a-z.]+)?$/.test(mention));
  const names = mentions.filter((mention) => /^([A-Za-z][a-z]+[A-Z]\w+|[A-Z]+_[A-Z_]+)$/.test(mention));
  expect([paths.length > 20, names.length > 20]).toEqual([true, true]);
  expect(paths.filter((path) => !existsSync(path) && !existsSync(join("functions", path)))).toEqual([]);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(code))).toEqual([]);
});
