import { Duration, Stack, TimeZone } from "aws-cdk-lib";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { type Bucket, EventType } from "aws-cdk-lib/aws-s3";
import { LambdaDestination } from "aws-cdk-lib/aws-s3-notifications";
import { Schedule, ScheduleExpression } from "aws-cdk-lib/aws-scheduler";
import { LambdaInvoke } from "aws-cdk-lib/aws-scheduler-targets";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { INBOX_KEY_PREFIX } from "../functions/runtime/deployment.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";

export interface AdjustLambdaTriggersProps {
  adjust: IFunction;
  privateBucket: Bucket;
  deadLetterQueue: IQueue;
  paused: boolean;
}

/** Starts the adjust Lambda three times a day, and whenever a file arrives in the inbox. */
export class AdjustLambdaTriggers extends Construct {
  constructor(
    scope: Construct,
    id: string,
    { adjust, privateBucket, deadLetterQueue, paused }: AdjustLambdaTriggersProps,
  ) {
    super(scope, id);
    new Schedule(this, "Schedule", {
      description: "The statistics come out at 09:30 on a day that moves, so gencho looks three times every day.",
      schedule: ScheduleExpression.cron({ minute: "40", hour: "9,12,17", timeZone: TimeZone.ASIA_TOKYO }),
      target: new LambdaInvoke(adjust, { deadLetterQueue, maxEventAge: Duration.hours(1) }),
      enabled: !paused,
    });
    privateBucket.addEventNotification(EventType.OBJECT_CREATED, new LambdaDestination(adjust), {
      prefix: INBOX_KEY_PREFIX,
    });

    // CDK adds a helper construct for each of the two triggers at the top level of the stack.
    for (const helper of Stack.of(this).node.children) {
      if (helper.node.id.startsWith("SchedulerRoleForTarget")) {
        exemptFromNagRule(helper, "IAM5", "The wildcard covers only the versions of the adjust function.");
      } else if (helper.node.id.startsWith("BucketNotificationsHandler")) {
        exemptFromNagRule(
          helper,
          "IAM4",
          "CDK's own helper, which runs only during a deployment, logs through the managed policy.",
        );
      }
    }
  }
}
