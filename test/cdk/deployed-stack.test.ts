import { once } from "node:events";
import { readFileSync } from "node:fs";
import { PutItemCommand } from "@aws-sdk/client-dynamodb";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import iconv from "iconv-lite";
import { extractText } from "unpdf";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import { buildAwsErrorResponse, buildMockAwsEnvironment, startMockAws } from "../support/aws.ts";
import { deployToMockAws, synthesizeGenchoStack } from "../support/deployment.ts";
import { openDeskOverHttp, startTestDesk } from "../support/desk.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { listFilesRecursively } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  BUTANE_CODE,
  buildYearFromLngPrices,
  OCTOBER_TRADE_STATISTICS,
  renderCustomsTimeSeriesCsv,
  SEPTEMBER_TRADE_STATISTICS,
} from "../support/statistics-files.ts";
import { findUntranslatedText } from "../support/untranslated-text.ts";

// Runs the synthesized stack's two Lambda functions, adjust and publish, against local mocks of AWS and e-Stat.

const SCHEDULED_EVENT = {
  version: "0",
  "detail-type": "Scheduled Event",
  source: "aws.scheduler",
  time: "2026-12-20T00:40:00Z",
  detail: "{}",
};
/** Builds the event with which Lambda passes the result of adjust on to publish. */
const buildOnSuccessEvent = (responsePayload) => ({
  version: "1.0",
  requestContext: { condition: "Success", approximateInvokeCount: 1 },
  requestPayload: SCHEDULED_EVENT,
  responseContext: { statusCode: 200, executedVersion: "$LATEST" },
  responsePayload,
});

const aws = await startMockAws();
const company = createTestCompany({
  ozora: readFileSync("tariffs/areas/ozora.yaml"),
  careful: buildTestArea({ from: "2027-01" }, { approval: "required" }),
});
const synthesizedStack = synthesizeGenchoStack({ tariffs: company.tariffs });

afterEach(() => {
  aws.intercept = undefined;
  vi.unstubAllEnvs();
});
afterAll(() => aws.close());

async function deployTestStack() {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-11-27", OCTOBER_TRADE_STATISTICS);
  const stack = await deployToMockAws(aws, synthesizedStack, estat.env);
  const runAdjustThenPublish = async (event, options) => {
    const adjust = await stack.invoke("adjust", event, options);
    return { adjust, publish: await stack.invoke("publish", buildOnSuccessEvent(adjust.result), options) };
  };
  const get = (path) => fetch(`${aws.s3Url}/${stack.siteBucket}/${path}`);
  return {
    estat,
    stack,
    runAdjustThenPublish,
    get,
    latest: async (id = "ozora") => (await get(`${id}/latest.json`)).json(),
  };
}

