import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { formatCountWithNoun } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { openDynamoLedger } from "../ledger/dynamo-table.ts";
import { PdfTypeface } from "../notice/pdf/typeface.ts";
import { SiteRenderer } from "../notice/site-renderer.ts";
import { AWS_CLIENT_SETTINGS } from "../runtime/aws-client-settings.ts";
import { limitHeapGrowth } from "../runtime/heap-growth.ts";
import { publishLambdaEnvironmentSchema } from "../runtime/lambda-environment.ts";
import { LambdaJobRuntime } from "../runtime/lambda-host.ts";
import { type LambdaInvocationContext } from "../runtime/lambda-invocation.ts";
import { createRevisionEventTopic } from "../runtime/revision-events.ts";
import { createSnsNotifier } from "../runtime/sns-notifier.ts";
import { type SiteSyncResult, syncSiteWithLedger } from "./publish.ts";
import { createPublicationNotifier } from "./published-notification.ts";
import { S3SiteStorage } from "./s3-site.ts";

limitHeapGrowth();
const env = publishLambdaEnvironmentSchema.parse(process.env);
const ledger = openDynamoLedger(new DynamoDBClient(AWS_CLIENT_SETTINGS), env.TABLE_NAME);
const siteStorage = new S3SiteStorage(new S3Client(AWS_CLIENT_SETTINGS), env.SITE_BUCKET, env.DISTRIBUTION_ID);
const snsClient = new SNSClient(AWS_CLIENT_SETTINGS);
const snsNotifier = createSnsNotifier(
  snsClient,
  env.TOPIC_ARN,
  createCommandLineTranslator(env.GENCHO_LANG),
  env.DESK_SETTINGS,
);
const resolveBundledFilePath = (name: string): string => join(import.meta.dirname, name);
const pdfTypeface = new PdfTypeface({
  regular: resolveBundledFilePath("regular.ttf"),
  bold: resolveBundledFilePath("bold.ttf"),
});
const renderer = new SiteRenderer({
  version: env.GENCHO_VERSION,
  browserFolder: resolveBundledFilePath("browser"),
  typeface: pdfTypeface,
});

/**
 * The entry point of the publish Lambda, which makes the site match the ledger. It throws if an area could not be
 * published, so that Lambda tries again.
 */
export async function handler(event: unknown, context: LambdaInvocationContext): Promise<{ filesWritten: number }> {
  const host = new LambdaJobRuntime(event, context, env.DEPLOYMENT);
  const report = await syncSiteWithLedger({
    ledger,
    site: siteStorage,
    renderer,
    host,
    announce: createPublicationNotifier(snsNotifier, env.SITE_URL),
    eventTopic: createRevisionEventTopic(snsClient, env.EVENTS_TOPIC_ARN, env.SITE_URL),
  }).catch(
    (error: unknown): SiteSyncResult => ({
      failures: [describeError(error)],
      notificationFailures: [],
      announced: [],
      filesWritten: 0,
      unfinished: false,
    }),
  );
  host.addCountMetric("runs", 1);
  await host.finishInvocation([...report.failures, ...report.notificationFailures], report.unfinished);
  const [firstFailure] = report.failures;
  if (firstFailure && !report.unfinished) {
    throw new Error(
      `Publishing had ${formatCountWithNoun(report.failures.length, "failure")}. ${createCommandLineTranslator("en")(firstFailure)}`,
    );
  }
  return { filesWritten: report.filesWritten };
}
