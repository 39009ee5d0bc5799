import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { dayInJapan } from "../core/calendar.ts";
import { sayIn } from "../core/command-voice.ts";
import { distinct } from "../core/lists.ts";
import { bucketArchive } from "../intake/archive.ts";
import { followTariffs } from "../intake/follow-tariffs.ts";
import { deliveriesIn, receive } from "../intake/inbox.ts";
import { Intake } from "../intake/intake.ts";
import { requireWholeFolder } from "../intake/vanished.ts";
import { DynamoTable } from "../ledger/dynamo-table.ts";
import { Ledger } from "../ledger/ledger.ts";
import { S3Site } from "../publish/s3-site.ts";
import { areasNotOnSite } from "../publish/unpublished.ts";
import { CLIENT_SETTINGS } from "../runtime/aws.ts";
import { stackFlags } from "../runtime/deployment.ts";
import { adjustEnvironment } from "../runtime/environment.ts";
import { type Context, LambdaHost } from "../runtime/lambda-host.ts";
import { topicNotifier } from "../runtime/topic.ts";
import { StatisticsSources } from "../statistics/sources.ts";
import { loadTariffs } from "../tariff/tariffs.ts";
import { monthlyRun } from "./monthly-run.ts";

const env = adjustEnvironment.parse(process.env);
const s3 = new S3Client(CLIENT_SETTINGS);
const ledger = new Ledger(new DynamoTable(new DynamoDBClient(CLIENT_SETTINGS), env.TABLE_NAME));
const archive = bucketArchive(s3, env.PRIVATE_BUCKET);
const flags = stackFlags(env.STACK_NAME, process.env.AWS_REGION);
const say = sayIn(env.GENCHO_LANG, flags);
const notifier = topicNotifier(new SNSClient(CLIENT_SETTINGS), env.TOPIC_ARN, say);
const site = new S3Site(s3, env.SITE_BUCKET);
const mailbox = { client: s3, bucket: env.PRIVATE_BUCKET, say };
const estat = new StatisticsSources({
  version: env.GENCHO_VERSION,
  estatUrl: env.GENCHO_ESTAT_URL,
  customsUrl: env.GENCHO_CUSTOMS_URL,
});
const folders = {
  own: join(import.meta.dirname, "tariffs", "own"),
  packaged: join(import.meta.dirname, "tariffs", "packaged"),
};

/** Returns normally when an area or the source fails, because publish is the destination of a success. */
export async function handler(
  event: unknown,
  context: Context,
): Promise<{ recorded: number; held: number; failures: number }> {
  const host = new LambdaHost(event, context, env.DEPLOYMENT, flags);
  const today = dayInJapan(new Date());
  await followTariffs(folders, { ledger, archive }, { notedOn: today }, host);
  const intake = await Intake.open(folders, { ledger, archive }, today);
  // Before this run records anything, since publish has yet to follow it.
  const unpublished = await areasNotOnSite((await ledger.indexes()).values(), site, today);
  const deliveries = deliveriesIn(event);
  for (const delivery of deliveries ?? []) host.progress(await receive(mailbox, intake, delivery));

  await requireWholeFolder(ledger, folders);
  const sources = deliveries || host.round > 0 ? undefined : estat;
  const report = await monthlyRun(intake, await loadTariffs(folders), host, {
    sources,
    notifier,
    allowRevised: env.ALLOW_REVISED === "true",
  });

  if (report.sourceFailure) host.warn(report.sourceFailure);
  if (sources) host.count("sourceRead", report.sourceFailure ? 0 : 1);
  if (!report.unfinished) host.count("overdueAreas", distinct([...report.overdue, ...unpublished]).length);
  const { failures } = report;
  await host.finish(failures, report.unfinished);
  return { recorded: report.recorded, held: report.held.length, failures: failures.length };
}
