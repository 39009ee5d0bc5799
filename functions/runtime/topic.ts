import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import type { Notifier } from "./notifier.ts";

export function topicNotifier(client: SNSClient, topicArn: string): Notifier {
  return {
    async send(subject, body) {
      await client.send(new PublishCommand({ TopicArn: topicArn, Subject: subject, Message: body }));
    },
  };
}
