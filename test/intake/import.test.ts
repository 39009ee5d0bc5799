import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { area, retailer } from "../support/gencho.ts";
import { customsSeries, estatFile, flatYear, LNG } from "../support/statistics-files.ts";

const year2026 = (...later) => estatFile(2026, flatYear(...Array(10).fill(120_000), ...later));

function setUp() {
  const shop = retailer({ north: area({ from: "2024-01" }) });
  let files = 0;
  return {
    shop,
    take: (content, flags) => shop.run(`import ${flags}`, shop.file(`f${files++}.csv`, content)),
    lng: async (month, today) => {
      const { price, basis } = (await shop.run(`calc north --month ${month} --today ${today}`)).json.fuels.lng;
      return `${price} ${basis}`;
    },
  };
}

test.each([
  ["2026-12-25", "121000 release-day"],
  ["2027-01-31", "121000 release-day"],
  // Too late to be the day's release, it only adds November to the real September and October.
  ["2027-02-01", "123600 revised"],
])("an official file with November, brought on %s, gives %s", async (today, price) => {
  const { take, lng } = setUp();
  await take(year2026(123_000), `--today ${today}`);
  expect(await lng("2027-02", today)).toBe(price);
});

test("--released and --stage date a file", async () => {
  const { take, lng } = setUp();
  await take(year2026(123_000), "--today 2027-06-01 --released 2026-12-25 --stage 9桁速報");
  expect(await lng("2027-02", "2027-06-01")).toBe("121000 release-day");
});

test("an undated file never displaces a dated release, and says so", async () => {
  const { take, lng } = setUp();
  const { json } = await take(
    "年月,燃料,数量,金額\n2026-10,LNG,1000,90000\n2026-11,LNG,1000,123000",
    "--today 2026-12-25",
  );
  expect(json.files[0]).toMatchObject({
    months: 1,
    summary: expect.stringContaining("2026-10 differ from the ledger's"),
  });
  expect([await lng("2027-01", "2026-12-25"), await lng("2027-02", "2026-12-25")]).toEqual([
    "121780 release-day",
    "123930 revised",
  ]);
});

test.each([
  [year2026(123_000), ""],
  [year2026(123_000), " --stage 9桁速報"],
  [year2026(123_000), " --released 2026-12-25"],
  ["検針月,LNG\n2027-02,121000", ""],
])("the same file twice changes nothing (%#)", async (content, flags) => {
  const { take } = setUp();
  expect((await take(content, `--today 2026-12-25${flags}`)).json.files[0].recorded).toBe(true);
  expect((await take(content, `--today 2026-12-26${flags}`)).json.files[0].recorded).toBe(false);
});

test("a later import of an announced average replaces the earlier one", async () => {
  const { take, lng } = setUp();
  for (const price of ["112780", "121790"]) await take(`検針月,LNG\n2027-01,${price}`, "--today 2026-12-20");
  expect(await lng("2027-01", "2026-12-20")).toBe("121790 announced");
  const { json } = await take("検針月,LNG\n2027-01,112780", "--today 2026-12-20");
  expect(json.files[0].summary).toContain("was 121,790, and is now 112,780");
  expect(await lng("2027-01", "2026-12-20")).toBe("112780 announced");
});

test("two releases that are caught up with on one day each price their own window", async () => {
  const { take, lng } = setUp();
  await take(year2026(123_000), "--today 2027-01-28");
  await take(year2026(126_000, 126_000), "--today 2027-01-28");
  expect([await lng("2027-02", "2027-01-28"), await lng("2027-03", "2027-01-28")]).toEqual([
    "121000 release-day",
    "124000 release-day",
  ]);
});

test("last year's file completes a window over New Year, unless it differs and has no day", async () => {
  const { take, lng } = setUp();
  await take(year2026(126_000, 126_000), "--today 2027-01-28");
  await take(estatFile(2027, flatYear(132_000)), "--today 2027-02-25");
  await take(year2026(126_000, 129_000), "--today 2027-02-25");
  expect(await lng("2027-04", "2027-02-25")).toBe("128000 revised");
  await take(year2026(126_000, 126_000), "--today 2027-02-25");
  expect(await lng("2027-04", "2027-02-25")).toBe("128000 release-day");
  await take(year2026(126_000, 129_000), "--today 2027-02-25 --released 2027-02-25 --stage 確報");
  expect(await lng("2027-04", "2027-02-25")).toBe("129000 release-day");
});

test("one bad file among several records none", async () => {
  const { shop } = setUp();
  const { code, err } = await shop.run(
    "import",
    shop.file("good.csv", "検針月,LNG\n2027-02,121000"),
    shop.file("bad.csv", "検針月,LNG\n2027-03,x"),
  );
  expect([code, err, existsSync(shop.data)]).toEqual([1, expect.stringContaining("bad.csv:2"), false]);
});

test.each([
  ["--released 2026-12-21", "is after today"],
  ["--released 2026-11-27", "cannot have been released by 2026-11-27"],
])("%s is refused", async (flags, words) => {
  expect((await setUp().take(year2026(123_000), flags)).err).toContain(words);
});

test.each([
  ["the ledger's earlier figures", true, "128000 release-day"],
  ["no earlier figures", false, "131330 revised"],
])(
  "the time series, brought after the year's revision to %s, is not taken for release day's",
  async (_, earlier, price) => {
    const { take, lng } = setUp();
    if (earlier) await take(year2026(126_000, 126_000), "--today 2027-01-28");
    const revised = { 2026: flatYear(...Array(10).fill(120_000), 127_000, 135_000), 2027: flatYear(132_000) };
    await take(customsSeries(revised), "--today 2027-03-15");
    expect(await lng("2027-04", "2027-03-15")).toBe(price);
  },
);

test("nor is a December that may have come out again with January", async () => {
  const { take, lng } = setUp();
  await take(year2026(126_000, 129_000), "--today 2027-02-26");
  expect(await lng("2027-03", "2027-02-26")).toBe("125000 revised");
});

test.each([
  ["a column Custom", year2026(123_000).replace("Year,HS", "Year,Custom,HS"), '"Custom"'],
  [
    "one port's tonnage",
    estatFile(2026, { ...flatYear(...Array(11).fill(1)), [LNG]: Array(11).fill([1_500_000, 180_000_000]) }),
    "1,500,000 t",
  ],
  ["one port's time series", customsSeries({ 2026: { ...flatYear(1), [LNG]: [[65_000, 9_100_000]] } }), "65,000 t"],
])("an official file with %s is refused", async (_, content, words) => {
  expect(await setUp().take(content, "--today 2026-12-25")).toMatchObject({
    code: 1,
    err: expect.stringContaining(words),
  });
});

test("a wrong table in the ledger does not keep the nation's out", async () => {
  const { shop } = setUp();
  await shop.run("restore", "test/ledger/format-1.jsonl");
  const file = shop.file("f.csv", estatFile(2027, flatYear(130_000, 130_000)));
  expect((await shop.run("import --today 2027-03-30", file)).json.files).toMatchObject([{ recorded: true }]);
});
