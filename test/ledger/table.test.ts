import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "libsql";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { calculateSha256 } from "../../functions/input/file.ts";
import { DynamoLedgerTable } from "../../functions/ledger/dynamo-table.ts";
import { LedgerFileStore } from "../../functions/ledger/file-store.ts";
import { SqliteLedgerTable } from "../../functions/ledger/sqlite/table.ts";
import { createTable, localAws } from "../support/aws.ts";
import { temporaryFolder } from "../support/folders.ts";

const aws = await localAws();
afterAll(() => aws.close());
let tables = 0;

async function sqlite(path = join(temporaryFolder(), "台帳 #1?.db"), purpose = "create", patienceMs = 5000) {
  const table = await SqliteLedgerTable.open(path, purpose, { timeoutMs: patienceMs });
  onTestFinished(() => table.close());
  return table;
}

async function dynamo() {
  const name = `table-${++tables}`;
  await createTable(aws.dynamodb, name);
  return new DynamoLedgerTable(aws.dynamodb, name);
}

const item = (sk, body = "{}", pk = "P") => ({ pk, sk, format: 4, body });

describe.each([
  ["SQLite", () => sqlite()],
  ["DynamoDB", dynamo],
])("%s", (_, open) => {
  test("an item is written once, and comes back as it was", async () => {
    const table = await open();
    const first = item("a", '{"name":"𠮷田\'; --","price":"1.50"}');
    expect([await table.create(first), await table.create(item("a"))]).toEqual([true, false]);
    expect([await table.get(first), await table.get(item("A"))]).toEqual([first, undefined]);
  });

  test("only one of several who replace the same body succeeds", async () => {
    const table = await open();
    await table.create(item("a", "0"));
    const won = await Promise.all(["1", "2", "3"].map((body) => table.replace(item("a", body), item("a", "0"))));
    expect([won.filter(Boolean).length, (await table.get(item("a"))).body]).toEqual([1, String(won.indexOf(true) + 1)]);
    expect([await table.replace(item("b"), item("b")), await table.get(item("b"))]).toEqual([false, undefined]);
  });

  test("a partition comes whole and alone, in the order of its keys' bytes", async () => {
    const table = await open();
    const keys = ["10", "9", "B", "_", "a", "a#1", "a-1", "あ"];
    const large = JSON.stringify("あ".repeat(100_000));
    await table.createAll([...keys.toReversed().map((sk) => item(sk, large)), item("a", "{}", "P2")]);
    expect(await table.query("P")).toEqual(keys.map((sk) => item(sk, large)));
    expect(await table.query("none")).toEqual([]);
  });

  test("of many items, those that are new are made and those that exist are found", async () => {
    const table = await open();
    const items = Array.from({ length: 120 }, (_, n) => item(String(n).padStart(3, "0")));
    await table.create(items[7]);
    expect(await table.createAll(items.slice(0, 110))).toEqual(items.slice(0, 110).toSpliced(7, 1));
    const found = await table.getMany(items);
    expect(found.sort((a, b) => a.sk.localeCompare(b.sk))).toEqual(items.slice(0, 110));
    expect(await table.getMany([])).toEqual([]);
  });

  test("a file larger than an item is kept byte for byte, and so is an empty one", async () => {
    const files = new LedgerFileStore(await open());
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

test("a file that another program holds is waited for, and never called damaged", async () => {
  const path = join(temporaryFolder(), "ledger.db");
  const table = await sqlite(path);
  const other = new Database(path);
  onTestFinished(() => other.close());
  other.exec("BEGIN EXCLUSIVE");
  await expect(sqlite(path, "read", 100)).rejects.toThrow("is in use by another program");
  const work = Promise.all([table.create(item("a")), table.query("none"), sqlite(path, "read")]);
  await sleep(120);
  other.exec("ROLLBACK");
  expect((await work).slice(0, 2)).toEqual([true, []]);
});
