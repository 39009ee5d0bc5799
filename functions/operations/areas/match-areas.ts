import { listAreasInService } from "../../adjust/assess-months.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { type Message, removeDuplicateMessages } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { type Fault, FileRefusal, MAX_FAULTS_PER_TABLE } from "../../input/fault.ts";
import { isWindowsDeviceName } from "../../input/paths.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { type Area, normaliseNameForMatching } from "../../tariff/area.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import {
  DUPLICATE_AREA_MESSAGE,
  describeAreaCodeConflict,
  describeBrokenAreaFile,
  describeReservedWindowsFileName,
} from "./area-messages.ts";
import { AreaSkippedRefusal } from "./month-limits.ts";

/** An area's rows in the sheet, with the existing area that they refer to or the id of the new one. */
export interface MatchedSheetArea {
  sheetArea: ParsedSheetArea;
  id: string;
  /** The existing area. Undefined for a new area. */
  area?: Area;
}

export interface SheetAreaMatches {
  matched: MatchedSheetArea[];
  /** The faults of the rows that could not be matched. */
  faults: Fault[];
}

/** Makes area codes comparable by ignoring case and leading zeros, since Excel shows the code 001 as 1. */
const normaliseAreaCode = (code: string): string => code.toLowerCase().replace(/^0+(?=\d+$)/, "");

/**
 * Finds the existing area for each area of the sheet, by its code or else by its name, and gives each new area an id. A
 * generated id is never one that the ledger has used.
 */
export function matchSheetAreasToTariffs(
  sheetAreas: readonly ParsedSheetArea[],
  { areas, broken }: Tariffs,
  indexes: ReadonlyMap<string, AreaIndex>,
): SheetAreaMatches {
  const byCode = groupByKey(areas, ({ id }) => normaliseAreaCode(id));
  const byAreaName = groupByKey(areas, ({ name }) => normaliseNameForMatching(name));
  // A withdrawn area may be a conflict copy, and must not make its original's name ambiguous.
  const listAreasWithName = (name: string): Area[] => {
    const named = byAreaName.get(normaliseNameForMatching(name)) ?? [];
    const inService = listAreasInService({ areas: named }, indexes);
    return inService.length > 0 ? inService : named;
  };
  const codesInSheet = new Set(sheetAreas.flatMap(({ code }) => (code ? normaliseAreaCode(code) : [])));
  const takenCodes = new Set(
    [...indexes.keys(), ...broken.keys(), ...byCode.keys(), ...codesInSheet].map(normaliseAreaCode),
  );
  let lastIdNumber = 0;
  const generateAreaId = (): string => {
    const id = `area-${String(++lastIdNumber).padStart(3, "0")}`;
    return takenCodes.has(id) ? generateAreaId() : id;
  };
  const seenCodes = new Set<string>();
  const matchArea = (sheetArea: ParsedSheetArea): MatchedSheetArea => {
    const { code, name = "" } = sheetArea;
    const sameNameAreas = listAreasWithName(name);
    const candidates = code === undefined ? sameNameAreas : (byCode.get(normaliseAreaCode(code)) ?? []);
    const [area, another] = candidates.some(({ id }) => id === code)
      ? candidates.filter(({ id }) => id === code)
      : candidates;
    // A new code with an existing area's name is probably a wrong code, unless that area is in the sheet too.
    const unclaimedSameName = area
      ? undefined
      : sameNameAreas.find(({ id }) => !codesInSheet.has(normaliseAreaCode(id)));
    if (another || unclaimedSameName)
      throw new Refusal(describeAreaCodeConflict(keepTruthy(area, another, unclaimedSameName)));
    // A row with no code might refer to any area whose file does not load, so any broken file stops it.
    const [fault] = code === undefined ? [...broken.values()].flat() : (broken.get(code) ?? []);
    if (!area && fault) throw new Refusal(describeBrokenAreaFile(fault));

    if (!area && code !== undefined && isWindowsDeviceName(code))
      throw new Refusal(describeReservedWindowsFileName(code));
    const id = area?.id ?? code ?? generateAreaId();
    if (seenCodes.has(normaliseAreaCode(id))) throw new Refusal(DUPLICATE_AREA_MESSAGE);
    seenCodes.add(normaliseAreaCode(id));
    return { sheetArea, id, area };
  };
  const faults: Fault[] = [];
  const matched = sheetAreas.flatMap((sheetArea) => {
    const result = catchRefusal(() => matchArea(sheetArea));
    if (result instanceof Refusal) faults.push(sheetArea.createFault(result.reason));
    return result instanceof Refusal ? [] : result;
  });
  return { matched, faults };
}

/**
 * Works out each matched area's change. It refuses with the faults of all areas together, so that one look at the sheet
 * fixes them all. Each warning is given the row of its area.
 */
export function proposeChangeOfEachSheetArea<Change extends { warnings: Message[] }>(
  { matched, faults: matchingFaults }: SheetAreaMatches,
  propose: (match: MatchedSheetArea) => Change,
): { changes: Change[]; warnings: Fault[] } {
  const faults = [...matchingFaults];
  const warnings: Fault[] = [];
  const changes = matched.flatMap((match): Change[] => {
    const { createFault } = match.sheetArea;
    const proposed = catchRefusal(() => propose(match));
    if (proposed instanceof AreaSkippedRefusal) warnings.push(createFault(proposed.reason));
    else if (proposed instanceof FileRefusal) faults.push(...proposed.found.map(({ message }) => createFault(message)));
    else if (proposed instanceof Refusal) faults.push(createFault(proposed.reason));
    else warnings.push(...removeDuplicateMessages(proposed.warnings).map(createFault));
    return proposed instanceof Refusal ? [] : [proposed];
  });
  faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  if (faults.length > 0) throw new FileRefusal(...faults.slice(0, MAX_FAULTS_PER_TABLE));
  return { changes, warnings };
}
