import { createHash } from "node:crypto";
import { GetObjectCommand, PutObjectCommand, paginateListObjectsV2, type S3Client } from "@aws-sdk/client-s3";
import { dispositionOf, downloadNameOf } from "../notice/download-name.ts";
import { isConditionUnmet, isConflict, isMissingKey } from "../runtime/s3-errors.ts";
import { contentTypeOf, Overtaken, type Site, type SiteFile, type Snapshot } from "./site.ts";

const FIVE_MINUTES = "public, max-age=300";
/** Not for longer, since a revision that went out by mistake may have to be deleted. */
const A_DAY = "public, max-age=86400";

export class S3Site implements Site {
  readonly afterDeleting?: string;
  private readonly client: S3Client;
  private readonly bucket: string;

  constructor(client: S3Client, bucket: string, distributionId?: string) {
    this.afterDeleting =
      distributionId && `aws cloudfront create-invalidation --distribution-id ${distributionId} --paths "/*"`;
    this.client = client;
    this.bucket = bucket;
  }

  async read(path: string): Promise<string | undefined> {
    try {
      const { Body } = await this.client.send(new GetObjectCommand({ Bucket: this.bucket, Key: path }));
      return await Body?.transformToString();
    } catch (error) {
      if (isMissingKey(error)) return undefined;
      throw error;
    }
  }

  async snapshot(area?: string): Promise<Snapshot> {
    const etags = new Map<string, string | undefined>();
    const scope = area === undefined ? { Delimiter: "/" } : { Prefix: `${area}/` };
    for await (const page of paginateListObjectsV2({ client: this.client }, { Bucket: this.bucket, ...scope })) {
      for (const { Key = "", ETag } of page.Contents ?? []) etags.set(Key, ETag);
    }
    return {
      paths: () => etags.keys(),
      has: (path) => etags.has(path),
      // Under S3's own encryption, the ETag of a single put is the MD5 of its content.
      holds: async ({ path, body }) =>
        etags.has(path) && etags.get(path) === `"${createHash("md5").update(body).digest("hex")}"`,
      write: async (file) => void etags.set(file.path, await this.put(file, etags.get(file.path))),
    };
  }

  private async put({ path, body, permanent }: SiteFile, etag: string | undefined): Promise<string | undefined> {
    const name = downloadNameOf(path);
    const command = new PutObjectCommand({
      Bucket: this.bucket,
      Key: path,
      Body: typeof body === "string" ? Buffer.from(body) : body,
      ContentType: contentTypeOf(path),
      ContentDisposition: name && dispositionOf(name),
      CacheControl: permanent ? A_DAY : FIVE_MINUTES,
      ...(etag === undefined ? { IfNoneMatch: "*" } : { IfMatch: etag }),
    });
    try {
      return (await this.client.send(command)).ETag;
    } catch (error) {
      throw isConditionUnmet(error) || isConflict(error) || isMissingKey(error) ? new Overtaken(path) : error;
    }
  }
}
