import { X509Certificate } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { DESK_LAUNCHER_SCRIPTS } from "../../functions/operations/project/launchers.ts";
import { launchBrowser, violationsOn } from "../support/browser.ts";
import { openDesk } from "../support/desk.ts";
import { estateRows, png } from "../support/estates.ts";
import { contentsOf, filesUnder, write } from "../support/folders.ts";
import { retailer } from "../support/gencho.ts";
import { handsOn } from "../support/hands.ts";
import { unpackDataOf } from "../support/ledger.ts";
import { behindTls, startProxy } from "../support/proxy.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";
import { book } from "../support/workbooks.ts";
import { startPc, ZIP } from "./wine.ts";

const PROGRAM = "C:\\ガス 料金\\gencho 新版";
const TODAY = "2026-12-25";
const SETTINGS = "HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Internet Settings";
const shared = {};

beforeAll(async () => {
  shared.pc = await startPc();
  await shared.pc.install(PROGRAM);
  shared.browser = await launchBrowser();
});
afterAll(async () => {
  await shared.browser?.close();
  shared.pc?.stop();
});

const doubleClick = (env, folder = PROGRAM) =>
  shared.pc.start(["cmd", "/c", `${folder}\\genchoを開く.cmd`, "--no-open", "--today", TODAY], env);
const command = (words, env) => shared.pc.run(["cmd", "/c", `${PROGRAM}\\gencho.cmd`, ...words, "--today", TODAY], env);
async function sitAt(url) {
  const page = await (await shared.browser.newContext()).newPage();
  await page.goto(url);
  return Object.assign(handsOn(page), { page });
}

async function sources() {
  const site = await standIn();
  site.release(2026, TODAY, flatYear(...Array(11).fill(120_000)));
  return site;
}

async function playAMonth({ page, press, choose, download, text }) {
  await page.getByLabel("会社名").fill("見本ガス");
  await choose("ロゴ", "ロゴ.png", png());
  await press("会社情報を保存する");
  await choose("保存した一覧表", "団地.xlsx", book({ 団地: estateRows(3, { 2: { 消費税: "税抜" } }) }));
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
  const files = unzipSync(readFileSync(ZIP));
  expect([statSync(ZIP).size < 60e6, Object.keys(files).length < 400]).toEqual([true, true]);
  for (const name of ["Node.js 24", "pdfkit", "decimal.js", "SIL OPEN FONT LICENSE", "LevelDB"])
    expect(String(Buffer.from(files["LICENSES.txt"]))).toContain(name);
  const page = await shared.browser.newPage();
  await page.setContent(String(Buffer.from(files["手引き.html"])));
  const widths = await page.$$eval("img", (images) => images.map(({ naturalWidth }) => naturalWidth));
  expect([widths.length > 5, widths.includes(0), await violationsOn(page)]).toEqual([true, false, []]);
});

test("a month through the desk gives the site that Linux draws, and the data outlives the program's folder", async () => {
  const { pc } = shared;
  const { env } = await sources();
  const program = contentsOf(pc.onLinux(PROGRAM));
  const url = await doubleClick(env).address();
  const clerk = await sitAt(url);
  const onWindows = await playAMonth(clerk);

  const shop = retailer({});
  const desk = await openDesk(shop, env);
  onTestFinished(desk.close);
  desk.clock.today = TODAY;
  const onLinux = await playAMonth(await sitAt(desk.url));
  const home = `${await pc.variable("LOCALAPPDATA")}\\gencho`;
  const site = contentsOf(pc.onLinux(`${home}\\.gencho\\site`));
  expect(Object.keys(site)).toEqual(filesUnder(shop.site));
  expect(
    Object.entries(contentsOf(shop.site))
      .filter(([path, bytes]) => site[path] !== bytes)
      .map(([path]) => path),
  ).toEqual([]);
  expect([onWindows.zipped, shop.json("101/latest.json").plans[0].tiers[0].unitPrice]).toEqual([
    onLinux.zipped,
    "501.00",
  ]);
  expect(Object.keys(contentsOf(pc.onLinux(PROGRAM)))).toEqual(Object.keys(program));

  const second = doubleClick(env);
  expect([await second.address(), (await second.ended()).code]).toEqual([url, 0]);

  mkdirSync(pc.onLinux("C:\\共有 フォルダー"));
  await clerk.press("控え");
  expect(await clerk.text()).toContain(`${home}\\.gencho`);
  await clerk.page.getByLabel("コピー先のフォルダー").fill('"C:\\共有 フォルダー"');
  await clerk.press("この場所にコピーする");
  const [newest, bytes] = Object.entries(contentsOf(pc.onLinux(`${home}\\.gencho\\backups`))).at(-1);
  const copies = Object.entries(contentsOf(pc.onLinux("C:\\共有 フォルダー")));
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
  const { code, text } = await doubleClick({}, "C:\\Temp1").ended();
  expect([code, text]).toEqual([1, expect.stringMatching(/^zip.*\r?\nzip/)]);
});

