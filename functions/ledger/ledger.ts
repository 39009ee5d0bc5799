import { DISABLED_CACHE, type ResultCacheLike } from "../core/cache.ts";
import { type Month } from "../core/calendar.ts";
import { keepTruthy, listDistinct } from "../core/lists.ts";
import { type StatisticsEntry, statisticsEntrySchema } from "../statistics/ledger-entries/entries.ts";
import { type CompanyProfile } from "../tariff/company.ts";
import { AppliedChangeLog } from "./applied-changes.ts";
import {
  type AreaIndex,
  type AreaLastMonth,
  addPendingRecordsToIndex,
  addWithdrawalToIndex,
  addWrittenRecordsToIndex,
  areaIndexSchema,
  createEmptyAreaIndex,
  getLatestRevision,
  getNewestRecordedMonth,
  type NoticeWithdrawalEvent,
  type SentBackMonth,
  setHeldBackMonthsInIndex,
} from "./area-index.ts";
import { LedgerFileStore } from "./file-store.ts";
import {
  AREA_INDEXES_PARTITION,
  decodeLedgerItem,
  decodePartitionItems,
  encodeLedgerItem,
  getAreaRecordsPartitionKey,
  type LedgerDatabaseItem,
  type LedgerDatabaseKey,
  STATISTICS_PARTITION,
} from "./item.ts";
import {
  getMonthRecordKey,
  type MonthRecord,
  type MonthRecordKey,
  monthRecordSchema,
  selectNewestRevisionPerMonth,
} from "./record.ts";
import { COMPANY_PROFILE_LEDGER_ITEM } from "./stored-company.ts";
import { type LedgerKeyValueTable } from "./table.ts";
import { TariffFolderHistory } from "./tariff-folder-history.ts";
import { type UnsentEventQueue } from "./unsent-events.ts";
import { readMutableItem, updateMutableItem } from "./update-item.ts";

export interface AppendRecordsResult {
  /** The area's index after the records were added. */
  index: AreaIndex;
  /** The records that this call wrote. A record that another run wrote first is left out. */
  written: MonthRecord[];
}

/**
 * The database of every recorded month, every release of the statistics, and the history of the tariff folder. Any
 * number of runs may use it at once.
 */
export class Ledger {
  readonly table: LedgerKeyValueTable;
  readonly files: LedgerFileStore;
  readonly tariffs: TariffFolderHistory;
  readonly appliedChanges: AppliedChangeLog;
  /** Present on a stack, where each new revision causes an event. */
  readonly unsentEvents?: UnsentEventQueue;
  readonly cache: ResultCacheLike;

  constructor(table: LedgerKeyValueTable, cache: ResultCacheLike = DISABLED_CACHE, unsentEvents?: UnsentEventQueue) {
    this.table = table;
    this.unsentEvents = unsentEvents;
    this.files = new LedgerFileStore(table);
    this.tariffs = new TariffFolderHistory(table, cache);
    this.appliedChanges = new AppliedChangeLog(table, cache);
    this.cache = cache;
  }

  async readStatisticsEntries(): Promise<StatisticsEntry[]> {
    return decodePartitionItems(await this.table.query(STATISTICS_PARTITION), statisticsEntrySchema, this.cache);
  }

  /** Stores a statistics entry. Returns false if an entry of that kind and id already exists. */
  addStatisticsEntry(entry: StatisticsEntry): Promise<boolean> {
    return this.table.create(encodeLedgerItem({ pk: STATISTICS_PARTITION, sk: `${entry.kind}#${entry.id}` }, entry));
  }

  /** Reads the company details that the site shows. */
  readCompany(): Promise<CompanyProfile> {
    return readMutableItem(this.table, COMPANY_PROFILE_LEDGER_ITEM);
  }

  /** Stores the company details, if they have changed. */
  async saveCompany(company: CompanyProfile): Promise<void> {
    await updateMutableItem(this.table, COMPANY_PROFILE_LEDGER_ITEM, ({ usesEstatApi }) => ({
      ...company,
      usesEstatApi,
    }));
  }

