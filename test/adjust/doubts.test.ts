import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { area, retailer, TIERS, version } from "../support/gencho.ts";

const plansAt = (rise) => [
  {
    id: "general",
    name: "一般料金",
    tiers: TIERS.map((tier) => ({ ...tier, baseUnitPrice: Number(tier.baseUnitPrice) + rise })),
  },
];
const causesIn = async (shop, flags = "") =>
  (await shop.run(`status${flags}`)).json.areas[0].held.flatMap(({ month, holds }) =>
    holds.map(({ cause }) => `${month} ${cause}`),
  );
const careful = (changes) => area({ from: "2027-01", ...changes }, { approval: "required" });

describe("a version that was edited under published months", () => {
  async function edited(changes) {
    const shop = retailer();
    await shop.run("run --today 2026-11-01");
    shop.setArea("north", area(changes));
    return shop;
  }

  test("holds the next month, until the new prices are a version of their own", async () => {
    const shop = await edited({ plans: plansAt(8) });
    const { json, err } = await shop.run("run");
    expect([json.held, shop.has("north/2027-01")]).toEqual([1, false]);
    expect(err).toMatch(/version-edited.*add a version.*gencho correct/s);
    shop.setArea("north", { name: "北地区", versions: [version(), version({ from: "2027-01", plans: plansAt(8) })] });
    expect((await shop.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
    expect(shop.read("north/2027-01/index.html")).toContain("《新旧対照表》");
  });

  test("or until the published month is corrected", async () => {
    const shop = await edited({ plans: plansAt(48) });
    await shop.run("correct north --month 2026-12 --reason 誤り");
    expect((await shop.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test.each([
    ["its first month moved on", { from: "2027-01", plans: plansAt(48) }, 1],
    ["a cap that has not bound yet", { adjustment: { ...version().adjustment, cap: 120000 } }, 1],
    ["a deduction for the coming month", { deductions: [{ label: "値引き", amounts: { "2027-01": 5 } }] }, 0],
    [
      "another source, an end, and the same figures spelt anew",
      { source: "約款", until: "2027-06", plans: plansAt(0) },
      0,
    ],
  ])("with %s gives %j", async (_, changes, held) => {
    expect(await causesIn(await edited(changes))).toEqual(Array(held).fill("2027-01 version-edited"));
  });
});

describe("an announced average", () => {
  test("that came before the 20th of M−2 is held until it is imported again after that day", async () => {
    const shop = retailer({ north: area({ from: "2027-02" }) });
    const file = shop.file("a.csv", "検針月,LNG\n2027-02,122000");
    expect((await shop.say("import --today 2026-12-19", file)).out).toContain("will be held");
    expect((await shop.run("import --today 2026-12-19", file)).json.files[0].recorded).toBe(false);
    expect(await shop.run("run --today 2026-12-28")).toMatchObject({
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("before 2026-12-20"),
    });
    await shop.run("import --today 2026-12-20", file);
    expect((await shop.run("run")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test("in the tariff folder is held until that day", async () => {
    const shop = retailer({ north: area({ from: "2027-02" }) });
    shop.put("fuel-prices/announced.csv", "検針月,LNG\n2027-02,122000");
    expect([await causesIn(shop, " --today 2026-12-19"), await causesIn(shop)]).toEqual([
      ["2027-02 premature-average"],
      [],
    ]);
  });

  // 3% of the statistics' 121,780 is 3,653.4.
  test.each([
    [125_433, []],
    [125_434, ["2027-01 far-from-statistics"]],
    [118_127, []],
    [118_126, ["2027-01 far-from-statistics"]],
  ])("of %i gives %j", async (price, causes) => {
    const shop = retailer();
    await shop.run("import", shop.file("a.csv", `検針月,LNG\n2027-01,${price}`));
    expect(await causesIn(shop)).toEqual(causes);
  });

  test("is shown beside last month's when it is imported", async () => {
    const shop = retailer();
    const { out } = await shop.say("import", shop.file("a.csv", "検針月,LNG\n2027-02,12200"));
    expect(out).toMatch(/2027-02 lng: 12,200 .*121,780 \(-90\.0%\)/);
  });
});

describe("what is missing is named", () => {
  test.each(["run", "status"])("%s names an area whose file has gone, and calls it overdue", async (command) => {
    const shop = retailer({ north: area(), south: area(), ended: area({ until: "2026-12" }) });
    await shop.run("run --today 2026-11-01");
    for (const id of ["south", "ended"]) rmSync(join(shop.tariffs, `areas/${id}.yaml`));
    const { out, err } = await shop.say(command);
    expect(out + err).toMatch(/Overdue: \[北地区\] south 2027-01\n +The area has records, but no file/);
    expect(out + err).not.toMatch(/\] ended/);
    const overdue = (await shop.run("status")).json.areas.filter((each) => each.overdue).map((each) => each.area);
    expect(overdue.filter((id) => id !== "north")).toEqual(["south"]);
  });

  test.each(["run", "status"])(
    "%s names skipped months, the current one, and the fuel that is waited for",
    async (command) => {
      const shop = retailer({
        north: area({ from: "2026-08" }, { name: "north" }),
        south: area({ from: "2026-08" }, { name: "south" }),
      });
      const { out, err } = await shop.say(`${command} --today 2027-02-10`);
      expect(out + err).toMatch(
        /Skipped in the last year: north, south 2026-08 to 2026-09\n.*only revised statistics for lng/,
      );
      expect(out + err).toMatch(
        /Overdue: north, south 2027-03\nThe current month is not published: north, south 2027-02\nWaiting: north, south 2027-04\n.*lack lng imports for 2026-11 to 2027-01/,
      );
    },
  );

  test("650 holds are one paragraph", async () => {
    const estate = careful({ from: "2025-02", adjustment: "none" });
    const shop = retailer(
      Object.fromEntries(Array.from({ length: 26 }, (_, n) => [`e${n}`, { ...estate, name: `団地${n}` }])),
    );
    const { json, err } = await shop.run("run");
    const { out } = await shop.say("status");
    expect([json.held, out.split("requires approval").length - 1]).toEqual([650, 1]);
    expect([out.split("\n").length < 45, err.split("\n").length < 15]).toEqual([true, true]);
    expect(out).toContain("approve --all --month 2025-02..2027-02 --cause approval --dry-run");
  });

  test("check warns of two areas with one name, and of a version that drops a plan", async () => {
    const both = [...plansAt(0), { id: "heating", name: "暖房", tiers: TIERS }];
    const shop = retailer({
      north: area(),
      south: { name: "北　地区", versions: [version({ plans: both }), version({ from: "2027-01" })] },
    });
    expect((await shop.run("check")).json.warnings).toMatchObject([
      { message: expect.stringContaining('drops the plan "heating"') },
      { line: 1, message: expect.stringMatching(/north\.yaml has the name/) },
    ]);
  });
});

describe("decisions in bulk", () => {
  /** Two routine approvals, and first in order an area whose LNG was mistyped. */
  async function mistyped() {
    const propane = careful({
      from: "2026-12",
      adjustment: { fuels: { propane: 1 }, basePrice: 100000, coefficient: 0.2 },
    });
    const shop = retailer({ city: careful(), east: propane, west: propane });
    await shop.run("import", shop.file("a.csv", "検針月,LNG\n2027-01,12200"));
    return shop;
  }

  test("a person is asked first, with the doubtful row last, and a script is not", async () => {
    const shop = await mistyped();
    const { code, questions } = await shop.answering("", "approve --all --month 2027-01");
    // Propane went from 111,220 to 115,360: 153 × 0.22 less 112 × 0.22.
    expect(questions).toEqual([
      expect.stringMatching(/east +2027-01 +33\.66 +\+9\.02 +approval\n.* west .*\n.* city .*price-move/),
    ]);
    expect([code, shop.has("east")]).toEqual([1, false]);
    expect((await shop.run("approve --all --month 2027-01")).json.approved).toHaveLength(3);
  });

  test("yes goes on", async () => {
    const shop = await mistyped();
    expect([(await shop.answering("ｙ", "approve --all --month 2027-01")).code, shop.has("city")]).toEqual([0, true]);
  });

  test("--cause takes the routine approvals alone, with no question, and names the rest", async () => {
    const shop = await mistyped();
    const { questions, err } = await shop.answering("", "approve --all --month 2027-01 --cause approval");
    expect([questions, ["city", "east", "west"].map(shop.has)]).toEqual([[], [false, true, true]]);
    expect(err).toMatch(/Left out.*price-move.*city 2027-01/);
    expect(await shop.run("approve --all --month 2027-01 --cause aproval")).toMatchObject({ code: 2 });
  });

  test("a stray edit does not go out under the reason of a late subsidy", async () => {
    const taking = (changes) => area({ from: "2027-01", subsidy: "national", ...changes });
    const shop = retailer({ north: taking(), south: taking() });
    const subsidy = (yen) =>
      shop.put(
        "national.yaml",
        `subsidies: [{ from: 2027-01, until: 2027-01, yenPerM3: ${yen}, confirmed: true, source: 告示 }]`,
      );
    subsidy(0);
    await shop.run("run");
    subsidy(10);
    shop.setArea("north", taking({ plans: plansAt(1) }));
    const correct = "correct --all --month 2027-01 --reason 国の支援が決まったため";
    expect((await shop.answering("n", correct)).questions).toEqual([expect.stringContaining("differ in cause")]);
    expect((await shop.run(`${correct} --cause subsidy`)).json.corrected).toMatchObject([{ area: "south" }]);

    const [south, index] = [shop.read("south/2027-01/index.html"), shop.read("index.html")];
    expect([/お詫び|訂正/.test(south + index), south.includes("《変更の内容》")]).toEqual([false, true]);
    await shop.run("correct north --month 2027-01 --reason 誤り");
    expect(shop.read("north/2027-01/index.html")).toContain("お詫び");
  });

  test("--month takes a range, whose months are compared with one another", async () => {
    const shop = retailer({ north: careful({ from: "2026-10" }) });
    const { json } = await shop.run("approve north --month 2026-01..2026-12");
    expect(json.approved.map(({ month }) => month)).toEqual(["2026-10", "2026-11", "2026-12"]);
    expect(shop.json("north/2026-12/r1/notice.json").comparedWith.previous.month).toBe("2026-11");
    shop.setArea("north", careful({ from: "2026-10", plans: plansAt(1) }));
    await shop.run("correct --all --month 2026-11..2027-01 --reason 誤り");
    expect(shop.json("north/2026-12/r2/notice.json").comparedWith.previous.revision).toBe(2);
    expect((await shop.run("approve north --month 2027-01..2026-12")).code).toBe(2);
  });
});

test("the first run at a terminal says what it would publish for a real area, and asks once", async () => {
  const shop = retailer({ north: area(), sample: area({}, { sample: true }) });
  const declined = await shop.answering("n", "run");
  expect(declined).toMatchObject({ code: 1, questions: [expect.stringMatching(/北地区.*north.*2026-12 to 2027-01/)] });
  expect([declined.questions[0].includes("sample"), shop.has("")]).toEqual([false, false]);
  expect((await shop.answering("y", "run --today 2026-11-01")).questions).toHaveLength(1);
  expect([(await shop.answering("n", "run")).questions, shop.has("north/2027-01")]).toEqual([[], true]);
  expect((await retailer({ sample: area({}, { sample: true }) }).answering("n", "run")).code).toBe(0);
});
