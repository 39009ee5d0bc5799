import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseEstatMonthPage } from "../../functions/statistics/downloading/estat-pages.ts";
import { StatisticsDownloader } from "../../functions/statistics/downloading/statistics-downloader.ts";
import { writeTimes } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";
import { serve } from "../support/servers.ts";
import { answerWith, standIn } from "../support/stand-in.ts";
import {
  customsSeries,
  estatFile,
  flatYear,
  LNG,
  OCTOBER_RELEASE,
  SEPTEMBER_RELEASE,
} from "../support/statistics-files.ts";

/** 2026 with LNG at 120,000 until October, and then at the given prices. */
const year2026 = (...later) => flatYear(...Array(10).fill(120_000), ...later);

async function setUp(areas) {
  const site = await standIn();
  const shop = retailer(areas ?? { north: area({ from: "2027-01" }) }, site.env);
  return { site, shop, fetchOn: (day, flags = "") => shop.run(`run --fetch --today ${day}${flags}`) };
}

const lngIn = (shop, month) => shop.json(`north/${month}/notice.json`).fuels.lng;

test("successive releases across New Year each publish one month, and no revision alters a recorded one", async () => {
  const { site, shop, fetchOn } = await setUp();
  await shop.run("run");
  const releases = [
    ["2026-12-25", "2027-02", "121000", () => site.release(2026, "2026-12-25", year2026(123_000))],
    ["2027-01-28", "2027-03", "124000", () => site.release(2026, "2027-01-28", year2026(126_000, 126_000))],
    [
      "2027-02-25",
      "2027-04",
      "129000",
      () => {
        site.release(2026, "2027-02-25", year2026(126_000, 129_000), "1-12月：確報");
        site.release(2027, "2027-02-25", flatYear(132_000));
      },
    ],
    [
      "2027-03-30",
      "2027-05",
      "135000",
      () => {
        site.release(2026, "2027-03-12", year2026(127_000, 135_000), "1-12月：確々報");
        site.release(2027, "2027-03-30", flatYear(135_000, 135_000));
      },
    ],
    ["2027-04-28", "2027-06", "136000", () => site.release(2027, "2027-04-28", flatYear(135_000, 135_000, 138_000))],
  ];
  const published = {};
  for (const [day, month, price, release] of releases) {
    release();
    const { code, json, err } = await fetchOn(day);
    expect([code, json.recorded, err]).toEqual([0, 1, expect.not.stringContaining("warning")]);
    expect(lngIn(shop, month)).toMatchObject({ price, basis: "release-day" });
    published[month] = shop.read(`north/${month}/notice.json`);

    site.requests.length = 0;
    expect((await fetchOn(day)).json).toEqual({ recorded: 0, held: 0, filesWritten: 0 });
    expect(site.requests.map(({ kind }) => kind)).toEqual(["listing", "page"]);
  }
  for (const [month, text] of Object.entries(published)) expect(shop.read(`north/${month}/notice.json`)).toBe(text);
  expect(site.requests[0].userAgent).toMatch(/^gencho\/\d/);
});

test("the real releases give the real averages, each traceable to its bytes", async () => {
  const fuels = { lng: 0.9, lpg: 0.05, propane: 0.05 };
  const { site, shop, fetchOn } = await setUp({
    north: area({ adjustment: { fuels, basePrice: 100000, coefficient: 0.08 } }),
  });
  for (const [day, figures, month, prices] of [
    ["2026-10-29", SEPTEMBER_RELEASE, "2026-12", ["116780", "113870", "111220"]],
    ["2026-11-27", OCTOBER_RELEASE, "2027-01", ["121780", "116390", "115360"]],
  ]) {
    const { file } = site.release(2026, day, figures);
    await fetchOn(day);
    expect(Object.values(shop.json(`north/${month}/notice.json`).fuels).map(({ price }) => price)).toEqual(prices);
    const hash = createHash("sha256").update(file).digest("hex");
    expect(lngIn(shop, month).months.map(({ sha256 }) => sha256)).toEqual([hash, hash, hash]);
    expect(readFileSync(join(shop.data, "raw", hash), "utf8")).toBe(file);
  }
});

