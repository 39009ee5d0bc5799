import { resolve } from "node:path";
import { CfnOutput, Duration, Names, Stack } from "aws-cdk-lib";
import { type IDistribution } from "aws-cdk-lib/aws-cloudfront";
import { type ITable } from "aws-cdk-lib/aws-dynamodb";
import { type IManagedPolicy } from "aws-cdk-lib/aws-iam";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { type IBucket } from "aws-cdk-lib/aws-s3";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Language } from "../functions/core/language.ts";
import { tariffFiles, tariffsDigest } from "../functions/runtime/deployed-tariffs.ts";
import { INBOX, OUTBOX, type Output, outputLabel, RAW } from "../functions/runtime/deployment.ts";
import { type AdjustEnvironment, type PublishEnvironment } from "../functions/runtime/environment.ts";
import { MANIFEST, PACKAGED_TARIFFS } from "../functions/runtime/installation.ts";
import { Alarms } from "./alarms.ts";
import { pressFiles, requireSoundTariffs } from "./bundles.ts";
import { disarmLiftProtection } from "./disarmed.ts";
import { exempt } from "./exceptions.ts";
import { JobFunction } from "./job-function.ts";
import { LEDGER_ACTIONS, LEDGER_READS, operatorPolicy } from "./operator-policy.ts";
import { runOnDeployment } from "./run-on-deployment.ts";
import { Storage } from "./storage.ts";
import { Triggers } from "./triggers.ts";
import { warnAtSynth } from "./warnings.ts";
import { type Domain, Website } from "./website.ts";

export type { Domain };

export interface GenchoProps {
  /** The folder that holds `areas/`. It is checked at synth time, and shipped with the function. */
  tariffs: string;
  /** Gets the messages and alarms, once the subscription is confirmed. */
  email?: string;
  /** The language of the e-mails, the outbox and the alarms' descriptions. Default: "en". */
  language?: Language;
  domain?: Domain;
  /** Also publish months that have only revised statistics, marked 参考値. Default: false. */
  allowRevised?: boolean;
  /** Turns the schedule off, and the run after a deployment, as while a ledger is moved in. Default: false. */
  paused?: boolean;
  /** A table that was restored from a backup, in place of the construct's own. */
  table?: ITable;
}

/** The whole of gencho on AWS. Use one to a stack. */
export class Gencho extends Construct {
  readonly table: ITable;
  readonly privateBucket: IBucket;
  readonly siteBucket: IBucket;
  readonly distribution: IDistribution;
  readonly siteUrl: string;
  readonly topic: ITopic;
  /** To attach to the users or roles that run commands with --stack. */
  readonly operatorPolicy: IManagedPolicy;
  readonly adjust: IFunction;
  readonly publish: IFunction;

  constructor(scope: Construct, id: string, props: GenchoProps) {
    super(scope, id);
    const { language = "en", paused = false, allowRevised = false } = props;
    requireSoundTariffs(props.tariffs, language);
    const folders = { own: props.tariffs, packaged: PACKAGED_TARIFFS };
    if (resolve(folders.own) === resolve(folders.packaged)) warnAtSynth(this, "samples", language);
    const storage = new Storage(this, "Storage", props.table);
    const { table, privateBucket, siteBucket } = storage;
    const website = new Website(this, "Website", siteBucket, props.domain);
    const { distribution, url: siteUrl } = website;

    const topic = new Topic(this, "Topic", { displayName: "gencho", enforceSSL: true });
    if (props.email) topic.addSubscription(new EmailSubscription(props.email));
    else warnAtSynth(this, "noEmail", language);
    const failures = new Queue(this, "Failures", {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    exempt(failures, "SQS3", "This is the dead-letter queue.");

    const deployment = Names.uniqueId(this);
    const common = {
      GENCHO_VERSION: MANIFEST.version,
      GENCHO_LANG: language,
      DEPLOYMENT: deployment,
      TABLE_NAME: table.tableName,
      TOPIC_ARN: topic.topicArn,
      SITE_BUCKET: siteBucket.bucketName,
    };
    const publish = new JobFunction(this, "Publish", {
      job: "publish",
      description: "Makes the site match the ledger",
      extras: pressFiles(),
      environment: {
        ...common,
        DISTRIBUTION_ID: distribution.distributionId,
        SITE_URL: siteUrl,
      } satisfies PublishEnvironment,
      permissions: [
        [LEDGER_READS, [table.tableArn]],
        [["s3:ListBucket"], [siteBucket.bucketArn]],
        [["s3:GetObject", "s3:PutObject"], [siteBucket.arnForObjects("*")]],
        [["sns:Publish"], [topic.topicArn]],
      ],
      failures,
    }).function;
    const adjust = new JobFunction(this, "Adjust", {
      job: "adjust",
      description: "Takes in the statistics, and prices and records what is due",
      extras: tariffFiles(folders),
      environment: {
        ...common,
        STACK_NAME: Stack.of(this).stackName,
        PRIVATE_BUCKET: privateBucket.bucketName,
        ALLOW_REVISED: String(allowRevised),
      } satisfies AdjustEnvironment,
      permissions: [
        [LEDGER_ACTIONS, [table.tableArn]],
        [["s3:ListBucket"], [siteBucket.bucketArn]],
        [["s3:GetObject"], [siteBucket.arnForObjects("index.json")]],
        [["s3:GetObject", "s3:GetObjectVersion"], [privateBucket.arnForObjects(`${INBOX}*`)]],
        [["s3:GetObject"], [privateBucket.arnForObjects(`${RAW}*`)]],
        [["s3:PutObject"], [RAW, OUTBOX].map((prefix) => privateBucket.arnForObjects(`${prefix}*`))],
        [["sns:Publish"], [topic.topicArn]],
      ],
      failures,
      next: publish,
    }).function;
    new Triggers(this, "Triggers", { adjust, privateBucket, failures, paused });
    new Alarms(this, "Alarms", { deployment, language, topic, adjust, publish, failures });

    this.operatorPolicy = operatorPolicy(this, { table, siteBucket, privateBucket, topic, distribution });
    const tariffs = tariffsDigest(folders);
    const settings = [MANIFEST.version, tariffs, table.tableName, language, String(allowRevised)];
    const helper = runOnDeployment(this, { adjust, settings, paused });
    disarmLiftProtection(storage, helper);

    const outputs: Record<Output, string> = {
      siteUrl,
      distribution: distribution.distributionDomainName,
      distributionId: distribution.distributionId,
      operatorPolicy: this.operatorPolicy.managedPolicyArn,
      table: table.tableName,
      siteBucket: siteBucket.bucketName,
      privateBucket: privateBucket.bucketName,
      topic: topic.topicArn,
      tariffs,
      version: MANIFEST.version,
      language,
    };
    for (const [name, value] of Object.entries(outputs))
      new CfnOutput(this, name, { value, description: outputLabel(name) });

    this.table = table;
    this.privateBucket = privateBucket;
    this.siteBucket = siteBucket;
    this.distribution = distribution;
    this.siteUrl = siteUrl;
    this.topic = topic;
    this.adjust = adjust;
    this.publish = publish;
  }
}
