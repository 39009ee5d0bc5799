import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { describe, expect, test } from "vitest";
import { withReadOnlyLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { contentsOf } from "../support/folders.ts";
import { retailer } from "../support/gencho.ts";
import { IMPATIENT, itemLines, pricingLines, unpackDataOf } from "../support/ledger.ts";

const pinned = (format) => itemLines(readFileSync(`test/ledger/format-${format}.jsonl`, "utf8"));

function upgraded(version) {
  const shop = retailer();
  unpackDataOf(version, shop.data);
  return shop;
}

test.each([
  ["1.0.0", 1],
  ["1.1.0", 2],
])("a data folder of %s opens whole, and its old ledger is kept as it was", async (version, format) => {
  const shop = upgraded(version);
  const before = contentsOf(join(shop.data, "ledger"));
  const looks = await Promise.all([shop.run("status"), shop.run("status")]);
  expect(looks.map(({ code }) => code)).toEqual([0, 0]);
  expect(readdirSync(shop.data).sort()).toEqual(["ledger-before-1.2.0", "ledger.db", "ledger.lock", "lock"]);
  expect(contentsOf(join(shop.data, "ledger-before-1.2.0"))).toEqual(before);
  expect(pricingLines((await shop.say("export")).out)).toEqual(pinned(format));
});

// data-1.2.0.zip is the data folder that commit 793e6b9 left on 2026-12-20, without its site. Two averages were imported,
// and one was retracted. North's two months were corrected, south's first month was approved, and west was withdrawn.
describe("a data folder of 1.2.0", () => {
  function openDataFolder() {
    const shop = retailer({});
    unpackDataOf("1.2.0", shop.data);
    return shop;
  }

  test("opens whole, with every item as 1.2.0 last backed it up", async () => {
    const shop = openDataFolder();
    const backup = readFileSync(join(shop.data, "backups/ledger-00006-2026-12-20.jsonl"), "utf8");
    expect((await shop.run("put-back")).json.files).toHaveLength(4);
    expect(itemLines((await shop.say("export")).out)).toEqual(itemLines(backup));
  });

  test("is published again with its correction, its approval and its withdrawal", async () => {
    const shop = openDataFolder();
    await shop.run("put-back");
    expect(await shop.run("run")).toMatchObject({ code: 0, json: { recorded: 0, held: 1 } });
    expect(shop.json("north/latest.json")).toMatchObject({
      revision: 2,
      correction: { reason: "基準単位料金に誤りがあったため" },
    });
    expect(shop.json("south/latest.json").month).toBe("2026-12");
    expect(shop.json("west/latest.json").withdrawn).toBe(true);
    expect((await shop.run("status")).json.areas.flatMap(({ differing }) => differing)).toEqual([]);
  });

  test("releases its waiting month for the fingerprint that 1.2.0 showed", async () => {
    const shop = openDataFolder();
    await shop.run("put-back");
    expect((await shop.run("approve south --month 2027-01 --expect 0c67255d0098")).code).toBe(0);
    expect(shop.json("south/latest.json").month).toBe("2027-01");
  });
});

test("a folder that the earlier version is working on is waited for", async () => {
  const shop = upgraded("1.1.0");
  const lock = new ClassicLevel(join(shop.data, "lock"));
  await lock.open();
  await expect(withReadOnlyLocalLedger(shop.data, IMPATIENT, async () => {})).rejects.toThrow(
    "Another gencho command is still using",
  );
  await lock.close();
  expect((await shop.run("status")).code).toBe(0);
});

test("an old ledger that is damaged is left where it is, and a backup replaces it", async () => {
  const shop = upgraded("1.1.0");
  const path = join(shop.data, "ledger/000010.ldb");
  writeFileSync(path, readFileSync(path).subarray(0, 5000));
  expect(await shop.run("run")).toMatchObject({ code: 1, err: expect.stringMatching(/is damaged.*gencho restore/) });
  expect(readdirSync(shop.data).sort()).toEqual(["ledger", "ledger.lock", "lock"]);
  await shop.run("restore test/ledger/format-2.jsonl --replace");
  expect(pricingLines((await shop.say("export")).out)).toEqual(pinned(2));
  expect(readdirSync(shop.data)).toContain("ledger-before-1.2.0");
});

test("what an earlier version records after the upgrade is named, and not dropped in silence", async () => {
  const shop = upgraded("1.1.0");
  await shop.run("status");
  unpackDataOf("1.0.0", shop.data);
  expect((await shop.run("run")).err).toMatch(/An earlier version of gencho has been used.*ledger-before-1\.2\.0-2/);
});
