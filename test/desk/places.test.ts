import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { inABrowser, publishedEstates } from "../support/clerk.ts";
import { contentsOf, filesUnder, temporaryFolder, write } from "../support/folders.ts";
import { area, gencho, retailer, TIERS } from "../support/gencho.ts";
import { pricingLines, unpackDataOf } from "../support/ledger.ts";

const atTheDeskOf = inABrowser();

test("each backup is copied to her second place, a drive that was away catches up, and a new PC starts from there", async () => {
  const oneDrive = join(temporaryFolder(), "OneDrive");
  mkdirSync(oneDrive);
  const places = { synced: [oneDrive], homes: [] };
  const shop = Object.assign(await publishedEstates(1), { places });
  const { press, sees, field, typeAverage, download } = await atTheDeskOf(shop);
  await press("控え");
  await sees(shop.data);
  for (const [typed, words] of [
    ["共有", /アドレス欄の内容を貼り付けて/],
    [join(oneDrive, "ない"), /見つかりません/],
    [shop.site, /genchoが使っているフォルダー/],
  ]) {
    await field("コピー先のフォルダー").fill(typed);
    await press("この場所にコピーする");
    await sees(words);
  }
  await press("OneDriveにコピーする");
  expect(filesUnder(oneDrive)).toHaveLength(1);

  renameSync(oneDrive, `${oneDrive}-away`);
  await typeAverage("2027-02", "120000");
  await press("この内容で取り込む");
  await sees(/取り込みました.*2つ目の保存先にコピーできませんでした/s);
  expect(existsSync(oneDrive)).toBe(false);
  renameSync(`${oneDrive}-away`, oneDrive);
  await press("控え");
  const taken = await download("控えを保存する");
  await sees(/2つ目の保存先にも、コピーしてあります/);
  const copies = contentsOf(oneDrive);
  const newest = join(oneDrive, filesUnder(oneDrive).at(-1));
  expect(readFileSync(newest, "utf8")).toBe(String(taken));

  const fresh = Object.assign(retailer({}), { places });
  await fresh.run("restore", newest);
  const next = await atTheDeskOf(fresh);
  await next.press("控え");
  await next.press("OneDriveにコピーする");
  expect([readdirSync(oneDrive).length, contentsOf(oneDrive)]).toEqual([2, expect.objectContaining(copies)]);
});

test("a ledger inside OneDrive is warned of", async () => {
  const shop = retailer();
  const { press, sees } = await atTheDeskOf(Object.assign(shop, { places: { synced: [shop.root], homes: [] } }));
  await press("控え");
  await sees(/台帳が、OneDriveか共有フォルダーの中にあります/);
});

test.each([
  ["1.0.0", 1],
  ["1.1.0", 2],
])("a project of %s is found and taken over whole, and can no longer be opened by habit", async (version, format) => {
  const home = temporaryFolder();
  const project = join(home, "Documents/my-gas");
  unpackDataOf(version, join(project, ".gencho"));
  cpSync(retailer().tariffs, join(project, "tariffs"), { recursive: true });
  write(join(project, "gencho-windows.cmd"), "");
  const before = contentsOf(join(project, ".gencho"));
  const shop = Object.assign(retailer({}), { places: { synced: [], homes: [home] } });
  const { press, sees } = await atTheDeskOf(shop);
  await sees(project);
  await press("このフォルダーを引き継ぐ");
  await sees(/「my-gas」には.*まだ何も戻していません/);
  await press("この内容を引き継ぐ");
  await sees(/引き継ぎました/);
  const pinned = pricingLines(readFileSync(`test/ledger/format-${format}.jsonl`, "utf8"));
  expect(pricingLines((await shop.say("export")).out)).toEqual(pinned);
  expect([contentsOf(shop.tariffs), contentsOf(join(project, ".gencho-引き継ぎ済み"))]).toEqual([
    contentsOf(join(project, "tariffs")),
    before,
  ]);
  expect(readdirSync(project)).toContain("gencho-windows.cmd.old");
  expect((await gencho(["run --tariffs", join(project, "tariffs"), "--data", join(project, ".gencho")])).code).toBe(1);
  const another = await atTheDeskOf(Object.assign(retailer({}), { places: shop.places }));
  expect(await another.text()).not.toContain(project);
});

