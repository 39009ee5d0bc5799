import { CustomResource, Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, type ITable, Table } from "aws-cdk-lib/aws-dynamodb";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { exemptFromNagRule } from "./nag-exemptions.ts";

/**
 * The ledger table and the two buckets, which must outlive the stack. Changing a construct id here would replace that
 * resource with an empty one.
 */
export class RetainedStorage extends Construct {
  readonly table: ITable;
  /** Holds the raw statistics files, the inbox and the outbox. */
  readonly privateBucket: Bucket;
  readonly siteBucket: Bucket;

  constructor(scope: Construct, id: string, restoredTable?: ITable) {
    super(scope, id);
    this.table =
      restoredTable ??
      new Table(this, "Ledger", {
        partitionKey: { name: "pk", type: AttributeType.STRING },
        sortKey: { name: "sk", type: AttributeType.STRING },
        billingMode: BillingMode.PAY_PER_REQUEST,
        pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
        deletionProtection: true,
        // The table is retained even by a rollback, which could not delete a protected table.
        removalPolicy: RemovalPolicy.RETAIN,
      });
    this.privateBucket = this.createBucket("Private");
    this.siteBucket = this.createBucket("Site");
    // Old versions of the site's files can expire, because the site can always be rendered again from the ledger.
    this.siteBucket.addLifecycleRule({ noncurrentVersionExpiration: Duration.days(90) });
  }

  private createBucket(id: string): Bucket {
    const bucket = new Bucket(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      // The publish job compares files by ETag, which is a file's MD5 only under this kind of encryption.
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    });
    exemptFromNagRule(
      bucket,
      "S1",
      "The bucket holds public prices and public statistics, and versioning keeps every write.",
    );
    return bucket;
  }
}

/**
 * Adds a `LiftProtection` resource that does nothing, so that upgrading a stack from 1.1.0 leaves its table protected.
 *
 * In 1.1.0, deleting that resource turns off the table's deletion protection, and CloudFormation deletes a resource
 * with the properties that were last deployed. This resource has the same logical id and provider function, but makes
 * no call. Do not remove it, with or without the `table` property, for as long as a stack can be upgraded from 1.1.0.
 */
export function addInertLiftProtectionResource(storage: Construct, customResourceProvider: IFunction): void {
  const scope = new Construct(storage, "LiftProtection");
  new CustomResource(scope, "Resource", {
    resourceType: "Custom::AWS",
    serviceToken: customResourceProvider.functionArn,
  });
}
