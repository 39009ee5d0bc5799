import { buildTestArea, createTestCompany } from "./gencho.ts";

// The story that several tests share: February is published with no subsidy, and then one of 18 yen is announced.
// By the test tariff, an average of 110,000 yen gives tier A 200 + 100 × 0.088 = 208.80 yen, or 190.80 with the
// subsidy.

export const DECEMBER_28 = "--today 2026-12-28";
export const JANUARY_28 = "--today 2027-01-28";

export function buildSubsidisedArea(changes = {}) {
  return buildTestArea({ from: "2027-02", subsidy: "national" }, { approval: "required", ...changes });
}

/** Imports a table, given as its lines, and returns the command's result. */
export function importTable(company, today, ...lines) {
  return company.run(`import ${today}`, company.file("table.csv", `${lines.join("\n")}\n`));
}

export async function createCompanyWithFebruaryPublished(areas = { north: buildSubsidisedArea() }) {
  const company = createTestCompany(areas);
  await importTable(company, DECEMBER_28, "検針月,LNG", "2027-02,110000");
  await importTable(company, DECEMBER_28, "検針月,支援単価", "2027-02,0");
  await company.run(`approve --all --month 2027-02 ${DECEMBER_28}`);
  return company;
}

/** Leaves February wrong by the late subsidy, and March waiting for approval. */
export async function createCompanyWithLateSubsidy(areas = undefined) {
  const company = await createCompanyWithFebruaryPublished(areas);
  await importTable(company, JANUARY_28, "検針月,LNG", "2027-03,111000");
  await importTable(company, JANUARY_28, "検針月,支援単価", "2027-02,18", "2027-03,18");
  return company;
}
