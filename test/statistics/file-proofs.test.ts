import { describe, expect, test } from "vitest";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  buildYearFromLngPrices,
  LNG_CODE,
  renderCustomsSearchCsv,
  renderEstatCsv,
} from "../support/statistics-files.ts";

// Tests which files give a month its release-day price. Every month has 5,000,000 tonnes of LNG, so a window's price is
// the plain mean of its months' prices.

const renderYearFile = (year, ...lastPrices) =>
  renderEstatCsv(year, buildYearFromLngPrices(...(year === 2026 ? Array(10).fill(120_000) : []), ...lastPrices));
const toThousandYen = (price) => price * 5000;
const renderSearch = (prices) =>
  renderCustomsSearchCsv(
    Object.entries(prices).map(([month, price]) => ["2711.11-000", month, 5_000_000, toThousandYen(price)]),
    { request: LNG_CODE },
  );
const renderOwnTable = (prices) =>
  [
    "年月,燃料,数量,金額",
    ...Object.entries(prices).map(([month, price]) => `${month},LNG,5000000,${toThousandYen(price)}`),
  ].join("\n");

function setUpMonth(month) {
  const company = createTestCompany({ north: buildTestArea({ from: month, until: month }) });
  return {
    company,
    importOn: (day, content, flags = "") =>
      company.say(`import --today ${day}${flags && ` ${flags}`}`, company.file("f.csv", content)),
    /** Gives the price that a run would publish, or else the message of the month's task. */
    async describeOutcome(day, flags = "") {
      const { json } = await company.run(`status --today ${day}${flags && ` ${flags}`}`);
      if (json.areas[0].ready.length === 0) return json.tasks.map(({ message }) => message).join();
      const { price, basis } = (await company.run(`calc north --month ${month} --today ${day}`)).json.fuels.lng;
      return `${price} ${basis}`;
    },
  };
}

const WHOLE_WINDOW = { "2026/09": 120_000, "2026/10": 120_000, "2026/11": 123_000 };
const WAITS_FOR_NOVEMBER = expect.stringContaining("waits for e-Stat's whole file (統計品別表) for 2026-11");

describe("a file with only some months", () => {
  test.each([
    ["a search", renderSearch({ "2026/11": 123_000 }), ""],
    ["a search for two months", renderSearch({ "2026/10": 120_000, "2026/11": 123_000 }), ""],
    ["a table", renderOwnTable({ "2026/11": 123_000 }), "--stage 9桁速報"],
  ])("such as %s makes the month wait for the whole file, even with --allow-revised", async (_, content, flags) => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", content, flags);
    expect(await describeOutcome("2026-12-25", "--allow-revised")).toEqual(WAITS_FOR_NOVEMBER);
    await importOn("2026-12-28", renderYearFile(2026, 123_000));
    expect(await describeOutcome("2026-12-28")).toBe("121000 release-day");
  });

  test("is enough if it holds the whole window", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", renderSearch({ "2026/11": 123_000 }));
    await importOn("2026-12-26", renderSearch(WHOLE_WINDOW));
    expect(await describeOutcome("2026-12-26")).toBe("121000 release-day");
  });

  test("is not completed by last month's release that was imported on the same day", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-03");
    await importOn("2027-01-28", renderYearFile(2026, 123_000));
    await importOn("2027-01-28", renderSearch({ "2026/12": 126_000 }));
    expect(await describeOutcome("2027-01-28")).toContain("whole file (統計品別表) for 2026-12");
  });

  test("leaves only revised figures once the next release has replaced its own", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", renderSearch({ "2026/11": 123_000 }));
    await importOn("2027-01-28", renderYearFile(2026, 126_000, 126_000));
    expect(await describeOutcome("2027-01-28")).toContain("has only revised statistics");
    expect(await describeOutcome("2027-01-28", "--allow-revised")).toBe("122000 revised");
  });
});

