import { Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { type IFunction, Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { AwsCustomResource, AwsCustomResourcePolicy, PhysicalResourceId } from "aws-cdk-lib/custom-resources";
import { type Construct } from "constructs";
import { exemptFromNagRule } from "./nag-exemptions.ts";

interface RunOnDeploymentProps {
  adjust: IFunction;
  /** A deployment starts a run only if it changes one of these values. */
  settings: string[];
  paused: boolean;
}

/**
 * Adds a custom resource that invokes the adjust Lambda at the end of a deployment. Returns CDK's provider function,
 * which makes that call.
 */
export function addRunOnDeployment(scope: Construct, { adjust, settings, paused }: RunOnDeploymentProps): IFunction {
  const otherConstructs = scope.node.children;
  const permission = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [adjust.functionArn] });
  const call = new AwsCustomResource(scope, "RunOnDeployment", {
    onUpdate: {
      service: "lambda",
      action: "Invoke",
      // Invokes the function by its plain name. A numbered version would not go on to start the publish Lambda.
      parameters: {
        FunctionName: adjust.functionName,
        // While paused, a dry run starts nothing, but keeps the permission in place for the deployment that ends the
        // pause.
        InvocationType: paused ? "DryRun" : "Event",
        Payload: JSON.stringify({ deployed: settings }),
      },
      physicalResourceId: PhysicalResourceId.of("RunOnDeployment"),
      // A failed call must not fail the deployment. The next scheduled run does the work instead.
      ignoreErrorCodesMatching: ".*",
    },
    policy: AwsCustomResourcePolicy.fromStatements([permission]),
    installLatestAwsSdk: false,
  });
  // The call waits for every other resource, because a rollback cannot delete a bucket that a run has filled. The
  // call's IAM policy does not wait, because a policy is slow to take effect.
  call.node.findChild("Resource").node.addDependency(...otherConstructs);
  return getCustomResourceProvider(Stack.of(scope));
}

/**
 * Finds the Lambda that CDK adds to a stack for its `AwsCustomResource` calls, and exempts it from two cdk-nag rules.
 */
function getCustomResourceProvider(stack: Stack): IFunction {
  const provider = stack.node.findChild(`AWS${AwsCustomResource.PROVIDER_FUNCTION_UUID.replaceAll("-", "")}`);
  if (!(provider instanceof LambdaFunction))
    throw new TypeError("CDK's helper for calls to AWS is not a Lambda function.");
  exemptFromNagRule(
    provider,
    "IAM4",
    "CDK's own helper, which runs only during a deployment, logs through the managed policy.",
  );
  exemptFromNagRule(provider, "L1", "CDK chooses the runtime of its own helper.");
  return provider;
}
