import { describe, expect, test } from "vitest";
import { area, retailer, version } from "../support/gencho.ts";
import { onCp, plan, seller } from "../support/seller.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";

const FLAT = { "2026-11": 500, "2026-12": 500, "2027-01": 500 };
/** December is out, at 500 yen per m³. */
async function trading(first = onCp()) {
  const shop = seller(first);
  await shop.take({ "2026-11": 500 });
  return shop;
}

describe("a revision", () => {
  // The unit price alone decides a large bill.
  test.each([
    [550, []],
    [550.01, ["2027-02 large-revision", "2027-01 large-revision"]],
  ])("from 500 to %d yen gives %j", async (unit, holds) => {
    const shop = await trading();
    shop.revise(onCp(), onCp({ from: "2027-01", plans: [plan(1000, unit)] }));
    await shop.take(FLAT);
    expect(await shop.holds()).toEqual(holds);
  });

  test("says which bill moves, and once approved does not come back", async () => {
    const shop = await trading();
    shop.revise(onCp(), onCp({ from: "2027-01", plans: [plan(1000, 600)] }));
    expect((await shop.take(FLAT)).err).toMatch(
      /bill for 10 m³ goes from 6,000 to 7,000 yen \(\+16\.7%\).*revision \+1,000/s,
    );
    await shop.run("approve north --month 2027-01");
    await shop.run("run");
    expect(shop.price("2027-02")).toBe("600.00");
  });

  const seasons = (summer) => [
    { name: "冬期", months: [12, 1, 2, 3], tiers: plan(1000, 300).tiers },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: plan(1000, summer).tiers },
  ];
  test.each([
    [
      "another season's table",
      { tiers: undefined, seasons: seasons(500) },
      { tiers: undefined, seasons: seasons(5000) },
    ],
    ["a discount", ...[0.03, 0.3].map((rate) => ({ discounts: [{ id: "set", name: "セット割", rate }] }))],
    ["the late-payment rate", { latePayment: 0.03 }, { latePayment: 0.3 }],
    ["a flow charge", { contractCharges: { maxHourly: 100 } }, { contractCharges: { maxHourly: 1000 } }],
    ["a plan that is renamed too", { id: "old", name: "旧" }, { id: "new", name: "新", equipmentCharge: 2000 }],
  ])("is held for a slip in %s", async (_, before, after) => {
    const withPlan = (from, more) =>
      onCp({ from, plans: [plan(), plan(1000, 500, { id: "other", name: "別", ...more })] });
    const shop = await trading(withPlan("2026-12", before));
    shop.revise(withPlan("2026-12", before), withPlan("2027-01", after));
    await shop.take({ "2026-12": 500 });
    expect(await shop.holds()).toEqual(["2027-01 large-revision"]);
  });

  test("that was meant does not hide a slip in another season", async () => {
    const shop = await trading(onCp({ plans: [plan(0, 0, { tiers: undefined, seasons: seasons(500) })] }));
    const raised = seasons(5000).with(0, { ...seasons(500)[0], tiers: plan(1000, 360).tiers });
    shop.revise(
      onCp({ plans: [plan(0, 0, { tiers: undefined, seasons: seasons(500) })] }),
      onCp({ from: "2027-01", plans: [plan(0, 0, { tiers: undefined, seasons: raised })] }),
    );
    expect((await shop.take({ "2026-12": 500 })).err).toMatch(
      /from 4,000 to 4,600 yen \(\+15\.0%\).*その他期.*from 500\.00 to 5,000\.00 yen/,
    );
  });

  test("that bills a new customer early says that it is in doubt, until one of its months is out", async () => {
    const shop = await trading();
    shop.revise(onCp(), onCp({ from: "2027-01", newCustomersFrom: "2026-12-01", plans: [plan(1000, 5000)] }));
    const bill = () => shop.run("bill north --plan general --month 2026-12 --usage 10 --supply-start 2026-12-02");
    expect(await bill()).toMatchObject({
      json: { holds: [{ cause: "large-revision" }] },
      err: expect.stringContaining("from 6,000 to 51,000"),
    });
    await shop.take({ "2026-12": 500 });
    await shop.run("approve north --month 2027-01");
    expect((await bill()).err).toBe("");
  });

  test("that is held does not vouch for the version after it", async () => {
    const shop = await trading();
    shop.revise(onCp(), ...["2027-01", "2027-02"].map((from) => onCp({ from, plans: [plan(1000, 5000)] })));
    await shop.take(FLAT);
    expect(await shop.holds()).toEqual(["2027-02 large-revision", "2027-01 large-revision"]);
  });

  test("that is held vouches for none where nothing has gone out either", async () => {
    const shop = seller(
      onCp({ from: "2026-06" }),
      ...["2026-12", "2027-01"].map((from) => onCp({ from, plans: [plan(1000, 5000)] })),
    );
    await shop.take({ "2026-11": 500, "2026-12": 500 });
    expect(await shop.holds()).toEqual(["2027-01 large-revision", "2026-12 large-revision"]);
  });

  test("that is added in front of published months is held against them", async () => {
    const shop = await trading();
    shop.revise(onCp({ from: "2026-11", plans: [plan(1000, 5000)] }), onCp());
    await shop.take({ "2026-10": 500 });
    expect(await shop.holds()).toEqual(["2026-11 large-revision"]);
  });

  test("onto another series is still looked at in every season", async () => {
    const plans = (summer) => [plan(0, 0, { tiers: undefined, seasons: seasons(summer) })];
    const shop = await trading(onCp({ plans: plans(500) }));
    const onMb = { series: { mb: { label: "MB" } }, averagePrice: "mb(-1) * 150" };
    shop.revise(onCp({ plans: plans(500) }), onCp({ from: "2027-01", plans: plans(5000) }, onMb));
    await shop.run("import", shop.file("a.csv", "年月,MB\n2026-12,500"));
    expect(await shop.holds()).toEqual(["2027-01 large-change"]);
  });

  test("onto figures that the old version cannot be priced from counts as a change", async () => {
    const decided = { series: { set: { label: "調整額" } }, amount: "set(0)" };
    const shop = await trading();
    shop.revise(onCp(), onCp({ from: "2027-01", adjustment: decided, plans: [plan(1000, 700)] }));
    await shop.run("import", shop.file("a.csv", "年月,調整額\n2027-01,5"));
    expect((await shop.run("status")).json.areas[0].held).toMatchObject([
      { holds: [{ cause: "large-change" }], breakdown: { parts: [{ cause: "revision", amount: "2050" }] } },
    ]);
  });
});

