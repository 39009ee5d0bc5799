import { listAreasInService } from "../../adjust/assess-months.ts";
import { buildChangePlan } from "../../adjust/change-plan.ts";
import { type AreaAndMonth } from "../../adjust/grouped-messages.ts";
import { type Month, pickLaterMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinWithCommas, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault, type Fault } from "../../input/fault.ts";
import { type TableReadingWarning } from "../../input/tables/report/remarks.ts";
import { MAX_YAML_BYTES } from "../../input/yaml/read.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, normaliseNameForMatching } from "../../tariff/area.ts";
import { type DesiredAreaContents } from "../../tariff/editing/render-area-file.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { readTariffFile, type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChangesFromTariffs } from "../changes/price-changes.ts";
import { splitImportRemarksForChangePlan } from "../changes/table-remarks.ts";
import {
  describeApprovalNoLongerRequired,
  listAreasNoLongerNeedingApproval,
  prepareTariffEdit,
} from "../project/edit-tariffs.ts";
import { findUnpublishedStarterArea, getHiddenStarterFilePath } from "../project/init.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { NEW_AREA_NEEDS_NAME_MESSAGE, NEW_CUSTOMER_DAY_DROPPED_MESSAGE } from "./area-messages.ts";
import { type AreaSheetApplyContext, applySheetToTariffTimeline } from "./edit-with-sheet.ts";
import { type MatchedSheetArea, proposeChangeOfEachSheetArea } from "./match-areas.ts";
import { getPublishedMonths } from "./month-limits.ts";
import { findSuspectedWrongTariffStart, rescheduleTariffVersion } from "./move-versions.ts";
import {
  type AreaChange,
  buildEmptyAreaChange,
  listChangedAreaFiles,
  loadTariffEditContext,
  type ProposedAreaChange,
  proposeAreaFileChange,
  type TariffEditContext,
  toAreaChangeSummary,
} from "./proposed-change.ts";
import {
  addTaxInclusionToSheetReadReport,
  type ParsedAreaSheet,
  requireArea,
  selectRequestedAreas,
} from "./requested-areas.ts";
import { findWordingChanges } from "./wording-changes.ts";

export interface AreaSheetImportDetails {
  /** Absent for a move that brings no sheet. */
  fileName?: string;
  areas: AreaChange[];
  /** The areas in service that the sheet does not mention, which are left alone. */
  absent: Pick<Area, "id" | "name">[];
  /** The areas whose rows are left out, because the request names other areas. */
  unselected: Pick<Area, "id" | "name">[];
  /** The published notices whose words, and no prices, a correction would then change. */
  reworded: AreaAndMonth[];
  /** The first month that is published for the added areas. Absent unless it comes after their tariffs' first month. */
  publishFrom?: Month;
  remarks: TableReadingWarning[];
  warnings: Fault[];
}

/** Prepares the import of an area sheet. It works out and checks every area's file, so that all are written or none. */
export async function prepareAreaSheetImport(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  sheet: ParsedAreaSheet | undefined,
  request: ChangeRequestOfKind<"import-areas">,
): Promise<PreparedChange<AreaSheetImportDetails>> {
  const tariffs = await loadTariffs(storage.editableTariffs.source, { mayBeEmpty: true });
  const context = await loadTariffEditContext(workspace, storage, tariffs);
  const { folders, indexes, inputs } = context;
  const like = request.like ? requireArea(request.like, context) : undefined;
  const companyPublishFrom = tariffs.companyFile.settings.publishFrom;
  const findFirstPublishedMonth = (publishFrom = request.from): Month => pickLaterMonth(publishFrom, request.from);
  const firstPublishedMonth = findFirstPublishedMonth(request.publishFrom ?? companyPublishFrom);
  const newAreaSettings = {
    retailer: like?.retailer,
    approval: like?.waivesApproval ? "none" : like?.approval,
    // A new area's file names the month only where company.yaml would give another.
    publishFrom: firstPublishedMonth === findFirstPublishedMonth(companyPublishFrom) ? undefined : firstPublishedMonth,
  };
  const sharedContext = {
    ...request,
    ...context,
    series: loadDeclaredSeries(folders),
    template: like?.versions.at(-1),
  };
  const getAreaContext = (id: string): AreaSheetApplyContext & TariffEditContext => ({
    ...sharedContext,
    published: getPublishedMonths(context, id),
  });

  const selection = selectRequestedAreas(sheet, request, context, getAreaContext);
  const { changes, warnings } = proposeChangeOfEachSheetArea(selection, (match) =>
    proposeAreaChangeFromSheet(
      match,
      selection.versionsToMove.get(match.id),
      newAreaSettings,
      getAreaContext(match.id),
    ),
  );
  const texts = listChangedAreaFiles(changes);
  const starterEdits =
    request.replacesStarter && texts.length > 0 ? listFileWritesHidingSampleArea(folders, tariffs, indexes) : [];
  const edit = prepareTariffEdit(storage, new Map<string, string | Uint8Array | null>([...starterEdits, ...texts]));
  const newTariffs = changes.flatMap(({ tariff }) => tariff ?? []);
  const idsInSheet = new Set([...selection.matched, ...selection.unselected].map(({ id }) => id));
  const absent = listAreasInService(tariffs, indexes)
    .filter(({ id }) => sheet && !idsInSheet.has(id))
    .map(({ id, name }) => ({ id, name }));
  const { remarks, columns } = addTaxInclusionToSheetReadReport(sheet, context, request.from, like);
  const sortedRemarks = splitImportRemarksForChangePlan({ remarks, columns });
  const wording = await findWordingChanges(storage.ledger, changes, context);
  const areas = changes.map(toAreaChangeSummary);
  const skipsMonths = firstPublishedMonth > request.from && areas.some(({ status }) => status === "added");
  const exempted = listAreasNoLongerNeedingApproval(tariffs, newTariffs);
  return {
    plan: buildChangePlan("import-areas", {
      subject: joinWithCommas(newTariffs.map(({ name }) => name)),
      details: {
        fileName: sheet?.fileName,
        areas,
        absent,
        unselected: selection.unselected,
        reworded: wording.reworded,
        publishFrom: skipsMonths ? firstPublishedMonth : undefined,
        remarks,
        warnings,
      },
      // The summaries hold the old figures, so a tariff that someone has changed since is not overwritten unseen.
      writes: edit.writes.length > 0 ? [edit.writes, areas] : [],
      priceChanges: await findPriceChangesFromTariffs(storage.ledger, inputs, newTariffs),
      columns,
      doubts: sortedRemarks.doubts,
      warnings: keepTruthy(
        selection.warning,
        ...warnings.map(describeFault),
        ...sortedRemarks.warnings,
        ...wording.warnings,
        describeApprovalNoLongerRequired(exempted),
      ),
      permission: exempted.length > 0 ? "edit-settings" : "edit-areas",
    }),
    write: (signature) => edit.save(signature),
  };
}

