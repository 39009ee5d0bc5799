import { readFileSync } from "node:fs";
import { join } from "node:path";
import { read, utils } from "@e965/xlsx";
import { describe, expect, test } from "vitest";

import { readFolderContents } from "../support/folders.ts";
import { buildTestVersion, createTestCompany } from "../support/gencho.ts";
import { buildFixedPriceVersion, buildSingleTierPlan, createAreaSheetCompany } from "../support/lp-gas-company.ts";
import { readNoticeFormats } from "../support/notice-formats.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";

// Checks that every part of a tariff can be entered, previewed and mended through the area sheet, and that areas can
// end.

describe("bill rounding and seasonal price tables", () => {
  const roundTotalOnly = { charge: "none", tax: "none", total: "truncate 1" };
  const blocks = { basicCharge: 1700, blocks: [{ upTo: 5, baseUnitPrice: 631 }, { baseUnitPrice: 431 }] };

  // The first two charges are on the price list of t-uozumi.com for June 2022.
  test.each([
    ["excluded", roundTotalOnly, "0.3", "2078"],
    ["excluded", roundTotalOnly, "5.1", "5387"],
    ["excluded", undefined, "0.3", "2077"],
    ["included", { total: "half-up 10" }, "0.3", "1890"],
  ])("with tax %s and the rounding %j, %s m³ cost %s yen", async (prices, rounding, usage, charge) => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01", [{ id: "general", name: "一般", ...blocks, rounding }], {
        tax: { rate: 0.1, prices },
      }),
    );
    expect((await company.run(`bill north --plan general --month 2027-01 --usage ${usage}`)).json.charge).toBe(charge);
  });

  test("a season's blocks and flow charge are billed, and shown in every format, only in that season's months", async () => {
    const seasons = [
      { name: "冬期", months: [12, 1], ...blocks },
      {
        name: "その他期",
        months: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        tiers: buildSingleTierPlan().tiers,
        contractCharges: { maxHourly: 1100 },
      },
    ];
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01", [
        { id: "general", name: "業務用", seasons, rounding: { total: "truncate 10" } },
      ]),
    );
    await company.run("run");
    // 1,700 + 631 × 5 + 431 × 5, and 1,000 + 1,100 × 6 + 500 × 10.
    expect([await company.bill("2027-01", "--max-hourly 6"), await company.bill("2027-02", "--max-hourly 6")]).toEqual([
      "7010",
      "12600",
    ]);
    for (const [month, phrase, absent] of [
      ["2027-01", "第2段階", "流量基本料金"],
      ["2027-02", "流量基本料金1,100.00円", "第2段階"],
    ]) {
      const { text, pages, rows } = await readNoticeFormats(join(company.site, "north", month));
      for (const each of [text, pages.join(""), rows.flat().join("")])
        expect([phrase, "お支払額は、10円未満切り捨て", absent].map((part) => each.includes(part))).toEqual([
          true,
          true,
          false,
        ]);
    }
    expect((await readNoticeFormats(join(company.site, "north/2027-01"))).csv[0].従量料金の方式).toBe("段階別");
    expect(company.read("_all/2027-02/prices.csv")).toContain("契約使用量の基本料金あり");
  });

  test.each([
    [{}, "either tiers or blocks"],
    [{ blocks: blocks.blocks }, "basicCharge"],
    [{ ...blocks, blocks: blocks.blocks.toReversed() }, "only the last"],
  ])("a season with %j is refused", async (table, phrase) => {
    const seasons = [{ name: "通年", months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], ...table }];
    expect(
      (
        await createAreaSheetCompany(buildFixedPriceVersion("2027-01", [{ id: "general", name: "一般", seasons }])).run(
          "check",
        )
      ).err,
    ).toContain(phrase);
  });
});

