import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openDeskOverHttp } from "../support/desk.ts";
import { readFolderContents } from "../support/folders.ts";
import { buildFixedPriceVersion, buildSingleTierPlan, createAreaSheetCompany } from "../support/lp-gas-company.ts";
import { readNoticeFormats } from "../support/notice-formats.ts";

// Checks the requests that put a slip right: a forgotten tariff change, a wrong first month, a trial area and wrong
// words. On the tests' day, a run publishes fixed prices up to 2027-02.

const buildVersion = (from, basicCharge = 1000, more = {}) =>
  buildFixedPriceVersion(from, [buildSingleTierPlan(basicCharge)], more);
const buildSheet = (...rows) => ["コード,基本料金", ...rows].join("\n");
const listStartMonths = (company) => company.versions().map(({ from }) => from);
const listTasks = async (company) => (await company.run("status")).json.tasks.map(({ code, months }) => [code, months]);
const readAreaFile = (company, id = "north") => readFileSync(join(company.tariffs, `areas/${id}.yaml`), "utf8");

async function createPublishedCompany(...versions) {
  const company = createAreaSheetCompany(...versions);
  await company.run("run");
  return company;
}

async function listBills(company, ...months) {
  const bills = [];
  for (const month of months) bills.push(await company.bill(month));
  return bills;
}

describe("a forgotten tariff change", () => {
  test("is refused with the request that works, which makes only its own months a task", async () => {
    const company = await createPublishedCompany(buildVersion("2026-12"));
    expect((await company.sheet(buildSheet("north,1050"), "--from 2027-01")).err).toContain("--backdate");
    const { json } = await company.sheet(buildSheet("north,1050"), "--from 2027-01 --backdate");
    expect(json.areas[0].months).toEqual([{ from: "2027-01", to: null }]);
    expect(await listTasks(company)).toEqual([["correct", ["2027-01", "2027-02"]]]);

    await company.run("correct --all --month 2026-12..2027-02 --reason 改定の反映漏れ");
    const notices = ["2026-12", "2027-01"].map((month) => company.json(`north/${month}/notice.json`));
    expect(notices.map(({ revision, plans }) => [revision, plans[0].tiers[0].basicCharge])).toEqual([
      [1, "1000.00"],
      [2, "1050.00"],
    ]);
    expect(company.read("north/2027-01/index.html")).toContain("新旧対照表");
  });

  test("leaves a later version and its comments alone, and says that it still has the old value", async () => {
    const company = createAreaSheetCompany(
      buildVersion("2026-12"),
      buildFixedPriceVersion("2027-06", [buildSingleTierPlan(1000, 520)]),
    );
    company.setArea("north", readAreaFile(company).replace("baseUnitPrice: 520", "baseUnitPrice: 520 # 夏の改定"));
    expect((await company.sheet(buildSheet("north,1050"), "--from 2027-04")).err).toContain("--backdate");
    const { json, err } = await company.sheet(buildSheet("north,1050"), "--from 2027-04 --backdate");
    expect([json.areas[0].months, err]).toEqual([
      [{ from: "2027-04", to: "2027-05" }],
      expect.stringContaining("old value stays in the version from 2027-06"),
    ]);
    expect(await listBills(company, "2027-03", "2027-04", "2027-06")).toEqual(["6000", "6050", "6200"]);
    expect(readAreaFile(company)).toContain("baseUnitPrice: 520 # 夏の改定");
  });

  test("can be entered after a clock that ran fast has published its months, and the refusal says so", async () => {
    const company = createAreaSheetCompany(buildVersion("2027-02"));
    await company.run("run --today 2027-03-01");
    expect((await company.sheet(buildSheet("north,1050"), "--from 2027-04")).err).toMatch(/clock ran fast.*--backdate/);
    expect((await company.run("areas end north --month 2027-03")).err).toMatch(/clock ran fast.*gencho withdraw/);
    await company.sheet(buildSheet("north,1050"), "--from 2027-04 --backdate");
    expect(await listTasks(company)).toEqual([["correct", ["2027-04", "2027-05"]]]);
  });
});

