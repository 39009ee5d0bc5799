import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import iconv from "iconv-lite";
import { extractText, getDocumentProxy } from "unpdf";
import { expect, test } from "vitest";
import { buildEstateSheetRows, createPngImage } from "../support/estates.ts";
import { listFilesRecursively, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildTestWorkbook, toCsvText } from "../support/workbooks.ts";

// Checks what concerns a whole company: a monthly routine over many areas, withdrawals, and the settings in
// company.yaml.

const readPdfPageTexts = async (path) => (await extractText(new Uint8Array(readFileSync(path)))).text;
const readFolderAsBase64 = (folder) =>
  Object.fromEntries(
    listFilesRecursively(folder).map((path) => [path, readFileSync(join(folder, path)).toString("base64")]),
  );

test.each([
  ["a CP932 sheet", (rows) => iconv.encode(toCsvText(rows), "cp932")],
  ["a workbook", (rows) => buildTestWorkbook({ 団地: rows })],
])("25 estates go from %s to a web host, through a tariff change and a withdrawal", async (_, save) => {
  const company = createTestCompany({});
  const webHostFiles = {};
  const runExpectingSuccess = async (...args) => {
    const result = await company.run(...args);
    expect(result.code, result.err).toBe(0);
    return result.json;
  };
  const uploadSiteBundle = async () => {
    const { file, files } = await runExpectingSuccess("bundle", join(company.root, "更新.zip"));
    for (const [path, bytes] of Object.entries(file ? unzipSync(readFileSync(file)) : {}))
      webHostFiles[path] = Buffer.from(bytes).toString("base64");
    expect(webHostFiles).toEqual(readFolderAsBase64(company.site));
    return files;
  };
  const readAllAreasRows = (month) => company.read(`_all/${month}/prices.csv`).trim().split("\r\n");

  await runExpectingSuccess("areas import --from 2027-01", company.file("団地", save(buildEstateSheetRows(25))));
  await runExpectingSuccess("import", company.file("1月.csv", "検針月,プロパン\n2027-01,115000"));
  await runExpectingSuccess("run");
  await uploadSiteBundle();
  // 15,000 yen above the base adds 33 yen.
  expect(
    readAllAreasRows("2027-01")
      .slice(1, 4)
      .map((row) => row.split(",", 14).join()),
  ).toEqual([
    "2027年1月,101,第1団地,一般ガス供給約款,A,0m³から8m³まで,900.00,,534.00,,,,general,8",
    "2027年1月,101,第1団地,一般ガス供給約款,B,8m³を超える場合,1300.00,,484.00,,,,general,",
    "2027年1月,102,第2団地,一般ガス供給約款,A,0m³から8m³まで,900.00,,535.00,,,,general,8",
  ]);
  expect(await uploadSiteBundle()).toEqual([]);

  await runExpectingSuccess(
    "areas import --from 2027-02",
    company.file("団地", save(buildEstateSheetRows(25, { 1: { A基準単位料金: 511, B基準単位料金: 461 } }))),
  );
  await runExpectingSuccess("import --today 2026-12-26", company.file("2月.csv", "検針月,プロパン\n2027-02,116000"));
  await runExpectingSuccess("run --today 2026-12-26");
  expect((await uploadSiteBundle()).filter((path) => path.includes("2027-01"))).toEqual([]);
  expect([readAllAreasRows("2027-02")[1], company.read("101/2027-02/index.html")]).toEqual([
    expect.stringContaining("546.20,12.20"),
    expect.stringContaining("新旧対照表"),
  ]);
  expect(
    await runExpectingSuccess("audit --today 2026-12-26", join(company.site, "_all/2027-02/prices.csv")),
  ).toMatchObject({
    checked: 50,
    mismatches: [],
  });

  await runExpectingSuccess("withdraw 第25団地 --reason 供給終了 --by 料金課 --today 2026-12-26");
  await uploadSiteBundle();
  expect([
    readAllAreasRows("2027-01").length,
    readAllAreasRows("2027-02").length,
    company.read("index.html").includes("第25団地"),
  ]).toEqual([49, 49, false]);
});

