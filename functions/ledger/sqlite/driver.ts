import { createRequire } from "node:module";
import { describeTaskForEngineer } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";

// Opens an SQLite file with Node's own SQLite, which needs nothing installed. Node 20 has none, so there the package
// libsql takes its place. libsql has no binary for Windows on Arm, and needs the Visual C++ runtime on other PCs.

type NodeSqliteModule = typeof import("node:sqlite");
type SqlParameters = (string | number)[];

export interface SqliteStatement {
  /** Gives each row as an array of its columns. */
  readRows(parameters?: SqlParameters): unknown[];
  /** Runs a statement that writes, and tells whether it changed a row. */
  write(parameters: SqlParameters): boolean;
}

/** What the ledger needs of a connection. An error has SQLite's name for its cause in `code`, such as SQLITE_BUSY. */
export interface SqliteConnection {
  exec(sql: string): void;
  prepare(sql: string): SqliteStatement;
  isInTransaction(): boolean;
  close(): void;
}

export function openSqliteConnection(path: string): SqliteConnection {
  const NodeDatabase = loadNodeSqlite();
  return NodeDatabase ? openWithNodeSqlite(NodeDatabase, path) : openWithLibsql(path);
}

/** Loads Node's SQLite, if this Node has one that is recent enough (22.16 or later). */
function loadNodeSqlite(): NodeSqliteModule["DatabaseSync"] | undefined {
  // Node 22 prints a warning that the module is experimental, which would mean nothing to gencho's user.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    const sqlite: NodeSqliteModule | undefined = process.getBuiltinModule("node:sqlite");
    return sqlite && "setReturnArrays" in sqlite.StatementSync.prototype ? sqlite.DatabaseSync : undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

function openWithNodeSqlite(NodeDatabase: NodeSqliteModule["DatabaseSync"], path: string): SqliteConnection {
  const database = runWithNamedErrorCodes(() => new NodeDatabase(path));
  return {
    exec: (sql) => runWithNamedErrorCodes(() => database.exec(sql)),
    prepare(sql) {
      const statement = runWithNamedErrorCodes(() => database.prepare(sql));
      statement.setReturnArrays(true);
      return {
        readRows: (parameters = []) => runWithNamedErrorCodes(() => statement.all(...parameters)),
        write: (parameters) => runWithNamedErrorCodes(() => statement.run(...parameters).changes > 0),
      };
    },
    isInTransaction: () => database.isTransaction,
    close: () => database.close(),
  };
}

function loadLibsql(): typeof import("libsql") {
  try {
    return createRequire(import.meta.url)("libsql");
  } catch (cause) {
    const advice = {
      en: "This Node has no SQLite of its own, and the package libsql does not load here. Install Node 22.16 or later.",
      ja: "このパソコンのNodeでは、台帳を開けません。Node 22.16以降をインストールしてください。",
    };
    throw new Refusal(describeTaskForEngineer(advice), { cause });
  }
}

function openWithLibsql(path: string): SqliteConnection {
  const database = new (loadLibsql())(path);
  return {
    exec: (sql) => void database.exec(sql),
    prepare(sql) {
      const statement = database.prepare(sql);
      return {
        readRows: (parameters = []) => statement.raw().all(parameters),
        write: (parameters) => statement.run(parameters).changes > 0,
      };
    },
    isInTransaction: () => database.inTransaction,
    close: () => void database.close(),
  };
}

/** The names of SQLite's primary result codes. Node's SQLite gives only the number. */
const SQLITE_ERROR_CODE_NAMES: Record<number, string> = {
  3: "SQLITE_PERM",
  5: "SQLITE_BUSY",
  6: "SQLITE_LOCKED",
  8: "SQLITE_READONLY",
  10: "SQLITE_IOERR",
  11: "SQLITE_CORRUPT",
  13: "SQLITE_FULL",
  14: "SQLITE_CANTOPEN",
  15: "SQLITE_PROTOCOL",
  26: "SQLITE_NOTADB",
};

function runWithNamedErrorCodes<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "errcode" in error)) throw error;
    throw Object.assign(error, { code: SQLITE_ERROR_CODE_NAMES[Number(error.errcode) & 0xff] ?? "SQLITE_ERROR" });
  }
}
