import { once } from "node:events";
import { readFileSync } from "node:fs";
import { PutItemCommand } from "@aws-sdk/client-dynamodb";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import iconv from "iconv-lite";
import { extractText } from "unpdf";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import { environmentFor, errorAnswer, localAws } from "../support/aws.ts";
import { deploy, synthesize } from "../support/deployment.ts";
import { openDesk, visit } from "../support/desk.ts";
import { englishIn } from "../support/english.ts";
import { filesUnder } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";
import { answerWith, standIn } from "../support/stand-in.ts";
import { BUTANE, customsSeries, flatYear, OCTOBER_RELEASE, SEPTEMBER_RELEASE } from "../support/statistics-files.ts";

const SCHEDULE = {
  version: "0",
  "detail-type": "Scheduled Event",
  source: "aws.scheduler",
  time: "2026-12-20T00:40:00Z",
  detail: "{}",
};
const destination = (responsePayload) => ({
  version: "1.0",
  requestContext: { condition: "Success", approximateInvokeCount: 1 },
  requestPayload: SCHEDULE,
  responseContext: { statusCode: 200, executedVersion: "$LATEST" },
  responsePayload,
});

const aws = await localAws();
const shop = retailer({
  ozora: readFileSync("tariffs/areas/ozora.yaml"),
  careful: area({ from: "2027-01" }, { approval: "required" }),
});
const synthesized = synthesize({ tariffs: shop.tariffs });

afterEach(() => {
  aws.intercept = undefined;
  vi.unstubAllEnvs();
});
afterAll(() => aws.close());

async function setUp() {
  const site = await standIn();
  site.release(2026, "2026-11-27", OCTOBER_RELEASE);
  const stack = await deploy(aws, synthesized, site.env);
  const chain = async (event, options) => {
    const adjust = await stack.invoke("adjust", event, options);
    return { adjust, publish: await stack.invoke("publish", destination(adjust.result), options) };
  };
  const get = (path) => fetch(`${aws.s3Url}/${stack.siteBucket}/${path}`);
  return { site, stack, chain, get, latest: async (id = "ozora") => (await get(`${id}/latest.json`)).json() };
}

