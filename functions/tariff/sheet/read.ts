import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { type Account, type Remark } from "../../input/tables/account.ts";
import { readSheets } from "../../input/tables/open.ts";
import { type Row, type Sheet } from "../../input/tables/sheet.ts";
import { nameKey } from "../area.ts";
import { isSame } from "./field.ts";
import { AREA_FIELDS, HELP_SHEET, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS, TIER_ID } from "./fields.ts";
import { joinedByArea, readFurtherSheet } from "./further-sheets.ts";
import { columnsIn, findSheetLayout, type SheetLayout } from "./layout.ts";
import {
  namesNoArea,
  newSheetArea,
  readRows,
  type SheetArea,
  type SheetPlan,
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
  readRows(sheet, { header: layout.header, figures, labels }, account, rows);
  return { own: rows.areas };
}

/** Gathers rows into areas. A row with no code and no name goes on with the one above. */
class AreaRows {
  private readonly sheet: Sheet;
  private readonly layout: SheetLayout;
  private readonly byKey = new Map<string, SheetArea>();
  private last?: { area: SheetArea; plan: SheetPlan; table: SheetTable; row: Row };

  constructor(sheet: Sheet, layout: SheetLayout) {
    this.sheet = sheet;
    this.layout = layout;
  }

  get areas(): SheetArea[] {
    return [...this.byKey.values()];
  }

  forgetLast(): void {
    this.last = undefined;
  }

  add(written: Row): void {
    const { layout } = this;
    const row = withDittosFilled(written, this.last?.row);
    const area = this.areaOf(row);
    const { planId, planName } = take({}, row, layout.plan, PLAN_FIELDS);
    const goesOn = !planId && !planName && this.last?.area === area ? this.last.plan : undefined;
    const namesakes = area.plans.filter((each) => isSame(each.planName ?? "", planName ?? ""));
    const withItsId = area.plans.find((each) => planId && each.planId === planId);
    const named = withItsId ?? namesakes.find((each) => !planId || (planName && !each.planId));
    const plan: SheetPlan = goesOn ?? named ?? { tables: [] };
    if (!area.plans.includes(plan)) area.plans.push(plan);
    const table = this.tableOf(plan, row);
    this.last = { area, plan, table, row };
    take(area, row, layout.area, AREA_FIELDS);
    take(plan, row, layout.plan, PLAN_FIELDS);
    take(table, row, layout.table, TABLE_FIELDS);
    if (layout.area.prices && layout.prices && area.prices !== layout.prices)
      throw layout.area.prices.refuse(row, {
        en: "The headings of the prices say otherwise.",
        ja: "料金の見出しの「税込」「税抜」と合っていません。",
      });
    for (const [heading, columns] of layout.tiers) {
      if (Object.values(columns).every((column) => column.isEmpty(row))) continue;
      const id = layout.tierId?.read(row, TIER_ID.parse, TIER_ID.advice) ?? heading;
      table.tiers.set(id, take(table.tiers.get(id) ?? {}, row, columns, TIER_FIELDS));
    }
  }

  /** Where each row is a tier, one with no period goes on with the table above. */
  private tableOf(plan: SheetPlan, row: Row): SheetTable {
    const { period } = take({}, row, { period: this.layout.table.period }, TABLE_FIELDS);
    if (!period && this.layout.tierId && this.last?.plan === plan) return this.last.table;
    const table = plan.tables.find((each) => each.period === period) ?? { tiers: new Map() };
    if (!plan.tables.includes(table)) plan.tables.push(table);
    return table;
  }

  private areaOf(row: Row): SheetArea {
    const { sheet, layout } = this;
    const { code, name } = take({}, row, { code: layout.area.code, name: layout.area.name }, AREA_FIELDS);
    const above = this.last?.area;
    const isDitto = (name === undefined || nameKey(name) === nameKey(above?.name ?? "")) && code === undefined;
    if (
      above &&
      isDitto &&
      (name ?? layout.tierId ?? layout.plan.planId ?? layout.plan.planName ?? layout.table.period)
    )
      return above;
    if (!code && !name) throw namesNoArea(sheet, row);
    const key = code?.toLowerCase() ?? `name ${nameKey(name ?? "")}`;
    const limitsShown = [...layout.tiers].filter(([, { upTo }]) => upTo).map(([id]) => id);
    const area = this.byKey.get(key) ?? {
      ...newSheetArea(sheet, row, { code, name }),
      prices: layout.prices,
      limitsShown: limitsShown.includes("") ? undefined : limitsShown,
    };
    this.byKey.set(key, area);
    return area;
  }
}
