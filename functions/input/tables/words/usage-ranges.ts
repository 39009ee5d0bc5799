import { type Amount } from "../../../core/decimal.ts";
import { normaliseUserEnteredText, parseAmount } from "../../typed-values.ts";

/** The range of monthly usage, in m³, that a tier covers. */
export interface TierUsageRange {
  /** The lower limit. The range begins at this usage, or just above it. */
  above?: Amount;
  /** True if the text says "over" (超える), so that the lower limit itself is excluded. */
  isAbove?: boolean;
  /** The upper limit, which the last tier does not have. */
  upTo?: Amount;
}

const NUMBER_PATTERN = String.raw`\d[\d,]*(?:\.\d+)?`;
const CUBIC_METRE_PATTERN = String.raw`\s*(?:m3|立方メートル|立方米|立米)`;
const GAS_VOLUME_PATTERN = String.raw`(${NUMBER_PATTERN})(?:${CUBIC_METRE_PATTERN})?\s*`;
const LOWER_LIMIT_WORDS_PATTERN = `(?:を?(?:超|こ|越)え(?:る|て|た)?|超過?|以上|から|より)`;
const RANGE_DASH_PATTERN = "[~〜\\-−‐―ー]";
const UPPER_LIMIT_WORDS_PATTERN = "(?:まで|迄|以下|以内)";
const USAGE_RANGE_SUFFIX_PATTERN = "(?:/月)?(?:の?(?:場合|分|部分|とき|もの))?";
const USAGE_RANGE_FORMS = [
  String.raw`${GAS_VOLUME_PATTERN}(?:${LOWER_LIMIT_WORDS_PATTERN}[、,\s]*${RANGE_DASH_PATTERN}?|${RANGE_DASH_PATTERN})\s*${GAS_VOLUME_PATTERN}${UPPER_LIMIT_WORDS_PATTERN}?${USAGE_RANGE_SUFFIX_PATTERN}`,
  String.raw`${GAS_VOLUME_PATTERN}(?:${LOWER_LIMIT_WORDS_PATTERN}\s*[~〜]?|[~〜]|-(?=\)|$))()${USAGE_RANGE_SUFFIX_PATTERN}`,
  String.raw`()(?:[~〜]\s*${GAS_VOLUME_PATTERN}${UPPER_LIMIT_WORDS_PATTERN}?|${GAS_VOLUME_PATTERN}${UPPER_LIMIT_WORDS_PATTERN})${USAGE_RANGE_SUFFIX_PATTERN}`,
];

/**
 * Matches a usage range among other words. So that "4～11月" (April to November) and "1-2" do not match, the range has
 * to name its unit, or touch no other number or date.
 */
export const USAGE_RANGE_PATTERN = String.raw`(?<![\d.,/年月~〜-])(?!(?<!\()[\d\s]+-[\d\s]*(?![\d.]|${CUBIC_METRE_PATTERN}))(?:${USAGE_RANGE_FORMS.join("|")})(?!${CUBIC_METRE_PATTERN}|[\d.,年月日円%~〜]|[かヶ]月|未満)`;

/**
 * Parses a tier's usage range as supply terms or a notice write it, such as "20m3を超え80m3まで" (over 20, up to 80). A
 * lone number is an upper limit.
 */
export function parseUsageRange(text: string): TierUsageRange | undefined {
  const written = normaliseUserEnteredText(text)
    .toLowerCase()
    .replace(/^(1[かヶカケ]月の|月間の?)?ご?使用量[がは:]?\s*|^最初の|に適用.*$/g, "");
  if (
    /^((上限)?(なし|無し)|すべて(の使用量)?|全量|[~〜]|超|以上|(それ|上記)(以上|を?超える?)|を?超える(場合|分)?)$/.test(
      written,
    )
  )
    return {};
  for (const form of [...USAGE_RANGE_FORMS, `()${GAS_VOLUME_PATTERN}`]) {
    const [whole, above = "", upTo, otherwise] = new RegExp(`^(?:${form})$`).exec(written) ?? [];
    if (whole === undefined) continue;
    const limit = upTo ?? otherwise ?? "";
    const band = { above: parseAmount(above), isAbove: /超|[こ越]え/.test(written), upTo: parseAmount(limit) };
    const isWhole = Boolean(above) === Boolean(band.above) && Boolean(limit) === Boolean(band.upTo);
    return isWhole ? band : undefined;
  }
  return undefined;
}
