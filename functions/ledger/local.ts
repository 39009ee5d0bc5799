import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { type AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { CreateTableCommand, DynamoDBClient, waitUntilTableExists } from "@aws-sdk/client-dynamodb";
import { ClassicLevel } from "classic-level";
import dynalite from "dynalite";
import { about, forTheKeeper, sentences, type Words } from "../core/language.ts";
import { errorCode, messageOf, Refusal } from "../core/refusal.ts";
import { Ledger } from "./ledger.ts";
import { Table } from "./table.ts";

const TABLE = "gencho";
const POLL_MS = 200;

export interface LocalOptions {
  /** How long to wait for another command that has the folder. */
  patienceMs: number;
  onWait(): void;
  /** Begin with an empty ledger. The present one is moved aside, and never deleted. */
  replace?: boolean;
}

export class DamagedLedger extends Refusal {}

/** Runs `work` on the ledger under a data folder, through a DynamoDB server that lives as long as the work does. */
export async function withLocalLedger<T>(
  data: string,
  options: LocalOptions,
  work: (ledger: Ledger) => Promise<T>,
): Promise<T> {
  const lock = await acquireLock(data, options);
  try {
    const path = join(data, "ledger");
    if (options.replace && existsSync(path)) await rename(path, join(await mkdtemp(`${path}-replaced-`), "ledger"));
    if (!existsSync(path)) await createLedger(path);
    await refuseDamaged(path);
    return await withServer(path, (client) => work(new Ledger(new Table(client, TABLE))));
  } finally {
    await lock.close();
  }
}

/** LevelDB's lock belongs to the process, so a killed command leaves nothing stale behind. */
async function acquireLock(data: string, { patienceMs, onWait }: LocalOptions): Promise<ClassicLevel> {
  for (let waited = 0; ; waited += POLL_MS) {
    try {
      await mkdir(data, { recursive: true });
      const lock = new ClassicLevel(join(data, "lock"));
      await lock.open();
      return lock;
    } catch (error) {
      const cause = causeOf(error);
      if (errorCode(cause) !== "LEVEL_LOCKED") throw unusable(data, cause);
    }
    if (waited >= patienceMs) throw new Refusal(about(data, stillInUse));
    if (waited === 0) onWait();
    await sleep(POLL_MS);
  }
}

function stillInUse({ en, ja }: Words): Words {
  return {
    en: `Another gencho command is still using ${en}. Try again when it has ended.`,
    ja: `ほかのgenchoの処理が ${ja} を使用中です。終わってから、もう一度実行してください。`,
  };
}

function unusable(data: string, cause: unknown): Refusal {
  const lock = join(data, "lock");
  const isDamaged = existsSync(lock) && !/EACCES|EPERM|EROFS|denied|read-only|no space/i.test(messageOf(cause));
  const damaged = {
    en: `The lock ${lock} is damaged (${messageOf(cause)}). It holds no data: delete it, and run the command again.`,
    ja: `使用中の目印（${lock}）が壊れています。中に記録は入っていませんので、削除してからもう一度実行してください。`,
  };
  const closed = {
    en: `${data} cannot be used (${messageOf(cause)}). Give --data a folder that you may write to.`,
    ja: `フォルダー ${data} に書き込めません。書き込めるフォルダーを --data で指定してください。`,
  };
  return new Refusal(sentences({ en: "", ja: "台帳を開けません。" }, forTheKeeper(isDamaged ? damaged : closed)));
}

function causeOf(error: unknown): unknown {
  return error instanceof Error && error.cause !== undefined ? error.cause : error;
}

/** Built beside its place and then moved, so that a ledger which exists is whole. */
async function createLedger(path: string): Promise<void> {
  const draft = `${path}.new`;
  await rm(draft, { recursive: true, force: true });
  await withServer(draft, async (client) => {
    await client.send(
      new CreateTableCommand({
        TableName: TABLE,
        BillingMode: "PAY_PER_REQUEST",
        AttributeDefinitions: ["pk", "sk"].map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
        KeySchema: [
          { AttributeName: "pk", KeyType: "HASH" },
          { AttributeName: "sk", KeyType: "RANGE" },
        ],
      }),
    );
    await waitUntilTableExists({ client, minDelay: 0.02, maxDelay: 0.2, maxWaitTime: 30 }, { TableName: TABLE });
  });
  await rename(draft, path);
}

/** dynalite would meet the damage inside a request, and bring the process down. So every value is read here first. */
async function refuseDamaged(path: string): Promise<void> {
  const files = new ClassicLevel<string, unknown>(path, { createIfMissing: false, valueEncoding: "json" });
  try {
    await files.open();
    let hasTable = false;
    for await (const [key] of files.iterator()) hasTable ||= key === `table~${TABLE}`;
    if (!hasTable) throw new Error("its table is missing");
  } catch (error) {
    const cause = messageOf(causeOf(error));
    throw new DamagedLedger(
      about(path, ({ en, ja }) => ({
        en: `The ledger in ${en} is damaged (${cause}).`,
        ja: `台帳（${ja}）が壊れています。`,
      })),
    );
  } finally {
    await files.close();
  }
}

async function withServer<T>(path: string, work: (client: DynamoDBClient) => Promise<T>): Promise<T> {
  const server = dynalite({ path, createTableMs: 0 });
  // Drawing can keep this process busy for longer than the default, which would close a connection about to be reused.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = new DynamoDBClient({
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    region: "ap-northeast-1",
    credentials: { accessKeyId: "local", secretAccessKey: "local" },
    defaultsMode: "standard",
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  });
  try {
    return await work(client);
  } finally {
    client.destroy();
    await promisify(server.close.bind(server))();
  }
}
