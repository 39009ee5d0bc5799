import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { CreateTopicCommand, SNSClient } from "@aws-sdk/client-sns";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { AreaPricer } from "../../functions/adjust/area-pricer.ts";
import { writeMonthRecords } from "../../functions/adjust/new-records.ts";
import { repriceRecordedMonth } from "../../functions/adjust/reprice.ts";
import { runScheduledPricingJob } from "../../functions/adjust/scheduled-run.ts";
import { addMonths } from "../../functions/core/calendar.ts";
import { createCommandLineTranslator } from "../../functions/core/command-line-formatter.ts";
import { createS3FileArchive } from "../../functions/intake/s3-statistics-archive.ts";
import { StatisticsImporter } from "../../functions/intake/statistics-importer.ts";
import { DynamoLedgerTable } from "../../functions/ledger/dynamo-table.ts";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { SiteRenderer } from "../../functions/notice/site-renderer.ts";
import { loadSiteRenderer } from "../../functions/operations/site/publishing.ts";
import { toComparisonFigures } from "../../functions/pricing/figures.ts";
import { syncSiteWithLedger } from "../../functions/publish/publish.ts";
import { createPublicationNotifier } from "../../functions/publish/published-notification.ts";
import { S3SiteStorage } from "../../functions/publish/s3-site.ts";
import { AWS_CLIENT_SETTINGS } from "../../functions/runtime/aws-client-settings.ts";
import { PACKAGE_MANIFEST } from "../../functions/runtime/installation.ts";
import { createSnsNotifier } from "../../functions/runtime/sns-notifier.ts";
import { StatisticsDownloader } from "../../functions/statistics/downloading/statistics-downloader.ts";
import { loadTariffs } from "../../functions/tariff/tariffs.ts";
import { buildAwsClientConfig, buildAwsErrorResponse, createMockDynamoTable, startMockAws } from "../support/aws.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { OCTOBER_TRADE_STATISTICS } from "../support/statistics-files.ts";
import { SILENT_JOB_HOST, toTariffFolders } from "../support/workspace.ts";

// Runs the pricing and publishing jobs against a local mock of AWS, with failed writes, lost responses, throttling and
// concurrent runs.

const buildAreaWithoutPlans = (changes) => buildTestArea({ plans: undefined, household: undefined, ...changes });
const buildAreaWithNewBasePrice = () =>
  buildAreaWithoutPlans({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } });
const createJobSession = (areas, today = "2026-12-20") => ({
  ...SILENT_JOB_HOST,
  folders: toTariffFolders(createTestCompany(areas).tariffs),
  today,
});

const mockAws = await startMockAws();
const siteRenderer = await loadSiteRenderer();
// Hundreds of runs here render the same few documents, and a document always gives the same bytes, so PDFs are cached.
const pdfCache = new Map();
const { renderCombinedPdf } = SiteRenderer.prototype;
const pdfRenderSpy = vi
  .spyOn(SiteRenderer.prototype, "renderCombinedPdf")
  .mockImplementation(function (documents, title) {
    const key = JSON.stringify([documents, title]);
    if (!pdfCache.has(key)) pdfCache.set(key, renderCombinedPdf.call(this, documents, title));
    return pdfCache.get(key);
  });
afterAll(() => pdfRenderSpy.mockRestore());
const { TopicArn } = await new SNSClient(buildAwsClientConfig(mockAws.s3Url)).send(
  new CreateTopicCommand({ Name: "faults" }),
);
const HELD_AND_PUBLISHED_SUBJECTS = ["gencho: a month waits for approval", "gencho: published 2027-01 (1 area)"];
const createSessionWithHeldArea = () =>
  createJobSession({
    north: buildAreaWithoutPlans({ from: "2027-01" }),
    held: { ...buildAreaWithoutPlans({ from: "2027-01" }), approval: "required" },
  });
let deploymentCount = 0;
/**
 * Each time that latest.json pointed to an incomplete month or went back to an older one. Must be empty after every
 * test.
 */
const latestJsonViolations = [];

