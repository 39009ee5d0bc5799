import { groupBy, present } from "../../core/lists.ts";
import { saidOf } from "../../input/qualifiers/reading.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type Header } from "../../input/tables/header.ts";
import { refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { describeOtherBand, nameOfBand } from "./bands.ts";
import { AREA_FIELDS, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS, TIER_ID, USAGE } from "./fields.ts";
import { bandOf, type Columns, find, findAll, type HeadedBand, headersOfAreas, keysOf, splitTier } from "./headings.ts";

export interface SheetLayout {
  header: Header;
  area: Columns<typeof AREA_FIELDS>;
  plan: Columns<typeof PLAN_FIELDS>;
  table: Columns<typeof TABLE_FIELDS>;
  /** Where each row is one tier. */
  tierId?: Column;
  /** By tier. Under "" are the columns that name none. */
  tiers: Map<string, Columns<typeof TIER_FIELDS>>;
  /** The one basic charge of tiers that have none of their own, as blocks do. */
  commonCharge?: Column;
  /** By tier, where its headings say what usage it is for. */
  bands: Map<string, HeadedBand>;
}

export function findSheetLayout(sheet: Sheet): SheetLayout | undefined {
  for (const header of headersOfAreas(sheet)) {
    const isByMonth = header.columns.some(({ title }) => headerKey(title) === "検針月");
    if (isByMonth) refuseAdjusted(header, header.columns);
    const layout = layoutUnder(header);
    if (columnsIn(layout).length > 1) return checked(layout);
  }
  return undefined;
}

function layoutUnder(header: Header): SheetLayout {
  const area = findAll(header, AREA_FIELDS);
  const plan = findAll(header, PLAN_FIELDS);
  const tierId = find(header, TIER_ID, keysOf) ?? columnOfBands(header);
  const tiers: SheetLayout["tiers"] = new Map();
  const bands: SheetLayout["bands"] = new Map();
  const ofTiers = header.columns.filter((column) => column !== tierId);
  for (const [id, columns] of groupBy(ofTiers, (column) => splitTier(column).tier)) {
    const found = findAll({ ...header, columns }, TIER_FIELDS, (column) =>
      id ? splitTier(column).keys : keysOf(column),
    );
    const [band, ...others] = Object.values(found).flatMap((column) => bandOf(column) ?? []);
    const other = others.find((each) => nameOfBand(each) !== nameOfBand(band ?? each));
    if (band && other)
      throw refuseRow(
        other.column.sheet,
        header.anchor,
        describeOtherBand(band.column.withPlace, other.column.withPlace),
      );
    if (band) bands.set(id, band);
    // With no column of tiers, a lone 上限 is the formula's.
    const loneLimit = id === "" && !tierId ? found.upTo : undefined;
    if (loneLimit?.title.startsWith("上限")) area.cap ??= loneLimit;
    if (loneLimit) delete found.upTo;
    if (Object.keys(found).length > 0) tiers.set(id, found);
  }
  const ofAll = tiers.size > 1 ? tiers.get("")?.basicCharge : undefined;
  if (tiers.size > 1) tiers.delete("");
  const commonCharge = [...tiers.values()].some(({ basicCharge }) => basicCharge) ? undefined : ofAll;
  return {
    header,
    area,
    plan,
    table: findAll(header, TABLE_FIELDS),
    tierId: tiers.has("") ? tierId : undefined,
    tiers,
    bands,
    commonCharge,
  };
}

/** A column of usages names the tiers where nothing else does, if its cells are bands and no bare numbers. */
function columnOfBands(header: Header): Column | undefined {
  const column = find(header, { ...TIER_ID, names: [USAGE] }, keysOf);
  return column?.sheet.head.some((row) => saidOf("band", column.text(row))) ? column : undefined;
}

export function columnsIn({ area, plan, table, tierId, tiers, commonCharge }: SheetLayout): Column[] {
  return present(
    tierId,
    commonCharge,
    ...[area, plan, table, ...tiers.values()].flatMap((columns) => Object.values(columns)),
  );
}

function checked(layout: SheetLayout): SheetLayout {
  const { header, tiers } = layout;
  const read = columnsIn(layout);
  const hasBasePrices = [...tiers.values()].some(({ baseUnitPrice }) => baseUnitPrice);
  if (!hasBasePrices)
    refuseAdjusted(
      header,
      header.columns.filter((column) => !read.includes(column)),
    );
  return layout;
}

/** A table of some month's prices, such as gencho's own for the billing system, is no tariff. */
function refuseAdjusted(header: Header, columns: readonly Column[]): void {
  const adjusted = columns.find(({ title }) => saidOf("price", title)?.value === "adjusted");
  if (!adjusted) return;
  const { en, ja } = adjusted.withPlace;
  throw refuseRow(adjusted.sheet, header.anchor, {
    en: `this is a table of a month's prices, and no tariff: ${en} holds prices after the adjustment. Import a table of the terms' base prices (基準単位料金), such as the exported sheet of areas.`,
    ja: `${ja}は原料費調整の後の金額で、この表は、月ごとの料金の一覧です。料金表としては取り込めません。書き出した区域の一覧表など、約款の基準単位料金を書いた表を取り込んでください。`,
  });
}
