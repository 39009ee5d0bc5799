import { randomInt } from "node:crypto";
import { resolve } from "node:path";
import { crc32 } from "node:zlib";
import Database from "libsql";
import { type Item, type Key } from "../item.ts";
import { type Table } from "../table.ts";
import { DamagedLedger, explained, forAFileInUse, type Patience, patiently } from "./faults.ts";

const SCHEMA = `CREATE TABLE ledger.items (
  pk TEXT NOT NULL, sk TEXT NOT NULL, format INTEGER NOT NULL, checksum INTEGER NOT NULL, body TEXT NOT NULL,
  PRIMARY KEY (pk, sk)
) STRICT`;

// Text is fetched as bytes, because the library ends the process on meeting text that damage has made invalid.
const SELECT = "SELECT CAST(sk AS BLOB), format, checksum, CAST(body AS BLOB) FROM items WHERE pk = ?";
const INSERT = "INSERT INTO items (format, checksum, body, pk, sk) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING";
const UPDATE = "UPDATE items SET format = ?, checksum = ?, body = ? WHERE pk = ? AND sk = ? AND body = ?";

type Row = [sk: ArrayBuffer, format: number, checksum: number, body: ArrayBuffer];

/** SQLite itself would not notice one changed digit. */
function checksumOf({ pk, sk, format, body }: Item): number {
  return crc32(body, crc32(`${pk} ${sk} ${format}`));
}

function valuesOf(item: Item): (string | number)[] {
  return [item.format, checksumOf(item), item.body, item.pk, item.sk];
}

/** One file, with a rollback journal: a write is on disk when it returns, and a reader leaves no trace. */
export class SqliteTable implements Table {
  identity = "";
  hasWritten = false;
  private readonly path: string;
  private readonly patience: Patience;
  /** The library holds its own file until its statements are collected. An attached one can be let go at once. */
  private readonly connection = new Database(":memory:");
  private readonly statements = new Map<string, Database.Statement>();

  private constructor(path: string, patience: Patience) {
    this.path = path;
    this.patience = patience;
  }

  static async open(path: string, purpose: "read" | "write" | "create", patience: Patience): Promise<SqliteTable> {
    const table = new SqliteTable(path, patience);
    const { connection } = table;
    await table.perform(() => connection.prepare("ATTACH ? AS ledger").run([resolve(path)]));
    try {
      await table.perform(() => table.prepareFor(purpose));
      return table;
    } catch (error) {
      table.close();
      throw error;
    }
  }

  private prepareFor(purpose: "read" | "write" | "create"): void {
    const { connection, path } = this;
    const pragma = (name: string): string => String(connection.prepare(`PRAGMA ledger.${name}`).raw().all());
    connection.exec("PRAGMA ledger.synchronous = EXTRA; PRAGMA fullfsync = ON");
    if (purpose === "read") connection.exec("PRAGMA query_only = ON");
    if (purpose === "create") connection.exec(`${SCHEMA}; PRAGMA ledger.user_version = ${randomInt(1, 2 ** 31)}`);

    this.identity = `${resolve(path)} ${pragma("user_version")}`;
    this.statement(SELECT);
    if (purpose !== "write") return;
    // Nothing is added to a ledger that is damaged anywhere.
    if (pragma("quick_check(1)") !== "ok") throw new DamagedLedger(path, "it fails its check");
    const partitions = this.statement("SELECT DISTINCT CAST(pk AS BLOB) FROM items").raw().all() as [ArrayBuffer][];
    for (const [pk] of partitions) this.select(SELECT, String(Buffer.from(pk)));
  }

  close(): void {
    this.connection.exec("DETACH ledger");
    this.connection.close();
  }

  async get(key: Key): Promise<Item | undefined> {
    return (await this.getMany([key]))[0];
  }

  getMany(keys: readonly Key[]): Promise<Item[]> {
    return this.perform(() => keys.flatMap(({ pk, sk }) => this.select(`${SELECT} AND sk = ?`, pk, sk)));
  }

  query(pk: string): Promise<Item[]> {
    return this.perform(() => this.select(`${SELECT} ORDER BY sk`, pk));
  }

  async create(item: Item): Promise<boolean> {
    return (await this.createAll([item])).length > 0;
  }

  async createAll(items: readonly Item[]): Promise<Item[]> {
    return items.length === 0 ? [] : this.commit(() => items.filter((item) => this.change(INSERT, valuesOf(item))));
  }

  replace(item: Item, previous: Item): Promise<boolean> {
    return this.commit(() => this.change(UPDATE, [...valuesOf(item), previous.body]));
  }

  private select(sql: string, pk: string, ...more: string[]): Item[] {
    const rows = this.statement(sql)
      .raw()
      .all([pk, ...more]) as Row[];
    return rows.map(([sk, format, checksum, body]) => {
      const item = { pk, sk: String(Buffer.from(sk)), format, body: String(Buffer.from(body)) };
      if (checksumOf(item) === checksum) return item;
      throw new DamagedLedger(this.path, `${pk} ${item.sk} is not as it was written`);
    });
  }

  private change(sql: string, values: (string | number)[]): boolean {
    const hasChanged = this.statement(sql).run(values).changes > 0;
    this.hasWritten ||= hasChanged;
    return hasChanged;
  }

  private commit<T>(work: () => T): Promise<T> {
    const { connection } = this;
    return this.perform(() => {
      try {
        connection.exec("BEGIN IMMEDIATE");
        const result = work();
        connection.exec("COMMIT");
        return result;
      } finally {
        if (connection.inTransaction) connection.exec("ROLLBACK");
      }
    });
  }

  private statement(sql: string): Database.Statement {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private perform<T>(work: () => T): Promise<T> {
    return patiently(this.patience, forAFileInUse(this.path), work).catch((error: unknown) => {
      throw explained(error, this.path);
    });
  }
}
