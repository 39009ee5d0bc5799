import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { listFilesRecursively, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany, listAllUnitPrices } from "../support/gencho.ts";

const buildAreaRequiringApproval = (changes) =>
  buildTestArea({ from: "2027-01", ...changes }, { approval: "required" });
const buildBasePriceChange = (basePrice) => ({ adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 } });
const buildSubsidyYaml = (from, until, yen) =>
  `subsidies:\n  - { from: ${from}, until: ${until}, yenPerM3: ${yen}, confirmed: true, source: 告示 }\n`;
const readFirstAreaStatus = async (company, flags = "") => (await company.run(`status${flags}`)).json.areas[0];
const listHoldCauses = async (company, flags) =>
  (await readFirstAreaStatus(company, flags)).held.flatMap(({ month, holds }) =>
    holds.map(({ cause }) => `${month} ${cause}`),
  );
const readNorthAreaRecords = (company) =>
  withWritableLocalLedger(company.data, { timeoutMs: 0 }, (table) => new Ledger(table).readAllAreaRecords("north"));

describe("holds", () => {
  test("a month that needs approval is nowhere on the site until it is approved", async () => {
    const company = createTestCompany({ north: buildAreaRequiringApproval() });
    expect(await company.run("run")).toMatchObject({
      code: 0,
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("gencho approve north"),
    });
    expect(listFilesRecursively(company.site).filter((path) => (path + company.read(path)).includes("north"))).toEqual(
      [],
    );
    const before = readModificationTimes(company.site);
    expect((await company.say("approve north --month 2027-01 --dry-run")).out).toContain("219.09");
    expect([readModificationTimes(company.site), await readNorthAreaRecords(company)]).toEqual([before, []]);

    expect((await company.say("approve north --month 2027-01 --by 料金課")).out).toContain("219.09");
    expect((await readNorthAreaRecords(company))[0].approval).toMatchObject({
      by: "料金課",
      at: "2026-12-20T01:00:00.000Z",
    });
    expect(company.read("north/latest.json")).not.toContain("料金課");
    expect((await company.run("approve north --month 2027-01")).err).toContain("already recorded");
  });

  test("--expect refuses figures that have changed since they were seen", async () => {
    const company = createTestCompany({ north: buildAreaRequiringApproval() });
    const [{ fingerprint }] = (await readFirstAreaStatus(company)).held;
    company.setArea("north", buildAreaRequiringApproval(buildBasePriceChange(99000)));
    expect(await company.run(`approve north --month 2027-01 --expect ${fingerprint}`)).toMatchObject({
      code: 1,
      err: expect.stringContaining("have changed"),
    });
    expect(await readNorthAreaRecords(company)).toEqual([]);
    company.setArea("north", buildAreaRequiringApproval());
    expect((await company.run(`approve north --month 2027-01 --expect ${fingerprint}`)).code).toBe(0);
  });

  test("--all approves every held area under one fingerprint", async () => {
    const company = createTestCompany({
      north: buildAreaRequiringApproval(),
      south: buildAreaRequiringApproval(),
      free: buildTestArea(),
    });
    const { fingerprint } = (await company.run("approve --all --month 2027-01 --dry-run")).json;
    const { json } = await company.run(`approve --all --month 2027-01 --expect ${fingerprint}`);
    expect(json.approved.map((prices) => prices.area)).toEqual(["north", "south"]);
    for (const call of ["approve", "approve north --all"])
      expect((await company.run(`${call} --month 2027-01`)).code).toBe(2);
  });

  test("a held month that is priced from revised statistics can be approved after a run has allowed them", async () => {
    const company = createTestCompany({ north: buildAreaRequiringApproval({ from: "2026-09", until: "2026-09" }) });
    expect((await company.run("approve north --month 2026-09")).err).toContain("--allow-revised");
    await company.run("run --allow-revised");
    expect((await company.run("approve north --month 2026-09")).code).toBe(0);
  });

  test("an unconfirmed subsidy holds a real area until it is confirmed, and is an assumption in a sample", async () => {
    const terms = { from: "2027-01", subsidy: "national" };
    const company = createTestCompany({ north: buildTestArea(terms), sample: buildTestArea(terms, { sample: true }) });
    expect([(await company.run("run")).json.held, await listHoldCauses(company)]).toEqual([
      1,
      ["2027-01 subsidy-unconfirmed"],
    ]);
    expect(company.read("sample/index.html")).toContain("1m³あたり4円と仮定しています");
    company.put("national.yaml", buildSubsidyYaml("2027-01", "2027-01", 5));
    expect((await company.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
    expect(listAllUnitPrices(company.json("north/latest.json"))[0]).toBe("214.09");
  });

  test("a month beyond the subsidy table is held, and cannot be approved", async () => {
    const company = createTestCompany({
      north: buildTestArea({ from: "2027-04", subsidy: "national", adjustment: "none" }, { sample: true }),
    });
    expect(await listHoldCauses(company, " --today 2027-02-01")).toEqual(["2027-04 subsidy-unknown"]);
    expect((await company.run("approve north --month 2027-04 --today 2027-02-01")).err).toContain("Add a row");
  });

  test.each([
    [130_000, []],
    [130_010, ["2027-02 price-move"]],
    [70_000, ["2027-02 far-from-statistics"]],
    [69_990, ["2027-02 price-move"]],
  ])("a fuel price that moves from 100,000 to %i gives the holds %j", async (price, causes) => {
    const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) });
    await company.run("import", company.file("a.csv", `検針月,LNG\n2027-01,100000\n2027-02,${price}`));
    expect(await listHoldCauses(company)).toEqual(causes);
  });
});