beforeAll(() => {
  const [stored, latest] = [new Set(), new Map()];
  mockAws.observe = ({ action, resource, input }, status) => {
    if (action !== "s3:PutObject" || status !== 200) return;
    stored.add(resource);
    if (!resource.endsWith("/latest.json")) return;
    const { month, revision } = JSON.parse(input);
    const needed = [
      "index.html",
      "notice.json",
      "notice.pdf",
      "sheet.pdf",
      "notice.xlsx",
      "notice.csv",
      "widget.json",
      `r${revision}/notice.pdf`,
    ];
    if (!needed.every((name) => stored.has(resource.replace("latest.json", `${month}/${name}`))))
      latestJsonViolations.push(`${month} is not whole`);
    if (`${month} ${revision}` < latest.get(resource)) latestJsonViolations.push(`went back to ${month} r${revision}`);
    latest.set(resource, `${month} ${revision}`);
  };
});
afterEach(() => {
  mockAws.intercept = undefined;
  expect(latestJsonViolations.splice(0)).toEqual([]);
});
afterAll(() => mockAws.close());

/** Creates a new table and bucket, with the pricing job (`adjust`) and the publishing job set up on them. */
async function createDeployment(settings = { maxAttempts: 1 }) {
  const name = `place-${++deploymentCount}`;
  await Promise.all([createMockDynamoTable(mockAws.dynamodb, name), mockAws.createBucket(name)]);
  const s3 = new S3Client(buildAwsClientConfig(mockAws.url, settings));
  const ledger = new Ledger(
    new DynamoLedgerTable(new DynamoDBClient(buildAwsClientConfig(mockAws.url, settings)), name),
  );
  const openImporter = ({ folders, today }) =>
    StatisticsImporter.open(folders, { ledger, archive: createS3FileArchive(s3, name) }, today);
  const messages = [];
  const {
    readers: [topic],
  } = createSnsNotifier(
    new SNSClient(buildAwsClientConfig(mockAws.url, settings)),
    TopicArn,
    createCommandLineTranslator("en"),
  );
  // A message counts as sent only once SNS has confirmed it.
  const notifier = {
    readers: [{ send: (subject, body) => topic.send(subject, body).then(() => messages.push(subject.en)) }],
  };
  const deployment = {
    ledger,
    s3,
    name,
    messages,
    adjust: async (session, sources) =>
      runScheduledPricingJob(await openImporter(session), session, {
        site: new S3SiteStorage(s3, name),
        now: new Date(`${session.today}T00:40:00Z`),
        version: PACKAGE_MANIFEST.version,
        allowRevised: true,
        downloader: sources,
        notifier,
      }),
    publish: (host) =>
      syncSiteWithLedger({
        ledger,
        site: new S3SiteStorage(s3, name),
        renderer: siteRenderer,
        host,
        announce: createPublicationNotifier(notifier, "/"),
      }),
    run: async (session, sources) => ({
      ...(await deployment.adjust(session, sources)),
      ...(await deployment.publish(session)),
    }),
    async correct(session, month) {
      const inputs = {
        tariffs: await loadTariffs(session.folders),
        fuelPrices: (await openImporter(session)).fuelPrices,
        today: session.today,
      };
      const [index, [north]] = [(await ledger.readAreaIndexes()).get("north"), inputs.tariffs.areas];
      const pricer = await AreaPricer.open(ledger, inputs, north, index, [month, addMonths(month, -1)]);
      const record = pricer.records.get(month);
      const { terms, prices } = repriceRecordedMonth(pricer, record);
      const correction = { by: "clerk", at: "", reason: "誤り", replaces: toComparisonFigures(record.prices) };
      await writeMonthRecords(ledger, pricer, [
        { terms, prices, fields: { revision: record.revision + 1, correction } },
      ]);
    },
    async state() {
      // An ETag is the MD5 of its object.
      const files = (await mockAws.objects(name)).map(({ Key, ETag }) => [Key, ETag]);
      return { ledger: await mockAws.items(name), site: Object.fromEntries(files) };
    },
  };
  return deployment;
}

