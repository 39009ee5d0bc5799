import { Annotations, CfnOutput, Duration, Names, Stack } from "aws-cdk-lib";
import { type IDistribution } from "aws-cdk-lib/aws-cloudfront";
import { type IUserPool } from "aws-cdk-lib/aws-cognito";
import { type ITable } from "aws-cdk-lib/aws-dynamodb";
import { type IManagedPolicy } from "aws-cdk-lib/aws-iam";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { type IBucket } from "aws-cdk-lib/aws-s3";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { keepTruthy } from "../functions/core/lists.ts";
import { keepUntranslated, type Language, type LocalizedText } from "../functions/core/localization.ts";
import { catchRefusal, Refusal } from "../functions/core/refusal.ts";
import { calculateDataFingerprint } from "../functions/input/file.ts";
import { UNSENT_EVENTS_PARTITION } from "../functions/ledger/item.ts";
import { collectTariffFilesToDeploy, hashTariffFiles } from "../functions/runtime/deployed-tariffs.ts";
import {
  formatStackOutputLabel,
  INBOX_KEY_PREFIX,
  OUTBOX_KEY_PREFIX,
  RAW_STATISTICS_KEY_PREFIX,
  type StackOutputName,
} from "../functions/runtime/deployment.ts";
import { PACKAGE_MANIFEST } from "../functions/runtime/installation.ts";
import {
  type AdjustLambdaEnvironment,
  type PublishLambdaEnvironment,
} from "../functions/runtime/lambda-environment.ts";
import { type Person, parsePeople, type Role } from "../functions/runtime/people.ts";
import { listAreaFilePaths, usesPackagedSampleTariffs } from "../functions/tariff/folder/tariff-source.ts";
import { StackAlarms } from "./alarms.ts";
import { listEstatAppIdPermissions } from "./estat-app-id.ts";
import { HostedDesk } from "./hosted-desk.ts";
import { AdjustOrPublishLambda, type LambdaPermissions } from "./job-lambda.ts";
import { getRendererAssetFiles, loadTariffFolderToDeploy } from "./lambda-bundles.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";
import { createOperatorPolicy, LEDGER_READ_ACTIONS, LEDGER_READ_WRITE_ACTIONS } from "./operator-policy.ts";
import { addRunOnDeployment } from "./run-on-deployment.ts";
import { addInertLiftProtectionResource, RetainedStorage } from "./storage.ts";
import { AdjustLambdaTriggers } from "./triggers.ts";
import { CloudFrontWebsite, type Domain } from "./website.ts";

export type { Domain, Person, Role };

const SYNTH_WARNING_MESSAGES = {
  noEmail: {
    en: "No email is set, so alarms and held months reach nobody. Set email, or subscribe to the topic yourself.",
    ja: "メールアドレス（email）が設定されていないため、異常や保留の連絡が誰にも届きません。email を設定してください。",
  },
  samples: {
    en: 'These are the sample tariffs, which would be published on your own site. Start your own with "gencho init DIR".',
    ja: "このままでは、見本の区域が自社のサイトに掲載されます。「gencho init フォルダー名」で、自社用のフォルダーを作ってください。",
  },
} satisfies Record<string, LocalizedText>;

/** The settings of a deployment. docs/deploying.md explains each. */
export interface GenchoProps {
  /**
   * The path of the tariff folder, which holds `areas/`. The folder is checked at synth time, and shipped with the
   * Lambdas. With `people` it may be empty or left out, and only the first deployment's folder counts.
   */
  tariffs?: string;
  /** The address that receives gencho's messages and alarms, once its owner confirms the subscription. */
  email?: string;
  /**
   * The people who may use the hosted desk, with their roles. Each is invited by e-mail. The list needs at least one
   * clerk and one approver. Default: the stack has no desk.
   */
  people?: readonly Person[];
  /** The language of the e-mails, the outbox and the alarms' descriptions. Default: "en", but "ja" for `people`. */
  language?: Language;
  /** A custom domain for the site. Default: the distribution's cloudfront.net address. */
  domain?: Domain;
  /** Also publishes months that have only revised statistics, marked "for reference" (参考値). Default: false. */
  allowRevised?: boolean;
  /**
   * Turns off the scheduled runs, and the run that follows a deployment, for example while a ledger is being moved in.
   * Default: false.
   */
  paused?: boolean;
  /**
   * The name of a parameter in SSM that holds an application id for e-Stat's API, such as "/gencho/estat-app-id". It
   * gives gencho a second route to the statistics. Default: only e-Stat's pages are read.
   */
  estatAppIdParameter?: string;
  /** A ledger table that was restored from a backup, to use instead of creating one. */
  table?: ITable;
}

/**
 * Deploys all of gencho on AWS: the ledger table, two buckets, the CloudFront site, the adjust and publish Lambdas,
 * their schedule, the alarms and, with `people`, the hosted desk. Use one per stack. Never change its id after
 * deploying, or the table and buckets are replaced with empty ones.
 */
