import { join } from "node:path";
import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { defaultProvider } from "@aws-sdk/credential-provider-node";
import { sayIn } from "../../core/command-voice.ts";
import { forTheKeeper, languageOf, type Message, sentences } from "../../core/language.ts";
import { attempt, describeSignInFault, isSignInFault, messageOf, Refusal } from "../../core/refusal.ts";
import { bucketArchive } from "../../intake/archive.ts";
import { requireWholeFolder } from "../../intake/vanished.ts";
import { DynamoTable } from "../../ledger/dynamo-table.ts";
import { Ledger } from "../../ledger/ledger.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { S3Site } from "../../publish/s3-site.ts";
import { CLIENT_SETTINGS } from "../../runtime/aws.ts";
import { tariffsDigest } from "../../runtime/deployed-tariffs.ts";
import { type Output, outputLabel, stackFlags } from "../../runtime/deployment.ts";
import { MANIFEST } from "../../runtime/installation.ts";
import { topicNotifier } from "../../runtime/topic.ts";
import { type Route } from "../../statistics/route.ts";
import { areaPaths, isPackaged, type TariffSource } from "../../tariff/folder.ts";
import { type Access, type Stores, type Workspace } from "../workspace.ts";
import { draftOf } from "./draft.ts";
import { howToSignIn } from "./sign-in.ts";

interface StackPlace extends Access {
  stack: string;
  region: string;
  route?: Route;
}

export async function withStackStores<T>(
  workspace: Workspace,
  place: StackPlace,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const settings = settingsFor(place.region, place.route);
  try {
    return await openStack(workspace, place, settings, work);
  } catch (error) {
    if (!isSignInFault(error)) throw error;
    throw new Refusal(describeSignInFault(error, await howToSignIn(settings.credentials)), { cause: error });
  }
}

/** The command runs the functions' own code on the stack's table and buckets, so it has to be the same code and tariffs. */
async function openStack<T>(
  { folders: local, host }: Workspace,
  { stack, region, readsOnly }: StackPlace,
  settings: Settings,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const output = await outputsOf(stack, settings);
  if (output("version") !== MANIFEST.version) {
    throw new Refusal({
      en: `${stack} runs gencho ${output("version")}, and this is ${MANIFEST.version}. Deploy, or install that version.`,
      ja: `AWS（${stack}）のgenchoは ${output("version")}、このパソコンは ${MANIFEST.version} です。システムのご担当者に、バージョンをそろえるよう依頼してください。`,
    });
  }
  const say = sayIn(languageOf(output("language")) ?? "en", stackFlags(stack, region));
  const dynamodb = new DynamoDBClient(settings);
  const s3 = new S3Client(settings);
  const sns = new SNSClient(settings);
  const site = new S3Site(s3, output("siteBucket"), output("distributionId"));
  try {
    const ledger = new Ledger(new DynamoTable(dynamodb, output("table")), local.memory);
    const isDeployed = (source: TariffSource): boolean => attempt(() => tariffsDigest(source)) === output("tariffs");
    const kept = { ...local, own: join(stack, "tariffs"), kept: await ledger.tariffs.current() };
    // Until the function has run, only a copy can say what was deployed.
    const deployed = [kept, local].find(isDeployed);
    const folders = deployed ?? (kept.kept.size > 0 ? kept : local);
    const hasDraft = areaPaths(local).length > 0 && !isPackaged(local) && !isDeployed(local);
    const draft = hasDraft ? await draftOf(local, ledger, stack) : undefined;
    const vouchForTariffs = async (): Promise<void> => {
      if (!deployed && !readsOnly) throw new Refusal(describeUnknown(stack));
      if (!deployed) host.warn(describeUnknown(stack));
      if (draft) host.warn(draft.caution);
      await requireWholeFolder(ledger, folders);
    };
    return await work({
      ledger,
      site,
      folders,
      vouchForTariffs,
      admit: (index, listing) => refuseIfSiteIsAhead(site, index, listing),
      draft,
      siteAddress: output("siteUrl"),
      archive: bucketArchive(s3, output("privateBucket")),
      notifier: topicNotifier(sns, output("topic"), say),
    });
  } finally {
    for (const client of [dynamodb, s3, sns]) client.destroy();
  }
}

function describeUnknown(stack: string): Message {
  const found = {
    en: `The tariffs that are deployed to ${stack} have not reached its ledger.`,
    ja: `AWS（${stack}）に反映された料金表が、まだ台帳に届いていません。数分待ってから、もう一度お試しください。`,
  };
  const how = {
    en: "Wait for its run to end. If it is paused, point --tariffs at the deployed ones.",
    ja: "一時停止中（paused）であれば、反映済みのフォルダーを --tariffs で指定してください。",
  };
  return sentences(found, forTheKeeper(how));
}

type Settings = typeof CLIENT_SETTINGS & { region: string; credentials: ReturnType<typeof defaultProvider> };

function settingsFor(region: string, route: Route | undefined): Settings {
  const agents = route && { httpAgent: route.agent, httpsAgent: route.agent };
  const requestHandler = { ...CLIENT_SETTINGS.requestHandler, ...agents };
  // The desk outlives a sign-in, and the SDK would read its files only once. Signing in takes the same way out.
  const credentials = defaultProvider({ ignoreCache: true, clientConfig: { requestHandler } });
  return { ...CLIENT_SETTINGS, region, requestHandler, credentials };
}

async function outputsOf(stack: string, settings: Settings): Promise<(output: Output) => string> {
  const { region } = settings;
  const client = new CloudFormationClient(settings);
  const { Stacks } = await client
    .send(new DescribeStacksCommand({ StackName: stack }))
    .catch((error: unknown) => {
      if (isSignInFault(error)) throw error;
      const found = {
        en: `The stack ${stack} cannot be read in ${region} (${messageOf(error)}).`,
        ja: `AWSのスタック ${stack}（${region}）を参照できません（${error instanceof Error ? error.name : "原因不明"}）。`,
      };
      const how = {
        en: "Check its name, --region, your permissions and any proxy.",
        ja: "名前、リージョン（--region）、権限、プロキシの設定を確認してください。",
      };
      throw new Refusal(sentences(found, forTheKeeper(how)));
    })
    .finally(() => client.destroy());
  return (output) => {
    const [found, another] =
      Stacks?.[0]?.Outputs?.filter(({ Description }) => Description === outputLabel(output)) ?? [];
    if (found?.OutputValue && !another) return found.OutputValue;
    throw new Refusal({
      en: `The stack ${stack} does not hold exactly one deployment of gencho. Name the stack that does.`,
      ja: `スタック ${stack} には、genchoが入っていないか、複数入っています。genchoのスタックを指定してください。`,
    });
  };
}