/** Makes the nth write fail. With `crashes`, every later call fails too, as when the process has died. */
function failNthWrite(n, crashes) {
  let writes = 0;
  mockAws.intercept = (call) => {
    if (call.isWrite) writes++;
    return (crashes ? writes >= n : call.isWrite && writes === n)
      ? buildAwsErrorResponse(call, 500, "InternalError")
      : undefined;
  };
}

async function countWrites(work) {
  const first = mockAws.calls.length;
  await work();
  return mockAws.calls.slice(first).filter(({ isWrite }) => isWrite).length;
}

test.each([
  ["fails", false],
  ["is the last before a crash", true],
])("whichever write %s, the next run gives a clean run's ledger and site", async (_, crashes) => {
  const site = await startMockEstatForTest();
  site.release(2026, "2026-11-27", OCTOBER_TRADE_STATISTICS);
  const sources = new StatisticsDownloader({ version: "0", estatUrl: site.url, customsUrl: site.url });
  const session = createJobSession({
    north: buildAreaWithoutPlans(),
    held: { ...buildAreaWithoutPlans({ from: "2027-01" }), approval: "required" },
  });
  const clean = await createDeployment();
  const writes = await countWrites(() => clean.run(session, sources));
  const expected = await clean.state();
  expect(writes).toBeGreaterThan(40);

  for (let n = 1; n <= writes; n++) {
    const deployment = await createDeployment();
    failNthWrite(n, crashes);
    const reports = [
      await deployment.adjust(session, sources).catch(String),
      await deployment.publish(session).catch(String),
    ];
    expect(
      reports.some((report) => typeof report === "string" || report.failures.length > 0),
      `write ${n} is reported`,
    ).toBe(true);
    mockAws.intercept = undefined;
    await deployment.run(session, sources);
    expect(await deployment.state(), `write ${n}`).toEqual(expected);
    expect([...new Set(deployment.messages)].sort(), `write ${n}`).toEqual(HELD_AND_PUBLISHED_SUBJECTS);
  }
});

test("whichever write's response is lost, that same run finishes, and sends each message once", async () => {
  const [session, clean] = [createSessionWithHeldArea(), await createDeployment()];
  const writes = await countWrites(() => clean.run(session));
  const expected = await clean.state();
  expect(writes).toBeGreaterThan(25);
  for (let n = 1; n <= writes; n++) {
    const deployment = await createDeployment(AWS_CLIENT_SETTINGS);
    let seen = 0;
    mockAws.intercept = ({ isWrite }) => (isWrite && ++seen === n ? "drop" : undefined);
    const [adjusted, published] = [await deployment.adjust(session), await deployment.publish(session)];
    expect([adjusted.recorded, adjusted.failures, published.failures, deployment.messages], `write ${n}`).toEqual([
      1,
      [],
      [],
      HELD_AND_PUBLISHED_SUBJECTS,
    ]);
    expect(await deployment.state(), `write ${n}`).toEqual(expected);
  }
});

test("a correction whose response is lost is not mistaken for another person's", async () => {
  const deployment = await createDeployment(AWS_CLIENT_SETTINGS);
  await deployment.run(createJobSession({ north: buildAreaWithoutPlans() }));
  const dropped = [];
  mockAws.intercept = ({ input }) =>
    input.Item?.pk.S === "AREA#north" && dropped.push(input) === 1 ? "drop" : undefined;
  await deployment.correct(createJobSession({ north: buildAreaWithNewBasePrice() }), "2026-12");
  expect([dropped.length, (await deployment.ledger.readAllAreaRecords("north")).length]).toEqual([2, 3]);
});

test("messages that cannot be sent do not stop publishing, and are sent by the next run", async () => {
  const [session, deployment] = [createSessionWithHeldArea(), await createDeployment()];
  mockAws.intercept = (call) =>
    call.service === "sns" ? buildAwsErrorResponse(call, 500, "InternalError") : undefined;
  await deployment.run(session);
  expect([deployment.messages, Object.keys((await deployment.state()).site)]).toEqual([
    [],
    expect.arrayContaining(["index.json", "north/latest.json"]),
  ]);
  mockAws.intercept = undefined;
  for (const _ of [1, 2]) await deployment.run(session);
  expect(deployment.messages).toEqual(HELD_AND_PUBLISHED_SUBJECTS);
});