describe("a month's change", () => {
  const less = (amounts, key = "deductions") => onCp({ [key]: [{ label: "値引き", amounts }] });

  test.each([
    [{ "2027-01": 100 }, []],
    [{ "2027-01": 100.01, "2027-02": 125 }, ["2027-01 large-change"]],
    [{ "2027-01": 110, "2027-02": 110 }, ["2027-02 large-change", "2027-01 large-change"]],
    [{ "2027-01": 125.01, "2027-02": 125.01 }, ["2027-02 large-change", "2027-01 large-change"]],
  ])("by deductions of %j gives %j", async (amounts, holds) => {
    const shop = await trading();
    shop.revise(less({ "2027-02": 100, ...amounts }));
    await shop.take(FLAT);
    expect(await shop.holds()).toEqual(holds);
  });

  test("by a relief, a season or a subsidy is no doubt, and each is a part of its own", async () => {
    const seasons = [
      { name: "冬期", months: [1, 2], tiers: plan(1000, 100).tiers },
      { name: "その他期", months: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12], tiers: plan(1000, 150).tiers },
    ];
    const shop = seller({
      ...less({ "2027-01": 900 }, "reliefs"),
      subsidy: "national",
      plans: [plan(0, 0, { tiers: undefined, seasons })],
    });
    await shop.run("import", shop.file("a.csv", "検針月,支援単価\n2026-12,0\n2027-01,35"));
    await shop.take({ "2026-11": 500, "2026-12": 510 });
    expect(shop.json("north/2027-01/notice.json").breakdown).toEqual({
      plan: "general",
      usage: "10",
      parts: Object.entries({ fuel: "33", subsidy: "-350", deductions: "-900", season: "-500" }).map(
        ([cause, amount]) => ({ cause, amount }),
      ),
    });
    expect(shop.read("north/2027-01/index.html")).toMatch(/前月との差の内訳.*2,500円.*国の支援の増減.*△350円.*783円/s);
  });

  test("by a subsidy that the formula reads is the subsidy's", async () => {
    const shop = seller(onCp({}, { averagePrice: "cp(-1) * 150 - subsidy(0) * 500" }));
    await shop.run("import", shop.file("a.csv", "検針月,支援単価\n2026-12,0\n2027-01,10"));
    await shop.take({ "2026-11": 500, "2026-12": 500 });
    expect(shop.json("north/2027-01/notice.json").breakdown.parts).toEqual([{ cause: "subsidy", amount: "-110" }]);
    expect(shop.read("north/2027-01/index.html")).not.toContain("内訳");
  });

  test("still adds up after the month before is corrected, and its revision stays as published", async () => {
    const shop = await trading();
    await shop.take({ "2026-12": 510 });
    await shop.take({ "2026-11": 480 });
    await shop.run("correct north --month 2026-12 --reason 誤り");
    const amountIn = (path) => shop.json(`north/2027-01/${path}notice.json`).breakdown.parts[0].amount;
    expect([amountIn(""), amountIn("r1/")]).toEqual(["99", "33"]);
  });
});

