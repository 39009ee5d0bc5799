import { expect, test } from "vitest";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { readPageText } from "../support/hosted-desk.ts";

// Tests subsidies that cover a range of months, and the standing 0. The area has a fixed price of 200 yen.

function setUpSubsidies(from = "2027-04") {
  const company = createTestCompany({ north: buildTestArea({ from, subsidy: "national", adjustment: "none" }) });
  const writeTable = (lines) => company.file("table.csv", `${lines.join("\n")}\n`);
  return {
    company,
    writeTable,
    importRows: (...rows) => company.say("import", writeTable(["検針月,支援単価", ...rows])),
    /** Lists the subsidy of each month, or "none" for a month that cannot be priced. */
    async listSubsidies(...months) {
      const results = [];
      for (const month of months) results.push(await company.run(`calc north --month ${month}`));
      return results.map((result) => (result.code === 0 ? result.json.subsidy.yenPerM3 : "none"));
    },
  };
}

const AUGUST_TO_SEPTEMBER = { meterMonth: "2027-08", until: "2027-09", yenPerM3: "0" };
const FROM_APRIL_ON = { meterMonth: "2027-04", openEnded: true, yenPerM3: "0" };

test.each([
  ["検針月", "2027年8月～2027年9月", AUGUST_TO_SEPTEMBER],
  ["検針月", "２０２７年８〜９月", AUGUST_TO_SEPTEMBER],
  ["検針月", "令和9年8月から9月まで", AUGUST_TO_SEPTEMBER],
  ["検針月", "2027年8月-9月検針分", AUGUST_TO_SEPTEMBER],
  ["検針月", "2027/8 - 2027/9", AUGUST_TO_SEPTEMBER],
  ["検針月", "2027-08..2027-09", AUGUST_TO_SEPTEMBER],
  ["使用月", "2027年7月～8月", AUGUST_TO_SEPTEMBER],
  ["年月", "2027年7月～8月使用分", AUGUST_TO_SEPTEMBER],
  ["検針月", "2027年12月～2月", { meterMonth: "2027-12", until: "2028-02", yenPerM3: "0" }],
  ["検針月", "2027年4月以降", FROM_APRIL_ON],
  ["検針月", "2027年4月検針分以降", FROM_APRIL_ON],
  ["検針月", "R9.4～", FROM_APRIL_ON],
  ["検針月", "2027年4月から当面の間", FROM_APRIL_ON],
  ["使用月", "2027年3月以降", FROM_APRIL_ON],
])("under %s, %s is read with no question", async (heading, months, row) => {
  const { company, writeTable } = setUpSubsidies();
  const { json } = await company.run("fuel", writeTable([`${heading},支援単価`, `${months},0`]));
  expect(json.subsidies).toEqual([row]);
  expect(json.remarks.filter(({ reason }) => reason !== "usage-month")).toEqual([]);
});

test("spans may run across the columns", async () => {
  const { company, writeTable } = setUpSubsidies();
  const { json } = await company.run("fuel", writeTable(["検針月,2027年8月～9月,2027年4月以降", "支援単価,0,0"]));
  expect(json.subsidies).toEqual([AUGUST_TO_SEPTEMBER, FROM_APRIL_ON]);
});

test.each([
  [["2027年8月以降,8"], "Only a subsidy of 0 may have no end"],
  [["2027年8月～,8"], "Only a subsidy of 0 may have no end"],
  [["2027年8月～2028年8月,0"], "That is 13 months"],
  [["2027年9月～8月,8"], "can be read one way only"],
  [["2027年9月～2027年8月,8"], "can be read one way only"],
  [["2027年4月～12月,0", "1月～3月,8"], "Its year is not certain"],
  [["2027年5月～2028年1月,0", "2月～3月,18"], "Its year is not certain"],
  [["2027年8月～10月,8", "2027年9月,10"], "gives other figures for the same month"],
])("the rows %j are refused with their line", async (rows, reason) => {
  const { code, err } = await setUpSubsidies().importRows(...rows);
  expect([code, err]).toEqual([1, expect.stringMatching(new RegExp(`table.csv:${rows.length + 1}.*${reason}`))]);
});

test.each([
  ["2027年8月～9月,2027年7月～8月,8", 0],
  ["2027年8月,7月～8月,8", 0],
  ["2027年8月,2027/7/10～2027/8/9,8", 0],
  ["2027年8月～9月,2027年7月,8", 1],
  ["2027年8月,2027年7月～9月,8", 1],
  ["2027年8月以降,2027年7月,0", 1],
])("meter months and months of use must cover the same span: %s", async (row, code) => {
  const { company, writeTable } = setUpSubsidies();
  const result = await company.say("import", writeTable(["検針月,使用月,支援単価", row]));
  expect([result.code, result.err.includes("same number of months")]).toEqual([code, code === 1]);
});

test("a row takes its year from the end of the range above, and may say なし", async () => {
  const { importRows, listSubsidies } = setUpSubsidies();
  await importRows("2027年8月～12月,8", "1月以降,なし");
  expect(await listSubsidies("2027-12", "2028-01", "2030-01")).toEqual(["8", "0", "0"]);
});

test.each(["2027年8月,～,2027年9月,8", "2027年8月,～2027年9月,,8", "2027年8月,以降,,0"])(
  "a span that is spread over several cells is refused: %s",
  async (row) => {
    const { company, writeTable } = setUpSubsidies();
    expect((await company.say("import", writeTable(["検針月,,,支援単価", row]))).err).toContain("in one cell");
  },
);

