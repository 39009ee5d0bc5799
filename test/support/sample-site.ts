import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { createTemporaryFolder, removeTemporaryFolders } from "./folders.ts";

/**
 * Vitest's global setup for the page tests. It publishes the sample areas once, and provides their data folder as
 * `sampleData`.
 */
export default function publishSampleSite(project) {
  const data = join(createTemporaryFolder(), "data");
  const args = ["dist/functions/cli/bin.js", "run", "--allow-revised", "--today", "2026-12-20", "--data", data];
  execFileSync(process.execPath, args, { stdio: "pipe", env: { AWS_EC2_METADATA_DISABLED: "true" } });
  project.provide("sampleData", data);
  return removeTemporaryFolders;
}
