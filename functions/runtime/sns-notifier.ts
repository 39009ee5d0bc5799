import { basename } from "node:path";
import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import {
  keepUntranslated,
  type LocalizedText,
  type MessageFormatter,
  resolveMessage,
  type Translate,
} from "../core/localization.ts";
import { type DeskSettings, RECIPIENT_ATTRIBUTE_NAME } from "./desk-settings.ts";
import { type EmailNotifier, type EmailRecipient } from "./notifier.ts";
import { type Person } from "./people.ts";
import { findInactiveSubscriptions } from "./sns-subscriptions.ts";

/** Words a message for one of the desk's people. It leaves out the remedies, because the desk's pages offer them. */
const PERSON_EMAIL_FORMATTER: MessageFormatter = {
  remedy: () => keepUntranslated(""),
  place: ({ file }) => keepUntranslated(basename(file)),
};

const DO_NOT_UNSUBSCRIBE_NOTE: LocalizedText = {
  en: "Do not follow the unsubscribe link below, or gencho can no longer reach you.",
  ja: "このメールは、genchoが自動で送っています。下の英文のリンク（配信停止）を押すと、届かなくなります。",
};

/** Creates a stack's notifier. `translate` words the messages of `topicArn`, the topic that every stack has. */
export function createSnsNotifier(
  client: SNSClient,
  topicArn: string,
  translate: Translate,
  desk?: DeskSettings,
): EmailNotifier {
  const topicSubscribers: EmailRecipient = {
    async send(subject, body) {
      await client.send(
        new PublishCommand({ TopicArn: topicArn, Subject: translate(subject), Message: translate(body) }),
      );
    },
  };
  if (!desk) return { readers: [topicSubscribers] };
  const people = desk.people.filter(({ email }) => email !== desk.email);
  return {
    readers: [topicSubscribers, ...people.map((person) => createEmailRecipientForPerson(client, desk, person))],
    desk: { ...desk, findInactiveSubscriptions: () => findInactiveSubscriptions(client, topicArn, desk) },
  };
}

function createEmailRecipientForPerson(
  client: SNSClient,
  { peopleTopicArn, language }: DeskSettings,
  person: Person,
): EmailRecipient {
  return {
    person,
    async send(subject, body) {
      const command = new PublishCommand({
        TopicArn: peopleTopicArn,
        Subject: subject[language],
        Message: `${resolveMessage(body, PERSON_EMAIL_FORMATTER)[language]}\n\n${DO_NOT_UNSUBSCRIBE_NOTE[language]}`,
        MessageAttributes: { [RECIPIENT_ATTRIBUTE_NAME]: { DataType: "String", StringValue: person.email } },
      });
      await client.send(command);
    },
  };
}
