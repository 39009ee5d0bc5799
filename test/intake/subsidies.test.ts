import { expect, test } from "vitest";
import { area, retailer } from "../support/gencho.ts";

const city = () => retailer({ north: area({ from: "2027-01", subsidy: "national" }) });
const subsidyIn = async (shop, month) => (await shop.run(`calc north --month ${month} --fuel lng=100000`)).json.subsidy;

test.each([
  "検針月,支援単価\n2027年4月,7.5",
  "使用月,支援単価（円/m3）,出典\n2027年3月,7.5,資源エネルギー庁",
  "meterMonth,yenPerM3\n2027-04,7.5",
  "使用月,検針月,支援単価\nR9.3,R9.4,7.5円",
])("%j is April's subsidy, confirmed", async (content) => {
  const shop = city();
  const { out } = await shop.say("import", shop.file("s.csv", content));
  expect(out).toContain("Meter month 2027-04 (gas used in 2027-03): 7.5 yen");
  expect(await subsidyIn(shop, "2027-04")).toEqual({ yenPerM3: "7.5", confirmed: true });
});

test("a month column that could mean either is refused", async () => {
  const shop = city();
  expect((await shop.run("import", shop.file("s.csv", "月,支援単価\n2027年4月,7"))).err).toContain(
    '"使用月" or "検針月"',
  );
});

test("the latest import outranks national.yaml, and an edit there is said to do nothing", async () => {
  const shop = city();
  const take = async (yen) =>
    (await shop.run("import", shop.file("s.csv", `検針月,支援単価\n2027-01,${yen}`))).json.files[0];
  expect([(await take(5)).summary, (await take(5)).recorded]).toEqual([
    expect.stringContaining("not the 4 of national.yaml"),
    false,
  ]);
  expect([(await take(6)).summary, (await take(5)).recorded]).toEqual([expect.stringContaining("in place of 5"), true]);
  shop.put(
    "national.yaml",
    "subsidies: [{ from: 2027-01, until: 2027-01, yenPerM3: 9, confirmed: true, source: 告示 }]",
  );
  expect((await shop.run("run")).err).toContain("not the 9 of national.yaml");
  expect(shop.json("north/latest.json").subsidy.yenPerM3).toBe("5");
});

test.each([
  [45, 0],
  [45.1, 1],
])("a subsidy of %d holds %i", async (yen, held) => {
  const shop = city();
  await shop.run("import", shop.file("s.csv", `検針月,支援単価\n2027-01,${yen}`));
  expect((await shop.run("run")).json.held).toBe(held);
});