test("the window of an average may be written as its months of use", async () => {
  const { company, writeTable } = setUpSubsidies();
  const { json } = await company.run("fuel", writeTable(["検針月,使用月,LNG", "2027年2月,2026年9月～11月,120000"]));
  expect(json.averages).toMatchObject([{ meterMonth: "2027-02", price: "120000" }]);
});

test("a repeated standing 0 still names the months that it leaves alone", async () => {
  const { importRows } = setUpSubsidies();
  await importRows("2027年4月以降,0", "2027年8月～9月,8");
  expect((await importRows("2027年8月以降,0")).out).toContain("does not apply to 2027-08 to 2027-09");
});

test("a row that names its month outranks a standing 0, whichever came first", async () => {
  const { importRows, listSubsidies } = setUpSubsidies("2027-01");
  await importRows("2027年8月～9月,8");
  expect((await importRows("2027年3月以降,0")).out).toContain("does not apply to 2027-03, 2027-08 to 2027-09");
  await importRows("2028年1月,5");
  // gencho's own table has 18 yen for March.
  expect(await listSubsidies("2027-03", "2027-04", "2027-09", "2027-10", "2028-01", "2035-01")).toEqual([
    "18",
    "0",
    "8",
    "0",
    "5",
    "0",
  ]);
  expect((await importRows("2027年3月以降,0")).out).toContain("Nothing changed");
});

test("a retraction takes back the whole row that counts in its month, and lists that row's months", async () => {
  const { company, importRows, listSubsidies } = setUpSubsidies();
  await importRows("2027年4月以降,0", "2027年5月～7月,8");
  await company.run("run --today 2027-04-01");
  const range = await company.run("retract subsidy --month 2027-06 --today 2027-04-01");
  expect(range.json).toMatchObject({ months: ["2027-05", "2027-06", "2027-07"], value: "8", now: "0" });
  expect(range.json.published.map(({ month }) => month).sort()).toEqual(["2027-05", "2027-06"]);
  expect(range.json.tasks).toMatchObject([{ code: "correct", months: ["2027-05", "2027-06"] }]);
  expect(await listSubsidies("2027-05", "2027-07")).toEqual(["0", "0"]);

  const standing = await company.say("retract subsidy --month 2027-06 --today 2027-04-01");
  expect(standing.out).toContain("Retracted 0 as subsidy for meter month 2027-04 and later");
  expect(await listSubsidies("2027-04", "2027-12")).toEqual(["none", "none"]);
  await importRows("2027年4月以降,0", "2027年5月～7月,8");
  expect(await listSubsidies("2027-04", "2027-05")).toEqual(["0", "8"]);
});

test("a subsidy that is announced after a standing 0 was published calls for a correction, and a named 0 does not", async () => {
  const { company, importRows } = setUpSubsidies();
  await importRows("2027年4月以降,0");
  expect((await company.say("run --today 2027-03-10")).err).toContain("standing instruction");
  expect(company.json("north/2027-04/notice.json").subsidy).toEqual({ yenPerM3: "0", confirmed: true, standing: true });
  await importRows("2027年4月,0", "2027年5月,8");
  expect((await company.run("status --today 2027-03-10")).json.tasks).toMatchObject([
    { code: "correct", months: ["2027-05"] },
  ]);
});

test("the desk's form takes a range and a standing 0, and can retract a standing 0 whose first month is named", async () => {
  const { company, listSubsidies } = setUpSubsidies();
  const { formOn } = await openDeskOverHttp(company);
  const row = { month: "2027-04", span: "open", "value:支援単価": "8" };
  expect(await (await (await formOn("/import", "type-subsidy", row)).send()).text()).toContain("0円だけです");

  const rows = { ...row, "value:支援単価": "0", "month#2": "2027-04", "span#2": "3", "value:支援単価#2": "8" };
  const plan = await (await formOn("/import", "type-subsidy", rows)).send();
  expect(await readPageText(plan)).toMatch(
    /2027年3月使用分以降 ＝ 2027年4月検針分以降.*2027年4月～2027年6月検針分には/s,
  );
  await (await formOn(getPageAddress(plan), "import")).send();
  expect(await listSubsidies("2027-06", "2027-07")).toEqual(["8", "0"]);

  const { get } = await openDeskOverHttp(company);
  expect(await (await get("/import")).text()).toMatch(/value="subsidy 2027-07 0"[^>]*>2027年4月検針分以降の国の支援額/);
});

test.each([
  ["before", ["2027年4月以降,0", "2027-06,0"]],
  ["after", ["2027-06,0", "2027年4月以降,0"]],
])("a repeated retraction asks before it takes a standing 0 that was imported %s the month's row", async (_, rows) => {
  const { company } = setUpSubsidies();
  for (const row of rows) await company.run("import", company.file("支援.csv", `検針月,支援単価\n${row}`));
  expect((await company.run("retract subsidy --month 2027-06")).json.doubts).toEqual([]);
  const { json } = await company.run("retract subsidy --month 2027-06 --dry-run");
  expect(json.doubts).toMatchObject([{ code: "repeated-retraction" }]);
  expect(json.doubts[0].message).toMatch(/already retracted as .* 2027-06\. This would also retract .* 2027-04/);
});
