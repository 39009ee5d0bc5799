import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseEstatMonthPage } from "../../functions/statistics/downloading/estat-pages.ts";
import { StatisticsDownloader } from "../../functions/statistics/downloading/statistics-downloader.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { startLocalHttpServer } from "../support/servers.ts";
import {
  buildYearFromLngPrices,
  LNG_CODE,
  OCTOBER_TRADE_STATISTICS,
  renderCustomsTimeSeriesCsv,
  renderEstatCsv,
  SEPTEMBER_TRADE_STATISTICS,
} from "../support/statistics-files.ts";

// Tests `run --fetch` against a mock of e-Stat and of the customs site.

/** Builds the statistics of 2026, with LNG at 120,000 yen a tonne until October and at the given prices after that. */
const buildStatisticsFor2026 = (...later) => buildYearFromLngPrices(...Array(10).fill(120_000), ...later);

async function setUpCompanyAndEstat(areas) {
  const estat = await startMockEstatForTest();
  const company = createTestCompany(areas ?? { north: buildTestArea({ from: "2027-01" }) }, estat.env);
  return { estat, company, runFetchOnDay: (day, flags = "") => company.run(`run --fetch --today ${day}${flags}`) };
}

const readPublishedLng = (company, month) => company.json(`north/${month}/notice.json`).fuels.lng;

test("successive releases across New Year each publish one month, and revised statistics never alter a recorded month", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
  await company.run("run");
  const releases = [
    ["2026-12-25", "2027-02", "121000", () => estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000))],
    [
      "2027-01-28",
      "2027-03",
      "124000",
      () => estat.release(2026, "2027-01-28", buildStatisticsFor2026(126_000, 126_000)),
    ],
    [
      "2027-02-25",
      "2027-04",
      "129000",
      () => {
        estat.release(2026, "2027-02-25", buildStatisticsFor2026(126_000, 129_000), "1-12月：確報");
        estat.release(2027, "2027-02-25", buildYearFromLngPrices(132_000));
      },
    ],
    [
      "2027-03-30",
      "2027-05",
      "135000",
      () => {
        estat.release(2026, "2027-03-12", buildStatisticsFor2026(127_000, 135_000), "1-12月：確々報");
        estat.release(2027, "2027-03-30", buildYearFromLngPrices(135_000, 135_000));
      },
    ],
    [
      "2027-04-28",
      "2027-06",
      "136000",
      () => estat.release(2027, "2027-04-28", buildYearFromLngPrices(135_000, 135_000, 138_000)),
    ],
  ];
  const published = {};
  for (const [day, month, price, release] of releases) {
    release();
    const { code, json, err } = await runFetchOnDay(day);
    expect([code, json.recorded, err]).toEqual([0, 1, expect.not.stringContaining("warning")]);
    expect(readPublishedLng(company, month)).toMatchObject({ price, basis: "release-day" });
    published[month] = company.read(`north/${month}/notice.json`);

    estat.requests.length = 0;
    expect((await runFetchOnDay(day)).json).toEqual({ recorded: 0, held: 0, filesWritten: 0, tasks: [] });
    expect(estat.requests.map(({ kind }) => kind)).toEqual(["listing", "page"]);
  }
  for (const [month, text] of Object.entries(published)) expect(company.read(`north/${month}/notice.json`)).toBe(text);
  expect(estat.requests[0].userAgent).toMatch(/^gencho\/\d/);
});

test("the real releases give the real averages, each with the hash of its stored source file", async () => {
  const fuels = { lng: 0.9, lpg: 0.05, propane: 0.05 };
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat({
    north: buildTestArea({ adjustment: { fuels, basePrice: 100000, coefficient: 0.08 } }),
  });
  for (const [day, figures, month, prices] of [
    ["2026-10-29", SEPTEMBER_TRADE_STATISTICS, "2026-12", ["116780", "113870", "111220"]],
    ["2026-11-27", OCTOBER_TRADE_STATISTICS, "2027-01", ["121780", "116390", "115360"]],
  ]) {
    const { file } = estat.release(2026, day, figures);
    await runFetchOnDay(day);
    expect(Object.values(company.json(`north/${month}/notice.json`).fuels).map(({ price }) => price)).toEqual(prices);
    const hash = createHash("sha256").update(file).digest("hex");
    expect(readPublishedLng(company, month).months.map(({ sha256 }) => sha256)).toEqual([hash, hash, hash]);
    expect(readFileSync(join(company.data, "raw", hash), "utf8")).toBe(file);
  }
});

