import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";

// In the Windows zip, this module replaces libsql with Node's own SQLite. libsql's binary needs the Visual C++ runtime,
// which a PC may not have and which only an administrator can install. The classes implement just the part of libsql's
// interface that the ledger uses.

/** Maps SQLite's primary result codes to the names that libsql puts in an error's `code`. */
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

/** Runs an action, and gives any SQLite error that it throws the `code` that libsql would have given. */
function runWithLibsqlErrorCodes<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "errcode" in error)) throw error;
    throw Object.assign(error, { code: SQLITE_ERROR_CODE_NAMES[Number(error.errcode) & 0xff] ?? "SQLITE_ERROR" });
  }
}

class NodeSqliteStatement {
  private readonly statement: StatementSync;

  constructor(statement: StatementSync) {
    this.statement = statement;
  }

  raw(): this {
    this.statement.setReturnArrays(true);
    return this;
  }

  all(values: SQLInputValue[] = []): unknown[] {
    return runWithLibsqlErrorCodes(() => this.statement.all(...values));
  }

  run(values: SQLInputValue[]): { changes: number | bigint } {
    return runWithLibsqlErrorCodes(() => this.statement.run(...values));
  }
}

export default class NodeSqliteDatabase {
  private readonly connection: DatabaseSync;

  constructor(path: string) {
    this.connection = runWithLibsqlErrorCodes(() => new DatabaseSync(path));
  }

  get inTransaction(): boolean {
    return this.connection.isTransaction;
  }

  exec(sql: string): void {
    runWithLibsqlErrorCodes(() => this.connection.exec(sql));
  }

  prepare(sql: string): NodeSqliteStatement {
    return new NodeSqliteStatement(runWithLibsqlErrorCodes(() => this.connection.prepare(sql)));
  }

  close(): void {
    this.connection.close();
  }
}