test("a project of 1.1.0 is found, and taken over", async () => {
  const { pc } = shared;
  const project = pc.onLinux(`${await pc.variable("USERPROFILE")}\\Documents\\my-gas`);
  unpackDataOf("1.1.0", join(project, ".gencho"));
  cpSync(retailer().tariffs, join(project, "tariffs"), { recursive: true });
  const { press, text } = await sitAt(await doubleClick({ GENCHO_HOME: "C:\\引き継ぎ" }).address());
  await press("このフォルダーを引き継ぐ");
  await press("この内容を引き継ぐ");
  expect(await text()).toMatch(/引き継ぎました.*掲載済み/s);
});

test("a bundle goes to another drive, and a file that is open is named", async () => {
  const { pc } = shared;
  const shop = retailer();
  const place = ["--tariffs", `Z:${shop.tariffs}`, "--data", "C:\\open"];
  mkdirSync(join(pc.root, "usb"));
  symlinkSync(join(pc.root, "usb"), join(pc.root, "prefix/dosdevices/e:"));
  await command(["run", ...place]);
  expect([
    (await command(["bundle", "E:\\site.zip", ...place])).code,
    existsSync(join(pc.root, "usb/site.zip")),
  ]).toEqual([0, true]);

  const hold =
    "const [file, mark] = process.argv.slice(1); fs.openSync(file); fs.writeFileSync(mark, ''); setInterval(() => fs.existsSync(mark) || process.exit(), 50)";
  const excel = pc.start([
    `${PROGRAM}\\app\\node.exe`,
    "-e",
    hold,
    "C:\\open\\site\\north\\2027-01\\notice.xlsx",
    "C:\\held",
  ]);
  while (!existsSync(pc.onLinux("C:\\held"))) await sleep(50);
  shop.put("company.yaml", "name: 見本ガス");
  const { code, text } = await command(["run", "--lang", "ja", ...place]);
  expect([code, text.includes(".draft"), text]).toEqual([
    1,
    false,
    expect.stringMatching(/閉じてから.*2027-01\\notice\.xlsx/),
  ]);
  await pc.run(["cmd", "/c", "del", "C:\\held"]);
  await excel.ended();
  expect((await command(["run", ...place])).code).toBe(0);
});

test("Windows' own proxy, its script and its certificates are used", async () => {
  const { pc } = shared;
  const [site, proxy] = [await sources(), await startProxy()];
  const secure = await behindTls(site.url);
  const shop = retailer();
  const set = (name, value, type = "REG_SZ", key = SETTINGS) =>
    pc.run(["reg", "add", key, "/v", name, "/t", type, "/d", value, "/f"]);
  const fetch = () =>
    command(["run", "--fetch", "--lang", "ja", "--tariffs", `Z:${shop.tariffs}`, "--data", "C:\\proxy"], {
      GENCHO_ESTAT_URL: secure.url,
      GENCHO_CUSTOMS_URL: secure.url,
    });
  await set("ProxyEnable", "1", "REG_DWORD");
  await set("ProxyServer", `http=127.0.0.1:9;https=${proxy.host}`);
  await set("ProxyOverride", "*.example;<-loopback>");
  expect(await fetch()).toEqual({ code: 1, text: expect.stringContaining("証明書を確認できません") });

  // The store keeps a certificate as a list of properties: 3 is its hash, and 32 itself.
  const { raw, fingerprint } = new X509Certificate(readFileSync(secure.certificate));
  const hash = fingerprint.replaceAll(":", "");
  const property = (id, bytes) =>
    Buffer.concat([Buffer.from(Uint32Array.of(id, 1, bytes.length).buffer), bytes]).toString("hex");
  await set(
    "Blob",
    property(3, Buffer.from(hash, "hex")) + property(32, raw),
    "REG_BINARY",
    `HKCU\\Software\\Microsoft\\SystemCertificates\\Root\\Certificates\\${hash}`,
  );
  proxy.seen.length = 0;
  expect([await fetch(), proxy.seen.length > 0]).toEqual([{ code: 0, text: expect.any(String) }, true]);

  proxy.seen.length = 0;
  proxy.script = `function FindProxyForURL() { return "PROXY ${proxy.host}"; }`;
  await set("ProxyEnable", "0", "REG_DWORD");
  await set("AutoConfigURL", `${proxy.url}/proxy.pac`);
  expect([await fetch(), proxy.seen.length > 0]).toEqual([{ code: 0, text: expect.any(String) }, true]);
  proxy.login = "user:secret";
  expect((await fetch()).text).toContain("プロキシがサインインを求めています");
});

test("init's launcher installs afresh after an install that was cut off", async () => {
  const { pc } = shared;
  const project = "C:\\ガス 料金\\my gas";
  const put = (path, content) => write(join(pc.onLinux(project), path), content);
  put("gencho-windows.cmd", DESK_LAUNCHER_SCRIPTS["gencho-windows.cmd"]);
  put("node_modules/gencho/half", "");
  put("npm.cmd", "@echo off\r\necho installing\r\nmkdir node_modules\r\necho x> node_modules\\.package-lock.json\r\n");
  put("node.cmd", "@echo off\r\necho started %2\r\n");
  const start = async () =>
    (await pc.run(["cmd", "/c", `${project}\\gencho-windows.cmd`])).text.split(/\s+/).filter(Boolean).join(" ");
  expect([await start(), await start()]).toEqual(["installing started desk", "started desk"]);
  expect(existsSync(pc.onLinux(`${project}\\node_modules\\gencho`))).toBe(false);
});
