import { keepTruthy } from "../../../core/lists.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { FileRefusal, quoteUserText } from "../../../input/fault.ts";
import { type InputFile } from "../../../input/file.ts";
import { readDisplayedText } from "../../../input/qualifiers/displayed-values.ts";
import { type TableQualifierChecker } from "../../../input/qualifiers/qualifier-checker.ts";
import { parseUsageRange, type TierUsageRange } from "../../../input/qualifiers/usage-ranges.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import { readTablesFromSheets } from "../../../input/tables/read-sheets.ts";
import { type InputSheet, type InputSheetRow, refuseRow } from "../../../input/tables/sheet.ts";
import { type SkippedCellsReport, type TableReadingWarning } from "../../../input/tables/skipped-cells-report.ts";
import { normaliseNameForMatching } from "../../area.ts";
import {
  AREA_COLUMN_FIELDS,
  HELP_SHEET_NAME,
  PLAN_COLUMN_FIELDS,
  PRICE_TABLE_COLUMN_FIELDS,
  TIER_COLUMN_FIELDS,
  TIER_ID_COLUMN_FIELD,
} from "../fields/main-sheet-fields.ts";
import { isSameNumberOrName } from "../fields/sheet-field.ts";
import { createLayoutHeadingLookup, listAmountColumns } from "./expected-heading-words.ts";
import { mergeExtraRowsIntoAreas, parseDeductionOrVariableSheet } from "./extra-sheets.ts";
import { type ColumnsByField } from "./headings.ts";
import { type AreaSheetLayout, findAreaSheetLayout, listLayoutColumns } from "./layout.ts";
import {
  createEmptySheetArea,
  createRowWithoutAreaRefusal,
  fillDittoMarks,
  forEachAreaDataRow,
  type ParsedSheetArea,
  type ParsedSheetPlan,
  type ParsedSheetPriceTable,
  parseRowCells,
  type RowParsingContext,
  type UsageBandWithLocation,
} from "./parsed-rows.ts";
import { applyUsageBandsToTiers, parseTierLabel } from "./usage-bands.ts";

const NO_AREA_TABLE_MESSAGE: LocalizedText = {
  en: 'no table of areas was found. Give a table the headings 区域コード, 区域名, 原料, 基準平均原料価格, A基本料金…, or get a form with "gencho areas export FILE".',
  ja: "区域の一覧表が見つかりません。見出しに「区域コード」「区域名」「原料」「基準平均原料価格」「A基本料金」などを入れるか、書き出したひな形をお使いください。",
};

/**
 * Reads a workbook or CSV file of tariffs into the values that were entered for each area. Remarks name what was left
 * out.
 */
export async function readAreaSheet(
  file: InputFile,
): Promise<{ areas: ParsedSheetArea[]; remarks: TableReadingWarning[] }> {
  const { tables, remarks } = await readTablesFromSheets(file, parseAreaWorksheet, NO_AREA_TABLE_MESSAGE);
  const areas = mergeExtraRowsIntoAreas(
    tables.flatMap(({ mainAreas = [] }) => mainAreas),
    tables.flatMap(({ extraRows = [] }) => extraRows),
  );
  if (areas.length > 0) return { areas, remarks };
  const message = {
    en: "the table has no area. Fill in a row for each.",
    ja: "区域が1つも書かれていません。1行に1区域ずつ入力してください。",
  };
  throw new FileRefusal({ file: file.name, message }, ...remarks);
}

/** Parses one worksheet as the main table or as an extra sheet. Returns undefined if it is neither. */
function parseAreaWorksheet(
  sheet: InputSheet,
  skippedCells: SkippedCellsReport,
): { mainAreas?: ParsedSheetArea[]; extraRows?: ParsedSheetArea[] } | undefined {
  if (sheet.name === HELP_SHEET_NAME) return {};
  const extraRows = parseDeductionOrVariableSheet(sheet, skippedCells);
  if (extraRows) return { extraRows };
  const layout = findAreaSheetLayout(sheet);
  if (!layout) return undefined;
  const labels = keepTruthy(layout.area.code, layout.area.name);
  const figures = listLayoutColumns(layout).filter((column) => !labels.includes(column));
  const collector = new AreaSheetRowCollector(sheet, layout);
  forEachAreaDataRow(
    sheet,
    {
      header: layout.header,
      figures,
      labels,
      getColumnNamePatterns: createLayoutHeadingLookup(layout),
      amounts: listAmountColumns(layout),
      hasOthers: layoutHasPriceColumns(layout),
    },
    skippedCells,
    collector,
  );
  return { mainAreas: collector.buildAreas() };
}

