import { X509Certificate } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { DESK_LAUNCHER_SCRIPTS } from "../../functions/operations/project/launchers.ts";
import { findAccessibilityViolations, launchBrowser } from "../support/browser.ts";
import { startTestDesk } from "../support/desk.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildEstateSheetRows, createPngImage } from "../support/estates.ts";
import { listFilesRecursively, readFolderContents, writeFileWithFolders } from "../support/folders.ts";
import { createTestCompany } from "../support/gencho.ts";
import { unpackReleasedDataFolder } from "../support/ledger.ts";
import { createPageActions } from "../support/page-actions.ts";
import { startMockProxy, startTlsFrontServer } from "../support/proxy.ts";
import { buildYearFromLngPrices } from "../support/statistics-files.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";
import { startWindowsUnderWine, WINDOWS_ZIP_PATH } from "./wine.ts";

const INSTALL_FOLDER = "C:\\ガス 料金\\gencho 新版";
const TODAY = "2026-12-25";
const INTERNET_SETTINGS_REGISTRY_KEY = "HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Internet Settings";
const shared = {};

beforeAll(async () => {
  shared.pc = await startWindowsUnderWine();
  await shared.pc.install(INSTALL_FOLDER);
  shared.browser = await launchBrowser();
});
afterAll(async () => {
  await shared.browser?.close();
  shared.pc?.stop();
});

const startDeskLauncher = (env, folder = INSTALL_FOLDER) =>
  shared.pc.start(["cmd", "/c", `${folder}\\genchoを開く.cmd`, "--no-open", "--today", TODAY], env);
const runGenchoOnWindows = (args, env) =>
  shared.pc.run(["cmd", "/c", `${INSTALL_FOLDER}\\gencho.cmd`, ...args, "--today", TODAY], env);
async function openDeskInBrowser(url) {
  const page = await (await shared.browser.newContext()).newPage();
  await page.goto(url);
  return Object.assign(createPageActions(page), { page });
}

async function startMockEstatWithFigures() {
  const site = await startMockEstatForTest();
  site.release(2026, TODAY, buildYearFromLngPrices(...Array(11).fill(120_000)));
  return site;
}

async function setUpCompanyAndPublishMonths({ page, press, choose, download, text }) {
  await page.getByLabel("会社名").fill("見本ガス");
  await choose("ロゴ", "ロゴ.png", createPngImage());
  await press("会社情報を保存する");
  await choose(
    "保存した一覧表",
    "団地.xlsx",
    buildTestWorkbook({ 団地: buildEstateSheetRows(3, { 2: { 消費税: "税抜" } }) }),
  );
  await page.getByLabel("適用を始める検針月").selectOption("2027-01");
  await press("内容を確認する");
  await press("この内容で反映する");
  await press("3件を承認して掲載する");
  await download("ホームページ掲載用ファイルを保存する");
  await press("貿易統計を取得する");
  await press("3件を承認して掲載する");
  const zip = await download("ホームページ掲載用ファイルを保存する");
  const backup = await download("控えを保存する");
  expect(await text()).toContain("2027年2月検針分の作業は終わっています");
  return { zipped: Object.keys(unzipSync(zip)), backup };
}

test("the zip is small, and holds the licences and a guide with its pictures", async () => {
  const files = unzipSync(readFileSync(WINDOWS_ZIP_PATH));
  expect([statSync(WINDOWS_ZIP_PATH).size < 60e6, Object.keys(files).length < 400]).toEqual([true, true]);
  for (const name of ["Node.js 24", "pdfkit", "decimal.js", "SIL OPEN FONT LICENSE", "LevelDB"])
    expect(String(Buffer.from(files["LICENSES.txt"]))).toContain(name);
  const page = await shared.browser.newPage();
  await page.setContent(String(Buffer.from(files["手引き.html"])));
  const widths = await page.$$eval("img", (images) => images.map(({ naturalWidth }) => naturalWidth));
  expect([widths.length > 5, widths.includes(0), await findAccessibilityViolations(page)]).toEqual([true, false, []]);
});