describe("a move", () => {
  function createCompanyWithTwoChanges() {
    const company = createAreaSheetCompany(buildVersion("2027-01"), buildVersion("2027-04", 1050));
    company.setArea("south", { name: "南団地", versions: [buildVersion("2027-01"), buildVersion("2027-06", 1080)] });
    return company;
  }
  const BOTH_ROWS = buildSheet("north,1050", "south,1080");

  test("needs an area if the coming versions begin in different months, and then moves only that area's", async () => {
    const company = createCompanyWithTwoChanges();
    const northFile = readAreaFile(company);
    expect((await company.sheet(BOTH_ROWS, "--from 2027-07 --move")).err).toMatch(
      /2027-04: 北団地; 2027-06: 南団地.*--area/,
    );
    const { json } = await company.sheet(BOTH_ROWS, "--from 2027-07 --move --area 南団地");
    expect(json).toMatchObject({
      areas: [{ area: "south", months: [{ from: "2027-06", to: "2027-06" }] }],
      unselected: [{ id: "north" }],
    });
    expect(readAreaFile(company)).toBe(northFile);
  });

  test("refuses an area that the sheet lacks", async () => {
    const { code, err } = await createCompanyWithTwoChanges().sheet(
      buildSheet("north,1050"),
      "--from 2027-07 --move --area south",
    );
    expect([code, err]).toEqual([1, expect.stringContaining("no row for this area")]);
  });

  test("puts an area's first month right", async () => {
    const company = createAreaSheetCompany(buildVersion("2026-01"));
    company.put("company.yaml", "approval: required\n");
    await company.run("run");
    await company.sheet(buildSheet("north,1000"), "--from 2027-02 --move");
    expect(await listTasks(company)).toEqual([["approve", ["2027-02"]]]);
  });

  test("takes the version that the sheet describes, and cannot pass another version", async () => {
    const company = createAreaSheetCompany(
      buildVersion("2026-12"),
      buildVersion("2027-04", 1050),
      buildVersion("2027-08", 1080),
    );
    expect((await company.sheet(buildSheet("north,1050"), "--from 2027-09 --move")).err).toContain(
      "has to begin before that month",
    );
    await company.sheet(buildSheet("north,1050"), "--from 2027-05 --move");
    expect(listStartMonths(company)).toEqual(["2026-12", "2027-05", "2027-08"]);
  });

  test("reaches a published version only with --backdate, and the next notice then stops calling itself a change", async () => {
    const company = await createPublishedCompany(buildVersion("2026-12"), buildVersion("2027-02", 1050));
    expect((await company.sheet(buildSheet("north,1050"), "--from 2027-01 --move --area north")).err).toContain(
      "both --move and --backdate",
    );
    await company.sheet(buildSheet("north,1050"), "--from 2027-01 --move --backdate");
    expect(await listTasks(company)).toEqual([["correct", ["2027-01"]]]);
    await company.run("correct north --month 2027-01 --reason 改定月の誤り");
    expect(
      ["2027-01", "2027-02"].map((month) => company.read(`north/${month}/index.html`).includes("新旧対照表")),
    ).toEqual([true, false]);
  });

  test("needs no sheet at the desk", async () => {
    const company = createCompanyWithTwoChanges();
    const { formOn } = await openDeskOverHttp(company);
    const plan = await (
      await formOn("/tariffs/move", "choose-move 2027-04", { area: "north", from: "2027-05" })
    ).send();
    expect(await plan.text()).toContain("料金が変わる月：2027年4月検針分");
    await (await formOn(plan.url.replace(/^.*?\/plan/, "/plan"), "import-areas")).send();
    expect([listStartMonths(company), readAreaFile(company, "south")]).toEqual([
      ["2027-01", "2027-05"],
      expect.stringContaining("2027-06"),
    ]);
  });
});

