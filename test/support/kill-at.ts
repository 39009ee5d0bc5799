import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import Database from "libsql";

// Loaded ahead of the command. It logs each step that changes the disk, and kills the process just before step KILL_AT.

let steps = 0;

function step(words) {
  if (++steps === Number(process.env.KILL_AT)) process.kill(process.pid, "SIGKILL");
  fs.appendFileSync(process.env.STEP_LOG, `${words}\n`);
}

function watch(owner, name, describe) {
  const original = owner[name];
  owner[name] = function (...args) {
    const words = describe(...args);
    if (words) step(words);
    return original.apply(this, args);
  };
}

for (const name of ["rename", "rm", "cp"])
  watch(fs.promises, name, (...args) => `${name} ${args.findLast((arg) => typeof arg === "string")}`);
watch(Database.prototype, "exec", (sql) => sql === "COMMIT" && "commit");

const { open } = fs.promises;
fs.promises.open = async (path, ...more) => {
  const handle = await open(path, ...more);
  watch(handle, "sync", () => `sync ${path}`);
  return handle;
};
syncBuiltinESMExports();
