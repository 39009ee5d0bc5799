import { join } from "node:path";
import { Logger } from "@aws-lambda-powertools/logger";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { handle } from "@hono/aws-lambda";
import { Hono } from "hono";
import { compress } from "hono/compress";
import { z } from "zod";
import { toDayInJapan } from "../core/calendar.ts";
import { createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { openStackStorage, type StackConnection } from "../operations/storage/open-stack.ts";
import { buildStackStorageBackend } from "../operations/storage/storage.ts";
import { AWS_CLIENT_SETTINGS } from "../runtime/aws-client-settings.ts";
import { DEFAULT_AWS_REGION, formatStackCommandFlags } from "../runtime/deployment.ts";
import { limitHeapGrowth } from "../runtime/heap-growth.ts";
import { deskEnvironmentSchema, deskPagesEnvironmentSchema } from "../runtime/lambda-environment.ts";
import {
  invokeLambdaAsynchronously,
  isLambdaOutOfTime,
  type LambdaInvocationContext,
} from "../runtime/lambda-invocation.ts";
import { readSsmParameter } from "../runtime/ssm-parameter.ts";
import { performFormJob } from "./actions/actions.ts";
import { createDeskApp } from "./app.ts";
import { Desk } from "./desk.ts";
import { DeskBucket, MAX_PAYLOAD_FILE_BYTES } from "./hosted/bucket.ts";
import { CognitoClient } from "./hosted/cognito-client.ts";
import { createSignInRoutes } from "./hosted/sign-in.ts";
import { WorkerJobRunner } from "./hosted/worker-jobs.ts";

// The entry points of the hosted desk's two Lambdas, which share this bundle.

/** API Gateway gives a request 30 seconds, and a download still has to be sent after the wait. */
const MAX_DOWNLOAD_WAIT_MS = 20_000;

limitHeapGrowth();
const env = deskEnvironmentSchema.parse(process.env);
const { DESK_SETTINGS: settings, ESTAT_APP_ID_PARAMETER: appIdParameter } = env;
const now = (): Date => new Date();
const logger = new Logger({ serviceName: "gencho" });
const logError = (error: unknown): void => logger.error("The desk met an unexpected error.", { error });
const stack: StackConnection = {
  name: env.STACK_NAME,
  region: process.env.AWS_REGION ?? DEFAULT_AWS_REGION,
  tableName: env.TABLE_NAME,
  topicArn: env.TOPIC_ARN,
  eventsTopicArn: env.EVENTS_TOPIC_ARN,
  siteBucket: env.SITE_BUCKET,
  privateBucket: env.PRIVATE_BUCKET,
  distributionId: env.DISTRIBUTION_ID,
  siteUrl: env.SITE_URL,
  tariffsHash: env.TARIFFS_HASH,
  language: env.GENCHO_LANG,
  email: settings.email,
  isPaused: env.PAUSED,
  desk: settings,
  dynamodb: new DynamoDBClient(AWS_CLIENT_SETTINGS),
  s3: new S3Client(AWS_CLIENT_SETTINGS),
  sns: new SNSClient(AWS_CLIENT_SETTINGS),
};
const storage = buildStackStorageBackend(stack.name, async (workspace, work, access) =>
  work(await openStackStorage(workspace, stack, access)),
);
const folders = {
  own: join(import.meta.dirname, "tariffs", "own"),
  packaged: join(import.meta.dirname, "tariffs", "packaged"),
};
const bucket = new DeskBucket(stack.s3, env.DESK_BUCKET);
const jobs = new WorkerJobRunner({
  bucket,
  now,
  invokeWorker: (jobId) => invokeLambdaAsynchronously(readDeskPageLambdaEnvironment().WORKER_FUNCTION, { jobId }),
});
const desk = new Desk({
  createWorkspace: () => ({
    folders,
    storage,
    today: toDayInJapan(now()),
    now,
    people: settings.people,
    isPaused: env.PAUSED,
  }),
  formatForEngineer: createCommandLineTranslator(settings.language, formatStackCommandFlags(stack.name, stack.region)),
  sources: {
    estatUrl: env.GENCHO_ESTAT_URL,
    customsUrl: env.GENCHO_CUSTOMS_URL,
    readEstatAppId: appIdParameter ? () => readSsmParameter(appIdParameter) : undefined,
  },
  files: bucket,
  jobs,
  maxRequestBytes: MAX_PAYLOAD_FILE_BYTES,
  maxDownloadWaitMs: MAX_DOWNLOAD_WAIT_MS,
  logError,
});

/** The worker lacks these variables, so they are read only when a request needs them. */
function readDeskPageLambdaEnvironment(): z.infer<typeof deskPagesEnvironmentSchema> {
  return deskPagesEnvironmentSchema.parse(process.env);
}

function createRequestHandler(): ReturnType<typeof handle> {
  const {
    SIGN_IN_CLIENT_ID: clientId,
    SIGN_IN_ISSUER: issuer,
    SIGN_IN_ORIGIN: origin,
  } = readDeskPageLambdaEnvironment();
  const cognito = new CognitoClient({ clientId, issuer, origin, deskUrl: settings.url });
  const app = createDeskApp(desk, {
    getOrigin: () => new URL(settings.url).origin,
    signInOrigin: origin,
    routes: createSignInRoutes({ cognito, bucket, jobs, people: settings.people, now, logError }),
  });
  // Compression keeps the pages of a large company within Lambda's payload. Every body is sent as binary, so that a
  // download arrives unchanged whatever its encoding.
  return handle(new Hono().use(compress()).mount("/", app.fetch), { isContentTypeBinary: () => true });
}

let handleRequest: ReturnType<typeof handle> | undefined;

/** Answers one request from the HTTP API. */
export const handler: ReturnType<typeof handle> = (event, context) => {
  handleRequest ??= createRequestHandler();
  return handleRequest(event, context);
};

const workerEventSchema = z.object({ jobId: z.string() });

/** Does the work of one job, which the desk's function has stored. */
export function workerHandler(event: unknown, context: LambdaInvocationContext): Promise<void> {
  const { jobId } = workerEventSchema.parse(event);
  return jobs.runInWorker(jobId, (job) => performFormJob(desk, job, () => isLambdaOutOfTime(context)));
}
