import { Duration, Stack, TimeZone } from "aws-cdk-lib";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { type Bucket, EventType } from "aws-cdk-lib/aws-s3";
import { LambdaDestination } from "aws-cdk-lib/aws-s3-notifications";
import { Schedule, ScheduleExpression } from "aws-cdk-lib/aws-scheduler";
import { LambdaInvoke } from "aws-cdk-lib/aws-scheduler-targets";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { INBOX } from "../functions/runtime/deployment.ts";
import { exempt } from "./exceptions.ts";

export interface TriggersProps {
  adjust: IFunction;
  privateBucket: Bucket;
  failures: IQueue;
  paused: boolean;
}

/** What starts adjust: the clock, and a file in the inbox. */
export class Triggers extends Construct {
  constructor(scope: Construct, id: string, { adjust, privateBucket, failures, paused }: TriggersProps) {
    super(scope, id);
    new Schedule(this, "Schedule", {
      description: "The statistics come out at 09:30 on a day that moves, so gencho looks three times every day.",
      schedule: ScheduleExpression.cron({ minute: "40", hour: "9,12,17", timeZone: TimeZone.ASIA_TOKYO }),
      target: new LambdaInvoke(adjust, { deadLetterQueue: failures, maxEventAge: Duration.hours(1) }),
      enabled: !paused,
    });
    privateBucket.addEventNotification(EventType.OBJECT_CREATED, new LambdaDestination(adjust), { prefix: INBOX });

    // CDK puts the helpers for both at the top of the stack.
    for (const helper of Stack.of(this).node.children) {
      if (helper.node.id.startsWith("SchedulerRoleForTarget")) {
        exempt(helper, "IAM5", "The wildcard covers only the versions of the adjust function.");
      } else if (helper.node.id.startsWith("BucketNotificationsHandler")) {
        exempt(
          helper,
          "IAM4",
          "CDK's own helper, which runs only during a deployment, logs through the managed policy.",
        );
      }
    }
  }
}
