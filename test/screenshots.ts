// `npm run screenshots` makes the pictures of the guide and the README. It needs a Japanese font, and Chromium with its
// Japanese translations (on Debian: fonts-noto-cjk, chromium and chromium-l10n).
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { startLocalStack } from "./local-stack/local-stack.ts";
import { FULL_BROWSER_COMMANDS, launchBrowser } from "./support/browser.ts";
import { createTemporaryFolder, removeTemporaryFolders, writeFileWithFolders } from "./support/folders.ts";
import { APPROVER } from "./support/hosted-desk.ts";
import { createPageActions } from "./support/page-actions.ts";

const [OUTPUT_FOLDER = "docs/images"] = process.argv.slice(2);
const EXAMPLE_AREA_SHEET = readFileSync("docs/examples/estates.csv", "utf8");
const GENCHO_BIN_PATH = resolve("dist/functions/cli/bin.js");
// Makes the browser show its own labels, such as those of a file field, in Japanese.
process.env.LANGUAGE = "ja";
const browser = await launchBrowser(FULL_BROWSER_COMMANDS);
const args = [GENCHO_BIN_PATH, "desk", "--no-open", "--json", "--port", "0", "--by", "料金課", "--today", "2026-12-20"];
const desk = spawn(process.execPath, args, {
  cwd: createTemporaryFolder(),
  env: { AWS_EC2_METADATA_DISABLED: "true" },
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  const { url } = JSON.parse((await once(desk.stdout, "data"))[0]);
  const page = await browser.newPage({ viewport: { width: 900, height: 700 } });
  await page.clock.setFixedTime("2026-12-20T01:00:00Z");
  const { press, confirmAndPress, choose } = createPageActions(page);
  const takeScreenshot = (name, height = 700, width = 900) =>
    page.screenshot({ path: join(OUTPUT_FOLDER, `${name}.png`), fullPage: true, clip: { x: 0, y: 0, width, height } });
  const enterAverage = async (month, price) => {
    await press("取り込み");
    await page.getByLabel("平均価格を適用する月").selectOption(month);
    await page.getByLabel("プロパン（円/トン）").fill(price);
    await press("平均価格を確認する");
  };

  await page.goto(url);
  await page.getByLabel("会社名").fill("見本ガス株式会社");
  await page.getByLabel("お問い合わせ先").fill("料金課 0120-000-000");
  await page.getByLabel("お知らせの公開先アドレス").fill("https://gas.example/ryokin/");
  await press("会社情報を保存する");
  await takeScreenshot("setup", 1060);
  await page.getByLabel("掲載を始める検針月").selectOption("2026-12");
  await choose("保存した一覧表", "団地一覧.csv", EXAMPLE_AREA_SHEET);
  await press("内容を確認する");
  await press("この内容で反映する");
  await page.goto(new URL("/areas/101/2026-12", url).href);
  await press("1件を承認して掲載する");
  for (const id of ["102", "103"]) {
    await page.goto(new URL(`/areas/${id}/2026-12`, url).href);
    await press("1件を承認して掲載する");
  }
  await press("今月の作業");
  await takeScreenshot("month", 980);
  await press("3件を承認して掲載する");
  await press("印刷・ダウンロード");
  await takeScreenshot("downloads", 900);
  await press("試算");
  await takeScreenshot("trial", 860);

  await enterAverage("2027-01", "116000");
  await takeScreenshot("import", 502);
  await confirmAndPress("この内容で取り込む");
  await press("訂正の内容を確認する");
  await takeScreenshot("correction", 860);
  await enterAverage("2027-01", "115360");
  await confirmAndPress("この内容で取り込む");
  await press("料金表");
  await choose(
    "保存した一覧表",
    "改定.csv",
    EXAMPLE_AREA_SHEET.replace("935.00", "990.00").replace("1463.00", "1518.00"),
  );
  await press("内容を確認する");
  await takeScreenshot("revision", 1000);
  await enterAverage("2027-02", "171800");
  await confirmAndPress("この内容で取り込む");
  await press("今月の作業");
  await takeScreenshot("doubt", 1060);

  const samples = createTemporaryFolder();
  execFileSync(process.execPath, [GENCHO_BIN_PATH, "run", "--today", "2024-09-30", "--data", samples], {
    env: {},
    stdio: "ignore",
  });
  await page.goto(pathToFileURL(join(samples, "site/ozora/2024-11/index.html")).href);
  await takeScreenshot("notice", 715);
  await takeApprovalScreenshot();
} finally {
  desk.kill();
  await browser.close();
  removeTemporaryFolders();
}

/** Takes the picture of the hosted desk's approval page, on a phone. */
async function takeApprovalScreenshot() {
  const folder = createTemporaryFolder();
  const tariffs = join(folder, "tariffs");
  writeFileWithFolders(join(tariffs, "company.yaml"), "name: 見本ガス株式会社\napproval: required\n");
  const importArguments = [
    "areas",
    "import",
    resolve("docs/examples/estates.csv"),
    "--from",
    "2026-12",
    "--tariffs",
    tariffs,
  ];
  execFileSync(process.execPath, [GENCHO_BIN_PATH, ...importArguments], { cwd: folder, env: {}, stdio: "ignore" });
  const stack = await startLocalStack({ tariffs, today: "2026-11-28" });
  try {
    const phone = await browser.newPage({ viewport: { width: 375, height: 667 } });
    const { press } = createPageActions(phone);
    await phone.goto(`${stack.deskUrl}months/2026-12`);
    await press(APPROVER);
    await press("3件を承認して掲載する");
    await phone.goto(`${stack.deskUrl}months/2027-01`);
    await phone.screenshot({ path: join(OUTPUT_FOLDER, "approval.png"), fullPage: true });
  } finally {
    await stack.close();
  }
}
