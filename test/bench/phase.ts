import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import { recordDueMonths } from "../../dist/functions/adjust/record-due-months.js";
import { createCommandLineTranslator } from "../../dist/functions/core/command-line-formatter.js";
import { loadFuelPriceLookup } from "../../dist/functions/intake/statistics-importer.js";
import { DynamoLedgerTable } from "../../dist/functions/ledger/dynamo-table.js";
import { Ledger } from "../../dist/functions/ledger/ledger.js";
import { SiteRenderer } from "../../dist/functions/notice/site-renderer.js";
import { loadSiteRenderer } from "../../dist/functions/operations/site/publishing.js";
import { syncSiteWithLedger } from "../../dist/functions/publish/publish.js";
import { S3SiteStorage } from "../../dist/functions/publish/s3-site.js";
import { limitHeapGrowth } from "../../dist/functions/runtime/heap-growth.js";
import { loadTariffs } from "../../dist/functions/tariff/tariffs.js";
import { buildAwsClientConfig, createMockDynamoTable } from "../support/aws.ts";
import { readPeakMemoryMegabytes } from "../support/peak-memory.ts";

// Runs one phase of the benchmark in a fresh process, so that the peak memory belongs to that phase alone.

limitHeapGrowth();
const { phase, endpoints, tariffs, today } = JSON.parse(process.argv[2]);
const AWS_RESOURCE_NAME = "bench";
const dynamodb = new DynamoDBClient(buildAwsClientConfig(endpoints.dynamodb));
const s3 = new S3Client(buildAwsClientConfig(endpoints.s3));
const ledger = new Ledger(new DynamoLedgerTable(dynamodb, AWS_RESOURCE_NAME));
const folders = { own: tariffs, packaged: "tariffs" };
const host = { reportProgress() {}, warn() {}, isOutOfTime: () => false };
const renderer = await loadSiteRenderer();

const awsUsage = { requests: 0, writes: 0, readUnits: 0, writeUnits: 0, s3Puts: 0, s3Gets: 0, bytesStored: 0 };
for (const client of [dynamodb, s3]) {
  client.middlewareStack.add((next, { commandName }) => async (args) => {
    const isWrite = commandName.startsWith("Put");
    awsUsage.requests++;
    if (isWrite) awsUsage.writes++;
    // S3 charges as much for listing objects as for a put.
    if (client === s3) awsUsage[commandName === "GetObjectCommand" ? "s3Gets" : "s3Puts"]++;
    awsUsage.bytesStored += args.input.Body?.length ?? 0;
    const result = await next(
      client === s3 ? args : { ...args, input: { ...args.input, ReturnConsumedCapacity: "TOTAL" } },
    );
    for (const { CapacityUnits } of [result.output.ConsumedCapacity ?? []].flat())
      awsUsage[isWrite ? "writeUnits" : "readUnits"] += CapacityUnits;
    return result;
  });
}

// fauxqs scans a whole bucket for each listing, which S3 does not. So each hundred areas get a bucket of their own.
const getBucketForKey = (key = "") => `${AWS_RESOURCE_NAME}${/^estate(\d\d)/.exec(key)?.[1] ?? ""}`;
s3.middlewareStack.add(
  (next) => (args) => {
    const { Key, Prefix } = args.input;
    if (Key ?? Prefix) args.input.Bucket = getBucketForKey(Key ?? Prefix);
    return next(args);
  },
  { priority: "high" },
);

async function recordAndPublish() {
  const start = performance.now();
  const inputs = {
    tariffs: await loadTariffs(folders),
    fuelPrices: await loadFuelPriceLookup(folders, { ledger, archive: {} }, today),
    today,
  };
  const adjusted = await recordDueMonths(ledger, inputs, host, { allowsRevised: true });
  const published = await syncSiteWithLedger({
    ledger,
    site: new S3SiteStorage(s3, AWS_RESOURCE_NAME),
    renderer,
    host,
  });
  const [failure] = [...adjusted.failures, ...published.failures];
  if (failure) throw new Error(createCommandLineTranslator("en")(failure));
  return { seconds: (performance.now() - start) / 1000, recorded: adjusted.recorded };
}

const BENCHMARK_PHASES = {
  run: recordAndPublish,
  /**
   * Builds up the earlier months, and is not measured. The run of release day lists their documents but compares only
   * the CSV, so the other files can be placeholders.
   */
  async history() {
    await createMockDynamoTable(dynamodb, AWS_RESOURCE_NAME);
    for (const Bucket of new Set([AWS_RESOURCE_NAME, ...readdirSync(join(tariffs, "areas")).map(getBucketForKey)]))
      await s3.send(new CreateBucketCommand({ Bucket }));
    SiteRenderer.prototype.renderMonthFiles = async (record) => ({
      ...Object.fromEntries(renderer.monthFileNames.map((name) => [name, "-"])),
      "notice.csv": renderer.renderMonthCsv(record),
    });
    return recordAndPublish();
  },
};

const result = await BENCHMARK_PHASES[phase]();
process.send({ ...result, ...awsUsage, megabytes: readPeakMemoryMegabytes() }, () => process.exit());
