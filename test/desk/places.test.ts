import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inABrowser, publishedEstates } from "../support/clerk.ts";
import { contentsOf, filesUnder, temporaryFolder, write } from "../support/folders.ts";
import { gencho, retailer } from "../support/gencho.ts";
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
