import { expect, test } from "vitest";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";

const createSubsidisedCompany = () =>
  createTestCompany({ north: buildTestArea({ from: "2027-01", subsidy: "national" }) });
const calculateSubsidyForMonth = async (company, month) =>
  (await company.run(`calc north --month ${month} --fuel lng=100000`)).json.subsidy;

test.each([
  "検針月,支援単価\n2027年4月,7.5",
  "使用月,支援単価（円/m3）,出典\n2027年3月,7.5,資源エネルギー庁",
  "meterMonth,yenPerM3\n2027-04,7.5",
  "使用月,検針月,支援単価\nR9.3,R9.4,7.5円",
])("%j is April's subsidy, confirmed", async (content) => {
  const company = createSubsidisedCompany();
  const { out } = await company.say("import", company.file("s.csv", content));
  expect(out).toContain("Meter month 2027-04 (gas used in 2027-03): 7.5 yen");
  expect(await calculateSubsidyForMonth(company, "2027-04")).toEqual({ yenPerM3: "7.5", confirmed: true });
});

test("a month column that could mean the usage month or the meter month is refused", async () => {
  const company = createSubsidisedCompany();
  expect((await company.run("import", company.file("s.csv", "月,支援単価\n2027年4月,7"))).err).toContain(
    '"使用月" or "検針月"',
  );
});

test("the latest import outranks national.yaml, and a warning says that an edit there has no effect", async () => {
  const company = createSubsidisedCompany();
  const importSubsidy = async (yen) =>
    (await company.run("import", company.file("s.csv", `検針月,支援単価\n2027-01,${yen}`))).json.files[0];
  expect([(await importSubsidy(5)).summary, (await importSubsidy(5)).recorded]).toEqual([
    expect.stringContaining("not the 4 of national.yaml"),
    false,
  ]);
  expect([(await importSubsidy(6)).summary, (await importSubsidy(5)).recorded]).toEqual([
    expect.stringContaining("in place of 5"),
    true,
  ]);
  company.put(
    "national.yaml",
    "subsidies: [{ from: 2027-01, until: 2027-01, yenPerM3: 9, confirmed: true, source: 告示 }]",
  );
  expect((await company.run("run")).err).toContain("not the 9 of national.yaml");
  expect(company.json("north/latest.json").subsidy.yenPerM3).toBe("5");
});

test.each([
  [45, 0],
  [45.1, 1],
])("a subsidy of %d yen gives %i held months", async (yen, held) => {
  const company = createSubsidisedCompany();
  await company.run("import", company.file("s.csv", `検針月,支援単価\n2027-01,${yen}`));
  expect((await company.run("run")).json.held).toBe(held);
});
