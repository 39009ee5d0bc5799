import { AsyncLocalStorage } from "node:async_hooks";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { DatabaseSync } from "node:sqlite";

// Patches the file system and SQLite so that a chosen write fails. A failure belongs to one command and to all the work
// that it started, so work that outlives a simulated kill cannot write either.

const activeWriteFailure = new AsyncLocalStorage();

/**
 * A failure at a command's write number `at`. By `kind`, the write "fails", or succeeds but its answer is "lost", or
 * the process is "killed", which makes every later write fail too.
 */
export class InjectedWriteFailure {
  writes = 0;
  wasTriggered = false;

  constructor({ kind, at }) {
    this.kind = kind;
    this.at = at;
  }

  /** Counts a write, and returns its outcome: "fails", "lost", or undefined for a normal write. */
  decideNextWriteOutcome() {
    const isTargetWrite = ++this.writes === this.at;
    this.wasTriggered ||= isTargetWrite;
    if (this.kind === "killed") return this.wasTriggered ? "fails" : undefined;
    return isTargetWrite ? this.kind : undefined;
  }
}

export const runWithWriteFailure = (writeFailure, work) => activeWriteFailure.run(writeFailure, work);

const createDiskError = () => Object.assign(new Error("EIO: i/o error"), { code: "EIO" });

for (const name of ["writeFile", "rename", "rm"]) {
  const write = fs.promises[name];
  fs.promises[name] = async (...args) => {
    const outcome = activeWriteFailure.getStore()?.decideNextWriteOutcome();
    if (outcome !== "fails") await write(...args);
    if (outcome) throw createDiskError();
  };
}
syncBuiltinESMExports();

const { exec } = DatabaseSync.prototype;
DatabaseSync.prototype.exec = function (sql) {
  const outcome = sql === "COMMIT" ? activeWriteFailure.getStore()?.decideNextWriteOutcome() : undefined;
  if (outcome !== "fails") exec.call(this, sql);
  if (outcome) throw createDiskError();
};
