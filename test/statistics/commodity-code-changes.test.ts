import { describe, expect, test } from "vitest";
import { setUpDeskBrowser } from "../support/desk-browser.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  BUTANE_CODE,
  buildYearFromLngPrices,
  LNG_CODE,
  PROPANE_CODE,
  renderCustomsSearchCsv,
  renderCustomsTimeSeriesCsv,
  renderEstatCsv,
} from "../support/statistics-files.ts";
import { findUntranslatedText } from "../support/untranslated-text.ts";

// Checks what happens when customs adds, drops or renumbers a commodity code. The statistics of November 2026 price
// meter month 2027-02. Each area is named for the one fuel that it is priced from.

const FUEL_BY_AREA_ID = { lng: "lng", propane: "propane", butane: "butane", lpg: "lpg", total: "lpgTotal" };
const TODAY_FLAG = "--today 2026-12-26";
const NO_IMPORTS = [0, 0];
const CHEMICAL_USE_BUTANE_CODE = "271113010";
const openCompanyDesk = setUpDeskBrowser();

const buildSteadyImports = (months = 11) => buildYearFromLngPrices(...Array(months).fill(100_000));
const buildNovemberOnlyImports = (figures) => [...Array(10).fill(NO_IMPORTS), figures];
const buildImportsWithStoppedCode = (code) => ({
  ...buildSteadyImports(),
  [code]: buildSteadyImports()[code].with(10, NO_IMPORTS),
});
const buildImportsWithRenumberedCode = (old, code) => ({
  ...buildImportsWithStoppedCode(old),
  [code]: buildNovemberOnlyImports(buildSteadyImports()[old][10]),
});
const buildImportsWithoutCode = (code) =>
  Object.fromEntries(Object.entries(buildSteadyImports()).filter(([each]) => each !== code));

async function setUpCompanyAndRelease(figures) {
  const site = await startMockEstatForTest();
  const buildSingleFuelArea = (name, fuel) =>
    buildTestArea(
      { from: "2027-02", adjustment: { fuels: { [fuel]: "1" }, basePrice: "98000", coefficient: "0.08" } },
      { name },
    );
  const areas = Object.entries(FUEL_BY_AREA_ID).map(([id, fuel], index) => [
    id,
    buildSingleFuelArea(`第${index + 1}地区`, fuel),
  ]);
  const company = createTestCompany(Object.fromEntries(areas), site.env);
  const addRelease = (each, day = "2026-12-25") => {
    const entry = site.release(2026, day, { [LNG_CODE]: Array(11).fill(NO_IMPORTS), ...each });
    entry.file = renderEstatCsv(2026, each);
  };
  addRelease(figures);
  const listPublishedAreas = () =>
    Object.keys(FUEL_BY_AREA_ID).filter((id) => company.has(`${id}/2027-02/notice.json`));
  return { site, company, addRelease, listPublishedAreas };
}

/** Each case has a title, the imports by commodity code, and the areas that are still published. */
const CODE_CHANGE_CASES = [
  ["butane is renumbered", buildImportsWithRenumberedCode(BUTANE_CODE, "271113030"), ["lng", "propane"]],
  [
    "butane is renumbered for the whole year",
    { ...buildImportsWithoutCode(BUTANE_CODE), 271113090: buildSteadyImports()[BUTANE_CODE] },
    ["lng", "propane"],
  ],
  ["butane moves to a new subheading", buildImportsWithRenumberedCode(BUTANE_CODE, "271115000"), ["lng", "propane"]],
  ["butane stops", buildImportsWithStoppedCode(BUTANE_CODE), ["lng", "propane"]],
  ["butane's row is gone", buildImportsWithoutCode(BUTANE_CODE), ["lng", "propane"]],
  ["propane is renumbered", buildImportsWithRenumberedCode(PROPANE_CODE, "271112100"), ["lng", "butane"]],
  [
    "propane gets a code that it had until 2015",
    buildImportsWithRenumberedCode(PROPANE_CODE, "271112010"),
    ["lng", "butane"],
  ],
  ["propane's row is gone", buildImportsWithoutCode(PROPANE_CODE), ["lng", "butane"]],
  ["LNG is renumbered", buildImportsWithRenumberedCode(LNG_CODE, "271111010"), ["propane", "butane", "lpg", "total"]],
  [
    "a part of LNG gets its own code",
    { ...buildSteadyImports(), 271111100: buildNovemberOnlyImports([9, 900]) },
    ["propane", "butane", "lpg", "total"],
  ],
  [
    "another gas gets a code",
    { ...buildSteadyImports(), 271119030: buildNovemberOnlyImports([9, 900]) },
    ["lng", "propane", "butane", "lpg"],
  ],
];