describe("an area sheet", () => {
  test("made from the template's examples gives areas that can be priced", async () => {
    const company = createTestCompany({});
    await company.run("areas export", join(company.root, "form.xlsx"));
    const { Sheets } = read(readFileSync(join(company.root, "form.xlsx")));
    const readSheetRows = (sheet) => utils.sheet_to_json(sheet, { header: 1, raw: false, defval: "" });
    const explainedHeadings = readSheetRows(Sheets.書き方)
      .filter(([, , phrase]) => phrase)
      .map(([, title]) => title);
    expect(
      readSheetRows(Sheets.区域一覧)[0].filter((title) => !explainedHeadings.includes(title.replace(/^[B-D]/, "A"))),
    ).toEqual([]);
    const sheetsWithoutExampleLabels = Object.entries(Sheets).map(([name, sheet]) => [
      name,
      readSheetRows(sheet).map((row) => row.map((cell) => cell.replace("（記入例）", ""))),
    ]);
    const { json } = await company.run(
      "areas import --from 2027-01",
      company.file("real.xlsx", buildTestWorkbook(Object.fromEntries(sheetsWithoutExampleLabels))),
    );
    expect([json.areas.length, json.warnings, json.remarks]).toEqual([3, [], []]);
    await company.run("import", company.file("cp.csv", "年月,サウジCP,為替\n2026-12,600,150\n2027-01,600,"));
    // 600 × 150 + 9,000 is 11,000 above the base, which adds 22 yen: (1,800 + 200 + 682 × 5 + 642 × 0.1 − 1,000) × 1.1 = 4,921.62.
    expect((await company.run("bill 903 --plan 標準料金 --month 2027-02 --usage 5.1")).json.charge).toBe("4921");
  });

  test("of simple estates has only the basic columns, and no other worksheet", async () => {
    const company = createAreaSheetCompany(buildTestVersion());
    await company.run("areas export", join(company.root, "a.xlsx"));
    const { Sheets } = read(readFileSync(join(company.root, "a.xlsx")));
    expect([Object.keys(Sheets), utils.sheet_to_json(Sheets.区域一覧, { header: 1 })[0].join()]).toEqual([
      ["区域一覧"],
      "区域コード,区域名,原料,消費税,国の支援,基準平均原料価格,係数,上限価格,調整額の単位（m³）,標準家庭の使用量,A上限,A基本料金,A基準単位料金,B上限,B基本料金,B基準単位料金,料金の根拠,備考（取り込みません）",
    ]);
  });

  test.each([
    ["", "一般ガス供給約款"],
    ["LPガス料金表", "一般料金"],
  ])("with the source %j names an unnamed plan %s", async (source, name) => {
    const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
    await company.sheet(
      `コード,区域名,原料,消費税,国の支援,基本料金,単位料金,料金の根拠\nsouth,南,なし,税込,対象外,1000,500,${source}`,
    );
    expect((await company.run("calc south --month 2027-04")).json.plans[0].name).toBe(name);
  });

  const createCompanyWithSeasons = () => {
    const buildSeason = (name, months, unit) => ({ name, months, tiers: buildSingleTierPlan(1000, unit).tiers });
    const seasons = [buildSeason("冬期", [12, 1, 2, 3], 400), buildSeason("その他期", [4, 5, 6, 7, 8, 9, 10, 11], 500)];
    return createAreaSheetCompany(
      buildFixedPriceVersion("2027-01", [
        { id: "general", name: "一般料金", seasons },
        buildSingleTierPlan(0, 100, { id: "other", name: "別料金" }),
      ]),
    );
  };

  test.each([
    ["適用期間,A基準単位料金\nnorth,冬期,410", ["6000", "6000", "5100"]],
    ["適用期間,A基準単位料金\nnorth,12月～3月,410", ["6000", "6000", "5100"]],
    ["適用期間,A基準単位料金\nnorth,その他期,510", ["6100", "6100", "5000"]],
    ["適用期間,A基準単位料金\nnorth,冬期（12月～4月）,\nnorth,その他期,", ["5000", "6000", "5000"]],
    ["適用期間,A基本料金,A基準単位料金\nnorth,通年,900,450", ["5400", "5400", "5400"]],
    ["適用期間,料金方式,A上限,A基準単位料金,B基準単位料金\nnorth,冬期,段階別,5,400,300", ["6000", "6000", "4500"]],
  ])("changes a plan's seasons by %j", async (rows, bills) => {
    const company = createCompanyWithSeasons();
    expect((await company.sheet(`コード,${rows}`)).code).toBe(0);
    expect([await company.bill("2027-04"), await company.bill("2027-05"), await company.bill("2027-12")]).toEqual(
      bills,
    );
  });

  test.each([
    ["A基準単位料金\nnorth,410", "a row of prices with no 適用期間"],
    ["適用期間,A基準単位料金\nnorth,冬期（12月～4月）,410", "month 4 in two seasons"],
    ["適用期間,A基準単位料金\nnorth,冬期（1月～3月）,410", "no table for month 12"],
    ["適用期間,A基準単位料金\nnorth,夏期,410", 'a season "夏期" with no months'],
    ["契約種別,適用期間,A基本料金,A基準単位料金\nnorth,別料金,12月～3月,0,90", "no table for month 4, 5"],
    ["契約種別,料金方式\nnorth,無い料金,廃止", "takes away a whole plan"],
    ["原料,基準価格,係数\nnorth,CP×為替,80000,0.2", '"CP" in the formula is no fuel'],
  ])("refuses %j", async (rows, phrase) => {
    expect(await createCompanyWithSeasons().sheet(`コード,${rows}`)).toMatchObject({
      code: 1,
      err: expect.stringContaining(phrase),
    });
  });

  test("removes a plan, and reports that", async () => {
    const company = createCompanyWithSeasons();
    const { json } = await company.sheet("コード,契約種別,料金方式\nnorth,別料金,廃止");
    expect(json.areas[0].versions[0].effects.plans.at(-1)).toEqual({
      plan: "別料金",
      usage: "30",
      before: "3000",
      after: null,
    });
    expect(company.versions().map(({ plans }) => plans.length)).toEqual([2, 1]);
  });

  test("of deductions replaces the future ones, and adds no version", async () => {
    const deductions = [{ label: "値引き", amounts: { "2027-01": 10, "2027-04": 10 } }];
    const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01", [buildSingleTierPlan()], { deductions }));
    await company.sheet(
      "区域名,値引きの名称,検針月,1m³あたりの値引き,1か月あたりの値引き\n北団地,値引き,2027年5月～2027年6月,20,\n,県の支援,2027年6月,,1000",
    );
    const bills = [];
    for (const month of ["01", "04", "05", "06"]) bills.push(await company.bill(`2027-${month}`));
    expect([bills, company.versions().length]).toEqual([["5900", "6000", "5800", "4800"], 1]);
  });

  test("uses a series that another area has, under the clerk's word for it", async () => {
    const company = createTestCompany({ lp: readFileSync("tariffs/areas/mihon-lp.yaml") });
    const rows =
      "コード,区域名,原料,消費税,国の支援,基準価格,係数,基本料金,単位料金\nnew,新地区,サウジCP(-1)×150,税込,対象外,80000,0.2,1000,500";
    expect((await company.run("areas import --from 2027-01", company.file("表", rows))).json.warnings).toEqual([]);
    expect(readFileSync(join(company.tariffs, "areas/new.yaml"), "utf8")).toContain("averagePrice: cp(-1) × 150");
  });
});

