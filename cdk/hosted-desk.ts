import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import { HttpApi, HttpRoute, HttpRouteKey, LogGroupLogDestination } from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { type IUserPool } from "aws-cdk-lib/aws-cognito";
import { type ITable } from "aws-cdk-lib/aws-dynamodb";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { BlockPublicAccess, Bucket, BucketEncryption, type IBucket } from "aws-cdk-lib/aws-s3";
import { type ITopic } from "aws-cdk-lib/aws-sns";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Language } from "../functions/core/localization.ts";
import { RAW_STATISTICS_KEY_PREFIX } from "../functions/runtime/deployment.ts";
import { type DeskSettings } from "../functions/runtime/desk-settings.ts";
import { type DeskLambdaEnvironment, type DeskPagesEnvironment } from "../functions/runtime/lambda-environment.ts";
import { type Person } from "../functions/runtime/people.ts";
import { DeskSignIn } from "./desk-sign-in.ts";
import { DeskSnsTopics } from "./desk-topics.ts";
import { GenchoLambda, type LambdaPermissions } from "./job-lambda.ts";
import { type ExtraBundleFiles, getDeskPackageFiles } from "./lambda-bundles.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";
import { LEDGER_READ_ACTIONS, LEDGER_READ_WRITE_ACTIONS } from "./operator-policy.ts";

export interface HostedDeskProps {
  people: readonly Person[];
  /** The language of the people's e-mails. */
  language: Language;
  /** The setting `email`, and the topic that it is subscribed to. */
  email?: string;
  topic: ITopic;
  eventsTopic: ITopic;
  table: ITable;
  siteBucket: IBucket;
  privateBucket: IBucket;
  deadLetterQueue: IQueue;
  tariffFiles: ExtraBundleFiles;
  environment: Omit<DeskLambdaEnvironment, "DESK_SETTINGS" | "DESK_BUCKET">;
  /** What the worker needs in order to read e-Stat's application id. */
  appIdPermissions: LambdaPermissions;
}

/**
 * The desk on AWS: an HTTP API, the sign-in, the function that serves the pages, and the worker that makes every
 * change. The function that faces the internet can only read the ledger and the site.
 */
export class HostedDesk extends Construct {
  /** The desk's address, with a trailing slash. */
  readonly url: string;
  readonly userPool: IUserPool;
  readonly topics: DeskSnsTopics;
  /** The `DeskSettings` as JSON, for whatever sends e-mail to the people. */
  readonly settingsJson: string;

  constructor(scope: Construct, id: string, props: HostedDeskProps) {
    super(scope, id);
    const { people, language, topic, table, siteBucket, privateBucket } = props;
    const email = props.email?.toLowerCase();
    const api = this.createApi();
    this.url = `${api.apiEndpoint}/`;
    const signIn = new DeskSignIn(this, "SignIn", { people, language, deskUrl: this.url });
    this.userPool = signIn.userPool;
    this.topics = new DeskSnsTopics(this, "Topics", people, email);
    this.settingsJson = JSON.stringify({
      url: this.url,
      people: people.map(({ email, roles }) => ({ email, roles: [...roles] })),
      language,
      peopleTopicArn: this.topics.people.topicArn,
      alarmTopicArn: this.topics.alarms.topicArn,
      email,
    } satisfies DeskSettings);

    const bucket = this.createStateBucket();
    const environment = { ...props.environment, DESK_SETTINGS: this.settingsJson, DESK_BUCKET: bucket.bucketName };
    const code = { bundle: "desk", extraFiles: new Map([...props.tariffFiles, ...getDeskPackageFiles()]) } as const;
    const siteAndArchiveObjects = [
      siteBucket.arnForObjects("*"),
      privateBucket.arnForObjects(`${RAW_STATISTICS_KEY_PREFIX}*`),
    ];
    const sharedPermissions: LambdaPermissions = [
      [["s3:ListBucket"], [siteBucket.bucketArn, bucket.bucketArn]],
      [["s3:GetObject", "s3:PutObject"], [bucket.arnForObjects("*")]],
    ];
    const worker = new GenchoLambda(this, "Worker", {
      ...code,
      handler: "index.workerHandler",
      description: "Does the work that the desk's forms start",
      environment,
      permissions: [
        ...sharedPermissions,
        [LEDGER_READ_WRITE_ACTIONS, [table.tableArn]],
        [["s3:GetObject", "s3:PutObject"], siteAndArchiveObjects],
        [["sns:Publish"], [topic.topicArn, this.topics.people.topicArn, props.eventsTopic.topicArn]],
        ...props.appIdPermissions,
      ],
      // A job is never repeated behind a person's back. The desk reports a worker that died, and the queue rings an
      // alarm.
      retryAttempts: 0,
      onFailure: new SqsDestination(props.deadLetterQueue),
    }).function;
    const pages = new GenchoLambda(this, "Pages", {
      ...code,
      description: "Serves the desk's pages to the people who have signed in",
      timeout: Duration.seconds(29),
      environment: {
        ...environment,
        ...({ ...signIn.environment, WORKER_FUNCTION: worker.functionName } satisfies DeskPagesEnvironment),
      },
      permissions: [
        ...sharedPermissions,
        [[...LEDGER_READ_ACTIONS, "dynamodb:DescribeTable"], [table.tableArn]],
        [["s3:GetObject"], siteAndArchiveObjects],
        [["sns:ListSubscriptionsByTopic"], [topic.topicArn]],
        [["lambda:InvokeFunction"], [worker.functionArn]],
      ],
    }).function;
    const route = new HttpRoute(this, "Route", {
      httpApi: api,
      routeKey: HttpRouteKey.DEFAULT,
      integration: new HttpLambdaIntegration("Pages", pages),
    });
    exemptFromNagRule(route, "APIG4", "The function itself signs people in, and checks their roles on every request.");
  }

  private createApi(): HttpApi {
    const api = new HttpApi(this, "Api", { description: "gencho's desk", createDefaultStage: false });
    const logGroup = new LogGroup(this, "AccessLogs", {
      retention: RetentionDays.THIRTEEN_MONTHS,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    api.addStage("Stage", {
      stageName: "$default",
      autoDeploy: true,
      // A handful of people need no more, and the limit caps what a stranger's requests can cost.
      throttle: { rateLimit: 10, burstLimit: 50 },
      accessLogSettings: {
        destination: new LogGroupLogDestination(logGroup),
        format: AccessLogFormat.custom(
          "$context.requestTime $context.identity.sourceIp $context.httpMethod $context.path $context.status $context.requestId",
        ),
      },
    });
    return api;
  }

  /** Creates the bucket of the sign-ins, jobs, uploads and downloads, which all expire. */
  private createStateBucket(): Bucket {
    const bucket = new Bucket(this, "State", {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      lifecycleRules: [{ expiration: Duration.days(1) }],
      // CloudFormation cannot delete a bucket that holds anything. This one empties itself once it is left behind.
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    });
    exemptFromNagRule(bucket, "S1", "Only the desk's two functions use the bucket, and the API logs their requests.");
    return bucket;
  }
}
