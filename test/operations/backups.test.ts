import { readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calculateSha256 } from "../../functions/input/file.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { png } from "../support/estates.ts";
import { contentsOf } from "../support/folders.ts";
import { area, gencho, retailer } from "../support/gencho.ts";
import { IMPATIENT, itemLines, pricingLines } from "../support/ledger.ts";

const COMPANY = "name: 見本ガス\nlogo: 画像/ロゴ.png\napproval: required\n";

/** December is approved, and January waits. */
async function company() {
  const shop = retailer();
  shop.put("company.yaml", COMPANY);
  shop.put("画像/ロゴ.png", png());
  shop.put("fuel-prices/announced.csv", "\uFEFF検針月,LPG\r\n2026-12,110000\r\n");
  await shop.run("approve north --month 2026-12");
  return shop;
}

const exportOf = async (shop) => shop.file("backup.jsonl", (await shop.say("export")).out);
const newestBackupOf = ({ data }) => join(data, "backups", readdirSync(join(data, "backups")).sort().at(-1));

test.each([
  ["an export", exportOf],
  ["the automatic backup", newestBackupOf],
])("%s brings back the folder byte for byte, the site, and the need for approval", async (_, backupOf) => {
  const [shop, fresh] = [await company(), retailer({})];
  expect((await fresh.run("restore", await backupOf(shop))).json.tariffs.status).toBe("written");
  expect((await fresh.run("run")).json).toMatchObject({ recorded: 0, held: 1 });
  expect(contentsOf(fresh.tariffs)).toEqual(contentsOf(shop.tariffs));
  expect(contentsOf(fresh.site)).toEqual(contentsOf(shop.site));
});

test("an export has what was edited since the last run, a broken file too, and not what was deleted", async () => {
  const [shop, fresh] = [await company(), retailer({})];
  shop.setArea("south", "name: [");
  rmSync(join(shop.tariffs, "fuel-prices/announced.csv"));
  await fresh.run("restore", await exportOf(shop));
  expect(contentsOf(fresh.tariffs)).toEqual(contentsOf(shop.tariffs));
});

test("a folder that has areas is left alone and its differences named, unless --with-tariffs moves them aside", async () => {
  const backup = await exportOf(await company());
  const shop = retailer({ north: area({}, { name: "別名" }), south: area() });
  const before = contentsOf(shop.tariffs);
  const { json, err } = await shop.run("restore", backup);
  expect([json.tariffs.status, err]).toEqual([
    "left",
    expect.stringMatching(/north\.yaml.*south\.yaml.*company\.yaml/),
  ]);
  expect(contentsOf(shop.tariffs)).toEqual(before);
  expect([(await shop.run("run")).err, shop.has("")]).toEqual([
    expect.stringMatching(/company\.yaml.* gone missing/),
    false,
  ]);

  const { keptIn } = (await shop.run("restore --replace --with-tariffs", backup)).json.tariffs;
  expect([contentsOf(keptIn), readdirSync(join(shop.tariffs, "areas"))]).toEqual([before, ["north.yaml"]]);
});

test("a new project's invented area, and a sheet that was only imported, are no obstacle to a restore", async () => {
  const source = await company();
  const [started, imported] = [retailer({}), retailer({})];
  await gencho(["init", started.root, "--local"]);
  expect((await started.run("restore", await exportOf(source))).json.tariffs.status).toBe("written");
  expect(contentsOf(started.tariffs)).toEqual(contentsOf(source.tariffs));

  await source.run("areas export", join(source.root, "areas.csv"));
  expect((await imported.run("areas import", join(source.root, "areas.csv"), "--from", "2027-01")).code).toBe(0);
  expect((await imported.run("restore", await exportOf(source))).code).toBe(0);
});

test.each([
  ["company.yaml is deleted", (shop) => rmSync(join(shop.tariffs, "company.yaml"))],
  ["company.yaml is emptied", (shop) => shop.put("company.yaml", "")],
  [
    "company.yaml is saved as .txt",
    ({ tariffs }) => renameSync(join(tariffs, "company.yaml"), join(tariffs, "company.yaml.txt")),
  ],
  ["company.yaml is cut off", (shop) => shop.put("company.yaml", COMPANY.slice(0, 8))],
  ["the logo is deleted", (shop) => rmSync(join(shop.tariffs, "画像"), { recursive: true })],
  ["the whole folder is lost", (shop) => rmSync(shop.tariffs, { recursive: true })],
])("when %s, nothing goes out, backups stay whole, and put-back mends it", async (_, lose) => {
  const [shop, fresh] = [await company(), retailer({})];
  const before = contentsOf(shop.tariffs);
  lose(shop);
  for (const command of ["run", "run", "status", "approve north --month 2027-01"])
    expect(await shop.run(command)).toMatchObject({ code: 1, err: expect.stringContaining("gencho put-back") });
  await shop.run("import", shop.file("a.csv", "検針月,LPG\n2027-01,110000"));
  await fresh.run("restore", newestBackupOf(shop));
  expect([contentsOf(fresh.tariffs), shop.has("north/2027-01")]).toEqual([before, false]);
  await shop.run("put-back");
  expect(contentsOf(shop.tariffs, /txt$/)).toEqual(before);
  expect((await shop.run("run")).json).toMatchObject({ recorded: 0, held: 1 });
});

