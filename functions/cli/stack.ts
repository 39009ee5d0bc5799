import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { bucketArchive } from "../adjust/archive.ts";
import { Ledger } from "../ledger/ledger.ts";
import { Table } from "../ledger/table.ts";
import { messageOf, Refusal } from "../pricing/refusal.ts";
import { refuseIfSiteIsAhead } from "../publish/lost-records.ts";
import { S3Site } from "../publish/s3-site.ts";
import { CLIENT_SETTINGS } from "../runtime/aws.ts";
import { DEFAULT_REGION, type Output, outputLabel } from "../runtime/deployment.ts";
import { topicNotifier } from "../runtime/topic.ts";
import { MANIFEST } from "./installation.ts";
import type { Session } from "./session.ts";
import type { Stores } from "./stores.ts";
import { tariffsDigest } from "./tariff-files.ts";

/** The command runs the functions' own code on the stack's table and buckets, so it has to be the same code and tariffs. */
export async function withStackStores<T>(
  session: Session,
  stack: string,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const settings = { ...CLIENT_SETTINGS, region: session.options.region ?? DEFAULT_REGION };
  const output = await outputsOf(new CloudFormationClient(settings), stack, settings.region);
  if (output("version") !== MANIFEST.version) {
    throw new Refusal(
      `${stack} runs gencho ${output("version")}, and this is ${MANIFEST.version}. Deploy, or install that version.`,
    );
  }
  if (output("tariffs") !== tariffsDigest(session.folders)) {
    throw new Refusal(
      `The tariffs in ${session.folders.own} are not the ones deployed to ${stack}. ` +
        'Deploy them with "npm run deploy", or point --tariffs at the deployed ones.',
    );
  }

  const [dynamodb, s3, sns] = [new DynamoDBClient(settings), new S3Client(settings), new SNSClient(settings)];
  const site = new S3Site(s3, output("siteBucket"));
  try {
    return await work({
      ledger: new Ledger(new Table(dynamodb, output("table"))),
      site,
      admit: (index) => refuseIfSiteIsAhead(site, index),
      siteAddress: output("siteUrl"),
      archive: bucketArchive(s3, output("privateBucket")),
      notifier: topicNotifier(sns, output("topic")),
    });
  } finally {
    for (const client of [dynamodb, s3, sns]) client.destroy();
  }
}

async function outputsOf(
  client: CloudFormationClient,
  stack: string,
  region: string,
): Promise<(output: Output) => string> {
  const { Stacks } = await client
    .send(new DescribeStacksCommand({ StackName: stack }))
    .catch((error: unknown) => {
      throw new Refusal(
        `The stack ${stack} cannot be read in ${region} (${messageOf(error)}). Check its name, --region and your AWS credentials.`,
      );
    })
    .finally(() => client.destroy());
  return (output) => {
    const [found, another] =
      Stacks?.[0]?.Outputs?.filter(({ Description }) => Description === outputLabel(output)) ?? [];
    if (found?.OutputValue && !another) return found.OutputValue;
    throw new Refusal(`The stack ${stack} does not hold exactly one deployment of gencho. Name the stack that does.`);
  };
}
