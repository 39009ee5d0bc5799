import { createHash } from "node:crypto";
import pMap from "p-map";
import { z } from "zod";
import { type Day } from "../core/calendar.ts";
import { describeTaskForEngineer, joinSentences, type LocalizedText } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { calculateSha256 } from "../input/file.ts";
import { tryParseJson } from "../input/text.ts";
import { daySchema } from "../pricing/priced-month-schema.ts";
import { statisticsEntrySchema } from "../statistics/ledger-entries/entries.ts";
import { appliedChangeSchema } from "./applied-changes.ts";
import { areaIndexSchema } from "./area-index.ts";
import { storedFilePartSchema } from "./file-store.ts";
import {
  APPLIED_CHANGES_PARTITION,
  AREA_INDEXES_PARTITION,
  decodeLedgerItem,
  getAreaRecordsPartitionKey,
  type LedgerDatabaseItem,
  STATISTICS_PARTITION,
  STORED_FILES_PARTITION,
  TARIFF_HISTORY_PARTITION,
} from "./item.ts";
import { Ledger } from "./ledger.ts";
import { monthRecordSchema } from "./record.ts";
import { COMPANY_ITEM_KEY, storedCompanySchema } from "./stored-company.ts";
import { createReadOnlyInMemoryLedgerTable, type LedgerKeyValueTable } from "./table.ts";
import { buildTariffFolderChangeKey, tariffFolderChangeSchema } from "./tariff-folder-history.ts";

// This file writes, verifies and restores backups. A backup is a JSON Lines file of all the ledger's items.

const MAX_CONCURRENT_RESTORE_WRITES = 16;

/** The schema of the items in each partition. Any partition that is not listed holds an area's month records. */
const SCHEMAS_BY_PARTITION = new Map<string, z.ZodType>([
  [AREA_INDEXES_PARTITION, areaIndexSchema],
  [STATISTICS_PARTITION, statisticsEntrySchema],
  [COMPANY_ITEM_KEY.pk, storedCompanySchema],
  [TARIFF_HISTORY_PARTITION, tariffFolderChangeSchema],
  [STORED_FILES_PARTITION, storedFilePartSchema],
  [APPLIED_CHANGES_PARTITION, appliedChangeSchema],
]);

const MAKE_NEW_BACKUP_ADVICE = { en: "Export the ledger again.", ja: "台帳の控えを取り直してください。" };
const backupItemLineSchema = z.object({ pk: z.string(), sk: z.string(), format: z.number().int(), body: z.unknown() });
const backupClosingLineSchema = z.object({ items: z.number(), sha256: z.string(), savedOn: daySchema.optional() });

/**
 * Yields every item of the ledger, except the working state of this installation. The area indexes and the tariff
 * changes refer to other items, so they are read first and yielded last. They then refer only to items that came before
 * them, even if another run writes meanwhile.
 */
async function* streamLedgerItems(table: LedgerKeyValueTable): AsyncGenerator<LedgerDatabaseItem> {
  const indexes = await table.query(AREA_INDEXES_PARTITION);
  const changes = await table.query(TARIFF_HISTORY_PARTITION);
  for (const pk of [APPLIED_CHANGES_PARTITION, STATISTICS_PARTITION, COMPANY_ITEM_KEY.pk, STORED_FILES_PARTITION])
    yield* await table.query(pk);
  for (const { sk: area } of indexes) yield* await table.query(getAreaRecordsPartitionKey(area));
  yield* changes;
  yield* indexes;
}

function formatBackupLine({ pk, sk, format, body }: LedgerDatabaseItem): string {
  return `{"pk":${JSON.stringify(pk)},"sk":${JSON.stringify(sk)},"format":${format},"body":${body}}`;
}

/**
 * Yields the lines of a backup: one for each item, and a closing line whose count and checksum show that the file is
 * complete.
 */
export async function* streamBackupLines(table: LedgerKeyValueTable, savedOn: Day): AsyncGenerator<string> {
  const hash = createHash("sha256");
  let items = 0;
  for await (const item of streamLedgerItems(table)) {
    hash.update(formatBackupLine(item));
    items++;
    yield `${formatBackupLine(item)}\n`;
  }
  yield `${JSON.stringify({ items, sha256: hash.digest("hex"), savedOn })}\n`;
}

