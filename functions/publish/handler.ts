import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { dayInJapan } from "../core/calendar.ts";
import { sayIn } from "../core/command-voice.ts";
import { counted } from "../core/language.ts";
import { reasonOf } from "../core/refusal.ts";
import { DynamoTable } from "../ledger/dynamo-table.ts";
import { Ledger } from "../ledger/ledger.ts";
import { Press } from "../notice/press.ts";
import { Typeface } from "../notice/typeface.ts";
import { CLIENT_SETTINGS } from "../runtime/aws.ts";
import { publishEnvironment } from "../runtime/environment.ts";
import { type Context, LambdaHost } from "../runtime/lambda-host.ts";
import { keepHeapSmall } from "../runtime/memory.ts";
import { topicNotifier } from "../runtime/topic.ts";
import { announcer } from "./message.ts";
import { type PublishReport, publish } from "./publish.ts";
import { S3Site } from "./s3-site.ts";
import { areasNotOnSite } from "./unpublished.ts";

keepHeapSmall();
const env = publishEnvironment.parse(process.env);
const ledger = new Ledger(new DynamoTable(new DynamoDBClient(CLIENT_SETTINGS), env.TABLE_NAME));
const site = new S3Site(new S3Client(CLIENT_SETTINGS), env.SITE_BUCKET, env.DISTRIBUTION_ID);
const notifier = topicNotifier(new SNSClient(CLIENT_SETTINGS), env.TOPIC_ARN, sayIn(env.GENCHO_LANG));
const beside = (name: string): string => join(import.meta.dirname, name);
const typeface = new Typeface({ regular: beside("regular.ttf"), bold: beside("bold.ttf") });
const press = new Press({ version: env.GENCHO_VERSION, browserFolder: beside("browser"), typeface });

/** Only adjust knows of every overdue area, so only its 0 may clear the alarm. */
async function countOverdue(host: LambdaHost): Promise<void> {
  const overdue = await areasNotOnSite((await ledger.indexes()).values(), site, dayInJapan(new Date()));
  if (overdue.length > 0) host.count("overdueAreas", overdue.length);
}

/** Throws when an area could not be published, so that Lambda tries again. */
export async function handler(event: unknown, context: Context): Promise<{ filesWritten: number }> {
  const host = new LambdaHost(event, context, env.DEPLOYMENT);
  const report = await publish({ ledger, site, press, host, announce: announcer(notifier, env.SITE_URL) }).catch(
    (error: unknown): PublishReport => ({
      failures: [reasonOf(error)],
      unsent: [],
      announced: [],
      filesWritten: 0,
      unfinished: false,
    }),
  );
  host.count("runs", 1);
  if (report.failures.length > 0) await countOverdue(host);
  await host.finish([...report.failures, ...report.unsent], report.unfinished);
  const [first] = report.failures;
  if (first && !report.unfinished) {
    throw new Error(`Publishing had ${counted(report.failures.length, "failure")}. ${sayIn("en")(first)}`);
  }
  return { filesWritten: report.filesWritten };
}
