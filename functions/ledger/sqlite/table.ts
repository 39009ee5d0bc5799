import { randomInt } from "node:crypto";
import { resolve } from "node:path";
import { crc32 } from "node:zlib";
import { type LedgerDatabaseItem, type LedgerDatabaseKey } from "../item.ts";
import { type LedgerKeyValueTable } from "../table.ts";
import { openSqliteConnection, type SqliteStatement } from "./driver.ts";
import {
  type BusyTimeoutOptions,
  createFileInUseRetryPolicy,
  DamagedLedgerError,
  retryWhileBusy,
  translateSqliteError,
} from "./errors.ts";

const CREATE_ITEMS_TABLE_SQL = `CREATE TABLE ledger.items (
  pk TEXT NOT NULL, sk TEXT NOT NULL, format INTEGER NOT NULL, checksum INTEGER NOT NULL, body TEXT NOT NULL,
  PRIMARY KEY (pk, sk)
) STRICT`;

// Text columns are fetched as bytes, because libsql ends the process when it meets text that damage has
// made invalid.
const SELECT_PARTITION_SQL = "SELECT CAST(sk AS BLOB), format, checksum, CAST(body AS BLOB) FROM items WHERE pk = ?";
const INSERT_ITEM_SQL =
  "INSERT INTO items (format, checksum, body, pk, sk) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING";
const UPDATE_ITEM_SQL = "UPDATE items SET format = ?, checksum = ?, body = ? WHERE pk = ? AND sk = ? AND body = ?";

type SqliteItemRow = [sk: ArrayBuffer, format: number, checksum: number, body: ArrayBuffer];

/** Calculates the checksum that is stored with each row. SQLite itself would not notice one changed digit. */
function calculateItemChecksum({ pk, sk, format, body }: LedgerDatabaseItem): number {
  return crc32(body, crc32(`${pk} ${sk} ${format}`));
}

function toSqlParameters(item: LedgerDatabaseItem): (string | number)[] {
  return [item.format, calculateItemChecksum(item), item.body, item.pk, item.sk];
}

/**
 * The ledger's table as one SQLite file. It uses a rollback journal, so a write is on disk when it returns, and a
 * reader writes nothing.
 */
export class SqliteLedgerTable implements LedgerKeyValueTable {
  identity = "";
  /** Whether anything has been written since the table was opened. */
  hasWritten = false;
  private readonly path: string;
  private readonly busyOptions: BusyTimeoutOptions;
  /**
   * An in-memory database, to which the ledger's file is attached. libsql keeps a connection's main file open
   * until its statements are garbage-collected, but an attached file can be released at once.
   */
  private readonly connection = openSqliteConnection(":memory:");
  private readonly statements = new Map<string, SqliteStatement>();

  private constructor(path: string, busyOptions: BusyTimeoutOptions) {
    this.path = path;
    this.busyOptions = busyOptions;
  }

  static async open(
    path: string,
    mode: "read" | "write" | "create",
    busyOptions: BusyTimeoutOptions,
  ): Promise<SqliteLedgerTable> {
    const table = new SqliteLedgerTable(path, busyOptions);
    const { connection } = table;
    await table.runWithBusyRetry(() => connection.prepare("ATTACH ? AS ledger").write([resolve(path)]));
    try {
      await table.runWithBusyRetry(() => table.configureConnection(mode));
      return table;
    } catch (error) {
      table.close();
      throw error;
    }
  }

