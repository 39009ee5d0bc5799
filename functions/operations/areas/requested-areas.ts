import { type Month } from "../../core/calendar.ts";
import { type Message, prefixWithLabel } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { applyTariffTaxToReadingSummary, type TableReadingSummary } from "../../input/tables/report/column-readings.ts";
import { type TaxInclusion } from "../../input/tables/words/qualifiers.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import { readAreaSheet } from "../../tariff/sheet/read/read-area-sheet.ts";
import { resolveAreaId } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { readUploadedOrLocalTableFile, type Workspace } from "../workspace.ts";
import { NO_TARIFF_VERSION_TO_MOVE_MESSAGE } from "./area-messages.ts";
import { type AreaSheetApplyContext } from "./edit-with-sheet.ts";
import { type MatchedSheetArea, matchSheetAreasToTariffs, type SheetAreaMatches } from "./match-areas.ts";
import { assertSameStartMonth, chooseTariffVersionToReschedule } from "./move-versions.ts";
import { type TariffEditContext } from "./proposed-change.ts";

// Decides which areas a request is about. No other area is touched, even if the sheet has a row for it.

export type ParsedAreaSheet = Awaited<ReturnType<typeof readAreaSheet>> & { fileName: string };

export async function readRequestedAreaSheet(workspace: Workspace, file: string): Promise<ParsedAreaSheet> {
  const table = await readUploadedOrLocalTableFile(workspace, file);
  return { ...(await readAreaSheet(table)), fileName: table.name };
}

/**
 * Gives the report on a sheet, with the tax of its prices as the sheet's column or else the tariffs have it in a month.
 */
export function addTaxInclusionToSheetReadReport(
  sheet: ParsedAreaSheet | undefined,
  { inputs, indexes }: TariffEditContext,
  month: Month,
  template?: Area,
): TableReadingSummary {
  if (!sheet) return { remarks: [], columns: [] };
  const sides = matchSheetAreasToTariffs(sheet.areas, inputs.tariffs, indexes).matched.flatMap(
    ({ sheetArea, area = template }) => {
      const terms = area && (versionIn(area, month) ?? area.versions.at(-1));
      return (sheetArea.prices as TaxInclusion | undefined) ?? terms?.tax.prices ?? [];
    },
  );
  const hasTaxColumn = sheet.areas.every(({ prices }) => prices);
  const remarks = sheet.remarks.filter(({ unlessTaxIs }) => !(unlessTaxIs && hasTaxColumn));
  return applyTariffTaxToReadingSummary({ remarks, columns: sheet.columns }, sides);
}

/** Finds the area that a person named by its id or its name. It refuses an unknown or a broken area. */
export function requireArea(idOrName: string, { inputs, folders }: TariffEditContext): Area {
  const { areas, broken } = inputs.tariffs;
  const ids = [...areas.map(({ id }) => id), ...broken.keys()];
  const id = ids.includes(idOrName) ? idOrName : resolveAreaId(idOrName, ids, areas, folders.own);
  const area = areas.find((each) => each.id === id);
  if (!area) throw new FileRefusal(...(broken.get(id) ?? []));
  return area;
}

export interface AreaSelection extends SheetAreaMatches {
  /** The sheet's other areas. */
  unselected: Pick<Area, "id" | "name">[];
  /** For a move: the version that moves, by its area's id. */
  versionsToMove: ReadonlyMap<string, Terms>;
  warning?: Message;
}

export function selectRequestedAreas(
  sheet: ParsedAreaSheet | undefined,
  { areas: names, move, movedFrom }: ChangeRequestOfKind<"import-areas">,
  context: TariffEditContext,
  getAreaContext: (id: string) => AreaSheetApplyContext,
): AreaSelection {
  const { tariffs } = context.inputs;
  const { matched, faults } = sheet
    ? matchSheetAreasToTariffs(sheet.areas, tariffs, context.indexes)
    : { matched: tariffs.areas.map(createBlankSheetMatchForArea), faults: [] };
  const namedAreas = names?.map((name) => requireArea(name, context));
  const lacksRow = namedAreas?.find((area) => faults.length === 0 && !matched.some(({ id }) => id === area.id));
  if (lacksRow) throw new Refusal(prefixWithLabel(describeAreaName(lacksRow), AREA_NOT_IN_SHEET_MESSAGE));
  const named = matched.filter(({ area }) => !namedAreas || (area && namedAreas.includes(area)));

  const moves = named.flatMap(({ sheetArea, area }) => {
    const version =
      move &&
      area &&
      chooseTariffVersionToReschedule(sheetArea, area.versions, { ...getAreaContext(area.id), movedFrom });
    if (move && area && namedAreas && !version)
      throw new Refusal(prefixWithLabel(describeAreaName(area), NO_TARIFF_VERSION_TO_MOVE_MESSAGE));
    return version && area ? { area, version } : [];
  });
  if (!namedAreas) assertSameStartMonth(moves);
  const versionsToMove = new Map(moves.map(({ area, version }) => [area.id, version]));
  const selected = new Set(named.filter(({ id }) => !movedFrom || versionsToMove.has(id)));
  return {
    matched: [...selected],
    faults,
    unselected: matched
      .filter((match) => sheet && !selected.has(match))
      .map(({ id, area, sheetArea }) => ({ id, name: area?.name ?? sheetArea.name ?? id })),
    versionsToMove,
    warning: move && moves.length === 0 ? NO_TARIFF_VERSION_TO_MOVE_MESSAGE : undefined,
  };
}

const AREA_NOT_IN_SHEET_MESSAGE = {
  en: "the sheet has no row for this area. Add one, or do not name the area.",
  ja: "一覧表に、この区域の行がありません。行を加えるか、この区域の指定をやめてください。",
};

/** A request with no sheet is the same as one whose sheet names every area, and leaves every cell blank. */
function createBlankSheetMatchForArea(area: Area): MatchedSheetArea {
  const sheetArea: ParsedSheetArea = {
    plans: [],
    deductionRows: [],
    variableRows: [],
    taxClaims: [],
    createFault: (message) => ({ file: area.file, message }),
  };
  return { sheetArea, id: area.id, area };
}
