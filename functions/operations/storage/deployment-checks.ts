import { DescribeTableCommand, type DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { type SNSClient } from "@aws-sdk/client-sns";
import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { type AllAreasPublicationStatus, type ManualDeploymentStep } from "../../adjust/status/company-status.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import { isSubscriptionConfirmed, listTopicSubscriptions } from "../../runtime/sns-subscriptions.ts";
import { STARTER_AREA_ID } from "../project/starter-files.ts";
import {
  describeDeletionProtectionOff,
  describeFailedDeploymentCheck,
  describeMissingSubscription,
  describePendingSubscription,
  describeSampleAreaOnStack,
  PAUSED_STACK_DEPLOYMENT_STEP,
  type StackResourceNames,
} from "./deployment-steps.ts";

// Finds the steps of docs/deploying.md that are certainly unfinished. It does not check whether the operator's policy
// is attached to anybody, because a company whose engineer runs every command has no need of it.

/** A stack, as its outputs describe it, with the clients that can look at its resources. */
export interface DeployedStack extends StackResourceNames {
  isPaused: boolean;
  /** True where the stack has `people`, who are mailed even if `email` is not set. */
  hasDesk: boolean;
  /** False where the status was worked out from other tariffs, because the ledger lacks the deployed ones. */
  usesDeployedTariffs: boolean;
  sns: SNSClient;
  dynamodb: DynamoDBClient;
}

/** The longest that the checks may delay the status, for example behind a proxy that does not let SNS through. */
const CHECK_TIMEOUT_MS = 10_000;

export interface DeploymentCheckResults {
  unfinishedSteps: ManualDeploymentStep[];
  /** A warning for each check that could not be made, as for lack of a permission. */
  failedChecks: Message[];
}

/** Looks for a stack's unfinished steps. A check that fails gives no step, and does not stop the others. */
export async function findUnfinishedDeploymentSteps(
  stack: DeployedStack,
  status: AllAreasPublicationStatus,
): Promise<DeploymentCheckResults> {
  const abortSignal = AbortSignal.timeout(CHECK_TIMEOUT_MS);
  const failedChecks: Message[] = [];
  const noteFailure =
    (subject: LocalizedText, permission: string) =>
    (error: unknown): undefined => {
      failedChecks.push(describeFailedDeploymentCheck(subject, permission, error));
    };
  const [subscriptionStep, tableStep] = await Promise.all([
    checkEmailSubscriptions(stack, abortSignal).catch(
      noteFailure({ en: "who gets the e-mails", ja: "メールの通知先" }, "sns:ListSubscriptionsByTopic"),
    ),
    checkTableDeletionProtection(stack, abortSignal).catch(
      noteFailure({ en: "the ledger's deletion protection", ja: "台帳の削除保護" }, "dynamodb:DescribeTable"),
    ),
  ]);
  const sampleArea = stack.usesDeployedTariffs && findAreaStillMarkedAsSample(status);
  const unfinishedSteps = keepTruthy(
    subscriptionStep,
    tableStep,
    sampleArea && describeSampleAreaOnStack(stack, sampleArea),
    stack.isPaused && PAUSED_STACK_DEPLOYMENT_STEP,
  );
  return { unfinishedSteps, failedChecks };
}

/**
 * Checks that the address in `email` has a confirmed subscription, or without that setting, that anybody has.
 * Other pending subscriptions do not count: SNS cannot delete one, so a mistyped address stays listed until it expires.
 */
async function checkEmailSubscriptions(
  stack: DeployedStack,
  abortSignal: AbortSignal,
): Promise<ManualDeploymentStep | undefined> {
  if (stack.hasDesk && !stack.email) return undefined;
  const subscriptions = await listTopicSubscriptions(stack.sns, stack.topicArn, abortSignal);
  const wanted = subscriptions.filter(
    ({ Endpoint }) => !stack.email || Endpoint?.toLowerCase() === stack.email.toLowerCase(),
  );
  if (wanted.some(isSubscriptionConfirmed)) return undefined;
  const pending = wanted.filter(({ SubscriptionArn }) => SubscriptionArn === "PendingConfirmation");
  return pending.length > 0
    ? describePendingSubscription(stack, listDistinct(pending.flatMap(({ Endpoint }) => Endpoint ?? [])))
    : describeMissingSubscription(stack);
}

/** Finds a table whose deletion protection is off, as one can be after gencho 1.1.0 or after a restore. */
async function checkTableDeletionProtection(
  stack: DeployedStack,
  abortSignal: AbortSignal,
): Promise<ManualDeploymentStep | undefined> {
  const command = new DescribeTableCommand({ TableName: stack.tableName });
  const { Table } = await stack.dynamodb.send(command, { abortSignal });
  return Table?.DeletionProtectionEnabled === false ? describeDeletionProtectionOff(stack) : undefined;
}

/** Finds the area that `gencho init` wrote, if it still has `sample: true` and has not been withdrawn. */
function findAreaStillMarkedAsSample({ inputs, areas }: AllAreasPublicationStatus): AreaStatus | undefined {
  const isSample = inputs.tariffs.areas.some(({ id, sample }) => id === STARTER_AREA_ID && sample);
  return areas.find(({ area, withdrawn }) => isSample && area === STARTER_AREA_ID && !withdrawn);
}
