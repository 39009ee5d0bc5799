import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  buildYearFromLngPrices,
  LNG_CODE,
  renderCustomsTimeSeriesCsv,
  renderEstatCsv,
} from "../support/statistics-files.ts";

const buildEstatFileFor2026 = (...later) =>
  renderEstatCsv(2026, buildYearFromLngPrices(...Array(10).fill(120_000), ...later));

function setUpImports() {
  const company = createTestCompany({ north: buildTestArea({ from: "2024-01" }) });
  let fileCount = 0;
  return {
    company,
    importContent: (content, flags) => company.run(`import ${flags}`, company.file(`f${fileCount++}.csv`, content)),
    describeLngPrice: async (month, today) => {
      const { price, basis } = (await company.run(`calc north --month ${month} --today ${today}`)).json.fuels.lng;
      return `${price} ${basis}`;
    },
  };
}

test.each([
  ["2026-12-25", "121000 release-day"],
  ["2027-01-31", "121000 release-day"],
  // This is too late to count as November's release-day file, so it only adds November to the real September and
  // October.
  ["2027-02-01", "123600 revised"],
])("an official file that ends with November, imported on %s, gives %s", async (today, price) => {
  const { importContent, describeLngPrice } = setUpImports();
  await importContent(buildEstatFileFor2026(123_000), `--today ${today}`);
  expect(await describeLngPrice("2027-02", today)).toBe(price);
});

test("--released and --stage give a file its release day and stage", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  await importContent(buildEstatFileFor2026(123_000), "--today 2027-06-01 --released 2026-12-25 --stage 9桁速報");
  expect(await describeLngPrice("2027-02", "2027-06-01")).toBe("121000 release-day");
});

test("an undated file never displaces a dated release, and says so", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  const { json } = await importContent(
    "年月,燃料,数量,金額\n2026-10,LNG,1000,90000\n2026-11,LNG,1000,123000",
    "--today 2026-12-25",
  );
  expect(json.files[0]).toMatchObject({
    months: 1,
    summary: expect.stringContaining("2026-10 differ from the ledger's"),
  });
  expect([await describeLngPrice("2027-01", "2026-12-25"), await describeLngPrice("2027-02", "2026-12-25")]).toEqual([
    "121780 release-day",
    "123930 revised",
  ]);
});

test.each([
  [buildEstatFileFor2026(123_000), ""],
  [buildEstatFileFor2026(123_000), " --stage 9桁速報"],
  [buildEstatFileFor2026(123_000), " --released 2026-12-25"],
  ["検針月,LNG\n2027-02,121000", ""],
])("the same file twice changes nothing (%#)", async (content, flags) => {
  const { importContent } = setUpImports();
  expect((await importContent(content, `--today 2026-12-25${flags}`)).json.files[0].recorded).toBe(true);
  expect((await importContent(content, `--today 2026-12-26${flags}`)).json.files[0].recorded).toBe(false);
});

test("a later import of an announced average replaces the earlier one", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  for (const price of ["112780", "121790"]) await importContent(`検針月,LNG\n2027-01,${price}`, "--today 2026-12-20");
  expect(await describeLngPrice("2027-01", "2026-12-20")).toBe("121790 announced");
  const { json } = await importContent("検針月,LNG\n2027-01,112780", "--today 2026-12-20");
  expect(json.files[0].summary).toContain("was 121,790, and is now 112,780");
  expect(await describeLngPrice("2027-01", "2026-12-20")).toBe("112780 announced");
});

test("two releases that are imported on the same day each price their own window", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  await importContent(buildEstatFileFor2026(123_000), "--today 2027-01-28");
  await importContent(buildEstatFileFor2026(126_000, 126_000), "--today 2027-01-28");
  expect([await describeLngPrice("2027-02", "2027-01-28"), await describeLngPrice("2027-03", "2027-01-28")]).toEqual([
    "121000 release-day",
    "124000 release-day",
  ]);
});

