import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { toDayInJapan } from "../core/calendar.ts";
import { createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { parseInboxUploadEvent, processInboxUpload } from "../intake/inbox.ts";
import { requireCompleteTariffFolder } from "../intake/missing-tariff-files.ts";
import { createS3FileArchive } from "../intake/s3-statistics-archive.ts";
import { StatisticsImporter } from "../intake/statistics-importer.ts";
import { openDynamoLedger } from "../ledger/dynamo-table.ts";
import { S3SiteStorage } from "../publish/s3-site.ts";
import { AWS_CLIENT_SETTINGS } from "../runtime/aws-client-settings.ts";
import { formatStackCommandFlags } from "../runtime/deployment.ts";
import { adjustLambdaEnvironmentSchema } from "../runtime/lambda-environment.ts";
import { LambdaJobRuntime } from "../runtime/lambda-host.ts";
import { type LambdaInvocationContext } from "../runtime/lambda-invocation.ts";
import { createSnsNotifier } from "../runtime/sns-notifier.ts";
import { readSsmParameter } from "../runtime/ssm-parameter.ts";
import { StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { runScheduledPricingJob } from "./scheduled-run.ts";
import { openTariffsForScheduledRun } from "./scheduled-run-tariffs.ts";

const env = adjustLambdaEnvironmentSchema.parse(process.env);
const s3Client = new S3Client(AWS_CLIENT_SETTINGS);
const ledger = openDynamoLedger(new DynamoDBClient(AWS_CLIENT_SETTINGS), env.TABLE_NAME);
const archive = createS3FileArchive(s3Client, env.PRIVATE_BUCKET);
const stackCommandFlags = formatStackCommandFlags(env.STACK_NAME, process.env.AWS_REGION);
const translate = createCommandLineTranslator(env.GENCHO_LANG, stackCommandFlags);
const snsNotifier = createSnsNotifier(new SNSClient(AWS_CLIENT_SETTINGS), env.TOPIC_ARN, translate, env.DESK_SETTINGS);
const siteBucketStorage = new S3SiteStorage(s3Client, env.SITE_BUCKET);
const inboxBucket = { client: s3Client, bucket: env.PRIVATE_BUCKET, translate };
const { ESTAT_APP_ID_PARAMETER: appIdParameter } = env;
const statisticsDownloader = new StatisticsDownloader({
  version: env.GENCHO_VERSION,
  estatUrl: env.GENCHO_ESTAT_URL,
  customsUrl: env.GENCHO_CUSTOMS_URL,
  // The id is read for each fetch, so that a new one counts without a deployment.
  readEstatAppId: appIdParameter ? () => readSsmParameter(appIdParameter) : undefined,
});
const deployedTariffFolders = {
  own: join(import.meta.dirname, "tariffs", "own"),
  packaged: join(import.meta.dirname, "tariffs", "packaged"),
};

/**
 * The entry point of the adjust Lambda. It imports the inbox files that the event names, or else fetches new
 * statistics. Then it records every month that is due, and mails the tasks.
 * It returns normally even if an area or e-Stat fails, because the publish Lambda is invoked only after a success.
 */
export async function handler(
  event: unknown,
  context: LambdaInvocationContext,
): Promise<{ recorded: number; held: number; failures: number }> {
  const host = new LambdaJobRuntime(event, context, env.DEPLOYMENT, stackCommandFlags);
  const now = new Date();
  const today = toDayInJapan(now);
  const storage = { ledger, archive, site: siteBucketStorage };
  const hasDesk = env.DESK_SETTINGS !== undefined;
  const tariffs = await openTariffsForScheduledRun(storage, deployedTariffFolders, { hasDesk, today, host });
  const importer = await StatisticsImporter.open(tariffs.source, storage, today, { at: now.toISOString() });
  const uploads = parseInboxUploadEvent(event);
  for (const upload of uploads ?? []) host.reportProgress(await processInboxUpload(inboxBucket, importer, upload));

  if (tariffs.isWaitingForAreas) {
    host.reportProgress({ en: "There is no area yet.", ja: "区域は、まだ登録されていません。" });
    await host.finishInvocation([], false);
    return { recorded: 0, held: 0, failures: 0 };
  }

  await requireCompleteTariffFolder(ledger, tariffs.source);
  // Only a fresh run fetches statistics. An inbox upload does not, and nor does a resumed run.
  const downloader = uploads || host.resumeCount > 0 ? undefined : statisticsDownloader;
  const report = await runScheduledPricingJob(importer, host, {
    downloader,
    now,
    hasFolderChanged: tariffs.hasFolderChanged,
    site: siteBucketStorage,
    notifier: snsNotifier,
    version: env.GENCHO_VERSION,
    allowRevised: env.ALLOW_REVISED === "true",
  });

  const { recorded, held, failures, unfinished } = report;
  if (downloader) host.addCountMetric("sourceRead", report.fetchFailure ? 0 : 1);
  if (!unfinished) {
    host.addCountMetric("overdueAreas", report.overdue.length);
    host.addCountMetric("wrongPrices", report.longWrongPrices);
  }
  await host.finishInvocation(failures, unfinished);
  return { recorded, held, failures: failures.length };
}
