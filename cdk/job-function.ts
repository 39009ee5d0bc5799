import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { Policy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import { LambdaDestination, SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Extras, withCode } from "./bundles.ts";
import { exempt } from "./exceptions.ts";

export interface JobFunctionProps {
  job: "adjust" | "publish";
  description: string;
  extras: Extras;
  environment: Record<string, string>;
  /** All that the job may do, besides logging and being called. */
  permissions: [actions: string[], resources: string[]][];
  failures: IQueue;
  next?: lambda.IFunction;
}

/** One of the two functions, with a role of its own. */
export class JobFunction extends Construct {
  readonly function: lambda.Function;

  constructor(
    scope: Construct,
    id: string,
    { job, description, extras, environment, permissions, failures, next }: JobFunctionProps,
  ) {
    super(scope, id);
    const logGroup = new LogGroup(this, "Logs", {
      retention: RetentionDays.THIRTEEN_MONTHS,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    for (const [actions, resources] of permissions) role.addToPolicy(new PolicyStatement({ actions, resources }));

    this.function = withCode(job, extras, (code) => {
      return new lambda.Function(this, "Function", {
        description,
        code,
        handler: "index.handler",
        runtime: lambda.Runtime.NODEJS_24_X,
        architecture: lambda.Architecture.ARM_64,
        // One whole vCPU, which is all that Node can use.
        memorySize: 1769,
        timeout: Duration.minutes(15),
        role,
        logGroup,
        loggingFormat: lambda.LoggingFormat.JSON,
        environment,
        retryAttempts: 2,
        onSuccess: next && new LambdaDestination(next),
        onFailure: new SqsDestination(failures),
      });
    });

    // The function waits for its role's default policy, which therefore cannot name the function.
    const resume = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [this.function.functionArn] });
    new Policy(this, "Resume", { roles: [role], statements: [resume] });
    exempt(
      role,
      "IAM5",
      "Wildcards cover only the keys under a named bucket or prefix, and the versions of a named function.",
    );
    exempt(this.function, "L1", "The bundles are built and tested for Node 24, and move on with gencho's releases.");
  }
}
