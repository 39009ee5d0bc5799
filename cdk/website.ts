import { Duration, Names, Stack } from "aws-cdk-lib";
import { type ICertificate } from "aws-cdk-lib/aws-certificatemanager";
import * as cloudfront from "aws-cdk-lib/aws-cloudfront";
import { S3BucketOrigin } from "aws-cdk-lib/aws-cloudfront-origins";
import { type IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { CONTENT_SECURITY_POLICY } from "../functions/publish/site.ts";
import { exempt } from "./exceptions.ts";

export interface Domain {
  /** Such as ryokin.example.jp. Point it at the distribution with a CNAME record. */
  name: string;
  /** CloudFront takes certificates from us-east-1 only. */
  certificate: ICertificate;
}

// Relative links work only from a folder's address with its closing slash, so the other form is redirected.
const FOLDER_INDEXES = String.raw`function handler(event) {
  var request = event.request;
  if (/^(\/[\w-]+)+$/.test(request.uri)) {
    return { statusCode: 301, statusDescription: "Moved Permanently", headers: { location: { value: request.uri + "/" } } };
  }
  if (request.uri.endsWith("/")) request.uri += "index.html";
  return request;
}`;

/** Serves the private site bucket to the public. */
export class Website extends Construct {
  readonly distribution: cloudfront.Distribution;
  /** With its closing slash. */
  readonly url: string;

  constructor(scope: Construct, id: string, bucket: IBucket, domain?: Domain) {
    super(scope, id);
    const folderIndexes = new cloudfront.Function(this, "FolderIndexes", {
      code: cloudfront.FunctionCode.fromInline(FOLDER_INDEXES),
      runtime: cloudfront.FunctionRuntime.JS_2_0,
    });
    this.distribution = new cloudfront.Distribution(this, "Distribution", {
      defaultBehavior: {
        origin: S3BucketOrigin.withOriginAccessControl(bucket),
        viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        cachePolicy: this.cachePolicy(),
        responseHeadersPolicy: this.headersPolicy(),
        functionAssociations: [{ function: folderIndexes, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST }],
      },
      // CloudFront may not list the bucket, so S3 answers 403 for a missing file.
      errorResponses: [403, 404].map((httpStatus) => {
        return { httpStatus, responseHttpStatus: 404, responsePagePath: "/404.html", ttl: Duration.minutes(1) };
      }),
      // Price Class 100 leaves out Japan.
      priceClass: cloudfront.PriceClass.PRICE_CLASS_200,
      httpVersion: cloudfront.HttpVersion.HTTP2_AND_3,
      ...(domain && {
        domainNames: [domain.name],
        certificate: domain.certificate,
        minimumProtocolVersion: cloudfront.SecurityPolicyProtocol.TLS_V1_2_2021,
      }),
    });
    // Set on the control that CDK made, because one of our own would have another logical id.
    for (const control of this.distribution.node
      .findAll()
      .filter((child) => child instanceof cloudfront.CfnOriginAccessControl))
      control.addPropertyOverride("OriginAccessControlConfig.Name", this.accountWideName());
    this.url = `https://${domain?.name ?? this.distribution.distributionDomainName}/`;

    exempt(this.distribution, "CFR1", "The notices are public, and customers abroad may read them.");
    exempt(
      this.distribution,
      "CFR2",
      "The site is static and takes no input. A web ACL would cost more than the rest.",
    );
    exempt(this.distribution, "CFR3", "Access logs would keep the addresses of customers, for no use.");
    if (!domain)
      exempt(this.distribution, "CFR4", "The TLS policy of cloudfront.net cannot be set. An own domain gets TLS 1.2.");
  }

  /** CloudFront's names are account-wide, and CDK leaves the region out of some. They may have 64 characters. */
  private accountWideName(): string {
    return `${Names.uniqueResourceName(this, { maxLength: 40 })}-${Stack.of(this).region}`;
  }

  /** Each file brings its own Cache-Control: five minutes, or a day for a revision. */
  private cachePolicy(): cloudfront.CachePolicy {
    return new cloudfront.CachePolicy(this, "Cache", {
      minTtl: Duration.seconds(0),
      defaultTtl: Duration.minutes(5),
      maxTtl: Duration.days(1),
      enableAcceptEncodingGzip: true,
      enableAcceptEncodingBrotli: true,
    });
  }

  /** Not the managed security headers: they forbid framing, and so embed.html. */
  private headersPolicy(): cloudfront.ResponseHeadersPolicy {
    return new cloudfront.ResponseHeadersPolicy(this, "Headers", {
      responseHeadersPolicyName: this.accountWideName(),
      corsBehavior: {
        accessControlAllowOrigins: ["*"],
        accessControlAllowMethods: ["GET", "HEAD"],
        accessControlAllowHeaders: ["*"],
        accessControlAllowCredentials: false,
        originOverride: true,
      },
      securityHeadersBehavior: {
        contentSecurityPolicy: { contentSecurityPolicy: CONTENT_SECURITY_POLICY, override: true },
        contentTypeOptions: { override: true },
        referrerPolicy: {
          referrerPolicy: cloudfront.HeadersReferrerPolicy.STRICT_ORIGIN_WHEN_CROSS_ORIGIN,
          override: true,
        },
        strictTransportSecurity: { accessControlMaxAge: Duration.days(365), override: true },
      },
    });
  }
}
