import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import { type Language } from "../core/language.ts";
import { type Notifier } from "./notifier.ts";

export function topicNotifier(client: SNSClient, topicArn: string, language: Language): Notifier {
  return {
    async send(subject, body) {
      await client.send(
        new PublishCommand({ TopicArn: topicArn, Subject: subject[language], Message: body[language] }),
      );
    },
  };
}
