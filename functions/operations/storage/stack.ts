import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { defaultProvider } from "@aws-sdk/credential-provider-node";
import { describeTaskForEngineer, joinSentences, parseLocaleLanguage } from "../../core/localization.ts";
import { describeAwsSignInError, getErrorMessage, isAwsSignInError, Refusal } from "../../core/refusal.ts";
import { AWS_CLIENT_SETTINGS } from "../../runtime/aws-client-settings.ts";
import { formatStackOutputLabel, type StackOutputName } from "../../runtime/deployment.ts";
import { deskSettingsJsonSchema } from "../../runtime/desk-settings.ts";
import { PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { type ProxyRoute } from "../../statistics/downloading/proxy-route.ts";
import { type OpenedLedgerSiteAndTariffs, type StorageAccessOptions, type Workspace } from "../workspace.ts";
import { describeHowToRenewAwsCredentials, MFA_REFUSAL_OPTIONS } from "./aws-sign-in.ts";
import { openStackStorage } from "./open-stack.ts";

// Connects this computer to a deployment on AWS, whose table, buckets and topic are found from the stack's outputs.

interface StackConnectionOptions extends StorageAccessOptions {
  stack: string;
  region: string;
  route?: ProxyRoute;
}

/** Opens a stack and runs work on it. Missing or expired credentials become a refusal that says how to sign in. */
export async function withStackStorage<T>(
  workspace: Workspace,
  connection: StackConnectionOptions,
  work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
): Promise<T> {
  const settings = buildAwsClientSettings(connection.region, connection.route);
  try {
    return await connectToStackAndRun(workspace, connection, settings, work);
  } catch (error) {
    if (!isAwsSignInError(error)) throw error;
    throw new Refusal(describeAwsSignInError(error, await describeHowToRenewAwsCredentials(settings.credentials)), {
      cause: error,
    });
  }
}

/**
 * Connects to a stack's table and buckets, and runs the work. The command runs the Lambdas' own code there, so it has
 * to use the same release of gencho and the same tariffs as the stack.
 */
async function connectToStackAndRun<T>(
  workspace: Workspace,
  { stack, region, readsOnly }: StackConnectionOptions,
  settings: AwsClientSettings,
  work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
): Promise<T> {
  const { getOutput, findOutput } = await fetchStackOutputs(stack, settings);
  if (getOutput("version") !== PACKAGE_MANIFEST.version) {
    throw new Refusal({
      en: `${stack} runs gencho ${getOutput("version")}, and this is ${PACKAGE_MANIFEST.version}. Deploy, or install that version.`,
      ja: `AWS（${stack}）のgenchoは ${getOutput("version")}、このパソコンは ${PACKAGE_MANIFEST.version} です。システムのご担当者に、バージョンをそろえるよう依頼してください。`,
    });
  }
  const clients = { dynamodb: new DynamoDBClient(settings), s3: new S3Client(settings), sns: new SNSClient(settings) };
  try {
    const connection = {
      ...clients,
      name: stack,
      region,
      tableName: getOutput("table"),
      topicArn: getOutput("topic"),
      eventsTopicArn: findOutput("eventsTopicArn"),
      deploysNoArea: findOutput("deployedAreas") === "0",
      siteBucket: getOutput("siteBucket"),
      privateBucket: getOutput("privateBucket"),
      distributionId: getOutput("distributionId"),
      siteUrl: getOutput("siteUrl"),
      tariffsHash: getOutput("tariffs"),
      language: parseLocaleLanguage(getOutput("language")) ?? "en",
      email: findOutput("email"),
      isPaused: findOutput("paused") === "true",
      desk: deskSettingsJsonSchema.optional().parse(findOutput("deskSettings")),
    };
    return await work(await openStackStorage(workspace, connection, { readsOnly }));
  } finally {
    for (const client of Object.values(clients)) client.destroy();
  }
}

type AwsClientSettings = typeof AWS_CLIENT_SETTINGS & {
  region: string;
  credentials: ReturnType<typeof defaultProvider>;
};

function buildAwsClientSettings(region: string, route: ProxyRoute | undefined): AwsClientSettings {
  const agents = route && { httpAgent: route.agent, httpsAgent: route.agent };
  const requestHandler = { ...AWS_CLIENT_SETTINGS.requestHandler, ...agents };
  // The desk runs for longer than a sign-in lasts, so the SDK must read its credential files afresh. Requests for
  // credentials use the same proxy as the rest.
  const credentials = defaultProvider({ ignoreCache: true, clientConfig: { requestHandler }, ...MFA_REFUSAL_OPTIONS });
  return { ...AWS_CLIENT_SETTINGS, region, requestHandler, credentials };
}

interface StackOutputs {
  /** Gives an output that every deployment of gencho has, and refuses a stack that lacks it. */
  getOutput(output: StackOutputName): string;
  findOutput(output: StackOutputName): string | undefined;
}

/** Fetches a stack's CloudFormation outputs. */
async function fetchStackOutputs(stack: string, settings: AwsClientSettings): Promise<StackOutputs> {
  const { region } = settings;
  const client = new CloudFormationClient(settings);
  const { Stacks } = await client
    .send(new DescribeStacksCommand({ StackName: stack }))
    .catch((error: unknown) => {
      if (isAwsSignInError(error)) throw error;
      const problem = {
        en: `The stack ${stack} cannot be read in ${region} (${getErrorMessage(error)}).`,
        ja: `AWSのスタック ${stack}（${region}）を参照できません（${error instanceof Error ? error.name : "原因不明"}）。`,
      };
      const advice = {
        en: "Check its name, --region, your permissions and any proxy.",
        ja: "名前、リージョン（--region）、権限、プロキシの設定を確認してください。",
      };
      throw new Refusal(joinSentences(problem, describeTaskForEngineer(advice)));
    })
    .finally(() => client.destroy());
  const findOutput: StackOutputs["findOutput"] = (output) => {
    const [found, another] =
      Stacks?.[0]?.Outputs?.filter(({ Description }) => Description === formatStackOutputLabel(output)) ?? [];
    return another ? undefined : found?.OutputValue;
  };
  const getOutput: StackOutputs["getOutput"] = (output) => {
    const value = findOutput(output);
    if (value) return value;
    throw new Refusal({
      en: `The stack ${stack} does not hold exactly one deployment of gencho. Name the stack that does.`,
      ja: `スタック ${stack} には、genchoが入っていないか、複数入っています。genchoのスタックを指定してください。`,
    });
  };
  return { getOutput, findOutput };
}
