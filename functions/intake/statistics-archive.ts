import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import pRetry from "p-retry";
import { writeFileAtomically } from "../input/atomic-file.ts";
import { calculateSha256, ignoreMissingFile } from "../input/file.ts";
import { RAW_STATISTICS_KEY_PREFIX } from "../runtime/deployment.ts";
import { isS3AccessDenied, isS3KeyMissing, isS3PreconditionFailed, isS3WriteConflict } from "../runtime/s3-errors.ts";

/** Stores each statistics file under its SHA-256, so that any price can be traced to the bytes that it came from. */
export interface StatisticsFileArchive {
  save(bytes: Uint8Array): Promise<void>;
  read(sha256: string): Promise<Uint8Array | undefined>;
}

export function createLocalFileArchive(dataFolder: string): StatisticsFileArchive {
  return {
    async save(bytes) {
      const path = join(dataFolder, RAW_STATISTICS_KEY_PREFIX, calculateSha256(bytes));
      if (!existsSync(path)) await writeFileAtomically(path, bytes);
    },
    read: (hash) => ignoreMissingFile(readFile(join(dataFolder, RAW_STATISTICS_KEY_PREFIX, hash))),
  };
}

export function createS3FileArchive(client: S3Client, bucket: string): StatisticsFileArchive {
  return {
    async save(bytes) {
      const input = {
        Bucket: bucket,
        Key: RAW_STATISTICS_KEY_PREFIX + calculateSha256(bytes),
        Body: bytes,
        IfNoneMatch: "*",
      };
      try {
        await pRetry(() => client.send(new PutObjectCommand(input)), {
          retries: 5,
          minTimeout: 50,
          shouldRetry: ({ error }) => isS3WriteConflict(error),
        });
      } catch (error) {
        // The object already exists. Its key is the hash of its content, so the earlier writer stored the same bytes.
        if (!isS3PreconditionFailed(error)) throw error;
      }
    },
    async read(hash) {
      try {
        const { Body } = await client.send(
          new GetObjectCommand({ Bucket: bucket, Key: RAW_STATISTICS_KEY_PREFIX + hash }),
        );
        return await Body?.transformToByteArray();
      } catch (error) {
        if (isS3KeyMissing(error) || isS3AccessDenied(error)) return undefined;
        throw error;
      }
    },
  };
}
