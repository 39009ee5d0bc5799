import { Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { type IFunction, Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { AwsCustomResource, AwsCustomResourcePolicy, PhysicalResourceId } from "aws-cdk-lib/custom-resources";
import { type Construct } from "constructs";
import { exempt } from "./exceptions.ts";

interface RunProps {
  adjust: IFunction;
  /** A deployment that changes any of these starts a run. */
  settings: string[];
  paused: boolean;
}

/** Ends a deployment with a run. Returns the helper function through which CDK makes the call. */
export function runOnDeployment(scope: Construct, { adjust, settings, paused }: RunProps): IFunction {
  const others = scope.node.children;
  const permission = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [adjust.functionArn] });
  const call = new AwsCustomResource(scope, "RunOnDeployment", {
    onUpdate: {
      service: "lambda",
      action: "Invoke",
      // Not a version of the function, which would lack the destination that starts publish.
      parameters: {
        FunctionName: adjust.functionName,
        // A dry run starts nothing, and keeps the permission in place for the deployment that ends the pause.
        InvocationType: paused ? "DryRun" : "Event",
        Payload: JSON.stringify({ deployed: settings }),
      },
      physicalResourceId: PhysicalResourceId.of("RunOnDeployment"),
      // The schedule makes up for a run that did not start.
      ignoreErrorCodesMatching: ".*",
    },
    policy: AwsCustomResourcePolicy.fromStatements([permission]),
    installLatestAwsSdk: false,
  });
  // A rollback cannot delete a bucket that a run has filled. The policy does not wait, since it is slow to take effect.
  call.node.findChild("Resource").node.addDependency(...others);
  return helperIn(Stack.of(scope));
}

function helperIn(stack: Stack): IFunction {
  const helper = stack.node.findChild(`AWS${AwsCustomResource.PROVIDER_FUNCTION_UUID.replaceAll("-", "")}`);
  if (!(helper instanceof LambdaFunction)) throw new TypeError("CDK's helper for calls to AWS is no function.");
  exempt(helper, "IAM4", "CDK's own helper, which runs only during a deployment, logs through the managed policy.");
  exempt(helper, "L1", "CDK chooses the runtime of its own helper.");
  return helper;
}
