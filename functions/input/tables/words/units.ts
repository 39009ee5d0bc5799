import { memoizeByString } from "../../../core/cache.ts";
import { type Amount, type Decimal, ONE, toDecimal } from "../../../core/decimal.ts";
import { normaliseUserEnteredText } from "../../typed-values.ts";

/**
 * A multiple of the base unit of some kind. For example, thousands of yen (千円) has the kind "yen" and the size 1000.
 */
interface SimpleUnit {
  kind: string;
  size: Amount;
}

/**
 * A unit with a numerator (`of`) and a denominator (`per`). Yen a tonne (円/トン) has both. Thousands of yen (千円) and
 * "per tonne" (1トンあたり) have one each.
 */
export interface CompoundUnit {
  of?: SimpleUnit;
  per?: SimpleUnit;
}

const CURRENCY_UNITS: [words: string, kind: string, size: Amount][] = [
  ["円|yen|jpy|¥|\\\\", "yen", "1"],
  ["銭", "yen", "0.01"],
  ["(?:米|us\\s*)?(?:ドル|\\$)|usd|dollars?", "dollar", "1"],
  ["(?:米|us\\s*)?(?:(?<!パー)セント|¢|cents?|c(?=/))", "dollar", "0.01"],
  ["ユーロ|euros?|eur|€", "euro", "1"],
];

const QUANTITY_UNITS: typeof CURRENCY_UNITS = [
  ["(?:メトリック)?トン|tonnes?|tons?|m?t", "mass", "1"],
  ["kg|キログラム|kilograms?|キロ(?!リ|ワ)", "mass", "0.001"],
  ["m3|立方メートル|立方米|立米", "gas", "1"],
  ["kl|キロリットル", "liquid", "1"],
  ["リットル", "liquid", "0.001"],
  ["ガロン|gallons?|gal", "gallon", "1"],
  ["バレル|barrels?|bbl", "barrel", "1"],
  ["mm?btu", "btu", "1"],
  ["kwh", "electricity", "1"],
  ["mj", "heat", "1"],
];

/** These are units only after "per". What is charged by the customer is charged by the month. */
const DENOMINATOR_ONLY_UNITS: typeof CURRENCY_UNITS = [
  ["[かヶカケヵ]?月|month", "month", "1"],
  ["件|戸|世帯|契約|台|個", "month", "1"],
  ["日|day", "day", "1"],
  ["年|year", "year", "1"],
  ["l", "liquid", "0.001"],
];

const UNIT_MULTIPLIERS: [words: string, size: Amount][] = [
  ["十億|10億|billions?", "1000000000"],
  ["億", "100000000"],
  ["千万", "10000000"],
  ["百万|100万|millions?", "1000000"],
  ["万", "10000"],
  ["千|1,?000|thousands?|k", "1000"],
  ["百", "100"],
];

const buildAlternationPattern = (list: readonly (readonly string[])[]): string =>
  `(?:${list.map(([words]) => words).join("|")})`;
const UNIT_MULTIPLIER_PATTERN = buildAlternationPattern(UNIT_MULTIPLIERS);
const buildSimpleUnitPattern = (list: typeof CURRENCY_UNITS): string =>
  `(?:${UNIT_MULTIPLIER_PATTERN}\\s*(?:of\\s*)?)?${buildAlternationPattern(list)}(?:\\s*(?:thousand|million))?`;
const UNIT_COUNT_PATTERN = `(?:\\d+(?:\\.\\d+)?|${UNIT_MULTIPLIER_PATTERN})?\\s*`;
const buildDenominatorPattern = (list: typeof CURRENCY_UNITS): string =>
  `\\s*(?:/|per)\\s*${UNIT_COUNT_PATTERN}${buildAlternationPattern(list)}`;
const KNOWN_DENOMINATOR_PATTERN = buildDenominatorPattern([
  ...CURRENCY_UNITS,
  ...QUANTITY_UNITS,
  ...DENOMINATOR_ONLY_UNITS,
]);
/** Such as 円/缶. */
const UNKNOWN_DENOMINATOR_PATTERN = "/[ァ-ヶー一-鿿]{1,6}";
const PER_UNIT_PHRASE_PATTERN = `${UNIT_COUNT_PATTERN}${buildAlternationPattern([...QUANTITY_UNITS, ...DENOMINATOR_ONLY_UNITS])}\\s*(?:あたり|当た?り|につき)`;
/** What follows the unit of a charge by the contracted volume, or by the customer. */
const EXTRA_DENOMINATORS_PATTERN = "(?:[/・](?:h|時間?|月|件|戸))*";