test("the desk on Windows publishes the same site as on Linux, and the data survives an upgrade", async () => {
  const { pc } = shared;
  const { env } = await startMockEstatWithFigures();
  const program = readFolderContents(pc.onLinux(INSTALL_FOLDER));
  const url = await startDeskLauncher(env).address();
  const clerk = await openDeskInBrowser(url);
  const onWindows = await setUpCompanyAndPublishMonths(clerk);

  const company = createTestCompany({});
  const desk = await startTestDesk(company, env);
  onTestFinished(desk.close);
  desk.clock.today = TODAY;
  const onLinux = await setUpCompanyAndPublishMonths(await openDeskInBrowser(desk.url));
  const home = `${await pc.variable("LOCALAPPDATA")}\\gencho`;
  const site = readFolderContents(pc.onLinux(`${home}\\.gencho\\site`));
  expect(Object.keys(site)).toEqual(listFilesRecursively(company.site));
  expect(
    Object.entries(readFolderContents(company.site))
      .filter(([path, bytes]) => site[path] !== bytes)
      .map(([path]) => path),
  ).toEqual([]);
  expect([onWindows.zipped, company.json("101/latest.json").plans[0].tiers[0].unitPrice]).toEqual([
    onLinux.zipped,
    "501.00",
  ]);
  expect(Object.keys(readFolderContents(pc.onLinux(INSTALL_FOLDER)))).toEqual(Object.keys(program));

  const second = startDeskLauncher(env);
  expect([await second.address(), (await second.ended()).code]).toEqual([url, 0]);

  mkdirSync(pc.onLinux("C:\\共有 フォルダー"));
  await clerk.press("控え");
  expect(await clerk.text()).toContain(`${home}\\.gencho`);
  await clerk.page.getByLabel("コピー先のフォルダー").fill('"C:\\共有 フォルダー"');
  await clerk.press("この場所にコピーする");
  const [newest, bytes] = Object.entries(readFolderContents(pc.onLinux(`${home}\\.gencho\\backups`))).at(-1);
  const copies = Object.entries(readFolderContents(pc.onLinux("C:\\共有 フォルダー")));
  expect(copies).toEqual([[expect.stringContaining(`/${newest}`), bytes]]);

  // Restoring replaces a file that the desk has just had open.
  await clerk.choose("控えのファイル", "控え.jsonl", onWindows.backup);
  await clerk.press("控えの内容を確認する");
  await clerk.page.getByLabel("今の台帳を、この控えで置き換えます").check();
  await clerk.press("この控えから戻す");
  expect(await clerk.text()).toContain("控えから戻しました");

  const upgraded = "C:\\次の版";
  await pc.install(upgraded);
  const { text } = await pc.run(["cmd", "/c", `${upgraded}\\gencho.cmd`, "status", "--json", "--today", TODAY]);
  expect(JSON.parse(text).areas.map(({ published }) => published)).toEqual(Array(3).fill("2027-02"));
});

test("a launcher that was opened inside the zip says to unpack it", async () => {
  shared.pc.unzip("C:\\Temp1", (path) => path === "genchoを開く.cmd");
  const { code, text } = await startDeskLauncher({}, "C:\\Temp1").ended();
  expect([code, text]).toEqual([1, expect.stringMatching(/^zip.*\r?\nzip/)]);
});

test("the desk finds a project folder of version 1.1.0, and adopts its data", async () => {
  const { pc } = shared;
  const project = pc.onLinux(`${await pc.variable("USERPROFILE")}\\Documents\\my-gas`);
  unpackReleasedDataFolder("1.1.0", join(project, ".gencho"));
  cpSync(createTestCompany().tariffs, join(project, "tariffs"), { recursive: true });
  const { press, text } = await openDeskInBrowser(await startDeskLauncher({ GENCHO_HOME: "C:\\引き継ぎ" }).address());
  await press("このフォルダーを引き継ぐ");
  await press("この内容を引き継ぐ");
  expect(await text()).toMatch(/引き継ぎました.*掲載済み/s);
});

test("a site bundle can be saved to another drive, and a run names a file that another program has open", async () => {
  const { pc } = shared;
  const company = createTestCompany();
  const place = ["--tariffs", `Z:${company.tariffs}`, "--data", "C:\\open"];
  mkdirSync(join(pc.root, "usb"));
  symlinkSync(join(pc.root, "usb"), join(pc.root, "prefix/dosdevices/e:"));
  await runGenchoOnWindows(["run", ...place]);
  expect([
    (await runGenchoOnWindows(["bundle", "E:\\site.zip", ...place])).code,
    existsSync(join(pc.root, "usb/site.zip")),
  ]).toEqual([0, true]);

  const keepFileOpenScript =
    "const [file, mark] = process.argv.slice(1); fs.openSync(file); fs.writeFileSync(mark, ''); setInterval(() => fs.existsSync(mark) || process.exit(), 50)";
  const excel = pc.start([
    `${INSTALL_FOLDER}\\app\\node.exe`,
    "-e",
    keepFileOpenScript,
    "C:\\open\\site\\north\\2027-01\\notice.xlsx",
    "C:\\held",
  ]);
  while (!existsSync(pc.onLinux("C:\\held"))) await sleep(50);
  company.put("company.yaml", "name: 見本ガス");
  const { code, text } = await runGenchoOnWindows(["run", "--lang", "ja", ...place]);
  expect([code, text.includes(".draft"), text]).toEqual([
    1,
    false,
    expect.stringMatching(/閉じてから.*2027-01\\notice\.xlsx/),
  ]);
  await pc.run(["cmd", "/c", "del", "C:\\held"]);
  await excel.ended();
  expect((await runGenchoOnWindows(["run", ...place])).code).toBe(0);
});

