import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { removeTemporaryFolders, temporaryFolder } from "./folders.ts";

export default function setup(project) {
  const data = join(temporaryFolder(), "data");
  const args = ["dist/functions/cli/bin.js", "run", "--allow-revised", "--today", "2026-12-20", "--data", data];
  execFileSync(process.execPath, args, { stdio: "pipe", env: { AWS_EC2_METADATA_DISABLED: "true" } });
  project.provide("sampleData", data);
  return removeTemporaryFolders;
}
