import { type Decimal, formatWithCommas } from "../../../core/decimal.ts";

// SheetJS rounds a number's binary value, and drops the words of some formats. Excel rounds from the first 15 digits,
// so that 496.815 is shown as 496.82. The usual formats are therefore applied here.

const NUMBER_FORMAT_LITERAL_PATTERN = String.raw`(?:"[^"]*"|[\\_*].|\[[^\]<>=]*\]|[^"\\_*[0#?;,./@a-z])*`;
/** Matches one section of a format that shows a single number, with any words before and after it. */
const ONE_NUMBER_FORMAT_PATTERN = new RegExp(
  String.raw`^(${NUMBER_FORMAT_LITERAL_PATTERN})(general|g/標準|[#,?]*0(?:\.(0*)([#?]*))?|[#,]*#)(${NUMBER_FORMAT_LITERAL_PATTERN})$`,
  "i",
);

/** Gives a number that is not negative as Excel shows it. Gives undefined for a format that is left to SheetJS. */
export function applyNumberFormat(number: Decimal, format: string): string | undefined {
  const [section = "", ...otherSections] = format.match(/("[^"]*"|\\.|[^;])*(?:;|$)/g) ?? [];
  const parts = ONE_NUMBER_FORMAT_PATTERN.exec(section.replace(/;$/, ""));
  // The sections after the first are for negative numbers and for 0.
  if (!parts || number.isNegative() || (number.isZero() && otherSections.length > 2)) return undefined;
  const [, before = "", digits = "", fixedDecimals = "", optionalDecimals = "", after = ""] = parts;
  const value = /%/.test(after.replace(/"[^"]*"|\\./g, "")) ? number.times(100) : number;
  const maxDecimals = /^g/i.test(digits) ? MAX_CELL_DECIMALS : fixedDecimals.length + optionalDecimals.length;
  const rounded = value.toDecimalPlaces(maxDecimals);
  const shown = rounded.toFixed(Math.max(fixedDecimals.length, rounded.decimalPlaces()));
  return (
    formatNumberFormatLiteral(before) +
    (digits.includes(",") ? formatWithCommas(shown) : shown) +
    formatNumberFormatLiteral(after)
  );
}

/** Gives the text that a format's words show: no quotes, colours or padding, and a currency's sign alone. */
function formatNumberFormatLiteral(literal: string): string {
  return literal.replace(/"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*]./g, "$1$2$3");
}

export const MAX_CELL_DECIMALS = 8;