function layoutHasPriceColumns({ tiers, plan }: AreaSheetLayout): boolean {
  return tiers.size > 0 || plan.equipmentCharge !== undefined;
}

function toAreaLookupKey(code: string | undefined, name = ""): string {
  return code?.toLowerCase() ?? `name ${normaliseNameForMatching(name)}`;
}

function describePartlyProvisionalArea({ line }: InputSheetRow, provisionalText: string): LocalizedText {
  return {
    en: `row ${line} says ${quoteUserText(provisionalText).en}, and the rest of its area does not. Remove that word if the row is final, or else remove the row.`,
    ja: `${line}行目に${quoteUserText(provisionalText).ja}とあるため、この区域の料金の一部だけを取り込むことになります。確定していれば言葉を消し、そうでなければ行を削除してください。`,
  };
}

/**
 * Groups the rows of the main table into areas, plans and price tables. A row with no code and no name continues the
 * area above it.
 */
class AreaSheetRowCollector {
  private readonly sheet: InputSheet;
  private readonly layout: AreaSheetLayout;
  private readonly areasByKey = new Map<string, ParsedSheetArea>();
  private readonly bandsByTable = new Map<ParsedSheetPriceTable, Map<string, UsageBandWithLocation[]>>();
  /** The rows that were skipped as provisional, each with the words that marked it and the key of its area. */
  private readonly skippedRows: { row: InputSheetRow; provisionalText: string; areaKey?: string }[] = [];
  private previous?: { area: ParsedSheetArea; plan: ParsedSheetPlan; table: ParsedSheetPriceTable; row: InputSheetRow };

  constructor(sheet: InputSheet, layout: AreaSheetLayout) {
    this.sheet = sheet;
    this.layout = layout;
  }

  /** Returns the areas, after every row has been added. Refuses an area of which only some rows were skipped. */
  buildAreas(): ParsedSheetArea[] {
    for (const [table, bands] of this.bandsByTable) Object.assign(table, applyUsageBandsToTiers(table.tiers, bands));
    const partial = this.skippedRows.find(({ areaKey = "" }) => this.areasByKey.has(areaKey));
    if (partial)
      throw refuseRow(this.sheet, partial.row, describePartlyProvisionalArea(partial.row, partial.provisionalText));
    return [...this.areasByKey.values()];
  }

  /**
   * Notes a row that was skipped as provisional. Importing the other rows of its area would change only half of that
   * tariff.
   */
  noteProvisionalRow(row: InputSheetRow, provisionalText: string): void {
    const code = this.layout.area.code?.getCellText(row) || undefined;
    const name = this.layout.area.name?.getCellText(row) || undefined;
    const keyAbove = [...this.areasByKey].find(([, area]) => area === this.previous?.area)?.[0];
    const namesItsArea = code !== undefined || name !== undefined;
    const areasCanSpanRows = this.layout.tierId ?? this.layout.plan.planName ?? this.layout.table.period;
    if (areasCanSpanRows)
      this.skippedRows.push({ row, provisionalText, areaKey: namesItsArea ? toAreaLookupKey(code, name) : keyAbove });
  }

  forgetPreviousRow(): void {
    this.previous = undefined;
  }

  addRow(rawRow: InputSheetRow, qualifiers: TableQualifierChecker): void {
    const { layout } = this;
    const row = fillDittoMarks(rawRow, this.previous?.row);
    const rowContext: RowParsingContext = { row, qualifiers, taxClaims: [] };
    const area = this.findOrCreateArea(rowContext);
    const { planId, planName } = parseRowCells({}, rowContext, layout.plan, PLAN_COLUMN_FIELDS);
    const continuedPlan = !planId && !planName && this.previous?.area === area ? this.previous.plan : undefined;
    const sameNamedPlans = area.plans.filter((each) => isSameNumberOrName(each.planName ?? "", planName ?? ""));
    const planWithId = area.plans.find((each) => planId && each.planId === planId);
    const matchedPlan = planWithId ?? sameNamedPlans.find((each) => !planId || (planName && !each.planId));
    const plan: ParsedSheetPlan = continuedPlan ?? matchedPlan ?? { tables: [] };
    if (!area.plans.includes(plan)) area.plans.push(plan);
    const table = this.findOrCreatePriceTable(plan, rowContext);
    this.previous = { area, plan, table, row };
    parseRowCells(area, rowContext, layout.area, AREA_COLUMN_FIELDS);
    parseRowCells(plan, rowContext, layout.plan, PLAN_COLUMN_FIELDS);
    parseRowCells(table, rowContext, layout.table, PRICE_TABLE_COLUMN_FIELDS);
    const tierContext: RowParsingContext = { row, qualifiers, taxClaims: [] };
    for (const [headingTierId, columns] of layout.tiers) {
      if (Object.values(columns).some((column) => !column.isCellEmpty(row)))
        this.addTier(table, headingTierId, columns, tierContext);
    }
    // If every price of the table is labelled as with tax or before tax, that sets the area's tax treatment. A label on
    // any other amount only has to agree with it.
    const prices = [...layout.tiers.values()].flatMap(({ basicCharge, baseUnitPrice }) =>
      keepTruthy(basicCharge, baseUnitPrice),
    );
    const coversEveryPrice = tierContext.taxClaims.length >= prices.filter((column) => !column.isCellEmpty(row)).length;
    if (coversEveryPrice) area.prices ??= tierContext.taxClaims[0]?.side;
    area.taxClaims.push(...rowContext.taxClaims, ...tierContext.taxClaims);
  }

