import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { filesUnder, writeTimes } from "../support/folders.ts";
import { area, retailer, unitPrices } from "../support/gencho.ts";

const careful = (changes) => area({ from: "2027-01", ...changes }, { approval: "required" });
const rebased = (basePrice) => ({ adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 } });
const subsidy = (from, until, yen) =>
  `subsidies:\n  - { from: ${from}, until: ${until}, yenPerM3: ${yen}, confirmed: true, source: 告示 }\n`;
const statusOf = async (shop, flags = "") => (await shop.run(`status${flags}`)).json.areas[0];
const causesIn = async (shop, flags) =>
  (await statusOf(shop, flags)).held.flatMap(({ month, holds }) => holds.map(({ cause }) => `${month} ${cause}`));
const recordsOf = (shop) =>
  withWritableLocalLedger(shop.data, { timeoutMs: 0 }, (table) => new Ledger(table).readAllAreaRecords("north"));

describe("holds", () => {
  test("a month that needs approval is nowhere on the site until it is approved", async () => {
    const shop = retailer({ north: careful() });
    expect(await shop.run("run")).toMatchObject({
      code: 0,
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("gencho approve north"),
    });
    expect(filesUnder(shop.site).filter((path) => (path + shop.read(path)).includes("north"))).toEqual([]);
    const before = writeTimes(shop.site);
    expect((await shop.say("approve north --month 2027-01 --dry-run")).out).toContain("219.09");
    expect([writeTimes(shop.site), await recordsOf(shop)]).toEqual([before, []]);

    expect((await shop.say("approve north --month 2027-01 --by 料金課")).out).toContain("219.09");
    expect((await recordsOf(shop))[0].approval).toMatchObject({ by: "料金課", at: "2026-12-20T01:00:00.000Z" });
    expect(shop.read("north/latest.json")).not.toContain("料金課");
    expect((await shop.run("approve north --month 2027-01")).err).toContain("already recorded");
  });

  test("--expect refuses figures that have changed since they were seen", async () => {
    const shop = retailer({ north: careful() });
    const [{ fingerprint }] = (await statusOf(shop)).held;
    shop.setArea("north", careful(rebased(99000)));
    expect(await shop.run(`approve north --month 2027-01 --expect ${fingerprint}`)).toMatchObject({
      code: 1,
      err: expect.stringContaining("have changed"),
    });
    expect(await recordsOf(shop)).toEqual([]);
    shop.setArea("north", careful());
    expect((await shop.run(`approve north --month 2027-01 --expect ${fingerprint}`)).code).toBe(0);
  });

  test("--all approves every held area under one fingerprint", async () => {
    const shop = retailer({ north: careful(), south: careful(), free: area() });
    const { fingerprint } = (await shop.run("approve --all --month 2027-01 --dry-run")).json;
    const { json } = await shop.run(`approve --all --month 2027-01 --expect ${fingerprint}`);
    expect(json.approved.map((prices) => prices.area)).toEqual(["north", "south"]);
    for (const call of ["approve", "approve north --all"])
      expect((await shop.run(`${call} --month 2027-01`)).code).toBe(2);
  });

  test("a revised month that a run has held can be approved", async () => {
    const shop = retailer({ north: careful({ from: "2026-09", until: "2026-09" }) });
    expect((await shop.run("approve north --month 2026-09")).err).toContain("--allow-revised");
    await shop.run("run --allow-revised");
    expect((await shop.run("approve north --month 2026-09")).code).toBe(0);
  });

  test("an unconfirmed subsidy holds a real area until it is confirmed, and is an assumption in a sample", async () => {
    const terms = { from: "2027-01", subsidy: "national" };
    const shop = retailer({ north: area(terms), sample: area(terms, { sample: true }) });
    expect([(await shop.run("run")).json.held, await causesIn(shop)]).toEqual([1, ["2027-01 subsidy-unconfirmed"]]);
    expect(shop.read("sample/index.html")).toContain("1m³あたり4円と仮定しています");
    shop.put("national.yaml", subsidy("2027-01", "2027-01", 5));
    expect((await shop.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
    expect(unitPrices(shop.json("north/latest.json"))[0]).toBe("214.09");
  });

  test("a month beyond the subsidy table is held, and no approval can guess it", async () => {
    const shop = retailer({
      north: area({ from: "2027-04", subsidy: "national", adjustment: "none" }, { sample: true }),
    });
    expect(await causesIn(shop, " --today 2027-02-01")).toEqual(["2027-04 subsidy-unknown"]);
    expect((await shop.run("approve north --month 2027-04 --today 2027-02-01")).err).toContain("Add a row");
  });

  test.each([
    [130_000, []],
    [130_010, ["2027-02 price-move"]],
    [70_000, []],
    [69_990, ["2027-02 price-move"]],
  ])("a move from 100,000 to %i gives %j", async (price, causes) => {
    const shop = retailer({ north: area({ from: "2027-02" }) });
    await shop.run("import", shop.file("a.csv", `検針月,LNG\n2027-01,100000\n2027-02,${price}`));
    expect(await causesIn(shop)).toEqual(causes);
  });
});

describe("corrections", () => {
  test("a correction is a new revision that says 訂正, and the next month's comparison follows", async () => {
    const shop = retailer();
    await shop.run("run");
    const first = ["2026-12/r1/notice.json", "2026-12/r1/notice.pdf", "2027-01/r1/notice.json"];
    const originals = first.map((path) => readFileSync(join(shop.site, "north", path)));
    expect((await shop.run("correct north --month 2026-12 --reason 誤り")).err).toContain(
      "just as today's tariffs price it",
    );

    // 115,780 is 15,700 above the base, where 116,780 was 16,700: 13.81 for 14.69.
    await shop.run("import", shop.file("a.csv", "検針月,LNG\n2026-12,115780"));
    expect((await statusOf(shop)).differing).toMatchObject([
      {
        month: "2026-12",
        differences: expect.arrayContaining([
          { name: "unitPrice", plan: "general", tier: "A", before: "214.69", after: "213.81" },
        ]),
      },
    ]);
    expect((await shop.say("status")).out).toMatch(/general A unitPrice +214\.69 +213\.81/);
    expect((await shop.run("correct north --month 2026-12 --dry-run")).json).toMatchObject({
      corrected: [{ revision: 2 }],
      filesWritten: 0,
    });
    await shop.run("correct north --month 2026-12 --today 2026-12-22 --reason 原料価格に誤りがあったため");

    expect(shop.read("north/2026-12/index.html")).toMatch(
      /訂正.*2026年12月22日.*原料価格に誤りがあったため.*214\.69円.*213\.81円/s,
    );
    expect(shop.json("north/2026-12/r2/notice.json").revision).toBe(2);
    expect(shop.json("north/latest.json")).toMatchObject({
      month: "2027-01",
      revision: 1,
      comparedWith: { previous: { revision: 2 } },
    });
    expect(shop.read("north/2027-01/index.html")).toContain("213.81円");
    expect(first.map((path) => readFileSync(join(shop.site, "north", path)))).toEqual(originals);
    expect([(await statusOf(shop)).differing, (await shop.run("run")).json.filesWritten]).toEqual([[], 0]);
  });

  test("a late subsidy is corrected in every area that takes it", async () => {
    const taking = area({ from: "2027-01", subsidy: "national" });
    const shop = retailer({ north: taking, south: taking, propane: area() });
    shop.put("national.yaml", subsidy("2027-01", "2027-01", 0));
    await shop.run("run");
    shop.put("national.yaml", subsidy("2027-01", "2027-01", 10));
    const { json } = await shop.run("correct --all --month 2027-01 --reason 国の支援が決まったため");
    expect(json.corrected.map((each) => each.area)).toEqual(["north", "south"]);
    expect(unitPrices(shop.json("south/latest.json"))[0]).toBe("209.09");
  });

  test("a wrong name or mark can be corrected, area by area", async () => {
    const shop = retailer({ north: area({}, { name: "比地区", sample: true }) });
    await shop.run("run");
    shop.setArea("north", area());
    expect((await shop.run("correct --all --month 2027-01 --reason 誤記")).code).toBe(1);
    await shop.run("correct north --month 2027-01 --reason 誤記");
    expect(shop.json("north/latest.json")).toMatchObject({ name: "北地区", sample: false, revision: 2 });
    expect(shop.read("north/index.html")).toContain("金額に変更はありません");
  });

  test("a ledger from before a correction does not take it off the site", async () => {
    const shop = retailer();
    await shop.run("run");
    await shop.run("export", join(shop.root, "old.jsonl"));
    shop.setArea("north", area(rebased(99000)));
    await shop.run("correct north --month 2027-01 --reason 誤り");
    rmSync(join(shop.data, "ledger.db"), { recursive: true });
    await shop.run("restore", join(shop.root, "old.jsonl"));
    expect(await shop.run("run")).toMatchObject({
      code: 1,
      err: expect.stringContaining("north/2027-01/r2/notice.json, which the ledger lacks"),
    });
    expect(shop.json("north/latest.json").revision).toBe(2);
  });

  test("revised statistics are no reason to correct", async () => {
    const shop = retailer({ north: area({ from: "2026-09", until: "2026-09" }) });
    await shop.run("run --allow-revised");
    await shop.run(
      "import --released 2026-12-01 --stage 確々報",
      shop.file("m.csv", "年月,燃料,数量,金額\n2026-05,LNG,1000,99000"),
    );
    expect((await statusOf(shop)).differing).toEqual([]);
  });

  test.each([
    ["", 2, "--reason"],
    [" --reason 𠮷", 1, "U+20BB7"],
    [" --reason 誤り", 1, "is not recorded"],
  ])("correct with %j is refused", async (flags, code, words) => {
    expect(await retailer().run(`correct north --month 2027-01${flags}`)).toMatchObject({
      code,
      err: expect.stringContaining(words),
    });
  });
});

test("status calls the coming month overdue from the 5th, and never a gap in history", async () => {
  const shop = retailer({ north: area({ from: "2026-04" }), ended: area({ from: "2026-04", until: "2026-09" }) });
  await shop.run("run");
  const overdueOn = async (day) =>
    (await shop.run(`status --today ${day}`)).json.areas.map(({ overdue }) => overdue?.month);
  expect([await overdueOn("2027-01-04"), await overdueOn("2027-01-05")]).toEqual([
    [undefined, undefined],
    [undefined, "2027-02"],
  ]);
  const { out } = await shop.say("status --today 2027-01-05");
  expect(out).toContain("Newest statistics: 2026-10 9桁速報, released 2026-11-27");
  expect(out).toMatch(/north +2027-01 +- +- +- +2027-02/);
  expect(out).toContain("lack lng imports for 2026-11");
});
