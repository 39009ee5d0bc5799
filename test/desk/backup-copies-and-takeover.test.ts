import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { createCompanyWithPublishedEstates, setUpDeskBrowser } from "../support/desk-browser.ts";
import {
  createTemporaryFolder,
  listFilesRecursively,
  readFolderContents,
  writeFileWithFolders,
} from "../support/folders.ts";
import { buildTestArea, createTestCompany, DEFAULT_TEST_TIERS, runGencho } from "../support/gencho.ts";
import { listNonTariffBackupLines, unpackReleasedDataFolder } from "../support/ledger.ts";

// Tests copying backups to a second folder, and taking over the project folder of an earlier installation.

const openDeskInBrowser = setUpDeskBrowser();

test("each backup is copied to a second folder, a drive that was disconnected catches up, and a new PC is restored from the copy", async () => {
  const oneDrive = join(createTemporaryFolder(), "OneDrive");
  mkdirSync(oneDrive);
  const places = { synced: [oneDrive], homes: [] };
  const company = Object.assign(await createCompanyWithPublishedEstates(1), { places });
  const { press, sees, field, typeAverage, download } = await openDeskInBrowser(company);
  await press("控え");
  await sees(company.data);
  for (const [typed, expectedText] of [
    ["共有", /アドレス欄の内容を貼り付けて/],
    [join(oneDrive, "ない"), /見つかりません/],
    [company.site, /genchoが使っているフォルダー/],
  ]) {
    await field("コピー先のフォルダー").fill(typed);
    await press("この場所にコピーする");
    await sees(expectedText);
  }
  await press("OneDriveにコピーする");
  expect(listFilesRecursively(oneDrive)).toHaveLength(1);

  renameSync(oneDrive, `${oneDrive}-away`);
  await typeAverage("2027-02", "120000");
  await press("この内容で取り込む");
  await sees(/取り込みました.*2つ目の保存先にコピーできませんでした/s);
  expect(existsSync(oneDrive)).toBe(false);
  renameSync(`${oneDrive}-away`, oneDrive);
  await press("控え");
  const downloadedBackup = await download("控えを保存する");
  await sees(/2つ目の保存先にも、コピーしてあります/);
  const copies = readFolderContents(oneDrive);
  const newest = join(oneDrive, listFilesRecursively(oneDrive).at(-1));
  expect(readFileSync(newest, "utf8")).toBe(String(downloadedBackup));

  const newPc = Object.assign(createTestCompany({}), { places });
  await newPc.run("restore", newest);
  const next = await openDeskInBrowser(newPc);
  await next.press("控え");
  await next.press("OneDriveにコピーする");
  expect([readdirSync(oneDrive).length, readFolderContents(oneDrive)]).toEqual([2, expect.objectContaining(copies)]);
});

test("a ledger inside OneDrive causes a warning", async () => {
  const company = createTestCompany();
  const { press, sees } = await openDeskInBrowser(
    Object.assign(company, { places: { synced: [company.root], homes: [] } }),
  );
  await press("控え");
  await sees(/台帳が、OneDriveか共有フォルダーの中にあります/);
});

test.each([
  ["1.0.0", 1],
  ["1.1.0", 2],
])(
  "a project of %s is found and taken over whole, and the old folder can no longer be used by mistake",
  async (version, format) => {
    const home = createTemporaryFolder();
    const project = join(home, "Documents/my-gas");
    unpackReleasedDataFolder(version, join(project, ".gencho"));
    cpSync(createTestCompany().tariffs, join(project, "tariffs"), { recursive: true });
    writeFileWithFolders(join(project, "gencho-windows.cmd"), "");
    const before = readFolderContents(join(project, ".gencho"));
    const company = Object.assign(createTestCompany({}), { places: { synced: [], homes: [home] } });
    const { press, sees } = await openDeskInBrowser(company);
    await sees(project);
    await press("このフォルダーを引き継ぐ");
    await sees(/「my-gas」には.*まだ何も戻していません/);
    await press("この内容を引き継ぐ");
    await sees(/引き継ぎました/);
    const expectedLines = listNonTariffBackupLines(readFileSync(`test/ledger/format-${format}.jsonl`, "utf8"));
    expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(expectedLines);
    expect([readFolderContents(company.tariffs), readFolderContents(join(project, ".gencho-引き継ぎ済み"))]).toEqual([
      readFolderContents(join(project, "tariffs")),
      before,
    ]);
    expect(readdirSync(project)).toContain("gencho-windows.cmd.old");
    expect(
      (await runGencho(["run --tariffs", join(project, "tariffs"), "--data", join(project, ".gencho")])).code,
    ).toBe(1);
    const another = await openDeskInBrowser(Object.assign(createTestCompany({}), { places: company.places }));
    expect(await another.text()).not.toContain(project);
  },
);

