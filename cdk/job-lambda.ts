import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { Policy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import { LambdaDestination, SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type ExtraBundleFiles, withLambdaCodeAsset } from "./lambda-bundles.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";

export interface JobLambdaProps {
  job: "adjust" | "publish";
  description: string;
  extraFiles: ExtraBundleFiles;
  environment: Record<string, string>;
  /** Everything that the Lambda may do, besides writing its log and invoking itself or its destinations. */
  permissions: [actions: string[], resources: string[]][];
  /** Receives any event that the Lambda has failed on three times. */
  deadLetterQueue: IQueue;
  /** The Lambda to invoke after each successful invocation. */
  next?: lambda.IFunction;
}

/** The adjust or the publish Lambda, with its own role and log group. */
export class JobLambda extends Construct {
  readonly function: lambda.Function;

  constructor(
    scope: Construct,
    id: string,
    { job, description, extraFiles, environment, permissions, deadLetterQueue, next }: JobLambdaProps,
  ) {
    super(scope, id);
    const logGroup = new LogGroup(this, "Logs", {
      retention: RetentionDays.THIRTEEN_MONTHS,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    for (const [actions, resources] of permissions) role.addToPolicy(new PolicyStatement({ actions, resources }));

    this.function = withLambdaCodeAsset(job, extraFiles, (code) => {
      return new lambda.Function(this, "Function", {
        description,
        code,
        handler: "index.handler",
        runtime: lambda.Runtime.NODEJS_24_X,
        architecture: lambda.Architecture.ARM_64,
        // 1,769 MB gives one whole vCPU, which is all that Node can use.
        memorySize: 1769,
        timeout: Duration.minutes(15),
        role,
        logGroup,
        loggingFormat: lambda.LoggingFormat.JSON,
        environment,
        retryAttempts: 2,
        onSuccess: next && new LambdaDestination(next),
        onFailure: new SqsDestination(deadLetterQueue),
      });
    });

    // Lets the Lambda invoke itself to resume unfinished work. This needs a separate policy: the Lambda depends on its
    // role's default policy, so naming the Lambda there would make a cycle.
    const invokeSelf = new PolicyStatement({
      actions: ["lambda:InvokeFunction"],
      resources: [this.function.functionArn],
    });
    new Policy(this, "Resume", { roles: [role], statements: [invokeSelf] });
    exemptFromNagRule(
      role,
      "IAM5",
      "Wildcards cover only the keys under a named bucket or prefix, and the versions of a named function.",
    );
    exemptFromNagRule(
      this.function,
      "L1",
      "The bundles are built and tested for Node 24, and move on with gencho's releases.",
    );
  }
}
