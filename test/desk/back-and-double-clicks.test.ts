import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { sendFile } from "../../functions/desk/responses.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import {
  createCompanyWithEstates,
  createCompanyWithPublishedEstates,
  setUpDeskBrowser,
} from "../support/desk-browser.ts";
import { listFilesRecursively } from "../support/folders.ts";
import { readPageText } from "../support/hosted-desk.ts";

// Tests that a page stays true, and that a form keeps its values, when the clerk goes back or clicks twice.

const openDeskInBrowser = setUpDeskBrowser();
const getDownloadAddress = ({ headers }) => headers.get("Refresh").split("url=")[1];

test.each([
  ["backup", "控え"],
  ["bundle", "掲載用ファイル"],
])("the %s counts as saved only once its file has been sent", async (action, step) => {
  const { get, formOn } = await openDeskOverHttp(await createCompanyWithPublishedEstates(1));
  const resultPage = await (await formOn("/downloads", action)).send();
  expect(await readPageText(get("/"))).toContain(`${step}まだ`);
  // The page offers the file until it has gone, however often it is loaded.
  const address = getDownloadAddress(await get(getPageAddress(resultPage)));
  expect((await (await get(address)).bytes()).length).toBeGreaterThan(1000);
  expect(await readPageText(get("/"))).toContain(`${step}済み`);
  expect((await get(getPageAddress(resultPage))).headers.get("Refresh")).toBeNull();
});

test("a download that the browser stops halfway is not reported as sent", async () => {
  const sent = [];
  const context = { header() {}, body: (stream) => stream };
  const send = (name) => sendFile(context, { name, bytes: new Uint8Array(200_000) }, async () => sent.push(name));
  const stopped = send("stopped.zip").getReader();
  await stopped.read();
  await stopped.cancel();
  await Array.fromAsync(send("whole.zip"));
  expect(sent).toEqual(["whole.zip"]);
});

test("a zip that never reached the clerk uses up no number, and the next zip has its files", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { get, formOn } = await openDeskOverHttp(company);
  await (await formOn("/downloads", "bundle")).send();
  const secondPage = await (await formOn("/downloads", "bundle")).send();
  const zip = unzipSync(await (await get(getDownloadAddress(secondPage))).bytes());
  expect(Object.keys(zip)).toContain("101/2027-01/notice.pdf");
  expect(listFilesRecursively(join(company.data, "bundles"))).toEqual(["0001-2026-12-20-all.zip"]);
});

test("a zip that a later one has overtaken is no longer sent", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { get, formOn } = await openDeskOverHttp(company);
  const resultPage = await (await formOn("/downloads", "bundle")).send();
  company.put("company.yaml", "name: 新見本ガス\napproval: required\n");
  await company.run("run");
  await company.run("bundle", join(company.root, "later.zip"));
  expect(await readPageText(get(getDownloadAddress(resultPage)))).toContain("このファイルは保存できません");
});

test("the second click of a double click does not press a button of the next page", async () => {
  const company = await createCompanyWithEstates(1);
  const { page, text } = await openDeskInBrowser(company);
  const posts = [];
  page.on("request", (each) => each.method() === "POST" && posts.push(each.url()));
  await page.getByRole("button", { name: "1件を承認して掲載する" }).hover();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  expect([await text(), posts]).toEqual([expect.stringContaining("承認待ち"), []]);
});

test("Back and やめる from a plan keep what was typed, until the plan is applied", async () => {
  const { page, press, field, sees, typeAverage } = await openDeskInBrowser(await createCompanyWithPublishedEstates(1));
  const readForm = () =>
    Promise.all(["平均価格を適用する月", "プロパン（円/トン）"].map((label) => field(label).inputValue()));
  await typeAverage("2026-11", "１１８、０００");
  await page.goBack();
  expect(await readForm()).toEqual(["2026-11", "１１８、０００"]);
  await sees(/先ほど入力した内容です。まだ反映していません/);
  await field("平均価格を適用する月").selectOption("2027-02");
  await press("平均価格を確認する");
  await press("やめる");
  expect(await readForm()).toEqual(["2027-02", "１１８、０００"]);
  await press("平均価格を確認する");
  await press("この内容で取り込む");
  await page.goBack();
  await sees(/この操作は、済んでいます/);
  await page.goBack();
  expect(await readForm()).toEqual(["2027-03", ""]);
});

test("a change that was applied and then undone can be made again from the same address", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { formOn } = await openDeskOverHttp(company);
  for (const _ of [1, 2]) {
    await (await formOn("/withdraw/101", "withdraw", { reason: "譲渡", confirm: true })).send();
    expect(company.json("101/latest.json").withdrawn).toBe(true);
    await company.run("withdraw 101 --undo");
    expect(company.json("101/latest.json").withdrawn).toBeUndefined();
  }
});

test("an old page no longer shows a result or an error that a later change has made untrue", async () => {
  const { get, formOn } = await openDeskOverHttp(await createCompanyWithPublishedEstates(1));
  const refused = getPageAddress(await (await formOn("/tariffs", "edit-company", { name: "" })).send());
  expect(await readPageText(get(refused))).toContain("まだ何も変更していません");
  await (await formOn("/tariffs", "edit-company", { name: "新見本ガス", approval: "required" })).send();
  expect(await readPageText(get(refused))).not.toContain("まだ何も変更していません");
});

test("a company form that is shown again does not undo what somebody else saved in the meantime", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { press, field, sees } = await openDeskInBrowser(company);
  await press("料金表");
  company.put("company.yaml", "name: 新見本ガス\napproval: required\n");
  await field("会社のホームページ").fill("mihon.example");
  await press("会社情報を保存する");
  await field("会社のホームページ").fill("https://mihon.example/");
  await press("会社情報を保存する");
  await sees(/会社情報を保存しました/);
  expect(await field("会社名").inputValue()).toBe("新見本ガス");
});

test("the remark's field shows the saved text of the chosen month, and saving again keeps it", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  company.put("company.yaml", "name: 見本ガス\nremarks:\n  2027-01: 年始の休業\n  2027-03: 点検のお願い\n");
  const { press, field, sees } = await openDeskInBrowser(company);
  await press("料金表");
  expect(await field("一言").inputValue()).toBe("年始の休業");
  await field("載せる月").selectOption("2027-03");
  expect(await field("一言").inputValue()).toBe("点検のお願い");
  await press("一言を保存する");
  await sees(/一言を保存しました.*点検のお願い.*年始の休業/s);
  await field("一言").fill("");
  await press("一言を保存する");
  await sees(/2027年1月検針分の一言を削除しました/);
});

test("without the script, an empty field does not delete a remark that it never showed", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  company.put("company.yaml", "name: 見本ガス\nremarks:\n  2027-03: 点検のお願い\n");
  const { formOn } = await openDeskOverHttp(company);
  const form = await formOn("/tariffs", "remark", { month: "2027-03", remark: "" });
  expect(await readPageText(form.send())).toContain("「点検のお願い」が保存されています。続けると、「空欄」になります");
});
