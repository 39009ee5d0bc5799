import { join } from "node:path";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import type { Context } from "aws-lambda";
import { Ledger } from "../ledger/ledger.ts";
import { Table } from "../ledger/table.ts";
import { dayInJapan } from "../pricing/calendar.ts";
import { CLIENT_SETTINGS } from "../runtime/aws.ts";
import { stackFlags } from "../runtime/deployment.ts";
import { adjustEnvironment } from "../runtime/environment.ts";
import { Invocation } from "../runtime/invocation.ts";
import { topicNotifier } from "../runtime/topic.ts";
import { StatisticsSources } from "../statistics/sources.ts";
import { loadTariffs } from "../tariff/tariffs.ts";
import { bucketArchive } from "./archive.ts";
import { deliveriesIn, receive } from "./inbox.ts";
import { Intake, openBook } from "./intake.ts";
import { runAdjust } from "./job.ts";

const env = adjustEnvironment.parse(process.env);
const s3 = new S3Client(CLIENT_SETTINGS);
const ledger = new Ledger(new Table(new DynamoDBClient(CLIENT_SETTINGS), env.TABLE_NAME));
const archive = bucketArchive(s3, env.PRIVATE_BUCKET);
const notifier = topicNotifier(new SNSClient(CLIENT_SETTINGS), env.TOPIC_ARN);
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
  const invocation = new Invocation(event, context, env.DEPLOYMENT);
  const today = dayInJapan(new Date());
  const intake = new Intake({ ledger, archive }, await openBook(folders, { ledger, archive }, today));
  const deliveries = deliveriesIn(event);
  for (const delivery of deliveries ?? []) invocation.progress(await receive(s3, env.PRIVATE_BUCKET, intake, delivery));

  const sources = deliveries || invocation.round > 0 ? undefined : estat;
  const desk = { ledger, today, tariffs: await loadTariffs(folders), book: intake.book };
  const report = await runAdjust(desk, invocation, {
    archive,
    sources,
    notifier,
    allowRevised: env.ALLOW_REVISED === "true",
    place: stackFlags(env.STACK_NAME, process.env.AWS_REGION),
  });

  if (report.sourceFailure) invocation.warn(report.sourceFailure);
  if (sources) invocation.count("sourceRead", report.sourceFailure ? 0 : 1);
  if (!report.unfinished) invocation.count("overdueAreas", report.overdue.length);
  const failures = report.failures;
  await invocation.finish(failures, report.unfinished);
  return { recorded: report.recorded, held: report.held.length, failures: failures.length };
}