test("a folder that is no project is refused beside its field", async () => {
  const { press, sees, field } = await atTheDeskOf(retailer({}));
  await press("控え");
  await field("以前のフォルダー").fill(temporaryFolder());
  await press("フォルダーの内容を確認する");
  await sees(/genchoの台帳がありません/);
});

/** A project that has published December and January, with its ledger as it was in between. */
async function projectInUse() {
  const { root, tariffs } = retailer();
  const data = join(root, ".gencho");
  const run = (words) => gencho([words, "--tariffs", tariffs, "--data", data].flat());
  await run("run --today 2026-11-01");
  const early = readFileSync(join(data, "ledger.db"));
  await run("run");
  const shop = retailer({});
  const clerk = await atTheDeskOf(shop);
  await clerk.press("控え");
  await clerk.field("以前のフォルダー").fill(root);
  return { ...clerk, shop, data, run, early };
}

function withADigitChanged(ledger) {
  ledger[ledger.indexOf('"recordedOn":"2') + '"recordedOn":"'.length] += 1;
  return ledger;
}

test.each([
  ["behind its site", ({ early }) => early],
  ["damaged", () => "x"],
  ["damaged in one notice", ({ data }) => withADigitChanged(readFileSync(join(data, "ledger.db")))],
])("a project whose ledger is %s comes over from its own backup, or not at all", async (_, ledgerOf) => {
  const project = await projectInUse();
  const { press, sees, shop, data } = project;
  write(join(data, "ledger.db"), ledgerOf(project));
  renameSync(join(data, "backups"), join(data, "away"));
  await press("フォルダーの内容を確認する");
  await sees(/引き継げません/);
  renameSync(join(data, "away"), join(data, "backups"));
  await press("フォルダーの内容を確認する");
  await sees(/自動の控えを使います.*2件のお知らせ/s);
  await press("この内容を引き継ぐ");
  expect(shop.has("north/2027-01")).toBe(true);
});

test("a damaged project comes over as it last stood, though a backup of a history that was given up is fuller", async () => {
  const { press, sees, shop, data, run } = await projectInUse();
  const sound = shop.file("sound.jsonl", (await run("export")).out);
  await run(["import", shop.file("slip.csv", "検針月,LPG\n2027-02,180000")]);
  await run(["restore --replace", sound]);
  await run("withdraw north --reason 誤り");
  write(join(data, "ledger.db"), "x");
  await press("フォルダーの内容を確認する");
  await sees(/自動の控えを使います/);
  await press("この内容を引き継ぐ");
  expect((await shop.say("export")).out).not.toContain("180000");
  expect(JSON.parse(readFileSync(join(shop.site, "north/latest.json"), "utf8"))).toMatchObject({ withdrawn: true });
});

test("a project that was used after its preview is not taken over as it was", async () => {
  const { press, sees, shop, run } = await projectInUse();
  await press("フォルダーの内容を確認する");
  await run("withdraw north --reason 誤り");
  await press("この内容を引き継ぐ");
  await sees(/以前のフォルダーが使われています/);
  expect(shop.has("north")).toBe(false);
});

const dearer = { plans: [{ id: "general", name: "一般料金", tiers: [{ ...TIERS[1], baseUnitPrice: "180.00" }] }] };

test("what she published as a trial gives way to the project that she takes over, on the site and in the zip", async () => {
  const { press, sees, field, download, shop, data } = await projectInUse();
  shop.setArea("north", area(dearer));
  shop.setArea("trial", area());
  await shop.run("run");
  await shop.run("bundle");
  await press("フォルダーの内容を確認する");
  await sees(/今の台帳は、これとは別に作られたものです。置き換えると、今の4件のお知らせを取り下げて/);
  await field("今の台帳を、この控えで置き換えます（今の台帳は、別の場所に残します）").check();
  await press("この内容を引き継ぐ");
  expect(contentsOf(shop.site)).toEqual(contentsOf(join(`${data}-引き継ぎ済み`, "site")));
  await download("ホームページ掲載用ファイルを保存する");
  await sees(/サイト全体/);
});

