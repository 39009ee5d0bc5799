import { Duration, Names, Stack } from "aws-cdk-lib";
import { type ICertificate } from "aws-cdk-lib/aws-certificatemanager";
import * as cloudfront from "aws-cdk-lib/aws-cloudfront";
import { S3BucketOrigin } from "aws-cdk-lib/aws-cloudfront-origins";
import { type IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { CONTENT_SECURITY_POLICY } from "../functions/publish/site-storage.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";

/** A custom domain for the site. */
export interface Domain {
  /** The host name, such as ryokin.example.jp. Point it at the distribution with a CNAME record. */
  name: string;
  /** The domain's certificate, which CloudFront accepts only from us-east-1. */
  certificate: ICertificate;
}

// A CloudFront Function that serves index.html for a folder. It redirects "/area" to "/area/", because relative links
// work only from the address with the trailing slash.
const FOLDER_INDEX_FUNCTION_CODE = String.raw`function handler(event) {
  var request = event.request;
  if (/^(\/[\w-]+)+$/.test(request.uri)) {
    return { statusCode: 301, statusDescription: "Moved Permanently", headers: { location: { value: request.uri + "/" } } };
  }
  if (request.uri.endsWith("/")) request.uri += "index.html";
  return request;
}`;

/** Serves the site bucket, which is itself private, to the public through CloudFront. */
export class CloudFrontWebsite extends Construct {
  readonly distribution: cloudfront.Distribution;
  /** The site's public address, with a trailing slash. */
  readonly url: string;

  constructor(scope: Construct, id: string, bucket: IBucket, domain?: Domain) {
    super(scope, id);
    const folderIndexes = new cloudfront.Function(this, "FolderIndexes", {
      code: cloudfront.FunctionCode.fromInline(FOLDER_INDEX_FUNCTION_CODE),
      runtime: cloudfront.FunctionRuntime.JS_2_0,
    });
    this.distribution = new cloudfront.Distribution(this, "Distribution", {
      defaultBehavior: {
        origin: S3BucketOrigin.withOriginAccessControl(bucket),
        viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        cachePolicy: this.createCachePolicy(),
        responseHeadersPolicy: this.createResponseHeadersPolicy(),
        functionAssociations: [{ function: folderIndexes, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST }],
      },
      // CloudFront is not allowed to list the bucket, so S3 answers 403 for a missing file.
      errorResponses: [403, 404].map((httpStatus) => {
        return { httpStatus, responseHttpStatus: 404, responsePagePath: "/404.html", ttl: Duration.minutes(1) };
      }),
      // The cheaper Price Class 100 has no edge locations in Japan.
      priceClass: cloudfront.PriceClass.PRICE_CLASS_200,
      httpVersion: cloudfront.HttpVersion.HTTP2_AND_3,
      ...(domain && {
        domainNames: [domain.name],
        certificate: domain.certificate,
        minimumProtocolVersion: cloudfront.SecurityPolicyProtocol.TLS_V1_2_2021,
      }),
    });
    // Renames the origin access control that CDK created. Creating one here instead would change its logical id.
    const descendants = this.distribution.node.findAll();
    for (const control of descendants.filter((child) => child instanceof cloudfront.CfnOriginAccessControl))
      control.addPropertyOverride("OriginAccessControlConfig.Name", this.buildAccountUniqueName());
    this.url = `https://${domain?.name ?? this.distribution.distributionDomainName}/`;

    exemptFromNagRule(this.distribution, "CFR1", "The notices are public, and customers abroad may read them.");
    exemptFromNagRule(
      this.distribution,
      "CFR2",
      "The site is static and takes no input. A web ACL would cost more than the rest.",
    );
    exemptFromNagRule(this.distribution, "CFR3", "Access logs would keep the addresses of customers, for no use.");
    if (!domain)
      exemptFromNagRule(
        this.distribution,
        "CFR4",
        "The TLS policy of cloudfront.net cannot be set. An own domain gets TLS 1.2.",
      );
  }

  /**
   * Builds a name for a CloudFront resource that includes the region. Such names must be unique in the account and have
   * at most 64 characters, and some of CDK's defaults leave the region out.
   */
  private buildAccountUniqueName(): string {
    return `${Names.uniqueResourceName(this, { maxLength: 40 })}-${Stack.of(this).region}`;
  }

  /**
   * Creates a cache policy that follows each file's own Cache-Control: five minutes, or a day for a numbered revision.
   */
  private createCachePolicy(): cloudfront.CachePolicy {
    return new cloudfront.CachePolicy(this, "Cache", {
      minTtl: Duration.seconds(0),
      defaultTtl: Duration.minutes(5),
      maxTtl: Duration.days(1),
      enableAcceptEncodingGzip: true,
      enableAcceptEncodingBrotli: true,
    });
  }

  /**
   * Creates the CORS and security headers. AWS's managed security headers forbid framing, which would break embed.html.
   */
  private createResponseHeadersPolicy(): cloudfront.ResponseHeadersPolicy {
    return new cloudfront.ResponseHeadersPolicy(this, "Headers", {
      responseHeadersPolicyName: this.buildAccountUniqueName(),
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