describe("a table of one's own with a slip", () => {
  const MISTYPED = renderOwnTable({ "2026/09": 120_000, "2026/10": 120_000, "2026/11": 132_000 });

  test.each([
    ["the table again, with its stage", renderOwnTable(WHOLE_WINDOW), "--stage 9桁速報"],
    ["the table again, with no flag", renderOwnTable(WHOLE_WINDOW), ""],
    ["the table again, with another day", renderOwnTable(WHOLE_WINDOW), "--released 2026-12-26"],
    ["the one row", renderOwnTable({ "2026/11": 123_000 }), ""],
    ["the official file", renderYearFile(2026, 123_000), ""],
  ])("is mended by %s", async (_, content, flags) => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", MISTYPED, "--stage 9桁速報");
    expect(await describeOutcome("2026-12-25")).toBe("124000 release-day");
    await importOn("2026-12-26", content, flags);
    expect(await describeOutcome("2026-12-26")).toBe("121000 release-day");
  });

  test("in an earlier month is mended by that month's row, and a mend is undone by the first table", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", renderOwnTable(WHOLE_WINDOW), "--stage 9桁速報");
    expect((await importOn("2026-12-26", renderOwnTable({ "2026/10": 126_000 }))).out).toContain(
      "replace those of the earlier table",
    );
    expect(await describeOutcome("2026-12-26")).toBe("123000 release-day");
    await importOn("2026-12-27", renderOwnTable(WHOLE_WINDOW));
    expect(await describeOutcome("2026-12-27")).toBe("121000 release-day");
  });

  test("in an earlier month is mended by that month's row, even if it is dated a day later", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", renderOwnTable(WHOLE_WINDOW), "--released 2026-12-25");
    await importOn("2026-12-26", renderOwnTable({ "2026/10": 126_000 }), "--released 2026-12-26");
    expect(await describeOutcome("2026-12-26")).toBe("123000 release-day");
  });

  test("is mended in the latest release that has the month, unless a whole earlier table comes again", async () => {
    const { company, importOn, describeOutcome } = setUpMonth("2027-03");
    const nextWindow = { "2026/10": 120_000, "2026/11": 132_000, "2026/12": 120_000 };
    await importOn("2026-12-25", renderOwnTable(WHOLE_WINDOW), "--stage 9桁速報");
    await importOn("2027-01-28", renderOwnTable(nextWindow), "--stage 9桁速報");
    await importOn("2027-01-29", renderOwnTable({ ...WHOLE_WINDOW, "2026/09": 126_000 }));
    await importOn("2027-01-29", renderOwnTable({ "2026/11": 126_000 }));
    expect(await describeOutcome("2027-01-29")).toBe("122000 release-day");
    company.setArea("north", buildTestArea({ from: "2027-02" }));
    expect((await company.run("calc north --month 2027-02 --today 2027-01-29")).json.fuels.lng.price).toBe("123000");
  });

  test("is not mended by a table whose rows say that they are revised", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", renderOwnTable(WHOLE_WINDOW), "--stage 9桁速報");
    await importOn("2027-03-15", MISTYPED.replace(/$/gm, ",確々報").replace("確々報", "stage"));
    expect(await describeOutcome("2027-03-15")).toBe("121000 release-day");
  });

  test("calls for a correction if it is mended after publishing", async () => {
    const { company, importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-25", MISTYPED, "--stage 9桁速報");
    await company.run("run --today 2026-12-25");
    await importOn("2026-12-26", renderOwnTable(WHOLE_WINDOW));
    expect(await describeOutcome("2026-12-26")).toContain("gencho correct north --month 2027-02");
  });

  test("does not outrank the official file, and the import says so", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn("2026-12-26", renderYearFile(2026, 123_000));
    expect((await importOn("2026-12-26", MISTYPED, "--released 2026-12-25")).out).toContain("are not used for prices");
    expect(await describeOutcome("2026-12-26")).toBe("121000 release-day");
  });
});