  /** Notes that statistics are found through e-Stat's API, so that the site shows e-Stat's credit line from now on. */
  async markEstatApiAsUsed(): Promise<void> {
    await updateMutableItem(this.table, COMPANY_PROFILE_LEDGER_ITEM, (company) => ({
      ...company,
      usesEstatApi: true as const,
    }));
  }

  async readAreaIndex(area: string): Promise<AreaIndex> {
    const item = await this.table.get({ pk: AREA_INDEXES_PARTITION, sk: area });
    return item ? this.decodeAreaIndex(item) : createEmptyAreaIndex(area);
  }

  /** Reads one month's records for many areas, each at the given revision. */
  readMonthRecordsOfAreas(
    month: Month,
    revisions: readonly (readonly [area: string, revision: number])[],
  ): Promise<MonthRecord[]> {
    return this.readRecordsByItemKey(
      revisions.map(([area, revision]) => buildRecordItemKey(area, { month, revision })),
    );
  }

  saveAreaLastMonth(index: AreaIndex, end: AreaLastMonth | undefined): Promise<AreaIndex> {
    return this.updateAreaIndex(index, (current) => ({ ...current, end }));
  }

  /**
   * Stores a withdrawal or a reinstatement. It changes nothing if the area is already in that state, unless the site
   * has seen more such events than the ledger.
   */
  saveNoticeWithdrawal(index: AreaIndex, withdrawal: NoticeWithdrawalEvent, eventCountOnSite = 0): Promise<AreaIndex> {
    return this.updateAreaIndex(index, (current) => addWithdrawalToIndex(current, withdrawal, eventCountOnSite));
  }

  /** Reads the index of every area, by area id. */
  async readAreaIndexes(): Promise<Map<string, AreaIndex>> {
    return new Map(
      (await this.table.query(AREA_INDEXES_PARTITION)).map((item) => [item.sk, this.decodeAreaIndex(item)]),
    );
  }

  /**
   * Reads the index of every area as it will be once any interrupted append has been finished, and writes nothing. A
   * plan or a status therefore sees the same records as the next run will.
   */
  async readSettledAreaIndexes(): Promise<Map<string, AreaIndex>> {
    const indexes = await this.readAreaIndexes();
    for (const index of [...indexes.values()].filter(({ pending }) => pending.length > 0))
      indexes.set(index.area, addWrittenRecordsToIndex(index, index.pending, await this.findWrittenPendingKeys(index)));
    return indexes;
  }

  /** Reads every revision of every month of an area, oldest first. */
  async readAllAreaRecords(area: string): Promise<MonthRecord[]> {
    return (await this.table.query(getAreaRecordsPartitionKey(area))).map((item) =>
      decodeLedgerItem(item, monthRecordSchema),
    );
  }

  readRecordsByRevision(area: string, keys: readonly MonthRecordKey[]): Promise<MonthRecord[]> {
    return this.readRecordsByItemKey(keys.map((key) => buildRecordItemKey(area, key)));
  }

  /** Reads the newest revision of each of these months. A month that is not recorded is left out. */
  async readLatestRevisions(index: AreaIndex, months: readonly Month[]): Promise<Map<Month, MonthRecord>> {
    const keys = [...new Set(months)].map((month) => ({ month, revision: getLatestRevision(index, month) }));
    const recorded = keys.filter(({ revision }) => revision > 0);
    return selectNewestRevisionPerMonth(await this.readRecordsByRevision(index.area, recorded));
  }

  async readNewestRecord(index: AreaIndex): Promise<MonthRecord | undefined> {
    const [record] = (await this.readLatestRevisions(index, keepTruthy(getNewestRecordedMonth(index)))).values();
    return record;
  }

