import { z } from "zod";
import { remedy, sentences, type Words } from "../core/language.ts";
import { type Recall } from "../core/memory.ts";
import { messageOf, Refusal } from "../core/refusal.ts";

/** The version of the stored format. docs/architecture.md says what a change of it has to keep. */
export const FORMAT = 4;

export const INDEXES = "AREAS";
export const STATISTICS = "STATISTICS";
export const TARIFFS = "TARIFFS";
export const FILES = "FILES";

export function recordsOf(area: string): string {
  return `AREA#${area}`;
}

export interface Key {
  pk: string;
  sk: string;
}

export interface Item extends Key {
  format: number;
  /** JSON. As text, because DynamoDB's own numbers lose trailing zeros and its maps lose their order. */
  body: string;
}

// DynamoDB's limit is 400 KB with the keys and attribute names.
const MAX_BODY_BYTES = 399_000;

export function encode(key: Key, value: unknown): Item {
  const body = JSON.stringify(value);
  if (Buffer.byteLength(body) > MAX_BODY_BYTES) {
    throw new Refusal({
      en: `${key.pk} ${key.sk} is over the 400 KB that the ledger can hold in one item. Split the area or the file.`,
      ja: `${key.pk} ${key.sk} の内容が、台帳の1件あたりの上限（400KB）を超えています。区域かファイルを分けてください。`,
    });
  }
  return { ...key, format: FORMAT, body };
}

function nameOf({ pk, sk }: Key): Words {
  return { en: `The ledger's item ${pk} ${sk}`, ja: `台帳の記録 ${pk} ${sk} ` };
}

export function damaged(key: Key, cause: string): Refusal {
  const name = nameOf(key);
  const found = { en: `${name.en} is damaged (${cause}).`, ja: `${name.ja}が壊れています。` };
  return new Refusal(sentences(found, remedy({ kind: "restore" })));
}

export function decode<T>(item: Item, schema: z.ZodType<T>): T {
  const name = nameOf(item);
  if (item.format > FORMAT)
    throw new Refusal({
      en: `${name.en} has format ${item.format}, from a newer gencho. Upgrade gencho.`,
      ja: `${name.ja}は、より新しいgenchoの形式（${item.format}）で書かれています。genchoを更新してください。`,
    });
  try {
    return schema.parse(JSON.parse(item.body));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error).replace(/\s+/g, " ") : messageOf(error);
    throw damaged(item, cause);
  }
}

/** A partition. The list is the same one for as long as its items are. */
export function decodeAll<T>(items: readonly Item[], schema: z.ZodType<T>, memory: Recall): T[] {
  const bodies = items.map(({ body }) => body);
  return memory.recall(`items of ${items[0]?.pk}`, bodies, () => items.map((item) => decode(item, schema)));
}
