import { setTimeout as sleep } from "node:timers/promises";
import {
  type AttributeValue,
  BatchGetItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  type PutItemCommandInput,
  paginateQuery,
} from "@aws-sdk/client-dynamodb";
import { Refusal } from "../core/refusal.ts";
import { FORMAT, type Item, type Key } from "./item.ts";

type Attributes = Record<string, AttributeValue>;

const MAX_BATCH = 100;
const MAX_BATCH_ROUNDS = 8;

/** DynamoDB as the ledger uses it: consistent reads and conditional puts. There is no way to delete. */
export class Table {
  hasWritten = false;
  private readonly client: DynamoDBClient;
  private readonly name: string;

  constructor(client: DynamoDBClient, name: string) {
    this.client = client;
    this.name = name;
  }

  async get(key: Key): Promise<Item | undefined> {
    const { Item } = await this.client.send(
      new GetItemCommand({ TableName: this.name, Key: keyOf(key), ConsistentRead: true }),
    );
    return Item && itemOf(Item);
  }

  /** Those of the items that exist, in no order. */
  async getMany(keys: readonly Key[]): Promise<Item[]> {
    const items: Item[] = [];
    for (let start = 0; start < keys.length; start += MAX_BATCH) {
      let wanted = keys.slice(start, start + MAX_BATCH).map(keyOf);
      for (let round = 0; wanted.length > 0; round++) {
        if (round === MAX_BATCH_ROUNDS)
          throw new Refusal({
            en: "DynamoDB is throttling reads. Run the command again.",
            ja: "AWSの台帳（DynamoDB）が混み合っていて、読み込めませんでした。もう一度実行してください。",
          });
        if (round > 0) await sleep(25 * 2 ** round);
        const RequestItems = { [this.name]: { Keys: wanted, ConsistentRead: true } };
        const { Responses, UnprocessedKeys } = await this.client.send(new BatchGetItemCommand({ RequestItems }));
        items.push(...(Responses?.[this.name] ?? []).map(itemOf));
        wanted = UnprocessedKeys?.[this.name]?.Keys ?? [];
      }
    }
    return items;
  }

  /** A whole partition, in the order of its sort keys. */
  async query(pk: string): Promise<Item[]> {
    const input = {
      TableName: this.name,
      KeyConditionExpression: "pk = :pk",
      ExpressionAttributeValues: { ":pk": { S: pk } },
      ConsistentRead: true,
    };
    const items: Item[] = [];
    for await (const page of paginateQuery({ client: this.client }, input))
      items.push(...(page.Items ?? []).map(itemOf));
    return items;
  }

  /** False when the key is taken. */
  create(item: Item): Promise<boolean> {
    return this.put(item, { ConditionExpression: "attribute_not_exists(pk)" });
  }

  /** False when someone else has changed the item since `previous` was read. */
  replace(item: Item, previous: Item): Promise<boolean> {
    return this.put(item, {
      ConditionExpression: "#body = :previous",
      ExpressionAttributeNames: { "#body": "body" },
      ExpressionAttributeValues: { ":previous": { S: previous.body } },
    });
  }

  private async put(item: Item, condition: Partial<PutItemCommandInput>): Promise<boolean> {
    const Item = { ...keyOf(item), format: { N: String(item.format) }, body: { S: item.body } };
    try {
      await this.client.send(new PutItemCommand({ TableName: this.name, Item, ...condition }));
      this.hasWritten = true;
      return true;
    } catch (error) {
      if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
      throw error;
    }
  }
}

function keyOf({ pk, sk }: Key): Attributes {
  return { pk: { S: pk }, sk: { S: sk } };
}

function itemOf({ pk, sk, format, body }: Attributes): Item {
  return { pk: pk?.S ?? "", sk: sk?.S ?? "", format: Number(format?.N ?? FORMAT), body: body?.S ?? "" };
}