/** A backup file whose lines can be read more than once, so that the file need not fit in memory. */
export interface BackupFileSource {
  name: string;
  lines(): AsyncIterable<string>;
}

/**
 * Yields the items of a backup, and throws a `FileRefusal` at the first fault. At the end it returns the day on which
 * the backup was made, if the file gives one.
 */
export async function* parseBackupItems({
  name,
  lines,
}: BackupFileSource): AsyncGenerator<LedgerDatabaseItem, Day | undefined> {
  const hash = createHash("sha256");
  let line = 0;
  let closingLine: z.infer<typeof backupClosingLineSchema> | undefined;
  const createRefusal = (fault: LocalizedText): FileRefusal =>
    new FileRefusal({ file: name, line: Math.max(line, 1), message: joinSentences(fault, MAKE_NEW_BACKUP_ADVICE) });
  for await (const text of lines()) {
    line++;
    if (text.trim() === "") continue;
    const value = tryParseJson(text.replace(/^\uFEFF/, ""));
    if (closingLine)
      throw createRefusal({
        en: "there is more after the closing line.",
        ja: "最後の行の後ろに、余分な内容があります。",
      });
    closingLine = backupClosingLineSchema.safeParse(value).data;
    if (closingLine) continue;
    const parsed = backupItemLineSchema.safeParse(value).data;
    if (!parsed)
      throw createRefusal({
        en: "this is not a line of a gencho export.",
        ja: "genchoの控えのファイルではないようです。",
      });
    const item = { ...parsed, body: JSON.stringify(parsed.body) };
    const schema = SCHEMAS_BY_PARTITION.get(item.pk) ?? monthRecordSchema;
    const decoded = catchRefusal(() => decodeLedgerItem(item, schema));
    if (decoded instanceof Refusal) throw new FileRefusal({ file: name, line, message: decoded.reason });
    hash.update(formatBackupLine(item));
    yield item;
  }
  if (!closingLine)
    throw createRefusal({
      en: "the closing line is missing, so the file is cut off.",
      ja: "最後の行がなく、ファイルが途中で切れています。",
    });
  if (closingLine.sha256 !== hash.digest("hex"))
    throw createRefusal({
      en: "the lines do not match this checksum, so the file has been changed.",
      ja: "内容が書き換えられています（照合用の値と一致しません）。",
    });
  return closingLine.savedOn;
}

/** A backup that has been read to its end, and found to be complete and unchanged. */
export interface VerifiedBackup {
  file: BackupFileSource;
  /** The SHA-256 of each item's line. */
  hashes: ReadonlySet<string>;
  /** The day on which the backup was made. Backups of gencho 1.0.0 and 1.1.0 do not give one. */
  savedOn?: Day;
  /** A read-only ledger of the backup's contents, except that it has only the newest record of each area. */
  outline: Ledger;
}

export async function verifyBackupFile(file: BackupFileSource): Promise<VerifiedBackup> {
  const hashes = new Set<string>();
  const outlineItems = new Map<string, LedgerDatabaseItem>();
  const items = parseBackupItems(file);
  for (;;) {
    const { done, value } = await items.next();
    if (done)
      return {
        file,
        hashes,
        savedOn: value,
        outline: new Ledger(createReadOnlyInMemoryLedgerTable([...outlineItems.values()])),
      };
    hashes.add(calculateSha256(formatBackupLine(value)));
    // Records are keyed by their partition alone, so each of an area's records replaces the one before it.
    outlineItems.set(SCHEMAS_BY_PARTITION.has(value.pk) ? `${value.pk} ${value.sk}` : value.pk, value);
  }
}

const LEDGER_NOT_EMPTY_MESSAGE = {
  en: "The ledger is not empty. Add --replace to replace a local ledger, or restore into a stack that has not run yet.",
  ja: "台帳にはすでに記録があります。このパソコンの台帳を置き換えるには --replace を付けてください。AWSでは、まだ一度も実行していない環境にだけ戻せます。",
};

function createLedgerNotEmptyRefusal(): Refusal {
  return new Refusal(
    joinSentences({ en: "", ja: "控えから戻せませんでした。" }, describeTaskForEngineer(LEDGER_NOT_EMPTY_MESSAGE)),
  );
}

