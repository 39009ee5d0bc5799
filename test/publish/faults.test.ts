import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { CreateTopicCommand, SNSClient } from "@aws-sdk/client-sns";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { AreaPricer } from "../../functions/adjust/area-pricer.ts";
import { runMonthlyPricingJob } from "../../functions/adjust/monthly-run.ts";
import { addMonths } from "../../functions/core/calendar.ts";
import { createCommandLineTranslator } from "../../functions/core/command-line-formatter.ts";
import { createS3FileArchive } from "../../functions/intake/statistics-archive.ts";
import { StatisticsImporter } from "../../functions/intake/statistics-importer.ts";
import { DynamoLedgerTable } from "../../functions/ledger/dynamo-table.ts";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { SiteRenderer } from "../../functions/notice/site-renderer.ts";
import { proposeCorrections } from "../../functions/operations/decisions/correct.ts";
import { recordMonthDecisions } from "../../functions/operations/decisions/decision.ts";
import { loadSiteRenderer } from "../../functions/operations/site/publishing.ts";
import { syncSiteWithLedger } from "../../functions/publish/publish.ts";
import { createPublicationNotifier } from "../../functions/publish/published-notification.ts";
import { S3SiteStorage } from "../../functions/publish/s3-site.ts";
import { AWS_CLIENT_SETTINGS } from "../../functions/runtime/aws-client-settings.ts";
import { createSnsNotifier } from "../../functions/runtime/sns-notifier.ts";
import { StatisticsDownloader } from "../../functions/statistics/downloading/statistics-downloader.ts";
import { loadTariffs } from "../../functions/tariff/tariffs.ts";
import { createTable, errorAnswer, localAws, settingsFor } from "../support/aws.ts";
import { area, retailer } from "../support/gencho.ts";
import { standIn } from "../support/stand-in.ts";
import { OCTOBER_RELEASE } from "../support/statistics-files.ts";
import { foldersOf, SILENT_HOST } from "../support/workspace.ts";

const small = (changes) => area({ plans: undefined, household: undefined, ...changes });
const mended = () => small({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } });
const sessionFor = (areas, today = "2026-12-20") => ({
  ...SILENT_HOST,
  folders: foldersOf(retailer(areas).tariffs),
  today,
});

const aws = await localAws();
const press = await loadSiteRenderer();
// Hundreds of runs here draw the same few papers, and a paper always gives the same bytes.
const pdfs = new Map();
const { renderCombinedPdf } = SiteRenderer.prototype;
const drawing = vi.spyOn(SiteRenderer.prototype, "renderCombinedPdf").mockImplementation(function (papers, title) {
  const key = JSON.stringify([papers, title]);
  if (!pdfs.has(key)) pdfs.set(key, renderCombinedPdf.call(this, papers, title));
  return pdfs.get(key);
});
afterAll(() => drawing.mockRestore());
const { TopicArn } = await new SNSClient(settingsFor(aws.s3Url)).send(new CreateTopicCommand({ Name: "faults" }));
const BOTH_MESSAGES = ["gencho: 1 month held, not published", "gencho: published 2027-01 (1 area)"];
const withAHold = () =>
  sessionFor({ north: small({ from: "2027-01" }), held: { ...small({ from: "2027-01" }), approval: "required" } });
let places = 0;
/** What latest.json did that it never may. */
const breaches = [];

beforeAll(() => {
  const [stored, latest] = [new Set(), new Map()];
  aws.observe = ({ action, resource, input }, status) => {
    if (action !== "s3:PutObject" || status !== 200) return;
    stored.add(resource);
    if (!resource.endsWith("/latest.json")) return;
    const { month, revision } = JSON.parse(input);
    const needed = [
      "index.html",
      "notice.json",
      "notice.pdf",
      "notice.xlsx",
      "notice.csv",
      "widget.json",
      `r${revision}/notice.pdf`,
    ];
    if (!needed.every((name) => stored.has(resource.replace("latest.json", `${month}/${name}`))))
      breaches.push(`${month} is not whole`);
    if (`${month} ${revision}` < latest.get(resource)) breaches.push(`went back to ${month} r${revision}`);
    latest.set(resource, `${month} ${revision}`);
  };
});
afterEach(() => {
  aws.intercept = undefined;
  expect(breaches.splice(0)).toEqual([]);
});
afterAll(() => aws.close());

