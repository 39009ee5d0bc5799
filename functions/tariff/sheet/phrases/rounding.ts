import { formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { normaliseUserEnteredText, parseAmount } from "../../../input/typed-values.ts";
import { isRounding, type Rounding, type RoundingMode } from "../../../pricing/rounding.ts";

/** The Japanese words that end a rounding phrase, for each mode. "Truncate, but round up if negative" is `floor`. */
const ROUNDING_MODE_PATTERNS: [RoundingMode, RegExp][] = [
  ["floor", /(切り?捨て?る?\((マイナス|負)の(とき|場合)は切り?上げ?る?\)|切り?下げ?る?)$/],
  ["truncate", /切り?捨て?る?$/],
  ["up", /切り?上げ?る?$/],
  ["half-up", /四捨五入(する)?$/],
];

function decimalPlacesToUnit(count: number): string {
  return formatDecimal(toDecimal(`1e${-count}`));
}

/**
 * Parses the unit that a rounded amount is a multiple of. For example, "below 10 yen" (10円未満) gives 10, and "from
 * the third decimal place" (小数点第3位以下) gives 0.01.
 */
function parseRoundingUnit(phrase: string): string | undefined {
  const [, place, edge] = /^小数点?(?:以下)?第(\d)位(以下|未満)?$/.exec(phrase) ?? [];
  if (place) return decimalPlacesToUnit(Number(place) - (edge === "未満" ? 0 : 1));
  if (/^小数点(以下|未満)$/.test(phrase)) return "1";
  const [, number, measure] = /^([\d,.]*)(円|銭|\D+?)?(?:未満|単位)$/.exec(phrase) ?? [];
  const amount = number === "" && /^[円銭]$/.test(measure ?? "") ? "1" : parseAmount(number ?? "");
  if (amount === undefined || /[十百千万厘割%]/.test(measure ?? "")) return undefined;
  return measure === "銭" ? formatDecimal(toDecimal(amount).div(100)) : amount;
}

/**
 * Parses a rounding as supply terms word it, such as "1円未満切り捨て" (drop fractions of a yen),
 * "10円未満の端数は四捨五入" (round to the nearest 10 yen) or "なし" (none). The form of area files, such as "truncate
 * 1", is accepted too.
 */
export function parseRoundingPhrase(text: string): Rounding | undefined {
  const tidied = normaliseUserEnteredText(text).replace(/\s+/, " ");
  if (isRounding(tidied)) return tidied;
  const normalised = tidied
    .replace(/[\s。]/g, "")
    .replace(/[一二三四](?=位)/, (digit) => String("一二三四".indexOf(digit) + 1));
  if (/^(端数処理)?(なし|無し?|しない)$/.test(normalised)) return "none";
  const [mode, pattern] = ROUNDING_MODE_PATTERNS.find(([, modePattern]) => modePattern.test(normalised)) ?? [];
  const unit = pattern && parseRoundingUnit(normalised.replace(pattern, "").replace(/(の端数)?[はをでに]?、?$/, ""));
  const rounding = `${mode} ${unit}`;
  return isRounding(rounding) ? rounding : undefined;
}
