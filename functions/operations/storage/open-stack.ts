import { type DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { type S3Client } from "@aws-sdk/client-s3";
import { type SNSClient } from "@aws-sdk/client-sns";
import { ResultCache } from "../../core/cache.ts";
import { createCommandLineTranslator } from "../../core/command-line-formatter.ts";
import { type Language } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { RESTORE_INTERRUPTED_MESSAGE, requireCompleteTariffFolder } from "../../intake/missing-tariff-files.ts";
import { createS3FileArchive } from "../../intake/s3-statistics-archive.ts";
import { openDynamoLedger } from "../../ledger/dynamo-table.ts";
import { S3SiteStorage } from "../../publish/s3-site.ts";
import { compareSiteWithLedger } from "../../publish/site-agreement.ts";
import { formatStackCommandFlags } from "../../runtime/deployment.ts";
import { type DeskSettings } from "../../runtime/desk-settings.ts";
import { PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { createRevisionEventTopic } from "../../runtime/revision-events.ts";
import { createSnsNotifier } from "../../runtime/sns-notifier.ts";
import { type OpenedLedgerSiteAndTariffs, type StorageAccessOptions, type Workspace } from "../workspace.ts";
import { findUnfinishedDeploymentSteps } from "./deployment-checks.ts";
import { type StackResourceNames } from "./deployment-steps.ts";
import { describeDeployedTariffsNotInLedger, openStackTariffs, type StackTariffOutputs } from "./stack-tariffs.ts";

/**
 * A stack's resources and settings, with the clients that reach them. A command learns them from the stack's outputs,
 * and the hosted desk from its environment.
 */
export interface StackConnection extends StackResourceNames, Omit<StackTariffOutputs, "hasDesk"> {
  eventsTopicArn?: string;
  siteBucket: string;
  privateBucket: string;
  distributionId: string;
  siteUrl: string;
  language: Language;
  isPaused: boolean;
  desk?: DeskSettings;
  dynamodb: DynamoDBClient;
  s3: S3Client;
  sns: SNSClient;
}

/** Opens a stack's ledger and site, with the tariffs that are in force there. */
export async function openStackStorage(
  workspace: Workspace,
  stack: StackConnection,
  { readsOnly }: StorageAccessOptions,
): Promise<OpenedLedgerSiteAndTariffs> {
  const { host } = workspace;
  const { name, s3, sns, desk, eventsTopicArn } = stack;
  const hasDesk = desk !== undefined;
  const translate = createCommandLineTranslator(stack.language, formatStackCommandFlags(name, stack.region));
  const site = new S3SiteStorage(s3, stack.siteBucket, stack.distributionId);
  // A command needs a cache too, or it would download the ledger's tariff files twice while it opens the stack.
  const ledger = openDynamoLedger(stack.dynamodb, stack.tableName, workspace.folders.cache ?? new ResultCache());
  const archive = createS3FileArchive(s3, stack.privateBucket);
  const { knowsDeployment, isRestoreUnfinished, ...tariffs } = await openStackTariffs(
    workspace,
    { ledger, archive, site },
    { ...stack, hasDesk },
  );
  return {
    ...tariffs,
    ledger,
    site,
    archive,
    siteAddress: stack.siteUrl,
    notifier: createSnsNotifier(sns, stack.topicArn, translate, desk),
    eventTopic: eventsTopicArn ? createRevisionEventTopic(sns, eventsTopicArn, stack.siteUrl) : undefined,
    async verifyTariffs() {
      if (isRestoreUnfinished) throw new Refusal(RESTORE_INTERRUPTED_MESSAGE);
      if (!knowsDeployment && !readsOnly) throw new Refusal(describeDeployedTariffsNotInLedger(name));
      if (!knowsDeployment) host.warn(describeDeployedTariffsNotInLedger(name));
      if (tariffs.draft) host.warn(tariffs.draft.caution);
      await requireCompleteTariffFolder(ledger, tariffs.folders);
    },
    compareSite: (options) => compareSiteWithLedger({ ledger, site }, PACKAGE_MANIFEST.version, options),
    checkDeployment: (status) =>
      findUnfinishedDeploymentSteps({ ...stack, hasDesk, usesDeployedTariffs: knowsDeployment }, status),
  };
}
