import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { normaliseUserEnteredText, parseAmount, stripExcelTextMarkers } from "../typed-values.ts";
import { findNonFinalQualifier, type Qualifier, removeQualifiers } from "./words/qualifiers.ts";

// Interprets the text of a single cell or heading.

/** Normalises a heading for comparison: lower case, half-width characters, no spaces and no footnote marks. */
export function normaliseHeading(text: string): string {
  return stripExcelTextMarkers(text)
    .toLowerCase()
    .replace(/[※*]\d*|\p{No}|\(注\d*\)/gu, "")
    .replace(/[\s_]/g, "");
}

/** Tells whether a cell says "same as above". */
export function isDittoMark(text: string): boolean {
  return /^(〃|同上)$/.test(text);
}

export interface AmountWithUnit {
  amount: Amount;
  /** The words around the number, such as "yen a tonne" (円/トン) or "before tax" (税抜). */
  unit: string;
}

const NUMBER_AMONG_WORDS_PATTERN = /^([-+−△▲ー]?)(\D*?)([-+−△▲]?\d(?:[\d,]|\s\d{3})*(?:\.\d+|円\s*\d\d?銭)?)(.*)$/s;

/** Finds the number in a text, and separates it from whatever words surround it. */
export function splitNumberFromWords(text: string): AmountWithUnit | undefined {
  const written = stripExcelTextMarkers(text);
  const alone = /^[-\d.,]*$/.test(written) ? parseAmount(written) : parseScientificNotation(written);
  if (alone !== undefined) return { amount: alone, unit: "" };
  const [, sign = "", before = "", number = "", after = ""] = NUMBER_AMONG_WORDS_PATTERN.exec(written) ?? [];
  // Brackets around a number may mean a minus.
  const amount = /\([^)]*$/.test(before) ? undefined : parseAmount(sign + number);
  const yen = number.endsWith("銭") ? "円" : "";
  return amount === undefined ? undefined : { amount, unit: `${before.trim()}${yen}${after.trim()}` };
}

/**
 * Parses a number whose only other words are qualifiers, such as a unit or "before tax". Gives undefined for any other
 * text.
 */
export function parseAmountWithUnit(text: string): AmountWithUnit | undefined {
  const found = splitNumberFromWords(text);
  if (!found?.unit) return found;
  // The number of 円/0.1m³ is part of the unit.
  if (/^\D*(\/|per)\s*\d|^[^円]*(あたり|当た?り|につき)/.test(normaliseUserEnteredText(text))) return undefined;
  const rest = removeQualifiers(found.unit, "finality", "unit", "tax", "price", "payment");
  return /^[\s()・、]*$/.test(rest) && rest !== found.unit ? found : undefined;
}

/** 8.3930E+04 has all its digits. 8.39E+04 has lost some, and is no number to us. */
function parseScientificNotation(text: string): Amount | undefined {
  const [, decimals, power] = /^\d\.(\d{1,15})e\+?(\d\d?)$/i.exec(text) ?? [];
  return decimals && decimals.length >= Number(power) ? parseAmount(formatDecimal(toDecimal(text))) : undefined;
}

/** Tells whether a text is a figure, or has something among its words that could be a figure. */
export function cellMayHoldFigure(text: string): boolean {
  if (!/\d/.test(normaliseUserEnteredText(text))) return false;
  const withoutUnits = /\/|あたり|当た?り/.test(text) ? removeQualifiers(text, "unit") : normaliseUserEnteredText(text);
  const words = withoutUnits.replace(/https?:\S*|\d{4}[-/.]\d\d?([-/.]\d\d?)?(?!\d)|[rh]\d\d?\.\d\d?(\.\d\d?)?/gi, "");
  return parseAmountWithUnit(text) !== undefined || /\d,\d{3}|\d{5}|\d\.\d|\d\s*(円|ドル)/.test(words);
}

/**
 * Tells whether a cell is empty, is a dash, or has words such as "undecided" (未定) for a figure that is not out yet.
 */
export function isBlankOrPlaceholder(text: string): boolean {
  return /^\(?([-−‐―—ー.…・]*|未(定|公表|発表|確定|入力)?|(公表|発表)(前|待ち)|n\/?a|tb[ad])\)?$/i.test(
    stripExcelTextMarkers(text),
  );
}

/**
 * Gives advice for a cell that holds a spreadsheet error such as #REF!, or a formula with no saved value. Gives
 * undefined for any other cell.
 */