export class Gencho extends Construct {
  /** The DynamoDB table that holds the ledger. */
  readonly table: ITable;
  /** Holds the raw statistics files, the inbox and the outbox. */
  readonly privateBucket: IBucket;
  /** Holds the rendered site. */
  readonly siteBucket: IBucket;
  readonly distribution: IDistribution;
  /** The site's public address, with a trailing slash. */
  readonly siteUrl: string;
  /** The SNS topic that receives gencho's messages and alarms. */
  readonly topic: ITopic;
  /** The SNS topic that receives an event for each new revision of a month. */
  readonly eventsTopic: ITopic;
  /** The policy to attach to the users or roles that run commands with --stack. */
  readonly operatorPolicy: IManagedPolicy;
  /** The Lambda that imports the statistics, and prices and records the months that are due. */
  readonly adjust: IFunction;
  /** The Lambda that renders the site from the ledger. It runs after each successful run of `adjust`. */
  readonly publish: IFunction;
  /** The hosted desk's address, with a trailing slash. Present only with `people`. */
  readonly deskUrl?: string;
  /** The Cognito user pool of `people`. */
  readonly userPool?: IUserPool;

  constructor(scope: Construct, id: string, props: GenchoProps) {
    super(scope, id);
    const { language = "en", paused = false, allowRevised = false, estatAppIdParameter } = props;
    const people = props.people === undefined ? undefined : requireValidPeople(props.people, language);
    const peopleLanguage = props.language ?? "ja";
    const appIdPermissions = listEstatAppIdPermissions(this, estatAppIdParameter, language);
    const folders = loadTariffFolderToDeploy(props.tariffs, language, people !== undefined);
    if (usesPackagedSampleTariffs(folders)) emitSynthWarning(this, "samples", language);
    const storage = new RetainedStorage(this, "Storage", props.table);
    const { table, privateBucket, siteBucket } = storage;
    const website = new CloudFrontWebsite(this, "Website", siteBucket, props.domain);
    const { distribution, url: siteUrl } = website;

    const topic = new Topic(this, "Topic", { displayName: "gencho", enforceSSL: true });
    if (props.email) topic.addSubscription(new EmailSubscription(props.email));
    else if (!people) emitSynthWarning(this, "noEmail", language);
    const eventsTopic = new Topic(this, "Events", { displayName: "gencho", enforceSSL: true });
    const deadLetterQueue = new Queue(this, "Failures", {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    exemptFromNagRule(deadLetterQueue, "SQS3", "This is the dead-letter queue.");

    const deployment = Names.uniqueId(this);
    const commonEnvironment = {
      GENCHO_VERSION: PACKAGE_MANIFEST.version,
      GENCHO_LANG: language,
      DEPLOYMENT: deployment,
      TABLE_NAME: table.tableName,
      TOPIC_ARN: topic.topicArn,
      SITE_BUCKET: siteBucket.bucketName,
    };
    const publishEnvironment = {
      ...commonEnvironment,
      DISTRIBUTION_ID: distribution.distributionId,
      SITE_URL: siteUrl,
      EVENTS_TOPIC_ARN: eventsTopic.topicArn,
    } satisfies PublishLambdaEnvironment;
    const adjustEnvironment = {
      ...commonEnvironment,
      STACK_NAME: Stack.of(this).stackName,
      PRIVATE_BUCKET: privateBucket.bucketName,
      ALLOW_REVISED: String(allowRevised),
      ...(estatAppIdParameter && { ESTAT_APP_ID_PARAMETER: estatAppIdParameter }),
    } satisfies AdjustLambdaEnvironment;
    const tariffFiles = collectTariffFilesToDeploy(folders);
    const tariffsHash = hashTariffFiles(folders);
    const desk =
      people &&
      new HostedDesk(this, "Desk", {
        people,
        language: peopleLanguage,
        email: props.email,
        topic,
        eventsTopic,
        table,
        siteBucket,
        privateBucket,
        deadLetterQueue,
        tariffFiles,
        environment: { ...adjustEnvironment, ...publishEnvironment, TARIFFS_HASH: tariffsHash, PAUSED: String(paused) },
        appIdPermissions,
      });
    const deskEnvironment = desk && { DESK_SETTINGS: desk.settingsJson };
    const messageTopics = keepTruthy(topic, desk?.topics.people);
    const allTopics = keepTruthy(...messageTopics, desk?.topics.alarms);
    const listArns = (topics: readonly ITopic[]): string[] => topics.map(({ topicArn }) => topicArn);
    const subscriptionPermissions: LambdaPermissions = desk
      ? [[["sns:ListSubscriptionsByTopic"], listArns(allTopics)]]
      : [];

    const publish = new AdjustOrPublishLambda(this, "Publish", {
      bundle: "publish",
      description: "Makes the site match the ledger",
      extraFiles: getRendererAssetFiles(),
      environment: { ...publishEnvironment, ...deskEnvironment },
      permissions: [
        [LEDGER_READ_ACTIONS, [table.tableArn]],
        [["s3:ListBucket"], [siteBucket.bucketArn]],
        // The queue of events is the only part of the ledger that this Lambda can write to.
        [
          ["dynamodb:PutItem"],
          [table.tableArn],
          { "ForAllValues:StringEquals": { "dynamodb:LeadingKeys": [UNSENT_EVENTS_PARTITION] } },
        ],
        [["s3:GetObject", "s3:PutObject"], [siteBucket.arnForObjects("*")]],
        [["sns:Publish"], listArns([...messageTopics, eventsTopic])],
      ],
      deadLetterQueue,
    }).function;
    const adjust = new AdjustOrPublishLambda(this, "Adjust", {
      bundle: "adjust",
      description: "Takes in the statistics, and prices and records what is due",
      extraFiles: tariffFiles,
      environment: { ...adjustEnvironment, ...deskEnvironment },
      permissions: [
        [LEDGER_READ_WRITE_ACTIONS, [table.tableArn]],
        [["s3:ListBucket"], [siteBucket.bucketArn]],
        [["s3:GetObject"], ["index.json", "*/latest.json"].map((key) => siteBucket.arnForObjects(key))],
        [["s3:GetObject", "s3:GetObjectVersion"], [privateBucket.arnForObjects(`${INBOX_KEY_PREFIX}*`)]],
        [["s3:GetObject"], [privateBucket.arnForObjects(`${RAW_STATISTICS_KEY_PREFIX}*`)]],
        [
          ["s3:PutObject"],
          [RAW_STATISTICS_KEY_PREFIX, OUTBOX_KEY_PREFIX].map((prefix) => privateBucket.arnForObjects(`${prefix}*`)),
        ],
        [["sns:Publish"], listArns(messageTopics)],
        ...subscriptionPermissions,
        ...appIdPermissions,
      ],
      deadLetterQueue,
      next: publish,
    }).function;
    new AdjustLambdaTriggers(this, "Triggers", { adjust, privateBucket, deadLetterQueue, paused });
    new StackAlarms(this, "Alarms", {
      deployment,
      languages: keepTruthy(desk && peopleLanguage, (!desk || props.email) && language),
      topics: keepTruthy(topic, desk?.topics.alarms),
      deskUrl: desk?.url,
      adjust,
      publish,
      deadLetterQueue,
    });

    this.operatorPolicy = createOperatorPolicy(this, {
      table,
      siteBucket,
      privateBucket,
      topics: [...allTopics, eventsTopic],
      distribution,
    });
    const settings = [
      PACKAGE_MANIFEST.version,
      tariffsHash,
      table.tableName,
      language,
      String(allowRevised),
      ...keepTruthy(estatAppIdParameter, people && calculateDataFingerprint(people)),
    ];
    const customResourceProvider = addRunOnDeployment(this, { adjust, settings, paused });
    addInertLiftProtectionResource(storage, customResourceProvider);

    const outputs: Record<StackOutputName, string | undefined> = {
      siteUrl,
      distribution: distribution.distributionDomainName,
      distributionId: distribution.distributionId,
      operatorPolicy: this.operatorPolicy.managedPolicyArn,
      table: table.tableName,
      siteBucket: siteBucket.bucketName,
      privateBucket: privateBucket.bucketName,
      topic: topic.topicArn,
      eventsTopicArn: eventsTopic.topicArn,
      tariffs: tariffsHash,
      deployedAreas: desk && String(listAreaFilePaths(folders).length),
      version: PACKAGE_MANIFEST.version,
      language,
      email: props.email,
      paused: String(paused),
      deskUrl: desk?.url,
      deskSettings: desk?.settingsJson,
      userPool: desk?.userPool.userPoolId,
    };
    for (const [name, value] of Object.entries(outputs))
      if (value) new CfnOutput(this, name, { value, description: formatStackOutputLabel(name) });

    this.table = table;
    this.privateBucket = privateBucket;
    this.siteBucket = siteBucket;
    this.distribution = distribution;
    this.siteUrl = siteUrl;
    this.topic = topic;
    this.eventsTopic = eventsTopic;
    this.adjust = adjust;
    this.publish = publish;
    this.deskUrl = desk?.url;
    this.userPool = desk?.userPool;
  }
}

/** Parses `people`. Node prints only an error's message, so a refusal is thrown again in the stack's language. */
function requireValidPeople(list: unknown, language: Language): Person[] {
  const people = catchRefusal(() => parsePeople(list));
  if (people instanceof Refusal) throw new Refusal(keepUntranslated(people.words[language]));
  return people;
}

function emitSynthWarning(scope: Construct, id: keyof typeof SYNTH_WARNING_MESSAGES, language: Language): void {
  const message = SYNTH_WARNING_MESSAGES[id][language];
  Annotations.of(scope).addWarningV2(`gencho:${id}`, message);
  // Only the cdk CLI shows annotations. `npm run synth` runs without the CLI, so the warning is printed here.
  if (!process.env.CDK_CLI_VERSION) process.stderr.write(`${message}\n`);
}
