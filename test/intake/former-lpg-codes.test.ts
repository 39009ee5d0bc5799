import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildYearFromLngPrices, renderEstatCsv } from "../support/statistics-files.ts";

// gencho 1.0.0 summed five commodity codes as LPG, which gives the figure that is called lpgTotal. These tests cover
// ledgers that hold such rows.

const buildAreaForFuel = (fuel) =>
  buildTestArea({ from: "2027-02", adjustment: { fuels: { [fuel]: 1 }, basePrice: 100000, coefficient: 0.08 } });
// 780,000 t at 100,000 yen are LPG. With 20,000 t of the chemical industry's butane at 180,000, the total is 102,000.
const IMPORTS_BY_COMMODITY_CODE = {
  ...buildYearFromLngPrices(...Array(11).fill(120_000)),
  271113010: Array(11).fill([20_000, 3_600_000]),
};
const ESTAT_FILE_CONTENT = renderEstatCsv(2026, IMPORTS_BY_COMMODITY_CODE);
const calculateSha256Hex = (content) => createHash("sha256").update(content).digest("hex");

/**
 * Creates a company whose ledger holds a file as 1.0.0 stored it, on the day that November's statistics were released.
 */
async function createCompanyWithOldRelease(content, origin = "import", id = "2026-12-25#0") {
  const estat = await startMockEstatForTest();
  const company = createTestCompany(
    { lpg: buildAreaForFuel("lpg"), butane: buildAreaForFuel("butane"), total: buildAreaForFuel("lpgTotal") },
    estat.env,
  );
  const imports = ["2026-09", "2026-10", "2026-11"].flatMap((month) => {
    const dating = { stage: month === "2026-11" ? "9桁速報" : undefined, released: "2026-12-25" };
    return [
      { month, fuel: "lpg", tonnes: "800000", thousandYen: "81600000", ...dating },
      { month, fuel: "butane", tonnes: "100000", thousandYen: "11600000", ...dating },
    ];
  });
  const sha256 = calculateSha256Hex(content);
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
  await withWritableLocalLedger(company.data, { timeoutMs: 0 }, (table) =>
    table.create({ pk: "STATISTICS", sk: `release#${id}`, format: 1, body }),
  );
  writeFileWithFolders(join(company.data, "raw", sha256), content);
  const describeFuelPrice = async (id) => {
    const result = await company.run(`calc ${id} --month 2027-02 --today 2027-03-01`);
    return result.code === 0
      ? Object.values(result.json.fuels).map(({ price, basis }) => `${price} ${basis}`)[0]
      : result.err;
  };
  return { company, estat, describeFuelPrice, body };
}

test("rows that 1.0.0 stored from an official file price only lpgTotal, until the same file is imported again", async () => {
  const { company, describeFuelPrice, body } = await createCompanyWithOldRelease(ESTAT_FILE_CONTENT);
  for (const id of ["lpg", "butane"]) expect(await describeFuelPrice(id)).toContain("import these again: 11月.csv");
  expect(await describeFuelPrice("total")).toBe("102000 release-day");
  for (const recorded of [true, false])
    expect(
      (await company.run("import --today 2027-03-01", company.file("again.csv", ESTAT_FILE_CONTENT))).json.files,
    ).toMatchObject([{ recorded }]);
  expect([await describeFuelPrice("lpg"), await describeFuelPrice("butane")]).toEqual([
    "100000 release-day",
    "100000 release-day",
  ]);
  expect((await company.say("export")).out).toContain(`"format":1,"body":${body}`);
});

test("a release that 1.0.0 fetched is fetched again", async () => {
  const downloadTitleAndLink =
    "2026年11月分 統計品別表 (輸入 1-10月:確報、11月:輸入9桁速報)/stat-search/file-download?statInfId=1&fileKind=1";
  const { company, estat, describeFuelPrice } = await createCompanyWithOldRelease(
    ESTAT_FILE_CONTENT,
    "e-stat",
    `2026-12-25#${calculateSha256Hex(downloadTitleAndLink).slice(0, 16)}`,
  );
  estat.release(2026, "2026-12-25", IMPORTS_BY_COMMODITY_CODE);
  await company.run("run --fetch --today 2026-12-26");
  expect(await describeFuelPrice("lpg")).toBe("100000 release-day");
});

test("LPG from a custom table still counts as lpg, as long as the stored source file shows where it came from", async () => {
  const { company, describeFuelPrice } = await createCompanyWithOldRelease(
    "年月,LPG数量,LPG金額\n2026-11,800000,81600000",
  );
  expect(await describeFuelPrice("lpg")).toBe("102000 release-day");
  rmSync(join(company.data, "raw"), { recursive: true });
  expect(await describeFuelPrice("lpg")).toContain("import these again");
});

test("a backup includes the source file that shows where the LPG figure came from", async () => {
  const { company, describeFuelPrice } = await createCompanyWithOldRelease(
    "年月,LPG数量,LPG金額\n2026-11,800000,81600000",
  );
  const backup = company.file("backup.jsonl", (await company.say("export")).out);
  rmSync(company.data, { recursive: true });
  await company.run("restore", backup);
  expect(await describeFuelPrice("lpg")).toBe("102000 release-day");
});

test("a month that 1.0.0 priced from the five codes stays as recorded, and is reported as differing", async () => {
  const terms = { from: "2027-01", until: "2027-01", tax: { rate: 0.1, prices: "excluded" } };
  const company = createTestCompany({
    north: buildTestArea({
      ...terms,
      adjustment: { fuels: { lng: 0.95, lpg: 0.05 }, basePrice: 100000, coefficient: 0.08 },
    }),
  });
  await company.run("restore", "test/ledger/format-1.jsonl");
  const [month] = (await company.run("status")).json.areas[0].differing;
  expect(month.differences).toContainEqual({ name: "lpg", before: "116590", after: "116390" });
});