describe.each(CODE_CHANGE_CASES)("when %s", (_, figures, unaffectedAreas) => {
  test("a fetch holds only the affected fuels, even though the customs site is down", async () => {
    const { site, company, listPublishedAreas } = await setUpCompanyAndRelease(figures);
    site.faults.customs = respondWithStatus(404);
    const { code, err } = await company.run(`run --fetch --allow-revised ${TODAY_FLAG}`);
    expect([code, listPublishedAreas()]).toEqual([1, unaffectedAreas]);
    expect(err).toMatch(/Commodity code 2711\d{5}.*gencho needs updating/);
    // 2,000 yen over the base, at 0.088 yen for each 100.
    expect(unaffectedAreas.map((id) => company.json(`${id}/latest.json`).adjustment)).toEqual(
      unaffectedAreas.map(() => "1.76"),
    );
  });

  test("importing the same file by hand holds the same fuels", async () => {
    const { company, listPublishedAreas } = await setUpCompanyAndRelease(figures);
    const imported = await company.run(`import ${TODAY_FLAG}`, company.file("e.csv", renderEstatCsv(2026, figures)));
    expect(imported.json.files[0].remarks).toMatchObject([{ reason: "code-change" }]);
    expect([(await company.run(`run ${TODAY_FLAG}`)).code, listPublishedAreas()]).toEqual([1, unaffectedAreas]);
  });
});

test.each([
  [
    "a gas in the gaseous state gets a code",
    { ...buildSteadyImports(), 271129010: buildNovemberOnlyImports([9, 900]) },
  ],
  ["a new code has no imports", { ...buildSteadyImports(), 271113030: buildNovemberOnlyImports(NO_IMPORTS) }],
  [
    "a minor code has had no imports since the spring",
    { ...buildSteadyImports(), [CHEMICAL_USE_BUTANE_CODE]: [[1000, 100_000]] },
  ],
  [
    "butane had none in one month, and has since",
    { ...buildSteadyImports(), [BUTANE_CODE]: buildSteadyImports()[BUTANE_CODE].with(2, NO_IMPORTS) },
  ],
])("nothing is held when %s", async (_, figures) => {
  const { site, company, listPublishedAreas } = await setUpCompanyAndRelease(figures);
  site.faults.customs = respondWithStatus(404);
  const { code, err } = await company.run(`run --fetch ${TODAY_FLAG}`);
  expect([code, listPublishedAreas(), /Commodity/.test(err)]).toEqual([0, Object.keys(FUEL_BY_AREA_ID), false]);
});

test("a minor code whose row goes missing holds only lpgTotal, and its absence in a new year holds nothing", async () => {
  const { site, company, addRelease, listPublishedAreas } = await setUpCompanyAndRelease(buildSteadyImports());
  site.release(2026, "2026-11-27", {
    ...buildSteadyImports(10),
    [CHEMICAL_USE_BUTANE_CODE]: Array(10).fill([1000, 100_000]),
  });
  await company.run("run --fetch");
  addRelease(buildSteadyImports());
  const { err } = await company.run(`run --fetch ${TODAY_FLAG}`);
  expect(listPublishedAreas()).toEqual(["lng", "propane", "butane", "lpg"]);
  expect(err).toContain(`${CHEMICAL_USE_BUTANE_CODE} is missing in 2026-01 to 2026-11`);
  // The customs series has the new sums, which must not be compared with those of October's release.
  expect((await company.run(`status ${TODAY_FLAG}`)).json.disagreements).toEqual([]);
  expect(err).toContain("lpgTotal in 2026-09 to 2026-11, that was not cross-checked");
  await company.run(
    `import --released 2026-12-25 ${TODAY_FLAG}`,
    company.file("e.csv", renderEstatCsv(2026, buildSteadyImports())),
  );
  site.release(2026, "2027-01-28", buildSteadyImports(12));
  expect([(await company.run("run --fetch --today 2027-01-28")).code, company.has("total")]).toEqual([1, false]);

  const january = await company.run(
    "import --today 2027-02-26",
    company.file("e.csv", renderEstatCsv(2027, buildSteadyImports(1))),
  );
  expect(january.json.files[0]).toMatchObject({ months: 5, remarks: [] });
});

