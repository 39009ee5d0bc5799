import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contentsOf } from "../support/folders.ts";
import { area, BIN, retailer } from "../support/gencho.ts";
import { itemLines, pricingLines, unpackDataOf } from "../support/ledger.ts";

/** Returns the steps that the command took on the disk, up to the one before which it was killed. */
async function stepsOf(shop, args, killAt = 0) {
  const log = shop.file("steps.log", "");
  const where = ["--today", "2026-12-20", "--tariffs", shop.tariffs, "--data", shop.data];
  const child = spawn(process.execPath, ["--import", "./test/support/kill-at.ts", BIN, ...args, ...where], {
    env: { ...process.env, KILL_AT: killAt, STEP_LOG: log },
    stdio: "ignore",
  });
  expect(await once(child, "exit")).toEqual(killAt ? [null, "SIGKILL"] : [0, null]);
  return readFileSync(log, "utf8").replaceAll(shop.root, "").trimEnd().split("\n");
}

/** A kill leaves what is not yet synced, so dying before a sync is the same as dying after it. */
const killPoints = (steps, isWanted = () => true) =>
  steps.flatMap((words, index) => (!words.startsWith("sync") && isWanted(words, index) ? index + 1 : []));

const exported = async (shop) => (await shop.say("export")).out;
const fixed = () => area({ from: "2027-02", adjustment: "none" });

test("a run syncs each record before the site shows it, and loses nothing wherever it is killed", async () => {
  const clean = retailer({ north: fixed() });
  const steps = await stepsOf(clean, ["run"]);
  const firstPage = steps.findIndex((words) => words.includes("/site/"));
  expect(steps.lastIndexOf("commit")).toBeLessThan(firstPage);
  expect(steps.slice(-3)).toEqual([
    "sync /data/backups/.ledger-00001-2026-12-20.jsonl.draft",
    "rename /data/backups/ledger-00001-2026-12-20.jsonl",
    "sync /data/backups",
  ]);

  const points = killPoints(
    steps,
    (words, index) => !/^rm|\/site\//.test(words) || (index > firstPage && index % 9 === 0),
  );
  expect(points.length).toBeGreaterThan(8);
  for (const point of points) {
    const shop = retailer({ north: fixed() });
    await stepsOf(shop, ["run"], point);
    expect((await shop.run("status")).code, steps[point - 1]).toBe(0);
    expect((await shop.run("run")).code, steps[point - 1]).toBe(0);
    expect(pricingLines(await exported(shop)), steps[point - 1]).toEqual(pricingLines(await exported(clean)));
    expect(contentsOf(shop.site), steps[point - 1]).toEqual(contentsOf(clean.site));
  }
});

test("a migration loses nothing wherever it is killed", async () => {
  const upgraded = () => {
    const shop = retailer();
    unpackDataOf("1.1.0", shop.data);
    return shop;
  };
  const before = contentsOf(join(upgraded().data, "ledger"));
  const steps = await stepsOf(upgraded(), ["status"]);
  expect(steps).toEqual(expect.arrayContaining(["commit", "rename /data/ledger.db"]));
  for (const point of killPoints(steps)) {
    const shop = upgraded();
    await stepsOf(shop, ["status"], point);
    expect(pricingLines(await exported(shop)), steps[point - 1]).toEqual(
      itemLines(readFileSync("test/ledger/format-2.jsonl", "utf8")),
    );
    expect((await shop.run("run")).err, steps[point - 1]).not.toContain("earlier version");
    expect(contentsOf(join(shop.data, "ledger-before-1.2.0")), steps[point - 1]).toEqual(before);
  }
});

test("a restore loses nothing wherever it is killed, and no run goes on from half of it", async () => {
  const source = retailer({ north: fixed(), south: { ...fixed(), name: "南地区" } });
  source.put("company.yaml", "approval: required\n");
  await source.run("run");
  const backup = source.file("backup.jsonl", await exported(source));
  const other = retailer({ north: { ...fixed(), name: "旧地区" } });
  await other.run("import", other.file("a.csv", "検針月,LNG\n2027-01,120000"));
  const occupied = () => {
    const shop = retailer({});
    cpSync(other.root, shop.root, { recursive: true });
    return shop;
  };
  const args = ["restore", backup, "--replace", "--with-tariffs"];
  const steps = await stepsOf(occupied(), args);
  const points = killPoints(steps, (words) => !/ledger\.db\.new/.test(words));
  expect(points.length).toBeGreaterThan(8);
  for (const point of points) {
    const shop = occupied();
    await stepsOf(shop, args, point);
    const isHalfDone = existsSync(join(shop.tariffs, ".restoring"));
    if (isHalfDone) expect((await shop.run("run")).err, steps[point - 1]).toContain("A restore was interrupted");
    else expect(contentsOf(shop.tariffs, /\.draft$/), steps[point - 1]).toEqual(contentsOf(other.tariffs));

    expect((await shop.run(...args)).code, steps[point - 1]).toBe(0);
    expect(await exported(shop), steps[point - 1]).toBe(readFileSync(backup, "utf8"));
    expect(contentsOf(shop.tariffs), steps[point - 1]).toEqual(contentsOf(source.tariffs));
    const everything = Object.values(contentsOf(shop.root, /backups/)).map((bytes) =>
      String(Buffer.from(bytes, "base64")),
    );
    const kept = ["旧地区", '"price":"120000"'].map((words) => everything.some((text) => text.includes(words)));
    expect(kept, steps[point - 1]).toEqual([true, true]);
  }
});

test("a write that a kill cuts off half way is undone by the next look", async () => {
  const shop = retailer();
  await shop.run("run");
  const before = await exported(shop);
  const script = `const database = new (require("libsql"))(process.argv[1]);
    database.exec("PRAGMA cache_size = 1; BEGIN; UPDATE items SET body = hex(randomblob(90000))");
    process.kill(process.pid, "SIGKILL")`;
  await once(spawn(process.execPath, ["-e", script, join(shop.data, "ledger.db")]), "exit");
  expect(readdirSync(shop.data)).toContain("ledger.db-journal");
  expect(await exported(shop)).toBe(before);
});
