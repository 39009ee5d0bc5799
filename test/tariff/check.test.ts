import { readFileSync } from "node:fs";
import Ajv from "ajv";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { listFilesRecursively, readJsonFile } from "../support/folders.ts";
import { createTestCompany, listAllUnitPrices, runGencho } from "../support/gencho.ts";

const VALID_AREA_YAML = `name: 北地区
versions:
  - from: 2024-10
    source: 約款
    tax: { rate: 0.10, prices: included }
    subsidy: none
    adjustment:
      fuels: { lng: 1 }
      basePrice: 100000
      coefficient: 0.08
    plans:
      - id: general
        name: 一般料金
        tiers:
          - { id: A, upTo: 20, basicCharge: 800.00, baseUnitPrice: 200.00 }
          - { id: B, upTo: 50, basicCharge: 1400.00, baseUnitPrice: 170.00 }
          - id: C
            basicCharge: 1900.00
            baseUnitPrice: 160.00
`;
const OUT_OF_ORDER_VERSION_YAML =
  "  - { from: 2024-09, source: 約款, tax: { rate: 0.10, prices: included }, subsidy: none, adjustment: none }\n";
const SEASONAL_PLAN_YAML =
  "      - { id: s, name: 季節, seasons: [{ name: 冬, months: [MONTHS], tiers: [{ id: A, basicCharge: 1, baseUnitPrice: 1 }] }] }\n";
const checkAreaFile = (content) => createTestCompany({ north: content }).run("check");

test("the sample areas have no fault and no warning", async () => {
  expect((await runGencho("check --json")).json).toEqual({ areas: 9, errors: [], warnings: [] });
});

test.each([
  [
    "an unknown key",
    VALID_AREA_YAML.replace("coefficient", "coeficient"),
    10,
    'the key "coeficient" is not known here. Did you mean "coefficient"?',
  ],
  [
    "a duplicate key",
    VALID_AREA_YAML.replace("    subsidy: none", "    subsidy: none\n    subsidy: national"),
    7,
    'the key "subsidy" appears twice',
  ],
  ["a missing key", VALID_AREA_YAML.replace("    source: 約款\n", ""), 3, "source is missing"],
  ["a rate in per cent", VALID_AREA_YAML.replace("0.10", "10"), 5, 'tax.rate is "10". Write a fraction from 0 to 1'],
  ["a word for a number", VALID_AREA_YAML.replace("100000", "abc"), 9, 'adjustment.basePrice is "abc"'],
  [
    "an unknown rounding",
    VALID_AREA_YAML.replace("0.08", "0.08\n      rounding: { adjustment: round 1 }"),
    11,
    "truncate, up, half-up, floor",
  ],
  ["versions out of order", VALID_AREA_YAML + OUT_OF_ORDER_VERSION_YAML, 20, "from 2024-09 is not after 2024-10"],
  ["tiers that do not rise", VALID_AREA_YAML.replace("upTo: 50", "upTo: 20"), 16, "upTo 20 does not rise above 20"],
  [
    "a closed last tier",
    VALID_AREA_YAML.replace("id: C", "id: C\n            upTo: 99"),
    18,
    "the last tier is closed",
  ],
  ["an open middle tier", VALID_AREA_YAML.replace("upTo: 50, ", ""), 16, "only the last tier may be open"],
  ["a repeated id", VALID_AREA_YAML.replace("id: B", "id: A"), 16, 'the id "A" is used twice'],
  [
    "seasons that miss a month",
    VALID_AREA_YAML + SEASONAL_PLAN_YAML.replace("MONTHS", "1,2,3,4,5,6,7,8,9,10,12"),
    20,
    "the seasons miss month 11",
  ],
  [
    "a month in the seasons twice",
    VALID_AREA_YAML + SEASONAL_PLAN_YAML.replace("MONTHS", "1,1,2,3,4,5,6,7,8,9,10,11,12"),
    20,
    "month 1 is in the seasons twice",
  ],
  [
    "a household on no plan",
    `${VALID_AREA_YAML}    household: { plan: genral, usage: 3 }\n`,
    20,
    'Did you mean "general"?',
  ],
  [
    "a comma that splits a number",
    VALID_AREA_YAML.replace("1400.00", "1,400.00"),
    16,
    "Remove the thousands separator",
  ],
  ["no space after a colon", VALID_AREA_YAML.replace("basePrice: ", "basePrice:"), 9, "no space after the colon"],
  ["a full-width space", VALID_AREA_YAML.replace("    subsidy", "\u3000\u3000subsidy"), 6, "full-width space"],
  [
    "a character that is missing from the PDF's font",
    VALID_AREA_YAML.replace("北地区", "𠮷田地区"),
    1,
    'has no "𠮷" (U+20BB7)',
  ],
])("check names the line of %s, and what to do", async (_, content, line, expectedMessage) => {
  const { code, json, err } = await checkAreaFile(content);
  expect(code).toBe(1);
  expect(json.errors).toContainEqual({
    file: expect.stringMatching(/north\.yaml$/),
    line,
    message: expect.stringContaining(expectedMessage),
  });
  expect(err).toContain(`north.yaml:${line}: `);
});

