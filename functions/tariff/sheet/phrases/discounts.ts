import { formatAsPercent, formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { keepTruthy } from "../../../core/lists.ts";
import { normaliseUserEnteredText, parseAmount } from "../../../input/typed-values.ts";
import { yamlSingleLineTextSchema } from "../../../input/yaml/fields.ts";
import { formatRoundingInJapanese } from "../../../pricing/rounding.ts";
import { type PlanDiscount } from "../../../pricing/terms.ts";
import { idFieldSchema } from "../../schemas/area-schema.ts";
import { parseRoundingPhrase } from "./rounding.ts";

// Parses and formats the area sheet's discount (割引) cell, which lists all of a plan's discounts in Japanese.

export type ParsedSheetDiscount = Omit<PlanDiscount, "id"> & { id?: string };

const DISCOUNT_NUMBER_PATTERN = "[\\d０-９]+(?:[,，][\\d０-９]{3})*(?:[.．][\\d０-９]+)?";
const DISCOUNT_NAME_PATTERN = "「(?<quoted>.+?)」|(?<bare>[^、;；\\n]+?)";
const DISCOUNT_ID_PATTERN = "[［[](?<id>[^\\s]+?)[］\\]]";
const DISCOUNT_SIZE_PREFIX_PATTERN = "[\\s:：]*(?:ガス料金の|1[かヶ]月あたり|月額?)?";
const DISCOUNT_SIZE_PATTERN = `(?<size>${DISCOUNT_NUMBER_PATTERN})\\s*(?<unit>[%％円])(?:[/／]月)?(?:引き?|割引)?`;
const DISCOUNT_DETAILS_PATTERN = "\\s*[(（](?<details>(?:[^()（）]|[(（][^()（）]*[)）])*)[)）]";
const SINGLE_DISCOUNT_PATTERN = new RegExp(
  `\\s*(?:${DISCOUNT_NAME_PATTERN})\\s*(?:${DISCOUNT_ID_PATTERN})?${DISCOUNT_SIZE_PREFIX_PATTERN}${DISCOUNT_SIZE_PATTERN}(?:${DISCOUNT_DETAILS_PATTERN})?[ \\t\\r　]*(?:[、,，;；\\n]\\s*|$)`,
  "gy",
);

/**
 * Matches text that shows a supposed name to be more than a name: it holds another discount, part of a figure, or a
 * condition on what the discount applies to.
 */
const SUSPICIOUS_DISCOUNT_NAME_PATTERNS = [
  /[\d０-９]\s*[%％円]|[\d０-９][.．,，万千百]$|^[\d０-９.]+$|[-−△▲]\s*$/,
  /(基本|従量|単位|設備)料金|単価|m3|m³|㎥|立方|(あ|当)たり|につき|のみ|限り|以上|以下|未満/,
  /(の|を|は|から|より|まで)\s*$/,
];

function isPlainDiscountName(text: string): boolean {
  return !SUSPICIOUS_DISCOUNT_NAME_PATTERNS.some((pattern) => pattern.test(text));
}

function parseDiscountCapAndRounding(text: string): Pick<PlanDiscount, "max" | "rounding"> | undefined {
  const details: Pick<PlanDiscount, "max" | "rounding"> = {};
  for (const part of normaliseUserEnteredText(text)
    .split(/[、;]|,(?!\d{3})/)
    .filter(Boolean)) {
    const [, capText] = /^\s*(?:割引)?(?:上限|最大)額?[\s:]*(?:月額?)?(.+?)(?:\/月)?$/.exec(part) ?? [];
    const max = parseAmount(capText ?? "");
    const rounding = parseRoundingPhrase(part);
    if (max !== undefined && !details.max) details.max = formatDecimal(toDecimal(max));
    else if (rounding && !details.rounding) details.rounding = rounding;
    else return undefined;
  }
  return details;
}

function parseDiscountMatch({
  quoted,
  bare = "",
  id,
  size = "",
  unit,
  details,
}: Record<string, string | undefined>): ParsedSheetDiscount | undefined {
  const name = yamlSingleLineTextSchema.safeParse(quoted ?? bare).data;
  const amount = parseAmount(size);
  if (!name || amount === undefined || (!quoted && !isPlainDiscountName(bare))) return undefined;
  const idAndName = { id: id && idFieldSchema.safeParse(id).data, name };
  if (unit === "円")
    return details === undefined ? { ...idAndName, amount: formatDecimal(toDecimal(amount)) } : undefined;
  const capAndRounding = parseDiscountCapAndRounding(details ?? "");
  return capAndRounding && toDecimal(amount).lte(100)
    ? { ...idAndName, rate: formatDecimal(toDecimal(amount).div(100)), ...capAndRounding }
    : undefined;
}

/**
 * Parses a list of discounts, such as "セット割 3%（上限2500円）、口座振替割引 55円" (bundle discount 3% up to 2,500
 * yen, direct debit discount 55 yen). Returns undefined unless all of the text is understood.
 */
export function parseDiscountsCell(text: string): ParsedSheetDiscount[] | undefined {
  const normalised = text
    .trim()
    .replace(/^'/, "")
    .replace(/[^\S\n]{3,}/g, " ")
    .replace(/\n\s+/g, "\n");
  if (normalised.length > 2000) return undefined;
  const matches = [...normalised.matchAll(SINGLE_DISCOUNT_PATTERN)];
  const discounts = matches.map(({ groups = {} }) => parseDiscountMatch(groups));
  const matchesWholeText = matches.map(([match]) => match).join("") === normalised;
  return matchesWholeText && discounts.every((discount) => discount !== undefined) ? discounts : undefined;
}

/** Makes the id for a new discount at this position in the list: "discount1", "discount2" and so on. */
export function generateDiscountId(index: number): string {
  return `discount${index + 1}`;
}

/**
 * Formats discounts as text that `parseDiscountsCell` reads back. An id is shown only if it differs from the generated
 * id.
 */
export function formatDiscountsCell(discounts: readonly PlanDiscount[]): string {
  const phrases = discounts.map(({ id, name, rate = "0", max, rounding, amount }, index) => {
    const shownName =
      /^[^\d０-９、;；「[［\-−△▲]+$/.test(name) && !/(月額?|[:：])$/.test(name) && isPlainDiscountName(name)
        ? name
        : `「${name}」`;
    const roundingPhrase = rounding === "none" ? "端数処理なし" : rounding && formatRoundingInJapanese(rounding);
    const details = keepTruthy(max !== undefined && `上限${max}円`, roundingPhrase).join("、");
    const size = amount === undefined ? formatAsPercent(rate) + (details && `（${details}）`) : `${amount}円`;
    return `${shownName}${id === generateDiscountId(index) ? "" : `［${id}］`} ${size}`;
  });
  return phrases.join("、");
}
