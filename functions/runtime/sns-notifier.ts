import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import { type Translate } from "../core/localization.ts";
import { type EmailNotifier } from "./notifier.ts";

export function createSnsNotifier(client: SNSClient, topicArn: string, translate: Translate): EmailNotifier {
  return {
    async send(subject, body) {
      await client.send(
        new PublishCommand({ TopicArn: topicArn, Subject: translate(subject), Message: translate(body) }),
      );
    },
  };
}
