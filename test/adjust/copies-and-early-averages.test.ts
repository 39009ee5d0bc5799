import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openDeskOverHttp } from "../support/desk.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";

// Tests the holds on a conflict copy of an area, and on an average that is typed before its statistics are out.

async function listHolds(company, flags = "") {
  const { areas } = (await company.run(`status${flags}`)).json;
  return areas.flatMap(({ area, held }) =>
    held.flatMap(({ month, holds }) => holds.map(({ cause }) => `${area} ${month} ${cause}`)),
  );
}

describe("an area with the name of another", () => {
  const COPY = "north-DESKTOP-4K2P";
  const buildEstate = (versionChanges = {}, name = "北団地") =>
    buildTestArea({ from: "2027-01", ...versionChanges }, { name });
  const DEARER = { adjustment: { fuels: { lng: "1" }, basePrice: "99000", coefficient: "0.08" } };

  async function publishOriginalAndAddCopy() {
    const company = createTestCompany({ north: buildEstate() });
    await company.run("run");
    company.setArea(COPY, buildEstate(DEARER, "北　団地"));
    return company;
  }

  test("is held, and its task shows how the two files differ", async () => {
    const company = await publishOriginalAndAddCopy();
    const { recorded, tasks } = (await company.run("run")).json;
    expect([recorded, tasks]).toMatchObject([
      0,
      [{ areas: [COPY], message: expect.stringMatching(/100,000.* → 99,000/) }],
    ]);
    expect((await company.say(`bill ${COPY} --plan general --month 2027-01 --usage 10`)).err).toContain(
      "duplicate-name",
    );
  });

  test("is approved once, with the fingerprint of its task, and later months follow", async () => {
    const company = await publishOriginalAndAddCopy();
    const [, command] = /gencho (approve .*--expect \w+)/.exec((await company.run("run")).json.tasks[0].message);
    expect((await company.run(command)).code).toBe(0);
    await company.run("import", company.file("a.csv", "検針月,LNG\n2027-02,124000"));
    expect((await company.run("run")).json).toMatchObject({ recorded: 2, held: 0 });
  });

  test.each([
    ["broken", (company) => company.setArea("north", "name: [")],
    ["gone", (company) => rmSync(join(company.tariffs, "areas/north.yaml"))],
  ])("is held while the original's file is %s", async (_, damage) => {
    const company = await publishOriginalAndAddCopy();
    damage(company);
    expect(await listHolds(company)).toEqual([`${COPY} 2027-01 duplicate-name`]);
  });

  test("is held with its namesake if neither is published, until the desk takes one out", async () => {
    const company = createTestCompany({ north: buildEstate(), [COPY]: buildEstate() });
    expect((await listHolds(company)).sort()).toEqual([
      `north 2027-01 duplicate-name`,
      `${COPY} 2027-01 duplicate-name`,
    ]);
    const { get, formOn } = await openDeskOverHttp(company);
    expect(await (await get("/")).text()).toContain(`href="/withdraw/${COPY}"`);
    await (await formOn(`/withdraw/${COPY}`, "withdraw", { confirm: true, reason: "コピーのため" })).send();
    expect((await company.run("run")).json).toMatchObject({ recorded: 1, tasks: [] });
    expect(company.has(`${COPY}/2027-01`)).toBe(false);
  });

  test("no longer makes the name ambiguous in a sheet once it is withdrawn", async () => {
    const company = await publishOriginalAndAddCopy();
    await company.run(`withdraw ${COPY} --reason コピーのため`);
    const sheet = company.file("s.csv", "団地名,A基本料金,A基準単位料金\n北団地,800,205\n");
    const { json } = await company.run("areas import --from 2027-04 --dry-run", sheet);
    expect(json.areas).toMatchObject([{ area: "north" }]);
  });

  test("is not held if it begins after the other has ended", async () => {
    const company = createTestCompany({ old: buildEstate({ from: "2026-12", until: "2026-12" }), new: buildEstate() });
    expect((await company.run("run")).json).toMatchObject({ recorded: 2, held: 0 });
  });
});

// With October's real imports repeated, LNG is estimated at 124,060 for February, and at 124,330 for March.
describe("a typed average", () => {
  test.each([
    ["2027-02", "2026-12-28", 136_460, false],
    ["2027-02", "2026-12-28", 136_470, true],
    ["2027-02", "2026-12-28", 111_650, true],
    ["2027-03", "2027-01-28", 149_190, false],
    ["2027-03", "2027-01-28", 149_200, true],
    ["2027-04", "2027-02-28", 160_000, false],
  ])("for %s, typed on %s as %i, is held: %s", async (month, day, price, isHeld) => {
    const company = createTestCompany({ north: buildTestArea({ from: month }) });
    await company.run(`import --today ${day}`, company.file("a.csv", `検針月,LNG\n${month},${price}`));
    expect(await listHolds(company, ` --today ${day}`)).toEqual(isHeld ? [`north ${month} far-from-statistics`] : []);
  });

  test("that is held says what was expected, and raises no doubt once it is approved", async () => {
    const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) });
    const { tasks } = (
      await company.run("import --today 2026-12-28", company.file("a.csv", "検針月,LNG\n2027-02,142660"))
    ).json;
    expect(tasks[0].message).toContain("more than 10% from the 124,060 that the statistics so far suggest");
    expect((await company.run("approve north --month 2027-02 --today 2026-12-28")).json.tasks).toEqual([]);
  });
});
