import { exact, percent, plain } from "../../../core/decimal.ts";
import { present } from "../../../core/lists.ts";
import { parseAmount, tidy } from "../../../input/values.ts";
import { textField } from "../../../input/yaml/fields.ts";
import { roundingText } from "../../../pricing/rounding.ts";
import { type Discount } from "../../../pricing/terms.ts";
import { idField } from "../../schema.ts";
import { parseRounding } from "./rounding.ts";

export type SaidDiscount = Omit<Discount, "id"> & { id?: string };

const NUMBER = "[\\d０-９]+(?:[,，][\\d０-９]{3})*(?:[.．][\\d０-９]+)?";
const NAME = "「(?<quoted>.+?)」|(?<bare>[^、;；\\n]+?)";
const ID = "[［[](?<id>[^\\s]+?)[］\\]]";
const LEAD = "[\\s:：]*(?:ガス料金の|1[かヶ]月あたり|月額?)?";
const SIZE = `(?<size>${NUMBER})\\s*(?<unit>[%％円])(?:[/／]月)?(?:引き?|割引)?`;
const DETAILS = "\\s*[(（](?<details>(?:[^()（）]|[(（][^()（）]*[)）])*)[)）]";
const ONE_DISCOUNT = new RegExp(
  `\\s*(?:${NAME})\\s*(?:${ID})?${LEAD}${SIZE}(?:${DETAILS})?[ \\t\\r　]*(?:[、,，;；\\n]\\s*|$)`,
  "gy",
);

/** Words that say more than a name does: another discount, part of a figure, or what the discount is counted on. */
const MORE_THAN_A_NAME = [
  /[\d０-９]\s*[%％円]|[\d０-９][.．,，万千百]$|^[\d０-９.]+$|[-−△▲]\s*$/,
  /(基本|従量|単位|設備)料金|単価|m3|m³|㎥|立方|(あ|当)たり|につき|のみ|限り|以上|以下|未満/,
  /(の|を|は|から|より|まで)\s*$/,
];

function isOnlyAName(text: string): boolean {
  return !MORE_THAN_A_NAME.some((pattern) => pattern.test(text));
}

function detailsIn(text: string): Pick<Discount, "max" | "rounding"> | undefined {
  const found: Pick<Discount, "max" | "rounding"> = {};
  for (const part of tidy(text)
    .split(/[、;]|,(?!\d{3})/)
    .filter(Boolean)) {
    const [, ceiling] = /^\s*(?:割引)?(?:上限|最大)額?[\s:]*(?:月額?)?(.+?)(?:\/月)?$/.exec(part) ?? [];
    const max = parseAmount(ceiling ?? "");
    const rounding = parseRounding(part);
    if (max !== undefined && !found.max) found.max = plain(exact(max));
    else if (rounding && !found.rounding) found.rounding = rounding;
    else return undefined;
  }
  return found;
}

function discountOf({
  quoted,
  bare = "",
  id,
  size = "",
  unit,
  details,
}: Record<string, string | undefined>): SaidDiscount | undefined {
  const name = textField.safeParse(quoted ?? bare).data;
  const amount = parseAmount(size);
  if (!name || amount === undefined || (!quoted && !isOnlyAName(bare))) return undefined;
  const named = { id: id && idField.safeParse(id).data, name };
  if (unit === "円") return details === undefined ? { ...named, amount: plain(exact(amount)) } : undefined;
  const more = detailsIn(details ?? "");
  return more && exact(amount).lte(100) ? { ...named, rate: plain(exact(amount).div(100)), ...more } : undefined;
}

/** "セット割 3%（上限2500円）、口座振替割引 55円". Undefined unless all of the text is understood. */
export function parseDiscounts(text: string): SaidDiscount[] | undefined {
  const written = text
    .trim()
    .replace(/^'/, "")
    .replace(/[^\S\n]{3,}/g, " ")
    .replace(/\n\s+/g, "\n");
  if (written.length > 2000) return undefined;
  const matches = [...written.matchAll(ONE_DISCOUNT)];
  const discounts = matches.map(({ groups = {} }) => discountOf(groups));
  const isWhole = matches.map(([match]) => match).join("") === written;
  return isWhole && discounts.every((discount) => discount !== undefined) ? discounts : undefined;
}

/** What a new discount at this place of the list is called by programs. */
export function discountIdAt(index: number): string {
  return `discount${index + 1}`;
}

export function discountsText(discounts: readonly Discount[]): string {
  const each = discounts.map(({ id, name, rate = "0", max, rounding, amount }, index) => {
    const called =
      /^[^\d０-９、;；「[［\-−△▲]+$/.test(name) && !/(月額?|[:：])$/.test(name) && isOnlyAName(name)
        ? name
        : `「${name}」`;
    const rounded = rounding === "none" ? "端数処理なし" : rounding && roundingText(rounding);
    const details = present(max !== undefined && `上限${max}円`, rounded).join("、");
    const size = amount === undefined ? percent(rate) + (details && `（${details}）`) : `${amount}円`;
    return `${called}${id === discountIdAt(index) ? "" : `［${id}］`} ${size}`;
  });
  return each.join("、");
}
