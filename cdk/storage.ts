import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, type ITable, Table } from "aws-cdk-lib/aws-dynamodb";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { exempt } from "./exceptions.ts";

/** All that must outlive the stack. Renaming anything here would replace it with an empty one. */
export class Storage extends Construct {
  readonly table: ITable;
  /** The raw statistics files, the inbox and the outbox. */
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
        // Even by a rollback, which could not delete a protected table.
        removalPolicy: RemovalPolicy.RETAIN,
      });
    this.privateBucket = this.bucket("Private");
    this.siteBucket = this.bucket("Site");
    // The ledger can draw any of them again.
    this.siteBucket.addLifecycleRule({ noncurrentVersionExpiration: Duration.days(90) });
  }

  private bucket(id: string): Bucket {
    const bucket = new Bucket(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      // publish compares files by ETag, which is their MD5 only under this encryption.
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    });
    exempt(bucket, "S1", "The bucket holds public prices and public statistics, and versioning keeps every write.");
    return bucket;
  }
}