test("a 409 in the archive is tried again, since the other write may fail", async () => {
  const { s3, name } = await createDeployment();
  let tries = 0;
  mockAws.intercept = (call) =>
    tries++ < 2 ? buildAwsErrorResponse(call, 409, "ConditionalRequestConflict") : undefined;
  await createS3FileArchive(s3, name).save(Buffer.from("x"));
  expect(await mockAws.keys(name)).toHaveLength(1);
});

test("a batch read that comes back in many parts is not treated as throttling", async () => {
  const { ledger, name } = await createDeployment();
  mockAws.intercept = ({ input }) => {
    const [first, ...Keys] = input.RequestItems[name].Keys;
    return [
      200,
      JSON.stringify({ Responses: { [name]: [first] }, UnprocessedKeys: Keys.length > 0 ? { [name]: { Keys } } : {} }),
    ];
  };
  expect(await ledger.table.getMany(Array.from({ length: 20 }, (_, n) => ({ pk: "p", sk: String(n) })))).toHaveLength(
    20,
  );
});

test("the deadline is checked before each notice", async () => {
  const [session, deployment] = [
    createJobSession({ north: buildAreaWithoutPlans({ from: "2026-01" }) }),
    await createDeployment(),
  ];
  await deployment.adjust(session);
  let deadlineChecks = 0;
  expect((await deployment.publish({ ...session, isOutOfTime: () => ++deadlineChecks > 3 })).unfinished).toBe(true);
  expect((await mockAws.keys(deployment.name)).filter((key) => /\d\/index\.html/.test(key))).toHaveLength(3);
});

test("an interrupted correction is either not made at all, or finished by the next run", async () => {
  const [before, after] = [
    createJobSession({ north: buildAreaWithoutPlans() }),
    createJobSession({ north: buildAreaWithNewBasePrice() }),
  ];
  const crashAtWriteAndRecover = async (n) => {
    const deployment = await createDeployment();
    await deployment.run(before);
    failNthWrite(n, true);
    await deployment
      .correct(after, "2026-12")
      .then(() => deployment.publish(after))
      .catch(String);
    mockAws.intercept = undefined;
    await deployment.run(after);
    return deployment.state();
  };
  const [untouched, corrected] = [await crashAtWriteAndRecover(1), await crashAtWriteAndRecover(Infinity)];
  expect(corrected.ledger).toHaveProperty(["AREA#north 2026-12#0002"]);
  expect(await crashAtWriteAndRecover(2)).toEqual(untouched);
  for (const n of [3, 4, 8, 12, 16, 20]) expect(await crashAtWriteAndRecover(n), `write ${n}`).toEqual(corrected);
});

test("a throttled run retries and finishes", async () => {
  const session = createJobSession({ north: buildAreaWithoutPlans() });
  const [clean, deployment] = [await createDeployment(), await createDeployment(AWS_CLIENT_SETTINGS)];
  await clean.run(session);
  let [calls, batches] = [0, 0];
  mockAws.intercept = (call) => {
    if (call.input.RequestItems && batches++ === 0)
      return [200, JSON.stringify({ Responses: {}, UnprocessedKeys: call.input.RequestItems })];
    if (++calls % 7 !== 0) return undefined;
    return call.service === "s3"
      ? buildAwsErrorResponse(call, 503, "SlowDown")
      : buildAwsErrorResponse(call, 400, "ProvisionedThroughputExceededException");
  };
  // The second run reads the newest records back in a batch.
  for (const _ of [1, 2]) expect((await deployment.run(session)).failures).toEqual([]);
  expect([await deployment.state(), batches > 1]).toEqual([await clean.state(), true]);
});

