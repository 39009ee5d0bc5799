import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { write } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";
import { standIn } from "../support/stand-in.ts";
import { estatFile, flatYear } from "../support/statistics-files.ts";

const on = (fuel) =>
  area({ from: "2027-02", adjustment: { fuels: { [fuel]: 1 }, basePrice: 100000, coefficient: 0.08 } });
// 780,000 t at 100,000 yen are LPG. With 20,000 t of the chemical industry's butane at 180,000, the total is 102,000.
const FIGURES = { ...flatYear(...Array(11).fill(120_000)), 271113010: Array(11).fill([20_000, 3_600_000]) };
const FILE = estatFile(2026, FIGURES);
const hashOf = (content) => createHash("sha256").update(content).digest("hex");

/** A ledger in which 1.0.0 took a file in, on the day that November came out. */
async function upgraded(content, origin = "import", id = "2026-12-25#0") {
  const site = await standIn();
  const shop = retailer({ lpg: on("lpg"), butane: on("butane"), total: on("lpgTotal") }, site.env);
  const imports = ["2026-09", "2026-10", "2026-11"].flatMap((month) => {
    const dating = { stage: month === "2026-11" ? "9桁速報" : undefined, released: "2026-12-25" };
    return [
      { month, fuel: "lpg", tonnes: "800000", thousandYen: "81600000", ...dating },
      { month, fuel: "butane", tonnes: "100000", thousandYen: "11600000", ...dating },
    ];
  });
  const sha256 = hashOf(content);
  const body = JSON.stringify({
    id,
    origin,
    name: "11月.csv",
    sha256,
    imports,
    averages: [],
    kind: "release",
    sequence: 1,
    receivedOn: "2026-12-25",
  });
  await withWritableLocalLedger(shop.data, { timeoutMs: 0 }, (table) =>
    table.create({ pk: "STATISTICS", sk: `release#${id}`, format: 1, body }),
  );
  write(join(shop.data, "raw", sha256), content);
  const price = async (id) => {
    const result = await shop.run(`calc ${id} --month 2027-02 --today 2027-03-01`);
    return result.code === 0
      ? Object.values(result.json.fuels).map(({ price, basis }) => `${price} ${basis}`)[0]
      : result.err;
  };
  return { shop, site, price, body };
}

test("its rows from an official file price lpgTotal alone, until the same file comes again", async () => {
  const { shop, price, body } = await upgraded(FILE);
  for (const id of ["lpg", "butane"]) expect(await price(id)).toContain("import these again: 11月.csv");
  expect(await price("total")).toBe("102000 release-day");
  for (const recorded of [true, false])
    expect((await shop.run("import --today 2027-03-01", shop.file("again.csv", FILE))).json.files).toMatchObject([
      { recorded },
    ]);
  expect([await price("lpg"), await price("butane")]).toEqual(["100000 release-day", "100000 release-day"]);
  expect((await shop.say("export")).out).toContain(`"format":1,"body":${body}`);
});

test("a release that it fetched is fetched again", async () => {
  const offer =
    "2026年11月分 統計品別表 (輸入 1-10月:確報、11月:輸入9桁速報)/stat-search/file-download?statInfId=1&fileKind=1";
  const { shop, site, price } = await upgraded(FILE, "e-stat", `2026-12-25#${hashOf(offer).slice(0, 16)}`);
  site.release(2026, "2026-12-25", FIGURES);
  await shop.run("run --fetch --today 2026-12-26");
  expect(await price("lpg")).toBe("100000 release-day");
});

test("a clerk's own LPG stays lpg, as long as the file is there to show it", async () => {
  const { shop, price } = await upgraded("年月,LPG数量,LPG金額\n2026-11,800000,81600000");
  expect(await price("lpg")).toBe("102000 release-day");
  rmSync(join(shop.data, "raw"), { recursive: true });
  expect(await price("lpg")).toContain("import these again");
});

test("a backup holds that file too", async () => {
  const { shop, price } = await upgraded("年月,LPG数量,LPG金額\n2026-11,800000,81600000");
  const backup = shop.file("backup.jsonl", (await shop.say("export")).out);
  rmSync(shop.data, { recursive: true });
  await shop.run("restore", backup);
  expect(await price("lpg")).toBe("102000 release-day");
});

test("a month that 1.0.0 priced from the five codes stays as it is, and differs", async () => {
  const terms = { from: "2027-01", until: "2027-01", tax: { rate: 0.1, prices: "excluded" } };
  const shop = retailer({
    north: area({ ...terms, adjustment: { fuels: { lng: 0.95, lpg: 0.05 }, basePrice: 100000, coefficient: 0.08 } }),
  });
  await shop.run("restore", "test/ledger/format-1.jsonl");
  const [month] = (await shop.run("status")).json.areas[0].differing;
  expect(month.differences).toContainEqual({ name: "lpg", before: "116590", after: "116390" });
});