test.each([
  ["of the same ledger, from before its first notice", (real) => real],
  ["of a later trial", () => retailer({ north: area(dearer) })],
])("a backup %s does not take the published prices down", async (_, sourceOf) => {
  const real = retailer();
  const source = sourceOf(real);
  await source.run(source === real ? "run --today 2026-09-01" : "run");
  const backup = (await source.say("export")).out;
  await real.run("run --today 2026-12-01");
  const published = real.read("north/2027-01/notice.json");
  const { press, choose, page, text } = await atTheDeskOf(real);
  await press("控え");
  await choose("控えのファイル", "控え.jsonl", backup);
  await press("控えの内容を確認する");
  expect(await text()).not.toContain("取り下げて");
  await page.getByRole("checkbox").check();
  await press("この控えから戻す");
  expect(real.read("north/2027-01/notice.json")).toBe(published);
});

test("a takeover that fails has closed the old project, and can be made again, but only where nothing is published", async () => {
  const { press, sees, field, shop, data, run } = await projectInUse();
  await press("フォルダーの内容を確認する");
  write(join(shop.data, "ledger.db.new/x"), "in the way");
  await press("この内容を引き継ぐ");
  expect([(await run("run")).code, shop.has("north")]).toEqual([1, false]);
  rmSync(join(shop.data, "ledger.db.new"), { recursive: true });
  const choose = async () => {
    await press("控え");
    await field("以前のフォルダー").fill(dirname(data));
    await press("フォルダーの内容を確認する");
  };
  await choose();
  await sees(/すでに引き継ぎが済んでいて.*使っていない場合だけ、進めてください/s);
  await press("この内容を引き継ぐ");
  expect(shop.has("north/2027-01")).toBe(true);
  await choose();
  await sees(/すでに引き継ぎが済んでいて.*控えから戻してください/s);
});

test("a project that has lost its ledger comes over from its backup", async () => {
  const { press, sees, data } = await projectInUse();
  for (const name of ["ledger.db", "site"]) rmSync(join(data, name), { recursive: true });
  await press("フォルダーの内容を確認する");
  await sees(/自動の控えを使います.*2件のお知らせ/s);
});

test("a project whose company does not load stays where it can be mended", async () => {
  const { press, sees, data } = await projectInUse();
  write(join(dirname(data), "tariffs/company.yaml"), "name: 見本ガス\nlogo: logo.png\n");
  await press("フォルダーの内容を確認する");
  await sees(/会社情報かロゴを読み込めないため、まだ何も引き継いでいません/);
});

test("the second place gets a change whose own backup was never made, and its newest copy has the highest number", async () => {
  const place = temporaryFolder();
  const shop = await publishedEstates(1);
  const { press, sees, field, download } = await atTheDeskOf(shop);
  const copyTo = async (folder) => {
    await field("コピー先のフォルダー").fill(folder);
    await press("この場所にコピーする");
  };
  await press("控え");
  await copyTo(shop.root);
  await sees(/genchoが使っているフォルダー/);
  await copyTo(place);
  await shop.run("import", shop.file("a.csv", "検針月,プロパン\n2027-02,120000"));
  await press("控え");
  await press("コピーをやめる");
  await copyTo(place);
  await copyTo(join(place, readdirSync(place)[0]));
  expect(filesUnder(place).filter((path) => path.split("/").length > 2)).toEqual([]);

  // As after a kill between the change and its backup.
  const backups = [join(shop.data, "backups"), place];
  const before = backups.map((folder) => filesUnder(folder));
  await shop.run("import", shop.file("a.csv", "検針月,プロパン\n2027-02,121000"));
  for (const [index, folder] of backups.entries())
    for (const path of filesUnder(folder).filter((each) => !before[index].includes(each))) rmSync(join(folder, path));
  await press("控え");
  await sees(/いちばん新しい控えが、コピーできていません/);
  const taken = await download("控えを保存する");
  await sees(/2つ目の保存先にも、コピーしてあります/);
  const newest = filesUnder(place).sort((a, b) => basename(b).localeCompare(basename(a)))[0];
  expect(readFileSync(join(place, newest), "utf8")).toBe(String(taken));
});
