import { type Amount } from "../core/decimal.ts";

/** Kanji that have a look-alike under another code, such as U+FA19. In a name they are different characters. */
const NAME_KANJI = String.raw`\uF900-\uFAFF\u{2F800}-\u{2FA1F}`;
const BUT_NAME_KANJI = new RegExp(`[^${NAME_KANJI}]+`, "gu");
/** ① and ² are marks, which NFKC would turn into digits. */
const BUT_MARKS_AND_NAME_KANJI = new RegExp(String.raw`[^\p{No}${NAME_KANJI}]+`, "gu");

export function normalisedName(text: string, form: "NFC" | "NFKC" = "NFC"): string {
  return text.replace(BUT_NAME_KANJI, (run) => run.normalize(form));
}

/** Full-width letters and digits as plain ones, with no invisible marks and no space around. */
export function tidy(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return text
    .replace(BUT_MARKS_AND_NAME_KANJI, (run) => run.normalize("NFKC"))
    .replace(/m³/gi, "m3")
    .replace(/[\u200B-\u200D\u2060\uFEFF]/g, "")
    .trim();
}

/** Without what keeps Excel from converting a value: 'x, 'x' and ="x". */
export function bare(text: string): string {
  return tidy(text)
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'|'$/g, "");
}

/** A number as people type it: "１，０４５．００円" is "1045.00". Undefined for anything that could mean two things. */
export function parseAmount(text: string): Amount | undefined {
  const digits = bare(text)
    .replace(/(?<=^[^.]*\d)円\s*(\d\d?)銭$/, (_, sen: string) => `.${sen.padStart(2, "0")}`)
    .replace(/^[¥\\]\s*|\s*円$/g, "")
    .replace(/^[−‐–—―ー△▲]/, "-");
  const match = /^([-+]?)(\d{1,15}|[1-9]\d{0,2}(?:[, ]\d{3}){1,4})(\.\d{1,8})?$/.exec(digits);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = ""] = match;
  const amount = whole.replace(/[, ]/g, "").replace(/^0+(?=\d)/, "") + fraction;
  return sign === "-" && /[1-9]/.test(amount) ? `-${amount}` : amount;
}
