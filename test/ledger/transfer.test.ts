import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { approvalCoversDisagreement } from "../../functions/ledger/approval.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { filesUnder } from "../support/folders.ts";
import { area, retailer, unitPrices } from "../support/gencho.ts";
import { IMPATIENT, itemLines, pricingLines } from "../support/ledger.ts";

// Written by gencho 1.0.0, and never to be regenerated: every later version has to read it.
// It has each kind of item and field. Its statistics, and its areas "north" and "fixed", are invented.
const FORMAT_1 = "test/ledger/format-1.jsonl";
const released = readFileSync(FORMAT_1, "utf8");
const lines = released.trimEnd().split("\n");

/** Its one area has long ended, so all that is published comes from the ledger. */
const bystander = () =>
  retailer({ other: area({ from: "2000-01", until: "2000-01", tax: { rate: 0.05, prices: "included" } }) });

test("the released ledger opens whole, and is published again", async () => {
  const shop = bystander();
  expect((await shop.run("restore", FORMAT_1)).json).toEqual({
    items: lines.length - 1,
    tariffs: { status: "none", differing: [] },
  });
  expect(await shop.run("run --today 2027-02-26")).toMatchObject({ code: 0, json: { recorded: 0 } });

  expect(unitPrices(shop.json("ozora/2024-11/notice.json"))).toEqual([
    "686.35",
    "570.74",
    "541.48",
    "364.27",
    "281.77",
  ]);
  expect(shop.read("ozora/2024-11/index.html")).toContain("△0.46円");
  expect([1, 2].map((revision) => unitPrices(shop.json(`north/2026-12/r${revision}/notice.json`))[0])).toEqual([
    "214.69",
    "213.81",
  ]);
  expect(shop.read("north/2027-01/index.html")).toContain("《新旧対照表》");
  expect(filesUnder(shop.site).filter((path) => /r\d\/notice\.pdf/.test(path))).toHaveLength(
    lines.filter((line) => line.includes('"pk":"AREA#')).length,
  );
  expect(pricingLines((await shop.say("export")).out)).toEqual(itemLines(released));
});