export function describeSpreadsheetCellError(text: string): LocalizedText | undefined {
  if (/^(#(ref|div\/0|value|name|num|null|n\/a|spill|calc|getting_data)[!?]?|err:\d+|#{3,})$/i.test(text)) {
    return {
      en: "That is a spreadsheet's error. Mend the formula, or type the figure.",
      ja: "数式がエラーになっています。数式を直すか、数値を直接入力してください。",
    };
  }
  if (!text.startsWith("=")) return undefined;
  return {
    en: "The formula has no value yet. Open the file in Excel, and save it again.",
    ja: "数式の計算結果が保存されていません。Excelで開いて、保存し直してください。",
  };
}

/** Matches the start of a footnote, such as ※ or "Source". */
export const FOOTNOTE_START_PATTERN = /^[※*#]+|^\(?(注|出典|出所|備考|単位(?!料金)|note|source|unit(?![ _-]?price))/i;

/** Tells whether a text has a Japanese full stop, or ends in a polite verb (です, ます). */
export function isSentence(text: string): boolean {
  return /。|[でま]す$/.test(text);
}

/** Tells whether a line says something of what is around it, as opposed to heading what follows. */
export function isSentenceOrFootnote(text: string): boolean {
  return FOOTNOTE_START_PATTERN.test(text) || text.startsWith("上記") || isSentence(text);
}

const TOTAL_LABEL_PATTERN =
  /計|平均|累積|[上下]半?期|四半期|半期|年間|通[年期]|最[高低大小]|\b(q[1-4]|[1-4]q|h[12])$|total|sum|average|mean/;
const OTHER_PERIOD_WORDS_PATTERN = "前月|先月|前年|昨年|前回|前期|累計|増減|騰落|change|cumulative|previous|diff";
const COMPARISON_WORDS_PATTERN = new RegExp(`${OTHER_PERIOD_WORDS_PATTERN}|差|比|率|基準|係数|変動|%`);
/** A bracket that says what the figures are, and is no remark on them. */
const BRACKETED_COMPARISON_PATTERN = new RegExp(
  `^対?(${OTHER_PERIOD_WORDS_PATTERN})(?!.*(公表|発表|確定|同じ|同額))|^(構成|上昇|換算|調整|平均|原料|${COMPARISON_WORDS_PATTERN.source}|額|値|幅|価格|円|トン|t|[/・、,:])+$`,
);
export const BRACKETED_TEXT_PATTERN = /[([【]([^)\]】]*)[)\]】]/g;
const NOTES_HEADING_PATTERN = /備考|摘要|メモ|コメント|注記|注意|note|remark|comment/;

/** Tells whether a label names a total, a mean or another summary, such as a quarter or a maximum. */
export function isTotalLabel(label: string): boolean {
  return TOTAL_LABEL_PATTERN.test(normaliseHeading(label));
}

export function getTextOutsideBrackets(title: string): string {
  return normaliseHeading(title).replace(BRACKETED_TEXT_PATTERN, "");
}

export function listTextsInBrackets(title: string): string[] {
  return [...normaliseHeading(title).matchAll(BRACKETED_TEXT_PATTERN)].map(([, words = ""]) => words);
}

/**
 * Tells whether a word in a heading's brackets could make it a comparison or a note. A plainer heading is preferred to
 * such a one.
 */
export function isHeadingPossiblyComparisonOrNote(title: string): boolean {
  return listTextsInBrackets(title).some(
    (words) => COMPARISON_WORDS_PATTERN.test(words) || NOTES_HEADING_PATTERN.test(words),
  );
}

/** Matches the end of a heading over cells that say something of the figures beside them, such as "unit" (単位). */
export const FIGURE_NOTE_HEADING_PATTERN =
  /(単位|units?|(消費税?|税|価格|料金|確定)?(区分|種別)|(消費)?税|確定|状[態況]|status|算定期間|備考)$/;

/** Tells whether the cells under a heading may hold labels of their row's figures. A column with no heading may. */
export function isFigureNoteColumnHeading(title: string): boolean {
  return (
    getTextOutsideBrackets(title).replace(FIGURE_NOTE_HEADING_PATTERN, "") === "" ||
    findSkipReasonInHeading(title) === "note"
  );
}

/** Gives the reason for leaving out figures that are marked as not final, with the words that marked them. */
export function toNonFinalFigureSkipReason({ value, words }: Qualifier): {
  reason: "forecast" | "unconfirmed";
  words: string;
} {
  return { reason: value === "forecast" ? "forecast" : "unconfirmed", words };
}

/**
 * Finds why the figures under a heading are not the month's actual figures: they are a comparison, a forecast,
 * unconfirmed or a note. An explanation in brackets, such as "based on trade statistics" (貿易統計基準), is no such
 * reason.
 */
export function findSkipReasonInHeading(title: string): "comparison" | "forecast" | "unconfirmed" | "note" | undefined {
  const name = getTextOutsideBrackets(title).replace(/[\d.]+%/g, "");
  const compares = listTextsInBrackets(title).some(
    (words) => COMPARISON_WORDS_PATTERN.test(words) && BRACKETED_COMPARISON_PATTERN.test(words),
  );
  if (compares || COMPARISON_WORDS_PATTERN.test(name)) return "comparison";
  const nonFinal = findNonFinalQualifier(title);
  if (nonFinal) return toNonFinalFigureSkipReason(nonFinal).reason;
  if (/forecast|estimate/.test(normaliseHeading(title))) return "forecast";
  return NOTES_HEADING_PATTERN.test(name || normaliseHeading(title)) ? "note" : undefined;
}