describe("removing an area", () => {
  test("deletes one that was never published, with its tasks, and refuses any other", async () => {
    const company = createAreaSheetCompany(buildVersion("2027-02"));
    company.setArea("trial", { name: "試し団地", approval: "required", versions: [buildVersion("2027-02")] });
    await company.run("run");
    const { json } = await company.run("areas remove 試し団地");
    expect([json.priceChanges, json.tasks]).toMatchObject([[{ area: "trial", month: "2027-02", after: null }], []]);
    expect(existsSync(join(company.tariffs, "areas/trial.yaml"))).toBe(false);

    const files = readFolderContents(company.tariffs);
    const { code, err } = await company.run("areas remove north");
    expect([code, err, readFolderContents(company.tariffs)]).toEqual([
      1,
      expect.stringMatching(/gencho areas end.*gencho withdraw/),
      files,
    ]);
  });

  test("works on a broken file, and on the last area, after which another can be added", async () => {
    const company = createAreaSheetCompany(buildVersion("2027-04"));
    company.setArea("broken", "name: [");
    expect([(await company.run("areas remove broken")).code, (await company.run("areas remove north")).code]).toEqual([
      0, 0,
    ]);
    expect(await (await (await openDeskOverHttp(company)).get("/")).text()).toContain("はじめの準備");
    await company.sheet(
      "コード,区域名,原料,消費税,国の支援,基本料金,単位料金\nnorth,北,なし,税込,対象外,900,500",
      "--from 2027-02",
    );
    await company.run("run");
    expect(company.price("2027-02")).toBe("500.00");
  });
});

describe.each([
  ["reliefs", "1か月あたりの値引き", 100],
  ["deductions", "1m³あたりの値引き", 10],
])("%s that run past a new version", (key, column, amount) => {
  const withAmounts = (...months) => ({
    [key]: [{ label: "県の支援", amounts: Object.fromEntries(months.map((month) => [month, amount])) }],
  });

  test("are carried on by a version that the sheet adds", async () => {
    const company = createAreaSheetCompany(buildVersion("2027-01", 1000, withAmounts("2027-03", "2027-04")));
    await company.sheet(buildSheet("north,1050"));
    expect(await listBills(company, "2027-03", "2027-04", "2027-05")).toEqual(["5900", "5950", "6050"]);
    expect((await company.run("check")).json.warnings).toEqual([]);
  });

  test("reach a later version when a mend adds them, and leave no trace when the sheet ends them", async () => {
    const company = createAreaSheetCompany(buildVersion("2027-01"), buildVersion("2027-04", 1050));
    const buildRows = (months) => `コード,値引きの名称,検針月,${column}\nnorth,県の支援,${months},${amount}`;
    await company.sheet(buildRows("2027年3月～2027年5月"), "--from 2027-03 --mend");
    expect(await listBills(company, "2027-03", "2027-05")).toEqual(["5900", "5950"]);
    await company.sheet(buildRows("2027年4月"), "--from 2027-04");
    expect(await listBills(company, "2027-03", "2027-04", "2027-05")).toEqual(["5900", "5950", "6050"]);
    expect((await company.run("check")).json.warnings).toEqual([]);
  });

  test("are a warning and a hold in a file that was written by hand", async () => {
    const company = await createPublishedCompany(
      buildVersion("2026-12", 1000, withAmounts("2026-12", "2027-01")),
      buildVersion("2027-01", 1010),
    );
    expect((await company.run("check")).json.warnings).toMatchObject([
      { message: expect.stringContaining("amount for 2027-01, but the version from 2027-01") },
    ]);
    expect([await company.holds(), company.price("2027-01")]).toEqual([["2027-01 dropped-amount"], null]);
  });
});

