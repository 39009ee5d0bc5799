import { type Amount } from "../../core/decimal.ts";
import { parseAmount, tidy } from "../values.ts";

/** The usage that a tier is for. */
export interface Band {
  /** Where it begins: just above this, or at it. */
  above?: Amount;
  /** The words say "just above". */
  isAbove?: boolean;
  /** Absent for the last tier. */
  upTo?: Amount;
}

const NUMBER = String.raw`\d[\d,]*(?:\.\d+)?`;
const CUBIC = String.raw`\s*(?:m3|立方メートル|立方米|立米)`;
const VOLUME = String.raw`(${NUMBER})(?:${CUBIC})?\s*`;
const ONWARDS = `(?:を?(?:超|こ|越)え(?:る|て|た)?|超過?|以上|から|より)`;
const DASH = "[~〜\\-−‐―ー]";
const UP_TO = "(?:まで|迄|以下|以内)";
const CASE = "(?:/月)?(?:の?(?:場合|分|部分|とき|もの))?";
const FORMS = [
  String.raw`${VOLUME}(?:${ONWARDS}[、,\s]*${DASH}?|${DASH})\s*${VOLUME}${UP_TO}?${CASE}`,
  String.raw`${VOLUME}(?:${ONWARDS}\s*[~〜]?|[~〜]|-(?=\)|$))()${CASE}`,
  String.raw`()(?:[~〜]\s*${VOLUME}${UP_TO}?|${VOLUME}${UP_TO})${CASE}`,
];

/** Among other words, where 4～11月 and 1-2 are no bands: it names its unit, or no number or date touches it. */
export const BAND = String.raw`(?<![\d.,/年月~〜-])(?!(?<!\()[\d\s]+-[\d\s]*(?![\d.]|${CUBIC}))(?:${FORMS.join("|")})(?!${CUBIC}|[\d.,年月日円%~〜]|[かヶ]月|未満)`;

/** As the terms print it, as a notice shows it, or a limit alone. */
export function parseBand(text: string): Band | undefined {
  const written = tidy(text)
    .toLowerCase()
    .replace(/^(1[かヶカケ]月の|月間の?)?ご?使用量[がは:]?\s*|^最初の|に適用.*$/g, "");
  if (
    /^((上限)?(なし|無し)|すべて(の使用量)?|全量|[~〜]|超|以上|(それ|上記)(以上|を?超える?)|を?超える(場合|分)?)$/.test(
      written,
    )
  )
    return {};
  for (const form of [...FORMS, `()${VOLUME}`]) {
    const [whole, above = "", upTo, otherwise] = new RegExp(`^(?:${form})$`).exec(written) ?? [];
    if (whole === undefined) continue;
    const limit = upTo ?? otherwise ?? "";
    const band = { above: parseAmount(above), isAbove: /超|[こ越]え/.test(written), upTo: parseAmount(limit) };
    const isWhole = Boolean(above) === Boolean(band.above) && Boolean(limit) === Boolean(band.upTo);
    return isWhole ? band : undefined;
  }
  return undefined;
}
