import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { calculateSha256 } from "../../functions/input/file.ts";
import { DynamoLedgerTable } from "../../functions/ledger/dynamo-table.ts";
import { LedgerFileStore } from "../../functions/ledger/file-store.ts";
import { openSqliteConnection } from "../../functions/ledger/sqlite/driver.ts";
import { SqliteLedgerTable } from "../../functions/ledger/sqlite/table.ts";
import { createMockDynamoTable, startMockAws } from "../support/aws.ts";
import { createTemporaryFolder } from "../support/folders.ts";

// Checks that the SQLite and DynamoDB ledger tables behave in the same way.

const aws = await startMockAws();
afterAll(() => aws.close());
let tableCount = 0;

async function openSqliteTable(
  path = join(createTemporaryFolder(), "台帳 #1?.db"),
  purpose = "create",
  timeoutMs = 5000,
) {
  const table = await SqliteLedgerTable.open(path, purpose, { timeoutMs });
  onTestFinished(() => table.close());
  return table;
}

async function openDynamoTable() {
  const name = `table-${++tableCount}`;
  await createMockDynamoTable(aws.dynamodb, name);
  return new DynamoLedgerTable(aws.dynamodb, name);
}

const buildLedgerItem = (sk, body = "{}", pk = "P") => ({ pk, sk, format: 4, body });

describe.each([
  ["SQLite", () => openSqliteTable()],
  ["DynamoDB", openDynamoTable],
])("%s", (_, openTable) => {
  test("an item is written once, and comes back as it was", async () => {
    const table = await openTable();
    const first = buildLedgerItem("a", '{"name":"𠮷田\'; --","price":"1.50"}');
    expect([await table.create(first), await table.create(buildLedgerItem("a"))]).toEqual([true, false]);
    expect([await table.get(first), await table.get(buildLedgerItem("A"))]).toEqual([first, undefined]);
  });

  test("only one of several concurrent replacements of the same item succeeds", async () => {
    const table = await openTable();
    await table.create(buildLedgerItem("a", "0"));
    const succeeded = await Promise.all(
      ["1", "2", "3"].map((body) => table.replace(buildLedgerItem("a", body), buildLedgerItem("a", "0"))),
    );
    expect([succeeded.filter(Boolean).length, (await table.get(buildLedgerItem("a"))).body]).toEqual([
      1,
      String(succeeded.indexOf(true) + 1),
    ]);
    expect([
      await table.replace(buildLedgerItem("b"), buildLedgerItem("b")),
      await table.get(buildLedgerItem("b")),
    ]).toEqual([false, undefined]);
  });

  test("a query returns all of one partition and nothing else, in the byte order of its keys", async () => {
    const table = await openTable();
    const keys = ["10", "9", "B", "_", "a", "a#1", "a-1", "あ"];
    const large = JSON.stringify("あ".repeat(100_000));
    await table.createAll([
      ...keys.toReversed().map((sk) => buildLedgerItem(sk, large)),
      buildLedgerItem("a", "{}", "P2"),
    ]);
    expect(await table.query("P")).toEqual(keys.map((sk) => buildLedgerItem(sk, large)));
    expect(await table.query("none")).toEqual([]);
  });

  test("a batch write creates only the new items, and a batch read returns only those that exist", async () => {
    const table = await openTable();
    const items = Array.from({ length: 120 }, (_, n) => buildLedgerItem(String(n).padStart(3, "0")));
    await table.create(items[7]);
    expect(await table.createAll(items.slice(0, 110))).toEqual(items.slice(0, 110).toSpliced(7, 1));
    const found = await table.getMany(items);
    expect(found.sort((a, b) => a.sk.localeCompare(b.sk))).toEqual(items.slice(0, 110));
    expect(await table.getMany([])).toEqual([]);
  });

  test("a file larger than an item is kept byte for byte, and so is an empty one", async () => {
    const files = new LedgerFileStore(await openTable());
    const contents = [Buffer.from(Array.from({ length: 600_000 }, (_, n) => n % 251)), Buffer.alloc(0)];
    await files.saveFiles(contents);
    const read = await files.readFiles([...contents.map(calculateSha256), calculateSha256("other")]);
    expect([read.size, ...contents.map((bytes) => bytes.equals(read.get(calculateSha256(bytes))))]).toEqual([
      2,
      true,
      true,
    ]);
  });
});

test("a file that another program has locked is waited for, and never reported as damaged", async () => {
  const path = join(createTemporaryFolder(), "ledger.db");
  const table = await openSqliteTable(path);
  const other = openSqliteConnection(path);
  onTestFinished(() => other.close());
  other.exec("BEGIN EXCLUSIVE");
  await expect(openSqliteTable(path, "read", 100)).rejects.toThrow("is in use by another program");
  const work = Promise.all([table.create(buildLedgerItem("a")), table.query("none"), openSqliteTable(path, "read")]);
  await sleep(120);
  other.exec("ROLLBACK");
  expect((await work).slice(0, 2)).toEqual([true, []]);
});
