import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { buildTestArea, buildTestVersion, createTestCompany } from "../support/gencho.ts";
import { readPageText } from "../support/hosted-desk.ts";

// Tests tariffs that began long before gencho first publishes them. The test's day is 2026-12-20. In the real
// statistics, LNG averages 116,780 for December and 121,780 for January, which give unit prices of 214.69 and 219.09.

const BUTANE_FORMULA = { fuels: { butane: "1" }, basePrice: "100000", coefficient: "0.08" };

function createCompanyPublishingFrom(month, areas) {
  const company = createTestCompany(areas);
  company.put("company.yaml", `name: 見本ガス\npublishFrom: ${month}\n`);
  return company;
}

test("earlier months are neither recorded, held nor overdue, and an old revision is history", async () => {
  const expensivePlans = [
    { id: "general", name: "一般料金", tiers: [{ id: "A", basicCharge: "800", baseUnitPrice: "900" }] },
  ];
  const versions = [
    buildTestVersion({ from: "2019-11", plans: expensivePlans }),
    buildTestVersion({ from: "2023-11" }),
  ];
  const company = createCompanyPublishingFrom("2027-01", {
    north: { name: "北地区", versions },
    south: buildTestArea({ from: "2020-01" }, { publishFrom: "2026-12" }),
    later: buildTestArea({ from: "2020-01" }, { publishFrom: "2027-06" }),
  });
  expect((await company.run("run --allow-revised")).json).toMatchObject({ recorded: 3, held: 0, tasks: [] });
  const { areas } = (await company.run("status")).json;
  expect(areas.map(({ area, published, overdue }) => [area, published, overdue])).toEqual([
    ["later", null, null],
    ["north", "2027-01", null],
    ["south", "2027-01", null],
  ]);
  expect(["north", "south"].map((area) => company.has(`${area}/2026-12`))).toEqual([false, true]);
});

test("the first month is compared with the month before, also after a correction", async () => {
  const company = createCompanyPublishingFrom("2027-01", { north: buildTestArea({ from: "2020-01" }) });
  await company.run("run");
  const expectedNotice = {
    comparedWith: { previous: { revision: 0, plans: [{ tiers: [{ unitPrice: "214.69" }, {}] }] } },
    breakdown: { parts: [{ cause: "fuel" }] },
  };
  expect(company.json("north/2027-01/notice.json")).toMatchObject(expectedNotice);
  expect(company.read("north/2027-01/index.html")).toContain("4.40");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,122000"));
  await company.run("correct north --month 2027-01 --reason 平均価格の誤り");
  expect(company.json("north/2027-01/notice.json")).toMatchObject({ ...expectedNotice, revision: 2 });
});

test.each([
  ["revised statistics", "2026-10", { adjustment: BUTANE_FORMULA }, []],
  ["a subsidy that is not confirmed", "2027-01", { subsidy: "national" }, ["検針月,支援単価\n2027-01,4"]],
  ["an average that is far from the statistics", "2027-01", {}, ["検針月,LNG\n2026-12,110000"]],
])("a comparison that would need %s is left out", async (_, month, version, tables) => {
  const company = createCompanyPublishingFrom(month, { north: buildTestArea({ from: "2020-01", ...version }) });
  for (const table of tables) await company.run("import", company.file("a.csv", table));
  await company.run("run");
  expect(company.json(`north/${month}/notice.json`).comparedWith.previous).toBeUndefined();
});

test("months that are already published stay, and are still checked", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.put("company.yaml", "publishFrom: 2027-02\n");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2026-12,117500"));
  expect((await company.run("run")).json.tasks).toMatchObject([{ code: "correct", months: ["2026-12"] }]);
  expect(company.json("north/2026-12/notice.json").revision).toBe(1);
});

test("a slip that stops a published area makes a task once a month is missing", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.put("company.yaml", "publishFrom: 2072-01\n");
  expect((await company.run("run")).json.tasks).toEqual([]);
  expect((await company.run("status --today 2027-01-05")).json.tasks).toMatchObject([
    { code: "fix-tariff", months: ["2027-02"], message: expect.stringContaining("Correct publishFrom") },
  ]);
});