describe("a correction of the month before a tariff change", () => {
  test("reaches the old-and-new table in every format, and leaves that month's revision and archive alone", async () => {
    const company = await createPublishedCompany(buildVersion("2027-01", 946), buildVersion("2027-02", 990));
    const archive = readFolderContents(join(company.site, "north/2027-02/r1"));
    company.revise(buildVersion("2027-01", 957), buildVersion("2027-02", 990));
    await company.run("correct north --month 2027-01 --reason 誤り");
    const { text, pages, rows } = await readNoticeFormats(join(company.site, "north/2027-02"));
    // The old bill for 10 m³ is 957 + 5,000 yen.
    for (const each of [text, pages.join(""), rows.flat().join(" ")])
      expect([/946/.test(each), /5,?957/.test(each)]).toEqual([false, true]);
    expect([
      company.json("north/2027-02/notice.json").revision,
      readFolderContents(join(company.site, "north/2027-02/r1")),
    ]).toEqual([1, archive]);
  });

  test("is offered for the first published month, if the mended version was never published", async () => {
    const company = createAreaSheetCompany(buildVersion("2026-04", 946), buildVersion("2027-02", 990));
    company.put("company.yaml", "publishFrom: 2027-02\n");
    await company.run("run");
    expect((await company.sheet(buildSheet("north,957"), "--from 2026-04 --mend")).err).toContain(
      "gencho correct north --month 2027-02",
    );
    await company.run("correct north --month 2027-02 --reason 旧料金の誤り");
    expect(company.read("north/2027-02/index.html")).not.toContain("946");
  });
});

describe("mended words", () => {
  const buildSeasonalVersion = (from) =>
    buildFixedPriceVersion(from, [
      {
        id: "general",
        name: "一般料金",
        seasons: [
          { name: "冬期", months: [12, 1, 2, 3], tiers: buildSingleTierPlan(1000, 480).tiers },
          { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: buildSingleTierPlan().tiers },
        ],
      },
    ]);

  test.each([
    ["コード,区域名\nnorth,北町団地", "北町団地"],
    ["コード,料金の根拠\nnorth,小売供給約款", "小売供給約款"],
    ["コード,適用期間\nnorth,冬期（12月～3月）\nnorth,夏期（4月～11月）", "夏期は4月～11月"],
    ["コード,適用期間,基本料金,単位料金\nnorth,冬期（12月～4月）,1000,480\nnorth,その他期,1000,500", "冬期は12月～4月"],
  ])("%j is offered as a correction, and is no task if that is declined", async (rows, words) => {
    const company = await createPublishedCompany(buildSeasonalVersion("2027-02"));
    const { json, err } = await company.sheet(rows, "--from 2027-02 --mend");
    expect([json.reworded, json.tasks]).toMatchObject([[{ area: "north", month: "2027-02" }], []]);
    expect(err).toContain("gencho correct north --month 2027-02");
    expect((await company.run("run --today 2027-01-05")).json.tasks).toEqual([]);

    expect(company.read("north/2027-02/index.html")).not.toContain(words);
    await company.run("correct --all --cause wording --month 2027-02 --reason 記載の誤り --today 2027-01-05");
    expect(company.read("north/2027-02/index.html")).toContain(words);
  });

  test("a rename from a later month says that the next notice already shows the new name", async () => {
    const company = await createPublishedCompany(buildVersion("2027-02"));
    expect((await company.sheet("コード,区域名\nnorth,北町団地", "--from 2027-06 --dry-run")).err).toMatch(
      /not dated.*beginning with 2027-03/,
    );
  });

  test("lead from the desk's plan to their correction, which the area's page offers until it is made", async () => {
    const company = await createPublishedCompany(buildVersion("2027-01"));
    const { formOn, get } = await openDeskOverHttp(company);
    const file = new File(["コード,区域名\nnorth,北町団地"], "表.csv");
    const plan = await (await formOn("/tariffs/mend/2027-01", "choose-sheet", { file })).send();
    const correction = await (await formOn(plan.url.replace(/^.*?\/plan/, "/plan"), "import-areas")).send();
    expect(await correction.text()).toMatch(/2件のお知らせを訂正します.*訂正しない.*区域名.*北団地.*北町団地/s);
    expect(await (await get("/areas/north")).text()).toContain("記載の訂正を確認する");
    await (await formOn("/correct?area=north&months=2027-01..2027-02", "correct", { reason: "名称の誤り" })).send();
    expect(await (await get("/areas/north")).text()).not.toContain("記載の訂正を確認する");
  });
});