/** Both jobs on a new table and bucket. */
async function newPlace(settings = { maxAttempts: 1 }) {
  const name = `place-${++places}`;
  await Promise.all([createTable(aws.dynamodb, name), aws.createBucket(name)]);
  const s3 = new S3Client(settingsFor(aws.url, settings));
  const ledger = new Ledger(new DynamoLedgerTable(new DynamoDBClient(settingsFor(aws.url, settings)), name));
  const intakeOf = ({ folders, today }) =>
    StatisticsImporter.open(folders, { ledger, archive: createS3FileArchive(s3, name) }, today);
  const messages = [];
  const topic = createSnsNotifier(
    new SNSClient(settingsFor(aws.url, settings)),
    TopicArn,
    createCommandLineTranslator("en"),
  );
  // A message counts once SNS has answered for it.
  const notifier = { send: (subject, body) => topic.send(subject, body).then(() => messages.push(subject.en)) };
  const place = {
    ledger,
    s3,
    name,
    messages,
    adjust: async (session, sources) =>
      runMonthlyPricingJob(await intakeOf(session), await loadTariffs(session.folders), session, {
        allowRevised: true,
        sources,
        notifier,
      }),
    publish: (host) =>
      syncSiteWithLedger({
        ledger,
        site: new S3SiteStorage(s3, name),
        renderer: press,
        host,
        announce: createPublicationNotifier(notifier, "/"),
      }),
    run: async (session, sources) => ({ ...(await place.adjust(session, sources)), ...(await place.publish(session)) }),
    async correct(session, month) {
      const inputs = {
        tariffs: await loadTariffs(session.folders),
        fuelPrices: (await intakeOf(session)).fuelPrices,
        today: session.today,
      };
      const [index, [north]] = [(await ledger.readAreaIndexes()).get("north"), inputs.tariffs.areas];
      const request = { signature: { by: "clerk", at: "" }, reason: "誤り" };
      const book = await AreaPricer.open(ledger, inputs, north, index, [month, addMonths(month, -1)]);
      const [{ decision }] = proposeCorrections(book, [month], request);
      await recordMonthDecisions(ledger, book, [decision]);
    },
    async state() {
      // An ETag is the MD5 of its object.
      const files = (await aws.objects(name)).map(({ Key, ETag }) => [Key, ETag]);
      return { ledger: await aws.items(name), site: Object.fromEntries(files) };
    },
  };
  return place;
}

/** Fails the nth write alone, or it and every call after it, as when the process has died. */
function failWrite(n, dies) {
  let writes = 0;
  aws.intercept = (call) => {
    if (call.isWrite) writes++;
    return (dies ? writes >= n : call.isWrite && writes === n) ? errorAnswer(call, 500, "InternalError") : undefined;
  };
}

async function writesOf(work) {
  const first = aws.calls.length;
  await work();
  return aws.calls.slice(first).filter(({ isWrite }) => isWrite).length;
}

test.each([
  ["fails", false],
  ["is the last before a crash", true],
])("whichever write %s, the next run gives a clean run's ledger and site", async (_, dies) => {
  const site = await standIn();
  site.release(2026, "2026-11-27", OCTOBER_RELEASE);
  const sources = new StatisticsDownloader({ version: "0", estatUrl: site.url, customsUrl: site.url });
  const session = sessionFor({ north: small(), held: { ...small({ from: "2027-01" }), approval: "required" } });
  const clean = await newPlace();
  const writes = await writesOf(() => clean.run(session, sources));
  const expected = await clean.state();
  expect(writes).toBeGreaterThan(40);

  for (let n = 1; n <= writes; n++) {
    const place = await newPlace();
    failWrite(n, dies);
    const reports = [await place.adjust(session, sources).catch(String), await place.publish(session).catch(String)];
    expect(
      reports.some((report) => typeof report === "string" || report.failures.length > 0),
      `write ${n} is reported`,
    ).toBe(true);
    aws.intercept = undefined;
    await place.run(session, sources);
    expect(await place.state(), `write ${n}`).toEqual(expected);
    expect([...new Set(place.messages)].sort(), `write ${n}`).toEqual(BOTH_MESSAGES);
  }
});