describe("the preview", () => {
  test("shows the effect on a plan that has no row, in each of its seasons", async () => {
    const seasons = [
      [12, 1, 2, 3],
      [4, 5, 6, 7, 8, 9, 10, 11],
    ].map((months, index) => ({ name: `第${index + 1}期`, months, tiers: buildSingleTierPlan(0, 100 + index).tiers }));
    const company = createAreaSheetCompany(
      buildTestVersion({ plans: [buildSingleTierPlan(), { id: "large", name: "大口", seasons }] }),
    );
    const { json } = await company.sheet("コード,基準価格\nnorth,110000", "--from 2027-01 --dry-run");
    // 121,780 gave 19.09 yen, and gives 117 × 0.088 = 10.29.
    expect(json.areas[0].versions[0].effects.plans.map(Object.values)).toEqual([
      ["一般料金", "30", "16572", "16308"],
      ["大口（第1期）", "30", "3572", "3308"],
      ["大口（第2期）", "30", "3602", "3338"],
    ]);
  });

  test("leaves an ended area out, until the sheet says that it begins again", async () => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2026-09", [buildSingleTierPlan()], { until: "2026-10" }),
    );
    const before = readFolderContents(company.tariffs);
    expect([(await company.sheet("コード,基本料金\nnorth,1050")).err, readFolderContents(company.tariffs)]).toEqual([
      expect.stringContaining("its supply ends with 2026-10"),
      before,
    ]);
    const { json } = await company.sheet("コード,最後の検針月\nnorth,なし");
    expect(json.areas[0].changes).toEqual([{ item: "最後の検針月", before: "2026年10月", after: "―" }]);
    expect(company.versions().map(({ from, until }) => [from, until])).toEqual([
      ["2026-09", "2026-10"],
      ["2027-04", undefined],
    ]);
  });

  const createTaxInclusiveCompany = (amount) =>
    createAreaSheetCompany(
      buildFixedPriceVersion(
        "2027-01",
        [buildSingleTierPlan(1100, 550, { discounts: [{ id: "debit", name: "口座割", amount }] })],
        {
          reliefs: [{ label: "支援", amounts: { "2027-02": 1000, "2027-04": 1100 } }],
        },
      ),
    );
  const PRE_TAX_SHEET = "コード,消費税,基本料金,単位料金,割引\nnorth,税抜,1000,500,";

  test("of a switch to prices before tax converts discounts and reliefs, asks for them, or warns about them", async () => {
    const company = createTaxInclusiveCompany(110);
    expect((await company.sheet(`${PRE_TAX_SHEET}口座割 110円`, "--from 2027-04 --dry-run")).err).toContain(
      "now count as before tax: 一般料金 割引",
    );
    expect((await company.sheet(PRE_TAX_SHEET)).json.areas[0].changes.map(({ after }) => after)).toEqual(
      expect.arrayContaining(["1,000円", "1か月あたり税込110円・税抜100円"]),
    );
    // 6,600 − 110 − 1,100, as before.
    expect(await company.bill("2027-04", "--discount debit")).toBe("5390");
    expect((await createTaxInclusiveCompany(100).sheet(PRE_TAX_SHEET)).err).toContain(
      "These are missing: 一般料金 割引",
    );
  });

  test("of a mend to the tax setting alone changes no figure", async () => {
    const company = createTaxInclusiveCompany(100);
    expect((await company.sheet("コード,消費税\nnorth,税抜", "--from 2027-01 --mend")).json.areas[0].changes).toEqual([
      { item: "料金表の金額", before: "税込", after: "税抜" },
    ]);
  });
});

