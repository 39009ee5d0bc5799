import { Stack } from "aws-cdk-lib";
import { type IDistribution } from "aws-cdk-lib/aws-cloudfront";
import { type ITable } from "aws-cdk-lib/aws-dynamodb";
import { ManagedPolicy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import { type IBucket } from "aws-cdk-lib/aws-s3";
import { type ITopic } from "aws-cdk-lib/aws-sns";
import { type Construct } from "constructs";
import { INBOX, OUTBOX, RAW } from "../functions/runtime/deployment.ts";
import { exempt } from "./exceptions.ts";

interface Resources {
  table: ITable;
  siteBucket: IBucket;
  privateBucket: IBucket;
  topic: ITopic;
  distribution: IDistribution;
}

export const LEDGER_READS = ["dynamodb:Query", "dynamodb:GetItem", "dynamodb:BatchGetItem"];
export const LEDGER_ACTIONS = [...LEDGER_READS, "dynamodb:PutItem"];

/** All that --stack and the runbook need, for an administrator to attach to the clerk's user or role. It deletes nothing. */
export function operatorPolicy(
  scope: Construct,
  { table, siteBucket, privateBucket, topic, distribution }: Resources,
): ManagedPolicy {
  const under = (...prefixes: string[]): string[] =>
    prefixes.map((prefix) => privateBucket.arnForObjects(`${prefix}*`));
  const permissions: [actions: string[], resources: string[]][] = [
    [["cloudformation:DescribeStacks"], [Stack.of(scope).stackId]],
    [LEDGER_ACTIONS, [table.tableArn]],
    [["s3:ListBucket"], [siteBucket.bucketArn, privateBucket.bucketArn]],
    [
      ["s3:GetObject", "s3:PutObject"],
      [siteBucket.arnForObjects("*"), ...under(RAW, INBOX)],
    ],
    [["s3:GetObject"], under(OUTBOX)],
    [["sns:Publish"], [topic.topicArn]],
    [["cloudfront:CreateInvalidation"], [distribution.distributionArn]],
  ];
  const policy = new ManagedPolicy(scope, "Operator", {
    description: "For those who operate gencho: its commands on the stack, the inbox and the outbox",
    statements: permissions.map(([actions, resources]) => new PolicyStatement({ actions, resources })),
  });
  exempt(policy, "IAM5", "Wildcards cover only the keys under a named bucket or prefix.");
  return policy;
}
