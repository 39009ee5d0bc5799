import { existsSync } from "node:fs";
import { join } from "node:path";
import { PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { sha256 } from "../input/file.ts";
import { writeAtomically } from "../runtime/atomic-file.ts";
import { RAW } from "../runtime/deployment.ts";
import { isLostRace } from "../runtime/s3-errors.ts";

/** Keeps each statistics file under its SHA-256, so that any price can be traced to the bytes that it came from. */
export interface Archive {
  keep(bytes: Uint8Array): Promise<void>;
}

export function folderArchive(data: string): Archive {
  return {
    async keep(bytes) {
      const path = join(data, RAW, sha256(bytes));
      if (!existsSync(path)) await writeAtomically(path, bytes);
    },
  };
}

export function bucketArchive(client: S3Client, bucket: string): Archive {
  return {
    async keep(bytes) {
      try {
        await client.send(
          new PutObjectCommand({ Bucket: bucket, Key: RAW + sha256(bytes), Body: bytes, IfNoneMatch: "*" }),
        );
      } catch (error) {
        // The key is the content's hash, so whoever came first wrote the same bytes.
        if (!isLostRace(error)) throw error;
      }
    },
  };
}