test("whichever write's answer is lost, that same run finishes, and sends each message once", async () => {
  const [session, clean] = [withAHold(), await newPlace()];
  const writes = await writesOf(() => clean.run(session));
  const expected = await clean.state();
  expect(writes).toBeGreaterThan(25);
  for (let n = 1; n <= writes; n++) {
    const place = await newPlace(AWS_CLIENT_SETTINGS);
    let seen = 0;
    aws.intercept = ({ isWrite }) => (isWrite && ++seen === n ? "drop" : undefined);
    const [adjusted, published] = [await place.adjust(session), await place.publish(session)];
    expect([adjusted.recorded, adjusted.failures, published.failures, place.messages], `write ${n}`).toEqual([
      1,
      [],
      [],
      BOTH_MESSAGES,
    ]);
    expect(await place.state(), `write ${n}`).toEqual(expected);
  }
});

test("a decision whose answer is lost is not taken for another's", async () => {
  const place = await newPlace(AWS_CLIENT_SETTINGS);
  await place.run(sessionFor({ north: small() }));
  const dropped = [];
  aws.intercept = ({ input }) => (input.Item?.pk.S === "AREA#north" && dropped.push(input) === 1 ? "drop" : undefined);
  await place.correct(sessionFor({ north: mended() }), "2026-12");
  expect([dropped.length, (await place.ledger.readAllAreaRecords("north")).length]).toEqual([2, 3]);
});

test("messages that cannot be sent stop no publishing, and go with the next run", async () => {
  const [session, place] = [withAHold(), await newPlace()];
  aws.intercept = (call) => (call.service === "sns" ? errorAnswer(call, 500, "InternalError") : undefined);
  await place.run(session);
  expect([place.messages, Object.keys((await place.state()).site)]).toEqual([
    [],
    expect.arrayContaining(["index.json", "north/latest.json"]),
  ]);
  aws.intercept = undefined;
  for (const _ of [1, 2]) await place.run(session);
  expect(place.messages).toEqual(BOTH_MESSAGES);
});

test("a 409 in the archive is tried again, since the other write may fail", async () => {
  const { s3, name } = await newPlace();
  let tries = 0;
  aws.intercept = (call) => (tries++ < 2 ? errorAnswer(call, 409, "ConditionalRequestConflict") : undefined);
  await createS3FileArchive(s3, name).save(Buffer.from("x"));
  expect(await aws.keys(name)).toHaveLength(1);
});

