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
import { createTable, settingsFor } from "../support/aws.ts";
import { peakMegabytes } from "../support/peak-memory.ts";

// One phase of the benchmark, in a fresh process, so that its peak memory is its own.

limitHeapGrowth();
const { phase, endpoints, tariffs, today } = JSON.parse(process.argv[2]);
const NAME = "bench";
const dynamodb = new DynamoDBClient(settingsFor(endpoints.dynamodb));
const s3 = new S3Client(settingsFor(endpoints.s3));
const ledger = new Ledger(new DynamoLedgerTable(dynamodb, NAME));
const folders = { own: tariffs, packaged: "tariffs" };
const host = { reportProgress() {}, warn() {}, isOutOfTime: () => false };
const press = await loadSiteRenderer();

const usage = { requests: 0, writes: 0, readUnits: 0, writeUnits: 0, s3Puts: 0, s3Gets: 0, bytesStored: 0 };
for (const client of [dynamodb, s3]) {
  client.middlewareStack.add((next, { commandName }) => async (args) => {
    const isWrite = commandName.startsWith("Put");
    usage.requests++;
    if (isWrite) usage.writes++;
    // S3 charges a listing as it does a put.
    if (client === s3) usage[commandName === "GetObjectCommand" ? "s3Gets" : "s3Puts"]++;
    usage.bytesStored += args.input.Body?.length ?? 0;
    const result = await next(
      client === s3 ? args : { ...args, input: { ...args.input, ReturnConsumedCapacity: "TOTAL" } },
    );
    for (const { CapacityUnits } of [result.output.ConsumedCapacity ?? []].flat())
      usage[isWrite ? "writeUnits" : "readUnits"] += CapacityUnits;
    return result;
  });
}

// fauxqs scans a whole bucket for each listing, which S3 does not. So each hundred areas get a bucket of their own.
const bucketOf = (key = "") => `${NAME}${/^estate(\d\d)/.exec(key)?.[1] ?? ""}`;
s3.middlewareStack.add(
  (next) => (args) => {
    const { Key, Prefix } = args.input;
    if (Key ?? Prefix) args.input.Bucket = bucketOf(Key ?? Prefix);
    return next(args);
  },
  { priority: "high" },
);

async function run() {
  const start = performance.now();
  const inputs = {
    tariffs: await loadTariffs(folders),
    fuelPrices: await loadFuelPriceLookup(folders, { ledger, archive: {} }, today),
    today,
  };
  const adjusted = await recordDueMonths(ledger, inputs, host, { allowsRevised: () => true });
  const published = await syncSiteWithLedger({ ledger, site: new S3SiteStorage(s3, NAME), renderer: press, host });
  const [failure] = [...adjusted.failures, ...published.failures];
  if (failure) throw new Error(createCommandLineTranslator("en")(failure));
  return { seconds: (performance.now() - start) / 1000, recorded: adjusted.recorded };
}

const PHASES = {
  run,
  /** Not measured. Release day lists the history's documents and compares only the CSV, so the others may be empty. */
  async history() {
    await createTable(dynamodb, NAME);
    for (const Bucket of new Set([NAME, ...readdirSync(join(tariffs, "areas")).map(bucketOf)]))
      await s3.send(new CreateBucketCommand({ Bucket }));
    SiteRenderer.prototype.renderMonthFiles = async (record) => ({
      ...Object.fromEntries(press.monthFileNames.map((name) => [name, "-"])),
      "notice.csv": press.renderMonthCsv(record),
    });
    return run();
  },
};

const result = await PHASES[phase]();
process.send({ ...result, ...usage, megabytes: peakMegabytes() }, () => process.exit());
