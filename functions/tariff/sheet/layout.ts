import { labelled, type Words } from "../../core/language.ts";
import { groupBy, present } from "../../core/lists.ts";
import { type FileRefusal } from "../../input/fault.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { Column } from "../../input/tables/column.ts";
import { type Header, headersIn } from "../../input/tables/header.ts";
import { refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { type Field } from "./field.ts";
import { AREA_FIELDS, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS, TIER_ID } from "./fields.ts";

export type Columns<Fields> = Partial<Record<keyof Fields, Column>>;

export interface SheetLayout {
  header: Header;
  area: Columns<typeof AREA_FIELDS>;
  plan: Columns<typeof PLAN_FIELDS>;
  table: Columns<typeof TABLE_FIELDS>;
  /** Where each row is one tier. */
  tierId?: Column;
  /** By tier. Under "" are the columns that name none. */
  tiers: Map<string, Columns<typeof TIER_FIELDS>>;
  /** Where the headings of the prices say whether they include tax. */
  prices?: string;
}

/** The ids that a heading can carry. */
export const TIER_IN_HEADING = "[a-z]\\d?|\\d\\d?";
const TIER = `(?:料金表|区分)?(${TIER_IN_HEADING})(?:表|区分)?`;
const BRACKETS = /[([【][^)\]】]*[)\]】]/g;

function keysOf({ title, parts }: Pick<Column, "title" | "parts">): string[] {
  const whole = headerKey(title).replace(new RegExp(`\\((${TIER})\\)`), "$1");
  // Two roundings may differ by nothing but the word in their brackets.
  if (/端数.*\(税抜\)|\(税抜\).*端数/.test(whole)) return [`税抜${whole.replace(BRACKETS, "")}`];
  // A price of another time is no tariff to import.
  if (/旧|改定前|前[回月年]/.test(whole)) return [];
  return [whole, ...parts.map(headerKey)].map((key) => key.replace(BRACKETS, "").replace(/^(新(?!規)|改定後)/, ""));
}

function find(header: Header, { names }: Field, keysFor: (column: Column) => string[]): Column | undefined {
  const matching = (name: string): Column[] =>
    header.columns.filter((column) => keysFor(column).some((key) => new RegExp(`^(${name})$`).test(key)));
  return Column.only(header.anchor, names.map(matching).find(({ length }) => length > 0) ?? []);
}

export function findAll<Fields extends Record<string, Field>>(
  header: Header,
  fields: Fields,
  keysFor = keysOf as (column: Column) => string[],
): Columns<Fields> {
  const found = Object.entries(fields).map(([name, field]) => [name, find(header, field, keysFor)]);
  return Object.fromEntries(found.filter(([, column]) => column));
}

/** "A基本料金", "料金表A 基本料金" and "基本料金(A)" are each tier A and 基本料金. */
function splitTier(column: Column): [tier: string, key: string] {
  const [key = ""] = keysOf(column);
  const [, first, rest] = new RegExp(`^${TIER}の?(\\P{ASCII}.*)$`, "u").exec(key) ?? [];
  const [, start, last] = new RegExp(`^(.*?\\P{ASCII})${TIER}$`, "u").exec(key) ?? [];
  return [(first ?? last ?? "").toUpperCase(), rest ?? start ?? key];
}

/** Every row near the top that has a heading for an area's code or name. */
export function headersOfAreas(sheet: Sheet): Iterable<Header> {
  const isKey = (title: string): boolean =>
    [...AREA_FIELDS.code.names, ...AREA_FIELDS.name.names].some((name) =>
      keysOf({ title, parts: [] }).some((key) => new RegExp(`^(${name})$`).test(key)),
    );
  const isGroup = (title: string): boolean => new RegExp(`^${TIER}$`).test(headerKey(title));
  return headersIn(sheet, { isKey, isGroup });
}

export function findSheetLayout(sheet: Sheet): SheetLayout | undefined {
  for (const header of headersOfAreas(sheet)) {
    const layout = layoutUnder(header);
    if (columnsIn(layout).length > 1) return withUnitsChecked(layout);
  }
  return undefined;
}

function layoutUnder(header: Header): SheetLayout {
  const area = findAll(header, AREA_FIELDS);
  const plan = findAll(header, PLAN_FIELDS);
  const tierId = find(header, TIER_ID, keysOf);
  const tiers: SheetLayout["tiers"] = new Map();
  for (const [id, columns] of groupBy(header.columns, (column) => splitTier(column)[0])) {
    const found = findAll({ ...header, columns }, TIER_FIELDS, (column) =>
      id ? [splitTier(column)[1]] : keysOf(column),
    );
    // With no column of tiers, a lone 上限 is the formula's.
    const loneLimit = id === "" && !tierId ? found.upTo : undefined;
    if (loneLimit?.title.startsWith("上限")) area.cap ??= loneLimit;
    if (loneLimit) delete found.upTo;
    if (Object.keys(found).length > 0) tiers.set(id, found);
  }
  if (tiers.size > 1) tiers.delete("");
  return {
    header,
    area,
    plan,
    table: findAll(header, TABLE_FIELDS),
    tierId: tiers.has("") ? tierId : undefined,
    tiers,
  };
}

export function columnsIn({ area, plan, table, tierId, tiers }: SheetLayout): Column[] {
  return present(tierId, ...[area, plan, table, ...tiers.values()].flatMap((columns) => Object.values(columns)));
}

function withUnitsChecked(layout: SheetLayout): SheetLayout {
  const { header, area, tiers } = layout;
  const refuse = (column: Column, advice: Words): FileRefusal =>
    refuseRow(column.sheet, header.anchor, labelled(column.withPlace, advice));
  const odd = columnsIn(layout).find(({ title }) => /0\.1|千円|万円|kg|ドル/.test(title));
  if (odd)
    throw refuse(odd, {
      en: "Prices are in yen per m³ or per tonne. Convert the figures, and take the unit off the heading. A coefficient per 0.1 m³ needs a column 調整額の単位.",
      ja: "金額は1m³あたり（原料は1トンあたり）の円に換算し、見出しの単位を消してください。係数が0.1m³あたりの場合は、「調整額の単位」の列に 0.1 と入力します。",
    });
  if (area.coefficient && /税込/.test(area.coefficient.title))
    throw refuse(area.coefficient, {
      en: "The coefficient is taken before tax. Give that one.",
      ja: "係数は、税抜の値を入力してください。",
    });
  const taxed = [...tiers.values()]
    .flatMap((columns) => Object.values(columns))
    .filter(({ title }) => /税[込抜別]/.test(title));
  const other = taxed.find(({ title }) => /税込/.test(title) !== /税込/.test(taxed[0]?.title ?? ""));
  if (other)
    throw refuse(other, {
      en: "Give all prices with tax, or all before it.",
      ja: "料金は、税込か税抜のどちらかにそろえてください。",
    });
  return { ...layout, prices: taxed[0] && (/税込/.test(taxed[0].title) ? "included" : "excluded") };
}
