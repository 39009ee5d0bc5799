import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FileRefusal, quoted } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { type Band, parseBand } from "../../input/qualifiers/bands.ts";
import { shownText } from "../../input/qualifiers/shown.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type Account, type Remark } from "../../input/tables/account.ts";
import { type Column } from "../../input/tables/column.ts";
import { readSheets } from "../../input/tables/open.ts";
import { type Row, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { nameKey } from "../area.ts";
import { parseTier, withBands } from "./bands.ts";
import { amountColumns, namesOfColumns } from "./column-names.ts";
import { isSame } from "./field.ts";
import { AREA_FIELDS, HELP_SHEET, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS, TIER_ID } from "./fields.ts";
import { joinedByArea, readFurtherSheet } from "./further-sheets.ts";
import { type Columns } from "./headings.ts";
import { columnsIn, findSheetLayout, type SheetLayout } from "./layout.ts";
import {
  namesNoArea,
  newSheetArea,
  readRows,
  type SaidBand,
  type SheetArea,
  type SheetPlan,
  type SheetRow,
  type SheetTable,
  take,
  withDittosFilled,
} from "./said.ts";

const UNRECOGNISED: Words = {
  en: 'no table of areas was found. Head one 区域コード, 区域名, 原料, 基準平均原料価格, A基本料金…, or get a form with "gencho areas export FILE".',
  ja: "区域の一覧表が見つかりません。見出しに「区域コード」「区域名」「原料」「基準平均原料価格」「A基本料金」などを入れるか、書き出したひな形をお使いください。",
};

export async function readAreaSheet(file: InputFile): Promise<{ areas: SheetArea[]; remarks: Remark[] }> {
  const { tables, remarks } = await readSheets(file, readOne, UNRECOGNISED);
  const areas = joinedByArea(
    tables.flatMap(({ own = [] }) => own),
    tables.flatMap(({ further = [] }) => further),
  );
  if (areas.length > 0) return { areas, remarks };
  const message = {
    en: "the table has no area. Fill in a row for each.",
    ja: "区域が1つも書かれていません。1行に1区域ずつ入力してください。",
  };
  throw new FileRefusal({ file: file.name, message }, ...remarks);
}

function readOne(sheet: Sheet, account: Account): { own?: SheetArea[]; further?: SheetArea[] } | undefined {
  if (sheet.name === HELP_SHEET) return {};
  const further = readFurtherSheet(sheet, account);
  if (further) return { further };
  const layout = findSheetLayout(sheet);
  if (!layout) return undefined;
  const labels = present(layout.area.code, layout.area.name);
  const figures = columnsIn(layout).filter((column) => !labels.includes(column));
  const rows = new AreaRows(sheet, layout);
  readRows(
    sheet,
    {
      header: layout.header,
      figures,
      labels,
      namesOf: namesOfColumns(layout),
      amounts: amountColumns(layout),
      hasOthers: hasPrices(layout),
    },
    account,
    rows,
  );
  return { own: rows.finish() };
}

function hasPrices({ tiers, plan }: SheetLayout): boolean {
  return tiers.size > 0 || plan.equipmentCharge !== undefined;
}

function keyOf(code: string | undefined, name = ""): string {
  return code?.toLowerCase() ?? `name ${nameKey(name)}`;
}

function describePartial({ line }: Row, words: string): Words {
  return {
    en: `row ${line} says ${quoted(words).en}, and the rest of its area does not. Take the word out if the row is final, or else remove the row.`,
    ja: `${line}行目に${quoted(words).ja}とあるため、この区域の料金の一部だけを取り込むことになります。確定していれば言葉を消し、そうでなければ行を削除してください。`,
  };
}

/** Gathers rows into areas. A row with no code and no name goes on with the one above. */
class AreaRows {
  private readonly sheet: Sheet;
  private readonly layout: SheetLayout;
  private readonly byKey = new Map<string, SheetArea>();
  private readonly bands = new Map<SheetTable, Map<string, SaidBand[]>>();
  private readonly left: { row: Row; words: string; key?: string }[] = [];
  private last?: { area: SheetArea; plan: SheetPlan; table: SheetTable; row: Row };

  constructor(sheet: Sheet, layout: SheetLayout) {
    this.sheet = sheet;
    this.layout = layout;
  }

  /** Once every row has been added. */
  finish(): SheetArea[] {
    for (const [table, bands] of this.bands) Object.assign(table, withBands(table.tiers, bands));
    const partial = this.left.find(({ key = "" }) => this.byKey.has(key));
    if (partial) throw refuseRow(this.sheet, partial.row, describePartial(partial.row, partial.words));
    return [...this.byKey.values()];
  }

  /** An area with one of its rows left out would be half revised. */
  leave(row: Row, words: string): void {
    const code = this.layout.area.code?.text(row) || undefined;
    const name = this.layout.area.name?.text(row) || undefined;
    const above = [...this.byKey].find(([, area]) => area === this.last?.area)?.[0];
    const isOwn = code !== undefined || name !== undefined;
    const isAnother = this.layout.tierId ?? this.layout.plan.planName ?? this.layout.table.period;
    if (isAnother) this.left.push({ row, words, key: isOwn ? keyOf(code, name) : above });
  }

  forgetLast(): void {
    this.last = undefined;
  }

  add(written: Row, words: TableWords): void {
    const { layout } = this;
    const row = withDittosFilled(written, this.last?.row);
    const reading: SheetRow = { row, words, taxClaims: [] };
    const area = this.areaOf(reading);
    const { planId, planName } = take({}, reading, layout.plan, PLAN_FIELDS);
    const goesOn = !planId && !planName && this.last?.area === area ? this.last.plan : undefined;
    const namesakes = area.plans.filter((each) => isSame(each.planName ?? "", planName ?? ""));
    const withItsId = area.plans.find((each) => planId && each.planId === planId);
    const named = withItsId ?? namesakes.find((each) => !planId || (planName && !each.planId));
    const plan: SheetPlan = goesOn ?? named ?? { tables: [] };
    if (!area.plans.includes(plan)) area.plans.push(plan);
    const table = this.tableOf(plan, reading);
    this.last = { area, plan, table, row };
    take(area, reading, layout.area, AREA_FIELDS);
    take(plan, reading, layout.plan, PLAN_FIELDS);
    take(table, reading, layout.table, TABLE_FIELDS);
    const ofTiers: SheetRow = { row, words, taxClaims: [] };
    for (const [heading, columns] of layout.tiers) {
      if (Object.values(columns).some((column) => !column.isEmpty(row))) this.addTier(table, heading, columns, ofTiers);
    }
    // Where every price of the table says so, that is what the area's prices are. Any other amount only has to agree.
    const prices = [...layout.tiers.values()].flatMap(({ basicCharge, baseUnitPrice }) =>
      present(basicCharge, baseUnitPrice),
    );
    const isOfAll = ofTiers.taxClaims.length >= prices.filter((column) => !column.isEmpty(row)).length;
    if (isOfAll) area.prices ??= ofTiers.taxClaims[0]?.side;
    area.taxClaims.push(...reading.taxClaims, ...ofTiers.taxClaims);
  }

  private addTier(table: SheetTable, heading: string, columns: Columns<typeof TIER_FIELDS>, reading: SheetRow): void {
    const { row } = reading;
    const { tierId } = this.layout;
    const named = tierId?.read(row, () => parseTier(shownText(row, tierId)), TIER_ID.advice);
    const id = named?.id ?? heading;
    table.tiers.set(
      id,
      take(table.tiers.get(id) ?? {}, reading, { basicCharge: this.layout.commonCharge, ...columns }, TIER_FIELDS),
    );
    const inCell = (column: Column | undefined, band: Band | undefined): SaidBand | undefined =>
      column &&
      band && { ...band, place: column.placeIn(row), refuse: (message) => refuseRow(this.sheet, row, message) };
    const headed = this.layout.bands.get(heading);
    const limit = columns.upTo && parseBand(shownText(row, columns.upTo));
    const said = present(
      inCell(columns.upTo, limit),
      inCell(tierId, named?.band),
      headed && {
        ...headed,
        place: headed.column.withPlace,
        refuse: (message: Words) => refuseRow(this.sheet, row, message),
      },
    );
    this.bands.set(table, (this.bands.get(table) ?? new Map()).set(id, said));
  }

  /** Where each row is a tier, one with no period goes on with the table above. */
  private tableOf(plan: SheetPlan, reading: SheetRow): SheetTable {
    const { period } = take({}, reading, { period: this.layout.table.period }, TABLE_FIELDS);
    if (!period && this.layout.tierId && this.last?.plan === plan) return this.last.table;
    const table = plan.tables.find((each) => each.period === period) ?? { tiers: new Map() };
    if (!plan.tables.includes(table)) plan.tables.push(table);
    return table;
  }

  private areaOf(reading: SheetRow): SheetArea {
    const { sheet, layout } = this;
    const { row } = reading;
    const { code, name } = take({}, reading, { code: layout.area.code, name: layout.area.name }, AREA_FIELDS);
    const above = this.last?.area;
    const isDitto = (name === undefined || nameKey(name) === nameKey(above?.name ?? "")) && code === undefined;
    if (
      above &&
      isDitto &&
      (name ?? layout.tierId ?? layout.plan.planId ?? layout.plan.planName ?? layout.table.period)
    )
      return above;
    if (!code && !name) throw namesNoArea(sheet, row);
    const key = keyOf(code, name);
    const limitsShown = [...layout.tiers].filter(([, { upTo }]) => upTo).map(([id]) => id);
    const area = this.byKey.get(key) ?? {
      ...newSheetArea(sheet, row, { code, name }),

      limitsShown: limitsShown.includes("") ? undefined : limitsShown,
    };
    this.byKey.set(key, area);
    return area;
  }
}
