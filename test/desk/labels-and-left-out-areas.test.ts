import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, test } from "vitest";
import { openDeskOverHttp } from "../support/desk.ts";
import { createCompanyWithEstates, createCompanyWithPublishedEstates } from "../support/desk-browser.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { readPageText } from "../support/hosted-desk.ts";
import { readPdfPagesWithoutSpaces } from "../support/notice-formats.ts";

// Tests that the desk shows a figure with the marks of its notice, and says which areas a list lacks.

test("a month that is for reference only keeps that mark in the bill and in the estimate, and is not called final", async () => {
  const company = createTestCompany({ north: buildTestArea({ from: "2025-05" }) });
  await company.run("run --allow-revised");
  expect(company.json("north/2025-06/notice.json").referenceOnly).toBe(true);
  const { get } = await openDeskOverHttp(company);
  const bill = await readPageText(get("/trial/bill?area=north&plan=general&month=2025-06&usage=10"));
  expect(bill).toMatch(/^(?!.*確定済み).*参考値 後日改訂.*使った単位料金参考値/s);
  expect(await readPageText(get("/trial?month=2025-06"))).toContain("北地区【参考値】");
});

test("a comparison with a corrected month says so in the bill, in the estimate and in the next notice", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-01,116000\n2027-02,118000"));
  await company.run("correct 101 --month 2027-01 --reason 平均価格の誤り");
  await company.run("approve --all --month 2027-02");
  const { get } = await openDeskOverHttp(company);
  expect(await readPageText(get("/trial/bill?plan=general&month=2027-02&usage=10&back=1"))).toContain(
    "使った単位料金確定済み、訂正済み確定済み",
  );
  expect(await readPageText(get("/trial?month=2027-02"))).toContain("【前月は訂正済み】");
  expect(parse(company.read("101/2027-02/index.html")).text).toContain("2027年1月検針分の値は、訂正・変更後（第2版）");
});

test("the files and the meter slips' lines for all areas name a held area that they lack", async () => {
  const company = await createCompanyWithEstates(2);
  await company.run("approve 101 --month 2027-01");
  company.setArea("south", buildTestArea({}, { name: "南地区", publishFrom: "2027-04" }));
  const { get } = await openDeskOverHttp(company);
  const text = await readPageText(get("/downloads"));
  expect(text).toMatch(/PDF、料金一覧、CSVには、[^：]*：第2団地（承認待ち）.*下の表には、[^：]*：第2団地（承認待ち）/s);
  expect(text).not.toContain("全区域のお知らせ");
  const pdf = join(company.root, "print.pdf");
  writeFileSync(pdf, await (await get("/files/notices.pdf?month=2027-01")).bytes());
  const [firstPage, secondPage] = await readPdfPagesWithoutSpaces(pdf);
  expect([firstPage, secondPage]).toEqual([
    expect.stringMatching(/^(?!.*南地区).*入っていない区域.*第2団地/),
    expect.stringContaining("第1団地"),
  ]);
});

test("the desk's lists mark an area that has ended or is withdrawn", async () => {
  const company = await createCompanyWithPublishedEstates(3);
  await company.run("areas end 101 --month 2027-01");
  await company.run("withdraw 102 --reason 譲渡");
  const { get } = await openDeskOverHttp(company);
  for (const path of ["/", "/tariffs", "/trial/bill"])
    expect(await readPageText(get(path)), path).toMatch(
      /第1団地[^第]*2027年1月検針分で供給終了[^第]*第2団地[^第]*掲載終了/,
    );
});

test("a plan does not show the same unit price twice where only a basic charge changes", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { formOn } = await openDeskOverHttp(company);
  const file = new File(["区域コード,A基本料金,B基本料金\n101,910,1310"], "a.csv");
  const form = await formOn("/tariffs/mend/2027-01", "choose-sheet", { file });
  expect(await readPageText(form.send())).toContain("534.66同額（ほかの金額が変わります）");
});
