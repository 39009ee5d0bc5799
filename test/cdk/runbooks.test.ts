import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PutItemCommand, ScanCommand } from "@aws-sdk/client-dynamodb";
import { DeleteObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { Table } from "aws-cdk-lib/aws-dynamodb";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import {
  buildAwsClientConfig,
  buildAwsErrorResponse,
  buildMockAwsEnvironment,
  createMockDynamoTable,
  startMockAws,
} from "../support/aws.ts";
import { deployToMockAws, synthesizeGenchoStack } from "../support/deployment.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { listFilesRecursively } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildYearFromLngPrices } from "../support/statistics-files.ts";

// Follows the runbooks of docs/operating.md step by step, with only the permissions that the operator's policy gives.

const aws = await startMockAws();
afterAll(() => aws.close());

const TODAY = "2026-12-26";
const writeAveragesFile = (company, rows) => company.file("平均.csv", `検針月,LNG\n${rows}`);

async function setUpOperator() {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-11-27", buildYearFromLngPrices(...Array(10).fill(110_000)));
  const north = buildTestArea({ from: "2027-01" });
  const areaNeedingApproval = buildTestArea({ from: "2027-01" }, { name: "南地区", approval: "required" });
  const company = createTestCompany(
    { north, careful: areaNeedingApproval, sold: { ...north, name: "東地区" } },
    estat.env,
  );
  for (const [name, value] of Object.entries(buildMockAwsEnvironment(aws.url))) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());

  const operator = { company, estat };
  const runAsOperator = async (work) => {
    aws.intercept = (call) => {
      if (!operator.stack.allowsOperator(call)) return buildAwsErrorResponse(call, 403, "AccessDenied");
      return call.service === "cloudformation" ? [200, operator.stack.description] : undefined;
    };
    return work().finally(() => (aws.intercept = undefined));
  };
  const attemptCommand = (...args) => runAsOperator(() => company.run(...args, "--stack", "Gencho", "--today", TODAY));
  return Object.assign(operator, {
    runAsOperator,
    attemptCommand,
    async gencho(...args) {
      const { code, err, json } = await attemptCommand(...args);
      expect(code, err).toBe(0);
      return json;
    },
    async schedule() {
      const options = { now: `${TODAY}T00:40:00Z` };
      const adjust = await operator.stack.invoke("adjust", {}, options);
      const publish = await operator.stack.invoke("publish", {}, options);
      return { ...adjust.result, error: publish.error };
    },
    async deploy({ table, paused }) {
      const template = synthesizeGenchoStack((scope) => ({
        tariffs: company.tariffs,
        email: "ryokin@example.jp",
        paused,
        table: table && Table.fromTableName(scope, "RestoredTable", table),
      }));
      operator.stack = await deployToMockAws(aws, template, estat.env, operator.stack);
      return paused ? undefined : operator.schedule();
    },
    /** Reads what customers see on the site: each notice's revision and adjustment, or that it is withdrawn. */
    async readNotices() {
      const { siteBucket } = operator.stack;
      const keys = (await aws.keys(siteBucket)).filter((key) => /^[^_].*(notice|latest)\.json$/.test(key));
      const read = async (key) => {
        const { revision, adjustment, withdrawn } = JSON.parse(await aws.read(siteBucket, key));
        return [key, withdrawn ? "withdrawn" : `r${revision} ${adjustment}`];
      };
      return Object.fromEntries(await Promise.all(keys.map(read)));
    },
  });
}

const RUN_WITH_NOTHING_TO_DO = { recorded: 0, held: 0, failures: 0, error: undefined };