const PRICE_UNIT_PATTERN = `${buildSimpleUnitPattern(CURRENCY_UNITS)}(?:${KNOWN_DENOMINATOR_PATTERN}|${UNKNOWN_DENOMINATOR_PATTERN})?`;
/** "トン/千円" lists two units. */
const QUANTITY_UNIT_PATTERN = `${buildSimpleUnitPattern(QUANTITY_UNITS)}(?:${buildDenominatorPattern(DENOMINATOR_ONLY_UNITS)})?`;

/** Matches a unit in a text. Words that directly follow a number do not match, since they are part of an amount. */
export const ANY_UNIT_PATTERN = `(?<![a-zà-ÿァ-ヶー]|\\d[.,]?\\s*)(?:${PER_UNIT_PHRASE_PATTERN}|(?:${PRICE_UNIT_PATTERN}|${QUANTITY_UNIT_PATTERN})${EXTRA_DENOMINATORS_PATTERN}|%|パーセント)(?![a-zà-ÿァ-ヶー])`;

/** Parses words that match `ANY_UNIT_PATTERN`. */
function parseCompoundUnit(words: string): CompoundUnit {
  if (/%|パーセント/.test(words)) return { of: { kind: "ratio", size: "0.01" } };
  const [, each] = /^(.*)(?:あたり|当た?り|につき)$/.exec(words) ?? [];
  if (each !== undefined) return { per: parseSimpleUnit(each) };
  const [above = "", below = ""] = words.replace("・", "/").split(/\/|per/);
  const of = parseSimpleUnit(above);
  const per = below === "" ? undefined : (parseSimpleUnit(below) ?? { kind: below, size: "1" });
  // The market calls the yen that a dollar costs ドル/円.
  return of?.kind !== "yen" && per?.kind === "yen" ? { of: per, per: of } : { of, per };
}

function parseSimpleUnit(words: string): SimpleUnit | undefined {
  const text = words.replace(/\s|of/g, "").replace(/^(.+?)(thousand|million)$/, "$2$1");
  for (const [name, kind, size] of [...CURRENCY_UNITS, ...QUANTITY_UNITS, ...DENOMINATOR_ONLY_UNITS]) {
    const [, count] =
      new RegExp(`^(${UNIT_MULTIPLIER_PATTERN}|[\\d.]*)(?:${name.replace("(?=/)", "")})$`).exec(text) ?? [];
    if (count === undefined) continue;
    const multiple = UNIT_MULTIPLIERS.find(([pattern]) => new RegExp(`^(${pattern})$`).test(count))?.[1];
    return {
      kind,
      size: toDecimal(multiple ?? (count || "1"))
        .times(size)
        .toString(),
    };
  }
  return undefined;
}

/**
 * Parses the unit that a column expects. "" stands for a plain number. Gives undefined for a unit that is not known.
 */
export function parseExpectedUnit(unit: string | undefined): CompoundUnit | undefined {
  return unit === "" ? { of: { kind: "ratio", size: "1" } } : listUnitWords(unit ?? "").map(parseCompoundUnit)[0];
}

const listUnitWords = memoizeByString(
  (text: string): string[] =>
    normaliseUserEnteredText(text).toLowerCase().match(new RegExp(ANY_UNIT_PATTERN, "g")) ?? [],
);

/** What a figure is multiplied by, for each part of its unit that the table names. */
export interface UnitConversionFactors {
  of?: Decimal;
  per?: Decimal;
  /** True if the table names every part of the expected unit. */
  isWhole: boolean;
}

/**
 * Compares a unit that a table names with the expected one. Gives undefined if the two measure different things. A
 * loose expected unit may lack the denominator.
 */
export function findUnitConversionFactors(
  words: string,
  wanted: CompoundUnit,
  isLoose = false,
): UnitConversionFactors | undefined {
  const found = parseCompoundUnit(words.toLowerCase());
  // "トン" alone, said of a price, is what the price is for.
  const { of, per }: CompoundUnit = !found.per && found.of?.kind === wanted.per?.kind ? { per: found.of } : found;
  if (of && of.kind !== wanted.of?.kind) return undefined;
  if (per && per.kind !== wanted.per?.kind) return isLoose && !wanted.per ? { isWhole: false } : undefined;
  return {
    of: of && toDecimal(of.size).div(wanted.of?.size ?? 1),
    per: per && toDecimal(wanted.per?.size ?? "1").div(per.size),
    isWhole: Boolean((of || !wanted.of) && (per || !wanted.per)),
  };
}

/** Tells whether a text names the given unit ("same"), another size of it ("other"), or neither. */
export function compareUnitInText(text: string, unit: string): "same" | "other" | undefined {
  const wanted = parseExpectedUnit(unit) ?? {};
  const fits = listUnitWords(text).flatMap((words) => findUnitConversionFactors(words, wanted) ?? []);
  if (fits.some(({ of = ONE, per = ONE }) => !of.times(per).eq(1))) return "other";
  return fits.length > 0 ? "same" : undefined;
}