test("a month between two reviews waits for its review's figures, and its task names that month", async () => {
  const area = buildTestArea({ from: "2020-08", adjustment: { ...BUTANE_FORMULA, every: 6 } });
  const { tasks } = (await createCompanyPublishingFrom("2027-01", { north: area }).run("run")).json;
  expect(tasks).toMatchObject([
    { months: ["2027-01"], message: expect.stringContaining("averages of meter month 2026-08,") },
  ]);
});

test("a moving base that cannot be built up offers a new version, and that version is published", async () => {
  const adjustment = { ...BUTANE_FORMULA, movingBase: true };
  const oldVersion = buildTestVersion({ from: "2022-01", adjustment });
  const company = createCompanyPublishingFrom("2027-01", { north: { name: "北地区", versions: [oldVersion] } });
  const [task] = (await company.run("run")).json.tasks;
  expect(task.message).toMatch(/averages of meter month 2022-01 to .*2026-09,.*add a version from 2027-01/s);
  const newVersion = buildTestVersion({ from: "2027-01", adjustment: { ...adjustment, basePrice: "128000" } });
  company.setArea("north", { name: "北地区", versions: [oldVersion, newVersion] });
  expect((await company.run("run")).json).toMatchObject({ recorded: 1, tasks: [] });
});

test("the desk proposes the coming month for an area whose tariff began earlier", async () => {
  const company = createTestCompany();
  const { get, formOn } = await openDeskOverHttp(company);
  expect(await (await get("/tariffs")).text()).toMatch(
    /name="publishFrom"(?:(?!<\/select>).)*selected[^>]*>2027年1月検針分/s,
  );
  const file = new File(["団地コード,団地名,A基本料金,A基準単位料金\nsouth,南地区,800,200\n"], "sheet.csv");
  const values = { file, from: "2023-04", publishFrom: "2027-01", like: "north" };
  const plan = await (await formOn("/tariffs", "choose-sheet", values)).send();
  expect(await plan.text()).toContain("2027年1月検針分から掲載します");
  await (await formOn(getPageAddress(plan), "import-areas", { confirm: true })).send();
  expect(readFileSync(join(company.tariffs, "areas/south.yaml"), "utf8")).toMatch(
    /publishFrom: 2027-01.*from: 2023-04/s,
  );
});

test("the desk names the first month of an area that has yet to start", async () => {
  const { get } = await openDeskOverHttp(createCompanyPublishingFrom("2028-01"));
  expect(await readPageText(get("/"))).toContain("2028年1月検針分から掲載");
});

test("a new area's file names its first month only where company.yaml gives another", async () => {
  const company = createCompanyPublishingFrom("2027-01");
  const addArea = async (id, flags) => {
    const sheet = company.file("s.csv", `団地コード,団地名,A基本料金,A基準単位料金\n${id},${id}地区,800,200\n`);
    await company.run(`areas import --like north --from 2026-11${flags}`, sheet);
    return /publishFrom: (.*)/.exec(readFileSync(join(company.tariffs, `areas/${id}.yaml`), "utf8"))?.[1];
  };
  const written = [
    await addArea("a", ""),
    await addArea("b", " --publish-from 2027-01"),
    await addArea("c", " --publish-from 2026-11"),
  ];
  expect(written).toEqual([undefined, undefined, "2026-11"]);
});

test("a month that builds on one published from revised statistics says to correct that one, and then goes out", async () => {
  const adjustment = { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08", movingBase: true };
  const company = createTestCompany({ north: buildTestArea({ from: "2026-09", adjustment }) });
  await company.run("run --allow-revised");
  const averages = "検針月,LNG\n2026-09,100000\n2026-10,105000\n2026-11,111000\n2027-02,122000";
  await company.run("import", company.file("a.csv", averages));
  await company.run("let-stand north --month 2026-09..2027-01 --reason 精算するため");
  expect((await company.say("status")).out).toMatch(/2027-02.*Better figures.*correct north --month 2026-09..2027-01/s);
  await company.run("correct north --month 2026-09..2027-01 --reason 参考値を改めるため");
  await company.run("run");
  expect(company.has("north/2027-02")).toBe(true);
});
