import { join } from "node:path";
import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { defaultProvider } from "@aws-sdk/credential-provider-node";
import { createCommandLineTranslator } from "../../core/command-line-formatter.ts";
import { describeTaskForEngineer, joinSentences, type Message, parseLocaleLanguage } from "../../core/localization.ts";
import {
  catchRefusal,
  describeAwsSignInError,
  getErrorMessage,
  isAwsSignInError,
  Refusal,
} from "../../core/refusal.ts";
import { requireCompleteTariffFolder } from "../../intake/missing-tariff-files.ts";
import { createS3FileArchive } from "../../intake/statistics-archive.ts";
import { DynamoLedgerTable } from "../../ledger/dynamo-table.ts";
import { Ledger } from "../../ledger/ledger.ts";
import { S3SiteStorage } from "../../publish/s3-site.ts";
import { compareSiteWithLedger } from "../../publish/site-agreement.ts";
import { AWS_CLIENT_SETTINGS } from "../../runtime/aws-client-settings.ts";
import { hashTariffFiles } from "../../runtime/deployed-tariffs.ts";
import { formatStackCommandFlags, formatStackOutputLabel, type StackOutputName } from "../../runtime/deployment.ts";
import { PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { createSnsNotifier } from "../../runtime/sns-notifier.ts";
import { type ProxyRoute } from "../../statistics/downloading/proxy-route.ts";
import {
  listAreaFilePaths,
  type TariffFileSource,
  usesPackagedSampleTariffs,
} from "../../tariff/folder/tariff-source.ts";
import { type OpenStorage, type StorageAccessOptions, type Workspace } from "../workspace.ts";
import { describeHowToRenewAwsCredentials } from "./aws-sign-in.ts";
import { checkDeployment } from "./deployment-checks.ts";
import { compareDraftWithDeployedTariffs } from "./tariff-draft.ts";

// The storage backend for a deployment on AWS, whose table, buckets and topic are found from the stack's outputs.

interface StackConnectionOptions extends StorageAccessOptions {
  stack: string;
  region: string;
  route?: ProxyRoute;
}

/** Opens a stack and runs work on it. Missing or expired credentials become a refusal that says how to sign in. */
export async function withStackStorage<T>(
  workspace: Workspace,
  connection: StackConnectionOptions,
  work: (storage: OpenStorage) => Promise<T>,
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
  { folders: local, host }: Workspace,
  { stack, region, readsOnly }: StackConnectionOptions,
  settings: AwsClientSettings,
  work: (storage: OpenStorage) => Promise<T>,
): Promise<T> {
  const { getOutput, findOutput } = await fetchStackOutputs(stack, settings);
  if (getOutput("version") !== PACKAGE_MANIFEST.version) {
    throw new Refusal({
      en: `${stack} runs gencho ${getOutput("version")}, and this is ${PACKAGE_MANIFEST.version}. Deploy, or install that version.`,
      ja: `AWS（${stack}）のgenchoは ${getOutput("version")}、このパソコンは ${PACKAGE_MANIFEST.version} です。システムのご担当者に、バージョンをそろえるよう依頼してください。`,
    });
  }
  const translate = createCommandLineTranslator(
    parseLocaleLanguage(getOutput("language")) ?? "en",
    formatStackCommandFlags(stack, region),
  );
  const dynamodb = new DynamoDBClient(settings);
  const s3 = new S3Client(settings);
  const sns = new SNSClient(settings);
  const site = new S3SiteStorage(s3, getOutput("siteBucket"), getOutput("distributionId"));
  try {
    const ledger = new Ledger(new DynamoLedgerTable(dynamodb, getOutput("table")), local.cache);
    const matchesDeployed = (source: TariffFileSource): boolean =>
      catchRefusal(() => hashTariffFiles(source)) === getOutput("tariffs");
    const fromLedger = { ...local, own: join(stack, "tariffs"), kept: await ledger.tariffs.readCurrentFiles() };
    // The ledger has the deployed files only after the Lambda has run. Until then, only a matching local folder can
    // supply them.
    const deployed = [fromLedger, local].find(matchesDeployed);
    const folders = deployed ?? (fromLedger.kept.size > 0 ? fromLedger : local);
    const hasDraft =
      listAreaFilePaths(local).length > 0 && !usesPackagedSampleTariffs(local) && !matchesDeployed(local);
    const draft = hasDraft ? await compareDraftWithDeployedTariffs(local, ledger, stack) : undefined;
    const verifyTariffs = async (): Promise<void> => {
      if (!deployed && !readsOnly) throw new Refusal(describeDeployedTariffsNotInLedger(stack));
      if (!deployed) host.warn(describeDeployedTariffsNotInLedger(stack));
      if (draft) host.warn(draft.caution);
      await requireCompleteTariffFolder(ledger, folders);
    };
    return await work({
      ledger,
      site,
      folders,
      verifyTariffs,
      compareSite: (options) => compareSiteWithLedger({ ledger, site }, PACKAGE_MANIFEST.version, options),
      draft,
      siteAddress: getOutput("siteUrl"),
      archive: createS3FileArchive(s3, getOutput("privateBucket")),
      notifier: createSnsNotifier(sns, getOutput("topic"), translate),
      checkDeployment: (status) =>
        checkDeployment(
          {
            name: stack,
            region,
            topicArn: getOutput("topic"),
            tableName: getOutput("table"),
            email: findOutput("email"),
            isPaused: findOutput("paused") === "true",
            usesDeployedTariffs: deployed !== undefined,
            sns,
            dynamodb,
          },
          status,
        ),
    });
  } finally {
    for (const client of [dynamodb, s3, sns]) client.destroy();
  }
}

function describeDeployedTariffsNotInLedger(stack: string): Message {
  const problem = {
    en: `The tariffs that are deployed to ${stack} have not reached its ledger.`,
    ja: `AWS（${stack}）に反映された料金表が、まだ台帳に届いていません。数分待ってから、もう一度お試しください。`,
  };
  const advice = {
    en: "Wait for its run to end. If it is paused, point --tariffs at the deployed ones.",
    ja: "一時停止中（paused）であれば、反映済みのフォルダーを --tariffs で指定してください。",
  };
  return joinSentences(problem, describeTaskForEngineer(advice));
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
  const credentials = defaultProvider({ ignoreCache: true, clientConfig: { requestHandler } });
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
