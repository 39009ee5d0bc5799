import { cpSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { CreateTopicCommand, SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import { collectTariffFilesToDeploy, hashTariffFiles } from "../../../dist/functions/runtime/deployed-tariffs.js";
import {
  BROWSER_ASSETS_FOLDER,
  getFontFilePaths,
  PACKAGE_MANIFEST,
  PACKAGED_TARIFFS,
} from "../../../dist/functions/runtime/installation.js";
import {
  buildAwsClientConfig,
  buildAwsErrorResponse,
  buildMockAwsEnvironment,
  createMockDynamoTable,
  renderDescribeStacksResponse,
  startMockAws,
} from "../../support/aws.ts";
import { runGenchoInProcess } from "./command.ts";

const STACK_RESOURCES = {
  table: "ledger",
  siteBucket: "site",
  privateBucket: "private",
  siteUrl: "https://site.example/",
};
const LAMBDA_CONTEXT = { functionName: "gencho", awsRequestId: "request", getRemainingTimeInMillis: () => 900_000 };
const RealDate = Date;

/**
 * Runs gencho as on AWS, with the two bundled Lambda handlers and mocks of DynamoDB and S3. The clerk's decisions go
 * through the command line, with --stack.
 */
export class MockAwsOffice {
  fileCache = new Map();
  siteBucket = STACK_RESOURCES.siteBucket;

  static async open(root, estat) {
    const stack = new MockAwsOffice();
    const aws = await startMockAws();
    await createMockDynamoTable(aws.dynamodb, STACK_RESOURCES.table);
    for (const bucket of [STACK_RESOURCES.siteBucket, STACK_RESOURCES.privateBucket]) await aws.createBucket(bucket);
    const sns = new SNSClient(buildAwsClientConfig(aws.s3Url));
    const { TopicArn } = await sns.send(new CreateTopicCommand({ Name: "gencho" }));
    await sns.send(new SubscribeCommand({ TopicArn, Protocol: "email", Endpoint: "ryokin@example.jp" }));
    const { TopicArn: eventsTopicArn } = await sns.send(new CreateTopicCommand({ Name: "events" }));
    Object.assign(stack, { root, aws, estat, eventsTopicArn, topic: TopicArn, tariffs: join(root, "tariffs") });
    Object.assign(process.env, buildMockAwsEnvironment(aws.url), estat.env, {
      GENCHO_VERSION: PACKAGE_MANIFEST.version,
      GENCHO_LANG: "en",
      DEPLOYMENT: "Gencho",
      STACK_NAME: "Gencho",
      TABLE_NAME: STACK_RESOURCES.table,
      TOPIC_ARN: TopicArn,
      EVENTS_TOPIC_ARN: eventsTopicArn,
      SITE_BUCKET: STACK_RESOURCES.siteBucket,
      PRIVATE_BUCKET: STACK_RESOURCES.privateBucket,
      SITE_URL: STACK_RESOURCES.siteUrl,
      DISTRIBUTION_ID: "none",
      ALLOW_REVISED: "false",
      POWERTOOLS_LOG_LEVEL: "SILENT",
      POWERTOOLS_METRICS_DISABLED: "true",
    });
    aws.intercept = (call) => stack.answer(call);
    stack.adjust = await stack.loadLambdaHandler("adjust", {});
    const { regular, bold } = getFontFilePaths();
    stack.publish = await stack.loadLambdaHandler("publish", {
      "regular.ttf": regular,
      "bold.ttf": bold,
      browser: BROWSER_ASSETS_FOLDER,
    });
    return stack;
  }

  async loadLambdaHandler(name, assets) {
    const folder = join(this.root, name);
    cpSync(join("dist/lambda", name), folder, { recursive: true });
    for (const [place, source] of Object.entries(assets)) cpSync(source, join(folder, place), { recursive: true });
    return (await import(pathToFileURL(join(folder, "index.mjs")).href)).handler;
  }

  /**
   * Intercepts an AWS call, to describe the stack or to make a write fail. Returns undefined to let the call through.
   */
  answer(call) {
    this.aws.calls.length = 0;
    if (call.service === "cloudformation") return [200, this.renderStackDescription()];
    return this.decideWriteAnswer(call);
  }

  decideWriteAnswer(call) {
    const outcome = call.isWrite ? this.fault?.decideNextWriteOutcome() : undefined;
    if (outcome === "lost") return "drop";
    return outcome && buildAwsErrorResponse(call, 403, "AccessDenied");
  }

  renderStackDescription() {
    const { topic, eventsTopicArn, digest: tariffs } = this;
    const outputs = {
      ...STACK_RESOURCES,
      topic,
      eventsTopicArn,
      tariffs,
      version: PACKAGE_MANIFEST.version,
      language: "en",
      distributionId: "none",
    };
    return renderDescribeStacksResponse(Object.entries(outputs).map(([name, value]) => [`gencho ${name}`, value]));
  }

  /** Copies the tariff folder next to the Lambda bundle, as a deployment does. */
  deploy() {
    const source = { own: this.tariffs, packaged: PACKAGED_TARIFFS };
    rmSync(join(this.root, "adjust/tariffs"), { recursive: true, force: true });
    for (const [place, path] of collectTariffFilesToDeploy(source)) cpSync(path, join(this.root, "adjust", place));
    this.digest = hashTariffFiles(source);
  }

  async gencho(args, callOptions) {
    const { today, fault: writeFailure } = callOptions;
    const [name, operand] = args;
    if (writeFailure) this.fault = writeFailure;
    try {
      // Only a scheduled event fetches statistics, so a plain run is sent as a resume event.
      if (name === "run") return await this.invoke(operand === "--fetch" ? {} : { resume: 1 }, today);
      return await this.makeChange(args, callOptions);
    } finally {
      if (writeFailure) this.fault = undefined;
    }
  }

  makeChange(args, callOptions) {
    const [name, operand] = args;
    return name === "import" ? this.importThroughInbox(operand, callOptions.today) : this.runCommand(args, callOptions);
  }

  runCommand(args, callOptions) {
    return runGenchoInProcess([...args, "--stack", "Gencho", "--tariffs", this.tariffs], callOptions);
  }

  /** Starts two runs at the same time. */
  async twice(today) {
    return [await this.invoke({ resume: 1 }, today, 2)];
  }

  /** Runs both Lambda handlers with the clock set to `today`, `times` times at once. */
  async invoke(event, today, times = 1) {
    const shift = RealDate.parse(`${today}T01:00:00Z`) - RealDate.now();
    globalThis.Date = class extends RealDate {
      constructor(...args) {
        super(...(args.length > 0 ? args : [RealDate.now() + shift]));
      }
    };
    const [result] = await Promise.all(Array.from({ length: times }, () => this.runAdjustThenPublish(event)));
    globalThis.Date = RealDate;
    return result;
  }

  async runAdjustThenPublish(event) {
    try {
      const json = await this.adjust(event, LAMBDA_CONTEXT);
      await this.publish({}, LAMBDA_CONTEXT);
      return { code: Math.sign(json.failures), json, err: "" };
    } catch (error) {
      return { code: 1, err: error.message };
    }
  }

  /** Imports a file through the inbox. The months that the file makes due are published at once. */
  async importThroughInbox(path, today) {
    const { s3, read } = this.aws;
    const Key = `inbox/${basename(path)}`;
    await s3.send(new PutObjectCommand({ Bucket: STACK_RESOURCES.privateBucket, Key, Body: readFileSync(path) }));
    const { code } = await this.invoke({ Records: [{ s3: { object: { key: Key } } }] }, today);
    const answer = String(await read(STACK_RESOURCES.privateBucket, `outbox/${basename(path)}.txt`).catch(() => ""));
    return { code, err: answer, json: answer.startsWith("Accepted") ? {} : undefined };
  }

  /** Returns the site's files by path. */
  async files() {
    const files = new Map();
    for (const { Key, ETag } of await this.aws.objects(this.siteBucket)) {
      if (this.fileCache.get(Key)?.ETag !== ETag)
        this.fileCache.set(Key, { ETag, bytes: await this.aws.read(this.siteBucket, Key) });
      files.set(Key, this.fileCache.get(Key).bytes);
    }
    return files;
  }

  close() {
    return this.aws.close();
  }
}