/** What a ledger may already hold when a backup is restored into it. */
export interface RestoreTargetOptions {
  /** Set when an interrupted restore is being continued. That restore may already have written every item. */
  resumes: boolean;
  /** Set if a ledger that holds only the history of its tariff folder counts as empty. */
  replacesTariffs?: boolean;
}

/** The partitions that editing the tariff folder writes to. */
const TARIFF_EDIT_PARTITIONS = [TARIFF_HISTORY_PARTITION, STORED_FILES_PARTITION, APPLIED_CHANGES_PARTITION];

/** Throws unless the ledger is empty, or holds only what an unfinished restore of this same backup has written. */
export async function requireEmptyOrResumableLedger(
  table: LedgerKeyValueTable,
  { hashes }: VerifiedBackup,
  { resumes, replacesTariffs }: RestoreTargetOptions,
): Promise<void> {
  let restoredCount = 0;
  for await (const item of streamLedgerItems(table)) {
    if (hashes.has(calculateSha256(formatBackupLine(item)))) restoredCount++;
    else if (!replacesTariffs || !TARIFF_EDIT_PARTITIONS.includes(item.pk)) throw createLedgerNotEmptyRefusal();
  }
  if (restoredCount > 0 && restoredCount === hashes.size && !resumes) throw createLedgerNotEmptyRefusal();
}

/**
 * Restores a backup item by item, for a table that cannot be replaced as a whole, such as DynamoDB's. The area indexes
 * and tariff changes are written last, because they refer to the other items. The first tariff change comes last of
 * all, because the ledger has no tariff folder until it is there.
 */
export async function restoreBackupIntoLedgerTable(
  backup: VerifiedBackup,
  table: LedgerKeyValueTable,
  options: RestoreTargetOptions,
): Promise<void> {
  await requireEmptyOrResumableLedger(table, backup, options);
  const writeItem = async (item: LedgerDatabaseItem): Promise<void> => {
    if (!(await table.create(item)) && (await table.get(item))?.body !== item.body) throw createLedgerNotEmptyRefusal();
  };
  const deferredItems: LedgerDatabaseItem[] = [];
  const writeOrDeferItem = (item: LedgerDatabaseItem): unknown =>
    [TARIFF_HISTORY_PARTITION, AREA_INDEXES_PARTITION].includes(item.pk) ? deferredItems.push(item) : writeItem(item);
  await pMap(parseBackupItems(backup.file), writeOrDeferItem, { concurrency: MAX_CONCURRENT_RESTORE_WRITES });
  const firstKey = buildTariffFolderChangeKey(1);
  const firstTariffChange = deferredItems.find(({ pk, sk }) => pk === firstKey.pk && sk === firstKey.sk);
  const otherItems = deferredItems.filter((item) => item !== firstTariffChange);
  await pMap(otherItems, writeItem, { concurrency: MAX_CONCURRENT_RESTORE_WRITES });
  if (firstTariffChange) await writeItem(firstTariffChange);
}

/**
 * Finds the day of the earliest month record among the items. Returns undefined if there is no record, or if the hash
 * of any record's line is in `hashes`.
 */
async function findFirstRecordDayIfUnrelated(
  items: AsyncIterable<LedgerDatabaseItem>,
  hashes: ReadonlySet<string>,
): Promise<Day | undefined> {
  const days = new Set<Day>();
  for await (const item of items) {
    if (SCHEMAS_BY_PARTITION.has(item.pk)) continue;
    if (hashes.has(calculateSha256(formatBackupLine(item)))) return undefined;
    days.add(decodeLedgerItem(item, monthRecordSchema).recordedOn);
  }
  return [...days].sort()[0];
}

/**
 * Tells whether a backup comes from a separate, older history than the ledger: both have records, they share none, and
 * the backup's records began no later.
 */
export async function isBackupOfOlderUnrelatedLedger(
  backup: VerifiedBackup,
  table: LedgerKeyValueTable,
): Promise<boolean> {
  const ledgerStart = await findFirstRecordDayIfUnrelated(streamLedgerItems(table), backup.hashes);
  if (!ledgerStart) return false;
  const backupStart = await findFirstRecordDayIfUnrelated(parseBackupItems(backup.file), new Set());
  return backupStart !== undefined && backupStart <= ledgerStart;
}