test("fetching uses the proxy, proxy script and certificates that are set in Windows", async () => {
  const { pc } = shared;
  const [site, proxy] = [await startMockEstatWithFigures(), await startMockProxy()];
  const secure = await startTlsFrontServer(site.url);
  const company = createTestCompany();
  const setRegistryValue = (name, value, type = "REG_SZ", key = INTERNET_SETTINGS_REGISTRY_KEY) =>
    pc.run(["reg", "add", key, "/v", name, "/t", type, "/d", value, "/f"]);
  const runWithFetch = () =>
    runGenchoOnWindows(["run", "--fetch", "--lang", "ja", "--tariffs", `Z:${company.tariffs}`, "--data", "C:\\proxy"], {
      GENCHO_ESTAT_URL: secure.url,
      GENCHO_CUSTOMS_URL: secure.url,
    });
  await setRegistryValue("ProxyEnable", "1", "REG_DWORD");
  await setRegistryValue("ProxyServer", `http=127.0.0.1:9;https=${proxy.host}`);
  await setRegistryValue("ProxyOverride", "*.example;<-loopback>");
  expect(await runWithFetch()).toEqual({ code: 1, text: expect.stringContaining("証明書を確認できません") });

  // The Windows store keeps a certificate as a list of properties: number 3 is its hash, and 32 is the certificate.
  const { raw, fingerprint } = new X509Certificate(readFileSync(secure.certificate));
  const hash = fingerprint.replaceAll(":", "");
  const encodeCertificateProperty = (id, bytes) =>
    Buffer.concat([Buffer.from(Uint32Array.of(id, 1, bytes.length).buffer), bytes]).toString("hex");
  await setRegistryValue(
    "Blob",
    encodeCertificateProperty(3, Buffer.from(hash, "hex")) + encodeCertificateProperty(32, raw),
    "REG_BINARY",
    `HKCU\\Software\\Microsoft\\SystemCertificates\\Root\\Certificates\\${hash}`,
  );
  proxy.seen.length = 0;
  expect([await runWithFetch(), proxy.seen.length > 0]).toEqual([{ code: 0, text: expect.any(String) }, true]);

  proxy.seen.length = 0;
  proxy.script = `function FindProxyForURL() { return "PROXY ${proxy.host}"; }`;
  await setRegistryValue("ProxyEnable", "0", "REG_DWORD");
  await setRegistryValue("AutoConfigURL", `${proxy.url}/proxy.pac`);
  expect([await runWithFetch(), proxy.seen.length > 0]).toEqual([{ code: 0, text: expect.any(String) }, true]);
  proxy.login = "user:secret";
  expect((await runWithFetch()).text).toContain("プロキシがサインインを求めています");
});

test("the launcher that init writes installs again after an interrupted install", async () => {
  const { pc } = shared;
  const project = "C:\\ガス 料金\\my gas";
  const writeProjectFile = (path, content) => writeFileWithFolders(join(pc.onLinux(project), path), content);
  writeProjectFile("gencho-windows.cmd", DESK_LAUNCHER_SCRIPTS["gencho-windows.cmd"]);
  writeProjectFile("node_modules/gencho/half", "");
  writeProjectFile(
    "npm.cmd",
    "@echo off\r\necho installing\r\nmkdir node_modules\r\necho x> node_modules\\.package-lock.json\r\n",
  );
  writeProjectFile("node.cmd", "@echo off\r\necho started %2\r\n");
  const runLauncher = async () =>
    (await pc.run(["cmd", "/c", `${project}\\gencho-windows.cmd`])).text.split(/\s+/).filter(Boolean).join(" ");
  expect([await runLauncher(), await runLauncher()]).toEqual(["installing started desk", "started desk"]);
  expect(existsSync(pc.onLinux(`${project}\\node_modules\\gencho`))).toBe(false);
});
