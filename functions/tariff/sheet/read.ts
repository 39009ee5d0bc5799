import { exact } from "../../core/decimal.ts";
import { labelled, type Message, verbatim, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { attempt } from "../../core/refusal.ts";
import { type Fault, FileRefusal, MOST_FAULTS_OF_A_TABLE } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { type Account, type Remark } from "../../input/tables/account.ts";
import { type RowReader, readBody } from "../../input/tables/body.ts";
import { headerKey, isDittoMark, troubleWith } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { readSheets } from "../../input/tables/open.ts";
import { faultIn, filledCells, type Row, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { parseAmount, tidy } from "../../input/values.ts";
import { nameKey } from "../area.ts";
import { AREA_FIELDS, EXAMPLE_MARK, type Field, PLAN_FIELDS, type Said, TIER_FIELDS, TIER_ID } from "./fields.ts";
import { columnsIn, findSheetLayout, type SheetLayout } from "./layout.ts";

export interface SheetPlan extends Said<typeof PLAN_FIELDS> {
  /** In the sheet's order. Under "" is a tier that it does not name. */
  tiers: Map<string, Said<typeof TIER_FIELDS>>;
}

/** All that a sheet's rows say of one area. */
export interface SheetArea extends Said<typeof AREA_FIELDS> {
  plans: SheetPlan[];
  /** The tiers that the sheet has a cell for the limit of. Undefined where each row is a tier. */
  limitsShown?: string[];
  /** A fault at the area's first row. */
  fault(message: Message): Fault;
}

const UNRECOGNISED: Words = {
  en: 'no table of areas was found. Head one 区域コード, 区域名, 原料, 基準平均原料価格, A基本料金…, or get a form with "gencho areas export FILE".',
  ja: "区域の一覧表が見つかりません。見出しに「区域コード」「区域名」「原料」「基準平均原料価格」「A基本料金」などを入れるか、書き出したひな形をお使いください。",
};

export async function readAreaSheet(file: InputFile): Promise<{ areas: SheetArea[]; remarks: Remark[] }> {
  const { tables, remarks } = await readSheets(file, readAreas, UNRECOGNISED);
  if (tables.flat().length > 0) return { areas: tables.flat(), remarks };
  const message = {
    en: "the table has no area. Fill in a row for each.",
    ja: "区域が1つも書かれていません。1行に1区域ずつ入力してください。",
  };
  throw new FileRefusal({ file: file.name, message }, ...remarks);
}

function readAreas(sheet: Sheet, account: Account): SheetArea[] | undefined {
  const layout = findSheetLayout(sheet);
  if (!layout) return undefined;
  const labels = present(layout.area.code, layout.area.name);
  const figures = columnsIn(layout).filter((column) => !labels.includes(column));
  const rows = new AreaRows(sheet, layout);
  const faults: Fault[] = [];
  const read: RowReader = (row) => {
    const label = labels.map((column) => column.text(row)).join("");
    const isEmpty = figures.every((column) => column.isEmpty(row));
    if (label.includes(EXAMPLE_MARK)) return "example";
    if (isEmpty && (label === "" || filledCells(row).length === 1)) return "note";
    if (/^(合計|小計|総計|計|平均|total)$/.test(headerKey(label))) return "total";
    const fault = attempt(() => rows.add(row));
    if (fault instanceof FileRefusal) faults.push(...fault.found);
    return undefined;
  };
  readBody(sheet, { header: layout.header, figures, labels, wordsCount: true }, account, read, () => rows.forgetLast());
  if (faults.length > 0) throw new FileRefusal(...faults.slice(0, MOST_FAULTS_OF_A_TABLE));
  return rows.areas;
}

/** Gathers rows into areas. A row with no code and no name goes on with the one above. */
class AreaRows {
  private readonly sheet: Sheet;
  private readonly layout: SheetLayout;
  private readonly byKey = new Map<string, SheetArea>();
  private last?: { area: SheetArea; plan: SheetPlan; row: Row };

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
    const above = this.last?.row.cells;
    const row = {
      ...written,
      cells: written.cells.map((cell, index) => (above && isDittoMark(tidy(cell)) ? (above[index] ?? "") : cell)),
    };
    const area = this.areaOf(row);
    const { planId, planName } = take({}, row, layout.plan, PLAN_FIELDS);
    const goesOn = !planId && !planName && this.last?.area === area ? this.last.plan : undefined;
    const named = area.plans.find((each) => (planId ? each.planId === planId : each.planName === planName));
    const plan: SheetPlan = goesOn ?? named ?? { tiers: new Map() };
    if (!area.plans.includes(plan)) area.plans.push(plan);
    this.last = { area, plan, row };
    take(area, row, layout.area, AREA_FIELDS);
    take(plan, row, layout.plan, PLAN_FIELDS);
    if (layout.area.prices && layout.prices && area.prices !== layout.prices)
      throw layout.area.prices.refuse(row, {
        en: "The headings of the prices say otherwise.",
        ja: "料金の見出しの「税込」「税抜」と合っていません。",
      });
    for (const [heading, columns] of layout.tiers) {
      if (Object.values(columns).every((column) => column.isEmpty(row))) continue;
      const id = layout.tierId?.read(row, TIER_ID.parse, TIER_ID.advice) ?? heading;
      plan.tiers.set(id, take(plan.tiers.get(id) ?? {}, row, columns, TIER_FIELDS));
    }
  }

  private areaOf(row: Row): SheetArea {
    const { sheet, layout } = this;
    const { code, name } = take({}, row, { code: layout.area.code, name: layout.area.name }, AREA_FIELDS);
    const above = this.last?.area;
    const isDitto = (name === undefined || nameKey(name) === nameKey(above?.name ?? "")) && code === undefined;
    if (above && isDitto && (name ?? layout.tierId ?? layout.plan.planId ?? layout.plan.planName)) return above;
    if (!code && !name)
      throw refuseRow(sheet, row, {
        en: `row ${row.line} has figures, but names no area. Write its code or its name.`,
        ja: `${row.line}行目は、どの区域の値かが分かりません。コードか区域名を入力してください。`,
      });
    const key = code?.toLowerCase() ?? `name ${nameKey(name ?? "")}`;
    const limitsShown = [...layout.tiers].filter(([, { upTo }]) => upTo).map(([id]) => id);
    const area = this.byKey.get(key) ?? {
      plans: [],
      prices: layout.prices,
      limitsShown: limitsShown.includes("") ? undefined : limitsShown,
      fault: (message) => {
        const start = faultIn(sheet, row.line, verbatim(name ?? code ?? ""));
        return { ...start, message: labelled(start.message, message) };
      },
    };
    this.byKey.set(key, area);
    return area;
  }
}

/** Adds what a row says. Two rows of one area may repeat a cell, but not contradict it. */
function take<Name extends string>(
  said: Partial<Record<NoInfer<Name>, string>>,
  row: Row,
  columns: Partial<Record<NoInfer<Name>, Column>>,
  fields: Record<Name, Field>,
): Partial<Record<Name, string>> {
  for (const name of Object.keys(fields) as Name[]) {
    const column = columns[name];
    const { parse, advice } = fields[name];
    if (!column || /^[-−‐―—ー]*$/.test(column.text(row))) continue;
    if (isDittoMark(column.text(row)))
      throw column.refuse(row, {
        en: "No row above it was read. Write the value.",
        ja: "上の行を読み込んでいないため、値を直接入力してください。",
      });
    // Names are taken as they are typed, full-width letters and all.
    const value =
      troubleWith(column.text(row)) && !row.cells[column.index]?.startsWith("'")
        ? undefined
        : parse(row.cells[column.index] ?? "");
    if (value === undefined) throw column.refuse(row, advice);
    const earlier = said[name];
    if (earlier !== undefined && !isSame(earlier, value))
      throw column.refuse(row, {
        en: "An earlier row of the same area says otherwise. Make the two agree, or give each area its own code.",
        ja: "同じ区域の前の行と、値が異なります。どちらかを直すか、別の区域であれば別のコードを付けてください。",
      });
    said[name] = value;
  }
  return said;
}

export function isSame(a: string, b: string): boolean {
  const first = parseAmount(a);
  const second = parseAmount(b);
  return first !== undefined && second !== undefined ? exact(first).eq(second) : nameKey(a) === nameKey(b);
}