describe("corrections", () => {
  test("a correction is a new revision that is labelled as corrected (訂正), and the next month's comparison follows", async () => {
    const company = createTestCompany();
    await company.run("run");
    const firstRevisionPaths = ["2026-12/r1/notice.json", "2026-12/r1/notice.pdf", "2027-01/r1/notice.json"];
    const originals = firstRevisionPaths.map((path) => readFileSync(join(company.site, "north", path)));
    expect((await company.run("correct north --month 2026-12 --reason 誤り")).err).toContain(
      "just as today's tariffs price it",
    );

    // 115,780 is 15,700 above the base price, where 116,780 was 16,700 above. The adjustment falls from 14.69 to 13.81.
    await company.run("import", company.file("a.csv", "検針月,LNG\n2026-12,115780"));
    expect((await readFirstAreaStatus(company)).differing).toMatchObject([
      {
        month: "2026-12",
        differences: expect.arrayContaining([
          { name: "unitPrice", plan: "general", tier: "A", before: "214.69", after: "213.81" },
        ]),
      },
    ]);
    expect((await company.say("status")).out).toMatch(/general A unitPrice +214\.69 +213\.81/);
    expect((await company.run("correct north --month 2026-12 --dry-run")).json).toMatchObject({
      corrected: [{ revision: 2 }],
      filesWritten: 0,
    });
    await company.run("correct north --month 2026-12 --today 2026-12-22 --reason 原料価格に誤りがあったため");

    expect(company.read("north/2026-12/index.html")).toMatch(
      /訂正.*2026年12月22日.*原料価格に誤りがあったため.*214\.69円.*213\.81円/s,
    );
    expect(company.json("north/2026-12/r2/notice.json").revision).toBe(2);
    expect(company.json("north/latest.json")).toMatchObject({
      month: "2027-01",
      revision: 1,
      comparedWith: { previous: { revision: 2 } },
    });
    expect(company.read("north/2027-01/index.html")).toContain("213.81円");
    expect(firstRevisionPaths.map((path) => readFileSync(join(company.site, "north", path)))).toEqual(originals);
    expect([(await readFirstAreaStatus(company)).differing, (await company.run("run")).json.filesWritten]).toEqual([
      [],
      0,
    ]);
  });

  test("a late subsidy is corrected in every area that takes it", async () => {
    const subsidisedArea = buildTestArea({ from: "2027-01", subsidy: "national" });
    const company = createTestCompany({ north: subsidisedArea, south: subsidisedArea, propane: buildTestArea() });
    company.put("national.yaml", buildSubsidyYaml("2027-01", "2027-01", 0));
    await company.run("run");
    company.put("national.yaml", buildSubsidyYaml("2027-01", "2027-01", 10));
    const { json } = await company.run("correct --all --month 2027-01 --reason 国の支援が決まったため");
    expect(json.corrected.map((each) => each.area)).toEqual(["north", "south"]);
    expect(listAllUnitPrices(company.json("south/latest.json"))[0]).toBe("209.09");
  });

  test("a wrong name or sample label can be corrected, one area at a time", async () => {
    const company = createTestCompany({ north: buildTestArea({}, { name: "比地区", sample: true }) });
    await company.run("run");
    company.setArea("north", buildTestArea());
    expect((await company.run("correct --all --month 2027-01 --reason 誤記")).code).toBe(1);
    await company.run("correct north --month 2027-01 --reason 誤記");
    expect(company.json("north/latest.json")).toMatchObject({ name: "北地区", sample: false, revision: 2 });
    expect(company.read("north/index.html")).toContain("金額に変更はありません");
  });

  test("restoring a ledger from before a correction does not take the correction off the site", async () => {
    const company = createTestCompany();
    await company.run("run");
    await company.run("export", join(company.root, "old.jsonl"));
    company.setArea("north", buildTestArea(buildBasePriceChange(99000)));
    await company.run("correct north --month 2027-01 --reason 誤り");
    rmSync(join(company.data, "ledger.db"), { recursive: true });
    await company.run("restore", join(company.root, "old.jsonl"));
    expect(await company.run("run")).toMatchObject({
      code: 1,
      err: expect.stringContaining("north/2027-01/r2/notice.json, which the ledger lacks"),
    });
    expect(company.json("north/latest.json").revision).toBe(2);
  });

  test("revised statistics are no reason to correct", async () => {
    const company = createTestCompany({ north: buildTestArea({ from: "2026-09", until: "2026-09" }) });
    await company.run("run --allow-revised");
    await company.run(
      "import --released 2026-12-01 --stage 確々報",
      company.file("m.csv", "年月,燃料,数量,金額\n2026-05,LNG,1000,99000"),
    );
    expect((await readFirstAreaStatus(company)).differing).toEqual([]);
  });

  test.each([
    ["", 2, "--reason"],
    [" --reason 誤り", 1, "is not recorded"],
  ])("correct with %j is refused", async (flags, code, message) => {
    expect(await createTestCompany().run(`correct north --month 2027-01${flags}`)).toMatchObject({
      code,
      err: expect.stringContaining(message),
    });
  });

  test("a reason that the notice's typeface cannot print is refused, and nothing is corrected", async () => {
    const company = createTestCompany();
    await company.run("run");
    await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,120000"));
    expect(await company.run("correct north --month 2027-01 --reason 𠮷")).toMatchObject({
      code: 1,
      err: expect.stringContaining("U+20BB7"),
    });
    expect(company.json("north/latest.json").revision).toBe(1);
  });
});

test("status reports the coming month as overdue from the 5th, but never an old unpublished month", async () => {
  const company = createTestCompany({
    north: buildTestArea({ from: "2026-04" }),
    ended: buildTestArea({ from: "2026-04", until: "2026-09" }),
  });
  await company.run("run");
  const listOverdueMonths = async (day) =>
    (await company.run(`status --today ${day}`)).json.areas.map(({ overdue }) => overdue?.month);
  expect([await listOverdueMonths("2027-01-04"), await listOverdueMonths("2027-01-05")]).toEqual([
    [undefined, undefined],
    [undefined, "2027-02"],
  ]);
  const { out } = await company.say("status --today 2027-01-05");
  expect(out).toContain("Newest statistics: 2026-10 9桁速報, released 2026-11-27");
  expect(out).toMatch(/north +2027-01 +- +- +- +2027-02/);
  expect(out).toContain("lack lng imports for 2026-11");
});
