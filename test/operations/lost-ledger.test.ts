import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { contentsOf, filesUnder, writeTimes } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";

const rebased = (changes) => area({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } }, changes);
const filesIn = (shop, folder, ending) =>
  readdirSync(join(shop.data, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => join(shop.data, folder, name));
const restoreAsAdvised = (shop, err) =>
  shop.run("restore --replace", /gencho restore (\S+\.jsonl) --replace/.exec(err)[1]);

test.each([
  ["deleted", (path) => rmSync(path)],
  ["put back from an older copy", (path, older) => writeFileSync(path, older)],
])("with the ledger %s, no published month is recorded again, and the advice brings it back", async (_, lose) => {
  const shop = retailer();
  await shop.run("run --today 2026-11-01");
  const path = join(shop.data, "ledger.db");
  const older = readFileSync(path);
  await shop.run("run");
  const before = writeTimes(shop.site);
  lose(path, older);
  shop.setArea("north", rebased());

  const { code, json, err } = await shop.run("run");
  expect([code, json.recorded, err]).toEqual([1, 0, expect.stringContaining("which the ledger lacks")]);
  expect((await shop.run("status")).err).toContain("which the ledger lacks");
  expect(writeTimes(shop.site)).toEqual(before);
  expect((await restoreAsAdvised(shop, err)).code).toBe(0);
  expect(await shop.run("run")).toMatchObject({ code: 0, json: { recorded: 0, filesWritten: 0 } });
});

test("nor can such a month be approved again", async () => {
  const shop = retailer();
  await shop.run("run");
  rmSync(join(shop.data, "ledger.db"), { recursive: true });
  shop.setArea("north", rebased({ approval: "required" }));
  expect((await shop.run("approve north --month 2027-01")).err).toContain("which the ledger lacks");
  expect((await shop.run("status")).json.areas[0].recorded).toBe(null);
});

test("publish never replaces a month with other figures under the same revision", async () => {
  const [shop, other] = [retailer(), retailer({ north: rebased() })];
  for (const each of [shop, other]) await each.run("run");
  const before = writeTimes(shop.site);
  await shop.run("restore --replace", filesIn(other, "backups", ".jsonl")[0]);
  expect(await shop.run("run")).toMatchObject({
    code: 1,
    err: expect.stringContaining("other figures than revision 1"),
  });
  expect(writeTimes(shop.site)).toEqual(before);
});

test("each command that writes leaves a backup, twelve are kept, and never at the cost of the fullest", async () => {
  const shop = retailer();
  for (const _ of [1, 2]) await shop.run("run");
  const [first, ...others] = filesIn(shop, "backups", ".jsonl");
  expect([readFileSync(first, "utf8"), others]).toEqual([(await shop.say("export")).out, []]);
  const importAnother = (n) => shop.run("import", shop.file("a.csv", `検針月,LPG\n2027-02,${100_000 + n}`));
  for (let n = 0; n < 13; n++) await importAnother(n);
  const kept = filesIn(shop, "backups", ".jsonl");
  expect(kept.map((path) => Number(/ledger-(\d+)/.exec(path)[1]))).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]);

  rmSync(join(shop.data, "ledger.db"), { recursive: true });
  for (let n = 0; n < 13; n++) await importAnother(n);
  expect(filesIn(shop, "backups", ".jsonl")).toHaveLength(12);
  expect((await shop.run("run")).err).toContain(`gencho restore ${kept.at(-1)} --replace`);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["emptied", () => ""],
  ["overwritten", (bytes) => Buffer.from(bytes).fill(7, 100, 400)],
  ["wrong in one digit", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("219.09", "219.08"), "latin1")],
  ["no longer text", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("219.09", "\xff\xfe9.08"), "latin1")],
])("a ledger that is %s gives a message, and a way back", async (_, damage) => {
  const shop = retailer();
  for (const command of ["run", "status"]) await shop.run(command);
  const path = join(shop.data, "ledger.db");
  writeFileSync(path, damage(readFileSync(path)));
  const { code, err } = await shop.run("run");
  expect([code, err]).toEqual([1, expect.stringContaining("is damaged")]);
  await restoreAsAdvised(shop, err);
  expect((await shop.run("status")).json.areas[0].recorded).toBe("2027-01");
});

test("a lock file that holds rubbish is no obstacle", async () => {
  const shop = retailer();
  await shop.run("run");
  writeFileSync(join(shop.data, "ledger.lock"), "?".repeat(5000));
  expect((await shop.run("run")).code).toBe(0);
});

let backups = 0;
const backUp = async (shop) => shop.file(`backup-${++backups}.jsonl`, (await shop.say("export")).out);
const withdraw = (shop, ...more) => shop.run("withdraw north --reason 誤り --by 料金課", ...more);