test("a code change is also detected in a search result of the customs site", async () => {
  const company = createTestCompany();
  const rows = ["2026/10", "2026/11"].flatMap((month) => [
    ["2711.11-000", month, 5_000_000, 500_000_000],
    ["2711.12-000", month, 700_000, 70_000_000],
    [month === "2026/10" ? "2711.13-020" : "2711.13-030", month, 80_000, 8_000_000],
  ]);
  const { json, err } = await company.run("fuel", company.file("s.csv", renderCustomsSearchCsv(rows)));
  const listFuelsForMonth = (month) => json.months.filter((row) => row.month === month).map(({ fuel }) => fuel);
  expect([listFuelsForMonth("2026-10").length, listFuelsForMonth("2026-11")]).toEqual([5, ["lng", "propane"]]);
  expect(err).toMatch(/271113020 is missing in 2026-11.*271113030 is new in 2026-11/);
});

test("a code change survives a restore, cannot be approved, and is resolved by importing announced averages", async () => {
  const { company, listPublishedAreas } = await setUpCompanyAndRelease(
    buildImportsWithRenumberedCode(BUTANE_CODE, "271113030"),
  );
  await company.run(`run --fetch ${TODAY_FLAG}`);
  const backup = company.file("ledger.jsonl", "");
  await company.run(`export ${TODAY_FLAG}`, backup);
  await company.run(`restore --replace ${TODAY_FLAG}`, backup);
  for (const command of ["status", "calc lpg --month 2027-02", "approve lpg --month 2027-02"]) {
    const { out, err } = await company.say(`${command} ${TODAY_FLAG}`);
    expect(out + err).toContain("gencho needs updating");
  }
  const japanese = await company.say(`run --lang ja ${TODAY_FLAG}`);
  expect([japanese.err, findUntranslatedText(japanese.err)]).toEqual([
    expect.stringContaining("更新する必要があります"),
    [],
  ]);

  await company.run(
    `import ${TODAY_FLAG}`,
    company.file("a.csv", "検針月,LPG,ブタン,lpgTotal\n2027-02,100000,100000,100000"),
  );
  expect([(await company.run(`run ${TODAY_FLAG}`)).code, listPublishedAreas()]).toEqual([
    0,
    Object.keys(FUEL_BY_AREA_ID),
  ]);
});

test("the desk does not ask the clerk to fetch a release that it already has", async () => {
  const { site, company } = await setUpCompanyAndRelease(buildImportsWithRenumberedCode(BUTANE_CODE, "271113030"));
  company.put("company.yaml", "name: 見本ガス\n");
  const { desk, press, sees, download, text } = await openCompanyDesk(company, site.env);
  desk.clock.today = "2026-12-26";
  await press("今月の作業");
  await press("貿易統計を取得する");
  await sees(/新しい品目コード271113030.*genchoを新しい版に更新する必要があります/);
  await press("計算して掲載する");
  await download("ホームページ掲載用ファイルを保存する");
  await press("今月の作業");
  await sees(/品目コードの変更のため、更新が必要です/);
  expect(await text()).not.toContain("貿易統計を取得する");

  // The other areas still need their next month.
  desk.clock.today = "2027-01-29";
  await press("今月の作業");
  await sees(/品目コードの変更のため.*貿易統計を取得する/s);
});

const IMPORTS_WITH_SPLIT_PROPANE = {
  ...buildSteadyImports(),
  271112100: buildNovemberOnlyImports([100_000, 20_000_000]),
};

test("a search that did not ask for the new code cannot lift the hold, but a custom table can", async () => {
  const { company, listPublishedAreas } = await setUpCompanyAndRelease(IMPORTS_WITH_SPLIT_PROPANE);
  const formula = { averagePrice: "propane(-3)", basePrice: "98000", coefficient: "0.08" };
  company.setArea("propane", buildTestArea({ from: "2027-02", adjustment: formula }));
  await company.run(`run --fetch ${TODAY_FLAG}`);
  const search = renderCustomsSearchCsv([["2711.12-000", "2026/11", 700_000, 70_000_000]], { request: PROPANE_CODE });
  await company.run(`import ${TODAY_FLAG}`, company.file("s.csv", search));
  const { err } = await company.run(`run ${TODAY_FLAG}`);
  expect([listPublishedAreas(), err]).toEqual([["lng", "butane"], expect.stringContaining("a table of your own")]);

  const customTable = company.file("own.csv", "年月,燃料,数量,金額\n2026-11,プロパン,800000,90000000");
  await company.run(`import --released 2026-12-25 ${TODAY_FLAG}`, customTable);
  await company.run(`run ${TODAY_FLAG}`);
  // 112,500 yen a tonne is 14,500 over the base.
  expect(company.json("propane/latest.json").adjustment).toBe("12.76");
});

