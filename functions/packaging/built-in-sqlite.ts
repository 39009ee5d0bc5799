import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";

// In the zip, Node's own SQLite stands in for libsql, whose binary needs Visual C++'s runtime. A PC may lack that, and
// only an administrator could install it. This is the part of libsql's interface that the ledger uses.

/** By SQLite's primary result code. */
const CODES: Record<number, string> = {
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

function coded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && "errcode" in error)) throw error;
    throw Object.assign(error, { code: CODES[Number(error.errcode) & 0xff] ?? "SQLITE_ERROR" });
  }
}

class Statement {
  private readonly statement: StatementSync;

  constructor(statement: StatementSync) {
    this.statement = statement;
  }

  raw(): this {
    this.statement.setReturnArrays(true);
    return this;
  }

  all(values: SQLInputValue[] = []): unknown[] {
    return coded(() => this.statement.all(...values));
  }

  run(values: SQLInputValue[]): { changes: number | bigint } {
    return coded(() => this.statement.run(...values));
  }
}

export default class Database {
  private readonly connection: DatabaseSync;

  constructor(path: string) {
    this.connection = coded(() => new DatabaseSync(path));
  }

  get inTransaction(): boolean {
    return this.connection.isTransaction;
  }

  exec(sql: string): void {
    coded(() => this.connection.exec(sql));
  }

  prepare(sql: string): Statement {
    return new Statement(coded(() => this.connection.prepare(sql)));
  }

  close(): void {
    this.connection.close();
  }
}