test("the schedule publishes the Ozora notice within each function's permissions, and only once", async () => {
  const { stack, runAdjustThenPublish, get, latest } = await deployTestStack();
  const { adjust, publish } = await runAdjustThenPublish(SCHEDULED_EVENT);
  expect(adjust.result).toEqual({ recorded: 6, held: 1, failures: 0 });
  const page = await get("ozora/2024-11/index.html");
  expect([page.headers.get("content-type"), page.headers.get("cache-control")]).toEqual([
    "text/html; charset=utf-8",
    "public, max-age=300",
  ]);
  expect(await page.text()).toMatch(/△0\.46円.*4,147円.*686\.35円/s);
  const table = await get("_all/2024-11/prices.csv");
  expect(decodeURIComponent(table.headers.get("content-disposition"))).toContain("2024年11月検針分の料金一覧.csv");
  const pdf = await get("ozora/2024-11/r1/notice.pdf");
  expect(pdf.headers.get("cache-control")).toContain("max-age=86400");
  expect((await extractText(await pdf.bytes())).text[0]).toContain("686.35円");
  expect(await latest()).toMatchObject({ month: "2027-01", adjustment: "11.89" });
  expect((await aws.keys(stack.siteBucket)).filter((key) => key.includes("careful"))).toEqual([]);
  expect((await aws.keys(stack.privateBucket)).map((key) => key.replace(/[0-9a-f]{64}/, "HASH"))).toEqual([
    "raw/HASH",
    "raw/HASH",
  ]);

  expect(adjust.messages).toMatchObject([
    {
      Message: expect.stringMatching(
        /requires approval.*gencho approve careful --month 2027-01 --expect \w{12} --stack Gencho/s,
      ),
    },
  ]);
  expect(publish.messages).toMatchObject([
    { Message: expect.stringMatching(/大空地区 2027-01.*\+9\.50.*https:\/\/site\.example\/ozora\/2027-01\//s) },
  ]);
  expect([adjust.metrics, publish.metrics]).toMatchObject([
    { SourceRead: 1, Failures: 0, OverdueAreas: 1 },
    { Runs: 1, Failures: 0 },
  ]);
  const [, { Namespace, Dimensions }] = synthesizedStack.propertiesOf("CloudWatch::Alarm");
  expect(adjust.metrics).toMatchObject({
    service: Dimensions[0].Value,
    _aws: { CloudWatchMetrics: [{ Namespace, Dimensions: [["service"]] }] },
  });

  const again = await runAdjustThenPublish(SCHEDULED_EVENT);
  expect(
    [...again.adjust.calls, ...again.publish.calls].filter(({ isWrite, service }) => isWrite || service === "sns"),
  ).toEqual([]);
  expect(
    stack.allows(
      "publish",
      adjust.calls.find(({ action }) => action === "dynamodb:PutItem"),
    ),
  ).toBe(false);
});

test("publish still runs after e-Stat and one area have failed", async () => {
  const { estat, runAdjustThenPublish, latest } = await deployTestStack();
  estat.faults.listing = respondWithStatus(403);
  aws.intercept = (call) =>
    call.input.Item?.sk.S === "careful" ? buildAwsErrorResponse(call, 400, "ValidationException") : undefined;
  const { adjust } = await runAdjustThenPublish(SCHEDULED_EVENT);
  expect(adjust.metrics).toMatchObject({ SourceRead: 0, Failures: 1 });
  expect(adjust.logs).toContainEqual(
    expect.objectContaining({ level: "WARN", message: expect.stringContaining("e-Stat refuses our requests") }),
  );
  expect((await latest()).month).toBe("2027-01");
});

test("a file in the inbox is priced, and its sender gets an answer or a refusal", async () => {
  const { estat, stack, runAdjustThenPublish, latest } = await deployTestStack();
  const uploadToInbox = async (name, content) => {
    await aws.s3.send(new PutObjectCommand({ Bucket: stack.privateBucket, Key: `inbox/${name}`, Body: content }));
    const object = { key: `inbox/${encodeURIComponent(name).replaceAll("%20", "+")}`, size: content.length };
    await runAdjustThenPublish({
      Records: [
        {
          eventSource: "aws:s3",
          eventName: "ObjectCreated:Put",
          s3: { bucket: { name: stack.privateBucket }, object },
        },
      ],
    });
    return String(await aws.read(stack.privateBucket, `outbox/${name}.txt`));
  };
  expect(await uploadToInbox("2月 平均+価格.csv", iconv.encode("検針月,プロパン\r\nR9.2,118000\r\n", "cp932"))).toMatch(
    /^Accepted: 2月 平均\+価格\.csv\nRecorded 1 announced/,
  );
  expect(await latest()).toMatchObject({ month: "2027-02", averagePrice: "118000" });
  expect(await uploadToInbox("予測.csv", Buffer.from("検針月,プロパン\nR9.2,118000\nR9.3 予測,119000"))).toMatch(
    /Warning: row 3 .* it is a forecast/,
  );
  expect(await uploadToInbox("誤り.csv", Buffer.from("検針月,プロパン\nR9.3,118"))).toMatch(
    /^Refused: 誤り\.csv\n誤り\.csv:2: row 2/,
  );
  expect(estat.requests).toEqual([]);
});

test("near their time limit, both functions stop with the newest month done, and invoke themselves for the rest", async () => {
  const { stack, runAdjustThenPublish, latest } = await deployTestStack();
  const adjust = await stack.invoke("adjust", SCHEDULED_EVENT, { checksInTime: 2 });
  expect([adjust.result.recorded, adjust.resumes]).toEqual([1, [{ resume: 1 }]]);
  expect(Object.keys(await aws.items(stack.table)).filter((key) => key.startsWith("AREA#"))).toEqual([
    "AREA#ozora 2027-01#0001",
  ]);
  expect((await stack.invoke("adjust", adjust.resumes[0])).result.recorded).toBe(5);

  const publish = await stack.invoke("publish", buildOnSuccessEvent(adjust.result), { checksInTime: 1 });
  const listPublishedMonths = async () =>
    (await aws.keys(stack.siteBucket)).flatMap((key) => /^ozora\/([\d-]+)\/index/.exec(key)?.[1] ?? []);
  expect([await listPublishedMonths(), (await latest()).month, publish.resumes]).toEqual([
    ["2027-01"],
    "2027-01",
    [{ resume: 1 }],
  ]);
  expect(String(await aws.read(stack.siteBucket, "ozora/index.html"))).not.toContain('href="2024-11');
  const rest = await stack.invoke("publish", publish.resumes[0]);
  expect([await listPublishedMonths(), rest.resumes, rest.messages]).toEqual([
    ["2024-10", "2024-11", "2026-10", "2026-11", "2026-12", "2027-01"],
    [],
    [],
  ]);
  expect((await runAdjustThenPublish({ resume: 12 }, { checksInTime: 0 })).adjust.resumes).toEqual([]);
});

test("functions that are killed in mid-write leave what the next run completes", async () => {
  const [killed, clean] = [await deployTestStack(), await deployTestStack()];
  for (const [job, writes] of [
    ["adjust", 12],
    ["publish", 15],
  ]) {
    const child = killed.stack.start(job, SCHEDULED_EVENT);
    let writeCount = 0;
    aws.intercept = ({ isWrite }) => void (isWrite && ++writeCount === writes && child.kill("SIGKILL"));
    expect((await once(child, "exit"))[1]).toBe("SIGKILL");
    aws.intercept = undefined;
  }
  const finishRunAndReadState = async ({ runAdjustThenPublish, stack }) => {
    await runAdjustThenPublish(SCHEDULED_EVENT);
    const ledger = Object.entries(await aws.items(stack.table)).filter(([key]) => key.startsWith("AREA"));
    return [
      Object.fromEntries(ledger),
      await aws.keys(stack.siteBucket),
      String(await aws.read(stack.siteBucket, "ozora/index.html")),
    ];
  };
  expect(await finishRunAndReadState(killed)).toEqual(await finishRunAndReadState(clean));
});

test("the operator's commands use the stack's deployed tariffs, whichever tariffs the PC has", async () => {
  const { stack, runAdjustThenPublish, latest } = await deployTestStack();
  await runAdjustThenPublish(SCHEDULED_EVENT);
  for (const [name, value] of Object.entries(buildMockAwsEnvironment(aws.url))) vi.stubEnv(name, value);
  aws.intercept = ({ service, input }) => {
    if (service !== "cloudformation") return undefined;
    return input.StackName === "Gencho"
      ? [200, stack.description]
      : [
          400,
          "<ErrorResponse><Error><Code>ValidationError</Code><Message>does not exist</Message></Error></ErrorResponse>",
        ];
  };

  const [{ fingerprint }] = (await company.run("status --stack Gencho")).json.areas[0].held;
  expect((await company.run(`approve careful --month 2027-01 --expect ${fingerprint} --stack Gencho`)).code).toBe(0);
  expect((await latest("careful")).revision).toBe(1);
  await company.run(
    "import --stack Gencho",
    company.file("a.csv", "検針月,LNG,プロパン\n2027-01,120000,\n2027-02,,118000"),
  );
  expect(
    (await company.run("correct --all --month 2027-01 --reason 誤りのため --stack Gencho")).json.corrected,
  ).toHaveLength(1);
  expect((await company.run("run --stack Gencho")).json.recorded).toBe(1);
  expect([(await latest("careful")).revision, (await latest()).month, company.has("")]).toEqual([2, "2027-02", false]);

  for (const command of ["status", "export"])
    expect(await createTestCompany().say(`${command} --stack Gencho`)).toMatchObject({
      code: 0,
      err: expect.stringMatching(/warning: .*not the ones deployed/),
    });
  const companyWithDraft = createTestCompany();
  expect(await companyWithDraft.run("run --stack Gencho")).toMatchObject({
    code: 0,
    json: { recorded: 0 },
    err: expect.stringContaining("count as a draft"),
  });

  // A PC that has no tariff folder saves a remark as a draft, and can still work on the stack.
  const emptyPc = createTestCompany({});
  const { formOn, get } = await openDeskOverHttp(emptyPc, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  expect((await emptyPc.run("status --stack Gencho")).json.areas.map(({ area }) => area)).toEqual(["careful", "ozora"]);
  await (await formOn("/tariffs", "remark", { month: "2027-02", remark: "下書きの一言" })).send();
  expect(listFilesRecursively(emptyPc.tariffs)).toEqual(["areas/careful.yaml", "areas/ozora.yaml", "company.yaml"]);
  await emptyPc.run("import --stack Gencho", emptyPc.file("a.csv", "検針月,LNG\n2027-02,120000"));
  await (await formOn("/", "approve")).send();
  expect([(await latest("careful")).month, (await latest("careful")).remark]).toEqual(["2027-02", undefined]);
  await (await formOn("/withdraw/careful", "withdraw", { reason: "譲渡", confirm: true })).send();
  expect([(await latest("careful")).withdrawn, await (await get("/")).text()]).toEqual([
    true,
    expect.stringContaining("下書きがあります"),
  ]);

  // A table that is restored from before the withdrawal does not publish the area again.
  const Key = { pk: { S: "AREAS" }, sk: { S: "careful" } };
  const { withdrawals, ...older } = JSON.parse((await aws.items(stack.table))["AREAS careful"]);
  await aws.dynamodb.send(
    new PutItemCommand({
      TableName: stack.table,
      Item: { ...Key, format: { N: "4" }, body: { S: JSON.stringify(older) } },
    }),
  );
  expect([withdrawals.length, (await stack.invoke("publish", {})).error, (await latest("careful")).withdrawn]).toEqual([
    1,
    expect.stringContaining("as withdrawn"),
    true,
  ]);

  const [matchingDesk, differingDesk] = await Promise.all(
    [company, createTestCompany()].map((each) =>
      startTestDesk(each, {}, createStackStorageBackend("Gencho", "ap-northeast-1")),
    ),
  );
  const fetchDeskPage = async ({ url, origin }, path) => {
    const Cookie = (await fetch(url, { redirect: "manual" })).headers.get("Set-Cookie").split(";")[0];
    return (await fetch(origin + path, { headers: { Cookie } })).text();
  };
  const pages = [
    await fetchDeskPage(matchingDesk, "/"),
    await fetchDeskPage(differingDesk, "/tariffs"),
    await fetchDeskPage(matchingDesk, "/downloads"),
    await fetchDeskPage(matchingDesk, "/history"),
  ];
  await Promise.all([matchingDesk.close(), differingDesk.close()]);
  expect(pages.map((page) => [/デプロイ/.test(page), /zip/.test(page)])).toEqual([
    [false, false],
    [true, false],
    [false, false],
    [false, false],
  ]);
  expect(pages[3]).toContain("誤りのため");
  expect(await company.run("status --stack Other")).toMatchObject({
    code: 1,
    err: expect.stringContaining("Check its name, --region"),
  });
});

test("a disagreement in the statistics of a published month is e-mailed once", async () => {
  const { estat, runAdjustThenPublish } = await deployTestStack();
  estat.faults.customs = respondWithStatus(404);
  await runAdjustThenPublish(SCHEDULED_EVENT);
  Object.assign(estat, {
    faults: {},
    customs: renderCustomsTimeSeriesCsv({ 2026: buildYearFromLngPrices(...Array(10).fill(120_000)) }),
  });
  const runAndListDisputeEmails = async () =>
    (await runAdjustThenPublish(SCHEDULED_EVENT)).adjust.messages.filter(({ Subject }) => Subject.includes("in doubt"));
  expect([await runAndListDisputeEmails(), await runAndListDisputeEmails()]).toMatchObject([
    [{ Message: expect.stringContaining("ozora 2026-11 to 2027-01") }],
    [],
  ]);
});

test("on a Japanese stack the e-mails, the outbox and the alarms are in Japanese, and the logs are not", async () => {
  const japanese = synthesizeGenchoStack({ tariffs: company.tariffs, language: "ja" });
  const stack = await deployToMockAws(aws, japanese);
  await aws.s3.send(
    new PutObjectCommand({ Bucket: stack.privateBucket, Key: "inbox/a.csv", Body: "検針月,LNG\nR9.3,1" }),
  );
  const adjust = await stack.invoke("adjust", { Records: [{ s3: { object: { key: "inbox/a.csv" } } }] });
  const publish = await stack.invoke("publish", buildOnSuccessEvent(adjust.result));
  const texts = [
    ...[...adjust.messages, ...publish.messages].flatMap(({ Subject, Message }) => [Subject, Message]),
    String(await aws.read(stack.privateBucket, "outbox/a.csv.txt")),
    ...japanese.propertiesOf("CloudWatch::Alarm").map(({ AlarmDescription }) => AlarmDescription),
  ];
  expect([texts.length, texts.flatMap(findUntranslatedText)]).toEqual([10, []]);
  expect(adjust.logs[0].message).toMatch(/^Refused/);
});

test("a missing subsidy is e-mailed ahead of time, and a table in the inbox publishes the held month", async () => {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-10-29", SEPTEMBER_TRADE_STATISTICS);
  const city = createTestCompany({ city: buildTestArea({ from: "2027-01", subsidy: "national" }) });
  const stack = await deployToMockAws(
    aws,
    synthesizeGenchoStack({ tariffs: city.tariffs, email: "ryokin@example.jp" }),
    estat.env,
  );
  const run = async (day, event = SCHEDULED_EVENT) => {
    const options = { now: `${day}T00:40:00Z` };
    const { result, messages } = await stack.invoke("adjust", event, options);
    await stack.invoke("publish", buildOnSuccessEvent(result), options);
    return messages.map(({ Message }) => Message);
  };
  expect([await run("2026-10-31"), await run("2026-11-01"), await run("2026-11-02")]).toEqual([
    [],
    [expect.stringMatching(/Will be held.*city 2027-01.*支援単価.*inbox/s)],
    [],
  ]);
  expect(await run("2026-11-27")).toEqual([expect.stringMatching(/^Held.*支援単価.*needs no deployment/s)]);

  await aws.s3.send(
    new PutObjectCommand({ Bucket: stack.privateBucket, Key: "inbox/s.csv", Body: "使用月,支援単価\n2026年12月,5" }),
  );
  await run("2026-11-28", { Records: [{ s3: { object: { key: "inbox/s.csv" } } }] });
  expect(String(await aws.read(stack.privateBucket, "outbox/s.csv.txt"))).toContain("not the 4 of national.yaml");
  expect(JSON.parse(await aws.read(stack.siteBucket, "city/latest.json"))).toMatchObject({
    month: "2027-01",
    subsidy: { yenPerM3: "5", confirmed: true },
    netAdjustment: "14.09",
  });
});

test("a month that is recorded but not on the site is overdue", async () => {
  const { runAdjustThenPublish } = await deployTestStack();
  aws.intercept = (call) =>
    call.action === "s3:PutObject" && /site/.test(call.resource)
      ? buildAwsErrorResponse(call, 403, "AccessDenied")
      : undefined;
  const runAndCountOverdueAreas = async () => (await runAdjustThenPublish(SCHEDULED_EVENT)).adjust.metrics.OverdueAreas;
  // One area is held throughout. Each run counts what the run before it left.
  expect([await runAndCountOverdueAreas(), await runAndCountOverdueAreas()]).toEqual([1, 2]);
  aws.intercept = undefined;
  expect([await runAndCountOverdueAreas(), await runAndCountOverdueAreas()]).toEqual([2, 1]);
});

test("a change of butane's commodity code is e-mailed once, and does not stop an area that uses only LNG", async () => {
  const estat = await startMockEstatForTest();
  const { [BUTANE_CODE]: butane, ...others } = buildYearFromLngPrices(...Array(11).fill(100_000));
  estat.release(2026, "2026-12-25", { ...others, 271113030: butane });
  const buildAreaForFuel = (fuel, name) =>
    buildTestArea(
      { from: "2027-02", adjustment: { fuels: { [fuel]: "1" }, basePrice: "98000", coefficient: "0.08" } },
      { name },
    );
  const { tariffs } = createTestCompany({
    city: buildAreaForFuel("lng", "北地区"),
    estate: buildAreaForFuel("lpg", "南団地"),
  });
  const stack = await deployToMockAws(aws, synthesizeGenchoStack({ tariffs, email: "ryokin@example.jp" }), estat.env);
  const run = () => stack.invoke("adjust", SCHEDULED_EVENT, { now: "2026-12-25T00:40:00Z" });
  expect([await run(), await run()]).toMatchObject([
    {
      result: { recorded: 1, failures: 1 },
      messages: [{ Message: expect.stringMatching(/estate 2027-02.*271113030.*gencho needs updating/s) }],
    },
    { result: { recorded: 0, failures: 1 }, messages: [] },
  ]);
});