test("a ledger of format 2 opens whole, and is published again", async () => {
  const [shop, file] = [bystander(), "test/ledger/format-2.jsonl"];
  await shop.run("restore", file);
  expect(pricingLines((await shop.say("export")).out)).toEqual(itemLines(readFileSync(file, "utf8")));
  expect(await shop.run("run --today 2026-12-26")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // 121,000 × 0.9 + 100,000 × 0.1 is 18,900 above the base: 189 × 0.088 = 16.632.
  expect(unitPrices(shop.json("north/2027-02/notice.json"))).toEqual(["216.63", "186.63"]);
  // December is 16,200 above the base, which gives 34 yen. January's further change is within the dead band.
  expect(shop.json("estate/latest.json")).toMatchObject({
    adjustmentBeforeTax: "34.00",
    plans: [{ blocks: [{ unitPriceBeforeTax: "634.00" }, {}] }],
  });
});

test("a ledger of format 3 opens whole, and is published again", async () => {
  const [shop, file] = [bystander(), "test/ledger/format-3.jsonl"];
  await shop.run("restore", file);
  expect(pricingLines((await shop.say("export")).out)).toEqual(itemLines(readFileSync(file, "utf8")));
  expect(await shop.run("run --today 2026-12-26")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // 30 m³ at 4.40 yen more for the fuel, and 40 yen more for the revision.
  expect(shop.json("north/2027-01/notice.json").breakdown.parts).toEqual([
    { cause: "fuel", amount: "132" },
    { cause: "revision", amount: "1200" },
  ]);
  expect(shop.json("north/2026-12/notice.json").correction.edits).toMatchObject([{ after: "truncate 1" }]);
});

test("a ledger of format 4 opens whole, with its tariff folder, and is published again", async () => {
  const [shop, file] = [retailer({}), "test/ledger/format-4.jsonl"];
  await shop.run("restore", file);
  expect((await shop.say("export")).out).toBe(readFileSync(file, "utf8"));
  expect(filesUnder(shop.tariffs)).toEqual(["areas/north.yaml", "company.yaml"]);
  expect(await shop.run("run")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // 217 × 0.08 adds 17.36 yen: (1,700 + 648.36 × 5 + 448.36 × 5.3) × 1.1 = 8,049.9188.
  expect(shop.json("north/latest.json").household.charge).toBe("8049");
  expect((await shop.run("bill north --plan general --month 2027-01 --usage 0")).json.charge).toBe("1870");
  expect(shop.json("south/latest.json")).toMatchObject({ withdrawn: true, turn: 2 });
});

test("records of an earlier format get no breakdown", async () => {
  const shop = bystander();
  await shop.run("restore", FORMAT_1);
  await shop.run("run --today 2027-02-26");
  expect(shop.json("north/2027-01/notice.json")).not.toHaveProperty("breakdown");
});

test.each([2, 3])("an approval of format %i still settles the disagreement that it saw, and no other", (format) => {
  const bodies = readFileSync(`test/ledger/format-${format}.jsonl`, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).body);
  const [seen] = bodies.flatMap((body) => body?.disagreements ?? []);
  const { approval } = bodies.find((body) => /disagree/.test(JSON.stringify(body?.approval)));
  const other = { ...seen, customs: { ...seen.customs, tonnes: "1" } };
  expect([approvalCoversDisagreement(approval, seen), approvalCoversDisagreement(approval, other)]).toEqual([
    true,
    false,
  ]);
});

test("format 1's statistics still price a window over New Year", async () => {
  const shop = retailer();
  await shop.run("restore", FORMAT_1);
  expect((await shop.run("calc north --month 2027-04 --today 2027-02-26")).json.fuels.lng).toMatchObject({
    price: "129000",
    basis: "release-day",
  });
});

test("an export moves a ledger, with its site", async () => {
  const [from, to] = [retailer(), retailer()];
  expect((await from.run("export")).err).toContain("There is no ledger");
  await from.run("run");
  const file = join(from.root, "ledger.jsonl");
  expect((await from.run("export", from.file("prices.csv", "検針月"))).err).toContain("is not an earlier export");
  for (const _ of [1, 2]) expect((await from.run("export", file)).code).toBe(0);
  await to.run("restore", to.file("windows.jsonl", `\uFEFF${readFileSync(file, "utf8").replaceAll("\n", "\r\n")}`));
  expect((await to.run("run --today 2026-12-24")).json.recorded).toBe(0);
  expect(to.read("north/index.html")).toBe(from.read("north/index.html"));
  for (const again of [file, FORMAT_1])
    expect(await to.run("restore", again)).toMatchObject({ code: 1, err: expect.stringContaining("not empty") });
});

test("a restore that was interrupted is finished by the next", async () => {
  const shop = bystander();
  await withWritableLocalLedger(shop.data, IMPATIENT, async (table) => {
    for (const { body, ...item } of lines.slice(0, -4).map((line) => JSON.parse(line)))
      await table.create({ ...item, body: JSON.stringify(body) });
  });
  await shop.run("restore", FORMAT_1);
  expect(pricingLines((await shop.say("export")).out)).toEqual(itemLines(released));
});

test.each([
  ["cut off", lines.slice(0, -1).join("\n"), "the closing line is missing"],
  ["edited", released.replace("686.35", "686.36"), "the file has been changed"],
  ["broken", released.replace('"revision":1', '"revision":"one"'), "is damaged"],
  ["from a newer gencho", released.replace('"format":1', '"format":99'), "Upgrade gencho"],
  ["something else", "month,fuel\n", ":1: this is not a line of a gencho export"],
])("an export that is %s is refused before anything is written", async (_, content, words) => {
  const shop = bystander();
  expect(await shop.run("restore", shop.file("ledger.jsonl", content))).toMatchObject({
    code: 1,
    err: expect.stringContaining(words),
  });
  expect(existsSync(shop.data)).toBe(false);
});
