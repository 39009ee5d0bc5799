import { type Amount } from "../core/decimal.ts";

// Cleans up text and parses numbers as people type them, often on a Japanese keyboard or in Excel.

/**
 * The kanji that Unicode normalisation would replace with a look-alike, such as U+FA19. In a name they are different
 * characters, so they are left alone.
 */
const COMPATIBILITY_KANJI_RANGES = String.raw`\uF900-\uFAFF\u{2F800}-\u{2FA1F}`;
const NORMALISABLE_NAME_TEXT_PATTERN = new RegExp(`[^${COMPATIBILITY_KANJI_RANGES}]+`, "gu");
/** Matches everything except compatibility kanji and marks such as ① and ², which NFKC would turn into digits. */
const NORMALISABLE_TEXT_PATTERN = new RegExp(String.raw`[^\p{No}${COMPATIBILITY_KANJI_RANGES}]+`, "gu");

/** Normalises the Unicode of a name, but leaves the kanji of `COMPATIBILITY_KANJI_RANGES` as they are written. */
export function normaliseUnicodeKeepingKanji(text: string, form: "NFC" | "NFKC" = "NFC"): string {
  return text.replace(NORMALISABLE_NAME_TEXT_PATTERN, (run) => run.normalize(form));
}

/** Converts full-width letters and digits to plain ones, removes invisible characters, and trims the text. */
export function normaliseUserEnteredText(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return text
    .replace(NORMALISABLE_TEXT_PATTERN, (run) => run.normalize("NFKC"))
    .replace(/m³/gi, "m3")
    .replace(/[\u200B-\u200D\u2060\uFEFF]/g, "")
    .trim();
}

/**
 * Normalises typed text, and removes the marks that stop Excel from converting a value: 'x, 'x' and ="x" all give x.
 */
export function stripExcelTextMarkers(text: string): string {
  return normaliseUserEnteredText(text)
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'|'$/g, "");
}

/**
 * Parses a number as people type it: "１，０４５．００円" gives "1045.00". Gives undefined for anything that could mean
 * two things.
 */
export function parseAmount(text: string): Amount | undefined {
  const digits = stripExcelTextMarkers(text)
    // An amount may be written in yen (円) and hundredths of a yen (銭), and accountants write △ or ▲ for a minus.
    .replace(/(?<=^[^.]*\d)円\s*(\d\d?)銭$/, (_, sen: string) => `.${sen.padStart(2, "0")}`)
    .replace(/^[¥\\]\s*|\s*円$/g, "")
    .replace(/^[−‐–—―ー△▲]/, "-");
  const match = /^([-+]?)(\d{1,15}|[1-9]\d{0,2}(?:[, ]\d{3}){1,4})(\.\d{1,8})?$/.exec(digits);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = ""] = match;
  const amount = whole.replace(/[, ]/g, "").replace(/^0+(?=\d)/, "") + fraction;
  return sign === "-" && /[1-9]/.test(amount) ? `-${amount}` : amount;
}
