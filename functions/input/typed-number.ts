import { type Amount, formatAtLeastTwoDecimals, formatDecimal, ONE, toDecimal } from "../core/decimal.ts";
import { splitNumberFromWords } from "./tables/cell-text.ts";
import { findQualifiers, removeQualifiers, type TaxInclusion } from "./tables/words/qualifiers.ts";
import { findUnitConversionFactors, parseExpectedUnit, type UnitConversionFactors } from "./tables/words/units.ts";
import { normaliseUserEnteredText } from "./typed-values.ts";

// Parses a number that a person types into a field: at the desk, in the site's calculator or on the command line.

/** What a field holds. The typed text may repeat these words, and is refused if it contradicts them. */
export interface NumberInputExpectations {
  /** Such as "円/トン" or "m³". */
  unit?: string;
  tax?: TaxInclusion;
}

/**
 * Parses whatever a table's cell may hold, such as "122,000円/トン", and converts a unit of another size. It also takes
 * the comma and the full stop of a Japanese keyboard, as in "１２２、０００" and "４。６".
 */
export function parseTypedNumber(text: string, { unit = "", tax }: NumberInputExpectations = {}): Amount | undefined {
  const written = normaliseUserEnteredText(text).replaceAll("、", ",").replaceAll("。", ".").replace(/\.$/, "");
  const found = splitNumberFromWords(written);
  if (!found || ["", normaliseUserEnteredText(unit)].includes(found.unit)) return found?.amount;
  if (!/^[\s()]*$/.test(removeQualifiers(found.unit, "unit", "tax", "finality"))) return undefined;
  const expectedUnit = parseExpectedUnit(unit || "円") ?? {};
  const qualifiers = findQualifiers(found.unit);
  const [unitWords, secondUnitWords] = qualifiers.filter(({ aspect }) => aspect === "unit").map(({ words }) => words);
  const fit: UnitConversionFactors | undefined =
    unitWords === undefined ? { of: ONE, isWhole: false } : findUnitConversionFactors(unitWords, expectedUnit);
  const isContradicted = qualifiers.some(
    ({ aspect, value }) => aspect !== "unit" && value !== tax && value !== "final",
  );
  // A unit has to say what is counted: "120トン" is no price.
  if (!fit?.of || secondUnitWords !== undefined || isContradicted) return undefined;
  const factor = fit.of.times(fit.per ?? 1);
  return factor.eq(1) ? found.amount : formatDecimal(factor.times(found.amount));
}

/** Parses a typed number that is 0 or more, and is small enough to be a volume or a price. */
export function parseTypedQuantity(text: string, meaning?: NumberInputExpectations): Amount | undefined {
  return parseTypedNumber(text, meaning)?.match(/^\d{1,12}(\.\d+)?$/)?.[0];
}

/** Parses a tax rate that is typed as "12%", "12" or "0.12", and gives "0.12". It has to be below 100%. */
export function parseTaxRate(text: string): Amount | undefined {
  const number = parseTypedNumber(text, { unit: "%" })?.match(/^\d{1,2}(\.\d{1,4})?$/)?.[0];
  if (number === undefined) return undefined;
  const isPercent = /%|パーセント/.test(normaliseUserEnteredText(text)) || toDecimal(number).gte(1);
  return formatAtLeastTwoDecimals(toDecimal(number).div(isPercent ? 100 : 1));
}
