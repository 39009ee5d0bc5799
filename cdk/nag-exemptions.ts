import { Validations } from "aws-cdk-lib";
import { type IConstruct } from "constructs";

/** Records why a rule of cdk-nag's AWS Solutions pack does not apply to a construct. */
export function exemptFromNagRule(construct: IConstruct, rule: string, reason: string): void {
  Validations.of(construct).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}
