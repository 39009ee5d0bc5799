import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import iconv from "iconv-lite";
import { extractText } from "unpdf";
import { expect, test } from "vitest";
import { estateRows, png } from "../support/estates.ts";
import { filesUnder, writeTimes } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";
import { book, csv } from "../support/workbooks.ts";

const pagesOf = async (path) => (await extractText(new Uint8Array(readFileSync(path)))).text;
const contents = (folder) =>
  Object.fromEntries(filesUnder(folder).map((path) => [path, readFileSync(join(folder, path)).toString("base64")]));

test.each([
  ["a CP932 sheet", (rows) => iconv.encode(csv(rows), "cp932")],
  ["a workbook", (rows) => book({ 団地: rows })],
])("25 estates go from %s to a web host, through a revision and a withdrawal", async (_, save) => {
  const shop = retailer({});
  const host = {};
  const ok = async (...args) => {
    const result = await shop.run(...args);
    expect(result.code, result.err).toBe(0);
    return result.json;
  };
  const upload = async () => {
    const { file, files } = await ok("bundle", join(shop.root, "更新.zip"));
    for (const [path, bytes] of Object.entries(file ? unzipSync(readFileSync(file)) : {}))
      host[path] = Buffer.from(bytes).toString("base64");
    expect(host).toEqual(contents(shop.site));
    return files;
  };
  const table = (month) => shop.read(`_all/${month}/prices.csv`).trim().split("\r\n");

  await ok("areas import --from 2027-01", shop.file("団地", save(estateRows(25))));
  await ok("import", shop.file("1月.csv", "検針月,プロパン\n2027-01,115000"));
  await ok("run");
  await upload();
  // 15,000 yen above the base adds 33 yen.
  expect(
    table("2027-01")
      .slice(1, 4)
      .map((row) => row.split(",", 14).join()),
  ).toEqual([
    "2027年1月,101,第1団地,一般ガス供給約款,A,0m³から8m³まで,900.00,,534.00,,,,general,8",
    "2027年1月,101,第1団地,一般ガス供給約款,B,8m³を超える場合,1300.00,,484.00,,,,general,",
    "2027年1月,102,第2団地,一般ガス供給約款,A,0m³から8m³まで,900.00,,535.00,,,,general,8",
  ]);
  expect(await upload()).toEqual([]);

  await ok(
    "areas import --from 2027-02",
    shop.file("団地", save(estateRows(25, { 1: { A基準単位料金: 511, B基準単位料金: 461 } }))),
  );
  await ok("import --today 2026-12-26", shop.file("2月.csv", "検針月,プロパン\n2027-02,116000"));
  await ok("run --today 2026-12-26");
  expect((await upload()).filter((path) => path.includes("2027-01"))).toEqual([]);
  expect([table("2027-02")[1], shop.read("101/2027-02/index.html")]).toEqual([
    expect.stringContaining("546.20,12.20"),
    expect.stringContaining("新旧対照表"),
  ]);
  expect(await ok("audit --today 2026-12-26", join(shop.site, "_all/2027-02/prices.csv"))).toMatchObject({
    checked: 50,
    mismatches: [],
  });

  await ok("withdraw 第25団地 --reason 供給終了 --by 料金課 --today 2026-12-26");
  await upload();
  expect([table("2027-01").length, table("2027-02").length, shop.read("index.html").includes("第25団地")]).toEqual([
    49,
    49,
    false,
  ]);
});

test("a withdrawn area gives way to 掲載終了, is neither priced nor overdue, and comes back as it was", async () => {
  const shop = retailer({ north: area(), south: area({}, { name: "南地区" }) });
  await shop.run("run");
  const before = contents(join(shop.site, "north"));
  await shop.run("withdraw north --reason 譲渡のため --by 料金課");
  const now = contents(join(shop.site, "north"));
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
    expect(shop.read(`north/${path}`)).toMatch(/^(?!.*譲渡).*掲載終了/s);
  expect(shop.read("index.json") + shop.read("_all/2027-01/index.html")).not.toContain("north");
  expect((await shop.say("export")).out).toMatch(/"by":"料金課".*"reason":"譲渡のため"/);

  const times = writeTimes(shop.site);
  expect([(await shop.run("run")).json.recorded, writeTimes(shop.site)]).toEqual([0, times]);
  const { areas } = (await shop.run("status --today 2027-02-10")).json;
  expect(areas.map(({ withdrawn, overdue }) => [withdrawn, overdue?.month])).toEqual([
    [true, undefined],
    [false, "2027-03"],
  ]);

  await shop.run("withdraw north --undo --by 料金課");
  expect(contents(join(shop.site, "north"))).toEqual(before);
});

test("an area whose file is gone can be withdrawn, which ends the warnings", async () => {
  const shop = retailer({ north: area(), south: area({}, { name: "南地区" }) });
  await shop.run("run");
  rmSync(join(shop.tariffs, "areas/north.yaml"));
  expect((await shop.say("run")).err).toContain("no file in the tariff folder");
  await shop.run("withdraw north --reason 終了 --by 料金課");
  expect((await shop.say("run")).err).not.toContain("no file in the tariff folder");
});