test.each([
  [0, 1],
  [2, 3],
  [1, 2],
  [0, 3],
])(
  "a backup from turn %i undoes no withdrawal or return of turn %i, until a person decides again",
  async (saved, last) => {
    for (const undo of [[], ["--undo"]]) {
      const shop = retailer();
      await shop.run("run");
      const files = [await backUp(shop)];
      for (let turn = 1; turn <= last; turn++) {
        await withdraw(shop, ...(turn % 2 === 0 ? ["--undo"] : []));
        files.push(await backUp(shop));
      }
      const before = contentsOf(shop.site);
      await shop.run("restore --replace", files[saved]);
      expect(await shop.run("run")).toMatchObject({ code: 1, err: expect.stringContaining("gencho withdraw north") });
      expect((await shop.run("status")).err).toContain("which the ledger lacks");
      expect(contentsOf(shop.site)).toEqual(before);

      expect([(await withdraw(shop, ...undo)).code, (await shop.run("run")).code]).toEqual([0, 0]);
      const isShown = [shop.read("north/latest.json"), shop.read("_all/2027-01/prices.csv")].map((text) =>
        text.includes("219.09"),
      );
      expect(isShown).toEqual([undo.length > 0, undo.length > 0]);
    }
  },
);

test("while one area is ahead, the table of all areas follows the others and keeps that one's rows", async () => {
  const shop = retailer();
  await shop.run("run");
  const backup = await backUp(shop);
  shop.setArea("trial", area({ adjustment: "none" }, { name: "試し地区" }));
  await shop.run("run");
  const rowsOf = (id, month) =>
    shop
      .read(`_all/${month}/prices.csv`)
      .split("\r\n")
      .filter((row) => row.split(",").includes(id));
  const before = rowsOf("trial", "2027-01");
  rmSync(join(shop.tariffs, "areas/trial.yaml"));
  await shop.run("restore --replace", backup);
  shop.setArea("north", rebased());
  await shop.run("correct north --month 2027-01 --reason 誤り");
  // 121,780 is 22,700 above the new base: 227 × 0.088 = 19.976.
  expect([rowsOf("north", "2027-01")[0], rowsOf("trial", "2027-01")]).toEqual([
    expect.stringContaining("219.97"),
    before,
  ]);
  expect((await shop.run("run")).json.filesWritten).toBe(0);

  await shop.run("withdraw trial --reason 試しのため");
  expect([rowsOf("trial", "2027-01"), rowsOf("trial", "2027-02"), shop.json("trial/latest.json").withdrawn]).toEqual([
    [],
    [],
    true,
  ]);
});

test.each([
  ["empty", () => ""],
  ["cut in half", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["cut at a line's end", (bytes) => bytes.subarray(0, bytes.lastIndexOf("\n", -3) + 1)],
  ["zeros at its end", (bytes) => Buffer.from(bytes).fill(0, bytes.length >> 1)],
])("whichever file of the site is %s, it is drawn again", async (_, damage) => {
  const shop = retailer({ north: area({ from: "2027-01" }), south: area({ from: "2027-01" }, { name: "南地区" }) });
  await shop.run("run");
  await shop.run("withdraw south --reason 譲渡");
  const before = contentsOf(shop.site);
  // One file of each folder at a time, so that none is mended only for its neighbour's sake.
  const folders = Object.values(Object.groupBy(filesUnder(shop.site), (path) => dirname(path)));
  while (folders.some((paths) => paths.length > 0)) {
    const paths = folders.flatMap((each) => each.splice(0, 1)).map((path) => join(shop.site, path));

    for (const path of paths) writeFileSync(path, damage(readFileSync(path)));
    expect((await shop.run("run")).code).toBe(0);
    expect(contentsOf(shop.site)).toEqual(before);
  }
});

test("the backup that is advised after a lost withdrawal is the one that has it", async () => {
  const shop = retailer();
  await shop.run("run");
  const backup = await backUp(shop);
  await withdraw(shop);
  await shop.run("restore --replace", backup);
  await restoreAsAdvised(shop, (await shop.run("run")).err);
  expect([(await shop.run("run")).code, shop.json("north/latest.json").withdrawn]).toEqual([0, true]);
});

test("a bundle holds no file that a power cut has emptied", async () => {
  const shop = retailer();
  await shop.run("run");
  const whole = shop.read("north/latest.json");
  writeFileSync(join(shop.site, "north/latest.json"), "");
  await shop.run("bundle", join(shop.root, "site.zip"));
  expect(strFromU8(unzipSync(readFileSync(join(shop.root, "site.zip")))["north/latest.json"])).toBe(whole);
});

test("an approval and a correction that a backup lacks can be repeated", async () => {
  const shop = retailer({ north: area({ from: "2027-01" }, { approval: "required" }) });
  await shop.run("run");
  const backup = await backUp(shop);
  const decide = async () => {
    shop.setArea("north", area({ from: "2027-01" }, { approval: "required" }));
    await shop.run("approve north --month 2027-01");
    shop.setArea("north", area({ from: "2027-01", adjustment: "none" }, { approval: "required" }));
    await shop.run("correct north --month 2027-01 --reason 誤り");
    return [(await shop.run("run")).code, contentsOf(shop.site)];
  };
  const before = await decide();
  await shop.run("restore --replace", backup);
  expect([await decide(), before[0]]).toEqual([before, 0]);
});