test("a folder that is not a gencho project is refused beside its field", async () => {
  const { press, sees, field } = await openDeskInBrowser(createTestCompany({}));
  await press("控え");
  await field("以前のフォルダー").fill(createTemporaryFolder());
  await press("フォルダーの内容を確認する");
  await sees(/genchoの台帳がありません/);
});

/**
 * Creates an old project that has published December and January, and enters its folder at the desk of an empty PC.
 * `early` is the old ledger's file as it was between those two months.
 */
async function setUpTakeoverOfUsedProject() {
  const { root, tariffs } = createTestCompany();
  const data = join(root, ".gencho");
  const run = (args) => runGencho([args, "--tariffs", tariffs, "--data", data].flat());
  await run("run --today 2026-11-01");
  const early = readFileSync(join(data, "ledger.db"));
  await run("run");
  const company = createTestCompany({});
  const clerk = await openDeskInBrowser(company);
  await clerk.press("控え");
  await clerk.field("以前のフォルダー").fill(root);
  return { ...clerk, company, data, run, early };
}

function corruptOneDigit(ledger) {
  ledger[ledger.indexOf('"recordedOn":"2') + '"recordedOn":"'.length] += 1;
  return ledger;
}

test.each([
  ["behind its site", ({ early }) => early],
  ["damaged", () => "x"],
  ["damaged in one notice", ({ data }) => corruptOneDigit(readFileSync(join(data, "ledger.db")))],
])(
  "a project whose ledger is %s is taken over from its automatic backup, and refused if it has none",
  async (_, makeLedgerContent) => {
    const project = await setUpTakeoverOfUsedProject();
    const { press, sees, company, data } = project;
    writeFileWithFolders(join(data, "ledger.db"), makeLedgerContent(project));
    renameSync(join(data, "backups"), join(data, "away"));
    await press("フォルダーの内容を確認する");
    await sees(/引き継げません/);
    renameSync(join(data, "away"), join(data, "backups"));
    await press("フォルダーの内容を確認する");
    await sees(/自動の控えを使います.*2件のお知らせ/s);
    await press("この内容を引き継ぐ");
    expect(company.has("north/2027-01")).toBe(true);
  },
);

test("a damaged project is taken over in its latest state, even if a backup from before a restore holds more", async () => {
  const { press, sees, company, data, run } = await setUpTakeoverOfUsedProject();
  const goodBackup = company.file("sound.jsonl", (await run("export")).out);
  await run(["import", company.file("slip.csv", "検針月,LPG\n2027-02,180000")]);
  await run(["restore --replace", goodBackup]);
  await run("withdraw north --reason 誤り");
  writeFileWithFolders(join(data, "ledger.db"), "x");
  await press("フォルダーの内容を確認する");
  await sees(/自動の控えを使います/);
  await press("この内容を引き継ぐ");
  expect(listNonTariffBackupLines((await company.say("export")).out).join()).not.toContain("180000");
  expect(JSON.parse(readFileSync(join(company.site, "north/latest.json"), "utf8"))).toMatchObject({ withdrawn: true });
});

test("the takeover is refused if the project was used after the preview", async () => {
  const { press, sees, company, run } = await setUpTakeoverOfUsedProject();
  await press("フォルダーの内容を確認する");
  await run("withdraw north --reason 誤り");
  await press("この内容を引き継ぐ");
  await sees(/以前のフォルダーが使われています/);
  expect(company.has("north")).toBe(false);
});

const otherPrices = {
  plans: [{ id: "general", name: "一般料金", tiers: [{ ...DEFAULT_TEST_TIERS[1], baseUnitPrice: "180.00" }] }],
};

test("notices that the clerk published as a test are replaced by the project that is taken over, on the site and in the site bundle", async () => {
  const { press, sees, field, download, company, data } = await setUpTakeoverOfUsedProject();
  company.setArea("north", buildTestArea(otherPrices));
  company.setArea("trial", buildTestArea());
  await company.run("run");
  await company.run("bundle");
  await press("フォルダーの内容を確認する");
  await sees(/今の台帳は、これとは別に作られたものです。置き換えると、今の4件のお知らせを取り下げて/);
  await field("今の台帳を、この控えで置き換えます（今の台帳は、別の場所に残します）").check();
  await press("この内容を引き継ぐ");
  expect(readFolderContents(company.site)).toEqual(readFolderContents(join(`${data}-引き継ぎ済み`, "site")));
  await download("ホームページ掲載用ファイルを保存する");
  await sees(/サイト全体/);
});

