import { listAreasInService } from "../../adjust/assess-months.ts";
import { type Month } from "../../core/calendar.ts";
import { removeDuplicateMessages } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { type Fault, FileRefusal, MAX_FAULTS_PER_TABLE } from "../../input/fault.ts";
import { calculateDataFingerprint, type InputFile } from "../../input/file.ts";
import { type TableReadingWarning } from "../../input/tables/skipped-cells-report.ts";
import { type Area, normaliseNameForMatching } from "../../tariff/area.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { readAreaSheet } from "../../tariff/sheet/read/read-area-sheet.ts";
import { loadTariffs, resolveAreaId } from "../../tariff/tariffs.ts";
import { withTariffEditSession } from "../project/edit-tariffs.ts";
import { hideStarterSampleArea } from "../project/init.ts";
import { loadNoticeTypeface } from "../site/publishing.ts";
import { loadPriceInputs } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { AreaEndedRefusal, addVersionFromSheet } from "./add-version.ts";
import { AREA_FILES_CHANGED_MESSAGE, NEW_AREA_NEEDS_NAME_MESSAGE } from "./area-messages.ts";
import { type MatchedSheetArea, matchSheetAreasToTariffs } from "./match-areas.ts";
import { mendVersionWithSheet } from "./mend-version.ts";
import {
  type AreaChange,
  buildEmptyAreaChange,
  type ProposedAreaChange,
  proposeAreaFileChange,
  toAreaChangeSummary,
} from "./proposed-change.ts";
import { type VersionPlacementContext } from "./version-placement.ts";

export interface AreaSheetImportRequest {
  /** The first meter month in which the sheet's prices apply. */
  from: Month;
  /** The id or name of an area from which a new area copies whatever the sheet leaves blank. */
  like?: string;
  /** Edit the version that is in force in `from` in place, because it was typed wrongly, and add no version. */
  mend?: boolean;
  /** With `mend`: also edit the later versions that have the same wrong value. */
  mendLater?: boolean;
  /** Move an upcoming version so that it begins in `from`, and give it the sheet's prices. */
  move?: boolean;
  dryRun: boolean;
  /** The fingerprint of the changes that the user previewed. The import is refused if the changes are now different. */
  expect?: string;
  /** Hide the invented sample area that `gencho init` created. */
  replacesStarter?: boolean;
  /** Receives the remarks about what was skipped or converted in the sheet. It can refuse the sheet by throwing. */
  reviewRemarks?(remarks: readonly TableReadingWarning[]): void;
}

export interface AreaSheetImportResult {
  areas: AreaChange[];
  /** The areas in service that the sheet does not mention, which were left alone. */
  absent: Pick<Area, "id" | "name">[];
  remarks: TableReadingWarning[];
  warnings: Fault[];
  /** A hash of the files to be written. A preview's fingerprint is passed back as `expect`. */
  fingerprint: string;
}

/**
 * Imports the area sheet into the area files. It works out and checks every area's file first, and then writes all of
 * the files or none.
 */
export async function importAreaSheet(
  workspace: Workspace,
  file: InputFile,
  request: AreaSheetImportRequest,
): Promise<AreaSheetImportResult> {
  const { areas: sheetAreas, remarks } = await readAreaSheet(file);
  request.reviewRemarks?.(remarks);
  const { checkYamlIsPrintable } = await loadNoticeTypeface();
  return withTariffEditSession(workspace, request.dryRun, async ({ folders, openStorage, saveFiles }) => {
    const tariffs = await loadTariffs(folders, { mayBeEmpty: true });
    const ids = tariffs.areas.map(({ id }) => id);
    const templateAreaId = request.like && resolveAreaId(request.like, ids, tariffs.areas, folders.own);
    const templateArea = tariffs.areas.find(({ id }) => id === templateAreaId);
    const indexes = await openStorage.ledger.readAreaIndexes();
    const inputs = await loadPriceInputs(workspace, openStorage, tariffs);
    const context = {
      ...request,
      inputs,
      indexes,
      folders,
      rules: checkYamlIsPrintable,
      like: templateArea,
      series: loadDeclaredSeries(folders),
    };
    const { matched, faults } = matchSheetAreasToTariffs(sheetAreas, tariffs, indexes.keys());
    const warnings: Fault[] = [];
    const proposedChanges = matched.flatMap((match) => {
      const proposed = catchRefusal(() => proposeAreaChangeFromSheet(match, context));
      if (proposed instanceof AreaEndedRefusal) warnings.push(match.sheetArea.createFault(proposed.reason));
      else if (proposed instanceof FileRefusal)
        faults.push(...proposed.found.map(({ message }) => match.sheetArea.createFault(message)));
      else if (proposed instanceof Refusal) faults.push(match.sheetArea.createFault(proposed.reason));
      else warnings.push(...removeDuplicateMessages(proposed.warnings).map(match.sheetArea.createFault));
      return proposed instanceof Refusal ? [] : proposed;
    });
    faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    if (faults.length > 0) throw new FileRefusal(...faults.slice(0, MAX_FAULTS_PER_TABLE));
    const textsByPath = new Map(
      proposedChanges.flatMap(({ file, text }) => (text === undefined ? [] : [[file, text] as const])),
    );
    const fingerprint = calculateDataFingerprint([...textsByPath]);
    if (textsByPath.size > 0 && (request.expect ?? fingerprint) !== fingerprint)
      throw new Refusal(AREA_FILES_CHANGED_MESSAGE);
    const afterWrite = request.replacesStarter ? () => hideStarterSampleArea(tariffs, indexes) : undefined;
    if (!request.dryRun && textsByPath.size > 0) await saveFiles(textsByPath, afterWrite);
    const idsInSheet = new Set(matched.map(({ id }) => id));
    return {
      areas: proposedChanges.map(toAreaChangeSummary),
      absent: listAreasInService(tariffs, indexes)
        .filter(({ id }) => !idsInSheet.has(id))
        .map(({ id, name }) => ({ id, name })),
      remarks,
      warnings,
      fingerprint,
    };
  });
}

/** Works out how the sheet would change one area's file, by mending a version or adding one. Saves nothing. */
function proposeAreaChangeFromSheet(
  { sheetArea, id, area }: MatchedSheetArea,
  context: VersionPlacementContext,
): ProposedAreaChange {
  const { like } = context;
  const keepsItsName =
    area && normaliseNameForMatching(sheetArea.name ?? area.name) === normaliseNameForMatching(area.name);
  const name = keepsItsName ? area.name : sheetArea.name;
  if (name === undefined) throw new Refusal(NEW_AREA_NEEDS_NAME_MESSAGE);

  const placement =
    area && context.mend
      ? mendVersionWithSheet(sheetArea, area, context)
      : addVersionFromSheet(sheetArea, area, context);
  const { versions, warnings, inherited = [], movable = null } = placement;
  if (keepsItsName && versions === area.versions) return { ...buildEmptyAreaChange(area), movable, warnings };
  const templateSettings = area
    ? undefined
    : { retailer: like?.retailer, approval: like?.waivesApproval ? "none" : like?.approval };
  const change = proposeAreaFileChange(id, area, { name, versions, extraSettings: templateSettings }, context);
  return { ...change, inherited, movable, warnings: [...warnings, ...change.warnings] };
}