test("past its until, an area says that it has ended, even where until came after its last notice", async () => {
  const shop = retailer();
  await shop.run("run");
  shop.setArea("north", area({ until: "2027-01" }));
  await shop.run("run");
  expect(shop.read("north/index.html")).toContain("2027年1月検針分をもって終了します");
  await shop.run("run --today 2027-02-01");
  expect([shop.read("north/index.html"), shop.read("north/embed.html")]).toEqual(
    Array(2).fill(expect.stringContaining("終了しました")),
  );
  expect(shop.json("north/latest.json")).toMatchObject({ endedWith: "2027-01", revision: 1 });
});

const COMPANY = `name: <b>見本ガス</b>
contact: 電話 0120-000-000
logo: logo.png
homepage: https://gas.example/
siteUrl: https://gas.example/ryokin
colour: "#006400"
remarks: { 2027-01: <script>年末年始は休業します }
`;

test("the company's details redraw the pages and the PDF, as text, with no correction and no revision rewritten", async () => {
  const shop = retailer();
  await shop.run("run");
  const revisions = () => Object.entries(contents(shop.site)).filter(([path]) => path.includes("/r1/"));
  const before = revisions();
  shop.put("logo.png", png());
  shop.put("company.yaml", COMPANY);
  expect((await shop.run("check")).json).toMatchObject({ errors: [], warnings: [] });
  await shop.run("run");
  const page = shop.read("north/2027-01/index.html");
  for (const words of [
    "&lt;b>見本ガス",
    "0120-000-000",
    'href="https://gas.example/"',
    'src="../../logo.png"',
    "&lt;script>年末年始",
  ])
    expect(page).toContain(words);
  expect(page + shop.read("north/2026-12/index.html").replace("年末年始", "訂正")).not.toContain("訂正");
  expect((await pagesOf(join(shop.site, "north/2027-01/notice.pdf"))).join()).toMatch(
    /見本ガス.*年末年始.*0120-000-000/s,
  );
  expect([shop.read("style.css"), shop.read("embedding.html")]).toEqual([
    expect.stringContaining("--accent:#006400"),
    expect.stringContaining("https://gas.example/ryokin/widget.js"),
  ]);
  expect([revisions(), (await shop.run("status")).json.areas[0].differing]).toEqual([before, []]);

  const times = writeTimes(shop.site);
  shop.put("company.yaml", COMPANY.replace("休業", "営業"));
  await shop.run("run");
  expect(
    Object.entries(writeTimes(shop.site)).filter(([path, time]) => path.includes("2026-12") && time !== times[path]),
  ).toEqual([]);
  expect(shop.read("north/2027-01/index.html")).toContain("営業します");
});

test.each([
  ["homepage: javascript:alert(1)", undefined, "a web address"],
  ["colour: #006400", undefined, "a colour in quotes"],
  ["logo: ../logo.png", png(), "there is no file"],
  ["logo: logo.png", "<svg/>", "not a whole PNG or JPEG"],
  ["logo: logo.png", png().subarray(0, 60), "not a whole PNG or JPEG"],
  ["logo: logo.png", png(2001, 1), "2001 × 1 pixels"],
  ["logo: logo.png", Buffer.alloc(205_000), "limit of 200 KB"],
])("company.yaml is refused with %s (%#)", async (line, logo, message) => {
  const shop = retailer();
  shop.put("company.yaml", line);
  if (logo) shop.put("logo.png", logo);
  expect((await shop.run("check")).json.errors).toEqual([
    expect.objectContaining({ message: expect.stringContaining(message) }),
  ]);
});

test("approval is every area's default, and a draft of what is held is marked on every page", async () => {
  const shop = retailer({
    north: area({}, { name: "第10団地" }),
    south: area({}, { name: "第2団地", approval: "none" }),
  });
  shop.put("company.yaml", "approval: required");
  expect((await shop.run("run")).json).toMatchObject({ recorded: 2, held: 2 });
  const file = join(shop.root, "回覧.pdf");
  expect((await shop.say("print --month 2027-01", file)).err).toMatch(/Left out.*第10団地/);
  const published = (await pagesOf(file)).length;
  await shop.run("print --month 2027-01 --draft", file);
  const [sheet, ...pages] = await pagesOf(file);
  expect(sheet).toContain("決裁書");
  expect(pages.map((text) => [text.includes("第2団地"), text.includes("下書き")])).toEqual(
    pages.map((_, index) => [index < published, index >= published]),
  );
  expect([pages.length > published, shop.has("north")]).toEqual([true, false]);
});

test("audit takes a column of areas", async () => {
  const shop = retailer({
    north: area({ adjustment: "none" }),
    south: area({ adjustment: "none" }, { name: "南地区" }),
  });
  const file = shop.file(
    "単価.csv",
    "区域,検針月,プラン,料金表,単位料金\n北地区,2027-01,general,A,200\n,,,B,170\nsouth,2027-01,general,A,201",
  );
  expect((await shop.run("audit", file)).json).toMatchObject({
    checked: 3,
    mismatches: [{ area: "south", found: "201" }],
  });
  const one = await shop.run("audit north", file);
  expect([one.json.checked, one.err]).toEqual([2, expect.stringContaining("other areas were not checked")]);
});
