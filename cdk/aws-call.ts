import { RemovalPolicy, Stack } from "aws-cdk-lib";
import { type PolicyStatement } from "aws-cdk-lib/aws-iam";
import { AwsCustomResource, AwsCustomResourcePolicy, type AwsCustomResourceProps } from "aws-cdk-lib/custom-resources";
import { type Construct } from "constructs";
import { exempt } from "./exceptions.ts";

type Calls = Pick<AwsCustomResourceProps, "onUpdate" | "onDelete">;

/** A call to AWS that CloudFormation makes during a deployment, through a helper function of CDK's. */
export function awsCall(scope: Construct, id: string, calls: Calls, permission: PolicyStatement): AwsCustomResource {
  const call = new AwsCustomResource(scope, id, {
    ...calls,
    policy: AwsCustomResourcePolicy.fromStatements([permission]),
    installLatestAwsSdk: false,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  for (const helper of Stack.of(scope).node.children.filter(({ node }) => /^AWS[0-9a-f]{32}$/.test(node.id))) {
    exempt(helper, "IAM4", "CDK's own helper, which runs only during a deployment, logs through the managed policy.");
    exempt(helper, "L1", "CDK chooses the runtime of its own helper.");
  }
  return call;
}
