import { relative } from "node:path";
import { expect, test } from "vitest";
import { buildTestArea, createTestCompany, listAllUnitPrices } from "../support/gencho.ts";

// Checks the mistakes that are easy to make when typing a tariff folder's files, above all on a Japanese keyboard.

const VALID_AREA_YAML = `name: 北地区
versions:
  - from: 2026-12
    source: 約款
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment: none
    plans:
      - id: general
        name: 一般料金
        tiers:
          - { id: A, basicCharge: 800.00, baseUnitPrice: 200.00 }
`;
const checkAreaFile = async (content) => (await createTestCompany({ north: content }).run("check")).json;

test.each([
  ["name: 一般料金", "name: 一般料金　# 家庭用", 10, "plain space"],
  ["source: 約款", "source：約款", 4, "full-width colon (：)"],
  ["source: 約款", "source:約款", 4, "no space after the colon"],
  ["source: 約款", "source:　約款", 4, "U+3000"],
  ["0.10, prices", "0.10、prices", 5, '"、" separates nothing'],
  ["    source", "\tsource", 4, "a tab"],
  ["    source", "　　source", 4, "U+3000"],
  ["800.00", "4,500", 12, "4,500 would be cut in two"],
  ["{ id: A,", "{ <<: { id: A }, <<: { id: B },", 12, '"<<" appears twice'],
  ["from: 2026-12", "from: 2026年12月使用分", 3, "使用分"],
])("%s typed as %s gets one message", async (right, typed, line, message) => {
  expect((await checkAreaFile(VALID_AREA_YAML.replace(right, typed))).errors).toEqual([
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  ]);
});

test("the same characters in quotes and in comments are text", async () => {
  const content = VALID_AREA_YAML.replace("name: 一般料金", 'name: "一般　#1、税：込" # source：4,500　#');
  expect(await checkAreaFile(content)).toMatchObject({ errors: [], warnings: [] });
});

test("a variant kanji in a name is not normalised", async () => {
  const company = createTestCompany({ north: buildTestArea({}, { name: "\uFA19戸地区" }) });
  await company.run("run");
  expect(company.read("north/index.html")).toContain("\uFA19戸地区");
});

test("national.yml is read, and a usage month in it is refused", async () => {
  const company = createTestCompany({ north: VALID_AREA_YAML });
  const buildSubsidyYaml = (month) =>
    `subsidies:\n  - { from: ${month}, until: ${month}, yenPerM3: 7, confirmed: true, source: 告示 }\n`;
  company.put("national.yml", buildSubsidyYaml("2027年4月使用分"));
  expect((await company.run("calc north --month 2027-05")).err).toContain("April's gas is read in May");
  company.put("national.yml", buildSubsidyYaml("2027年5月"));
  expect(listAllUnitPrices((await company.run("calc north --month 2027-05")).json)).toEqual(["193.00"]);
});

test("check warns of a day within a month, an unlikely subsidy, and each file that is not read", async () => {
  const company = createTestCompany({ north: VALID_AREA_YAML.replace("2026-12", "2026-12-15") });
  company.put(
    "national.yaml",
    "subsidies:\n  - { from: 2027-05, until: 2027-05, yenPerM3: 150, confirmed: true, source: 告示 }\n",
  );
  for (const name of ["south.yaml", "areas/east.yaml.txt", "areas/old/west.yaml", "fuel-prices/価格.csv"])
    company.put(name, VALID_AREA_YAML);
  const { json } = await company.run("check");
  expect(json.warnings.map(({ file }) => relative(company.tariffs, file)).sort()).toEqual([
    "areas/east.yaml.txt",
    "areas/north.yaml",
    "areas/old/west.yaml",
    "fuel-prices/価格.csv",
    "national.yaml",
    "south.yaml",
  ]);
});
