import { distinct } from "../../core/lists.ts";
import { remembered } from "../../core/remember.ts";
import { type Band, parseBand } from "../../input/qualifiers/bands.ts";
import { saidOf, unfinalIn, withoutQualifiers } from "../../input/qualifiers/reading.ts";
import { headerKey, outsideBrackets } from "../../input/tables/cells.ts";
import { Column } from "../../input/tables/column.ts";
import { type Header, headersIn } from "../../input/tables/header.ts";
import { type Sheet } from "../../input/tables/sheet.ts";
import { nameOfBand } from "./bands.ts";
import { type Field } from "./field.ts";
import { AREA_FIELDS, TIER_FIELDS } from "./fields.ts";

// Which field each column of a sheet of areas is.

export type Columns<Fields> = Partial<Record<keyof Fields, Column>>;

export interface HeadedBand extends Band {
  column: Column;
}

/** The ids that a heading can carry. */
export const TIER_IN_HEADING = "[a-z]\\d?|\\d\\d?";
const TIER = `(?:料金表|区分)?(${TIER_IN_HEADING})(?:表|区分)?`;
const OF_ITS_TIME = /^(新(?!規)|改定後|現行)/;

function withTierOutside(title: string): string {
  return headerKey(title).replace(new RegExp(`\\((?!m3|t\\))(${TIER})\\)`), "$1");
}

/** A heading is asked about by every field. */
const keysOfTitle = remembered((written: string): string[] => {
  const parts = written.split("\n");
  const title = parts.join(" ");
  const whole = withTierOutside(title);
  // Two roundings may differ by nothing but the word in their brackets.
  if (/端数.*\(税抜\)|\(税抜\).*端数/.test(whole)) return [`税抜${outsideBrackets(whole)}`];
  if (/^(lng|lpg|プロパン|ブタン)\(%\)$/.test(whole)) return [`${outsideBrackets(whole)}割合`];
  // A price of another time is no tariff to import, nor is one that is not final.
  if (/旧|改定前|前[回月年]/.test(whole) || unfinalIn(title)) return [];
  const plainly = withTierOutside(withoutQualifiers(title, "band", "unit", "tax", "payment"));
  const named = whole.includes("端数") ? [] : [plainly];
  return distinct([whole, ...named, ...parts].map((key) => outsideBrackets(key).replace(OF_ITS_TIME, "")));
});

export function keysOf({ parts }: Pick<Column, "parts">): string[] {
  return keysOfTitle(parts.join("\n"));
}

export function find(header: Header, { names }: Field, keysFor: (column: Column) => string[]): Column | undefined {
  const matching = (name: string): Column[] =>
    header.columns.filter((column) => keysFor(column).some((key) => new RegExp(`^(${name})$`).test(key)));
  const [best = []] = names.map(matching).filter(({ length }) => length > 0);
  const isSecond = ({ title }: Column): boolean => saidOf("payment", title)?.value === "late" || /現行/.test(title);
  const first = best.filter((column) => !isSecond(column));
  return Column.only(header.anchor, first.length > 0 ? first : best);
}

export function findAll<Fields extends Record<string, Field>>(
  header: Header,
  fields: Fields,
  keysFor = keysOf as (column: Column) => string[],
): Columns<Fields> {
  const found = Object.entries(fields).map(([name, field]) => [name, find(header, field, keysFor)]);
  return Object.fromEntries(found.filter(([, column]) => column));
}

/** "A基本料金", "料金表A 基本料金" and "基本料金(A)" are each tier A and 基本料金. A tier with no name goes by its band. */
export function splitTier(column: Column): { tier: string; keys: string[] } {
  const splits = keysOf(column).map((key) => {
    const [, first, rest] = new RegExp(`^${TIER}の?(\\P{ASCII}.*)$`, "u").exec(key) ?? [];
    const [, start, last] = new RegExp(`^(.*?\\P{ASCII})${TIER}$`, "u").exec(key) ?? [];
    return { tier: (first ?? last ?? "").toUpperCase(), key: rest ?? start ?? key };
  });
  const isOfATier = ({ key }: { key: string }): boolean =>
    Object.values(TIER_FIELDS).some(({ names }) => new RegExp(`^(${names.join("|")})$`).test(key));
  const { tier = "", key = "" } = splits.find(isOfATier) ?? {};
  const band = key && !tier && bandOf(column);
  return { tier: band ? nameOfBand(band) : tier, keys: [key] };
}

export function bandOf(column: Column): HeadedBand | undefined {
  const band = parseBand(saidOf("band", column.title)?.words ?? "");
  return band && { ...band, column };
}

/** Every row near the top that has a heading for an area's code or name. */
export function headersOfAreas(sheet: Sheet): Iterable<Header> {
  const isKey = (title: string): boolean =>
    [...AREA_FIELDS.code.names, ...AREA_FIELDS.name.names].some((name) =>
      keysOf({ parts: [title] }).some((key) => new RegExp(`^(${name})$`).test(key)),
    );
  const isGroup = (title: string): boolean =>
    new RegExp(`^${TIER}$`).test(outsideBrackets(withoutQualifiers(title, "band")));
  return headersIn(sheet, { isKey, isGroup });
}