test("before March, last year's file completes a window over New Year, and a changed copy brings its figures", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  await importContent(buildEstatFileFor2026(126_000, 126_000), "--today 2027-01-28");
  await importContent(renderEstatCsv(2027, buildYearFromLngPrices(132_000)), "--today 2027-02-25");
  expect(await describeLngPrice("2027-04", "2027-02-25")).toBe("128000 revised");
  await importContent(buildEstatFileFor2026(126_000, 126_000), "--today 2027-02-25");
  expect(await describeLngPrice("2027-04", "2027-02-25")).toBe("128000 release-day");
  await importContent(buildEstatFileFor2026(126_000, 129_000), "--today 2027-02-26");
  expect(await describeLngPrice("2027-04", "2027-02-26")).toBe("129000 release-day");
});

test("one bad file among several records none", async () => {
  const { company } = setUpImports();
  const { code, err } = await company.run(
    "import",
    company.file("good.csv", "検針月,LNG\n2027-02,121000"),
    company.file("bad.csv", "検針月,LNG\n2027-03,x"),
  );
  expect([code, err, existsSync(company.data)]).toEqual([1, expect.stringContaining("bad.csv:2"), false]);
});

test.each([
  ["--released 2026-12-21", "is after today"],
  ["--released 2026-11-27", "cannot have been released by 2026-11-27"],
])("%s is refused", async (flags, expectedMessage) => {
  expect((await setUpImports().importContent(buildEstatFileFor2026(123_000), flags)).err).toContain(expectedMessage);
});

test.each([
  ["the ledger's earlier figures", true, "128000 release-day"],
  ["no earlier figures", false, "131330 revised"],
])(
  "the customs time series, imported after the yearly revision on top of %s, does not count as release-day figures",
  async (_, hasEarlierFigures, price) => {
    const { importContent, describeLngPrice } = setUpImports();
    if (hasEarlierFigures) await importContent(buildEstatFileFor2026(126_000, 126_000), "--today 2027-01-28");
    const revised = {
      2026: buildYearFromLngPrices(...Array(10).fill(120_000), 127_000, 135_000),
      2027: buildYearFromLngPrices(132_000),
    };
    await importContent(renderCustomsTimeSeriesCsv(revised), "--today 2027-03-15");
    expect(await describeLngPrice("2027-04", "2027-03-15")).toBe(price);
  },
);

test("a December that may have been revised along with January's release does not count as a release-day figure", async () => {
  const { importContent, describeLngPrice } = setUpImports();
  await importContent(buildEstatFileFor2026(126_000, 129_000), "--today 2027-02-26");
  expect(await describeLngPrice("2027-03", "2027-02-26")).toBe("125000 revised");
});

test.each([
  ["a column Custom", buildEstatFileFor2026(123_000).replace("Year,HS", "Year,Custom,HS"), '"Custom"'],
  [
    "one port's tonnage",
    renderEstatCsv(2026, {
      ...buildYearFromLngPrices(...Array(11).fill(1)),
      [LNG_CODE]: Array(11).fill([1_500_000, 180_000_000]),
    }),
    "1,500,000 t",
  ],
  [
    "one port's time series",
    renderCustomsTimeSeriesCsv({ 2026: { ...buildYearFromLngPrices(1), [LNG_CODE]: [[65_000, 9_100_000]] } }),
    "65,000 t",
  ],
])("an official file with %s is refused", async (_, content, expectedMessage) => {
  expect(await setUpImports().importContent(content, "--today 2026-12-25")).toMatchObject({
    code: 1,
    err: expect.stringContaining(expectedMessage),
  });
});

test("a wrong table in the ledger does not block the import of the real national statistics", async () => {
  const { company } = setUpImports();
  await company.run("restore", "test/ledger/format-1.jsonl");
  const file = company.file("f.csv", renderEstatCsv(2027, buildYearFromLngPrices(130_000, 130_000)));
  expect((await company.run("import --today 2027-03-30", file)).json.files).toMatchObject([{ recorded: true }]);
});