test.each([
  ["of the same ledger, from before its first notice", (real) => real],
  ["of a later test installation", () => createTestCompany({ north: buildTestArea(otherPrices) })],
])("a backup %s does not take the published prices down", async (_, getBackupSource) => {
  const real = createTestCompany();
  const source = getBackupSource(real);
  await source.run(source === real ? "run --today 2026-09-01" : "run");
  const backup = (await source.say("export")).out;
  await real.run("run --today 2026-12-01");
  const published = real.read("north/2027-01/notice.json");
  const { press, choose, page, text } = await openDeskInBrowser(real);
  await press("控え");
  await choose("控えのファイル", "控え.jsonl", backup);
  await press("控えの内容を確認する");
  expect(await text()).not.toContain("取り下げて");
  await page.getByRole("checkbox").check();
  await press("この控えから戻す");
  expect(real.read("north/2027-01/notice.json")).toBe(published);
});

test("a failed takeover leaves the old project closed, and can be repeated only while nothing is published", async () => {
  const { press, sees, field, company, data, run } = await setUpTakeoverOfUsedProject();
  await press("フォルダーの内容を確認する");
  writeFileWithFolders(join(company.data, "ledger.db.new/x"), "in the way");
  await press("この内容を引き継ぐ");
  expect([(await run("run")).code, company.has("north")]).toEqual([1, false]);
  rmSync(join(company.data, "ledger.db.new"), { recursive: true });
  const chooseOldProject = async () => {
    await press("控え");
    await field("以前のフォルダー").fill(dirname(data));
    await press("フォルダーの内容を確認する");
  };
  await chooseOldProject();
  await sees(/すでに引き継ぎが済んでいて.*使っていない場合だけ、進めてください/s);
  await press("この内容を引き継ぐ");
  expect(company.has("north/2027-01")).toBe(true);
  await chooseOldProject();
  await sees(/すでに引き継ぎが済んでいて.*控えから戻してください/s);
});

test("a project that has lost its ledger is taken over from its backup", async () => {
  const { press, sees, data } = await setUpTakeoverOfUsedProject();
  for (const name of ["ledger.db", "site"]) rmSync(join(data, name), { recursive: true });
  await press("フォルダーの内容を確認する");
  await sees(/自動の控えを使います.*2件のお知らせ/s);
});

test("a project whose company.yaml does not load is not taken over, so that it can still be fixed", async () => {
  const { press, sees, data } = await setUpTakeoverOfUsedProject();
  writeFileWithFolders(join(dirname(data), "tariffs/company.yaml"), "name: 見本ガス\nlogo: logo.png\n");
  await press("フォルダーの内容を確認する");
  await sees(/会社情報かロゴを読み込めないため、まだ何も引き継いでいません/);
});

test("the second folder receives a change whose automatic backup was never made, and its newest copy has the highest number", async () => {
  const copyFolder = createTemporaryFolder();
  const company = await createCompanyWithPublishedEstates(1);
  const { press, sees, field, download } = await openDeskInBrowser(company);
  const setCopyFolder = async (folder) => {
    await field("コピー先のフォルダー").fill(folder);
    await press("この場所にコピーする");
  };
  await press("控え");
  await setCopyFolder(company.root);
  await sees(/genchoが使っているフォルダー/);
  await setCopyFolder(copyFolder);
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-02,120000"));
  await press("控え");
  await press("コピーをやめる");
  await setCopyFolder(copyFolder);
  await setCopyFolder(join(copyFolder, readdirSync(copyFolder)[0]));
  expect(listFilesRecursively(copyFolder).filter((path) => path.split("/").length > 2)).toEqual([]);

  // Simulates a kill between a change and its backup, by deleting the backups that the change made.
  const backups = [join(company.data, "backups"), copyFolder];
  const before = backups.map((folder) => listFilesRecursively(folder));
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-02,121000"));
  for (const [index, folder] of backups.entries())
    for (const path of listFilesRecursively(folder).filter((each) => !before[index].includes(each)))
      rmSync(join(folder, path));
  await press("控え");
  await sees(/いちばん新しい控えが、コピーできていません/);
  const downloadedBackup = await download("控えを保存する");
  await sees(/2つ目の保存先にも、コピーしてあります/);
  const newest = listFilesRecursively(copyFolder).sort((a, b) => basename(b).localeCompare(basename(a)))[0];
  expect(readFileSync(join(copyFolder, newest), "utf8")).toBe(String(downloadedBackup));
});
