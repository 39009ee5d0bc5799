import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, type ITable, Table } from "aws-cdk-lib/aws-dynamodb";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Construct, type IDependable } from "constructs";
import { awsCall } from "./aws-call.ts";
import { exempt } from "./exceptions.ts";

/** Retained, but for the rollback of the deployment that made it. */
const REMOVAL_POLICY = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

/** All that must outlive the stack. Renaming anything here would replace it with an empty one. */
export class Storage extends Construct {
  readonly table: ITable;
  /** The raw statistics files, the inbox and the outbox. */
  readonly privateBucket: Bucket;
  readonly siteBucket: Bucket;
  /** Whatever could fail a first deployment should wait for these. */
  readonly rollbackAids: IDependable[];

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
        removalPolicy: REMOVAL_POLICY,
      });
    this.rollbackAids = restoredTable ? [] : [this.liftProtectionOnRemoval()];
    this.privateBucket = this.bucket("Private");
    this.siteBucket = this.bucket("Site");
    // The ledger can draw any of them again.
    this.siteBucket.addLifecycleRule({ noncurrentVersionExpiration: Duration.days(90) });
  }

  /** A protected table cannot be deleted even by a rollback. This goes just before it, and lifts the protection. */
  private liftProtectionOnRemoval(): IDependable {
    const parameters = { TableName: this.table.tableName, DeletionProtectionEnabled: false };
    const onDelete = {
      service: "dynamodb",
      action: "UpdateTable",
      parameters,
      outputPaths: ["TableDescription.TableName"],
      ignoreErrorCodesMatching: ".*",
    };
    return awsCall(
      this,
      "LiftProtection",
      { onDelete },
      new PolicyStatement({ actions: ["dynamodb:UpdateTable"], resources: [this.table.tableArn] }),
    );
  }

  private bucket(id: string): Bucket {
    const bucket = new Bucket(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      // publish compares files by ETag, which is their MD5 only under this encryption.
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: REMOVAL_POLICY,
    });
    exempt(bucket, "S1", "The bucket holds public prices and public statistics, and versioning keeps every write.");
    return bucket;
  }
}
