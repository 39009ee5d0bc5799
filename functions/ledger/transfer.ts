import { createHash } from "node:crypto";
import pMap from "p-map";
import { z } from "zod";
import { type Day } from "../core/calendar.ts";
import { forTheKeeper, sentences, type Words } from "../core/language.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { sha256 } from "../input/file.ts";
import { parseJson } from "../input/text.ts";
import { daySchema } from "../pricing/priced-month.ts";
import { entrySchema } from "../statistics/entries.ts";
import { areaIndexSchema } from "./area-index.ts";
import { decode, FILES, INDEXES, type Item, recordsOf, STATISTICS, TARIFFS } from "./item.ts";
import { filePartSchema } from "./kept-files.ts";
import { tariffChangeSchema } from "./kept-tariffs.ts";
import { Ledger } from "./ledger.ts";
import { monthRecordSchema } from "./record.ts";
import { COMPANY_KEY, storedCompanySchema } from "./stored-company.ts";
import { type Table, tableOfItems } from "./table.ts";

const WRITES_AT_ONCE = 16;

const SCHEMAS = new Map<string, z.ZodType>([
  [INDEXES, areaIndexSchema],
  [STATISTICS, entrySchema],
  [COMPANY_KEY.pk, storedCompanySchema],
  [TARIFFS, tariffChangeSchema],
  [FILES, filePartSchema],
]);

const EXPORT_AGAIN = { en: "Export the ledger again.", ja: "台帳の控えを取り直してください。" };
const itemLine = z.object({ pk: z.string(), sk: z.string(), format: z.number().int(), body: z.unknown() });
const lastLine = z.object({ items: z.number(), sha256: z.string(), savedOn: daySchema.optional() });

/** What points to other items is read first and comes last, so it points only to items that are there. */
async function* itemsOf(table: Table): AsyncGenerator<Item> {
  const indexes = await table.query(INDEXES);
  const changes = await table.query(TARIFFS);
  for (const pk of [STATISTICS, COMPANY_KEY.pk, FILES]) yield* await table.query(pk);
  for (const { sk: area } of indexes) yield* await table.query(recordsOf(area));
  yield* changes;
  yield* indexes;
}

function lineOf({ pk, sk, format, body }: Item): string {
  return `{"pk":${JSON.stringify(pk)},"sk":${JSON.stringify(sk)},"format":${format},"body":${body}}`;
}

/** JSON Lines: one for each item, and a last one that shows the file to be whole. */
export async function* exportLines(table: Table, savedOn: Day): AsyncGenerator<string> {
  const hash = createHash("sha256");
  let items = 0;
  for await (const item of itemsOf(table)) {
    hash.update(lineOf(item));
    items++;
    yield `${lineOf(item)}\n`;
  }
  yield `${JSON.stringify({ items, sha256: hash.digest("hex"), savedOn })}\n`;
}

/** An export that can be read more than once, so that it need not fit in memory. */
export interface ExportFile {
  name: string;
  lines(): AsyncIterable<string>;
}

/** Refuses at the first fault. Returns the day that the export was made, where it says so. */
export async function* itemsIn({ name, lines }: ExportFile): AsyncGenerator<Item, Day | undefined> {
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
  return end.savedOn;
}

/** An export that has been read to its end, and is whole. */
export interface Backup {
  file: ExportFile;
  /** Of each item. */
  hashes: ReadonlySet<string>;
  /** Those of 1.0.0 and 1.1.0 do not say. */
  savedOn?: Day;
  /** All of it but each area's older records. */
  outline: Ledger;
}

export async function verifyExport(file: ExportFile): Promise<Backup> {
  const hashes = new Set<string>();
  const outline = new Map<string, Item>();
  const items = itemsIn(file);
  for (;;) {
    const { done, value } = await items.next();
    if (done) return { file, hashes, savedOn: value, outline: new Ledger(tableOfItems([...outline.values()])) };
    hashes.add(sha256(lineOf(value)));
    outline.set(SCHEMAS.has(value.pk) ? `${value.pk} ${value.sk}` : value.pk, value);
  }
}

const NOT_EMPTY = {
  en: "The ledger is not empty. Add --replace to set a local one aside, or restore into a stack that has not run yet.",
  ja: "台帳にはすでに記録があります。このパソコンの台帳を置き換えるには --replace を付けてください。AWSでは、まだ一度も実行していない環境にだけ戻せます。",
};

function notEmpty(): Refusal {
  return new Refusal(sentences({ en: "", ja: "控えから戻せませんでした。" }, forTheKeeper(NOT_EMPTY)));
}

export interface Room {
  /** An interrupted restore may have got as far as the last item. */
  resumes: boolean;
  /** A ledger that has only followed its tariff folder counts as empty. */
  replacesTariffs?: boolean;
}

/** Passes a ledger that is empty, or that a restore of this very backup has begun to fill. */
export async function requireRoom(table: Table, { hashes }: Backup, { resumes, replacesTariffs }: Room): Promise<void> {
  let present = 0;
  for await (const item of itemsOf(table)) {
    if (hashes.has(sha256(lineOf(item)))) present++;
    else if (!replacesTariffs || ![TARIFFS, FILES].includes(item.pk)) throw notEmpty();
  }
  if (present > 0 && present === hashes.size && !resumes) throw notEmpty();
}

/** For a table that cannot be replaced as a whole. */
export async function fillFrom(backup: Backup, table: Table, room: Room): Promise<void> {
  await requireRoom(table, backup, room);
  const write = async (item: Item): Promise<void> => {
    if (!(await table.create(item)) && (await table.get(item))?.body !== item.body) throw notEmpty();
  };
  const pointers: Item[] = [];
  const writeOrPutOff = (item: Item): unknown =>
    [TARIFFS, INDEXES].includes(item.pk) ? pointers.push(item) : write(item);
  await pMap(itemsIn(backup.file), writeOrPutOff, { concurrency: WRITES_AT_ONCE });
  await pMap(pointers, write, { concurrency: WRITES_AT_ONCE });
}

/** The day of the earliest record. Undefined where there is none, or where one of them is among those lines. */
async function begunApartFrom(items: AsyncIterable<Item>, hashes: ReadonlySet<string>): Promise<Day | undefined> {
  const days = new Set<Day>();
  for await (const item of items) {
    if (SCHEMAS.has(item.pk)) continue;
    if (hashes.has(sha256(lineOf(item)))) return undefined;
    days.add(decode(item, monthRecordSchema).recordedOn);
  }
  return [...days].sort()[0];
}

/** True where both have records and share none, and the backup's began no later. */
export async function isOfAnEarlierHistory(backup: Backup, table: Table): Promise<boolean> {
  const ours = await begunApartFrom(itemsOf(table), backup.hashes);
  if (!ours) return false;
  const theirs = await begunApartFrom(itemsIn(backup.file), new Set());
  return theirs !== undefined && theirs <= ours;
}
