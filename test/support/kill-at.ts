import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { DatabaseSync } from "node:sqlite";

// Loaded with `--import` ahead of the command. It logs each step that changes the disk, and kills the process just
// before step number KILL_AT.

let diskStepCount = 0;

function logDiskStepOrKill(description) {
  if (++diskStepCount === Number(process.env.KILL_AT)) process.kill(process.pid, "SIGKILL");
  fs.appendFileSync(process.env.STEP_LOG, `${description}\n`);
}

function interceptDiskMethod(owner, name, describe) {
  const original = owner[name];
  owner[name] = function (...args) {
    const description = describe(...args);
    if (description) logDiskStepOrKill(description);
    return original.apply(this, args);
  };
}

for (const name of ["rename", "rm", "cp"])
  interceptDiskMethod(fs.promises, name, (...args) => `${name} ${args.findLast((arg) => typeof arg === "string")}`);
interceptDiskMethod(DatabaseSync.prototype, "exec", (sql) => sql === "COMMIT" && "commit");

const { open } = fs.promises;
fs.promises.open = async (path, ...more) => {
  const handle = await open(path, ...more);
  interceptDiskMethod(handle, "sync", () => `sync ${path}`);
  return handle;
};
syncBuiltinESMExports();
