import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type AttributeValue,
  BatchGetItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  paginateQuery,
} from "@aws-sdk/client-dynamodb";
import { type ResultCacheLike } from "../core/cache.ts";
import { Refusal } from "../core/refusal.ts";
import { LEDGER_FORMAT_VERSION, type LedgerDatabaseItem, type LedgerDatabaseKey } from "./item.ts";
import { Ledger } from "./ledger.ts";
import { type LedgerKeyValueTable } from "./table.ts";
import { UnsentEventQueue } from "./unsent-events.ts";

type DynamoAttributes = Record<string, AttributeValue>;

const MAX_KEYS_PER_BATCH_GET = 100;
const MAX_THROTTLED_ATTEMPTS = 8;

/** Opens a stack's ledger, in which each new revision is queued for an event. */
export function openDynamoLedger(client: DynamoDBClient, tableName: string, cache?: ResultCacheLike): Ledger {
  const table = new DynamoLedgerTable(client, tableName);
  return new Ledger(table, cache, new UnsentEventQueue(table));
}

export class DynamoLedgerTable implements LedgerKeyValueTable {
  readonly identity: string;
  private readonly client: DynamoDBClient;
  private readonly tableName: string;

  constructor(client: DynamoDBClient, tableName: string) {
    this.client = client;
    this.tableName = tableName;
    this.identity = tableName;
  }

  async get(key: LedgerDatabaseKey): Promise<LedgerDatabaseItem | undefined> {
    const { Item } = await this.client.send(
      new GetItemCommand({ TableName: this.tableName, Key: toDynamoKey(key), ConsistentRead: true }),
    );
    return Item && fromDynamoAttributes(Item);
  }

  async getMany(keys: readonly LedgerDatabaseKey[]): Promise<LedgerDatabaseItem[]> {
    const items: LedgerDatabaseItem[] = [];
    for (let start = 0; start < keys.length; start += MAX_KEYS_PER_BATCH_GET) {
      let remainingKeys = keys.slice(start, start + MAX_KEYS_PER_BATCH_GET).map(toDynamoKey);
      // DynamoDB also cuts a response short at 16 MB, so unprocessed keys are normal. Only a response that makes no
      // progress counts as throttling.
      for (let throttledAttempts = 0; remainingKeys.length > 0; ) {
        if (throttledAttempts === MAX_THROTTLED_ATTEMPTS) {
          throw new Refusal({
            en: "DynamoDB is throttling reads. Run the command again.",
            ja: "AWSの台帳（DynamoDB）が混み合っていて、読み込めませんでした。もう一度実行してください。",
          });
        }
        if (throttledAttempts > 0) await sleep(25 * 2 ** throttledAttempts);
        const RequestItems = { [this.tableName]: { Keys: remainingKeys, ConsistentRead: true } };
        const { Responses, UnprocessedKeys } = await this.client.send(new BatchGetItemCommand({ RequestItems }));
        items.push(...(Responses?.[this.tableName] ?? []).map(fromDynamoAttributes));
        const unprocessedKeys = UnprocessedKeys?.[this.tableName]?.Keys ?? [];
        throttledAttempts = unprocessedKeys.length < remainingKeys.length ? 0 : throttledAttempts + 1;
        remainingKeys = unprocessedKeys;
      }
    }
    return items;
  }

  async query(pk: string): Promise<LedgerDatabaseItem[]> {
    const input = {
      TableName: this.tableName,
      KeyConditionExpression: "pk = :pk",
      ExpressionAttributeValues: { ":pk": { S: pk } },
      ConsistentRead: true,
    };
    const items: LedgerDatabaseItem[] = [];
    for await (const page of paginateQuery({ client: this.client }, input))
      items.push(...(page.Items ?? []).map(fromDynamoAttributes));
    return items;
  }

  create(item: LedgerDatabaseItem): Promise<boolean> {
    return this.putConditionally(item, "attribute_not_exists(pk)");
  }

  async createAll(items: readonly LedgerDatabaseItem[]): Promise<LedgerDatabaseItem[]> {
    const created: LedgerDatabaseItem[] = [];
    for (const item of items) if (await this.create(item)) created.push(item);
    return created;
  }

  replace(item: LedgerDatabaseItem, previous: LedgerDatabaseItem): Promise<boolean> {
    return this.putConditionally(item, "#body = :previous", { "#body": "body" }, { ":previous": { S: previous.body } });
  }

  /**
   * Writes an item if the condition holds, and returns whether it did. The SDK sends a write again when the response is
   * lost. The random token lets that second attempt recognise the first as its own, and so report success.
   */
  private async putConditionally(
    item: LedgerDatabaseItem,
    condition: string,
    names: Record<string, string> = {},
    values: DynamoAttributes = {},
  ): Promise<boolean> {
    const token = { S: randomUUID() };
    const command = new PutItemCommand({
      TableName: this.tableName,
      Item: { ...toDynamoKey(item), format: { N: String(item.format) }, body: { S: item.body }, token },
      ConditionExpression: `${condition} OR #token = :token`,
      ExpressionAttributeNames: { ...names, "#token": "token" },
      ExpressionAttributeValues: { ...values, ":token": token },
    });
    try {
      await this.client.send(command);

      return true;
    } catch (error) {
      if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
      throw error;
    }
  }
}

function toDynamoKey({ pk, sk }: LedgerDatabaseKey): DynamoAttributes {
  return { pk: { S: pk }, sk: { S: sk } };
}

function fromDynamoAttributes({ pk, sk, format, body }: DynamoAttributes): LedgerDatabaseItem {
  return { pk: pk?.S ?? "", sk: sk?.S ?? "", format: Number(format?.N ?? LEDGER_FORMAT_VERSION), body: body?.S ?? "" };
}
