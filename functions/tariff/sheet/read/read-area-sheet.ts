import { keepTruthy } from "../../../core/lists.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { FileRefusal, quoteUserText } from "../../../input/fault.ts";
import { type InputFile } from "../../../input/file.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import { readTablesFromInputFile } from "../../../input/tables/read-tables.ts";
import { type TableReadingSummary } from "../../../input/tables/report/column-readings.ts";
import { type SkipReason } from "../../../input/tables/report/remarks.ts";
import { createSheetRowRefusal, type InputSheet, type InputSheetRow } from "../../../input/tables/sheet.ts";
import { type InputTableRow, listColumnsWithRole } from "../../../input/tables/table.ts";
import { type InputTableReader } from "../../../input/tables/table-kind.ts";
import { readDisplayedText } from "../../../input/tables/values/displayed-values.ts";
import { type FigureReader } from "../../../input/tables/values/figure-reader.ts";
import { parseUsageRange, type TierUsageRange } from "../../../input/tables/words/usage-ranges.ts";
import { normaliseNameForMatching } from "../../area.ts";
import {
  AREA_WIDE_SHEET_FIELDS,
  EXAMPLE_ROW_MARKER,
  HELP_SHEET_NAME,
  PRICE_PLAN_SHEET_FIELDS,
  PRICE_TABLE_COLUMN_FIELDS,
  TIER_COLUMN_FIELDS,
  TIER_ID_COLUMN_FIELD,
} from "../fields/main-sheet-fields.ts";
import { isSameNumberOrName } from "../fields/sheet-field.ts";
import {
  detectExtraSheetLayout,
  type ExtraSheetLayout,
  mergeExtraRowsIntoAreas,
  readExtraSheetRows,
} from "./extra-sheets.ts";
import { AREA_SHEET_HEADER_ROW_DETECTORS, type ColumnsByField } from "./headings.ts";
import { type AreaSheetLayout, detectAreaSheetLayout } from "./layout.ts";
import {
  createEmptySheetArea,
  createRowWithoutAreaRefusal,
  type ParsedSheetArea,
  type ParsedSheetPlan,
  type ParsedSheetPriceTable,
  parseRowCells,
  type RowParsingContext,
  readRowsCollectingFaults,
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
export async function readAreaSheet(file: InputFile): Promise<TableReadingSummary & { areas: ParsedSheetArea[] }> {
  const { tables, remarks, columns } = await readTablesFromInputFile(file, AREA_SHEET_READING_RULES);
  const areas = mergeExtraRowsIntoAreas(
    tables.flatMap(({ mainAreas = [] }) => mainAreas),
    tables.flatMap(({ extraRows = [] }) => extraRows),
  );
  if (areas.length > 0) return { areas, remarks, columns };
  const message = {
    en: "the table has no area. Fill in a row for each.",
    ja: "区域が1つも書かれていません。1行に1区域ずつ入力してください。",
  };
  throw new FileRefusal({ file: file.name, message }, ...remarks);
}

/** A worksheet is the main table or one of the extra sheets. */
const AREA_SHEET_READING_RULES: InputTableReader<
  AreaSheetLayout | ExtraSheetLayout,
  { mainAreas?: ParsedSheetArea[]; extraRows?: ParsedSheetArea[] }
> = {
  ...AREA_SHEET_HEADER_ROW_DETECTORS,
  notFoundMessage: NO_AREA_TABLE_MESSAGE,
  readFixedFormat: ({ name }) => (name === HELP_SHEET_NAME ? {} : undefined),
  nameColumns(header) {
    const layout = detectExtraSheetLayout(header) ?? detectAreaSheetLayout(header);
    if (!layout) return undefined;
    const isExample = (row: InputSheetRow): boolean =>
      listColumnsWithRole(layout, "key").some((column) => column.getCellText(row).includes(EXAMPLE_ROW_MARKER));
    const isEmpty = (row: InputSheetRow): boolean => layout.columns.every(({ column }) => column.isCellEmpty(row));
    return {
      ...layout,
      wordsAreData: true,
      findRowSkipReason: (row) => keepTruthy<SkipReason>(isExample(row) && "example", isEmpty(row) && "note")[0],
    };
  },
  readValues(table, layout) {
    if ("parseRow" in layout) return { extraRows: readExtraSheetRows(table, layout) };
    const collector = new AreaSheetRowCollector(table.header.sheet, layout);
    readRowsCollectingFaults(table, (row) =>
      row.skip ? collector.skipRow(row) : collector.addRow(row, table.figures),
    );
    return { mainAreas: collector.buildAreas() };
  },
};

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
  private previous?: { area: ParsedSheetArea; plan: ParsedSheetPlan; table: ParsedSheetPriceTable };
  private lastAreaKey?: string;

  constructor(sheet: InputSheet, layout: AreaSheetLayout) {
    this.sheet = sheet;
    this.layout = layout;
  }

  /** Returns the areas, after every row has been added. Refuses an area of which only some rows were skipped. */
  buildAreas(): ParsedSheetArea[] {
    for (const [table, bands] of this.bandsByTable) Object.assign(table, applyUsageBandsToTiers(table.tiers, bands));
    const partial = this.skippedRows.find(({ areaKey = "" }) => this.areasByKey.has(areaKey));
    if (partial)
      throw createSheetRowRefusal(
        this.sheet,
        partial.row,
        describePartlyProvisionalArea(partial.row, partial.provisionalText),
      );
    return [...this.areasByKey.values()];
  }

  /**
   * Notes a row that is left out, so that the next row does not continue an earlier one. If it is provisional,
   * importing the other rows of its area would change only half of that tariff.
   */
  skipRow(row: InputTableRow): void {
    const code = this.layout.area.code?.getCellText(row) || undefined;
    const name = this.layout.area.name?.getCellText(row) || undefined;
    const areaKey = (code ?? name) ? toAreaLookupKey(code, name) : this.previous && this.lastAreaKey;
    const areasCanSpanRows = this.layout.tierId ?? this.layout.plan.planName ?? this.layout.table.period;
    if (areasCanSpanRows && row.skip?.words) this.skippedRows.push({ row, provisionalText: row.skip.words, areaKey });
    this.previous = undefined;
  }

  addRow(row: InputTableRow, figures: FigureReader): void {
    const { layout } = this;
    const rowContext: RowParsingContext = { row, figures, taxClaims: [] };
    const area = this.findOrCreateArea(rowContext);
    const { planId, planName } = parseRowCells({}, rowContext, layout.plan, PRICE_PLAN_SHEET_FIELDS);
    const continuedPlan = !planId && !planName && this.previous?.area === area ? this.previous.plan : undefined;
    const sameNamedPlans = area.plans.filter((each) => isSameNumberOrName(each.planName ?? "", planName ?? ""));
    const planWithId = area.plans.find((each) => planId && each.planId === planId);
    const matchedPlan = planWithId ?? sameNamedPlans.find((each) => !planId || (planName && !each.planId));
    const plan: ParsedSheetPlan = continuedPlan ?? matchedPlan ?? { tables: [] };
    if (!area.plans.includes(plan)) area.plans.push(plan);
    const table = this.findOrCreatePriceTable(plan, rowContext);
    this.previous = { area, plan, table };
    parseRowCells(area, rowContext, layout.area, AREA_WIDE_SHEET_FIELDS);
    parseRowCells(plan, rowContext, layout.plan, PRICE_PLAN_SHEET_FIELDS);
    parseRowCells(table, rowContext, layout.table, PRICE_TABLE_COLUMN_FIELDS);
    const tierContext: RowParsingContext = { row, figures, taxClaims: [] };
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
    if (coversEveryPrice) area.taxLabel ??= tierContext.taxClaims[0];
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
        refuse: (message) => createSheetRowRefusal(this.sheet, row, message),
      };
    const headingBand = this.layout.bands.get(headingTierId);
    const limit = columns.upTo && parseUsageRange(readDisplayedText(row, columns.upTo));
    const enteredBands = keepTruthy(
      locateCellBand(columns.upTo, limit),
      locateCellBand(tierId, tierLabel?.band),
      headingBand && {
        ...headingBand,
        location: headingBand.column.displayNameWithPosition,
        refuse: (message: LocalizedText) => createSheetRowRefusal(this.sheet, row, message),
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
      AREA_WIDE_SHEET_FIELDS,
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
    this.lastAreaKey = key;
    return area;
  }
}
