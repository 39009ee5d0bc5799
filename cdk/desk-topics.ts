import { type ITopic, SubscriptionFilter, Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Construct } from "constructs";
import { RECIPIENT_ATTRIBUTE_NAME } from "../functions/runtime/desk-settings.ts";
import { type Person, selectAlarmRecipients } from "../functions/runtime/people.ts";

/** The two topics that reach the desk's people. Alarms need their own, because they carry nothing to filter on. */
export class DeskSnsTopics extends Construct {
  /** Carries the tasks and the published months. Each message is addressed to one person. */
  readonly people: ITopic;
  readonly alarms: ITopic;

  /** `firstTopicAddress` already gets every message and alarm from the stack's first topic, and so is left out here. */
  constructor(scope: Construct, id: string, people: readonly Person[], firstTopicAddress: string | undefined) {
    super(scope, id);
    const needsSubscription = ({ email }: Person): boolean => email !== firstTopicAddress;
    this.people = new Topic(this, "People", { displayName: "gencho", enforceSSL: true });
    for (const { email } of people.filter(needsSubscription)) {
      const filterPolicy = { [RECIPIENT_ATTRIBUTE_NAME]: SubscriptionFilter.stringFilter({ allowlist: [email] }) };
      this.people.addSubscription(new EmailSubscription(email, { filterPolicy }));
    }
    this.alarms = new Topic(this, "Alarms", { displayName: "gencho", enforceSSL: true });
    for (const { email } of selectAlarmRecipients(people).filter(needsSubscription))
      this.alarms.addSubscription(new EmailSubscription(email));
  }
}