test("a window over New Year waits while last year's file cannot be read", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat({ north: buildTestArea({ from: "2027-04" }) });
  estat.release(2026, "2027-01-28", buildStatisticsFor2026(126_000, 126_000));
  await runFetchOnDay("2027-01-28");
  estat.release(2026, "2027-02-25", buildStatisticsFor2026(126_000, 129_000), "1-12月：確報");
  estat.release(2027, "2027-02-25", buildYearFromLngPrices(132_000));
  estat.faults[2026] = respondWithStatus(403);
  expect(await runFetchOnDay("2027-02-25", " --allow-revised")).toMatchObject({ code: 1, json: { recorded: 0 } });
  estat.faults = {};
  await runFetchOnDay("2027-02-26");
  expect(readPublishedLng(company, "2027-04")).toMatchObject({ price: "129000", basis: "release-day" });
});

describe("when e-Stat fails, the problem is named and nothing wrong is published", () => {
  const serveEditedFile = (edit) => ({ file: (response, body) => response.end(edit(body)) });
  const sendTruncatedResponse = (response, body) =>
    response.writeHead(200, { "Content-Length": body.length }).write(body.slice(0, 900), () => response.destroy());
  test.each([
    ["e-Stat is down", { listing: respondWithStatus(500) }],
    ["e-Stat is down", { page: (response) => response.destroy() }],
    ["e-Stat was cut off", { file: sendTruncatedResponse }],
    ["e-Stat is under maintenance", { listing: respondWithStatus(503, "ただいまメンテナンス中です") }],
    ["e-Stat is under maintenance", { file: respondWithStatus(200, "<html>システムメンテナンスのお知らせ</html>") }],
    ["changed beyond recognition", { listing: respondWithStatus(200, "<div id=app></div>") }],
    ["changed beyond recognition", { page: (response, body) => response.end(body.replace("9桁速報)", "暫定)")) }],
    ["is cut off", serveEditedFile((body) => body.slice(0, body.indexOf("'271113020'") + 40))],
    ["is cut off", serveEditedFile((body) => body.slice(0, body.indexOf("2,2026,'271113020'")))],
    ["not to this year total", serveEditedFile((body) => body.replace(",615000000,", ",615000001,"))],
    ["has to be tonnes", serveEditedFile((body) => body.replace("'271111000',  ,MT", "'271111000',  ,KG"))],
    ["These are exports", serveEditedFile((body) => body.replaceAll("\n2,", "\n1,"))],
    ["lacks lng for 2026-11", serveEditedFile(() => renderEstatCsv(2026, buildStatisticsFor2026()))],
    ["lacks lng for 2026-01 to 2026-11", serveEditedFile(() => renderEstatCsv(2025, buildStatisticsFor2026(123_000)))],
    ["limit of 5 MB", { listing: respondWithStatus(200, " ".repeat(6 * 1024 * 1024)) }],
  ])("%s (%#)", async (expectedMessage, faults) => {
    const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000));
    estat.faults = faults;
    expect(await runFetchOnDay("2026-12-25")).toMatchObject({
      code: 1,
      err: expect.stringContaining(expectedMessage),
      json: { recorded: 1 },
    });
    expect(company.json("north/latest.json").month).toBe("2027-01");
    estat.faults = {};
    expect(await runFetchOnDay("2026-12-25")).toMatchObject({ code: 0, json: { recorded: 1 } });
  });

  test("the published site stays as it was", async () => {
    const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
    await company.run("run");
    const before = readModificationTimes(company.site);
    estat.faults.listing = respondWithStatus(403);
    expect([(await runFetchOnDay("2026-12-25")).code, readModificationTimes(company.site)]).toEqual([1, before]);
  });

  test("a slow source is given three tries", async () => {
    const estat = await startMockEstatForTest();
    estat.faults.listing = (response) => response.write("<html>");
    const downloader = new StatisticsDownloader({
      version: "0",
      estatUrl: estat.url,
      customsUrl: estat.url,
      timeoutMs: 500,
      backOffMs: 1,
    });
    await expect(downloader.routes[0].fetchListing()).rejects.toThrow("e-Stat is too slow");
    expect(estat.requests).toHaveLength(3);
  });

  test("a temporary error is overcome by a retry", async () => {
    const { estat, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000));
    estat.faults.file = (response) => {
      estat.faults = {};
      response.writeHead(502).end();
    };
    expect(await runFetchOnDay("2026-12-25")).toMatchObject({ code: 0, json: { recorded: 2 } });
  });

  test("no link or redirect leads off the source's origin", async () => {
    const visits = [];
    const otherServer = await startLocalHttpServer((request, response) =>
      response.end(String(visits.push(request.url))),
    );
    onTestFinished(otherServer.close);
    const { estat, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000));
    estat.faults.file = (response) => response.writeHead(302, { Location: otherServer.url }).end();
    expect((await runFetchOnDay("2026-12-25")).err).toContain("off its own origin");
    estat.fileOrigin = otherServer.url;
    expect([(await runFetchOnDay("2026-12-25")).err, visits]).toEqual([
      expect.stringContaining("off its own origin"),
      [],
    ]);
  });
});

