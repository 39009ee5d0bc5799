import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { buildEstateSheetRows } from "../support/estates.ts";
import { listFilesRecursively } from "../support/folders.ts";
import {
  buildTestArea,
  buildTestVersion,
  createNamedCompany,
  createTestCompany,
  runGencho,
} from "../support/gencho.ts";
import { readPageText } from "../support/hosted-desk.ts";
import { toCsvText } from "../support/workbooks.ts";

const buildAreaNeedingApproval = (changes) => buildTestArea({ from: "2027-01", ...changes }, { approval: "required" });

const visitDesk = (company = createNamedCompany({ north: buildAreaNeedingApproval() })) => openDeskOverHttp(company);

test("the key in the desk's URL becomes a cookie that no script and no other site can use", async () => {
  const { desk, entry } = await visitDesk();
  expect(desk.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?key=[\w-]{32}$/);
  expect([entry.status, entry.headers.get("Location"), entry.headers.get("Set-Cookie")]).toEqual([
    303,
    "/",
    expect.stringMatching(/HttpOnly; SameSite=Strict/),
  ]);
  expect((await visitDesk()).desk.url.split("=")[1]).not.toBe(desk.url.split("=")[1]);
});

test.each(["/", "/?key=wrong", "/history", "/desk.css", "/site/index.html", "/files/ledger.jsonl", "/nowhere"])(
  "%s is refused with no key, or a wrong one",
  async (path) => {
    const { get, Cookie } = await visitDesk();
    expect([(await get(path, {})).status, (await get(path, { Cookie: `${Cookie}x` })).status]).toEqual([403, 403]);
  },
);

test("another Host is refused, even with the key", async () => {
  const { desk, Cookie } = await visitDesk();
  const fetchStatusWithHost = (Host) =>
    new Promise((resolve) =>
      request(desk.url, { headers: { Host, Cookie } }, (response) => resolve(response.resume().statusCode)).end(),
    );
  const { host, port } = new URL(desk.url);
  expect([await fetchStatusWithHost(`rebound.example:${port}`), await fetchStatusWithHost(host)]).toEqual([403, 303]);
});

test("a change from another origin, from none, or with no cookie is refused", async () => {
  const { shop: company, desk, Cookie, formOn } = await visitDesk();
  const { post } = await formOn("/", "approve");
  for (const headers of [
    { Cookie, Origin: "http://127.0.0.1:1" },
    { Cookie, Origin: "null" },
    { Cookie },
    { Origin: desk.origin },
  ])
    expect((await post(headers)).status).toBe(403);
  expect(company.has("north")).toBe(false);
});

test("no page may be framed, and no file outside the site is served", async () => {
  const { shop: company, get } = await visitDesk(createNamedCompany());
  await company.run("run");
  for (const path of ["/", "/site/", "/site/north/embed.html", "/files/notices.pdf?month=2027-01", "/nowhere"]) {
    const { status, headers } = await get(path);
    expect([status, headers.get("X-Frame-Options"), headers.get("Content-Security-Policy")]).toEqual([
      path === "/nowhere" ? 404 : 200,
      "DENY",
      expect.stringContaining("frame-ancestors 'none'"),
    ]);
  }
  const backup = `backups/${listFilesRecursively(join(company.data, "backups"))[0]}`;
  for (const path of [
    `/site/..%2f${backup}`,
    `/site/..%5c${backup}`,
    `/files/bundles/..%2f${backup.replace("/", "%2f")}`,
  ])
    expect((await get(path)).status).toBe(404);
});

test("an upload over the limit is refused in Japanese", async () => {
  const { formOn } = await visitDesk();
  const response = await (
    await formOn("/import", "choose-figures", { file: new File([Buffer.alloc(21 * 1024 * 1024)], "大.csv") })
  ).post();
  expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("上限の20MB")]);
});

test("a second click, and a reload, do nothing twice", async () => {
  const { shop: company, get, formOn } = await visitDesk();
  const { send } = await formOn("/", "approve");
  const answers = await Promise.all([send(), send()]);
  const { pathname, search } = new URL(answers[0].url);
  for (const answer of [...answers, await get(pathname + search)])
    expect(await answer.text()).toMatch(/^(?!.*box fault).*1件を承認し/s);
  const bundleForm = await formOn("/", "bundle");
  const pages = await Promise.all([bundleForm.send(), bundleForm.send()]);
  await Promise.all(pages.map(async ({ headers }) => (await get(headers.get("Refresh").split("url=")[1])).bytes()));
  expect(listFilesRecursively(join(company.data, "bundles"))).toHaveLength(1);
});

test("an approval is bound to the figures that were shown", async () => {
  const { shop: company, formOn } = await visitDesk();
  const { send } = await formOn("/areas/north/2027-01", "approve");
  company.setArea(
    "north",
    buildAreaNeedingApproval({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } }),
  );
  expect([await (await send()).text(), company.has("north")]).toEqual([
    expect.stringContaining("内容が変わったか"),
    false,
  ]);
});