test("a new code in last year's reissue holds the window over New Year, and leaves published months alone", async () => {
  const { site, company } = await setUpCompanyAndRelease(buildSteadyImports());
  await company.run(`run --fetch ${TODAY_FLAG}`);
  site.release(2026, "2027-01-28", buildSteadyImports(12));
  await company.run("run --fetch --today 2027-01-28");
  site.release(
    2026,
    "2027-02-26",
    { ...buildSteadyImports(12), 271111100: [...Array(11).fill(NO_IMPORTS), [9, 900]] },
    "1-12月：確報",
  );
  site.release(2027, "2027-02-26", buildSteadyImports(1));
  site.faults.customs = respondWithStatus(404);
  const { code } = await company.run("run --fetch --today 2027-02-26");
  expect([code, company.has("lng/2027-04"), company.has("propane/2027-04")]).toEqual([1, false, true]);
  const { areas } = (await company.run("status --today 2027-02-26")).json;
  expect(areas.flatMap(({ differing }) => differing)).toEqual([]);
  expect((await company.run("bill lng --plan general --month 2027-03 --usage 10 --today 2027-02-26")).code).toBe(0);
});

test("an odd shipment under an unknown code in February leaves November's cross-check on", async () => {
  const { site, company, listPublishedAreas } = await setUpCompanyAndRelease({
    ...buildSteadyImports(),
    271114010: [NO_IMPORTS, [0, 300]],
  });
  site.customs = renderCustomsTimeSeriesCsv({
    2026: {
      ...buildSteadyImports(),
      [PROPANE_CODE]: buildSteadyImports()[PROPANE_CODE].with(10, [700_000, 63_000_000]),
    },
  });
  expect([(await company.run(`run --fetch ${TODAY_FLAG}`)).json.held, listPublishedAreas()]).toEqual([5, []]);
});

test("a file in which every code has changed still counts as a release of its newest month, and reports the change", async () => {
  const { company, listPublishedAreas } = await setUpCompanyAndRelease(buildSteadyImports());
  const figures = { ...buildSteadyImports(), 271111010: [...Array(11).fill(NO_IMPORTS), [9, 900]] };
  await company.run("import --today 2027-01-28", company.file("e.csv", renderEstatCsv(2026, figures)));
  const { code, err } = await company.run("run --today 2027-01-28");
  expect([code, listPublishedAreas()]).toEqual([1, []]);
  expect([err.includes("only revised statistics"), err.includes("gencho needs updating")]).toEqual([true, true]);

  const january = company.file("j.csv", renderEstatCsv(2027, { 271111010: [[9, 900]] }));
  const { out } = await company.say("import --today 2027-02-26", january);
  expect(out).toContain("Recorded the change of code");
});

test("a trimmed file does not block figures that a complete file gave, and next month waits normally for its release", async () => {
  const { company, listPublishedAreas } = await setUpCompanyAndRelease(buildSteadyImports());
  await company.run(`import ${TODAY_FLAG}`, company.file("whole.csv", renderEstatCsv(2026, buildSteadyImports())));
  await company.run(
    `import ${TODAY_FLAG}`,
    company.file("trimmed.csv", renderEstatCsv(2026, buildImportsWithoutCode(BUTANE_CODE))),
  );
  expect([(await company.run(`run ${TODAY_FLAG}`)).code, listPublishedAreas()]).toEqual([
    0,
    Object.keys(FUEL_BY_AREA_ID),
  ]);

  const changed = await setUpCompanyAndRelease(IMPORTS_WITH_SPLIT_PROPANE);
  await changed.company.run(`run --fetch ${TODAY_FLAG}`);
  await changed.company.run(
    `import ${TODAY_FLAG}`,
    company.file("a.csv", "検針月,LPG,プロパン,lpgTotal\n2027-02,100000,100000,100000"),
  );
  expect((await changed.company.run("run --today 2027-01-05")).code).toBe(0);
});

test("a month that was published before its codes changed can be corrected, from the figures that it had", async () => {
  const { site, company } = await setUpCompanyAndRelease(buildSteadyImports());
  await company.run(`run --fetch ${TODAY_FLAG}`);
  site.release(2026, "2027-01-28", {
    ...buildSteadyImports(12),
    271112100: buildNovemberOnlyImports([100_000, 20_000_000]),
  });
  site.faults.customs = respondWithStatus(404);
  await company.run("run --fetch --today 2027-01-28");
  const adjustment = { fuels: { propane: "1" }, basePrice: "97000", coefficient: "0.08" };
  company.setArea("propane", buildTestArea({ from: "2027-02", adjustment }, { name: "第2地区" }));
  await company.run("correct propane --month 2027-02 --reason 基準価格の誤りのため --today 2027-01-28");
  // 3,000 yen over the base.
  expect(company.json("propane/latest.json")).toMatchObject({ month: "2027-02", revision: 2, adjustment: "2.64" });
});
