import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { filesUnder, writeTimes } from "../support/folders.ts";
import { area, BIN, retailer, unitPrices } from "../support/gencho.ts";

const patient = { timeoutMs: 0, onWait() {} };

test("a run records each due month and publishes it at the agreed addresses", async () => {
  const shop = retailer();
  const { code, json } = await shop.run("run");
  const files = filesUnder(shop.site);
  expect([code, json]).toEqual([0, { recorded: 2, held: 0, filesWritten: files.length }]);
  const month = [
    "index.html",
    "notice.json",
    "notice.pdf",
    "notice.xlsx",
    "notice.csv",
    "r1/notice.json",
    "r1/notice.pdf",
  ];
  const north = [
    "index.html",
    "latest.json",
    "history.json",
    "history.csv",
    "embed.html",
    ...month.map((name) => `2027-01/${name}`),
  ];
  expect(files).toEqual(
    expect.arrayContaining(["index.html", "index.json", "widget.js", ...north.map((name) => `north/${name}`)]),
  );
  // 121,780 is 21,700 above the base: 217 × 0.088 = 19.096.
  expect(unitPrices(shop.json("north/latest.json"))).toEqual(["219.09", "189.09"]);
  expect(shop.read("north/latest.json")).toBe(shop.read("north/2027-01/notice.json"));
  expect(shop.read("north/2027-01/r1/notice.json")).toBe(shop.read("north/2027-01/notice.json"));
});

test("a second run writes nothing, and editing the tariff changes no recorded month", async () => {
  const shop = retailer();
  await shop.run("run");
  const before = writeTimes(shop.site);
  expect((await shop.run("run")).json).toEqual({ recorded: 0, held: 0, filesWritten: 0 });
  shop.setArea(
    "north",
    area({ adjustment: { fuels: { lng: 1 }, basePrice: 90000, coefficient: 0.08 } }, { name: "別名" }),
  );
  const { code, json, err } = await shop.run("run");
  expect([code, json]).toEqual([0, { recorded: 0, held: 0, filesWritten: 0 }]);
  expect(err).toContain("north 2026-12 to 2027-01 stays as recorded");
  expect(writeTimes(shop.site)).toEqual(before);
});

test("one broken area is reported, and stops no other", async () => {
  const shop = retailer({ broken: "name: [", north: area(), taxed: area({ tax: { rate: 0.08, prices: "included" } }) });
  const { code, json, err } = await shop.run("run");
  expect([code, json.recorded, shop.has("north/latest.json")]).toEqual([1, 2, true]);
  expect(err).toMatch(/error: .*broken\.yaml:1: /);
  expect(err).toContain("taxed: 2026-12 to 2027-01 cannot be priced");
});

test("revised statistics are used only when allowed, and are marked 参考値", async () => {
  const shop = retailer({ north: area({ from: "2026-09", until: "2026-10" }) });
  expect([(await shop.run("run")).json.recorded, shop.has("north/2026-09")]).toEqual([1, false]);
  expect((await shop.run("run --allow-revised")).json.recorded).toBe(1);
  expect(shop.read("north/2026-09/index.html")).toContain("参考値");
  // October gains its comparison, and its first revision stays as it was published.
  expect(shop.read("north/2026-10/index.html")).toContain("R8.9月検針分");
  expect(shop.read("north/2026-10/index.html")).not.toContain("参考値");
  expect(shop.json("north/2026-10/r1/notice.json").comparedWith).toEqual({});
});

test("fixed prices are published two months ahead, and no further", async () => {
  const shop = retailer({ north: area({ adjustment: "none" }) });
  await shop.run("run");
  expect(shop.json("north/latest.json").month).toBe("2027-02");
});

test("the site is drawn again from the ledger alone", async () => {
  const shop = retailer();
  await shop.run("run");
  const before = [shop.read("north/2027-01/index.html"), shop.read("north/2027-01/r1/notice.pdf")];
  rmSync(join(shop.site, "north/2026-12/notice.pdf"));
  expect([(await shop.run("run")).json.recorded, shop.has("north/2026-12/notice.pdf")]).toEqual([0, true]);
  rmSync(shop.site, { recursive: true });
  shop.setArea("north", "broken");
  await shop.run("run --today 2026-12-24");
  expect([shop.read("north/2027-01/index.html"), shop.read("north/2027-01/r1/notice.pdf")]).toEqual(before);
});

test("a second command on the same folder waits, and then says why it cannot", async () => {
  const shop = retailer();
  const child = await withWritableLocalLedger(shop.data, patient, async () => {
    await expect(withWritableLocalLedger(shop.data, patient, async () => {})).rejects.toThrow(
      "Another gencho command is still using",
    );
  }).then(() =>
    withWritableLocalLedger(shop.data, patient, async () => {
      const waiting = spawn(process.execPath, [
        BIN,
        "run",
        "--today",
        "2026-12-20",
        "--tariffs",
        shop.tariffs,
        "--data",
        shop.data,
      ]);
      expect(String((await once(waiting.stderr, "data"))[0])).toContain("Waiting for another gencho command");
      return waiting;
    }),
  );
  expect([(await once(child, "exit"))[0], shop.has("north/latest.json")]).toEqual([0, true]);
});

test("a killed command leaves no lock, and the next finishes its work", async () => {
  const [shop, clean] = [1, 2].map(() => retailer({ north: area({ from: "2026-06" }) }));
  const args = ["run", "--allow-revised", "--today", "2026-12-20", "--tariffs", shop.tariffs, "--data", shop.data];
  const child = spawn(process.execPath, [BIN, ...args]);
  child.stderr.on("data", (text) => String(text).includes("rendered") && child.kill("SIGKILL"));
  expect((await once(child, "exit"))[1]).toBe("SIGKILL");
  for (const each of [shop, clean]) expect((await each.run("run --allow-revised")).code).toBe(0);
  expect(filesUnder(shop.site)).toEqual(filesUnder(clean.site));
  expect(shop.read("north/history.json")).toBe(clean.read("north/history.json"));
});

test("a record from a newer gencho is refused, not misread", async () => {
  const shop = retailer();
  await withWritableLocalLedger(shop.data, patient, (table) =>
    table.create({ pk: "AREAS", sk: "north", format: 99, body: "{}" }),
  );
  expect(await shop.run("run")).toMatchObject({ code: 1, err: expect.stringContaining("Upgrade gencho") });
});