describe("a doubted tariff", () => {
  const apart = [
    { id: "A", upTo: 10, basicCharge: 1000, baseUnitPrice: 500 },
    { id: "B", basicCharge: 1500, baseUnitPrice: 540 },
  ];
  test.each([
    [onCp({ plans: [plan(0, 0, { tiers: apart })] }), /tier A gives a bill of 6,000\.00 yen and tier B of 6,900\.00/],
    [onCp({}, { perVolume: 0.1 }), /bill for 10 m³ goes from 6,000 to 6,330/],
  ])("is held until one of its months has gone out (%#)", async (doubted, words) => {
    const shop = seller(doubted);
    expect((await shop.take({ "2026-11": 510, "2026-12": 510 })).err).toMatch(words);
    expect(await shop.holds()).toEqual(["2027-01 tariff-doubt", "2026-12 tariff-doubt"]);
    await shop.run("approve north --month 2027-01");
    await shop.take({ "2027-01": 510 });
    expect([await shop.holds(), shop.has("north/2026-12"), shop.has("north/2027-02")]).toEqual([[], true, true]);
  });

  test("is not held in a sample area", async () => {
    const shop = retailer({ north: area({ plans: [plan(0, 0, { tiers: apart })] }, { sample: true }) });
    expect((await shop.run("run")).json).toMatchObject({ recorded: 2, held: 0 });
  });
});

