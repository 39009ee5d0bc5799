import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { describe, expect, test } from "vitest";
import { parseTaxRate, parseTypedNumber } from "../../functions/input/typed-number.ts";
import { describeImplausibleFigure } from "../../functions/statistics/plausible-figures.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { createCompanyWithPublishedEstates } from "../support/desk-browser.ts";
import { buildEstateSheetRows, createPngImage } from "../support/estates.ts";
import { buildTestArea, createNamedCompany, createTestCompany } from "../support/gencho.ts";
import { readPageText } from "../support/hosted-desk.ts";
import { buildContractPriceVersion, createLpGasCompany } from "../support/lp-gas-company.ts";
import { buildTestWorkbook, toCsvText } from "../support/workbooks.ts";

// Tests what the desk's forms accept, what they propose, and how they speak of what they refuse.

const FUEL_PRICE = { unit: "円/トン", tax: "excluded" };
const readFieldError = async (response) => parse(await (await response).text()).querySelector("#fault")?.text;
const readSelected = async (response, name) =>
  parse(await (await response).text()).querySelector(`select[name="${name}"] [selected]`).attributes.value;

describe("a typed number", () => {
  test.each([
    ["122000円/トン", FUEL_PRICE, "122000"],
    ["１２２、０００", FUEL_PRICE, "122000"],
    ["¥122,000（税抜）", FUEL_PRICE, "122000"],
    ["122.5円/kg", FUEL_PRICE, "122500"],
    ["４。６", { unit: "m³" }, "4.6"],
    ["4.6㎥", { unit: "m³" }, "4.6"],
    ["5.", { unit: "m³" }, "5"],
    ["$610/t", { unit: "ドル/トン" }, "610"],
    ["153円35銭", { unit: "円/ドル" }, "153.35"],
    ["△８．５", { unit: "円/m³" }, "-8.5"],
    ["２０日", { unit: "日" }, "20"],
  ])("%s is read", (text, meaning, expected) => {
    expect(parseTypedNumber(text, meaning)).toBe(expected);
  });

  test.each([
    "610ドル/トン",
    "122000円（税込）",
    "122000（見込み）",
    "12、20",
    "12万2000",
    "1O1000",
    "120000～122000",
    "(122000)",
    "122円/kg(1kgあたり)",
    "122000トン",
  ])("%s is not taken for a fuel price", (text) => {
    expect(parseTypedNumber(text, FUEL_PRICE)).toBeUndefined();
  });

  test("a tax rate is read by the same rules", () => {
    expect(["１２。５％", "12パーセント", "0.12", "0.5%", "12円"].map(parseTaxRate)).toEqual([
      "0.125",
      "0.12",
      "0.12",
      "0.005",
      undefined,
    ]);
  });
});

test("an error names its field and its cause", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { formOn } = await openDeskOverHttp(company);
  const send = async (...args) => readFieldError((await formOn(...args)).send());
  expect(await send("/import", "type-subsidy", { month: "2027-02", "value:支援単価": "-18" })).toBe(
    "1つ目の支援単価（円/m³）：0以上の数を入力してください。",
  );
  expect(await send("/withdraw/101", "withdraw", { reason: " " })).toBe(
    "終了する理由：空欄になっています。入力してください。",
  );
  expect(await send("/withdraw/101", "withdraw", { reason: "あ".repeat(501) })).toContain("501文字あります");
  const logo = new File([createPngImage(), Buffer.alloc(300_000)], "印.png");
  expect(await send("/tariffs", "edit-company", { logo })).toMatch(/^(?!.*分割).*200KB.*縮小/);
  expect(await send("/tariffs", "edit-company", { siteUrl: "https://gas.example/ryokin/price.html" })).toMatch(
    /^お知らせの公開先アドレス：「price.html」は、ページの名前です.*https:\/\/gas.example\/ryokin\/ です/,
  );
});

test("a backup, a PDF, a picture or a workbook is recognised wherever it is chosen by mistake", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { formOn } = await openDeskOverHttp(company);
  const files = {
    台帳の控えです: (await company.say("export")).out,
    PDFのため: readFileSync(join(company.site, "101/2027-01/notice.pdf")),
    画像です: createPngImage(),
    Excelなどのファイルです: buildTestWorkbook({ 一覧: buildEstateSheetRows(1) }),
  };
  const places = [
    ["/import", "choose-figures", "file", "Excelなどのファイルです"],
    ["/tariffs", "choose-sheet", "file", "Excelなどのファイルです"],
    ["/trial/audit", "audit", "file", "Excelなどのファイルです"],
    ["/restore", "choose-backup", "file", "台帳の控えです"],
    ["/tariffs", "edit-company", "logo", "画像です"],
  ];
  for (const [path, action, field, wanted] of places)
    for (const [words, bytes] of Object.entries(files).filter(([kind]) => kind !== wanted)) {
      const form = await formOn(path, action, { [field]: new File([bytes], "選んだもの"), from: "2027-02" });
      expect(await readFieldError(form.send()), `${action} ${words}`).toContain(words);
    }
});

test("the first notices wait for the company's name, and the approval box is ticked only if it will count", async () => {
  const company = createTestCompany({});
  await company.run("areas import --from 2027-01", company.file("表", toCsvText(buildEstateSheetRows(1))));
  const { get, formOn } = await openDeskOverHttp(company);
  const isApprovalTicked = async (path) =>
    parse(await (await get(path)).text())
      .querySelector("[name=approval]")
      .hasAttribute("checked");
  expect(await readFieldError((await formOn("/", "publish")).send())).toContain("会社名が登録されていない");
  expect(await readFieldError((await formOn("/", "edit-company", { name: "" })).send())).toContain("会社名：空欄");
  expect([company.has("101"), await isApprovalTicked("/")]).toEqual([false, false]);
  await company.run("run");
  expect([await isApprovalTicked("/tariffs"), await readPageText(get("/"))]).toEqual([
    false,
    expect.stringContaining("会社名が登録されていない"),
  ]);
});