test("every fault of every file is reported at once", async () => {
  const broken =
    VALID_AREA_YAML.replace("name: 北", "nmae: 北").replace("100000", "x").replace("upTo: 50", "upTo: 5") +
    OUT_OF_ORDER_VERSION_YAML;
  const company = createTestCompany({ north: broken, south: "" });
  company.put("national.yaml", "subsidy: []\n");
  const places = (await company.run("check")).json.errors.map(({ file, line }) => `${file.split("/").at(-1)}:${line}`);
  expect(places).toEqual(["national.yaml:1", ...[1, 1, 9, 16, 20].map((line) => `north.yaml:${line}`), "south.yaml:1"]);
});

describe("warnings", () => {
  test.each([
    ["0.08", "0.8", 10],
    ["100000", "10000", 9],
    ["lng: 1", "lng: 0.95, lpg: 0.5", 8],
  ])("%s mistyped as %s gets a warning", async (right, wrong, line) => {
    expect((await checkAreaFile(VALID_AREA_YAML.replace(right, wrong))).json.warnings).toMatchObject([{ line }]);
  });

  test("a file that Notepad has misnamed is pointed out", async () => {
    const company = createTestCompany();
    company.put("areas/south.yaml.txt", VALID_AREA_YAML);
    expect((await company.run("check")).err).toContain("south.yaml.txt: this file is not read");
  });

  // Tiers A and B give the same bill at 600 ÷ 30 = 20 m³.
  test.each([
    ["21", 0],
    ["21.1", 1],
    ["19", 0],
    ["18.9", 1],
  ])("a limit of %s m³, where both tiers cost the same at 20, gives %i warnings", async (limit, count) => {
    const { code, json } = await checkAreaFile(VALID_AREA_YAML.replace("upTo: 20", `upTo: ${limit}`));
    expect([code, json.warnings.length]).toEqual([0, count]);
  });

  test.each([
    ["\n    until: 2019-10", 0],
    ["\n    until: 2019-11", 1],
    ["", 1],
  ])("a version at 8%% tax with %j gives %i warnings", async (until, count) => {
    const { json } = await checkAreaFile(VALID_AREA_YAML.replace("2024-10", `2018-01${until}`).replace("0.10", "0.08"));
    expect(json.warnings.filter(({ message }) => message.includes("change of tax rate"))).toHaveLength(count);
  });
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${VALID_AREA_YAML.replaceAll("\n", "\r\n")}`)],
  ["CP932", iconv.encode(VALID_AREA_YAML, "cp932")],
  ["UTF-16", iconv.encode(VALID_AREA_YAML, "utf16")],
  ["full-width digits", VALID_AREA_YAML.replace("200.00", "２００．００")],
  ["thousands separators", VALID_AREA_YAML.replace("1900.00", "1,900.00").replace("100000", "100,000円")],
])("a file saved with %s gives the same prices", async (_, content) => {
  const { json } = await createTestCompany({ north: content }).run("calc north --month 2024-11 --fuel lng=110000");
  expect([json.name, listAllUnitPrices(json), json.plans[0].tiers[2].basicCharge]).toEqual([
    "北地区",
    ["208.80", "178.80", "168.80"],
    "1900.00",
  ]);
});

test.each([
  ["a file over 1 MB", VALID_AREA_YAML + "#".repeat(1024 * 1024), "limit of 1 MB"],
  [
    "aliases that multiply",
    `a0: &a0 [x, x]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`).join("")}`,
    "aliases",
  ],
  ["an alias inside its own anchor", "versions: &a [*a]", "aliases"],
  ["too many aliases", `a: &a x\nb: [${"*a, ".repeat(1001)}]`, "over 1000 aliases"],
  ["endless nesting", "[".repeat(50_000), "not valid YAML"],
])("%s is refused", async (_, content, expectedMessage) => {
  const { code, err } = await checkAreaFile(content);
  expect([code, err]).toEqual([1, expect.stringContaining(expectedMessage)]);
});

test("the schema for editors accepts the samples, and not a misspelt key", () => {
  const matchesSchema = new Ajv({ strict: false }).compile(readJsonFile("tariffs/area.schema.json"));
  for (const name of listFilesRecursively("tariffs/areas")) {
    expect(
      matchesSchema(parse(readFileSync(`tariffs/areas/${name}`, "utf8"))),
      JSON.stringify(matchesSchema.errors),
    ).toBe(true);
  }
  expect(matchesSchema(parse(VALID_AREA_YAML.replace("basePrice", "baseprice")))).toBe(false);
});
