import { GetObjectCommand, HeadObjectCommand, NotFound, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { type z } from "zod";
import { BYTES_PER_MEGABYTE, type InputFile } from "../../input/file.ts";
import { tryParseJson } from "../../input/text.ts";
import { formatContentDisposition } from "../../notice/download-name.ts";
import { getContentType } from "../../publish/site-storage.ts";
import { isS3ConcurrentWrite, isS3KeyMissing } from "../../runtime/s3-errors.ts";
import { type TemporaryFileKey, type TemporaryFileStore } from "../platform.ts";

/** Lambda's payload holds 6 MB in either direction, and base64 makes a file a third larger. */
export const MAX_PAYLOAD_FILE_BYTES = 4 * BYTES_PER_MEGABYTE;
const DIRECT_URL_LIFETIME_SECONDS = 300;

/** A stored value, with the version that a conditional write has to name. */
export interface StoredValueWithVersion<T> {
  value: T;
  version: string | undefined;
}

/**
 * The bucket that holds all of the hosted desk's state outside the ledger: sign-ins, jobs, uploads and downloads. Two
 * requests may reach two instances of the function, so none of that can stay in memory. S3 deletes each object a day
 * or two after it was written.
 */
export class DeskBucket implements TemporaryFileStore {
  private readonly client: S3Client;
  private readonly name: string;

  constructor(client: S3Client, name: string) {
    this.client = client;
    this.name = name;
  }

  /** Reads a value. One that does not fit the schema, as after an upgrade, counts as missing. */
  async readJson<T>(key: string, schema: z.ZodType<T>): Promise<StoredValueWithVersion<T | undefined>> {
    const object = await this.readObject(key);
    const value = object && schema.safeParse(tryParseJson(Buffer.from(object.bytes).toString())).data;
    return { value, version: object?.version };
  }

  async writeJson(key: string, value: object): Promise<void> {
    await this.client.send(new PutObjectCommand({ Bucket: this.name, Key: key, Body: JSON.stringify(value) }));
  }

  /** Writes a value only if the key still has this version, or with none, does not exist. Tells whether it wrote. */
  async writeJsonIfUnchanged(key: string, { value, version }: StoredValueWithVersion<object>): Promise<boolean> {
    const condition = version === undefined ? { IfNoneMatch: "*" } : { IfMatch: version };
    try {
      await this.client.send(
        new PutObjectCommand({ Bucket: this.name, Key: key, Body: JSON.stringify(value), ...condition }),
      );
      return true;
    } catch (error) {
      if (isS3ConcurrentWrite(error)) return false;
      throw error;
    }
  }

  async save(key: TemporaryFileKey, { name, bytes }: InputFile): Promise<void> {
    const command = new PutObjectCommand({
      Bucket: this.name,
      Key: key,
      Body: bytes,
      // Metadata travels in a header, which holds only ASCII.
      Metadata: { name: Buffer.from(name).toString("base64") },
      // A browser that fetches a download from S3 itself gets these two headers.
      ...(key.startsWith("downloads/") && {
        ContentType: getContentType(name),
        ContentDisposition: formatContentDisposition(name),
      }),
    });
    await this.client.send(command);
  }

  find(key: TemporaryFileKey): Promise<InputFile | undefined> {
    return this.readObject(key);
  }

  async findDirectUrl(key: TemporaryFileKey): Promise<string | undefined> {
    const location = { Bucket: this.name, Key: key };
    const head = await this.client
      .send(new HeadObjectCommand(location))
      .catch((error: unknown) => (error instanceof NotFound ? undefined : Promise.reject(error)));
    if ((head?.ContentLength ?? 0) <= MAX_PAYLOAD_FILE_BYTES) return undefined;
    const { getSignedUrl } = await import("@aws-sdk/s3-request-presigner");
    return getSignedUrl(this.client, new GetObjectCommand(location), { expiresIn: DIRECT_URL_LIFETIME_SECONDS });
  }

  private async readObject(key: string): Promise<(InputFile & { version?: string }) | undefined> {
    try {
      const { Body, ETag, Metadata } = await this.client.send(new GetObjectCommand({ Bucket: this.name, Key: key }));
      const name = Buffer.from(Metadata?.name ?? "", "base64").toString();
      return Body && { name, bytes: await Body.transformToByteArray(), version: ETag };
    } catch (error) {
      if (isS3KeyMissing(error)) return undefined;
      throw error;
    }
  }
}
