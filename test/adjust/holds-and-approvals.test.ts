import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";

// Tests the holds on edited versions and announced averages, the reports of missing months, and approving or correcting
// many months at once.

const buildPlansWithPriceRise = (rise) => [
  {
    id: "general",
    name: "一般料金",
    tiers: DEFAULT_TEST_TIERS.map((tier) => ({ ...tier, baseUnitPrice: Number(tier.baseUnitPrice) + rise })),
  },
];
const listHoldCauses = async (company, flags = "") =>
  (await company.run(`status${flags}`)).json.areas[0].held.flatMap(({ month, holds }) =>
    holds.map(({ cause }) => `${month} ${cause}`),
  );
const buildAreaNeedingApproval = (changes) => buildTestArea({ from: "2027-01", ...changes }, { approval: "required" });

describe("a version that was edited after its months were published", () => {
  async function publishThenEditVersion(changes) {
    const company = createTestCompany();
    await company.run("run --today 2026-11-01");
    company.setArea("north", buildTestArea(changes));
    return company;
  }

  test("holds the next month until the new prices are moved into a new version", async () => {
    const company = await publishThenEditVersion({ plans: buildPlansWithPriceRise(8) });
    const { json, err } = await company.run("run");
    expect([json.held, company.has("north/2027-01")]).toEqual([1, false]);
    expect(err).toMatch(/version-edited.*add a version.*gencho correct/s);
    company.setArea("north", {
      name: "北地区",
      versions: [buildTestVersion(), buildTestVersion({ from: "2027-01", plans: buildPlansWithPriceRise(8) })],
    });
    expect((await company.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
    expect(company.read("north/2027-01/index.html")).toContain("《新旧対照表》");
  });

  test("holds the next month until the published month is corrected", async () => {
    const company = await publishThenEditVersion({ plans: buildPlansWithPriceRise(48) });
    await company.run("correct north --month 2026-12 --reason 誤り");
    expect((await company.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test.each([
    ["a later first month", { from: "2027-01", plans: buildPlansWithPriceRise(48) }, 1],
    ["a cap that has not been reached yet", { adjustment: { ...buildTestVersion().adjustment, cap: 120000 } }, 1],
    ["a deduction for the coming month", { deductions: [{ label: "値引き", amounts: { "2027-01": 5 } }] }, 0],
    [
      "another source, an end month, and the same figures written differently",
      { source: "約款", until: "2027-06", plans: buildPlansWithPriceRise(0) },
      0,
    ],
  ])(
    "with %s (%j) holds the next month only if the edit changes the rules of a published month",
    async (_, changes, held) => {
      expect(await listHoldCauses(await publishThenEditVersion(changes))).toEqual(
        Array(held).fill("2027-01 version-edited"),
      );
    },
  );
});

describe("an announced average", () => {
  test("that was imported before the 20th, two months before its meter month, is held until it is imported again from that day on", async () => {
    const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) });
    const file = company.file("a.csv", "検針月,LNG\n2027-02,122000");
    expect((await company.say("import --today 2026-12-19", file)).out).toContain("will be held");
    expect((await company.run("import --today 2026-12-19", file)).json.files[0].recorded).toBe(false);
    expect(await company.run("run --today 2026-12-28")).toMatchObject({
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("before 2026-12-20"),
    });
    await company.run("import --today 2026-12-20", file);
    expect((await company.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test("in the tariff folder is held until the 20th, two months before its meter month", async () => {
    const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) });
    company.put("fuel-prices/announced.csv", "検針月,LNG\n2027-02,122000");
    expect([await listHoldCauses(company, " --today 2026-12-19"), await listHoldCauses(company)]).toEqual([
      ["2027-02 premature-average"],
      [],
    ]);
  });

  // An average is held if it is more than 3% away from the statistics. They give 121,780, and 3% of that is 3,653.4.
  test.each([
    [125_433, []],
    [125_434, ["2027-01 far-from-statistics"]],
    [118_127, []],
    [118_126, ["2027-01 far-from-statistics"]],
  ])("of %i yen gives the holds %j", async (price, causes) => {
    const company = createTestCompany();
    await company.run("import", company.file("a.csv", `検針月,LNG\n2027-01,${price}`));
    expect(await listHoldCauses(company)).toEqual(causes);
  });

  test("is shown beside last month's when it is imported", async () => {
    const company = createTestCompany();
    const { out } = await company.say("import", company.file("a.csv", "検針月,LNG\n2027-02,12200"));
    expect(out).toMatch(/2027-02 lng: 12,200 .*121,780 \(-90\.0%\)/);
  });
});

describe("reports of missing months", () => {
  test.each(["run", "status"])("%s names an area whose file is missing, and calls it overdue", async (command) => {
    const company = createTestCompany({
      north: buildTestArea(),
      south: buildTestArea(),
      ended: buildTestArea({ until: "2026-12" }),
    });
    await company.run("run --today 2026-11-01");
    for (const id of ["south", "ended"]) rmSync(join(company.tariffs, `areas/${id}.yaml`));
    const { out, err } = await company.say(command);
    expect(out + err).toMatch(/Overdue: \[south地区\] south 2027-01\n +The area has records, but no file/);
    expect(out + err).not.toMatch(/\] ended/);
    const overdue = (await company.run("status")).json.areas.filter((each) => each.overdue).map((each) => each.area);
    expect(overdue.filter((id) => id !== "north")).toEqual(["south"]);
  });

  test.each(["run", "status"])(
    "%s names the skipped months, the unpublished current month, and the fuel whose statistics are missing",
    async (command) => {
      const company = createTestCompany({
        north: buildTestArea({ from: "2026-08" }, { name: "north" }),
        south: buildTestArea({ from: "2026-08" }, { name: "south" }),
      });
      const { out, err } = await company.say(`${command} --today 2027-02-10`);
      expect(out + err).toMatch(
        /Skipped in the last year: north, south 2026-08 to 2026-09\n.*only revised statistics for lng/,
      );
      expect(out + err).toMatch(
        /Overdue: north, south 2027-03\nThe current month is not published: north, south 2027-02\n.*lack lng imports for 2026-11 to 2026-12/,
      );
      expect(out + err).toMatch(/Waiting: north, south 2027-04\n.*lack lng imports for 2026-11 to 2027-01/);
    },
  );

  test("650 holds with the same cause are reported in one paragraph", async () => {
    const estate = buildAreaNeedingApproval({ from: "2025-02", adjustment: "none" });
    const company = createTestCompany(
      Object.fromEntries(Array.from({ length: 26 }, (_, n) => [`e${n}`, { ...estate, name: `団地${n}` }])),
    );
    const { json, err } = await company.run("run");
    const { out } = await company.say("status");
    expect([json.held, out.split("requires approval").length - 1]).toEqual([650, 1]);
    expect([out.split("\n").length < 45, err.split("\n").length < 15]).toEqual([true, true]);
    expect(out).toContain("approve --all --month 2025-02..2027-02 --cause approval --dry-run");
  });

  test("check warns of two areas with one name, and of a version that drops a plan", async () => {
    const twoPlans = [...buildPlansWithPriceRise(0), { id: "heating", name: "暖房", tiers: DEFAULT_TEST_TIERS }];
    const company = createTestCompany({
      north: buildTestArea(),
      south: {
        name: "北　地区",
        versions: [buildTestVersion({ plans: twoPlans }), buildTestVersion({ from: "2027-01" })],
      },
    });
    expect((await company.run("check")).json.warnings).toMatchObject([
      { message: expect.stringContaining('drops the plan "heating"') },
      { line: 1, message: expect.stringMatching(/north\.yaml has the name/) },
    ]);
  });
});

describe("approving and correcting many months at once", () => {
  /**
   * Creates two areas that await a routine approval, and a third, which sorts first, whose LNG average was mistyped.
   */
  async function createCompanyWithMistypedAverage() {
    const propane = buildAreaNeedingApproval({
      from: "2026-12",
      adjustment: { fuels: { propane: 1 }, basePrice: 100000, coefficient: 0.2 },
    });
    const company = createTestCompany({ city: buildAreaNeedingApproval(), east: propane, west: propane });
    await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,12200"));
    return company;
  }

  test("a person is asked to confirm, with the doubtful row last, but a script is not asked", async () => {
    const company = await createCompanyWithMistypedAverage();
    const { code, questions } = await company.answering("", "approve --all --month 2027-01");
    // Propane went from 111,220 to 115,360: 153 × 0.22 less 112 × 0.22.
    expect(questions).toEqual([
      expect.stringMatching(/east +2027-01 +33\.66 +\+9\.02 +approval\n.* west .*\n.* city .*price-move/),
    ]);
    expect([code, company.has("east")]).toEqual([1, false]);
    expect((await company.run("approve --all --month 2027-01")).json.approved).toHaveLength(3);
  });

  test("answering yes, even in a full-width letter, approves the months", async () => {
    const company = await createCompanyWithMistypedAverage();
    expect([(await company.answering("ｙ", "approve --all --month 2027-01")).code, company.has("city")]).toEqual([
      0,
      true,
    ]);
  });

  test("--cause approves only the routine holds, asks no question, and names the months that it left out", async () => {
    const company = await createCompanyWithMistypedAverage();
    const { questions, err } = await company.answering("", "approve --all --month 2027-01 --cause approval");
    expect([questions, ["city", "east", "west"].map(company.has)]).toEqual([[], [false, true, true]]);
    expect(err).toMatch(/Left out.*price-move.*city 2027-01/);
    expect(await company.run("approve --all --month 2027-01 --cause aproval")).toMatchObject({ code: 2 });
  });

  test("an unrelated tariff edit is not published with the reason given for a late subsidy", async () => {
    const buildSubsidisedArea = (changes) => buildTestArea({ from: "2027-01", subsidy: "national", ...changes });
    const company = createTestCompany({ north: buildSubsidisedArea(), south: buildSubsidisedArea() });
    const writeNationalSubsidy = (yen) =>
      company.put(
        "national.yaml",
        `subsidies: [{ from: 2027-01, until: 2027-01, yenPerM3: ${yen}, confirmed: true, source: 告示 }]`,
      );
    writeNationalSubsidy(0);
    await company.run("run");
    writeNationalSubsidy(10);
    company.setArea("north", buildSubsidisedArea({ plans: buildPlansWithPriceRise(1) }));
    const correctCommand = "correct --all --month 2027-01 --reason 国の支援が決まったため";
    expect((await company.answering("n", correctCommand)).questions).toEqual([
      expect.stringContaining("differ in cause"),
    ]);
    expect((await company.run(`${correctCommand} --cause subsidy`)).json.corrected).toMatchObject([{ area: "south" }]);

    const [south, index] = [company.read("south/2027-01/index.html"), company.read("index.html")];
    expect([/お詫び|訂正/.test(south + index), south.includes("《変更の内容》")]).toEqual([false, true]);
    await company.run("correct north --month 2027-01 --reason 誤り");
    expect(company.read("north/2027-01/index.html")).toContain("お詫び");
  });

  test("--month takes a range, whose months are compared with one another", async () => {
    const company = createTestCompany({ north: buildAreaNeedingApproval({ from: "2026-10" }) });
    const { json } = await company.run("approve north --month 2026-01..2026-12");
    expect(json.approved.map(({ month }) => month)).toEqual(["2026-10", "2026-11", "2026-12"]);
    expect(company.json("north/2026-12/r1/notice.json").comparedWith.previous.month).toBe("2026-11");
    company.setArea("north", buildAreaNeedingApproval({ from: "2026-10", plans: buildPlansWithPriceRise(1) }));
    await company.run("correct --all --month 2026-11..2027-01 --reason 誤り");
    expect(company.json("north/2026-12/r2/notice.json").comparedWith.previous.revision).toBe(2);
    expect((await company.run("approve north --month 2027-01..2026-12")).code).toBe(2);
  });
});

test("the first run at a terminal says what it would publish for a real area, and asks once", async () => {
  const company = createTestCompany({ north: buildTestArea(), sample: buildTestArea({}, { sample: true }) });
  const declined = await company.answering("n", "run");
  expect(declined).toMatchObject({ code: 1, questions: [expect.stringMatching(/北地区.*north.*2026-12 to 2027-01/)] });
  expect([declined.questions[0].includes("sample"), company.has("")]).toEqual([false, false]);
  expect((await company.answering("y", "run --today 2026-11-01")).questions).toHaveLength(1);
  expect([(await company.answering("n", "run")).questions, company.has("north/2027-01")]).toEqual([[], true]);
  expect((await createTestCompany({ sample: buildTestArea({}, { sample: true }) }).answering("n", "run")).code).toBe(0);
});