test("a window over New Year waits while last year's file cannot be read", async () => {
  const { site, shop, fetchOn } = await setUp({ north: area({ from: "2027-04" }) });
  site.release(2026, "2027-01-28", year2026(126_000, 126_000));
  await fetchOn("2027-01-28");
  site.release(2026, "2027-02-25", year2026(126_000, 129_000), "1-12月：確報");
  site.release(2027, "2027-02-25", flatYear(132_000));
  site.faults[2026] = answerWith(403);
  expect(await fetchOn("2027-02-25", " --allow-revised")).toMatchObject({ code: 1, json: { recorded: 0 } });
  site.faults = {};
  await fetchOn("2027-02-26");
  expect(lngIn(shop, "2027-04")).toMatchObject({ price: "129000", basis: "release-day" });
});

describe("a fault at e-Stat is named, and nothing wrong is published", () => {
  const edited = (edit) => ({ file: (response, body) => response.end(edit(body)) });
  const cutOff = (response, body) =>
    response.writeHead(200, { "Content-Length": body.length }).write(body.slice(0, 900), () => response.destroy());
  test.each([
    ["e-Stat is down", { listing: answerWith(500) }],
    ["e-Stat is down", { page: (response) => response.destroy() }],
    ["e-Stat was cut off", { file: cutOff }],
    ["e-Stat is under maintenance", { listing: answerWith(503, "ただいまメンテナンス中です") }],
    ["e-Stat is under maintenance", { file: answerWith(200, "<html>システムメンテナンスのお知らせ</html>") }],
    ["changed beyond recognition", { listing: answerWith(200, "<div id=app></div>") }],
    ["changed beyond recognition", { page: (response, body) => response.end(body.replace("9桁速報)", "暫定)")) }],
    ["is cut off", edited((body) => body.slice(0, body.indexOf("'271113020'") + 40))],
    ["is cut off", edited((body) => body.slice(0, body.indexOf("2,2026,'271113020'")))],
    ["not to this year total", edited((body) => body.replace(",615000000,", ",615000001,"))],
    ["has to be tonnes", edited((body) => body.replace("'271111000',  ,MT", "'271111000',  ,KG"))],
    ["These are exports", edited((body) => body.replaceAll("\n2,", "\n1,"))],
    ["lacks lng for 2026-11", edited(() => estatFile(2026, year2026()))],
    ["lacks lng for 2026-01 to 2026-11", edited(() => estatFile(2025, year2026(123_000)))],
    ["limit of 5 MB", { listing: answerWith(200, " ".repeat(6 * 1024 * 1024)) }],
  ])("%s (%#)", async (words, faults) => {
    const { site, shop, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(123_000));
    site.faults = faults;
    expect(await fetchOn("2026-12-25")).toMatchObject({
      code: 1,
      err: expect.stringContaining(words),
      json: { recorded: 1 },
    });
    expect(shop.json("north/latest.json").month).toBe("2027-01");
    site.faults = {};
    expect(await fetchOn("2026-12-25")).toMatchObject({ code: 0, json: { recorded: 1 } });
  });

  test("and the site stays as it was", async () => {
    const { site, shop, fetchOn } = await setUp();
    await shop.run("run");
    const before = writeTimes(shop.site);
    site.faults.listing = answerWith(403);
    expect([(await fetchOn("2026-12-25")).code, writeTimes(shop.site)]).toEqual([1, before]);
  });

  test("a slow source is given three tries", async () => {
    const site = await standIn();
    site.faults.listing = (response) => response.write("<html>");
    const sources = new StatisticsDownloader({
      version: "0",
      estatUrl: site.url,
      customsUrl: site.url,
      timeoutMs: 500,
      backOffMs: 1,
    });
    await expect(sources.fetchLinksByYear()).rejects.toThrow("e-Stat is too slow");
    expect(site.requests).toHaveLength(3);
  });

  test("a passing fault is ridden out", async () => {
    const { site, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(123_000));
    site.faults.file = (response) => {
      site.faults = {};
      response.writeHead(502).end();
    };
    expect(await fetchOn("2026-12-25")).toMatchObject({ code: 0, json: { recorded: 2 } });
  });

  test("no link or redirect leads off the source's origin", async () => {
    const visits = [];
    const elsewhere = await serve((request, response) => response.end(String(visits.push(request.url))));
    onTestFinished(elsewhere.close);
    const { site, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(123_000));
    site.faults.file = (response) => response.writeHead(302, { Location: elsewhere.url }).end();
    expect((await fetchOn("2026-12-25")).err).toContain("off its own origin");
    site.fileOrigin = elsewhere.url;
    expect([(await fetchOn("2026-12-25")).err, visits]).toEqual([expect.stringContaining("off its own origin"), []]);
  });
});