test("the schedule publishes the Ozora notice within each function's permissions, and only once", async () => {
  const { stack, chain, get, latest } = await setUp();
  const { adjust, publish } = await chain(SCHEDULE);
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
  const [, { Namespace, Dimensions }] = synthesized.propertiesOf("CloudWatch::Alarm");
  expect(adjust.metrics).toMatchObject({
    service: Dimensions[0].Value,
    _aws: { CloudWatchMetrics: [{ Namespace, Dimensions: [["service"]] }] },
  });

  const again = await chain(SCHEDULE);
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

test("publish follows when the source and an area have failed", async () => {
  const { site, chain, latest } = await setUp();
  site.faults.listing = answerWith(403);
  aws.intercept = (call) =>
    call.input.Item?.sk.S === "careful" ? errorAnswer(call, 400, "ValidationException") : undefined;
  const { adjust } = await chain(SCHEDULE);
  expect(adjust.metrics).toMatchObject({ SourceRead: 0, Failures: 1 });
  expect(adjust.logs).toContainEqual(
    expect.objectContaining({ level: "WARN", message: expect.stringContaining("e-Stat refuses our requests") }),
  );
  expect((await latest()).month).toBe("2027-01");
});

test("a file in the inbox is priced, and its sender gets an answer or a refusal", async () => {
  const { site, stack, chain, latest } = await setUp();
  const drop = async (name, content) => {
    await aws.s3.send(new PutObjectCommand({ Bucket: stack.privateBucket, Key: `inbox/${name}`, Body: content }));
    const object = { key: `inbox/${encodeURIComponent(name).replaceAll("%20", "+")}`, size: content.length };
    await chain({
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
  expect(await drop("2月 平均+価格.csv", iconv.encode("検針月,プロパン\r\nR9.2,118000\r\n", "cp932"))).toMatch(
    /^Accepted: 2月 平均\+価格\.csv\nRecorded 1 announced/,
  );
  expect(await latest()).toMatchObject({ month: "2027-02", averagePrice: "118000" });
  expect(await drop("予測.csv", Buffer.from("検針月,プロパン\nR9.2,118000\nR9.3 予測,119000"))).toMatch(
    /Warning: row 3 .* it is a forecast/,
  );
  expect(await drop("誤り.csv", Buffer.from("検針月,プロパン\nR9.3,118"))).toMatch(
    /^Refused: 誤り\.csv\n誤り\.csv:2: row 2/,
  );
  expect(site.requests).toEqual([]);
});

test("near the deadline both stop with the newest month done, and call themselves for the rest", async () => {
  const { stack, chain, latest } = await setUp();
  const adjust = await stack.invoke("adjust", SCHEDULE, { checksInTime: 2 });
  expect([adjust.result.recorded, adjust.resumes]).toEqual([1, [{ resume: 1 }]]);
  expect(Object.keys(await aws.items(stack.table)).filter((key) => key.startsWith("AREA#"))).toEqual([
    "AREA#ozora 2027-01#0001",
  ]);
  expect((await stack.invoke("adjust", adjust.resumes[0])).result.recorded).toBe(5);

  const publish = await stack.invoke("publish", destination(adjust.result), { checksInTime: 1 });
  const months = async () =>
    (await aws.keys(stack.siteBucket)).flatMap((key) => /^ozora\/([\d-]+)\/index/.exec(key)?.[1] ?? []);
  expect([await months(), (await latest()).month, publish.resumes]).toEqual([["2027-01"], "2027-01", [{ resume: 1 }]]);
  expect(String(await aws.read(stack.siteBucket, "ozora/index.html"))).not.toContain('href="2024-11');
  const rest = await stack.invoke("publish", publish.resumes[0]);
  expect([await months(), rest.resumes, rest.messages]).toEqual([
    ["2024-10", "2024-11", "2026-10", "2026-11", "2026-12", "2027-01"],
    [],
    [],
  ]);
  expect((await chain({ resume: 12 }, { checksInTime: 0 })).adjust.resumes).toEqual([]);
});

test("functions that are killed in mid-write leave what the next run completes", async () => {
  const [killed, clean] = [await setUp(), await setUp()];
  for (const [job, writes] of [
    ["adjust", 12],
    ["publish", 15],
  ]) {
    const child = killed.stack.start(job, SCHEDULE);
    let seen = 0;
    aws.intercept = ({ isWrite }) => void (isWrite && ++seen === writes && child.kill("SIGKILL"));
    expect((await once(child, "exit"))[1]).toBe("SIGKILL");
    aws.intercept = undefined;
  }
  const state = async ({ chain, stack }) => {
    await chain(SCHEDULE);
    const ledger = Object.entries(await aws.items(stack.table)).filter(([key]) => key.startsWith("AREA"));
    return [
      Object.fromEntries(ledger),
      await aws.keys(stack.siteBucket),
      String(await aws.read(stack.siteBucket, "ozora/index.html")),
    ];
  };
  expect(await state(killed)).toEqual(await state(clean));
});

test("the operator's commands work on the stack from its deployed tariffs, whatever the PC has", async () => {
  const { stack, chain, latest } = await setUp();
  await chain(SCHEDULE);
  for (const [name, value] of Object.entries(environmentFor(aws.url))) vi.stubEnv(name, value);
  aws.intercept = ({ service, input }) => {
    if (service !== "cloudformation") return undefined;
    return input.StackName === "Gencho"
      ? [200, stack.description]
      : [
          400,
          "<ErrorResponse><Error><Code>ValidationError</Code><Message>does not exist</Message></Error></ErrorResponse>",
        ];
  };

  const [{ fingerprint }] = (await shop.run("status --stack Gencho")).json.areas[0].held;
  expect((await shop.run(`approve careful --month 2027-01 --expect ${fingerprint} --stack Gencho`)).code).toBe(0);
  expect((await latest("careful")).revision).toBe(1);
  await shop.run("import --stack Gencho", shop.file("a.csv", "検針月,LNG,プロパン\n2027-01,120000,\n2027-02,,118000"));
  expect(
    (await shop.run("correct --all --month 2027-01 --reason 誤りのため --stack Gencho")).json.corrected,
  ).toHaveLength(1);
  expect((await shop.run("run --stack Gencho")).json.recorded).toBe(1);
  expect([(await latest("careful")).revision, (await latest()).month, shop.has("")]).toEqual([2, "2027-02", false]);

  for (const command of ["status", "export"])
    expect(await retailer().say(`${command} --stack Gencho`)).toMatchObject({
      code: 0,
      err: expect.stringMatching(/warning: .*not the ones deployed/),
    });
  const drafter = retailer();
  expect(await drafter.run("run --stack Gencho")).toMatchObject({
    code: 0,
    json: { recorded: 0 },
    err: expect.stringContaining("count as a draft"),
  });

  // A PC with no tariffs saves a remark, and goes on working.
  const bare = retailer({});
  const { formOn, get } = await visit(bare, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  expect((await bare.run("status --stack Gencho")).json.areas.map(({ area }) => area)).toEqual(["careful", "ozora"]);
  await (await formOn("/tariffs", "remark", { month: "2027-02", remark: "下書きの一言" })).send();
  expect(filesUnder(bare.tariffs)).toEqual(["areas/careful.yaml", "areas/ozora.yaml", "company.yaml"]);
  await bare.run("import --stack Gencho", bare.file("a.csv", "検針月,LNG\n2027-02,120000"));
  await (await formOn("/", "approve")).send();
  expect([(await latest("careful")).month, (await latest("careful")).remark]).toEqual(["2027-02", undefined]);
  await (await formOn("/withdraw/careful", "withdraw", { reason: "譲渡", checked: "yes" })).send();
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

  const [same, other] = await Promise.all(
    [shop, retailer()].map((each) => openDesk(each, {}, createStackStorageBackend("Gencho", "ap-northeast-1"))),
  );
  const pageOf = async ({ url, origin }, path) => {
    const Cookie = (await fetch(url, { redirect: "manual" })).headers.get("Set-Cookie").split(";")[0];
    return (await fetch(origin + path, { headers: { Cookie } })).text();
  };
  const pages = [
    await pageOf(same, "/"),
    await pageOf(other, "/tariffs"),
    await pageOf(same, "/downloads"),
    await pageOf(same, "/history"),
  ];
  await Promise.all([same.close(), other.close()]);
  expect(pages.map((page) => [/デプロイ/.test(page), /zip/.test(page)])).toEqual([
    [false, false],
    [true, false],
    [false, false],
    [false, false],
  ]);
  expect(pages[3]).toContain("誤りのため");
  expect(await shop.run("status --stack Other")).toMatchObject({
    code: 1,
    err: expect.stringContaining("Check its name, --region"),
  });
});

test("a disagreement over a published month is told once", async () => {
  const { site, chain } = await setUp();
  site.faults.customs = answerWith(404);
  await chain(SCHEDULE);
  Object.assign(site, { faults: {}, customs: customsSeries({ 2026: flatYear(...Array(10).fill(120_000)) }) });
  const disputes = async () =>
    (await chain(SCHEDULE)).adjust.messages.filter(({ Subject }) => Subject.includes("in doubt"));
  expect([await disputes(), await disputes()]).toMatchObject([
    [{ Message: expect.stringContaining("ozora 2026-11 to 2027-01") }],
    [],
  ]);
});

test("on a Japanese stack the e-mails, the outbox and the alarms are in Japanese, and the logs are not", async () => {
  const japanese = synthesize({ tariffs: shop.tariffs, language: "ja" });
  const stack = await deploy(aws, japanese);
  await aws.s3.send(
    new PutObjectCommand({ Bucket: stack.privateBucket, Key: "inbox/a.csv", Body: "検針月,LNG\nR9.3,1" }),
  );
  const adjust = await stack.invoke("adjust", { Records: [{ s3: { object: { key: "inbox/a.csv" } } }] });
  const publish = await stack.invoke("publish", destination(adjust.result));
  const texts = [
    ...[...adjust.messages, ...publish.messages].flatMap(({ Subject, Message }) => [Subject, Message]),
    String(await aws.read(stack.privateBucket, "outbox/a.csv.txt")),
    ...japanese.propertiesOf("CloudWatch::Alarm").map(({ AlarmDescription }) => AlarmDescription),
  ];
  expect([texts.length, texts.flatMap(englishIn)]).toEqual([9, []]);
  expect(adjust.logs[0].message).toMatch(/^Refused/);
});

test("a missing subsidy is told of once ahead of time, and a table in the inbox publishes the held month", async () => {
  const site = await standIn();
  site.release(2026, "2026-10-29", SEPTEMBER_RELEASE);
  const city = retailer({ city: area({ from: "2027-01", subsidy: "national" }) });
  const stack = await deploy(aws, synthesize({ tariffs: city.tariffs, email: "ryokin@example.jp" }), site.env);
  const run = async (day, event = SCHEDULE) => {
    const options = { now: `${day}T00:40:00Z` };
    const { result, messages } = await stack.invoke("adjust", event, options);
    await stack.invoke("publish", destination(result), options);
    return messages.map(({ Message }) => Message);
  };
  expect([await run("2026-10-31"), await run("2026-11-01"), await run("2026-11-20")]).toEqual([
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
  const { chain } = await setUp();
  aws.intercept = (call) =>
    call.action === "s3:PutObject" && /site/.test(call.resource) ? errorAnswer(call, 403, "AccessDenied") : undefined;
  const overdue = async () => Object.values(await chain(SCHEDULE)).map(({ metrics }) => metrics.OverdueAreas);
  // One area is held throughout.
  expect([await overdue(), await overdue()]).toEqual([
    [1, 1],
    [2, 1],
  ]);
  aws.intercept = undefined;
  expect([await overdue(), await overdue()]).toEqual([
    [2, undefined],
    [1, undefined],
  ]);
});

test("a change of butane's code is told once, and stops no area on LNG", async () => {
  const site = await standIn();
  const { [BUTANE]: butane, ...others } = flatYear(...Array(11).fill(100_000));
  site.release(2026, "2026-12-25", { ...others, 271113030: butane });
  const on = (fuel, name) =>
    area(
      { from: "2027-02", adjustment: { fuels: { [fuel]: "1" }, basePrice: "98000", coefficient: "0.08" } },
      { name },
    );
  const { tariffs } = retailer({ city: on("lng", "北地区"), estate: on("lpg", "南団地") });
  const stack = await deploy(aws, synthesize({ tariffs, email: "ryokin@example.jp" }), site.env);
  const run = () => stack.invoke("adjust", SCHEDULE, { now: "2026-12-25T00:40:00Z" });
  expect([await run(), await run()]).toMatchObject([
    {
      result: { recorded: 1, failures: 1 },
      messages: [{ Message: expect.stringMatching(/estate 2027-02.*271113030.*gencho needs updating/s) }],
    },
    { result: { recorded: 0, failures: 1 }, messages: [] },
  ]);
});