test("approval is given up by saying so", async () => {
  const shop = await company();
  rmSync(join(shop.tariffs, "company.yaml"));
  shop.put("company.yml", "approval: none\n");
  expect((await shop.run("run")).json.recorded).toBe(1);
});

test("any other file that vanishes is named once, and can be had back later", async () => {
  const shop = await company();
  shop.setArea("south", area({}, { name: "南地区" }));
  await shop.run("run");
  const before = contentsOf(shop.tariffs);
  for (const name of ["areas/north.yaml", "fuel-prices/announced.csv"]) rmSync(join(shop.tariffs, name));
  expect((await shop.run("run")).err).toContain("gencho put-back areas/north.yaml fuel-prices/announced.csv");
  expect((await shop.run("run")).err).not.toContain("announced.csv");
  expect((await shop.run("put-back")).json.files).toEqual(["areas/north.yaml"]);
  expect((await shop.run("put-back areas/south.yaml")).err).toContain("can be put back: fuel-prices/announced.csv");
  await shop.run("put-back fuel-prices/announced.csv");
  expect(contentsOf(shop.tariffs)).toEqual(before);
});

test("an export that falls back on the samples keeps the retailer's own tariffs", async () => {
  const [shop, fresh] = [await company(), retailer({})];
  const { out } = await gencho(["export", "--data", shop.data]);
  await fresh.run("restore", fresh.file("backup.jsonl", out));
  expect(contentsOf(fresh.tariffs)).toEqual(contentsOf(shop.tariffs));
});

test("a backup cannot name a file outside the folder", async () => {
  const shop = retailer({});
  const text = readFileSync(await exportOf(await company()), "utf8").replace('"company.yaml"', '"../company.yaml"');
  expect((await shop.run("restore", shop.file("b.jsonl", text))).err).toContain("TARIFFS 00000001 is damaged");
});

test("looking writes nothing, and does not wait for a command that is at work", async () => {
  const shop = await company();
  const before = contentsOf(shop.data);
  const looks = ["status", "export", "calc north --month 2027-01", "approve north --month 2027-01 --dry-run"];
  await withWritableLocalLedger(shop.data, IMPATIENT, async () => {
    for (const command of looks) expect((await shop.run(command)).code, command).toBe(0);
  });
  expect(contentsOf(shop.data)).toEqual(before);
});

test("an area's file that is emptied stays whole in backups, and is put back", async () => {
  const [shop, fresh] = [await company(), retailer({})];
  const before = contentsOf(shop.tariffs);
  shop.setArea("north", Buffer.alloc(300));
  expect((await shop.run("run")).err).toMatch(/the file is empty.*gencho put-back/);
  await fresh.run("restore", await exportOf(shop));
  await shop.run("put-back");
  expect([contentsOf(fresh.tariffs), contentsOf(shop.tariffs)]).toEqual([before, before]);
});

async function companyWithACorrection() {
  const shop = await company();
  await shop.run("import", shop.file("a.csv", "検針月,LNG\n2026-12,116000"));
  expect(await shop.run("correct north --month 2026-12 --reason 誤り")).toMatchObject({ code: 0 });
  return shop;
}

test.each([
  ["approved", company],
  ["corrected", companyWithACorrection],
])("a backup with no tariffs, whose last month was %s, keeps the need for approval", async (_, open) => {
  const lines = pricingLines((await (await open()).say("export")).out);
  const end = JSON.stringify({ items: lines.length, sha256: calculateSha256(lines.join("")) });
  const shop = retailer();
  expect((await shop.run("restore", shop.file("old.jsonl", [...lines, end].join("\n")))).err).toContain(
    "has no tariffs",
  );
  const { out, err } = await gencho(["export", "--data", shop.data]);
  expect([itemLines(out), err]).toEqual([lines, expect.stringContaining("has no tariffs")]);
  for (const _ of [1, 2])
    expect(await shop.run("run")).toMatchObject({
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("no company.yaml"),
    });
});

test("a file that no longer loads goes back to its last sound state, and only when it is named", async () => {
  const shop = await company();
  const before = contentsOf(shop.tariffs);
  shop.put("company.yaml", "name: [");
  shop.setArea("north", "name: 北地区");
  expect((await shop.run("put-back")).json.files).toEqual([]);
  await shop.run("put-back company.yaml areas/north.yaml");
  expect(contentsOf(shop.tariffs)).toEqual(before);
});

test("a folder that is older than the backup is said to be so", async () => {
  const [shop, stale] = [await company(), retailer()];
  shop.setArea("north", area({}, { name: "新地区" }));
  expect((await stale.run("restore", await exportOf(shop))).err).toContain("older than the backup's");
});

test("a backup that a killed command did not leave is left by the next, although that has nothing to write", async () => {
  const shop = retailer();
  const file = shop.file("a.csv", "検針月,支援単価\n2027-09,8");
  const backups = () =>
    readdirSync(join(shop.data, "backups"))
      .sort()
      .map((name) => join(shop.data, "backups", name));
  await shop.run("run");
  await shop.run("import", file);
  rmSync(backups().at(-1));
  expect((await shop.run("import", file)).json.files[0].recorded).toBe(false);
  expect(readFileSync(backups().at(-1), "utf8")).toContain("2027-09");
  const kept = backups();
  await shop.run("run");
  expect(backups()).toEqual(kept);
});
