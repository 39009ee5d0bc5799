import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import { type Say } from "../core/language.ts";
import { type Notifier } from "./notifier.ts";

export function topicNotifier(client: SNSClient, topicArn: string, say: Say): Notifier {
  return {
    async send(subject, body) {
      await client.send(new PublishCommand({ TopicArn: topicArn, Subject: say(subject), Message: say(body) }));
    },
  };
}
