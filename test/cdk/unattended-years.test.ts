import { PutObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { buildAwsErrorResponse, buildMockAwsEnvironment, startMockAws } from "../support/aws.ts";
import { deployToMockAws, synthesizeGenchoStack } from "../support/deployment.ts";
import { MOCK_ESTAT_APP_ID } from "../support/estat.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, buildTestVersion, createTestCompany, runGencho } from "../support/gencho.ts";
import { BUTANE_CODE, LNG_CODE, PROPANE_CODE } from "../support/statistics-files.ts";

// Runs a stack for years on its schedule alone, with the real bundles under the template's own policies. Months are
// counted from January 2026, which is month 0.

const toYear = (month) => 2026 + Math.floor(month / 12);
const toMonthText = (month) => `${toYear(month)}-${String((month % 12) + 1).padStart(2, "0")}`;
const FIRST_METER_MONTH = 15;
const APP_ID_PARAMETER = "/gencho/estat-app-id";

/** Gives invented imports as [tonnes, thousand yen]. Each revision raises the value by enough to change a price. */
function inventImports(code, month, revisions) {
  const usualTonnes = { [LNG_CODE]: 5_000_000, [PROPANE_CODE]: 700_000, [BUTANE_CODE]: 80_000 }[code];
  const tonnes = usualTonnes + ((month * 7) % 5) * 3000;
  const usualPrice = code === LNG_CODE ? 118_000 : 108_000;
  return [tonnes, (tonnes / 1000) * (usualPrice + ((month * 37) % 23) * 410 + revisions * 900)];
}

/**
 * Counts a month's revisions by the day on which `newest` first comes out. A month is confirmed with the next month's
 * release, except December, and the whole year is revised in the next March, between January's release and February's.
 */
function countRevisions(month, newest) {
  if (toYear(month) < toYear(newest) && newest % 12 > 0) return 2;
  return month < newest && month % 12 !== 11 ? 1 : 0;
}

function releaseYear(estat, lastMonth, day, getRevisions, stages) {
  const months = Array.from({ length: (lastMonth % 12) + 1 }, (_, index) => lastMonth - (lastMonth % 12) + index);
  const listImports = (code) => [code, months.map((month) => inventImports(code, month, getRevisions(month)))];
  estat.release(
    toYear(lastMonth),
    day,
    Object.fromEntries([LNG_CODE, PROPANE_CODE, BUTANE_CODE].map(listImports)),
    stages,
  );
}

/** Publishes a month's statistics, after any revision of last year that comes before them. Gives the release day. */
function releaseMonth(estat, newest) {
  const lastDecember = newest - (newest % 12) - 1;
  if (newest % 12 === 1) releaseYear(estat, lastDecember, `${toYear(newest)}-03-12`, () => 2, "1-12月：確々報");
  if (newest % 12 === 9) releaseYear(estat, lastDecember, `${toYear(newest)}-11-12`, () => 3, "1-12月：確定");
  const day = `${toMonthText(newest + 1)}-${26 + (newest % 3)}`;
  releaseYear(estat, newest, day, (month) => countRevisions(month, newest));
  return day;
}

/** Calculates a unit price in whole numbers, from the statistics as they stood on the review's release day. */
function calculateUnitPrice({ code, coefficientInThousandths, every = 1, subsidies = {} }, meterMonth) {
  const newest = meterMonth - ((meterMonth - FIRST_METER_MONTH) % every) - 3;
  const window = [newest - 2, newest - 1, newest].map((month) =>
    inventImports(code, month, countRevisions(month, newest)),
  );
  const sum = (column) => BigInt(window.reduce((total, row) => total + row[column], 0));
  const average = ((sum(1) * 200n + sum(0)) / (sum(0) * 2n)) * 10n;
  const hundredsAboveBase = (average - 100_000n) / 100n;
  const adjustmentInSen = (hundredsAboveBase * coefficientInThousandths * 11n) / 100n;
  const sen = 20_000n + adjustmentInSen - (subsidies[toMonthText(meterMonth)] ?? 0n) * 100n;
  return `${sen / 100n}.${String(sen % 100n).padStart(2, "0")}`;
}

const PRICING_BY_AREA = {
  city: { code: LNG_CODE, coefficientInThousandths: 80n, subsidies: { "2027-08": 8n, "2027-09": 8n } },
  estate: { code: PROPANE_CODE, coefficientInThousandths: 215n },
  quarterly: { code: PROPANE_CODE, coefficientInThousandths: 215n, every: 3 },
};
const PROPANE_FORMULA = { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.215" };
const company = createTestCompany({
  city: { name: "本町地区", versions: [buildTestVersion({ from: "2019-11", subsidy: "national" })] },
  estate: buildTestArea({ from: "2021-04", adjustment: PROPANE_FORMULA }),
  quarterly: buildTestArea({ from: "2022-04", adjustment: { ...PROPANE_FORMULA, every: 3 } }),
});
company.put("company.yaml", `name: 見本ガス\npublishFrom: ${toMonthText(FIRST_METER_MONTH)}\n`);
const aws = await startMockAws();
const synthesizedStack = synthesizeGenchoStack({
  tariffs: company.tariffs,
  email: "ryokin@example.jp",
  estatAppIdParameter: APP_ID_PARAMETER,
});
afterAll(() => aws.close());

/** Deploys the stack in February 2027, and gives it the only table that a person ever enters. */
async function deployStack() {
  const estat = await startMockEstatForTest();
  releaseMonth(estat, 11);
  const stack = await deployToMockAws(aws, synthesizedStack, estat.env);
  const ssm = { value: MOCK_ESTAT_APP_ID };
  aws.intercept = (call) => {
    if (call.service === "cloudformation") return [200, stack.description];
    if (call.service !== "ssm") return undefined;
    if (ssm.value) return [200, JSON.stringify({ Parameter: { Value: ssm.value } })];
    return buildAwsErrorResponse({ service: "dynamodb" }, 400, "ParameterNotFound");
  };
  for (const [name, value] of Object.entries(buildMockAwsEnvironment(aws.url))) vi.stubEnv(name, value);
  const [adjust, publish] = [stack.startWarm("adjust"), stack.startWarm("publish")];
  onTestFinished(() => {
    adjust.stop();
    publish.stop();
    vi.unstubAllEnvs();
  });
  const Body = "検針月,支援単価\n2027年4月以降,0\n2027年8月～9月,8\n";
  await aws.s3.send(new PutObjectCommand({ Bucket: stack.privateBucket, Key: "inbox/table.csv", Body }));
  const event = { Records: [{ s3: { object: { key: "inbox/table.csv" } } }] };
  await stack.invoke("adjust", event, { now: "2027-01-30T01:00:00Z" });

  /** Runs both Lambdas as the schedule does at 09:40 in Japan. No log and no e-mail may show the application id. */
  const runSchedule = async (day) => {
    const [adjusted, published] = [
      await adjust.invokeAt(`${day}T00:40:00Z`),
      await publish.invokeAt(`${day}T00:41:00Z`),
    ];
    expect([day, adjusted.result?.failures, published.error]).toEqual([day, 0, undefined]);
    expect(JSON.stringify([adjusted.logs, adjusted.messages])).not.toContain(MOCK_ESTAT_APP_ID);
    return { metrics: adjusted.metrics, taskMails: adjusted.messages, announcements: published.messages };
  };
  const readUnitPrices = (meterMonth) =>
    Promise.all(
      Object.keys(PRICING_BY_AREA).map(async (area) => {
        const notice = await aws.read(stack.siteBucket, `${area}/${toMonthText(meterMonth)}/notice.json`);
        return JSON.parse(notice).plans[0].tiers[0].unitPrice;
      }),
    );
  const listTasks = async (day) => {
    const { json } = await runGencho([`status --json --stack Gencho --today ${day} --tariffs`, company.tariffs]);
    return json.tasks.filter(({ code }) => code !== "finish-deployment").map(({ code, role }) => `${code} ${role}`);
  };
  return { stack, estat, ssm, runSchedule, readUnitPrices, listTasks };
}

const listExpectedPrices = (meterMonth) =>
  Object.values(PRICING_BY_AREA).map((pricing) => calculateUnitPrice(pricing, meterMonth));

test("each of 36 months is on the site on its release day at the right price, and nobody is needed", async () => {
  const { stack, estat, runSchedule, readUnitPrices, listTasks } = await deployStack();
  for (let meterMonth = FIRST_METER_MONTH; meterMonth < FIRST_METER_MONTH + 36; meterMonth++) {
    // On the 25th the statistics may be out but are not, and the last month would be overdue if it were missing.
    const waiting = await runSchedule(`${toMonthText(meterMonth - 2)}-25`);
    const day = releaseMonth(estat, meterMonth - 3);
    const released = await runSchedule(day);
    expect([day, await readUnitPrices(meterMonth)]).toEqual([day, listExpectedPrices(meterMonth)]);
    for (const { taskMails, metrics } of [waiting, released])
      expect([day, taskMails, metrics]).toMatchObject([day, [], { OverdueAreas: 0, WrongPrices: 0, SourceRead: 1 }]);
    const isOnStandingZero = !(toMonthText(meterMonth) in PRICING_BY_AREA.city.subsidies);
    expect([day, released.announcements.map(({ Message }) => Message.includes("standing instruction"))]).toEqual([
      day,
      [isOnStandingZero],
    ]);
  }
  expect(await listTasks("2030-02-05")).toEqual([]);
  expect((await aws.keys(stack.siteBucket)).filter((key) => /^city\/[\d-]+\/notice.json$/.test(key))).toHaveLength(36);
  expect(String(await aws.read(stack.siteBucket, "index.html"))).toContain("(e-Stat)のAPI機能を使用しています");
  expect(JSON.stringify([synthesizedStack.template, await aws.items(stack.table)])).not.toContain(MOCK_ESTAT_APP_ID);
}, 480_000);

test("one route carries on while the other is broken, and when both fail the clerk is told as well", async () => {
  const { estat, ssm, runSchedule, readUnitPrices, listTasks } = await deployStack();
  const listSubjects = ({ taskMails }) => taskMails.map(({ Subject }) => Subject);
  estat.faults.listing = (response) => response.end("<html><div id='app'></div></html>");
  const firstDay = releaseMonth(estat, 12);
  const withNewLayout = await runSchedule(firstDay);
  expect(await readUnitPrices(15)).toEqual(listExpectedPrices(15));
  expect(withNewLayout.metrics.SourceRead).toBe(1);
  expect(withNewLayout.taskMails).toMatchObject([
    { Message: expect.stringMatching(/pages cannot be read.*changed beyond recognition.*For the engineer/s) },
  ]);
  expect(listSubjects(await runSchedule(firstDay))).toEqual([]);

  delete estat.faults.listing;
  ssm.value = undefined;
  const withoutParameter = await runSchedule(releaseMonth(estat, 13));
  expect(await readUnitPrices(16)).toEqual(listExpectedPrices(16));
  expect(withoutParameter.taskMails[0].Message).toContain(
    `${APP_ID_PARAMETER} cannot be read from SSM (ParameterNotFound)`,
  );

  ssm.value = MOCK_ESTAT_APP_ID;
  estat.faults.listing = respondWithStatus(404);
  estat.faults.api = respondWithStatus(403, "{}");
  const day = releaseMonth(estat, 14);
  const withNoRoute = await runSchedule(day);
  expect([withNoRoute.metrics.SourceRead, listSubjects(withNoRoute)]).toEqual([
    0,
    [expect.stringContaining("the statistics are needed")],
  ]);
  expect(withNoRoute.taskMails[0].Message).toMatch(
    /For the clerk.*Neither e-Stat's API nor its pages.*For the engineer/s,
  );
  expect(new Set(await listTasks(day))).toEqual(new Set(["import-statistics clerk", "fix-fetch engineer"]));

  estat.faults = {};
  expect(listSubjects(await runSchedule("2027-04-30"))).toEqual([]);
  expect([await readUnitPrices(17), await listTasks("2027-04-30")]).toEqual([listExpectedPrices(17), []]);
});

test("the application id itself is refused as the parameter's name, and is not repeated", () => {
  const synthesize = () => synthesizeGenchoStack({ tariffs: company.tariffs, estatAppIdParameter: MOCK_ESTAT_APP_ID });
  expect(synthesize).toThrow(new RegExp(`^(?!.*${MOCK_ESTAT_APP_ID}).*takes the name of a parameter`));
});
