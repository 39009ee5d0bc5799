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
import { Refusal } from "../core/refusal.ts";
import { FORMAT, type Item, type Key } from "./item.ts";
import { type Table } from "./table.ts";

type Attributes = Record<string, AttributeValue>;

const MAX_BATCH = 100;
const MAX_IDLE_ROUNDS = 8;

export class DynamoTable implements Table {
  readonly identity: string;
  private readonly client: DynamoDBClient;
  private readonly name: string;

  constructor(client: DynamoDBClient, name: string) {
    this.client = client;
    this.name = name;
    this.identity = name;
  }

  async get(key: Key): Promise<Item | undefined> {
    const { Item } = await this.client.send(
      new GetItemCommand({ TableName: this.name, Key: keyOf(key), ConsistentRead: true }),
    );
    return Item && itemOf(Item);
  }

  async getMany(keys: readonly Key[]): Promise<Item[]> {
    const items: Item[] = [];
    for (let start = 0; start < keys.length; start += MAX_BATCH) {
      let wanted = keys.slice(start, start + MAX_BATCH).map(keyOf);
      // An answer is cut short at 16 MB too. Only one that brings nothing is throttling.
      for (let idle = 0; wanted.length > 0; ) {
        if (idle === MAX_IDLE_ROUNDS) {
          throw new Refusal({
            en: "DynamoDB is throttling reads. Run the command again.",
            ja: "AWSの台帳（DynamoDB）が混み合っていて、読み込めませんでした。もう一度実行してください。",
          });
        }
        if (idle > 0) await sleep(25 * 2 ** idle);
        const RequestItems = { [this.name]: { Keys: wanted, ConsistentRead: true } };
        const { Responses, UnprocessedKeys } = await this.client.send(new BatchGetItemCommand({ RequestItems }));
        items.push(...(Responses?.[this.name] ?? []).map(itemOf));
        const left = UnprocessedKeys?.[this.name]?.Keys ?? [];
        idle = left.length < wanted.length ? 0 : idle + 1;
        wanted = left;
      }
    }
    return items;
  }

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

  create(item: Item): Promise<boolean> {
    return this.put(item, "attribute_not_exists(pk)");
  }

  async createAll(items: readonly Item[]): Promise<Item[]> {
    const created: Item[] = [];
    for (const item of items) if (await this.create(item)) created.push(item);
    return created;
  }

  replace(item: Item, previous: Item): Promise<boolean> {
    return this.put(item, "#body = :previous", { "#body": "body" }, { ":previous": { S: previous.body } });
  }

  /** The SDK sends a write again when its answer is lost. The token lets that second try find the first to be its own. */
  private async put(
    item: Item,
    condition: string,
    names: Record<string, string> = {},
    values: Attributes = {},
  ): Promise<boolean> {
    const token = { S: randomUUID() };
    const command = new PutItemCommand({
      TableName: this.name,
      Item: { ...keyOf(item), format: { N: String(item.format) }, body: { S: item.body }, token },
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

function keyOf({ pk, sk }: Key): Attributes {
  return { pk: { S: pk }, sk: { S: sk } };
}

function itemOf({ pk, sk, format, body }: Attributes): Item {
  return { pk: pk?.S ?? "", sk: sk?.S ?? "", format: Number(format?.N ?? FORMAT), body: body?.S ?? "" };
}
