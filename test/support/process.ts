import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { BIN } from "./gencho.ts";

/** The built command in a process of its own, for what depends on the real environment. */
export function spawnGencho(args, env = {}, cwd = undefined) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { AWS_EC2_METADATA_DISABLED: "true", ...env } });
  onTestFinished(() => void child.kill());
  const firstOutput = once(child.stdout, "data").then(String);
  const ended = Promise.all([once(child, "close"), text(child.stderr)]).then(([[code], err]) => ({ code, err }));
  return { child, firstOutput, ended };
}
