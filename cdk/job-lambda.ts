import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { type Conditions, Policy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import { LambdaDestination, SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type ExtraBundleFiles, type LambdaBundleName, withLambdaCodeAsset } from "./lambda-bundles.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";

export type LambdaPermissions = [actions: string[], resources: string[], conditions?: Conditions][];

export interface GenchoLambdaProps
  extends Partial<Pick<lambda.FunctionProps, "handler" | "timeout" | "retryAttempts" | "onSuccess" | "onFailure">> {
  bundle: LambdaBundleName;
  description: string;
  extraFiles: ExtraBundleFiles;
  environment: Record<string, string>;
  /** Everything that the Lambda may do, besides writing its log and invoking its destinations. */
  permissions: LambdaPermissions;
}

/** One of gencho's Lambdas, with its own role and log group. */
export class GenchoLambda extends Construct {
  readonly function: lambda.Function;
  protected readonly role: Role;

  constructor(scope: Construct, id: string, { bundle, extraFiles, permissions, ...settings }: GenchoLambdaProps) {
    super(scope, id);
    const logGroup = new LogGroup(this, "Logs", {
      retention: RetentionDays.THIRTEEN_MONTHS,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    for (const [actions, resources, conditions] of permissions)
      role.addToPolicy(new PolicyStatement({ actions, resources, conditions }));

    this.role = role;
    this.function = withLambdaCodeAsset(bundle, extraFiles, (code) => {
      return new lambda.Function(this, "Function", {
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
        ...settings,
      });
    });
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

export interface AdjustOrPublishLambdaProps extends GenchoLambdaProps {
  /** Receives any event that the Lambda has failed on three times. */
  deadLetterQueue: IQueue;
  /** The Lambda to invoke after each successful invocation. */
  next?: lambda.IFunction;
}

/** The adjust or the publish Lambda, which is retried when it fails, and invokes itself to resume unfinished work. */
export class AdjustOrPublishLambda extends GenchoLambda {
  constructor(scope: Construct, id: string, { deadLetterQueue, next, ...props }: AdjustOrPublishLambdaProps) {
    super(scope, id, {
      ...props,
      retryAttempts: 2,
      onSuccess: next && new LambdaDestination(next),
      onFailure: new SqsDestination(deadLetterQueue),
    });
    // This needs a separate policy: the Lambda depends on its role's default policy, so naming the Lambda there would
    // make a cycle.
    const invokeSelf = new PolicyStatement({
      actions: ["lambda:InvokeFunction"],
      resources: [this.function.functionArn],
    });
    new Policy(this, "Resume", { roles: [this.role], statements: [invokeSelf] });
  }
}
