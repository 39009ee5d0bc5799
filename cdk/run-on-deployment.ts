import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { PhysicalResourceId } from "aws-cdk-lib/custom-resources";
import { type Construct } from "constructs";
import { awsCall } from "./aws-call.ts";

/**
 * Starts a run whenever a deployment changes `settings`. It comes after all else in `scope`, since a rollback cannot
 * delete a bucket that a run has filled.
 */
export function runOnDeployment(scope: Construct, adjust: IFunction, settings: string[]): void {
  const others = scope.node.children;
  const onUpdate = {
    service: "lambda",
    action: "Invoke",
    // Not a version of the function, which would lack the destination that starts publish.
    parameters: {
      FunctionName: adjust.functionName,
      InvocationType: "Event",
      Payload: JSON.stringify({ deployed: settings }),
    },
    physicalResourceId: PhysicalResourceId.of("RunOnDeployment"),
  };
  const permission = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [adjust.functionArn] });
  awsCall(scope, "RunOnDeployment", { onUpdate }, permission).node.addDependency(...others);
}