  /**
   * Writes records in the given order, and never overwrites one. They are marked as pending in the index first, so that
   * the next run can recover if this one is interrupted.
   */
  async appendRecords(index: AreaIndex, records: readonly MonthRecord[]): Promise<AppendRecordsResult> {
    if (records.length === 0) return { index, written: [] };
    const keys = records.map(getMonthRecordKey);
    const items = new Map(
      records.map((each) => [each, encodeLedgerItem(buildRecordItemKey(index.area, getMonthRecordKey(each)), each)]),
    );
    const indexWithPending = await this.updateAreaIndex(index, (current) => addPendingRecordsToIndex(current, keys));
    await this.unsentEvents?.addRevisions(index.area, keys);
    const created = await this.table.createAll([...items.values()]);
    const written = [...items].filter(([, item]) => created.includes(item)).map(([record]) => record);
    return {
      index: await this.updateAreaIndex(indexWithPending, (current) => addWrittenRecordsToIndex(current, keys, keys)),
      written,
    };
  }

  /**
   * Finishes an interrupted append: adds the pending records that were written to the index, and forgets those that
   * were not.
   */
  async recoverPendingRecords(index: AreaIndex): Promise<AreaIndex> {
    if (index.pending.length === 0) return index;
    const written = await this.findWrittenPendingKeys(index);
    return this.updateAreaIndex(index, (current) => addWrittenRecordsToIndex(current, index.pending, written));
  }

  /** Stores that these problems with an area's published prices were seen, and that the prices stand. */
  async saveStandingPrices(area: string, problemHashes: readonly string[]): Promise<void> {
    await this.updateAreaIndex(await this.readAreaIndex(area), (current) => ({
      ...current,
      standing: listDistinct([...(current.standing ?? []), ...problemHashes]),
    }));
  }

  async saveSentBackMonth(area: string, month: Month, sentBack: SentBackMonth): Promise<void> {
    await this.updateAreaIndex(await this.readAreaIndex(area), (current) => ({
      ...current,
      sentBack: { ...current.sentBack, [month]: sentBack },
    }));
  }

  /**
   * Replaces the held months in an area's index. They are stored so that a month which a run held on revised statistics
   * can be seen and approved without `--allow-revised`.
   */
  saveHeldMonths(index: AreaIndex, held: AreaIndex["held"]): Promise<AreaIndex> {
    return this.updateAreaIndex(index, (current) => setHeldBackMonthsInIndex(current, held));
  }

  private async findWrittenPendingKeys({ area, pending }: AreaIndex): Promise<MonthRecordKey[]> {
    return (await this.readRecordsByRevision(area, pending)).map(getMonthRecordKey);
  }

  private async readRecordsByItemKey(keys: readonly LedgerDatabaseKey[]): Promise<MonthRecord[]> {
    return (await this.table.getMany(keys)).map((item) => decodeLedgerItem(item, monthRecordSchema));
  }

  private decodeAreaIndex(item: LedgerDatabaseItem): AreaIndex {
    return this.cache.getOrCompute(`index of ${item.sk}`, [item.body], () => decodeLedgerItem(item, areaIndexSchema));
  }

  /** Applies an edit to the stored index. An edit that would not change the caller's copy costs no request. */
  private async updateAreaIndex(index: AreaIndex, edit: (index: AreaIndex) => AreaIndex): Promise<AreaIndex> {
    if (JSON.stringify(areaIndexSchema.parse(edit(index))) === JSON.stringify(index)) return index;
    const key = { pk: AREA_INDEXES_PARTITION, sk: index.area };
    const initialValue = createEmptyAreaIndex(index.area);
    return updateMutableItem(this.table, { key, schema: areaIndexSchema, initialValue }, edit);
  }
}

function buildRecordItemKey(area: string, { month, revision }: MonthRecordKey): LedgerDatabaseKey {
  return { pk: getAreaRecordsPartitionKey(area), sk: `${month}#${String(revision).padStart(4, "0")}` };
}
