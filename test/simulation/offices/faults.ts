import { AsyncLocalStorage } from "node:async_hooks";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import Database from "libsql";

// A fault belongs to one command, and to all that it started: work that outlives a kill stays dead.

const current = new AsyncLocalStorage();

/** At write number `at`: "fails", is done but its answer is "lost", or the process is "killed". */
export class Fault {
  writes = 0;
  struck = false;

  constructor({ kind, at }) {
    this.kind = kind;
    this.at = at;
  }

  /** What becomes of the next write: nothing, "fails" or "lost". */
  next() {
    const strikes = ++this.writes === this.at;
    this.struck ||= strikes;
    if (this.kind === "killed") return this.struck ? "fails" : undefined;
    return strikes ? this.kind : undefined;
  }
}

export const withFault = (fault, work) => current.run(fault, work);

const diskError = () => Object.assign(new Error("EIO: i/o error"), { code: "EIO" });

for (const name of ["writeFile", "rename", "rm"]) {
  const write = fs.promises[name];
  fs.promises[name] = async (...args) => {
    const outcome = current.getStore()?.next();
    if (outcome !== "fails") await write(...args);
    if (outcome) throw diskError();
  };
}
syncBuiltinESMExports();

const { exec } = Database.prototype;
Database.prototype.exec = function (sql) {
  const outcome = sql === "COMMIT" ? current.getStore()?.next() : undefined;
  if (outcome !== "fails") exec.call(this, sql);
  if (outcome) throw diskError();
};