test("a withdrawn area shows a withdrawal notice (掲載終了), is neither priced nor overdue, and is reinstated unchanged", async () => {
  const company = createTestCompany({ north: buildTestArea(), south: buildTestArea({}, { name: "南地区" }) });
  await company.run("run");
  const before = readFolderAsBase64(join(company.site, "north"));
  await company.run("withdraw north --reason 譲渡のため --by 料金課");
  const now = readFolderAsBase64(join(company.site, "north"));
  expect(Object.keys(now).filter((path) => now[path] === before[path])).toEqual(
    Object.keys(before).filter((path) => path.includes("/r1/")),
  );
  for (const path of [
    "index.html",
    "embed.html",
    "2027-01/index.html",
    "latest.json",
    "2027-01/notice.json",
    "history.csv",
  ])
    expect(company.read(`north/${path}`)).toMatch(/^(?!.*譲渡).*掲載終了/s);
  expect(company.read("index.json") + company.read("_all/2027-01/index.html")).not.toContain("north");
  expect((await company.say("export")).out).toMatch(/"by":"料金課".*"reason":"譲渡のため"/);

  const times = readModificationTimes(company.site);
  expect([(await company.run("run")).json.recorded, readModificationTimes(company.site)]).toEqual([0, times]);
  const { areas } = (await company.run("status --today 2027-02-10")).json;
  expect(areas.map(({ withdrawn, overdue }) => [withdrawn, overdue?.month])).toEqual([
    [true, undefined],
    [false, "2027-03"],
  ]);

  await company.run("withdraw north --undo --by 料金課");
  expect(readFolderAsBase64(join(company.site, "north"))).toEqual(before);
});

test("an area whose file is gone can be withdrawn, which ends the warnings", async () => {
  const company = createTestCompany({ north: buildTestArea(), south: buildTestArea({}, { name: "南地区" }) });
  await company.run("run");
  rmSync(join(company.tariffs, "areas/north.yaml"));
  expect((await company.say("run")).err).toContain("no file in the tariff folder");
  await company.run("withdraw north --reason 終了 --by 料金課");
  expect((await company.say("run")).err).not.toContain("no file in the tariff folder");
});

test("after its last month an area says that it has ended, even if until was added after its last notice", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.setArea("north", buildTestArea({ until: "2027-01" }));
  await company.run("run");
  expect(company.read("north/index.html")).toContain("2027年1月検針分をもって終了します");
  await company.run("run --today 2027-02-01");
  expect([company.read("north/index.html"), company.read("north/embed.html")]).toEqual(
    Array(2).fill(expect.stringContaining("終了しました")),
  );
  expect(company.json("north/latest.json")).toMatchObject({ endedWith: "2027-01", revision: 1 });
});

const COMPANY_YAML = `name: <b>見本ガス</b>
contact: 電話 0120-000-000
logo: logo.png
homepage: https://gas.example/
siteUrl: https://gas.example/ryokin
colour: "#006400"
remarks: { 2027-01: <script>年末年始は休業します }
`;

test("new company details appear as text on the pages and the PDF, with no correction and no revision rewritten", async () => {
  const company = createTestCompany();
  await company.run("run");
  const listFirstRevisionFiles = () =>
    Object.entries(readFolderAsBase64(company.site)).filter(([path]) => path.includes("/r1/"));
  const before = listFirstRevisionFiles();
  company.put("logo.png", createPngImage());
  company.put("company.yaml", COMPANY_YAML);
  expect((await company.run("check")).json).toMatchObject({ errors: [], warnings: [] });
  await company.run("run");
  const page = company.read("north/2027-01/index.html");
  for (const phrase of [
    "&lt;b>見本ガス",
    "0120-000-000",
    'href="https://gas.example/"',
    'src="../../logo.png"',
    "&lt;script>年末年始",
  ])
    expect(page).toContain(phrase);
  expect(page + company.read("north/2026-12/index.html").replace("年末年始", "訂正")).not.toContain("訂正");
  expect((await readPdfPageTexts(join(company.site, "north/2027-01/notice.pdf"))).join()).toMatch(
    /見本ガス.*年末年始.*0120-000-000/s,
  );
  expect([company.read("style.css"), company.read("embedding.html")]).toEqual([
    expect.stringContaining("--accent:#006400"),
    expect.stringContaining("https://gas.example/ryokin/widget.js"),
  ]);
  expect([listFirstRevisionFiles(), (await company.run("status")).json.areas[0].differing]).toEqual([before, []]);

  const times = readModificationTimes(company.site);
  company.put("company.yaml", COMPANY_YAML.replace("休業", "営業"));
  await company.run("run");
  expect(
    Object.entries(readModificationTimes(company.site)).filter(
      ([path, time]) => path.includes("2026-12") && time !== times[path],
    ),
  ).toEqual([]);
  expect(company.read("north/2027-01/index.html")).toContain("営業します");
});

