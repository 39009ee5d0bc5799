import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PutItemCommand, ScanCommand } from "@aws-sdk/client-dynamodb";
import { DeleteObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { Table } from "aws-cdk-lib/aws-dynamodb";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { createTable, environmentFor, errorAnswer, localAws, settingsFor } from "../support/aws.ts";
import { deploy, synthesize } from "../support/deployment.ts";
import { filesUnder } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";

// The runbooks of docs/operating.md, step by step, with no more rights than the operator's policy gives.

const aws = await localAws();
afterAll(() => aws.close());

const TODAY = "2026-12-26";
const averages = (shop, rows) => shop.file("平均.csv", `検針月,LNG\n${rows}`);

async function office() {
  const estat = await standIn();
  estat.release(2026, "2026-11-27", flatYear(...Array(10).fill(110_000)));
  const north = area({ from: "2027-01" });
  const careful = area({ from: "2027-01" }, { name: "南地区", approval: "required" });
  const shop = retailer({ north, careful, sold: { ...north, name: "東地区" } }, estat.env);
  for (const [name, value] of Object.entries(environmentFor(aws.url))) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());

  const own = { shop, estat };
  const asOperator = async (work) => {
    aws.intercept = (call) => {
      if (!own.stack.allowsOperator(call)) return errorAnswer(call, 403, "AccessDenied");
      return call.service === "cloudformation" ? [200, own.stack.description] : undefined;
    };
    return work().finally(() => (aws.intercept = undefined));
  };
  const attempt = (...words) => asOperator(() => shop.run(...words, "--stack", "Gencho", "--today", TODAY));
  return Object.assign(own, {
    asOperator,
    attempt,
    async gencho(...words) {
      const { code, err, json } = await attempt(...words);
      expect(code, err).toBe(0);
      return json;
    },
    async schedule() {
      const options = { now: `${TODAY}T00:40:00Z` };
      const adjust = await own.stack.invoke("adjust", {}, options);
      const publish = await own.stack.invoke("publish", {}, options);
      return { ...adjust.result, error: publish.error };
    },
    async deploy({ table, paused }) {
      const template = synthesize((scope) => ({
        tariffs: shop.tariffs,
        email: "ryokin@example.jp",
        paused,
        table: table && Table.fromTableName(scope, "RestoredTable", table),
      }));
      own.stack = await deploy(aws, template, estat.env, own.stack);
      return paused ? undefined : own.schedule();
    },
    /** What customers are told: each notice's revision and adjustment, or that it is withdrawn. */
    async notices() {
      const { siteBucket } = own.stack;
      const keys = (await aws.keys(siteBucket)).filter((key) => /^[^_].*(notice|latest)\.json$/.test(key));
      const read = async (key) => {
        const { revision, adjustment, withdrawn } = JSON.parse(await aws.read(siteBucket, key));
        return [key, withdrawn ? "withdrawn" : `r${revision} ${adjustment}`];
      };
      return Object.fromEntries(await Promise.all(keys.map(read)));
    },
  });
}

const A_QUIET_RUN = { recorded: 0, held: 0, failures: 0, error: undefined };

test("from a laptop to AWS, and files that are deleted from the site", async () => {
  const own = await office();
  const { shop, deploy, gencho, asOperator, notices } = own;
  await shop.run("import", averages(shop, "2027-01,111000"));
  await shop.run("run --fetch");
  await shop.run("approve careful --month 2027-01");
  await shop.run("withdraw sold --reason 譲渡のため");
  const backup = join(shop.root, "ledger.jsonl");
  await shop.run("export", backup);

  await deploy({ paused: true });
  await gencho("restore", backup);
  const { privateBucket, siteBucket } = own.stack;
  const s3 = new S3Client(settingsFor(aws.url));
  for (const name of filesUnder(join(shop.data, "raw"))) {
    const Body = readFileSync(join(shop.data, "raw", name));
    await asOperator(() => s3.send(new PutObjectCommand({ Bucket: privateBucket, Key: `raw/${name}`, Body })));
  }
  expect(await deploy({})).toEqual(A_QUIET_RUN);
  // 11,000 yen over the base, at 0.088 yen for each 100.
  const moved = await notices();
  expect(moved).toMatchObject({
    "north/latest.json": "r1 9.68",
    "careful/latest.json": "r1 9.68",
    "sold/latest.json": "withdrawn",
  });

  await aws.s3.send(new DeleteObjectCommand({ Bucket: siteBucket, Key: "north/2027-01/notice.json" }));
  await gencho("run --verify");
  expect(await notices()).toEqual(moved);
});

test("restoring the table, and repeating all that was done since", async () => {
  const own = await office();
  const { shop, estat, deploy, gencho, attempt, notices } = own;
  await deploy({});
  await gencho("approve careful --month 2027-01");
  await gencho("import", averages(shop, "2027-03,123000"));
  const { Items: thatTime } = await aws.dynamodb.send(new ScanCommand({ TableName: own.stack.table }));

  estat.release(2026, "2026-12-25", flatYear(...Array(11).fill(110_000)));
  const since = [
    ["withdraw sold --reason 譲渡のため"],
    ["run --fetch"],
    ["retract lng --month 2027-03"],
    ["approve careful --month 2027-02"],
    ["import", averages(shop, "2027-02,111000")],
    ["correct --all --month 2027-02 --reason 平均価格の誤りのため"],
  ];
  for (const words of since) await gencho(...words);
  const published = await notices();
  expect(published).toMatchObject({
    "north/2027-02/r1/notice.json": "r1 8.80",
    "north/latest.json": "r2 9.68",
    "careful/latest.json": "r2 9.68",
    "sold/latest.json": "withdrawn",
  });

  await deploy({ paused: true });
  await createTable(aws.dynamodb, "restored");
  for (const Item of thatTime) await aws.dynamodb.send(new PutItemCommand({ TableName: "restored", Item }));
  await deploy({ paused: true, table: "restored" });
  const { err: behind } = await attempt("status");
  expect(["north/2027-02", "careful/2027-02", "sold as withdrawn"].filter((each) => !behind.includes(each))).toEqual(
    [],
  );
  expect(await notices()).toEqual(published);

  const codes = [];
  for (const words of since) codes.push((await attempt(...words)).code);
  // Each that publishes names the areas that are still behind.
  expect(codes).toEqual([1, 1, 0, 1, 0, 0]);
  await gencho("run --verify");
  expect(await deploy({ table: "restored" })).toEqual(A_QUIET_RUN);
  expect(await notices()).toEqual(published);
});

test("the runbook names every kind of decision among what has to be repeated", () => {
  const [, runbook] = /## Restoring the table(.*?)\n## /s.exec(readFileSync("docs/operating.md", "utf8"));
  const commands = ["run --fetch", "import", "retract", "approve", "correct", "withdraw"];
  expect(commands.filter((command) => !runbook.includes(`\`${command}\``))).toEqual([]);
});
