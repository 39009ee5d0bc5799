import { cpSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { CreateTopicCommand, SNSClient } from "@aws-sdk/client-sns";
import { collectTariffFilesToDeploy, hashTariffFiles } from "../../../dist/functions/runtime/deployed-tariffs.js";
import {
  BROWSER_ASSETS_FOLDER,
  getFontFilePaths,
  PACKAGE_MANIFEST,
  PACKAGED_TARIFFS,
} from "../../../dist/functions/runtime/installation.js";
import { createTable, describeStack, environmentFor, errorAnswer, localAws, settingsFor } from "../../support/aws.ts";
import { command } from "./command.ts";

const PLACES = { table: "ledger", siteBucket: "site", privateBucket: "private", siteUrl: "https://site.example/" };
const CONTEXT = { functionName: "gencho", awsRequestId: "request", getRemainingTimeInMillis: () => 900_000 };
const RealDate = Date;

/** The stand-ins for DynamoDB and S3, with the two handlers as they are bundled. Decisions are made with --stack. */
export class Stack {
  read = new Map();

  static async open(root, estat) {
    const stack = new Stack();
    const aws = await localAws();
    await createTable(aws.dynamodb, PLACES.table);
    for (const bucket of [PLACES.siteBucket, PLACES.privateBucket]) await aws.createBucket(bucket);
    const { TopicArn } = await new SNSClient(settingsFor(aws.s3Url)).send(new CreateTopicCommand({ Name: "gencho" }));
    Object.assign(stack, { root, aws, estat, topic: TopicArn, tariffs: join(root, "tariffs") });
    Object.assign(process.env, environmentFor(aws.url), estat.env, {
      GENCHO_VERSION: PACKAGE_MANIFEST.version,
      GENCHO_LANG: "en",
      DEPLOYMENT: "Gencho",
      STACK_NAME: "Gencho",
      TABLE_NAME: PLACES.table,
      TOPIC_ARN: TopicArn,
      SITE_BUCKET: PLACES.siteBucket,
      PRIVATE_BUCKET: PLACES.privateBucket,
      SITE_URL: PLACES.siteUrl,
      DISTRIBUTION_ID: "none",
      ALLOW_REVISED: "false",
      POWERTOOLS_LOG_LEVEL: "SILENT",
      POWERTOOLS_METRICS_DISABLED: "true",
    });
    aws.intercept = (call) => stack.answer(call);
    stack.adjust = await stack.handler("adjust", {});
    const { regular, bold } = getFontFilePaths();
    stack.publish = await stack.handler("publish", {
      "regular.ttf": regular,
      "bold.ttf": bold,
      browser: BROWSER_ASSETS_FOLDER,
    });
    return stack;
  }

  async handler(name, beside) {
    const folder = join(this.root, name);
    cpSync(join("dist/lambda", name), folder, { recursive: true });
    for (const [place, source] of Object.entries(beside)) cpSync(source, join(folder, place), { recursive: true });
    return (await import(pathToFileURL(join(folder, "index.mjs")).href)).handler;
  }

  answer(call) {
    this.aws.calls.length = 0;
    if (call.service === "cloudformation") return [200, this.description()];
    const outcome = call.isWrite ? this.fault?.next() : undefined;
    if (outcome === "lost") return "drop";
    return outcome && errorAnswer(call, 403, "AccessDenied");
  }

  description() {
    const { topic, digest: tariffs } = this;
    const outputs = {
      ...PLACES,
      topic,
      tariffs,
      version: PACKAGE_MANIFEST.version,
      language: "en",
      distributionId: "none",
    };
    return describeStack(Object.entries(outputs).map(([name, value]) => [`gencho ${name}`, value]));
  }

  /** Puts the tariff folder beside the function, as a deployment does. */
  deploy() {
    const source = { own: this.tariffs, packaged: PACKAGED_TARIFFS };
    rmSync(join(this.root, "adjust/tariffs"), { recursive: true, force: true });
    for (const [place, path] of collectTariffFilesToDeploy(source)) cpSync(path, join(this.root, "adjust", place));
    this.digest = hashTariffFiles(source);
  }

  async gencho(args, occasion) {
    const { today, fault } = occasion;
    const [name, operand] = args;
    if (fault) this.fault = fault;
    try {
      // Only the schedule fetches.
      if (name === "run") return await this.invoke(operand === "--fetch" ? {} : { resume: 1 }, today);
      if (name === "import") return await this.deliver(operand, today);
      return await command([...args, "--stack", "Gencho", "--tariffs", this.tariffs], occasion);
    } finally {
      if (fault) this.fault = undefined;
    }
  }

  async twice(today) {
    return [await this.invoke({ resume: 1 }, today, 2)];
  }

  async invoke(event, today, times = 1) {
    const shift = RealDate.parse(`${today}T01:00:00Z`) - RealDate.now();
    globalThis.Date = class extends RealDate {
      constructor(...args) {
        super(...(args.length > 0 ? args : [RealDate.now() + shift]));
      }
    };
    const [result] = await Promise.all(Array.from({ length: times }, () => this.bothHandlers(event)));
    globalThis.Date = RealDate;
    return result;
  }

  async bothHandlers(event) {
    try {
      const json = await this.adjust(event, CONTEXT);
      await this.publish({}, CONTEXT);
      return { code: Math.sign(json.failures), json, err: "" };
    } catch (error) {
      return { code: 1, err: error.message };
    }
  }

  /** Through the inbox. What the file makes due is published at once. */
  async deliver(path, today) {
    const { s3, read } = this.aws;
    const Key = `inbox/${basename(path)}`;
    await s3.send(new PutObjectCommand({ Bucket: PLACES.privateBucket, Key, Body: readFileSync(path) }));
    const { code } = await this.invoke({ Records: [{ s3: { object: { key: Key } } }] }, today);
    const answer = String(await read(PLACES.privateBucket, `outbox/${basename(path)}.txt`).catch(() => ""));
    return { code, err: answer, json: answer.startsWith("Accepted") ? {} : undefined };
  }

  async files() {
    const files = new Map();
    for (const { Key, ETag } of await this.aws.objects(PLACES.siteBucket)) {
      if (this.read.get(Key)?.ETag !== ETag)
        this.read.set(Key, { ETag, bytes: await this.aws.read(PLACES.siteBucket, Key) });
      files.set(Key, this.read.get(Key).bytes);
    }
    return files;
  }

  close() {
    return this.aws.close();
  }
}