describe("what was published is the yardstick", () => {
  test("a column in another unit is held, and so is each month after it", async () => {
    const shop = await trading();
    await shop.take({ "2026-11": 5000, "2026-12": 5100, "2027-01": 5200 });
    expect((await shop.holds()).sort()).toEqual([
      "2027-01 large-change",
      "2027-01 price-move",
      "2027-02 large-change",
      "2027-02 price-move",
    ]);
  });

  test("also where nothing has gone out yet", async () => {
    const shop = seller(onCp());
    await shop.take({ "2026-10": 500, "2026-11": 5100, "2026-12": 5200 });
    expect(await shop.holds()).toEqual(["2027-01 price-move", "2026-12 price-move"]);
  });

  test("a month between reviews repeats the review, and one correction mends them all", async () => {
    const shop = await trading(onCp({}, { every: 6 }));
    const { err } = await shop.take({ "2026-11": 600 }, "2027-01-05");
    expect(shop.price("2027-03")).toBe("500.00");
    expect((await shop.run("calc north --month 2027-04 --today 2027-01-05")).json.adjustment).toBe("0.00");
    expect(err).toContain("correct north --month 2026-12..2027-03");
  });

  test("but not from a figure that was taken back, until that month is corrected", async () => {
    const shop = await trading(onCp({}, { every: 6 }));
    await shop.run("retract cp --month 2026-11");
    await shop.take({ "2026-11": 510 }, "2027-01-05");
    expect(await shop.holds("2027-01-05")).toEqual(["2027-03 retracted-figure"]);
    await shop.run("correct north --month 2026-12..2027-02 --reason 誤り");
    await shop.run("run --today 2027-01-05");
    expect(shop.price("2027-03")).toBe("503.30");
  });

  test("or a person approves that, which is asked once", async () => {
    const shop = await trading(onCp({}, { every: 6 }));
    await shop.run("retract cp --month 2026-11");
    await shop.run("approve north --month 2027-03 --today 2027-01-05");
    for (const today of ["2027-02-05", "2027-03-05"]) await shop.run(`run --today ${today}`);
    expect(["2027-04", "2027-05"].map(shop.price)).toEqual(["500.00", "500.00"]);
  });

  test("a figure that was taken back is in no doubt while the tariff folder gives it too", async () => {
    const shop = await trading(onCp({}, { every: 6 }));
    shop.put("series.csv", "年月,CP\n2026-11,500");
    await shop.run("retract cp --month 2026-11");
    await shop.run("run --today 2027-01-05");
    expect(shop.price("2027-03")).toBe("500.00");
  });

  test("a moving base goes on from where the published months left it", async () => {
    const shop = await trading(onCp({}, { movingBase: true, deadBand: 5 }));
    // Replayed, December's 520 would have moved the base, and added 6 yen.
    await shop.take({ "2026-11": 520, "2026-12": 510 });
    expect(shop.price("2027-01")).toBe("500.00");
  });

  test("a moved first month shifts no review unseen", async () => {
    const shop = await trading(onCp({}, { every: 6 }));
    shop.revise(onCp({ from: "2026-09" }, { every: 6 }));
    await shop.take({ "2026-08": 520, "2027-02": 540 }, "2027-01-05");
    expect(await shop.holds("2027-01-05")).toContain("2027-03 version-edited");
    expect((await shop.run("status --today 2027-01-05")).json.areas[0].differing[0].causes).toEqual(["version-edited"]);
  });

  test.each(["bill north --plan general --usage 10", "calc north"])(
    "%s says that the month is held",
    async (command) => {
      const shop = await trading();
      await shop.take({ "2026-12": 5000 });
      expect(await shop.run(`${command} --month 2027-01`)).toMatchObject({
        json: { holds: [{ cause: "price-move" }, { cause: "large-change" }] },
        err: expect.stringContaining("is held"),
      });
      expect(await shop.run(`${command} --month 2026-12`)).toMatchObject({ err: "" });
    },
  );
});

describe("a correction", () => {
  test("mends a bill's rounding, and names it", async () => {
    const shop = await trading(
      onCp({ plans: [plan(1000, 500.5, { rounding: { charge: "up 10" } })], household: undefined }),
    );
    shop.revise(onCp({ plans: [plan(1000, 500.5)], household: undefined }));
    expect((await shop.run("run")).err).toContain("(version-edited)");
    await shop.run("correct --all --month 2026-12 --reason 端数処理の誤り");
    expect((await shop.run("bill north --plan general --month 2026-12 --usage 7")).json.charge).toBe("4503");
    expect(shop.json("north/2026-12/notice.json").correction.edits).toEqual([
      { key: "plans.general.rounding.charge", before: "up 10", after: "truncate 1" },
    ]);
    expect(shop.read("north/2026-12/index.html")).toMatch(/ガス料金の端数処理.*10円未満切り上げ.*1円未満切り捨て/);
  });

  test("is refused under --expect once its figures have changed", async () => {
    const shop = await trading();
    await shop.take({ "2026-11": 510 });
    const { fingerprint } = (await shop.run("correct north --month 2026-12 --dry-run")).json;
    const correct = () => shop.run(`correct north --month 2026-12 --reason 誤り --expect ${fingerprint}`);
    await shop.take({ "2026-11": 520 });
    expect([(await correct()).code, shop.price("2026-12")]).toEqual([1, "500.00"]);
    await shop.take({ "2026-11": 510 });
    expect([(await correct()).code, shop.price("2026-12")]).toEqual([0, "503.30"]);
  });

  test("that is itself in doubt asks a person first", async () => {
    const shop = await trading();
    shop.revise(onCp({ plans: [plan(1000, 5000)] }));
    const { questions } = await shop.answering("n", "correct north --month 2026-12 --reason 誤り");
    expect([questions, shop.price("2026-12")]).toEqual([[expect.stringContaining("from 6,000 to 51,000")], "500.00"]);
  });
});