  private addTier(
    table: ParsedSheetPriceTable,
    headingTierId: string,
    columns: ColumnsByField<typeof TIER_COLUMN_FIELDS>,
    rowContext: RowParsingContext,
  ): void {
    const { row } = rowContext;
    const { tierId } = this.layout;
    const tierLabel = tierId?.parseCell(
      row,
      () => parseTierLabel(readDisplayedText(row, tierId)),
      TIER_ID_COLUMN_FIELD.advice,
    );
    const id = tierLabel?.id ?? headingTierId;
    table.tiers.set(
      id,
      parseRowCells(
        table.tiers.get(id) ?? {},
        rowContext,
        { basicCharge: this.layout.sharedBasicCharge, ...columns },
        TIER_COLUMN_FIELDS,
      ),
    );
    const locateCellBand = (
      column: InputSheetColumn | undefined,
      band: TierUsageRange | undefined,
    ): UsageBandWithLocation | undefined =>
      column &&
      band && {
        ...band,
        location: column.describeCellPosition(row),
        refuse: (message) => refuseRow(this.sheet, row, message),
      };
    const headingBand = this.layout.bands.get(headingTierId);
    const limit = columns.upTo && parseUsageRange(readDisplayedText(row, columns.upTo));
    const enteredBands = keepTruthy(
      locateCellBand(columns.upTo, limit),
      locateCellBand(tierId, tierLabel?.band),
      headingBand && {
        ...headingBand,
        location: headingBand.column.displayNameWithPosition,
        refuse: (message: LocalizedText) => refuseRow(this.sheet, row, message),
      },
    );
    this.bandsByTable.set(table, (this.bandsByTable.get(table) ?? new Map()).set(id, enteredBands));
  }

  /**
   * Finds or adds the price table that a row belongs to. If each row is one tier, a row with no season continues the
   * table above it.
   */
  private findOrCreatePriceTable(plan: ParsedSheetPlan, rowContext: RowParsingContext): ParsedSheetPriceTable {
    const { period } = parseRowCells({}, rowContext, { period: this.layout.table.period }, PRICE_TABLE_COLUMN_FIELDS);
    if (!period && this.layout.tierId && this.previous?.plan === plan) return this.previous.table;
    const table = plan.tables.find((each) => each.period === period) ?? { tiers: new Map() };
    if (!plan.tables.includes(table)) plan.tables.push(table);
    return table;
  }

  private findOrCreateArea(rowContext: RowParsingContext): ParsedSheetArea {
    const { sheet, layout } = this;
    const { row } = rowContext;
    const { code, name } = parseRowCells(
      {},
      rowContext,
      { code: layout.area.code, name: layout.area.name },
      AREA_COLUMN_FIELDS,
    );
    const above = this.previous?.area;
    const namesNoOtherArea =
      (name === undefined || normaliseNameForMatching(name) === normaliseNameForMatching(above?.name ?? "")) &&
      code === undefined;
    const areasCanSpanRows = layout.tierId ?? layout.plan.planId ?? layout.plan.planName ?? layout.table.period;
    if (above && namesNoOtherArea && (name ?? areasCanSpanRows)) return above;
    if (!code && !name) throw createRowWithoutAreaRefusal(sheet, row);
    const key = toAreaLookupKey(code, name);
    const tiersWithLimitColumn = [...layout.tiers].filter(([, { upTo }]) => upTo).map(([id]) => id);
    const area = this.areasByKey.get(key) ?? {
      ...createEmptySheetArea(sheet, row, { code, name }),
      tiersWithLimitColumn: tiersWithLimitColumn.includes("") ? undefined : tiersWithLimitColumn,
    };
    this.areasByKey.set(key, area);
    return area;
  }
}
