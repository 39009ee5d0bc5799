import { type Amount, type Decimal, exact, plain } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { type Band, parseBand } from "../../input/qualifiers/bands.ts";
import { saidOf } from "../../input/qualifiers/reading.ts";
import { columnLetters } from "../../input/tables/sheet.ts";
import { tidy } from "../../input/values.ts";
import { NONE, type Said } from "./field.ts";
import { type TIER_FIELDS, TIER_ID } from "./fields.ts";
import { type SaidBand, type SheetTable } from "./said.ts";

// The usage that each tier is for, wherever the sheet says it: in a cell, in a heading, or as the next tier's start.

const UNNAMED = "～";

/** Stands for the name of a tier that the sheet knows by its band alone. */
export function nameOfBand({ upTo }: Band): string {
  return UNNAMED + (upTo === undefined ? "" : plain(exact(upTo)));
}

/** "A", "A　0m³から20m³まで", "料金表B（20m³超）", or a band alone. */
export function parseTier(text: string): { id: string; band?: Band } | undefined {
  const words = saidOf("band", text)?.words ?? /すべての使用量/.exec(text)?.[0];
  const band = parseBand(words ?? "");
  const rest = tidy(text)
    .replace(/\s+/g, " ")
    .replace(words ?? "", "");
  const name = band ? rest.replace(/^\s*使用量が|に適用.*$|[\s():]/g, "") : text;
  const id = band && name === "" ? nameOfBand(band) : TIER_ID.parse(name);
  return id === undefined ? undefined : { id, band };
}

export function describeOtherBand(one: Words, other: Words): Words {
  return {
    en: `${one.en} and ${other.en} do not agree on a tier's usage. Mend one.`,
    ja: `${one.ja}と${other.ja}で、使用量の区切りが合っていません。どちらかを直してください。`,
  };
}

export function byHeading(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}

function limitOf({ upTo = NONE }: Said<typeof TIER_FIELDS>): Decimal {
  return exact(upTo === NONE ? "Infinity" : upTo);
}

/** By their limits where the sheet has them rising, or they have no letters. Otherwise by their letters. */
function inOrder(tiers: SheetTable["tiers"]): SheetTable["tiers"] {
  const given = [...tiers];
  const limits = [...tiers.values()].map(limitOf);
  if (limits.every((limit, at) => limits[at - 1]?.lt(limit) ?? true)) return tiers;
  const hasLetters = given.every(([id]) => /^([A-Z]\d?|(第)?\d\d?(段階)?)$/i.test(id));
  return new Map(
    given.sort(([a, one], [b, other]) => (hasLetters ? byHeading(a, b) : limitOf(one).comparedTo(limitOf(other)))),
  );
}

/** The tiers in their order, each with the limit that a band gives it, or that the next one's start does. */
export function withBands(
  tiers: SheetTable["tiers"],
  bands: ReadonlyMap<string, readonly SaidBand[]>,
): Pick<SheetTable, "tiers" | "starts"> {
  for (const [id, cells] of tiers) {
    const [band, ...others] = bands.get(id) ?? [];
    const other = others.find((each) => nameOfBand(each) !== nameOfBand(band ?? each));
    if (band && other) throw other.refuse(describeOtherBand(band.place, other.place));
    if (band) cells.upTo ??= band.upTo ?? NONE;
  }
  const ordered: SheetTable["tiers"] = new Map();
  const starts = new Map<string, SaidBand>();
  for (const [written, cells] of inOrder(tiers)) {
    const id = written.startsWith(UNNAMED) ? columnLetters(ordered.size + 1) : written;
    const start = bands.get(written)?.find(({ above }) => above !== undefined);
    const before = [...ordered.values()].at(-1);
    if (start) starts.set(id, start);
    if (start?.isAbove && before) before.upTo ??= start.above;
    ordered.set(id, cells);
  }
  return { tiers: ordered, starts };
}

/** A band has to begin where the tier before it ends, whether the sheet gives that one or the area has it already. */
export function refuseGap(start: SaidBand, limitBefore: Amount = "0"): void {
  // "8.1～" and "9～" both follow a limit of 8.
  const gap = exact(start.above ?? limitBefore).minus(limitBefore);
  if (gap.isZero() || (!start.isAbove && ["0.1", "1"].some((step) => gap.eq(step)))) return;
  throw start.refuse({
    en: `${start.place.en} begins at ${start.above} m³, but the usage before it ends at ${limitBefore} m³. Give the limit of every tier.`,
    ja: `${start.place.ja}の使用量は${start.above}m³から始まっていますが、その前の区切りは${limitBefore}m³です。すべての料金表の上限を入力して、そろえてください。`,
  });
}
