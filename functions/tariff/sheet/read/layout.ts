import { groupByKey, keepTruthy } from "../../../core/lists.ts";
import { normaliseHeading } from "../../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import {
  findInputColumnByHeading,
  headingMatches,
  listHeadingMatchVariants,
} from "../../../input/tables/columns/headings.ts";
import { type InputTableHeader } from "../../../input/tables/find/header.ts";
import { createSheetRowRefusal, type InputSheetRow } from "../../../input/tables/sheet.ts";
import { type RecognisedTableColumns } from "../../../input/tables/table.ts";
import { findQualifier } from "../../../input/tables/words/qualifiers.ts";
import { escapeRegExp } from "../../../input/text.ts";
import {
  AREA_WIDE_SHEET_FIELDS,
  PRICE_PLAN_SHEET_FIELDS,
  PRICE_TABLE_COLUMN_FIELDS,
  TIER_COLUMN_FIELDS,
  TIER_ID_COLUMN_FIELD,
  USAGE_HEADING_PATTERN,
} from "../fields/main-sheet-fields.ts";
import {
  buildAreaSheetColumnSpecs,
  type ColumnsByField,
  findColumnsForFields,
  parseTierHeading,
  parseUsageBandInHeading,
  type UsageBandInHeading,
} from "./headings.ts";
import { createPlaceholderTierId, describeConflictingUsageBands } from "./usage-bands.ts";

/** Says which column of the area sheet's main table holds each field. */
export interface AreaSheetLayout extends RecognisedTableColumns {
  area: ColumnsByField<typeof AREA_WIDE_SHEET_FIELDS>;
  plan: ColumnsByField<typeof PRICE_PLAN_SHEET_FIELDS>;
  table: ColumnsByField<typeof PRICE_TABLE_COLUMN_FIELDS>;
  /** The column that names the tier. Set only if each row is one tier. */
  tierId?: InputSheetColumn;
  /** The columns of each tier, by the tier's id. The key "" holds the columns whose headings name no tier. */
  tiers: Map<string, ColumnsByField<typeof TIER_COLUMN_FIELDS>>;
  /** The column of a basic charge that all tiers share, as blocks do. Set only if no tier has its own. */
  sharedBasicCharge?: InputSheetColumn;
  /** The usage band that a tier's headings state, by the tier's id. */
  bands: Map<string, UsageBandInHeading>;
}

/** Names the columns of a table of areas. Gives undefined if the header has no field besides one code or name. */
export function detectAreaSheetLayout(header: InputTableHeader): AreaSheetLayout | undefined {
  // A column of meter months (検針月) suggests a table of monthly prices, and not of tariffs.
  if (header.columns.some(({ title }) => normaliseHeading(title) === "検針月"))
    assertNoAdjustedPriceColumn(header, header.columns);
  const fields = findAreaSheetMainTableColumns(header);
  const { area, plan, table, tierId, tiers, sharedBasicCharge } = fields;
  const columns = [
    ...buildAreaSheetColumnSpecs(area, AREA_WIDE_SHEET_FIELDS, "上限"),
    ...buildAreaSheetColumnSpecs(plan, PRICE_PLAN_SHEET_FIELDS),
    ...buildAreaSheetColumnSpecs(table, PRICE_TABLE_COLUMN_FIELDS),
    ...buildAreaSheetColumnSpecs({ tierId }, { tierId: TIER_ID_COLUMN_FIELD }, USAGE_HEADING_PATTERN, "m3(/月)?"),
    ...buildAreaSheetColumnSpecs({ basicCharge: sharedBasicCharge }, TIER_COLUMN_FIELDS),
    ...[...tiers].flatMap(([id, each]) =>
      buildAreaSheetColumnSpecs(each, TIER_COLUMN_FIELDS, escapeRegExp(normaliseHeading(id))),
    ),
  ];
  const lacksBasePrices = columns.length > 1 && ![...tiers.values()].some(({ baseUnitPrice }) => baseUnitPrice);
  const unread = header.columns.filter((column) => columns.every((declared) => declared.column !== column));
  if (lacksBasePrices) assertNoAdjustedPriceColumn(header, unread);
  // A table with a row for each kind of charge would otherwise pass for a list of codes and names.
  const namesChargesInRows = (row: InputSheetRow): boolean =>
    row.line > header.anchor.line &&
    unread.some((column) =>
      headingMatches(column.getCellText(row), ...TIER_COLUMN_FIELDS.baseUnitPrice.headingPatterns),
    );
  const hasChargesInRows = tiers.size === 0 && header.sheet.head.some(namesChargesInRows);
  return columns.length > 1 && !hasChargesInRows ? { ...fields, columns } : undefined;
}

