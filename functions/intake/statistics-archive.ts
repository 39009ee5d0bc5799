import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writeFileAtomically } from "../input/atomic-file.ts";
import { calculateSha256, ignoreMissingFile } from "../input/file.ts";
import { RAW_STATISTICS_KEY_PREFIX } from "../runtime/deployment.ts";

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