describe("a typed figure", () => {
  async function guessing(more = { approval: "required" }) {
    const site = await standIn();
    const shop = retailer({ north: { name: "北地区", versions: [version({ from: "2027-02" })], ...more } }, site.env);
    const guess = () => shop.file("a.csv", "検針月,LNG\n2027-02,121000");
    await shop.run("import --today 2026-12-21", guess());
    site.release(2026, "2026-12-25", flatYear(...Array(11).fill(120_000)));
    const held = async () => (await shop.run("status --today 2026-12-25")).json.areas[0].held;
    return { shop, guess, held };
  }

  test("is marked where it is approved, and is not said to come from the statistics", async () => {
    const { shop } = await guessing();
    expect((await shop.say("approve north --month 2027-02 --today 2026-12-21")).out).toMatch(
      /Entered by hand: lng.*121,000.*nothing has checked it/,
    );
    expect(shop.read("north/2027-02/index.html")).not.toContain("貿易統計");
  });

  test("is held once release day contradicts it, until it is taken back", async () => {
    const { shop, held } = await guessing();
    await shop.run("run --fetch --today 2026-12-25");
    expect(await held()).toMatchObject([
      { holds: [{ cause: "premature-average", own: "120000" }, { cause: "approval" }] },
    ]);
    expect((await shop.run("retract LNG --month 2027-02 --today 2026-12-25")).json).toMatchObject({
      value: "121000",
      now: "120000",
    });
    expect(await held()).toMatchObject([{ holds: [{ cause: "approval" }], figures: { averagePrice: "120000" } }]);
    expect((await shop.say("export")).out).toMatch(/"price":"121000".*"kind":"retraction"/s);
  });

  test("or confirmed", async () => {
    const { shop, guess, held } = await guessing();
    await shop.run("run --fetch --today 2026-12-25");
    await shop.run("import --today 2026-12-25", guess());
    expect(await held()).toMatchObject([{ holds: [{ cause: "approval" }], figures: { averagePrice: "121000" } }]);
  });

  test("that has gone out is named when release day contradicts it, and then corrected", async () => {
    const { shop } = await guessing({});
    await shop.run("run --today 2026-12-21");
    expect((await shop.run("run --fetch --today 2026-12-25")).err).toContain("statistics contradict");
    expect((await shop.run("retract lng --month 2027-02 --today 2026-12-25")).json.published).toHaveLength(1);
    expect((await shop.run("run --today 2026-12-25")).err).toContain("correct north --month 2027-02");
  });

  test.each([
    ["typed after release day", "2026-12-26", 150_000, (shop, file, day) => shop.run(`import --today ${day}`, file)],
    [
      "put in the tariff folder",
      "2026-12-21",
      121_000,
      (shop, _, __, csv) => shop.put("fuel-prices/announced.csv", csv),
    ],
  ])("that was %s and went out unchecked is named until it is replaced", async (_, day, price, enter) => {
    const site = await standIn();
    const shop = retailer({ north: area({ from: "2027-02" }) }, site.env);
    const csv = `検針月,LNG\n2027-02,${price}`;
    await enter(shop, shop.file("a.csv", csv), day, csv);
    await shop.run(`run --today ${day}`);
    expect(shop.read("north/2027-02/index.html")).not.toContain("貿易統計");
    site.release(2026, "2026-12-25", flatYear(...Array(11).fill(120_000)));
    expect((await shop.run("run --fetch --today 2026-12-28")).err).toMatch(/statistics contradict.*120,000/s);
    await shop.run("import --today 2026-12-28", shop.file("b.csv", "検針月,LNG\n2027-02,120000"));
    const { err } = await shop.run("run --today 2026-12-28");
    expect([err.includes("statistics contradict"), err.includes("correct north")]).toEqual([false, true]);
  });

  test("that is carried between reviews is held once when the statistics contradict it", async () => {
    const every = version({ from: "2027-02", adjustment: { ...version().adjustment, every: 6 } });
    const { shop, held } = await guessing({ versions: [every] });
    await shop.run("run --today 2026-12-21");
    expect((await shop.run("run --fetch --today 2027-01-05")).err).toContain("Held (premature-average)");
    await shop.run("approve north --month 2027-03 --today 2027-01-05");
    for (const today of ["2027-02-05", "2027-03-05"]) await shop.run(`run --today ${today}`);
    expect([await held(), shop.has("north/2027-04"), shop.has("north/2027-05")]).toEqual([[], true, true]);
  });

  test.each([
    ["replaced", (shop) => shop.run("import --today 2027-01-05", shop.file("b.csv", "検針月,LNG\n2027-02,120000"))],
    ["taken back", (shop) => shop.run("retract lng --month 2027-02 --today 2027-01-05")],
  ])("that is contradicted and then %s is carried no further, until its month is corrected", async (_, mend) => {
    const every = version({ from: "2027-02", adjustment: { ...version().adjustment, every: 6 } });
    const { shop } = await guessing({ versions: [every] });
    await shop.run("run --today 2026-12-21");
    await shop.run("run --fetch --today 2027-01-05");
    await mend(shop);
    expect((await shop.run("run --today 2027-01-05")).json).toMatchObject({ recorded: 0, held: 1 });
    await shop.run("correct north --month 2027-02 --reason 誤り --today 2027-01-05");
    await shop.run("run --today 2027-01-05");
    expect(shop.json("north/2027-03/notice.json").averagePrice).toBe("120000");
  });

  test("that bears out a reference figure releases the months that carry on from it", async () => {
    const every = version({ from: "2026-06", adjustment: { ...version().adjustment, every: 12 } });
    const shop = retailer({ north: { name: "北地区", versions: [every] } });
    await shop.run("run --allow-revised");
    expect((await shop.run("run --today 2027-01-05")).json.recorded).toBe(0);
    const { price } = shop.json("north/2026-06/notice.json").fuels.lng;
    await shop.run("import --today 2027-01-05", shop.file("a.csv", `検針月,LNG\n2026-06,${price}`));
    expect((await shop.run("run --today 2027-01-05")).json.recorded).toBe(1);
  });

  test("that is taken back brings back the one before it, and can be imported again", async () => {
    const shop = seller(onCp());
    for (const cp of [510, 610]) await shop.run("import", shop.file("a.csv", `年月,CP\n2026-11,${cp}`));
    const retract = () => shop.run("retract CP --month 2026-11");
    expect([(await retract()).json.now, (await retract()).json.now]).toEqual(["510", null]);
    expect(await retract()).toMatchObject({ code: 1, err: expect.stringContaining("nothing was retracted") });
    await shop.take({ "2026-11": 510 });
    expect(shop.price("2026-12")).toBe("503.30");
    await retract();
    expect((await shop.run("run")).err).toContain("2026-12 stays as recorded, but cannot be priced today");
  });

  test("may be a subsidy", async () => {
    const shop = retailer({ north: area({ from: "2027-01", subsidy: "national" }) });
    await shop.run("import", shop.file("a.csv", "検針月,支援単価\n2027-01,18"));
    await shop.run("retract 国の支援 --month 2027-01");
    expect((await shop.run("run")).err).toContain("subsidy-unconfirmed");
  });
});