  private configureConnection(mode: "read" | "write" | "create"): void {
    const { connection, path } = this;
    const readPragma = (name: string): string => String(connection.prepare(`PRAGMA ledger.${name}`).readRows());
    connection.exec("PRAGMA ledger.synchronous = EXTRA; PRAGMA fullfsync = ON");
    if (mode === "read") connection.exec("PRAGMA query_only = ON");
    if (mode === "create")
      connection.exec(`${CREATE_ITEMS_TABLE_SQL}; PRAGMA ledger.user_version = ${randomInt(1, 2 ** 31)}`);

    // `user_version` is a random number that is set when the file is created, so a replaced ledger gets a new identity.
    this.identity = `${resolve(path)} ${readPragma("user_version")}`;
    this.prepareCachedStatement(SELECT_PARTITION_SQL);
    if (mode !== "write") return;
    // Checks the whole file and every row's checksum first, so that nothing is added to a ledger that is damaged
    // anywhere.
    if (readPragma("quick_check(1)") !== "ok") throw new DamagedLedgerError(path, "it fails its check");
    const selectPartitions = this.prepareCachedStatement("SELECT DISTINCT CAST(pk AS BLOB) FROM items");
    const partitions = selectPartitions.readRows() as [ArrayBuffer][];
    for (const [pk] of partitions) this.selectVerifiedItems(SELECT_PARTITION_SQL, String(Buffer.from(pk)));
  }

  close(): void {
    this.connection.exec("DETACH ledger");
    this.connection.close();
  }

  async get(key: LedgerDatabaseKey): Promise<LedgerDatabaseItem | undefined> {
    return (await this.getMany([key]))[0];
  }

  getMany(keys: readonly LedgerDatabaseKey[]): Promise<LedgerDatabaseItem[]> {
    return this.runWithBusyRetry(() =>
      keys.flatMap(({ pk, sk }) => this.selectVerifiedItems(`${SELECT_PARTITION_SQL} AND sk = ?`, pk, sk)),
    );
  }

  query(pk: string): Promise<LedgerDatabaseItem[]> {
    return this.runWithBusyRetry(() => this.selectVerifiedItems(`${SELECT_PARTITION_SQL} ORDER BY sk`, pk));
  }

  async create(item: LedgerDatabaseItem): Promise<boolean> {
    return (await this.createAll([item])).length > 0;
  }

  async createAll(items: readonly LedgerDatabaseItem[]): Promise<LedgerDatabaseItem[]> {
    return items.length === 0
      ? []
      : this.runInTransaction(() => items.filter((item) => this.executeWrite(INSERT_ITEM_SQL, toSqlParameters(item))));
  }

  replace(item: LedgerDatabaseItem, previous: LedgerDatabaseItem): Promise<boolean> {
    return this.runInTransaction(() => this.executeWrite(UPDATE_ITEM_SQL, [...toSqlParameters(item), previous.body]));
  }

  private selectVerifiedItems(sql: string, pk: string, ...otherParameters: string[]): LedgerDatabaseItem[] {
    const rows = this.prepareCachedStatement(sql).readRows([pk, ...otherParameters]) as SqliteItemRow[];
    return rows.map(([sk, format, checksum, body]) => {
      const item = { pk, sk: decodeTextColumn(sk), format, body: decodeTextColumn(body) };
      if (calculateItemChecksum(item) === checksum) return item;
      throw new DamagedLedgerError(this.path, `${pk} ${item.sk} is not as it was written`);
    });
  }

  private executeWrite(sql: string, values: (string | number)[]): boolean {
    const hasChanged = this.prepareCachedStatement(sql).write(values);
    this.hasWritten ||= hasChanged;
    return hasChanged;
  }

  private runInTransaction<T>(work: () => T): Promise<T> {
    const { connection } = this;
    return this.runWithBusyRetry(() => {
      try {
        connection.exec("BEGIN IMMEDIATE");
        const result = work();
        connection.exec("COMMIT");
        return result;
      } finally {
        if (connection.isInTransaction()) connection.exec("ROLLBACK");
      }
    });
  }

  private prepareCachedStatement(sql: string): SqliteStatement {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private runWithBusyRetry<T>(work: () => T): Promise<T> {
    return retryWhileBusy(this.busyOptions, createFileInUseRetryPolicy(this.path), work).catch((error: unknown) => {
      throw translateSqliteError(error, this.path);
    });
  }
}

/** A damaged row may have null in any column. It then fails the check of its checksum. */
function decodeTextColumn(bytes: ArrayBuffer | null): string {
  return bytes ? String(Buffer.from(bytes)) : "";
}