test("a batch that comes in many parts is not throttling", async () => {
  const { ledger, name } = await newPlace();
  aws.intercept = ({ input }) => {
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

test("the deadline is looked at before each notice", async () => {
  const [session, place] = [sessionFor({ north: small({ from: "2026-01" }) }), await newPlace()];
  await place.adjust(session);
  let looks = 0;
  expect((await place.publish({ ...session, isOutOfTime: () => ++looks > 3 })).unfinished).toBe(true);
  expect((await aws.keys(place.name)).filter((key) => /\d\/index\.html/.test(key))).toHaveLength(3);
});

test("a correction that dies is either not made at all, or finished by the next run", async () => {
  const [before, after] = [sessionFor({ north: small() }), sessionFor({ north: mended() })];
  const stateAfter = async (n) => {
    const place = await newPlace();
    await place.run(before);
    failWrite(n, true);
    await place
      .correct(after, "2026-12")
      .then(() => place.publish(after))
      .catch(String);
    aws.intercept = undefined;
    await place.run(after);
    return place.state();
  };
  const [untouched, corrected] = [await stateAfter(1), await stateAfter(Infinity)];
  expect(corrected.ledger).toHaveProperty(["AREA#north 2026-12#0002"]);
  expect(await stateAfter(2)).toEqual(untouched);
  for (const n of [3, 4, 8, 12, 16, 20]) expect(await stateAfter(n), `write ${n}`).toEqual(corrected);
});

test("throttling is ridden out within one run", async () => {
  const session = sessionFor({ north: small() });
  const [clean, place] = [await newPlace(), await newPlace(AWS_CLIENT_SETTINGS)];
  await clean.run(session);
  let [calls, batches] = [0, 0];
  aws.intercept = (call) => {
    if (call.input.RequestItems && batches++ === 0)
      return [200, JSON.stringify({ Responses: {}, UnprocessedKeys: call.input.RequestItems })];
    if (++calls % 7 !== 0) return undefined;
    return call.service === "s3"
      ? errorAnswer(call, 503, "SlowDown")
      : errorAnswer(call, 400, "ProvisionedThroughputExceededException");
  };
  // The second run reads the newest records back in a batch.
  for (const _ of [1, 2]) expect((await place.run(session)).failures).toEqual([]);
  expect([await place.state(), batches > 1]).toEqual([await clean.state(), true]);
});

test("several runs at once record each month once, and all is told", async () => {
  const session = sessionFor({
    north: small({ from: "2026-10" }),
    south: small(),
    held: { ...small(), approval: "required" },
  });
  const [clean, place] = [await newPlace(), await newPlace()];
  await clean.run(session);
  const reports = await Promise.all([1, 2, 3, 4].map(() => place.run(session)));
  expect(reports.reduce((sum, { recorded }) => sum + recorded, 0)).toBe(6);
  expect(reports.flatMap(({ failures }) => failures)).toEqual([]);
  expect(reports.flatMap(({ announced }) => announced.map((listing) => listing.area)).sort()).toEqual([
    "north",
    "south",
  ]);
  expect(place.messages).toContain("gencho: 2 months held, not published");
  await place.run(session);
  expect(await place.state()).toEqual(await clean.state());
});

test.each(["north/latest.json", "north/2026-12/index.html", "index.json"])(
  "a slow run that wakes to write %s cannot undo a newer one",
  async (path) => {
    const [early, late, after] = [
      sessionFor({ north: small() }, "2026-11-01"),
      sessionFor({ north: small() }),
      sessionFor({ north: mended() }),
    ];
    const catchUp = async (place) => {
      await place.adjust(late);
      await place.correct(after, "2026-12");
      await place.publish(late);
    };
    const [clean, place] = [await newPlace(), await newPlace()];
    await clean.run(early);
    await catchUp(clean);

    await place.adjust(early);
    let overtaken = false;
    aws.intercept = async ({ action, resource }) => {
      if (action !== "s3:PutObject" || !resource.endsWith(`-${places}/${path}`)) return;
      aws.intercept = undefined;
      await catchUp(place);
      overtaken = true;
    };
    expect([(await place.publish(early)).failures, overtaken]).toEqual([[], true]);
    expect(await place.state()).toEqual(await clean.state());
  },
);

test("a run with nothing new makes no write, and no more requests for years of history than for months", async () => {
  const requests = [];
  for (const from of ["2026-12", "2023-06"]) {
    const [place, session] = [await newPlace(), sessionFor({ north: small({ from }) })];
    await place.run(session);
    const first = aws.calls.length;
    expect(await writesOf(() => place.run(session))).toBe(0);
    requests.push(aws.calls.length - first);
  }
  expect(requests[1]).toBe(requests[0]);
});

test("a run ends although the site does not keep what it is given", async () => {
  const [session, place] = [sessionFor({ north: small({ from: "2024-01" }) }), await newPlace()];
  const { recorded } = await place.adjust(session);
  const lost = [];
  aws.intercept = ({ action, resource }) => {
    if (action !== "s3:PutObject" || !/202[45]-..\/notice\.csv$/.test(resource)) return undefined;
    lost.push(resource);
    return [200, "", { ETag: '"0"' }];
  };
  const { unfinished } = await place.publish({ ...session, isOutOfTime: () => lost.length > recorded });
  expect([unfinished, lost.length, new Set(lost).size]).toEqual([false, 24, 24]);
});

test("an area is overdue although its older records cannot be read", async () => {
  const place = await newPlace();
  await place.adjust(sessionFor({ north: small({ from: "2026-01" }) }, "2026-11-01"));
  aws.intercept = (call) =>
    call.input.RequestItems && JSON.stringify(call.input).includes("2026-01#")
      ? errorAnswer(call, 500, "InternalError")
      : undefined;
  const edited = small({ from: "2026-01", adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } });
  const { failures, overdue } = await place.adjust(sessionFor({ north: edited }, "2027-01-05"));
  expect([failures.length, overdue]).toEqual([1, expect.arrayContaining(["north"])]);
});
