import { type Amount, formatAtLeastTwoDecimals, formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { listDistinct } from "../../../core/lists.ts";
import { Refusal } from "../../../core/refusal.ts";
import { toExcelColumnLetters } from "../../../input/tables/sheet.ts";
import { type ContractVolumes, listPriceTableRows, type PriceTable, type Tier } from "../../../pricing/terms.ts";
import { idFieldSchema } from "../../schemas/area-schema.ts";
import { PRICE_TABLE_COLUMN_FIELDS, TIER_COLUMN_FIELDS } from "../fields/main-sheet-fields.ts";
import { isSameNumberOrName, NONE_CELL_VALUE, preferEnteredValue } from "../fields/sheet-field.ts";
import { type ParsedSheetPriceTable } from "../read/parsed-rows.ts";
import { assertNoGapBetweenTiers } from "../read/usage-bands.ts";
import { type SheetApplyContext } from "./context.ts";

export interface PriceTableApplyContext extends SheetApplyContext {
  /** The ids of the tiers for which the sheet has a limit column. Undefined if each row of the sheet is one tier. */
  tiersWithLimitColumn?: string[];
  /** The prefix for a column's name in a message. It names the plan and its season, if there are several. */
  columnPrefix: string;
}

/**
 * Gives rows the ids A, B, C… by position. The sheet uses these for blocks, and for tiers whose own ids do not fit in a
 * heading.
 */
export function assignLetterIds<Row extends { id: string }>(rows: readonly Row[]): Row[] {
  return rows.map((row, index) => ({ ...row, id: toExcelColumnLetters(index + 1) }));
}

/** Pads a cell's amount of yen to at least two decimals. A blank cell and "none" pass through unchanged. */
export function normaliseYenCell(entered: string | undefined): string | undefined {
  return entered === NONE_CELL_VALUE ? entered : entered && formatAtLeastTwoDecimals(toDecimal(entered));
}

export function hasPriceTableCells({ tiers, method, tierNames }: ParsedSheetPriceTable): boolean {
  return tiers.size > 0 || tierNames !== undefined || (method ?? NONE_CELL_VALUE) !== NONE_CELL_VALUE;
}

/** Returns the existing price table after applying one row of the sheet. */
export function applyPriceTableRow(
  entered: ParsedSheetPriceTable,
  existing: PriceTable | undefined,
  context: PriceTableApplyContext,
): PriceTable {
  const contractCharges = applyContractChargeCells(entered, existing?.contractCharges, context);
  const rows = (existing && listPriceTableRows(existing)) ?? [];
  const isBlocks = entered.method ? entered.method === "blocks" : existing?.blocks !== undefined;
  const { tierNames } = entered;
  const blocks = isBlocks ? applyUsagePriceBlockCells(entered, assignLetterIds(rows), context) : undefined;
  const existingTiers = tierNames || existing?.blocks ? assignLetterIds(rows) : rows;
  const tiers = blocks
    ? assignLetterIds(listPriceTableRows(blocks) ?? [])
    : applyTierCells(entered.tiers, existingTiers, context);
  for (const [index, name] of [...entered.tiers.keys()].entries()) {
    const start = entered.starts?.get(name);
    const tierIndex = tiers.findIndex(({ id }) => isSameNumberOrName(id, blocks ? toBlockLetter(name, index) : name));
    if (start && tierIndex >= 0) assertNoGapBetweenTiers(start, tiers[tierIndex - 1]?.upTo);
  }
  if (blocks) return { ...blocks, contractCharges };
  return { tiers: tierNames ? applyTierNamesCell(tiers, tierNames) : tiers, contractCharges };
}

/**
 * Returns the charges per contracted m³ after applying a row's cells, or undefined if the table has no such charges.
 */
export function applyContractChargeCells(
  entered: ParsedSheetPriceTable,
  existing: ContractVolumes | undefined,
  { requireValue, columnPrefix }: PriceTableApplyContext,
): ContractVolumes | undefined {
  const resolveTimeOfDayCharge = (name: "daytime" | "nighttime"): Amount =>
    entered[name] === NONE_CELL_VALUE
      ? "0.00"
      : preferEnteredValue(normaliseYenCell(entered[name]), existing?.[name] ?? "0.00");
  const daytime = resolveTimeOfDayCharge("daytime");
  const nighttime = resolveTimeOfDayCharge("nighttime");
  const maxHourly = preferEnteredValue(normaliseYenCell(entered.maxHourly), existing?.maxHourly);
  if (maxHourly === NONE_CELL_VALUE || (maxHourly === undefined && daytime === "0.00" && nighttime === "0.00"))
    return undefined;
  return {
    maxHourly: requireValue(maxHourly, columnPrefix + PRICE_TABLE_COLUMN_FIELDS.maxHourly.title, ""),
    daytime,
    nighttime,
  };
}

function applyTierNamesCell(tiers: readonly Tier[], text: string): Tier[] {
  const names = [/\s+/, /\s*[、,，]\s*/]
    .map((separator) => text.split(separator))
    .find(({ length }) => length === tiers.length);
  if (names)
    return tiers.map((tier, index) => ({ ...tier, id: idFieldSchema.safeParse(names[index]).data ?? tier.id }));
  throw new Refusal({
    en: `${PRICE_TABLE_COLUMN_FIELDS.tierNames.title} needs a name for each of the ${tiers.length} tiers.`,
    ja: `「${PRICE_TABLE_COLUMN_FIELDS.tierNames.title}」には、${tiers.length}つの料金表の名前を、空白で区切って入力してください。`,
  });
}

/** Converts a block's name to its letter. For example, "second block" (第2段階) becomes B. */
function toBlockLetter(name: string, index: number): string {
  const number = /^\D*(\d+)\D*$/.exec(name)?.[1];
  return /^[A-Z]?$/.test(name) ? name : toExcelColumnLetters(Number(number ?? index + 1));
}

function applyUsagePriceBlockCells(
  { tiers: entered }: ParsedSheetPriceTable,
  existing: readonly Tier[],
  context: PriceTableApplyContext,
): PriceTable {
  const [first, ...others] = [...entered.values()].flatMap(({ basicCharge }) => basicCharge ?? []);
  if (first && others.some((other) => !isSameNumberOrName(other, first) && !toDecimal(other).isZero()))
    throw new Refusal({
      en: `${context.columnPrefix}段階別 (blocks) has one basic charge. Give it under A基本料金 alone, or write 区分別 (tiers) if each tier has its own.`,
      ja: `${context.columnPrefix}段階別の料金では、基本料金は1つです。「A基本料金」だけに入力してください。料金表ごとに基本料金が違う場合は、「区分別」です。`,
    });
  const basicCharge = context.requireValue(
    preferEnteredValue(normaliseYenCell(first), existing[0]?.basicCharge),
    `${context.columnPrefix}A${TIER_COLUMN_FIELDS.basicCharge.title}`,
    "",
  );
  const cells = new Map(
    [...entered].map(([name, each], index) => [toBlockLetter(name, index), { ...each, basicCharge: first }]),
  );
  // Blocks share the one basic charge above, so a block without its own is not reported as missing.
  const requireValue: SheetApplyContext["requireValue"] = (value, title, placeholder) =>
    title.endsWith(TIER_COLUMN_FIELDS.basicCharge.title)
      ? placeholder
      : context.requireValue(value, title, placeholder);
  const blocks = applyTierCells(cells, existing, { ...context, requireValue }).map(({ upTo, baseUnitPrice }) => ({
    upTo,
    baseUnitPrice,
  }));
  return { basicCharge, blocks };
}

/**
 * Returns a table's tiers after applying the sheet's cells. Tiers that the sheet leaves out stay, unless they follow a
 * tier that the sheet gives with both prices and no limit.
 */
function applyTierCells(
  entered: ParsedSheetPriceTable["tiers"],
  existing: readonly Tier[],
  { requireValue, columnPrefix, tiersWithLimitColumn }: PriceTableApplyContext,
): Tier[] {
  if (entered.has("") && existing.length > 1)
    throw new Refusal({
      en: "the area has several tiers. Name the tier in each heading, as in A基本料金.",
      ja: "料金表が複数ある区域です。「A基本料金」のように、どの料金表の値かを見出しに書いてください。",
    });
  if (entered.size === 0 && existing.length > 0) return [...existing];
  const ids = existing.map(({ id }) => id);
  const enteredById = new Map(
    [...entered].map(([name, cells]) => [
      name ? (ids.find((id) => isSameNumberOrName(id, name)) ?? name) : (ids[0] ?? "A"),
      cells,
    ]),
  );
  const allIds = [...enteredById.keys()].some((id) => ids.includes(id))
    ? listDistinct([...ids, ...enteredById.keys()])
    : [...enteredById.keys()];
  const lastEnteredId = allIds.findLast((id) => enteredById.has(id));
  const tiers: Tier[] = [];
  for (const id of allIds.length > 0 ? allIds : ["A"]) {
    const cells = enteredById.get(id) ?? {};
    const existingTier = existing.find((tier) => tier.id === id);
    const hasLimitColumn = tiersWithLimitColumn?.some((each) => isSameNumberOrName(each, id)) ?? true;
    const isOpenEnded =
      id === lastEnteredId && !cells.upTo && cells.basicCharge && cells.baseUnitPrice && hasLimitColumn;
    const upTo =
      cells.upTo === NONE_CELL_VALUE || isOpenEnded
        ? undefined
        : preferEnteredValue(cells.upTo && formatDecimal(toDecimal(cells.upTo)), existingTier?.upTo);
    const requirePrice = (name: "basicCharge" | "baseUnitPrice"): Amount =>
      requireValue(
        preferEnteredValue(normaliseYenCell(cells[name]), existingTier?.[name]),
        columnPrefix + id + TIER_COLUMN_FIELDS[name].title,
        "",
      );
    if (id !== lastEnteredId && allIds.at(-1) !== id)
      requireValue(upTo, columnPrefix + id + TIER_COLUMN_FIELDS.upTo.title, "");
    tiers.push({ id, upTo, basicCharge: requirePrice("basicCharge"), baseUnitPrice: requirePrice("baseUnitPrice") });
    if (id === lastEnteredId && upTo === undefined) break;
  }
  return tiers;
}