function listFileWritesHidingSampleArea(
  source: TariffFileSource,
  tariffs: Tariffs,
  indexes: ReadonlyMap<string, AreaIndex>,
): [path: string, contents: Uint8Array | null][] {
  const path = findUnpublishedStarterArea(tariffs, indexes)?.file;
  if (!path) return [];
  return [
    [getHiddenStarterFilePath(path), readTariffFile(source, path, MAX_YAML_BYTES).bytes],
    [path, null],
  ];
}

/** Works out how the sheet would change one area's file, after moving a version if one is to move. Saves nothing. */
function proposeAreaChangeFromSheet(
  { sheetArea, id, area }: MatchedSheetArea,
  versionToMove: Terms | undefined,
  newAreaSettings: DesiredAreaContents["extraSettings"],
  context: AreaSheetApplyContext & TariffEditContext,
): ProposedAreaChange {
  const keepsItsName =
    area && normaliseNameForMatching(sheetArea.name ?? area.name) === normaliseNameForMatching(area.name);
  const name = keepsItsName ? area.name : sheetArea.name;
  if (name === undefined) throw new Refusal(NEW_AREA_NEEDS_NAME_MESSAGE);

  const oldVersions = area?.versions ?? [];
  const timeline = versionToMove ? rescheduleTariffVersion(oldVersions, versionToMove, context) : oldVersions;
  // The move has checked the month already, and the moved version may have later ones.
  const backdate = context.backdate || versionToMove !== undefined;
  const { versions, inherited, ...edit } = applySheetToTariffTimeline(sheetArea, timeline, { ...context, backdate });
  const suggestedMove =
    backdate || context.mend ? undefined : findSuspectedWrongTariffStart(sheetArea, timeline, context);
  const losesNewCustomerDay =
    timeline !== oldVersions && versionToMove?.newCustomersFrom && !sheetArea.newCustomersFrom;
  const change =
    keepsItsName && versions === oldVersions
      ? buildEmptyAreaChange(area)
      : proposeAreaFileChange(id, area, { name, versions, extraSettings: area ? undefined : newAreaSettings }, context);
  return {
    ...change,
    inherited,
    movable: suggestedMove?.movable ?? null,
    warnings: keepTruthy(
      suggestedMove?.warning,
      ...edit.warnings,
      losesNewCustomerDay && NEW_CUSTOMER_DAY_DROPPED_MESSAGE,
      ...change.warnings,
    ),
  };
}

/** Says that the added areas are published only from a later month than their tariffs begin in. */
export function describeLatePublishingStart({ publishFrom }: AreaSheetImportDetails): LocalizedText | undefined {
  if (!publishFrom) return undefined;
  return {
    en: `The added areas are published from ${publishFrom}. Earlier months can be calculated and audited, but are not published.`,
    ja: `追加する区域のお知らせは、${formatMeterMonth(publishFrom)}から掲載します。それより前の月は、試算や照らし合わせには使えますが、掲載しません。`,
  };
}
