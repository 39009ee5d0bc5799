import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { listFilesRecursively, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany, GENCHO_BIN_PATH, listAllUnitPrices } from "../support/gencho.ts";

const NO_WAIT_FOR_LOCK = { timeoutMs: 0, onWait() {} };

test("a run records each due month and publishes it at the documented paths", async () => {
  const company = createTestCompany();
  const { code, json } = await company.run("run");
  const files = listFilesRecursively(company.site);
  expect([code, json]).toEqual([0, { recorded: 2, held: 0, filesWritten: files.length, tasks: [] }]);
  const monthFiles = [
    "index.html",
    "notice.json",
    "notice.pdf",
    "sheet.pdf",
    "notice.xlsx",
    "notice.csv",
    "r1/notice.json",
    "r1/notice.pdf",
  ];
  const areaFiles = [
    "index.html",
    "latest.json",
    "history.json",
    "history.csv",
    "embed.html",
    ...monthFiles.map((name) => `2027-01/${name}`),
  ];
  expect(files).toEqual(
    expect.arrayContaining(["index.html", "index.json", "widget.js", ...areaFiles.map((name) => `north/${name}`)]),
  );
  // 121,780 is 21,700 above the base: 217 × 0.088 = 19.096.
  expect(listAllUnitPrices(company.json("north/latest.json"))).toEqual(["219.09", "189.09"]);
  expect(company.read("north/latest.json")).toBe(company.read("north/2027-01/notice.json"));
  expect(company.read("north/2027-01/r1/notice.json")).toBe(company.read("north/2027-01/notice.json"));
});

test("a second run writes nothing, and editing the tariff changes no recorded month", async () => {
  const company = createTestCompany();
  await company.run("run");
  const before = readModificationTimes(company.site);
  expect((await company.run("run")).json).toEqual({ recorded: 0, held: 0, filesWritten: 0, tasks: [] });
  company.setArea(
    "north",
    buildTestArea({ adjustment: { fuels: { lng: 1 }, basePrice: 90000, coefficient: 0.08 } }, { name: "別名" }),
  );
  const { code, json, err } = await company.run("run");
  expect([code, json]).toMatchObject([0, { recorded: 0, held: 0, filesWritten: 0, tasks: [{ code: "correct" }] }]);
  expect(err).toContain("north 2026-12 to 2027-01 stays as recorded");
  expect(readModificationTimes(company.site)).toEqual(before);
});

test("one broken area is reported, and stops no other", async () => {
  const company = createTestCompany({
    broken: "name: [",
    north: buildTestArea(),
    taxed: buildTestArea({ tax: { rate: 0.08, prices: "included" } }),
  });
  const { code, json, err } = await company.run("run");
  expect([code, json.recorded, company.has("north/latest.json")]).toEqual([1, 2, true]);
  expect(err).toMatch(/error: .*broken\.yaml:1: /);
  expect(err).toContain("taxed: 2026-12 to 2027-01 cannot be priced");
});

test("revised statistics are used only when allowed, and are labelled as reference values (参考値)", async () => {
  const company = createTestCompany({ north: buildTestArea({ from: "2026-09", until: "2026-10" }) });
  expect([(await company.run("run")).json.recorded, company.has("north/2026-09")]).toEqual([1, false]);
  expect((await company.run("run --allow-revised")).json.recorded).toBe(1);
  expect(company.read("north/2026-09/index.html")).toContain("参考値");
  // October gains its comparison with September, and its first revision stays as it was published.
  expect(company.read("north/2026-10/index.html")).toContain("R8.9月検針分");
  expect(company.read("north/2026-10/index.html")).not.toContain("参考値");
  expect(company.json("north/2026-10/r1/notice.json").comparedWith).toEqual({});
});

test("fixed prices are published two months ahead, and no further", async () => {
  const company = createTestCompany({ north: buildTestArea({ adjustment: "none" }) });
  await company.run("run");
  expect(company.json("north/latest.json").month).toBe("2027-02");
});

test("the site is rendered again from the ledger alone", async () => {
  const company = createTestCompany();
  await company.run("run");
  const before = [company.read("north/2027-01/index.html"), company.read("north/2027-01/r1/notice.pdf")];
  rmSync(join(company.site, "north/2026-12/notice.pdf"));
  expect([(await company.run("run")).json.recorded, company.has("north/2026-12/notice.pdf")]).toEqual([0, true]);
  rmSync(company.site, { recursive: true });
  company.setArea("north", "broken");
  await company.run("run --today 2026-12-24");
  expect([company.read("north/2027-01/index.html"), company.read("north/2027-01/r1/notice.pdf")]).toEqual(before);
});

test("a second command on the same data folder waits for the lock, and says why if it times out", async () => {
  const company = createTestCompany();
  const child = await withWritableLocalLedger(company.data, NO_WAIT_FOR_LOCK, async () => {
    await expect(withWritableLocalLedger(company.data, NO_WAIT_FOR_LOCK, async () => {})).rejects.toThrow(
      "Another gencho command is still using",
    );
  }).then(() =>
    withWritableLocalLedger(company.data, NO_WAIT_FOR_LOCK, async () => {
      const waiting = spawn(process.execPath, [
        GENCHO_BIN_PATH,
        "run",
        "--today",
        "2026-12-20",
        "--tariffs",
        company.tariffs,
        "--data",
        company.data,
      ]);
      expect(String((await once(waiting.stderr, "data"))[0])).toContain("Waiting for another gencho command");
      return waiting;
    }),
  );
  expect([(await once(child, "exit"))[0], company.has("north/latest.json")]).toEqual([0, true]);
});

test("a killed command leaves no lock, and the next finishes its work", async () => {
  const [company, clean] = [1, 2].map(() => createTestCompany({ north: buildTestArea({ from: "2026-06" }) }));
  const args = [
    "run",
    "--allow-revised",
    "--today",
    "2026-12-20",
    "--tariffs",
    company.tariffs,
    "--data",
    company.data,
  ];
  const child = spawn(process.execPath, [GENCHO_BIN_PATH, ...args]);
  child.stderr.on("data", (text) => String(text).includes("rendered") && child.kill("SIGKILL"));
  expect((await once(child, "exit"))[1]).toBe("SIGKILL");
  for (const each of [company, clean]) expect((await each.run("run --allow-revised")).code).toBe(0);
  expect(listFilesRecursively(company.site)).toEqual(listFilesRecursively(clean.site));
  expect(company.read("north/history.json")).toBe(clean.read("north/history.json"));
});

test("a record from a newer gencho is refused, not misread", async () => {
  const company = createTestCompany();
  await withWritableLocalLedger(company.data, NO_WAIT_FOR_LOCK, (table) =>
    table.create({ pk: "AREAS", sk: "north", format: 99, body: "{}" }),
  );
  expect(await company.run("run")).toMatchObject({ code: 1, err: expect.stringContaining("Upgrade gencho") });
});
