import { z } from "zod";
import { remedy, sentences } from "../core/language.ts";
import { messageOf, Refusal } from "../core/refusal.ts";

/** The version of the stored format. docs/architecture.md says what a change of it has to keep. */
export const FORMAT = 3;

export const INDEXES = "AREAS";
export const STATISTICS = "STATISTICS";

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

export function decode<T>(item: Item, schema: z.ZodType<T>): T {
  const name = { en: `The ledger's item ${item.pk} ${item.sk}`, ja: `台帳の記録 ${item.pk} ${item.sk} ` };
  if (item.format > FORMAT)
    throw new Refusal({
      en: `${name.en} has format ${item.format}, from a newer gencho. Upgrade gencho.`,
      ja: `${name.ja}は、より新しいgenchoの形式（${item.format}）で書かれています。genchoを更新してください。`,
    });
  try {
    return schema.parse(JSON.parse(item.body));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error).replace(/\s+/g, " ") : messageOf(error);
    const found = { en: `${name.en} is damaged (${cause}).`, ja: `${name.ja}が壊れています。` };
    throw new Refusal(sentences(found, remedy({ kind: "restore" })));
  }
}
