import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MOCK_ESTAT_APP_ID } from "../support/estat.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildYearFromLngPrices, renderEstatCsv } from "../support/statistics-files.ts";

// Tests the second route to the statistics, on a laptop.

const TODAY = "--today 2026-12-25";
const CREDIT = "サービスの内容は国によって保証されたものではありません";

async function setUpFetching(appId = MOCK_ESTAT_APP_ID) {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(10).fill(120_000), 123_000));
  const env = { ...estat.env, GENCHO_ESTAT_APP_ID: appId };
  const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) }, env);
  const getLngPrice = () => {
    const { price, basis } = company.json("north/2027-02/notice.json").fuels.lng;
    return `${price} ${basis}`;
  };
  return { estat, env, company, getLngPrice };
}

test("both routes lead to one download, and the site credits the API", async () => {
  const { estat, company, getLngPrice } = await setUpFetching();
  expect((await company.run(`run --fetch ${TODAY}`)).json.tasks).toEqual([]);
  expect((await company.run(`run --fetch ${TODAY}`)).json.filesWritten).toBe(0);
  expect([getLngPrice(), estat.requests.filter(({ kind }) => kind === "file").length]).toEqual([
    "121000 release-day",
    1,
  ]);
  for (const page of ["index.html", "north/index.html"]) expect(company.read(page)).toContain(CREDIT);
});

test("without an application id the API is neither asked nor credited", async () => {
  const { estat, company } = await setUpFetching("");
  await company.run(`run --fetch ${TODAY}`);
  expect(estat.requests.map(({ kind }) => kind)).toEqual(["listing", "page", "file", "customs"]);
  expect(company.read("index.html")).not.toContain(CREDIT);
});

test("the API alone gives the release-day price, even if its titles name no stage", async () => {
  const { estat, company, getLngPrice } = await setUpFetching();
  estat.hasPlainApiTitles = true;
  estat.faults.listing = respondWithStatus(404);
  const { code, json } = await company.run(`run --fetch ${TODAY}`);
  expect([code, getLngPrice()]).toEqual([0, "121000 release-day"]);
  expect(json.tasks).toMatchObject([{ code: "fix-fetch", role: "engineer", areas: [], deadline: "2026-12-25" }]);
});

test("a catalogue that lags behind the pages delays nothing", async () => {
  const { estat, company } = await setUpFetching();
  const answers = new Map();
  estat.faults.api = (response, body, { url }) => response.end(answers.set(url, answers.get(url) ?? body).get(url));
  await company.run(`run --fetch ${TODAY}`);
  estat.release(2026, "2027-01-28", buildYearFromLngPrices(...Array(10).fill(120_000), 123_000, 126_000));
  expect((await company.run("run --fetch --today 2027-01-28")).json).toMatchObject({ recorded: 1, tasks: [] });
});

test.each(["file", "page", "listing"])(
  "a lagging catalogue does not check last year while the %s is not found",
  async (part) => {
    const { estat, company } = await setUpFetching();
    company.setArea("north", buildTestArea({ from: "2027-05" }));
    const renderLastYear = (december) => buildYearFromLngPrices(...Array(11).fill(120_000), december);
    estat.release(2026, "2027-01-28", renderLastYear(120_000));
    estat.release(2027, "2027-02-26", buildYearFromLngPrices(120_000));
    const answers = new Map();
    estat.faults.api = (response, body, { url }) => response.end(answers.set(url, answers.get(url) ?? body).get(url));
    await company.run("run --fetch --today 2027-02-26");
    estat.release(2026, "2027-03-12", renderLastYear(129_000));
    const thisYear = company.file("2027.csv", renderEstatCsv(2027, buildYearFromLngPrices(120_000, 120_000)));
    await company.run("import --today 2027-03-30", thisYear);
    estat.faults[part] = respondWithStatus(404);
    expect((await company.run("run --fetch --today 2027-03-30")).json.recorded).toBe(0);
    delete estat.faults[part];
    estat.release(2027, "2027-03-30", buildYearFromLngPrices(120_000, 120_000));
    await company.run("run --fetch --today 2027-03-31");
    expect(company.json("north/2027-05/notice.json").fuels.lng.price).toBe("123000");
  },
);

const answerWithStatus =
  (STATUS) =>
  (response, _, { url }) =>
    response.end(JSON.stringify({ GET_DATA_CATALOG: { RESULT: { STATUS, ERROR_MSG: url } } }));
const redirectTo =
  (address) =>
  (response, _, { url }) =>
    response.writeHead(302, { Location: `${address}?from=${encodeURIComponent(url)}` }).end();

test.each([
  ["a bad id", answerWithStatus(100), "does not accept the application id"],
  ["a fault of the server", answerWithStatus(200), "is down"],
  ["no match", answerWithStatus(1), "lists no CSV file"],
  ["HTTP 403", (response, _, { url }) => response.writeHead(403).end(url), "refuses our requests"],
  ["a maintenance page", respondWithStatus(200, "<p>メンテナンス中です</p>"), "is under maintenance"],
  ["a redirect to another origin", redirectTo("http://127.0.0.1:9/"), "off its own origin"],
  [
    "a redirect that repeats the request in its path",
    (response) => response.writeHead(302, { Location: `http://127.0.0.1:9/from/${MOCK_ESTAT_APP_ID}` }).end(),
    "off its own origin",
  ],
  ["endless redirects", redirectTo("/rest/3.0/app/json/getDataCatalog"), "redirects without end"],
  ["a dropped connection", (response) => response.destroy(), "is down"],
])("after %s the pages take over, and the engineer's task does not show the id", async (_, fault, finding) => {
  const { estat, company, getLngPrice } = await setUpFetching();
  estat.faults.api = fault;
  const run = await company.run(`run --fetch ${TODAY}`);
  expect([run.code, getLngPrice()]).toEqual([0, "121000 release-day"]);
  const status = await company.run(`status ${TODAY}`);
  expect(status.json.tasks).toMatchObject([{ code: "fix-fetch", message: expect.stringContaining(finding) }]);
  const ledger = readFileSync(join(company.data, "ledger.db"), "latin1");
  expect([run.out, run.err, status.out, ledger].join()).not.toContain(MOCK_ESTAT_APP_ID);
  delete estat.faults.api;
  expect((await company.run(`run --fetch ${TODAY}`)).json.tasks).toEqual([]);
});

test("removing a bad id finishes its task at the next fetch", async () => {
  const { env, company } = await setUpFetching("mistyped");
  expect((await company.run(`run --fetch ${TODAY}`)).json.tasks).toHaveLength(1);
  delete env.GENCHO_ESTAT_APP_ID;
  expect((await company.run(`run --fetch ${TODAY}`)).json.tasks).toEqual([]);
});