describe("a mend", () => {
  const createCompanyWithThreeVersions = () =>
    createAreaSheetCompany(
      buildFixedPriceVersion("2026-12", [buildSingleTierPlan(1000, 550)]),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1050, 550)]),
      buildFixedPriceVersion("2027-10", [buildSingleTierPlan(1050, 560)]),
    );
  const listPricesByVersion = (company) =>
    company.versions().map(
      ({
        plans: [
          {
            tiers: [tier],
          },
        ],
      }) => `${+tier.basicCharge} ${+tier.baseUnitPrice}`,
    );

  test.each([
    ["--mend", ["1000 505", "1050 550", "1050 560"]],
    ["--mend-later", ["1000 505", "1050 505", "1050 560"]],
  ])(
    "with %s changes the intended version, and names the later versions that inherited the typo",
    async (flag, prices) => {
      const company = createCompanyWithThreeVersions();
      const file = join(company.root, "march.csv");
      await company.run("areas export --month 2027-03", file);
      const { json, err } = await company.sheet(
        readFileSync(file, "utf8").replace("550.00", "505"),
        `--from 2027-03 ${flag}`,
      );
      expect([listPricesByVersion(company), json.areas[0].inherited, err.includes("--mend --from 2027-04")]).toEqual([
        prices,
        ["2027-04"],
        flag === "--mend",
      ]);
    },
  );

  test("warns about a sheet that resembles another version, and refuses a month that has no version", async () => {
    const company = createCompanyWithThreeVersions();
    expect(
      (await company.sheet("コード,基本料金,単位料金\nnorth,1050,565", "--from 2026-12 --mend --dry-run")).err,
    ).toContain("more like the version from");
    expect((await company.sheet("コード,基本料金\nnorth,1", "--from 2026-11 --mend")).err).toContain(
      "no version is in force in 2026-11",
    );
  });
});

test("an area that ends keeps its notices and its rows in the all-areas list, and its end can be undone", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"), buildFixedPriceVersion("2027-06"));
  await company.run("run");
  expect((await company.run("areas end north --month 2027-01")).err).toContain("2027-02 is already published");
  expect((await company.run("areas end 北団地 --month 2027-02")).json.versions.map(({ status }) => status)).toEqual([
    "changed",
    "removed",
  ]);
  expect(company.read("north/index.html")).toContain("2027年2月検針分をもって");
  expect([
    (await company.run("run --today 2027-02-01")).json.recorded,
    company.read("_all/2027-01/prices.csv").includes("北団地"),
  ]).toEqual([0, true]);
  await company.run("areas end north --undo");
  expect((await company.run("run --today 2027-02-01")).json.recorded).toBe(2);
});

test("at a terminal, a withdrawal says what it removes, and asks", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
  await company.run("run");
  const { code, questions } = await company.answering("n", "withdraw north --reason 誤り");
  expect([code, questions, company.price("2027-01")]).toEqual([
    1,
    [expect.stringMatching(/including past ones.*2 notices.*gencho areas end/s)],
    "500.00",
  ]);
});