test("a mistyped price that was published is mended through the area sheet, and is corrected only with the figures that were shown", async () => {
  const company = createTestCompany({});
  await company.run("areas import --from 2027-01", company.file("a.csv", toCsvText(buildEstateSheetRows(1))));
  await company.run("run");
  const { formOn } = await visitDesk(company);
  const file = new File([toCsvText(buildEstateSheetRows(1, { 1: { 係数: 0.21 } }))], "b.csv");
  const preview = await (await formOn("/tariffs", "choose-sheet", { file, from: "2027-02", purpose: "mend" })).send();
  expect(await (await (await formOn(getPageAddress(preview), "import-areas")).send()).text()).toContain(
    "訂正して掲載する",
  );
  const openCorrectionForm = () =>
    formOn("/correct?months=2027-01&causes=version-edited", "correct", { reason: "係数の誤り" });
  const staleForm = await openCorrectionForm();
  await company.run("import", company.file("c.csv", "検針月,プロパン\n2027-01,115000"));
  await staleForm.send();
  expect(company.json("101/latest.json").revision).toBe(1);
  await (await formOn("/correct?months=2027-01&area=101", "correct", { reason: "係数の誤り" })).send();
  // 150 × 0.21 × 1.1
  expect(company.json("101/latest.json")).toMatchObject({ revision: 2, adjustment: "34.65" });
});

test("the desk locks the ledger only while it works, and shows progress while it waits for the lock", async () => {
  const { shop: company, get, formOn } = await visitDesk(createNamedCompany());
  const { post, send } = await formOn("/", "publish");
  await withWritableLocalLedger(company.data, { timeoutMs: 0 }, async () => {
    const waiting = await post();
    expect([waiting.headers.get("Refresh"), await waiting.text()]).toEqual([
      "1",
      expect.stringContaining("使い終わるのを待っています"),
    ]);
    expect((await get("/history")).url).toBe(waiting.url);
  });
  expect(await (await send()).text()).toContain("2件の料金を確定しました。お知らせを掲載しました");
  expect((await company.run("run")).json.recorded).toBe(0);
});

test("the series of a custom formula can be typed into a form", async () => {
  const adjustment = { series: { decided: { label: "当月の調整額", unit: "円/m³" } }, amount: "decided(0)" };
  const {
    shop: company,
    get,
    formOn,
  } = await visitDesk(
    createNamedCompany({ north: { name: "北地区", versions: [buildTestVersion({ from: "2027-01", adjustment })] } }),
  );
  expect(await (await get("/")).text()).toContain("値を入力する");
  const preview = await (
    await formOn("/import", "type-series", { month: "2027-01", "value:decided": "△８．５" })
  ).send();
  await (await formOn(getPageAddress(preview), "import")).send();
  await (await formOn("/", "publish")).send();
  expect(company.json("north/latest.json").adjustment).toBe("-8.50");
});

test("init --local creates files to double-click and no CDK app, and the first area sheet replaces its sample area", async () => {
  const company = createTestCompany({});
  const { json } = await runGencho(["init --local --json", company.root]);
  expect(json.files.filter((name) => !name.includes("/")).sort()).toEqual([
    ".gitignore",
    expect.stringMatching(/^gencho-.*\.tgz$/),
    "gencho-mac.command",
    "gencho-windows.cmd",
    "package.json",
  ]);
  const { get, formOn } = await visitDesk(company);
  expect(await (await get("/")).text()).toMatch(/^(?!.*見本地区).*はじめの準備/s);
  const preview = await (
    await formOn("/", "choose-sheet", {
      file: new File([toCsvText(buildEstateSheetRows(1))], "b.csv"),
      from: "2027-01",
    })
  ).send();
  await (await formOn(getPageAddress(preview), "import-areas")).send();
  expect((await company.run("check")).json).toEqual({ areas: 1, errors: [], warnings: [] });
});

test("an unchecked typed average is marked on the approval page, the fetch is still offered, and the average can be retracted", async () => {
  const { shop: company, get, formOn } = await visitDesk();
  await company.run("approve north --month 2027-01");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-02,123780"));
  // 2,000 yen a tonne are 1.76 yen per m³: 7,072 yen become 7,125.
  expect(await readPageText(get("/"))).toMatch(
    /手入力の値.*123,780.*貿易統計を取得する.*原料価格の変動 \+53円.*承認して掲載する/s,
  );
  expect(await (await get("/areas/north/2027-02")).text()).not.toContain("貿易統計に基づいて");

  const chooseFigure = async (figure) => (await formOn("/import", "retract", { figure })).send();
  expect(await (await chooseFigure("lng 2027-02 123000")).text()).toContain("まだ何も変更していません");
  const planPage = getPageAddress(await chooseFigure("lng 2027-02 123780"));
  expect(await (await (await formOn(planPage, "retract", { confirm: true })).send()).text()).toContain(
    "取り消しました",
  );
  expect((await company.run("status")).json.areas[0].held).toEqual([]);
  expect(await readPageText(get("/history"))).toMatch(/取り消し.*123,780/);
});