test("several runs at once record each month once, and send every notification", async () => {
  const session = createJobSession({
    north: buildAreaWithoutPlans({ from: "2026-10" }),
    south: buildAreaWithoutPlans(),
    held: { ...buildAreaWithoutPlans(), approval: "required" },
  });
  const [clean, deployment] = [await createDeployment(), await createDeployment()];
  await clean.run(session);
  const reports = await Promise.all([1, 2, 3, 4].map(() => deployment.run(session)));
  expect(reports.reduce((sum, { recorded }) => sum + recorded, 0)).toBe(6);
  expect(reports.flatMap(({ failures }) => failures)).toEqual([]);
  expect(reports.flatMap(({ announced }) => announced.map((entry) => entry.area)).sort()).toEqual(["north", "south"]);
  expect(deployment.messages).toContain("gencho: a month waits for approval");
  await deployment.run(session);
  expect(await deployment.state()).toEqual(await clean.state());
});

test.each(["north/latest.json", "north/2026-12/index.html", "index.json"])(
  "a slow run that resumes by writing %s cannot undo a newer run",
  async (path) => {
    const [early, late, after] = [
      createJobSession({ north: buildAreaWithoutPlans() }, "2026-11-01"),
      createJobSession({ north: buildAreaWithoutPlans() }),
      createJobSession({ north: buildAreaWithNewBasePrice() }),
    ];
    const catchUp = async (deployment) => {
      await deployment.adjust(late);
      await deployment.correct(after, "2026-12");
      await deployment.publish(late);
    };
    const [clean, deployment] = [await createDeployment(), await createDeployment()];
    await clean.run(early);
    await catchUp(clean);

    await deployment.adjust(early);
    let overtaken = false;
    mockAws.intercept = async ({ action, resource }) => {
      if (action !== "s3:PutObject" || !resource.endsWith(`-${deploymentCount}/${path}`)) return;
      mockAws.intercept = undefined;
      await catchUp(deployment);
      overtaken = true;
    };
    expect([(await deployment.publish(early)).failures, overtaken]).toEqual([[], true]);
    expect(await deployment.state()).toEqual(await clean.state());
  },
);

test("a run with nothing new makes no write, and no more requests for years of history than for months", async () => {
  const requests = [];
  for (const from of ["2026-12", "2023-06"]) {
    const [deployment, session] = [
      await createDeployment(),
      createJobSession({ north: buildAreaWithoutPlans({ from }) }),
    ];
    await deployment.run(session);
    const first = mockAws.calls.length;
    expect(await countWrites(() => deployment.run(session))).toBe(0);
    requests.push(mockAws.calls.length - first);
  }
  expect(requests[1]).toBe(requests[0]);
});

test("a run ends even if the site silently loses some of its writes", async () => {
  const [session, deployment] = [
    createJobSession({ north: buildAreaWithoutPlans({ from: "2024-01" }) }),
    await createDeployment(),
  ];
  const { recorded } = await deployment.adjust(session);
  const lost = [];
  mockAws.intercept = ({ action, resource }) => {
    if (action !== "s3:PutObject" || !/202[45]-..\/notice\.csv$/.test(resource)) return undefined;
    lost.push(resource);
    return [200, "", { ETag: '"0"' }];
  };
  const { unfinished } = await deployment.publish({ ...session, isOutOfTime: () => lost.length > recorded });
  expect([unfinished, lost.length, new Set(lost).size]).toEqual([false, 24, 24]);
});

test("an area is overdue although its older records cannot be read", async () => {
  const deployment = await createDeployment();
  await deployment.adjust(createJobSession({ north: buildAreaWithoutPlans({ from: "2026-01" }) }, "2026-11-01"));
  mockAws.intercept = (call) =>
    call.input.RequestItems && JSON.stringify(call.input).includes("2026-01#")
      ? buildAwsErrorResponse(call, 500, "InternalError")
      : undefined;
  const edited = buildAreaWithoutPlans({
    from: "2026-01",
    adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 },
  });
  const { failures, overdue } = await deployment.adjust(createJobSession({ north: edited }, "2027-01-05"));
  expect([failures.length, overdue]).toEqual([1, expect.arrayContaining(["north"])]);
});