test("a company moves from a laptop to AWS, and a file that is deleted from the site is published again", async () => {
  const operator = await setUpOperator();
  const { company, deploy, gencho, runAsOperator, readNotices } = operator;
  await company.run("import", writeAveragesFile(company, "2027-01,111000"));
  await company.run("run --fetch");
  await company.run("approve careful --month 2027-01");
  await company.run("withdraw sold --reason 譲渡のため");
  const backup = join(company.root, "ledger.jsonl");
  await company.run("export", backup);

  await deploy({ paused: true });
  await gencho("restore", backup);
  const { privateBucket, siteBucket } = operator.stack;
  const s3 = new S3Client(buildAwsClientConfig(aws.url));
  for (const name of listFilesRecursively(join(company.data, "raw"))) {
    const Body = readFileSync(join(company.data, "raw", name));
    await runAsOperator(() => s3.send(new PutObjectCommand({ Bucket: privateBucket, Key: `raw/${name}`, Body })));
  }
  expect(await deploy({})).toEqual(RUN_WITH_NOTHING_TO_DO);
  // 11,000 yen over the base, at 0.088 yen for each 100.
  const noticesAfterMove = await readNotices();
  expect(noticesAfterMove).toMatchObject({
    "north/latest.json": "r1 9.68",
    "careful/latest.json": "r1 9.68",
    "sold/latest.json": "withdrawn",
  });

  await aws.s3.send(new DeleteObjectCommand({ Bucket: siteBucket, Key: "north/2027-01/notice.json" }));
  await gencho("run --verify");
  expect(await readNotices()).toEqual(noticesAfterMove);
});

test("restoring the table and repeating every later command gives the same notices", async () => {
  const operator = await setUpOperator();
  const { company, estat, deploy, gencho, attemptCommand, readNotices } = operator;
  await deploy({});
  await gencho("approve careful --month 2027-01");
  await gencho("import", writeAveragesFile(company, "2027-03,123000"));
  const { Items: itemsAtRestorePoint } = await aws.dynamodb.send(new ScanCommand({ TableName: operator.stack.table }));

  estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(110_000)));
  const laterCommands = [
    ["withdraw sold --reason 譲渡のため"],
    ["run --fetch"],
    ["retract lng --month 2027-03"],
    ["approve careful --month 2027-02"],
    ["import", writeAveragesFile(company, "2027-02,111000")],
    ["correct --all --month 2027-02 --reason 平均価格の誤りのため"],
  ];
  for (const args of laterCommands) await gencho(...args);
  const published = await readNotices();
  expect(published).toMatchObject({
    "north/2027-02/r1/notice.json": "r1 8.80",
    "north/latest.json": "r2 9.68",
    "careful/latest.json": "r2 9.68",
    "sold/latest.json": "withdrawn",
  });

  await deploy({ paused: true });
  await createMockDynamoTable(aws.dynamodb, "restored");
  for (const Item of itemsAtRestorePoint) await aws.dynamodb.send(new PutItemCommand({ TableName: "restored", Item }));
  await deploy({ paused: true, table: "restored" });
  const { err: statusErrors } = await attemptCommand("status");
  expect(
    ["north/2027-02", "careful/2027-02", "sold as withdrawn"].filter((each) => !statusErrors.includes(each)),
  ).toEqual([]);
  expect(await readNotices()).toEqual(published);

  const codes = [];
  for (const args of laterCommands) codes.push((await attemptCommand(...args)).code);
  // Each command that publishes fails, and names the areas concerned, while the ledger is still behind the site.
  expect(codes).toEqual([1, 1, 0, 1, 0, 0]);
  await gencho("run --verify");
  expect(await deploy({ table: "restored" })).toEqual(RUN_WITH_NOTHING_TO_DO);
  expect(await readNotices()).toEqual(published);
});

test("the runbook names every kind of decision among what has to be repeated", () => {
  const [, runbook] = /## Restoring the table(.*?)\n## /s.exec(readFileSync("docs/operating.md", "utf8"));
  const commands = ["run --fetch", "import", "retract", "approve", "correct", "withdraw"];
  expect(commands.filter((command) => !runbook.includes(`\`${command}\``))).toEqual([]);
});
