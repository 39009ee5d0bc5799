import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import pRetry from "p-retry";
import { writeAtomically } from "../input/atomic-file.ts";
import { sha256, unlessMissing } from "../input/file.ts";
import { RAW } from "../runtime/deployment.ts";
import { isConditionUnmet, isConflict, isForbidden, isMissingKey } from "../runtime/s3-errors.ts";

/** Keeps each statistics file under its SHA-256, so that any price can be traced to the bytes that it came from. */
export interface Archive {
  keep(bytes: Uint8Array): Promise<void>;
  read(sha256: string): Promise<Uint8Array | undefined>;
}

export function folderArchive(data: string): Archive {
  return {
    async keep(bytes) {
      const path = join(data, RAW, sha256(bytes));
      if (!existsSync(path)) await writeAtomically(path, bytes);
    },
    read: (hash) => unlessMissing(readFile(join(data, RAW, hash))),
  };
}

export function bucketArchive(client: S3Client, bucket: string): Archive {
  return {
    async keep(bytes) {
      const input = { Bucket: bucket, Key: RAW + sha256(bytes), Body: bytes, IfNoneMatch: "*" };
      try {
        await pRetry(() => client.send(new PutObjectCommand(input)), {
          retries: 5,
          minTimeout: 50,
          shouldRetry: ({ error }) => isConflict(error),
        });
      } catch (error) {
        // The key is the content's hash, so whoever came first wrote the same bytes.
        if (!isConditionUnmet(error)) throw error;
      }
    },
    async read(hash) {
      try {
        const { Body } = await client.send(new GetObjectCommand({ Bucket: bucket, Key: RAW + hash }));
        return await Body?.transformToByteArray();
      } catch (error) {
        if (isMissingKey(error) || isForbidden(error)) return undefined;
        throw error;
      }
    },
  };
}