test("a retraction that is given again takes no second figure back unasked", async () => {
  const shop = retailer();
  const take = (price) => shop.run("import", shop.file("a.csv", `検針月,LNG\n2027-02,${price}`));
  const retract = (answer) => shop.answering(answer, "retract lng --month 2027-02 --json");
  for (const price of [118000, 119000, 191000]) await take(price);
  expect(await retract("n")).toMatchObject({ questions: [], json: { value: "191000", now: "119000" } });
  const again = await retract("n");
  expect([again.code, again.questions]).toEqual([1, [expect.stringContaining("191,000 was already retracted")]]);
  expect((await shop.run("retract lng --month 2027-02 --expect 191000")).code).toBe(1);
  expect((await retract("y")).json).toMatchObject({ value: "119000", now: "118000" });
  await take(120000);
  expect((await retract("n")).json).toMatchObject({ value: "120000", now: "118000" });
});

test("a held month whose average is taken back cannot be approved on revised statistics", async () => {
  const shop = retailer({ north: area({ from: "2026-06", until: "2026-06" }, { approval: "required" }) });
  await shop.run("import", shop.file("a.csv", "検針月,LNG\n2026-06,90000"));
  expect((await shop.run("run")).json.held).toBe(1);
  await shop.run("retract lng --month 2026-06");
  expect((await shop.run("approve north --month 2026-06")).err).toContain("has only revised statistics");
  expect(shop.has("north/2026-06/notice.json")).toBe(false);
});