test.each([
  ["homepage: javascript:alert(1)", undefined, "a web address"],
  ["colour: #006400", undefined, "a colour in quotes"],
  ["logo: ../logo.png", createPngImage(), "there is no file"],
  ["logo: logo.png", "<svg/>", "not a whole PNG or JPEG"],
  ["logo: logo.png", createPngImage().subarray(0, 60), "not a whole PNG or JPEG"],
  ["logo: logo.png", createPngImage(2001, 1), "2001 × 1 pixels"],
  ["logo: logo.png", Buffer.alloc(205_000), "limit of 200 KB"],
])("company.yaml is refused with %s (%#)", async (line, logo, message) => {
  const company = createTestCompany();
  company.put("company.yaml", line);
  if (logo) company.put("logo.png", logo);
  expect((await company.run("check")).json.errors).toEqual([
    expect.objectContaining({ message: expect.stringContaining(message) }),
  ]);
});

test.each([
  ["https://gas.example/ryokin/index.htm", 0],
  ["https://gas.example/ryokin/INDEX.HTML?from=top#now", 0],
  ["https://gas.example/ryokin/price.html", 1],
])("the site address %s means its folder, with %i warnings", async (address, warningCount) => {
  const company = createTestCompany();
  company.put("company.yaml", `siteUrl: ${address}\n`);
  expect((await company.run("check")).json.warnings).toHaveLength(warningCount);
  await company.run("run");
  expect(company.read("embedding.html")).toContain("https://gas.example/ryokin/widget.js");
});

test.each([
  ["Intel", "49492a0008000000 0100 1201030001000000 06000000"],
  ["Motorola", "4d4d002a00000008 0001 0112000300000001 00080000"],
])("a JPEG logo that EXIF data in %s order turns by a quarter keeps its shape", async (_, exif) => {
  // The stored picture is 40 pixels wide and 120 high. It has no pixels, since nothing here decodes them.
  const frame = "ffc0 0011 08 0078 0028 03 011100 021100 031100";
  const jpeg = `ffd8 ffe1 0022 457869660000 ${exif} 00000000 ${frame} ffd9`;
  const company = createTestCompany();
  company.put("company.yaml", "logo: logo.jpg\n");
  company.put("logo.jpg", Buffer.from(jpeg.replaceAll(" ", ""), "hex"));
  await company.run("run");
  expect(company.read("index.html")).toContain('width="120" height="40"');
  const pdf = new Uint8Array(readFileSync(join(company.site, "north/2027-01/notice.pdf")));
  const { argsArray } = await (await (await getDocumentProxy(pdf, { verbosity: 0 })).getPage(1)).getOperatorList();
  // The picture is scaled to 30 by 90 points, and then turned.
  const scales = argsArray.filter((args) => args?.length === 6).map(([x, , , y]) => [Math.abs(x), Math.abs(y)]);
  expect(scales).toContainEqual([30, 90]);
});

test("approval in company.yaml is every area's default, and a draft of a held month is marked on every page", async () => {
  const company = createTestCompany({
    north: buildTestArea({}, { name: "第10団地" }),
    south: buildTestArea({}, { name: "第2団地", approval: "none" }),
  });
  company.put("company.yaml", "approval: required");
  expect((await company.run("run")).json).toMatchObject({ recorded: 2, held: 2 });
  const file = join(company.root, "回覧.pdf");
  expect((await company.say("print --month 2027-01", file)).err).toMatch(/Left out.*第10団地/);
  const publishedPageCount = (await readPdfPageTexts(file)).length;
  await company.run("print --month 2027-01 --draft", file);
  const [sheet, ...pages] = await readPdfPageTexts(file);
  expect(sheet).toContain("決裁書");
  expect(pages.map((text) => [text.includes("第2団地"), text.includes("下書き")])).toEqual(
    pages.map((_, index) => [index < publishedPageCount, index >= publishedPageCount]),
  );
  expect([pages.length > publishedPageCount, company.has("north")]).toEqual([true, false]);
});

test("audit takes a column of areas", async () => {
  const company = createTestCompany({
    north: buildTestArea({ adjustment: "none" }),
    south: buildTestArea({ adjustment: "none" }, { name: "南地区" }),
  });
  const file = company.file(
    "単価.csv",
    "区域,検針月,プラン,料金表,単位料金\n北地区,2027-01,general,A,200\n,,,B,170\nsouth,2027-01,general,A,201",
  );
  expect((await company.run("audit", file)).json).toMatchObject({
    checked: 3,
    mismatches: [{ area: "south", found: "201" }],
  });
  const one = await company.run("audit north", file);
  expect([one.json.checked, one.err]).toEqual([2, expect.stringContaining("other areas were not checked")]);
});
