import { createHash } from "node:crypto";
import pMap from "p-map";
import { z } from "zod";
import { sentences, type Words } from "../core/language.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { sha256 } from "../input/file.ts";
import { parseJson } from "../input/text.ts";
import { entrySchema } from "../statistics/entries.ts";
import { areaIndexSchema } from "./area-index.ts";
import { decode, INDEXES, type Item, recordsOf, STATISTICS } from "./item.ts";
import { monthRecordSchema } from "./record.ts";
import { COMPANY_KEY, storedCompanySchema } from "./stored-company.ts";
import { type Table } from "./table.ts";

const WRITES_AT_ONCE = 16;

const SCHEMAS = new Map<string, z.ZodType>([
  [INDEXES, areaIndexSchema],
  [STATISTICS, entrySchema],
  [COMPANY_KEY.pk, storedCompanySchema],
]);

const EXPORT_AGAIN = { en: "Export the ledger again.", ja: "台帳の控えを取り直してください。" };
const itemLine = z.object({ pk: z.string(), sk: z.string(), format: z.number().int(), body: z.unknown() });
const lastLine = z.object({ items: z.number(), sha256: z.string() });

/** The indexes are read first and come last, so each lists only records that are there. */
async function* itemsOf(table: Table): AsyncGenerator<Item> {
  const indexes = await table.query(INDEXES);
  yield* await table.query(STATISTICS);
  yield* await table.query(COMPANY_KEY.pk);
  for (const { sk: area } of indexes) yield* await table.query(recordsOf(area));
  yield* indexes;
}

function lineOf({ pk, sk, format, body }: Item): string {
  return `{"pk":${JSON.stringify(pk)},"sk":${JSON.stringify(sk)},"format":${format},"body":${body}}`;
}

/** JSON Lines: one for each item, and a last one that shows the file to be whole. */
export async function* exportLines(table: Table): AsyncGenerator<string> {
  const hash = createHash("sha256");
  let items = 0;
  for await (const item of itemsOf(table)) {
    hash.update(lineOf(item));
    items++;
    yield `${lineOf(item)}\n`;
  }
  yield `${JSON.stringify({ items, sha256: hash.digest("hex") })}\n`;
}

/** An export that can be read more than once, so that it need not fit in memory. */
export interface ExportFile {
  name: string;
  lines(): AsyncIterable<string>;
}

async function* itemsIn({ name, lines }: ExportFile): AsyncGenerator<Item> {
  const hash = createHash("sha256");
  let line = 0;
  let end: z.infer<typeof lastLine> | undefined;
  const refuse = (fault: Words): FileRefusal =>
    new FileRefusal({ file: name, line: Math.max(line, 1), message: sentences(fault, EXPORT_AGAIN) });
  for await (const text of lines()) {
    line++;
    if (text.trim() === "") continue;
    const value = parseJson(text.replace(/^\uFEFF/, ""));
    if (end)
      throw refuse({ en: "there is more after the closing line.", ja: "最後の行の後ろに、余分な内容があります。" });
    end = lastLine.safeParse(value).data;
    if (end) continue;
    const parsed = itemLine.safeParse(value).data;
    if (!parsed)
      throw refuse({ en: "this is not a line of a gencho export.", ja: "genchoの控えのファイルではないようです。" });
    const item = { ...parsed, body: JSON.stringify(parsed.body) };
    const schema = SCHEMAS.get(item.pk) ?? monthRecordSchema;
    const decoded = attempt(() => decode(item, schema));
    if (decoded instanceof Refusal) throw new FileRefusal({ file: name, line, message: decoded.reason });
    hash.update(lineOf(item));
    yield item;
  }
  if (!end)
    throw refuse({
      en: "the closing line is missing, so the file is cut off.",
      ja: "最後の行がなく、ファイルが途中で切れています。",
    });
  if (end.sha256 !== hash.digest("hex"))
    throw refuse({
      en: "the lines do not match this checksum, so the file has been changed.",
      ja: "内容が書き換えられています（照合用の値と一致しません）。",
    });
}

/** Reads the whole export, and refuses it at the first fault. Returns a hash of each item. */
export async function verifyExport(file: ExportFile): Promise<Set<string>> {
  const hashes = new Set<string>();
  for await (const item of itemsIn(file)) hashes.add(sha256(lineOf(item)));
  return hashes;
}

/** Fills an empty ledger from a verified export, or finishes a restore of it that was interrupted. */
export async function restore(table: Table, file: ExportFile, hashes: ReadonlySet<string>): Promise<void> {
  const notEmpty = new Refusal({
    en: "The ledger is not empty. Add --replace to set a local one aside, or restore into a stack that has not run yet.",
    ja: "台帳にはすでに記録があります。このパソコンの台帳を置き換えるには --replace を付けてください。AWSでは、まだ一度も実行していない環境にだけ戻せます。",
  });
  let present = 0;
  for await (const item of itemsOf(table)) {
    if (!hashes.has(sha256(lineOf(item)))) throw notEmpty;
    present++;
  }
  if (present > 0 && present === hashes.size) throw notEmpty;

  const write = async (item: Item): Promise<void> => {
    if (!(await table.create(item)) && (await table.get(item))?.body !== item.body) throw notEmpty;
  };
  const indexes: Item[] = [];
  await pMap(itemsIn(file), (item) => (item.pk === INDEXES ? void indexes.push(item) : write(item)), {
    concurrency: WRITES_AT_ONCE,
  });
  await pMap(indexes, write, { concurrency: WRITES_AT_ONCE });
}