describe("the cross-check", () => {
  test("holds the month and shows both figures, until the two agree", async () => {
    const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000));
    const agreeing = estat.customs;
    estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026(123_001) });
    const { code, json, err } = await runFetchOnDay("2026-12-25");
    expect([code, json.held, company.has("north/2027-02")]).toEqual([0, 1, false]);
    expect(err).toContain("e-Stat has 5,000,000 t for 615,000,000 thousand yen, customs 5,000,000 t for 615,005,000");

    estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026() });
    expect((await runFetchOnDay("2026-12-26")).json.held).toBe(1);
    estat.faults.customs = respondWithStatus(404);
    expect([
      (await runFetchOnDay("2026-12-26")).json.held,
      (await company.run("run --today 2026-12-26")).json.held,
    ]).toEqual([1, 1]);
    Object.assign(estat, { faults: {}, customs: agreeing });
    expect((await runFetchOnDay("2026-12-27")).json).toMatchObject({ recorded: 1, held: 0 });
  });

  test("keeps the month held when its figure is fixed only in the next month's release", async () => {
    const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(132_000));
    estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026(123_000) });
    await runFetchOnDay("2026-12-25");
    estat.release(2026, "2027-01-28", buildStatisticsFor2026(123_000, 123_000));
    expect(await runFetchOnDay("2027-01-28")).toMatchObject({
      json: { recorded: 1, held: 1 },
      err: expect.stringContaining("uses the first figure"),
    });
    expect([company.has("north/2027-02"), readPublishedLng(company, "2027-03").price]).toEqual([false, "122000"]);
  });

  test("prices from e-Stat's reissue when it was e-Stat that was wrong", async () => {
    const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(132_000));
    estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026(123_000) });
    await runFetchOnDay("2026-12-25");
    estat.release(2026, "2026-12-28", buildStatisticsFor2026(123_000));
    await runFetchOnDay("2026-12-28");
    expect(readPublishedLng(company, "2027-02")).toMatchObject({ price: "121000", basis: "release-day" });
  });

  test.each([
    ["is down", { faults: { customs: respondWithStatus(500) } }],
    ["refuses our requests", { faults: { customs: respondWithStatus(403) } }],
    ["is behind", { customs: renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026() }) }],
  ])("warns and goes on when customs %s", async (expectedMessage, state) => {
    const { estat, runFetchOnDay } = await setUpCompanyAndEstat();
    estat.release(2026, "2026-12-25", buildStatisticsFor2026(123_000));
    Object.assign(estat, state);
    expect(await runFetchOnDay("2026-12-25")).toMatchObject({
      code: 0,
      json: { recorded: 2 },
      err: expect.stringContaining(expectedMessage),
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

test("a first fetch after April stores last year's file too", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat({ north: buildTestArea({ from: "2027-03" }) });
  estat.release(2026, "2027-03-12", buildStatisticsFor2026(126_000, 129_000), "1-12月：確々報");
  estat.release(2027, "2027-04-28", buildYearFromLngPrices(132_000, 135_000, 138_000));
  expect(await runFetchOnDay("2027-05-10", " --allow-revised")).toMatchObject({ code: 0, json: { recorded: 4 } });
  expect(readPublishedLng(company, "2027-05")).toMatchObject({ price: "132000", basis: "revised" });
});

test("a fetched file of one port's tonnage is refused", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
  estat.release(2026, "2026-12-25", {
    ...buildStatisticsFor2026(123_000),
    [LNG_CODE]: Array(11).fill([900_000, 108_000_000]),
  });
  expect(await runFetchOnDay("2026-12-25")).toMatchObject({
    code: 1,
    err: expect.stringContaining("is 900,000 t, where about"),
  });
  expect(company.has("north/2027-02")).toBe(false);
});

test("the yearly revision of the customs time series does not count as a disagreement", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat({ north: buildTestArea({ from: "2027-04" }) });
  estat.release(2026, "2027-02-25", buildStatisticsFor2026(126_000, 129_000), "1-12月：確報");
  estat.release(2027, "2027-02-25", buildYearFromLngPrices(132_000));
  estat.faults.customs = respondWithStatus(404);
  await runFetchOnDay("2027-02-25");
  Object.assign(estat, {
    faults: {},
    customs: renderCustomsTimeSeriesCsv({
      2026: buildStatisticsFor2026(127_000, 135_000),
      2027: buildYearFromLngPrices(132_000),
    }),
  });
  expect(await runFetchOnDay("2027-03-15")).toMatchObject({ code: 0, err: expect.stringContaining("確々報") });
  expect((await company.run("status --today 2027-03-15")).json.disagreements).toEqual([]);
});

test("a disagreement that appears after publication names the month and fails the run, until an average is imported", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
  estat.release(2026, "2026-12-25", buildStatisticsFor2026(132_000));
  estat.faults.customs = respondWithStatus(404);
  await runFetchOnDay("2026-12-25");
  Object.assign(estat, { faults: {}, customs: renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026(123_000) }) });
  const disputedMonthPattern = /Already published.*: \[北地区\] north 2027-02\n/;
  expect(await runFetchOnDay("2026-12-26")).toMatchObject({
    code: 1,
    err: expect.stringMatching(disputedMonthPattern),
  });
  expect((await company.say("status --today 2026-12-26")).out).toMatch(disputedMonthPattern);
  await company.run("import --today 2026-12-26", company.file("a.csv", "検針月,LNG\n2027-02,121000"));
  expect(await runFetchOnDay("2026-12-26")).toMatchObject({
    code: 0,
    err: expect.stringContaining("gencho correct north"),
  });
});

test("a month that was approved despite a disagreement is not disputed again", async () => {
  const { estat, company, runFetchOnDay } = await setUpCompanyAndEstat();
  estat.release(2026, "2026-12-25", buildStatisticsFor2026(132_000));
  estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildStatisticsFor2026(123_000) });
  await runFetchOnDay("2026-12-25");
  await company.run("approve north --month 2027-02 --today 2026-12-25");
  expect([(await runFetchOnDay("2026-12-26")).code, company.has("north/2027-02")]).toEqual([0, true]);
});
