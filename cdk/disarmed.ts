import { CustomResource } from "aws-cdk-lib";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";

/**
 * A stack of 1.1.0 has a resource that lifts the table's deletion protection when it is deleted, and CloudFormation
 * deletes with the properties that were last deployed. This one takes its logical id and its helper, and makes no call.
 * It has to stay, with or without `table`, for as long as a stack can be upgraded from 1.1.0.
 */
export function disarmLiftProtection(storage: Construct, helper: IFunction): void {
  const scope = new Construct(storage, "LiftProtection");
  new CustomResource(scope, "Resource", { resourceType: "Custom::AWS", serviceToken: helper.functionArn });
}
