import { z } from "zod";
import { type Day, groupIntoMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { calculateDataFingerprint } from "../../input/file.ts";
import { type AreaIndex, listRecordedMonths } from "../../ledger/area-index.ts";
import { type BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { monthSchema } from "../../pricing/priced-month-schema.ts";
import { DEPLOYED_AREAS_PATH, hashEachTariffFile } from "../../runtime/deployed-tariffs.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { areaIdFromPath } from "../../tariff/area.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { type AreaStatus } from "./area-status.ts";
import { listRecentRecordedMonths } from "./company-status.ts";

// The note by which a stack's runs share which recorded months they have checked.

const REPRICING_CHECK_RUN_NOTE_NAME = "full-check";

const areaRepricingCheckSchema = z.object({
  /** A short hash of the area's file that was checked. */
  fileHash: z.string(),
  /** The months that were found to be priced as recorded. */
  matching: z.array(z.object({ from: monthSchema, to: monthSchema })),
});

const repricingCheckRunNoteSchema = z.object({
  /** A hash of gencho's version, the figures, and the tariff files that all areas share. */
  inputsHash: z.string(),
  areas: z.record(z.string(), areaRepricingCheckSchema),
});

/**
 * Decides which recorded months a run prices again. It checks all of an area's months once after its tariff, the
 * figures or gencho's version have changed. Later runs check only the recent months, those that differed, and those
 * recorded since.
 */
export class RepricingCheckTracker {
  private readonly notes: BetweenRunsStateStore;
  private readonly inputsHash: string;
  private readonly today: Day;
  private readonly fileHashesByArea: ReadonlyMap<string, string>;
  private readonly checkedAreas: Map<string, z.infer<typeof areaRepricingCheckSchema>>;

  constructor(
    notes: BetweenRunsStateStore,
    { entries, today }: FuelPriceLookup,
    version: string,
    source: TariffFileSource,
  ) {
    const fileHashes = [...hashEachTariffFile(source)];
    const isAreaPath = (path: string): boolean => path.startsWith(DEPLOYED_AREAS_PATH);
    const sharedFileHashes = fileHashes.filter(([path]) => !isAreaPath(path));
    const entryIds = entries.map(({ kind, id }) => `${kind} ${id}`).sort();
    this.notes = notes;
    this.today = today;
    this.inputsHash = calculateDataFingerprint([version, sharedFileHashes, entryIds]);
    this.fileHashesByArea = new Map(
      fileHashes.filter(([path]) => isAreaPath(path)).map(([path, hash]) => [areaIdFromPath(path), hash.slice(0, 12)]),
    );
    const stored = notes.findNote(REPRICING_CHECK_RUN_NOTE_NAME, repricingCheckRunNoteSchema);
    const storedAreas = stored?.inputsHash === this.inputsHash ? Object.entries(stored.areas) : [];
    this.checkedAreas = new Map(storedAreas.filter(([id, { fileHash }]) => fileHash === this.fileHashesByArea.get(id)));
  }

  listMonthsToCheck(index: AreaIndex): Month[] {
    const matching = new Set(this.checkedAreas.get(index.area)?.matching.flatMap(listMonthsInRange));
    const recent = listRecentRecordedMonths(index, this.today);
    return listRecordedMonths(index).filter((month) => !matching.has(month) || recent.includes(month));
  }

  /** Stores what was found in these areas, so that a run which ran out of time is continued and not repeated. */
  saveFindings(checked: readonly AreaStatus[]): Promise<void> {
    for (const { area, months, differing } of checked.filter(({ withdrawn }) => !withdrawn)) {
      const matchingMonths = months.filter((month) => !differing.some((each) => each.month === month));
      const fileHash = this.fileHashesByArea.get(area);
      if (fileHash && months.length > 0)
        this.checkedAreas.set(area, { fileHash, matching: groupIntoMonthRanges(matchingMonths) });
    }
    const areas = Object.fromEntries(this.checkedAreas);
    return this.notes.saveNote(REPRICING_CHECK_RUN_NOTE_NAME, { inputsHash: this.inputsHash, areas });
  }
}
