import { type Amount, toDecimal } from "../../core/decimal.ts";
import { isDecimalString, type NestedKeyPath } from "../../pricing/changes/deep-diff.ts";
import { type Terms } from "../../pricing/terms.ts";

// Finds the amounts of a version that include tax if its prices do, and that are before tax otherwise.

const PATH_PATTERNS_BY_AMOUNT_KIND = {
  price: /^plans\/.*\/(basicCharge|baseUnitPrice|equipmentCharge|maxHourly|daytime|nighttime)$/,
  discount: /^plans\/.*\/discounts\/.*\/(amount|max)$/,
  relief: /^reliefs\/\d+\/amounts\//,
};
type TaxAffectedAmountKind = keyof typeof PATH_PATTERNS_BY_AMOUNT_KIND;

/** Tells which kind of amount a value of a version is. Undefined for 0, and for a value that tax does not affect. */
export function findTaxAffectedAmountKind(path: NestedKeyPath, value: string): TaxAffectedAmountKind | undefined {
  if (!isDecimalString(value) || toDecimal(value).isZero()) return undefined;
  const kinds = Object.keys(PATH_PATTERNS_BY_AMOUNT_KIND) as TaxAffectedAmountKind[];
  return kinds.find((kind) => PATH_PATTERNS_BY_AMOUNT_KIND[kind].test(path.join("/")));
}

/** Returns the version with each of those amounts replaced. */
export function mapAmountsWithTaxTreatment(
  terms: Terms,
  replace: (amount: Amount, kind: TaxAffectedAmountKind) => string,
): Terms {
  const mapValue = (value: unknown, path: NestedKeyPath): unknown => {
    if (typeof value === "string") {
      const kind = findTaxAffectedAmountKind(path, value);
      return kind ? replace(value, kind) : value;
    }
    if (Array.isArray(value)) return value.map((item, index) => mapValue(item, [...path, String(index)]));
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapValue(item, [...path, key])]));
  };
  // The cast is safe: strings are only replaced by strings, so the shape is unchanged.
  return mapValue(terms, []) as Terms;
}