describe("the cross-check", () => {
  test("holds the month and shows both figures, until the two agree", async () => {
    const { site, shop, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(123_000));
    const agreeing = site.customs;
    site.customs = customsSeries({ 2026: year2026(123_001) });
    const { code, json, err } = await fetchOn("2026-12-25");
    expect([code, json.held, shop.has("north/2027-02")]).toEqual([0, 1, false]);
    expect(err).toContain("e-Stat has 5,000,000 t for 615,000,000 thousand yen, customs 5,000,000 t for 615,005,000");

    site.customs = customsSeries({ 2026: year2026() });
    expect((await fetchOn("2026-12-26")).json.held).toBe(1);
    site.faults.customs = answerWith(404);
    expect([(await fetchOn("2026-12-26")).json.held, (await shop.run("run --today 2026-12-26")).json.held]).toEqual([
      1, 1,
    ]);
    Object.assign(site, { faults: {}, customs: agreeing });
    expect((await fetchOn("2026-12-27")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test("keeps the month held when only the next release mends the figure that it rests on", async () => {
    const { site, shop, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(132_000));
    site.customs = customsSeries({ 2026: year2026(123_000) });
    await fetchOn("2026-12-25");
    site.release(2026, "2027-01-28", year2026(123_000, 123_000));
    expect(await fetchOn("2027-01-28")).toMatchObject({
      json: { recorded: 1, held: 1 },
      err: expect.stringContaining("uses the first figure"),
    });
    expect([shop.has("north/2027-02"), lngIn(shop, "2027-03").price]).toEqual([false, "122000"]);
  });

  test("prices from e-Stat's reissue when it was e-Stat that was wrong", async () => {
    const { site, shop, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(132_000));
    site.customs = customsSeries({ 2026: year2026(123_000) });
    await fetchOn("2026-12-25");
    site.release(2026, "2026-12-28", year2026(123_000));
    await fetchOn("2026-12-28");
    expect(lngIn(shop, "2027-02")).toMatchObject({ price: "121000", basis: "release-day" });
  });

  test.each([
    ["is down", { faults: { customs: answerWith(500) } }],
    ["refuses our requests", { faults: { customs: answerWith(403) } }],
    ["is behind", { customs: customsSeries({ 2026: year2026() }) }],
  ])("warns and goes on when customs %s", async (words, state) => {
    const { site, fetchOn } = await setUp();
    site.release(2026, "2026-12-25", year2026(123_000));
    Object.assign(site, state);
    expect(await fetchOn("2026-12-25")).toMatchObject({
      code: 0,
      json: { recorded: 2 },
      err: expect.stringContaining(words),
    });
  });
});

test.each([
  ["2024年分 統計品別表 (輸入 1-12月：確定)", 12, "確定"],
  ["2021年12月分　統計品別表（輸入　１～１２月　確々報）", 12, "確々報"],
  ["2026年2月分 統計品別表 (輸入 1月:確報,2月:輸入９桁速報)", 2, "9桁速報"],
  ["2026年3月分 統計品別表 (輸入 1月-2月：確報、 3月：9桁速報)", 3, "9桁速報"],
])("the title %s is understood", (title, count, stage) => {
  const html = `<article class="stat-dataset_list-item"><a class="stat-dataset_list-detail-item-text">${title}</a>
    公開（更新）日 2026-11-27 <a href="/f" data-file_type="CSV"></a></article>`;
  const stages = [...parseEstatMonthPage(html).stages.values()];
  expect([stages.length, stages.at(-1)]).toEqual([count, stage]);
});

test("a first fetch after April takes in last year's file too", async () => {
  const { site, shop, fetchOn } = await setUp({ north: area({ from: "2027-03" }) });
  site.release(2026, "2027-03-12", year2026(126_000, 129_000), "1-12月：確々報");
  site.release(2027, "2027-04-28", flatYear(132_000, 135_000, 138_000));
  expect(await fetchOn("2027-05-10", " --allow-revised")).toMatchObject({ code: 0, json: { recorded: 4 } });
  expect(lngIn(shop, "2027-05")).toMatchObject({ price: "132000", basis: "revised" });
});

test("a fetched file of one port's tonnage is refused", async () => {
  const { site, shop, fetchOn } = await setUp();
  site.release(2026, "2026-12-25", { ...year2026(123_000), [LNG]: Array(11).fill([900_000, 108_000_000]) });
  expect(await fetchOn("2026-12-25")).toMatchObject({
    code: 1,
    err: expect.stringContaining("is 900,000 t, where about"),
  });
  expect(shop.has("north/2027-02")).toBe(false);
});

test("the year's revision in the time series is no disagreement", async () => {
  const { site, shop, fetchOn } = await setUp({ north: area({ from: "2027-04" }) });
  site.release(2026, "2027-02-25", year2026(126_000, 129_000), "1-12月：確報");
  site.release(2027, "2027-02-25", flatYear(132_000));
  site.faults.customs = answerWith(404);
  await fetchOn("2027-02-25");
  Object.assign(site, {
    faults: {},
    customs: customsSeries({ 2026: year2026(127_000, 135_000), 2027: flatYear(132_000) }),
  });
  expect(await fetchOn("2027-03-15")).toMatchObject({ code: 0, err: expect.stringContaining("確々報") });
  expect((await shop.run("status --today 2027-03-15")).json.disagreements).toEqual([]);
});

test("a disagreement that turns up after publication names the month and fails, until an average settles it", async () => {
  const { site, shop, fetchOn } = await setUp();
  site.release(2026, "2026-12-25", year2026(132_000));
  site.faults.customs = answerWith(404);
  await fetchOn("2026-12-25");
  Object.assign(site, { faults: {}, customs: customsSeries({ 2026: year2026(123_000) }) });
  const named = /Already published.*: \[北地区\] north 2027-02\n/;
  expect(await fetchOn("2026-12-26")).toMatchObject({ code: 1, err: expect.stringMatching(named) });
  expect((await shop.say("status --today 2026-12-26")).out).toMatch(named);
  await shop.run("import --today 2026-12-26", shop.file("a.csv", "検針月,LNG\n2027-02,121000"));
  expect(await fetchOn("2026-12-26")).toMatchObject({ code: 0, err: expect.stringContaining("gencho correct north") });
});

test("a month that was approved over a disagreement is not disputed again", async () => {
  const { site, shop, fetchOn } = await setUp();
  site.release(2026, "2026-12-25", year2026(132_000));
  site.customs = customsSeries({ 2026: year2026(123_000) });
  await fetchOn("2026-12-25");
  await shop.run("approve north --month 2027-02 --today 2026-12-25");
  expect([(await fetchOn("2026-12-26")).code, shop.has("north/2027-02")]).toEqual([0, true]);
});
