import { readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { getDocumentProxy } from "unpdf";
import { expect, test } from "vitest";
import { listFilesRecursively, writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";
import { readPdfPagesWithoutSpaces } from "../support/notice-formats.ts";

// Tests the one-page adjustment sheet (調整額表). LNG costs 121,780 yen for January 2027, which is 21,700 above the test
// tariff's base once truncated. The adjustment is 217 × 0.08 × 1.1 = 19.09, and was 167 × 0.08 × 1.1 = 14.69 before.

const SHEET_PATH = "north/2027-01/sheet.pdf";
const LNG_FORMULA = { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08" };

const readSheetPages = (company, path = SHEET_PATH) => readPdfPagesWithoutSpaces(join(company.site, path));

/** Publishes one area. Some of these tariffs have odd figures that cause a hold, which is approved here. */
async function publishArea(area) {
  const company = createTestCompany({ north: area });
  if ((await company.run("run")).json.held > 0) await company.run("approve north --month 2026-12..2027-01");
  return company;
}

function buildPlans(count) {
  const tiers = [...DEFAULT_TEST_TIERS.slice(0, 1), { ...DEFAULT_TEST_TIERS[1], upTo: "100" }];
  return Array.from({ length: count }, (_, index) => ({
    id: index === 0 ? "general" : `plan${index}`,
    name: `第${index + 1}種料金`,
    tiers: [...tiers, { id: "C", basicCharge: "2400.00", baseUnitPrice: "160.00" }],
  }));
}

test("an ordinary month has the three blocks in order, and nothing else of the notice", async () => {
  const [page, ...others] = await readSheetPages(await publishArea(buildTestArea()));
  expect(others).toEqual([]);
  expect(page).toMatch(/^2026年12月20日発行北地区2027年1月検針分原料費調整額とガス料金表《調整額》/);
  // The standard household pays 1,400 + 184.69 × 30 in December, and 1,400 + 189.09 × 30 in January.
  expect(page).toMatch(/14\.69円19\.09円\+4\.40円③.*6,940円7,072円\+132円.*（②調整額の計算）.*21,700円.*《料金表》/);
  expect(page).toMatch(/800\.00円200\.00円214\.69円219\.09円.*1,400\.00円170\.00円184\.69円189\.09円/);
  expect(page).toMatch(/料金の根拠：試験用の約款出典：財務省貿易統計/);
  expect(page).not.toMatch(/早見表|《原料価格》|《料金の計算》|見本|訂正/);
});

test.each([
  ["no previous month", { from: "2027-01" }, /^(?!.*R8\.12).*前月との比較はありません/],
  [
    "a cap",
    // The cap is 20,000 above the base, so the adjustment is 200 × 0.08 × 1.1.
    { adjustment: { ...LNG_FORMULA, cap: "120000" } },
    /14\.69円17\.60円.*上限（120,000円）を超えたため.*217\.60円/,
  ],
  [
    "quarterly reviews",
    { adjustment: { ...LNG_FORMULA, every: 3 } },
    /14\.69円14\.69円0\.00円.*3か月ごとに見直します。この月は、2026年12月検針分と同じ調整額です/,
  ],
  [
    "no adjustment",
    { adjustment: "none" },
    /^(?!.*(調整額|出典)).*検針分ガス料金表この料金は、原料費調整の対象外です。.*6,500円6,500円0円/,
  ],
  [
    "prices before tax",
    // 217.36 × 1.1 is 239.096.
    { tax: { rate: "0.10", prices: "excluded" } },
    /880\.00円（税抜800\.00円）220\.00円（税抜200\.00円）234\.69円239\.09円（税抜217\.36円）/,
  ],
  [
    "a change of season",
    {
      plans: [
        {
          id: "general",
          name: "暖房料金",
          seasons: [
            { name: "冬期", months: [1, 2, 3], tiers: [{ id: "A", basicCharge: 2000, baseUnitPrice: 150 }] },
            {
              name: "その他期",
              months: [4, 5, 6, 7, 8, 9, 10, 11, 12],
              tiers: [{ id: "A", basicCharge: 1400, baseUnitPrice: 170 }],
            },
          ],
        },
      ],
    },
    /●暖房料金.冬期.*184\.69円169\.09円※前月はその他期の料金表を適用していました。※冬期は1月～3月/,
  ],
])("the sheet of a tariff with %s says so", async (_, version, expectedText) => {
  expect(await readSheetPages(await publishArea(buildTestArea(version)))).toEqual([
    expect.stringMatching(expectedText),
  ]);
});

test("the first month of a new version says so, and points to the full notice", async () => {
  const revised = buildTestVersion({ from: "2027-01", adjustment: { ...LNG_FORMULA, basePrice: "101000" } });
  const [page] = await readSheetPages(await publishArea({ name: "北地区", versions: [buildTestVersion(), revised] }));
  expect(page).toMatch(/料金表この検針分から改定後の約款を適用しています。改定の内容は、.*単純には比較できません/);
});

test("the sheet carries the company's name, its remark for the month and its contact", async () => {
  const company = createTestCompany();
  company.put(
    "company.yaml",
    "name: 北ガス商会\ncontact: 電話 0155-00-0000\nremarks: { 2027-01: 凍結にご注意ください。 }",
  );
  await company.run("run");
  expect(await readSheetPages(company)).toEqual([
    expect.stringMatching(/^北ガス商会.*《料金表》.*凍結にご注意ください。《お問い合わせ》北ガス商会電話0155-00-0000/),
  ]);
});

test.each([
  [5, 1],
  [8, 2],
])("%i plans take %i page(s), with every price in type of at least 7 pt", async (planCount, pageCount) => {
  const company = await publishArea(buildTestArea({ plans: buildPlans(planCount) }));
  const pdf = await getDocumentProxy(new Uint8Array(readFileSync(join(company.site, SHEET_PATH))));
  expect(pdf.numPages).toBe(pageCount);
  const sizes = [];
  for (let number = 1; number <= pageCount; number++) {
    const { items } = await (await pdf.getPage(number)).getTextContent();
    sizes.push(...items.filter(({ str }) => str.includes("179.09")).map(({ height }) => height));
  }
  expect(sizes).toHaveLength(planCount);
  expect(Math.min(...sizes)).toBeGreaterThan(7);
});

test("a correction is marked on its sheet, reaches the next month's comparison, and archives no sheet", async () => {
  const company = await publishArea(buildTestArea());
  company.setArea("north", buildTestArea({ adjustment: { ...LNG_FORMULA, basePrice: "101000" } }));
  await company.run("correct north --month 2026-12 --reason 基準価格の誤り");
  // December's adjustment is now 157 × 0.08 × 1.1.
  expect(await readSheetPages(company, "north/2026-12/sheet.pdf")).toEqual([
    expect.stringMatching(/（第2版）.*理由：基準価格の誤り訂正の内容は、.*13\.81円.*【訂正】/),
  ]);
  expect((await readSheetPages(company))[0]).toContain("13.81円19.09円+5.28円");
  expect(listFilesRecursively(company.site).filter((path) => path.endsWith("sheet.pdf"))).toHaveLength(2);
});

test("a withdrawn area's sheet shows no prices, even if the area was withdrawn before it had sheets", async () => {
  const company = await publishArea(buildTestArea());
  await company.run("withdraw north --reason 譲渡 --by 料金課");
  const placeholder = [expect.stringMatching(/^(?!.*円).*掲載を終了しました/)];
  expect(await readSheetPages(company)).toEqual(placeholder);
  rmSync(join(company.site, SHEET_PATH));
  await company.run("run");
  expect(await readSheetPages(company)).toEqual(placeholder);
});

test.each([
  ["is missing", (path) => rmSync(path)],
  ["is cut short", (path) => truncateSync(path, 1000)],
])("a run writes a sheet that %s, and nothing else", async (_, damage) => {
  const company = await publishArea(buildTestArea());
  const original = company.read(SHEET_PATH);
  damage(join(company.site, SHEET_PATH));
  expect((await company.run("run")).json.filesWritten).toBe(1);
  expect(company.read(SHEET_PATH)).toBe(original);
});

test("the first bundle after an upgrade from 1.2.0 has every month's sheet, and no archived revision", async () => {
  const company = await publishArea(buildTestArea());
  // Makes the site look as 1.2.0 left it, and notes it as uploaded.
  const sheetPaths = ["north/2026-12/sheet.pdf", SHEET_PATH];
  for (const path of sheetPaths) rmSync(join(company.site, path));
  await company.run("bundle", join(company.root, "first.zip"));
  for (const path of listFilesRecursively(company.site).filter((each) => each.endsWith(".json")))
    if (!path.includes("/r1/"))
      writeFileWithFolders(join(company.site, path), company.read(path).replace(/gencho [\d.]+/g, "gencho 1.2.0"));

  const file = join(company.root, "upload.zip");
  await company.run("bundle", file);
  expect(Object.keys(unzipSync(readFileSync(file))).sort()).toEqual(sheetPaths);
  expect(company.read("north/2027-01/index.html")).toContain('href="sheet.pdf"');
});

test("print --sheet gives one page for each area, and drafts come after the approval sheet", async () => {
  const company = createTestCompany({
    north: buildTestArea({ from: "2027-01" }),
    south: buildTestArea({ from: "2027-01" }, { name: "南地区", approval: "required" }),
  });
  await company.run("run");
  const file = join(company.root, "sheets.pdf");
  expect((await company.run("print --sheet --month 2027-01", file)).json).toEqual({
    file,
    month: "2027-01",
    areas: [{ area: "north", name: "北地区", draft: false }],
    leftOut: [{ area: "south", name: "南地区", month: "2027-01" }],
  });
  expect(await readPdfPagesWithoutSpaces(file)).toEqual(await readSheetPages(company));

  await company.run("print --sheet --draft --month 2027-01", file);
  const [approvalSheet, ...sheets] = await readPdfPagesWithoutSpaces(file);
  expect(approvalSheet).toContain("決裁審査起案");
  expect(sheets.map((page) => [/.地区/.exec(page)[0], page.includes("下書き")]).sort()).toEqual([
    ["北地区", false],
    ["南地区", true],
  ]);
});
