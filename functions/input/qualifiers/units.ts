import { type Amount, type Decimal, exact, ONE } from "../../core/decimal.ts";

/** So many of a kind's plainest unit: 千円 is 1000 of yen. */
interface Measure {
  kind: string;
  size: Amount;
}

/** 円/トン has both parts. 千円 and 1トンあたり have one each. */
export interface Unit {
  of?: Measure;
  per?: Measure;
}

const MONEY: [words: string, kind: string, size: Amount][] = [
  ["円|yen|jpy|¥|\\\\", "yen", "1"],
  ["銭", "yen", "0.01"],
  ["(?:米|us\\s*)?(?:ドル|\\$)|usd|dollars?", "dollar", "1"],
  ["(?:米|us\\s*)?(?:(?<!パー)セント|¢|cents?|c(?=/))", "dollar", "0.01"],
  ["ユーロ|euros?|eur|€", "euro", "1"],
];

const GOODS: typeof MONEY = [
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
const PERIODS: typeof MONEY = [
  ["[かヶカケヵ]?月|month", "month", "1"],
  ["件|戸|世帯|契約|台|個", "month", "1"],
  ["日|day", "day", "1"],
  ["年|year", "year", "1"],
  ["l", "liquid", "0.001"],
];

const MULTIPLES: [words: string, size: Amount][] = [
  ["十億|10億|billions?", "1000000000"],
  ["億", "100000000"],
  ["千万", "10000000"],
  ["百万|100万|millions?", "1000000"],
  ["万", "10000"],
  ["千|1,?000|thousands?|k", "1000"],
  ["百", "100"],
];

const anyOf = (list: readonly (readonly string[])[]): string => `(?:${list.map(([words]) => words).join("|")})`;
const MULTIPLE = anyOf(MULTIPLES);
const measureOf = (list: typeof MONEY): string =>
  `(?:${MULTIPLE}\\s*(?:of\\s*)?)?${anyOf(list)}(?:\\s*(?:thousand|million))?`;
const COUNT = `(?:\\d+(?:\\.\\d+)?|${MULTIPLE})?\\s*`;
const perOneOf = (list: typeof MONEY): string => `\\s*(?:/|per)\\s*${COUNT}${anyOf(list)}`;
const PER = perOneOf([...MONEY, ...GOODS, ...PERIODS]);
/** Such as 円/缶. */
const PER_ANOTHER = "/[ァ-ヶー一-鿿]{1,6}";
const EACH = `${COUNT}${anyOf([...GOODS, ...PERIODS])}\\s*(?:あたり|当た?り|につき)`;
/** What follows the unit of a charge by the contracted volume, or by the customer. */
const FURTHER = "(?:[/・](?:h|時間?|月|件|戸))*";

const PRICE = `${measureOf(MONEY)}(?:${PER}|${PER_ANOTHER})?`;
/** "トン/千円" lists two units. */
const QUANTITY = `${measureOf(GOODS)}(?:${perOneOf(PERIODS)})?`;

/** A number before it makes it an amount, and no unit. */
export const UNIT = `(?<![a-zァ-ヶー]|\\d[.,]?\\s*)(?:${EACH}|(?:${PRICE}|${QUANTITY})${FURTHER}|%|パーセント)(?![a-zァ-ヶー])`;

/** Of words that match `UNIT`. */
export function unitIn(words: string): Unit {
  if (/%|パーセント/.test(words)) return { of: { kind: "ratio", size: "0.01" } };
  const [, each] = /^(.*)(?:あたり|当た?り|につき)$/.exec(words) ?? [];
  if (each !== undefined) return { per: measureIn(each) };
  const [above = "", below = ""] = words.replace("・", "/").split(/\/|per/);
  const of = measureIn(above);
  const per = below === "" ? undefined : (measureIn(below) ?? { kind: below, size: "1" });
  // The market calls the yen that a dollar costs ドル/円.
  return of?.kind !== "yen" && per?.kind === "yen" ? { of: per, per: of } : { of, per };
}

function measureIn(words: string): Measure | undefined {
  const text = words.replace(/\s|of/g, "").replace(/^(.+?)(thousand|million)$/, "$2$1");
  for (const [name, kind, size] of [...MONEY, ...GOODS, ...PERIODS]) {
    const [, count] = new RegExp(`^(${MULTIPLE}|[\\d.]*)(?:${name.replace("(?=/)", "")})$`).exec(text) ?? [];
    if (count === undefined) continue;
    const multiple = MULTIPLES.find(([pattern]) => new RegExp(`^(${pattern})$`).test(count))?.[1];
    return {
      kind,
      size: exact(multiple ?? (count || "1"))
        .times(size)
        .toString(),
    };
  }
  return undefined;
}

export const RATIO: Unit = { of: { kind: "ratio", size: "1" } };

/** `found` as it bears on a figure in `wanted`, or undefined where the two measure different things. */
export function fitted(found: Unit, wanted: Unit): Unit | undefined {
  // "トン" alone, said of a price, is what the price is for.
  const isPer = !found.per && found.of?.kind === wanted.per?.kind;
  const unit = isPer ? { per: found.of } : found;
  const fits = (part: keyof Unit): boolean => !unit[part] || unit[part].kind === wanted[part]?.kind;
  return fits("of") && fits("per") ? unit : undefined;
}

/** What a figure in `found` is multiplied by, to be in `wanted`. */
export function factorBetween(found: Unit, wanted: Unit): Decimal {
  const ratio = (part: keyof Unit): Decimal =>
    found[part] ? exact(found[part].size).div(wanted[part]?.size ?? 1) : ONE;
  return ratio("of").div(ratio("per"));
}
