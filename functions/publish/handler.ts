import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import type { Context } from "aws-lambda";
import { counted } from "../core/language.ts";
import { Ledger } from "../ledger/ledger.ts";
import { Table } from "../ledger/table.ts";
import { Press } from "../notice/press.ts";
import { Typeface } from "../notice/typeface.ts";
import { CLIENT_SETTINGS } from "../runtime/aws.ts";
import { publishEnvironment } from "../runtime/environment.ts";
import { LambdaHost } from "../runtime/lambda-host.ts";
import { keepHeapSmall } from "../runtime/memory.ts";
import { tell } from "../runtime/notifier.ts";
import { topicNotifier } from "../runtime/topic.ts";
import { publishedMessage } from "./message.ts";
import { publish } from "./publish.ts";
import { S3Site } from "./s3-site.ts";

keepHeapSmall();
const env = publishEnvironment.parse(process.env);
const ledger = new Ledger(new Table(new DynamoDBClient(CLIENT_SETTINGS), env.TABLE_NAME));
const site = new S3Site(new S3Client(CLIENT_SETTINGS), env.SITE_BUCKET);
const notifier = topicNotifier(new SNSClient(CLIENT_SETTINGS), env.TOPIC_ARN, env.GENCHO_LANG);
const beside = (name: string): string => join(import.meta.dirname, name);
const typeface = new Typeface({ regular: beside("regular.ttf"), bold: beside("bold.ttf") });
const press = new Press({ version: env.GENCHO_VERSION, browserFolder: beside("browser"), typeface });

/** Throws when an area could not be published, so that Lambda tries again. */
export async function handler(event: unknown, context: Context): Promise<{ filesWritten: number }> {
  const host = new LambdaHost(event, context, env.DEPLOYMENT);
  const report = await publish({ ledger, site, press, host });
  const unsent = await tell(notifier, publishedMessage(report.announced, env.SITE_URL));
  host.count("runs", 1);
  await host.finish([...report.failures, ...unsent], report.unfinished);
  if (report.failures.length > 0 && !report.unfinished) {
    throw new Error(`${counted(report.failures.length, "area")} could not be published. ${report.failures[0]?.en}`);
  }
  return { filesWritten: report.filesWritten };
}
