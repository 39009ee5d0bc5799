import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import pRetry from "p-retry";
import { calculateSha256 } from "../input/file.ts";
import { RAW_STATISTICS_KEY_PREFIX } from "../runtime/deployment.ts";
import { isS3AccessDenied, isS3KeyMissing, isS3PreconditionFailed, isS3WriteConflict } from "../runtime/s3-errors.ts";
import { type StatisticsFileArchive } from "./statistics-archive.ts";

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