test("the form for averages proposes the first month that lacks them, and a published month is a doubt", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { desk, get, formOn } = await openDeskOverHttp(company);
  desk.clock.today = "2026-12-24";
  expect(await readSelected(get("/import"), "month")).toBe("2027-02");
  const typeAverage = async (month, price) =>
    getPageAddress(await (await formOn("/import", "type-averages", { month, "value:propane": price })).send());
  // The second is the figure that January was published with, and so changes no price.
  for (const price of ["118000", "115360"]) {
    const planPage = await typeAverage("2027-01", price);
    expect(await readPageText(get(planPage))).toMatch(/^(?!.*見出し).*2027年1月検針分は、掲載済みです/s);
    expect(await readFieldError((await formOn(planPage, "import")).send())).toContain("チェックを入れてください");
  }
  await (await formOn(await typeAverage("2027-02", "191000"), "import")).send();
  // That figure is in doubt, so its month is still the one that needs an average.
  expect(await readSelected(get("/import"), "month")).toBe("2027-02");
});

test("a quarterly area makes the form propose neither a month that needs no average, nor one that it then doubts", async () => {
  const quarterly = buildTestArea({
    from: "2027-01",
    adjustment: { fuels: { lng: 1 }, basePrice: 100_000, coefficient: 0.08, every: 3 },
  });
  const company = createNamedCompany({ north: quarterly });
  await company.run("run");
  const { get, formOn } = await openDeskOverHttp(company);
  expect(await readSelected(get("/import"), "month")).toBe("2027-04");
  const fuels = { lng: 0.9, propane: 0.1 };
  company.setArea(
    "south",
    buildTestArea({ from: "2027-01", adjustment: { fuels, basePrice: 100_000, coefficient: 0.08 } }),
  );
  await company.run("run");
  expect([company.has("north/2027-02"), await readSelected(get("/import"), "month")]).toEqual([true, "2027-02"]);
  const form = await formOn("/import", "type-averages", { month: "2027-02", "value:lng": "123780" });
  expect(await readPageText(form.send())).toMatch(/^(?!.*掲載済みです).*123,780/s);
});

test.each([
  [{ label: "サウジCP" }, true],
  [{ label: "CP（調整用）", unit: "ドル/トン" }, true],
  [{ label: "ドル円", unit: "円/ドル" }, true],
  [{ label: "為替レート（TTS）" }, true],
  [{ label: "CP円換算" }, false],
  [{ label: "CP（円/kg）" }, false],
  [{ label: "CP割増", unit: "ドル/トン" }, false],
  [{ label: "為替手数料", unit: "円/ドル" }, false],
])("a value of 30 for the series %j is out of range: %s", (series, isOutOfRange) => {
  expect(describeImplausibleFigure({ kind: "series", name: "x", ...series }, "30") !== undefined).toBe(isOutOfRange);
});

describe("CP and the exchange rate", () => {
  const openDesk = async () => {
    const series = { cp: { label: "サウジCP", unit: "ドル/トン" }, tts: { label: "為替（TTS）", unit: "円/ドル" } };
    const company = createLpGasCompany(
      buildContractPriceVersion({ from: "2027-01" }, { series, averagePrice: "cp(-1) * tts(-2)" }),
    );
    company.put("series.csv", "年月,cp,tts\n2026-11,,150\n2026-12,500,\n");
    await company.run("run");
    return openDeskOverHttp(company);
  };

  test("each missing figure has its own field and month", async () => {
    const { shop: company, get, formOn } = await openDesk();
    const rows = parse(await (await get("/import")).text()).querySelectorAll("#series .row");
    const months = Object.fromEntries(
      rows.map((row) => [
        row.querySelector("select").attributes.name,
        row.querySelector("[selected]").attributes.value,
      ]),
    );
    expect(months).toEqual({ "month#cp-2027-01": "2027-01", "month#tts-2026-12": "2026-12" });
    const form = await formOn("/import", "type-series", {
      ...months,
      "value:cp#cp-2027-01": "520",
      "value:tts#tts-2026-12": "150",
    });
    await (await formOn(getPageAddress(await form.send()), "import")).send();
    await company.run("run");
    // 520 × 150 is 3,000 above the base, which is 6 steps of 1.1 yen.
    expect(company.price("2027-02")).toBe("506.60");
  });

  test.each(["15335", "0", "-153"])(
    "%s is refused in the form and in the estimate, and doubted in a file",
    async (rate) => {
      const { shop: company, get, formOn } = await openDesk();
      const form = await formOn("/import", "type-series", {
        "month#tts-2026-12": "2026-12",
        "value:tts#tts-2026-12": rate,
      });
      expect(await readFieldError(form.send())).toMatch(/^為替（TTS）（円\/ドル）：.*通常の範囲/);
      const query = new URLSearchParams({ month: "2027-02", "value:series cp 2027-01 2027-01": rate });
      expect(await readFieldError(get(`/trial?${query}`))).toMatch(/^サウジCP.*通常の範囲/);
      const { err } = await company.run("import", company.file("a.csv", `年月,tts\n2026-12,${rate}`));
      expect(err).toContain("outside the usual range of 50 to 400");
    },
  );
});
