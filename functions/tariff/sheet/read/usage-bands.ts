import { type Amount, type Decimal, formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { toExcelColumnLetters } from "../../../input/tables/sheet.ts";
import { findQualifier } from "../../../input/tables/words/qualifiers.ts";
import { parseUsageRange, type TierUsageRange } from "../../../input/tables/words/usage-ranges.ts";
import { normaliseUserEnteredText } from "../../../input/typed-values.ts";
import { type TIER_COLUMN_FIELDS, TIER_ID_COLUMN_FIELD } from "../fields/main-sheet-fields.ts";
import { NONE_CELL_VALUE, type ParsedSheetValues } from "../fields/sheet-field.ts";
import { type ParsedSheetPriceTable, type UsageBandWithLocation } from "./parsed-rows.ts";

// A band is the range of monthly usage that a tier is for, such as "over 8 m³ up to 30 m³". This file works out each
// tier's band from wherever the sheet gives it: a cell, a heading, or the start of the next tier.

const UNNAMED_TIER_PREFIX = "～";

/** Makes a temporary id, such as "～20", for a tier that the sheet identifies only by its band. */
export function createPlaceholderTierId({ upTo }: TierUsageRange): string {
  return UNNAMED_TIER_PREFIX + (upTo === undefined ? "" : formatDecimal(toDecimal(upTo)));
}

/**
 * Parses a tier's id, its band, or both: "A", "A　0m³から20m³まで" (A, from 0 to 20 m³), or "料金表B（20m³超）" (table
 * B, over 20 m³).
 */
export function parseTierLabel(text: string): { id: string; band?: TierUsageRange } | undefined {
  const bandText = findQualifier("band", text)?.words ?? /すべての使用量/.exec(text)?.[0];
  const band = parseUsageRange(bandText ?? "");
  const rest = normaliseUserEnteredText(text)
    .replace(/\s+/g, " ")
    .replace(bandText ?? "", "");
  const name = band ? rest.replace(/^\s*使用量が|に適用.*$|[\s():]/g, "") : text;
  const id = band && name === "" ? createPlaceholderTierId(band) : TIER_ID_COLUMN_FIELD.parse(name);
  return id === undefined ? undefined : { id, band };
}

export function describeConflictingUsageBands(one: LocalizedText, other: LocalizedText): LocalizedText {
  return {
    en: `${one.en} and ${other.en} do not agree on a tier's usage. Fix one.`,
    ja: `${one.ja}と${other.ja}で、使用量の区切りが合っていません。どちらかを直してください。`,
  };
}

export function compareTierIds(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}

function getTierLimitOrInfinity({ upTo = NONE_CELL_VALUE }: ParsedSheetValues<typeof TIER_COLUMN_FIELDS>): Decimal {
  return toDecimal(upTo === NONE_CELL_VALUE ? "Infinity" : upTo);
}

/**
 * Puts tiers in order. The sheet's order is kept if the limits rise. Otherwise tiers are sorted by id if every id is a
 * letter or a number, and by limit if not.
 */
function sortSheetTiers(tiers: ParsedSheetPriceTable["tiers"]): ParsedSheetPriceTable["tiers"] {
  const entries = [...tiers];
  const limits = [...tiers.values()].map(getTierLimitOrInfinity);
  if (limits.every((limit, index) => limits[index - 1]?.lt(limit) ?? true)) return tiers;
  const hasSortableIds = entries.every(([id]) => /^([A-Z]\d?|(第)?\d\d?(段階)?)$/i.test(id));
  return new Map(
    entries.sort(([a, one], [b, other]) =>
      hasSortableIds ? compareTierIds(a, b) : getTierLimitOrInfinity(one).comparedTo(getTierLimitOrInfinity(other)),
    ),
  );
}

/**
 * Sorts the tiers, and fills in each missing limit from the tier's band or from the start of the next tier. Tiers with
 * no name get the letters A, B, C…
 */
export function applyUsageBandsToTiers(
  tiers: ParsedSheetPriceTable["tiers"],
  bands: ReadonlyMap<string, readonly UsageBandWithLocation[]>,
): Pick<ParsedSheetPriceTable, "tiers" | "starts"> {
  for (const [id, cells] of tiers) {
    const [band, ...others] = bands.get(id) ?? [];
    const other = others.find((each) => createPlaceholderTierId(each) !== createPlaceholderTierId(band ?? each));
    if (band && other) throw other.refuse(describeConflictingUsageBands(band.location, other.location));
    if (band) cells.upTo ??= band.upTo ?? NONE_CELL_VALUE;
  }
  const ordered: ParsedSheetPriceTable["tiers"] = new Map();
  const starts = new Map<string, UsageBandWithLocation>();
  for (const [enteredId, cells] of sortSheetTiers(tiers)) {
    const id = enteredId.startsWith(UNNAMED_TIER_PREFIX) ? toExcelColumnLetters(ordered.size + 1) : enteredId;
    const start = bands.get(enteredId)?.find(({ above }) => above !== undefined);
    const previousTier = [...ordered.values()].at(-1);
    if (start) starts.set(id, start);
    if (start?.isAbove && previousTier) previousTier.upTo ??= start.above;
    ordered.set(id, cells);
  }
  return { tiers: ordered, starts };
}

/**
 * Refuses a band that does not begin where the tier before it ends, whether that tier comes from the sheet or from the
 * area's existing version.
 */
export function assertNoGapBetweenTiers(start: UsageBandWithLocation, limitBefore: Amount = "0"): void {
  // A band that begins at 8.1 or at 9 follows a limit of 8 with no gap, because meters are read in steps of 0.1 or 1.
  const gap = toDecimal(start.above ?? limitBefore).minus(limitBefore);
  if (gap.isZero() || (!start.isAbove && ["0.1", "1"].some((step) => gap.eq(step)))) return;
  throw start.refuse({
    en: `${start.location.en} begins at ${start.above} m³, but the usage before it ends at ${limitBefore} m³. Give the limit of every tier.`,
    ja: `${start.location.ja}の使用量は${start.above}m³から始まっていますが、その前の区切りは${limitBefore}m³です。すべての料金表の上限を入力して、そろえてください。`,
  });
}
