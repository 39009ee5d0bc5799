import { type Amount, exact, plain, withSen } from "../../../core/decimal.ts";
import { distinct } from "../../../core/lists.ts";
import { Refusal } from "../../../core/refusal.ts";
import { columnLetters } from "../../../input/tables/sheet.ts";
import { type ContractVolumes, type PriceTable, rowsOf, type Tier } from "../../../pricing/terms.ts";
import { idField } from "../../schema.ts";
import { refuseGap } from "../bands.ts";
import { isSame, NONE, taken } from "../field.ts";
import { TABLE_FIELDS, TIER_FIELDS } from "../fields.ts";
import { type SheetTable } from "../said.ts";
import { type Applying } from "./context.ts";

export interface TableContext extends Applying {
  limitsShown?: string[];
  /** Goes before a column's name in a message: the plan and its season, where there are several. */
  where: string;
}

/** Blocks, and tiers whose names fit no heading, stand under A, B, C by their place. */
export function lettered<Row extends { id: string }>(rows: readonly Row[]): Row[] {
  return rows.map((row, index) => ({ ...row, id: columnLetters(index + 1) }));
}

export function yenOf(said: string | undefined): string | undefined {
  return said === NONE ? said : said && withSen(exact(said));
}

export function saysPrices({ tiers, method, tierNames }: SheetTable): boolean {
  return tiers.size > 0 || tierNames !== undefined || (method ?? NONE) !== NONE;
}

/** `own` with what one row says. */
export function tableWith(said: SheetTable, own: PriceTable | undefined, context: TableContext): PriceTable {
  const contractCharges = chargesWith(said, own?.contractCharges, context);
  const rows = (own && rowsOf(own)) ?? [];
  const isBlocks = said.method ? said.method === "blocks" : own?.blocks !== undefined;
  const { tierNames } = said;
  const blocks = isBlocks ? blocksWith(said, lettered(rows), context) : undefined;
  const ownRows = tierNames || own?.blocks ? lettered(rows) : rows;
  const tiers = blocks ? lettered(rowsOf(blocks) ?? []) : tiersWith(said.tiers, ownRows, context);
  for (const [index, name] of [...said.tiers.keys()].entries()) {
    const start = said.starts?.get(name);
    const at = tiers.findIndex(({ id }) => isSame(id, blocks ? letterOf(name, index) : name));
    if (start && at >= 0) refuseGap(start, tiers[at - 1]?.upTo);
  }
  if (blocks) return { ...blocks, contractCharges };
  return { tiers: tierNames ? named(tiers, tierNames) : tiers, contractCharges };
}

export function chargesWith(
  said: SheetTable,
  own: ContractVolumes | undefined,
  { need, where }: TableContext,
): ContractVolumes | undefined {
  const further = (name: "daytime" | "nighttime"): Amount =>
    said[name] === NONE ? "0.00" : taken(yenOf(said[name]), own?.[name] ?? "0.00");
  const daytime = further("daytime");
  const nighttime = further("nighttime");
  const maxHourly = taken(yenOf(said.maxHourly), own?.maxHourly);
  if (maxHourly === NONE || (maxHourly === undefined && daytime === "0.00" && nighttime === "0.00")) return undefined;
  return { maxHourly: need(maxHourly, where + TABLE_FIELDS.maxHourly.title, ""), daytime, nighttime };
}

function named(tiers: readonly Tier[], text: string): Tier[] {
  const names = [/\s+/, /\s*[、,，]\s*/].map((gap) => text.split(gap)).find(({ length }) => length === tiers.length);
  if (names) return tiers.map((tier, index) => ({ ...tier, id: idField.safeParse(names[index]).data ?? tier.id }));
  throw new Refusal({
    en: `${TABLE_FIELDS.tierNames.title} needs a name for each of the ${tiers.length} tiers.`,
    ja: `「${TABLE_FIELDS.tierNames.title}」には、${tiers.length}つの料金表の名前を、空白で区切って入力してください。`,
  });
}

function letterOf(name: string, index: number): string {
  const number = /^\D*(\d+)\D*$/.exec(name)?.[1];
  return /^[A-Z]?$/.test(name) ? name : columnLetters(Number(number ?? index + 1));
}

function blocksWith({ tiers: said }: SheetTable, own: readonly Tier[], context: TableContext): PriceTable {
  const [first, ...others] = [...said.values()].flatMap(({ basicCharge }) => basicCharge ?? []);
  if (first && others.some((other) => !isSame(other, first) && !exact(other).isZero()))
    throw new Refusal({
      en: `${context.where}段階別 has one basic charge. Give it under A基本料金 alone, or write 区分別 if each tier has its own.`,
      ja: `${context.where}段階別の料金では、基本料金は1つです。「A基本料金」だけに入力してください。料金表ごとに基本料金が違う場合は、「区分別」です。`,
    });
  const basicCharge = context.need(
    taken(yenOf(first), own[0]?.basicCharge),
    `${context.where}A${TIER_FIELDS.basicCharge.title}`,
    "",
  );
  const cells = new Map(
    [...said].map(([name, each], index) => [letterOf(name, index), { ...each, basicCharge: first }]),
  );
  const need: Applying["need"] = (value, title, instead) =>
    title.endsWith(TIER_FIELDS.basicCharge.title) ? instead : context.need(value, title, instead);
  const blocks = tiersWith(cells, own, { ...context, need }).map(({ upTo, baseUnitPrice }) => ({
    upTo,
    baseUnitPrice,
  }));
  return { basicCharge, blocks };
}

/** Tiers that the sheet leaves out stay, unless they follow one that it gives whole and with no limit. */
function tiersWith(
  said: SheetTable["tiers"],
  own: readonly Tier[],
  { need, where, limitsShown }: TableContext,
): Tier[] {
  if (said.has("") && own.length > 1)
    throw new Refusal({
      en: "the area has several tiers. Say which one each price is of, as in A基本料金.",
      ja: "料金表が複数ある区域です。「A基本料金」のように、どの料金表の値かを見出しに書いてください。",
    });
  if (said.size === 0 && own.length > 0) return [...own];
  const ids = own.map(({ id }) => id);
  const saidOf = new Map(
    [...said].map(([name, cells]) => [name ? (ids.find((id) => isSame(id, name)) ?? name) : (ids[0] ?? "A"), cells]),
  );
  const all = [...saidOf.keys()].some((id) => ids.includes(id))
    ? distinct([...ids, ...saidOf.keys()])
    : [...saidOf.keys()];
  const last = all.findLast((id) => saidOf.has(id));
  const tiers: Tier[] = [];
  for (const id of all.length > 0 ? all : ["A"]) {
    const cells = saidOf.get(id) ?? {};
    const before = own.find((tier) => tier.id === id);
    const isLimitShown = limitsShown?.some((each) => isSame(each, id)) ?? true;
    const isLeftBlank = id === last && !cells.upTo && cells.basicCharge && cells.baseUnitPrice && isLimitShown;
    const upTo =
      cells.upTo === NONE || isLeftBlank ? undefined : taken(cells.upTo && plain(exact(cells.upTo)), before?.upTo);
    const price = (name: "basicCharge" | "baseUnitPrice"): Amount =>
      need(taken(yenOf(cells[name]), before?.[name]), where + id + TIER_FIELDS[name].title, "");
    if (id !== last && all.at(-1) !== id) need(upTo, where + id + TIER_FIELDS.upTo.title, "");
    tiers.push({ id, upTo, basicCharge: price("basicCharge"), baseUnitPrice: price("baseUnitPrice") });
    if (id === last && upTo === undefined) break;
  }
  return tiers;
}