function findAreaSheetMainTableColumns(header: InputTableHeader): Omit<AreaSheetLayout, "columns"> {
  const area = findColumnsForFields(header, AREA_WIDE_SHEET_FIELDS);
  const plan = findColumnsForFields(header, PRICE_PLAN_SHEET_FIELDS);
  const tierId = findInputColumnByHeading(header, TIER_ID_COLUMN_FIELD.headingPatterns) ?? findUsageBandColumn(header);
  const tiers: AreaSheetLayout["tiers"] = new Map();
  const bands: AreaSheetLayout["bands"] = new Map();
  const candidateColumns = header.columns.filter((column) => column !== tierId);
  for (const [id, columns] of groupByKey(candidateColumns, (column) => parseTierHeading(column)?.tier ?? "")) {
    const found = findColumnsForFields({ ...header, columns }, TIER_COLUMN_FIELDS, (column) =>
      id ? keepTruthy(parseTierHeading(column)?.name) : listHeadingMatchVariants(column),
    );
    const [band, ...others] = Object.values(found).flatMap((column) => parseUsageBandInHeading(column) ?? []);
    const other = others.find((each) => createPlaceholderTierId(each) !== createPlaceholderTierId(band ?? each));
    if (band && other)
      throw createSheetRowRefusal(
        other.column.sheet,
        header.anchor,
        describeConflictingUsageBands(band.column.displayNameWithPosition, other.column.displayNameWithPosition),
      );
    if (band) bands.set(id, band);
    // If no column names the tiers, a heading that says only "upper limit" (上限) is the formula's cap, not a tier's
    // limit.
    const loneLimit = id === "" && !tierId ? found.upTo : undefined;
    if (loneLimit?.title.startsWith("上限")) area.cap ??= loneLimit;
    if (loneLimit) delete found.upTo;
    if (Object.keys(found).length > 0) tiers.set(id, found);
  }
  const untieredBasicCharge = tiers.size > 1 ? tiers.get("")?.basicCharge : undefined;
  if (tiers.size > 1) tiers.delete("");
  const sharedBasicCharge = [...tiers.values()].some(({ basicCharge }) => basicCharge)
    ? undefined
    : untieredBasicCharge;
  return {
    area,
    plan,
    table: findColumnsForFields(header, PRICE_TABLE_COLUMN_FIELDS),
    tierId: tiers.has("") ? tierId : undefined,
    tiers,
    bands,
    sharedBasicCharge,
  };
}

/**
 * Finds a usage column that can identify the tiers when no other column does. Its cells have to be bands, not bare
 * numbers.
 */
function findUsageBandColumn(header: InputTableHeader): InputSheetColumn | undefined {
  const column = findInputColumnByHeading(header, [USAGE_HEADING_PATTERN]);
  return column?.sheet.head.some((row) => findQualifier("band", column.getCellText(row))) ? column : undefined;
}

/**
 * Refuses a table of one month's adjusted prices, such as gencho's own CSV for billing systems. A tariff needs the
 * prices before the adjustment.
 */
function assertNoAdjustedPriceColumn(header: InputTableHeader, columns: readonly InputSheetColumn[]): void {
  const adjusted = columns.find(({ title }) => findQualifier("price", title)?.value === "adjusted");
  if (!adjusted) return;
  const { en, ja } = adjusted.displayNameWithPosition;
  throw createSheetRowRefusal(adjusted.sheet, header.anchor, {
    en: `this is a table of a month's prices, not a tariff: ${en} holds prices after the adjustment. Import a table of base unit prices (基準単位料金), such as the exported area sheet.`,
    ja: `${ja}は原料費調整の後の金額で、この表は、月ごとの料金の一覧です。料金表としては取り込めません。書き出した区域の一覧表など、約款の基準単位料金を書いた表を取り込んでください。`,
  });
}