describe("last year's file, from 1 March", () => {
  const JANUARYS_COPY = renderYearFile(2026, 120_000, 120_000);
  const REVISED_COPY = renderYearFile(2026, 120_000, 129_000);

  async function setUpMay() {
    const may = setUpMonth("2027-05");
    await may.importOn("2027-01-29", JANUARYS_COPY);
    await may.importOn("2027-03-30", renderYearFile(2027, 120_000, 120_000));
    return may;
  }

  test.each(["", "--released 2027-01-29"])(
    "is not checked by January's copy (%s), whatever --allow-revised says",
    async (flags) => {
      const { importOn, describeOutcome } = await setUpMay();
      expect((await importOn("2027-03-30", JANUARYS_COPY, flags)).out).toContain("does not count as the check of 2026");
      expect(await describeOutcome("2027-03-30", "--allow-revised")).toContain(
        "check of e-Stat's statistics file for 2026",
      );
    },
  );

  test.each([
    ["a copy that differs", "2027-03-30", REVISED_COPY, "", "123000"],
    ["a copy that differs and comes some days later", "2027-04-02", REVISED_COPY, "", "123000"],
    ["a copy that is dated in March", "2027-04-02", REVISED_COPY, "--released 2027-03-12", "123000"],
    ["an unchanged copy that is dated in March", "2027-03-30", JANUARYS_COPY, "--released 2027-03-12", "120000"],
  ])("is checked by %s", async (_, day, content, flags, price) => {
    const { importOn, describeOutcome } = await setUpMay();
    await importOn(day, content, flags);
    expect(await describeOutcome(day)).toBe(`${price} release-day`);
  });

  test("keeps its revision when January's copy is imported afterwards", async () => {
    const { importOn, describeOutcome } = await setUpMay();
    await importOn("2027-03-30", REVISED_COPY);
    await importOn("2027-03-30", JANUARYS_COPY);
    expect(await describeOutcome("2027-03-30")).toBe("123000 release-day");
  });

  const FEBRUARYS_COPY = renderYearFile(2026, 120_000, 120_300);

  test.each([
    ["January's copy, dated that day", JANUARYS_COPY, "--released 2027-03-02"],
    ["February's copy", FEBRUARYS_COPY, ""],
  ])("waits for the revision, and uses it, after %s was imported on 2 March", async (_, content, flags) => {
    const { importOn, describeOutcome } = setUpMonth("2027-05");
    await importOn("2027-01-29", JANUARYS_COPY);
    await importOn("2027-03-02", content, flags);
    await importOn("2027-03-30", renderYearFile(2027, 120_000, 120_000));
    expect((await importOn("2027-03-30", content)).out).toContain("does not count as the check of 2026");
    await importOn("2027-03-31", REVISED_COPY);
    expect(await describeOutcome("2027-03-31")).toBe("123000 release-day");
  });

  test("keeps a dated revision when an older copy that gencho never had is imported", async () => {
    const { importOn, describeOutcome } = await setUpMay();
    await importOn("2027-03-30", REVISED_COPY, "--released 2027-03-12");
    expect((await importOn("2027-03-30", FEBRUARYS_COPY)).out).toContain("were left out");
    expect(await describeOutcome("2027-03-30")).toBe("123000 release-day");
  });

  test("is checked by a fresh download of a revision that was dated earlier in March", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-05");
    await importOn("2027-03-15", REVISED_COPY, "--released 2027-03-12");
    await importOn("2027-03-30", renderYearFile(2027, 120_000, 120_000));
    await importOn("2027-03-30", REVISED_COPY);
    expect(await describeOutcome("2027-03-30")).toBe("123000 release-day");
  });

  test("counts if it is imported just before this year's", async () => {
    const { importOn, describeOutcome } = setUpMonth("2027-05");
    await importOn("2027-03-30", REVISED_COPY, "--released 2027-03-12");
    await importOn("2027-03-30", renderYearFile(2027, 120_000, 120_000));
    expect(await describeOutcome("2027-03-30")).toBe("123000 release-day");
  });
});

test.each(["2027-01-25", "2027-02-25"])(
  "a file that was imported while the clock said %s can be imported again",
  async (fastDay) => {
    const { importOn, describeOutcome } = setUpMonth("2027-02");
    await importOn(fastDay, renderYearFile(2026, 123_000));
    await importOn("2026-12-25", renderYearFile(2026, 123_000));
    expect([await describeOutcome("2026-12-25"), await describeOutcome(fastDay)]).toEqual(
      Array(2).fill("121000 release-day"),
    );
  },
);
