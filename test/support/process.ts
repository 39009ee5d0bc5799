import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { GENCHO_BIN_PATH } from "./gencho.ts";

/** Runs the built command in a separate process, for tests that depend on the real environment. */
export function spawnGencho(args, env = {}, cwd = undefined) {
  const child = spawn(process.execPath, [GENCHO_BIN_PATH, ...args], {
    cwd,
    env: { AWS_EC2_METADATA_DISABLED: "true", ...env },
  });
  onTestFinished(() => void child.kill());
  const firstOutput = once(child.stdout, "data").then(String);
  const ended = Promise.all([once(child, "close"), text(child.stderr)]).then(([[code], err]) => ({ code, err }));
  return { child, firstOutput, ended };
}
