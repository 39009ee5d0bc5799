import { paginateListSubscriptionsByTopic, type SNSClient, type Subscription } from "@aws-sdk/client-sns";
import { quoteShellArgument } from "../core/command-line-formatter.ts";
import { type DeskSettings, RECIPIENT_ATTRIBUTE_NAME } from "./desk-settings.ts";
import { type InactiveSubscription } from "./notifier.ts";
import { type Person, selectAlarmRecipients } from "./people.ts";

// Finds out who really gets a stack's e-mails. A subscription has to be confirmed, and every e-mail has a link that
// cancels it.

export async function listTopicSubscriptions(
  client: SNSClient,
  topicArn: string,
  abortSignal?: AbortSignal,
): Promise<Subscription[]> {
  const subscriptions: Subscription[] = [];
  for await (const page of paginateListSubscriptionsByTopic({ client }, { TopicArn: topicArn }, { abortSignal }))
    subscriptions.push(...(page.Subscriptions ?? []));
  return subscriptions;
}

/** In place of an ARN, SNS gives "PendingConfirmation" before the confirmation, and "Deleted" after a cancellation. */
export function isSubscriptionConfirmed({ SubscriptionArn }: Subscription): boolean {
  return SubscriptionArn?.startsWith("arn:") ?? false;
}

/** Formats the command that makes AWS send an address its request for confirmation. */
export function formatSnsSubscribeCommand(topicArn: string, address = "ADDRESS"): string {
  const region = topicArn.split(":")[3];
  return `aws sns subscribe --region ${region} --topic-arn ${topicArn} --protocol email --notification-endpoint ${quoteShellArgument(address)}`;
}

/** Checks every subscription that the stack made for the desk's people. `firstTopicArn` is the topic of `email`. */
export async function findInactiveSubscriptions(
  client: SNSClient,
  firstTopicArn: string,
  { people, peopleTopicArn, alarmTopicArn, email: firstTopicAddress }: DeskSettings,
): Promise<InactiveSubscription[]> {
  const checkTopic = async (
    topic: InactiveSubscription["topic"],
    topicArn: string,
    subscribers: readonly Person[],
  ): Promise<InactiveSubscription[]> => {
    if (subscribers.length === 0) return [];
    const confirmed = (await listTopicSubscriptions(client, topicArn)).filter(isSubscriptionConfirmed);
    return subscribers
      .filter(({ email }) => !confirmed.some(({ Endpoint }) => Endpoint?.toLowerCase() === email))
      .map(({ email }) => {
        // Without its filter, a subscription to the people's topic would get everybody's e-mails.
        const filter = { FilterPolicy: JSON.stringify({ [RECIPIENT_ATTRIBUTE_NAME]: [email] }) };
        const filterFlag = topicArn === peopleTopicArn ? ` --attributes '${JSON.stringify(filter)}'` : "";
        return { email, topic, subscribeCommand: formatSnsSubscribeCommand(topicArn, email) + filterFlag };
      });
  };
  const others = people.filter(({ email }) => email !== firstTopicAddress);
  const found = await Promise.all([
    checkTopic(
      "people",
      firstTopicArn,
      people.filter(({ email }) => email === firstTopicAddress),
    ),
    checkTopic("people", peopleTopicArn, others),
    checkTopic(
      "alarms",
      alarmTopicArn,
      selectAlarmRecipients(people).filter(({ email }) => email !== firstTopicAddress),
    ),
  ]);
  return found.flat();
}
