import { onLines, type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { quoted } from "../../input/fault.ts";
import { positiveField, ratioField } from "../../input/yaml/fields.ts";
import { wordsIn } from "../../input/yaml/issues.ts";
import { formulaOf, rowsOf, type Terms, tablesIn } from "../../pricing/terms.ts";
import { AREA_FIELDS, PLAN_FIELDS, TIER_FIELDS } from "./fields.ts";

const FORMULA_KEYS = ["basePrice", "coefficient", "cap", "perPriceChange", "perVolume"] as const;

/** A figure that the area's file would refuse under its key is refused here, under its column. */
export function refuseMisfits(terms: Terms): void {
  const formula = formulaOf(terms);
  const weights = Object.values(formula?.fuels ?? {});
  const tiers = terms.plans.flatMap(tablesIn).flatMap((table) => rowsOf(table) ?? []);
  const misfits = [
    ...FORMULA_KEYS.flatMap((key) => (formula?.amount ? [] : misfit(AREA_FIELDS[key].title, formula?.[key]))),
    ...weights.flatMap((weight) => misfit(`${AREA_FIELDS.fuels.title}の係数`, weight)),
    ...tiers.flatMap(({ id, upTo }) => misfit(id + TIER_FIELDS.upTo.title, upTo)),
    ...misfit(AREA_FIELDS.capPassThrough.title, formula?.capPassThrough, ratioField),
    ...terms.plans.flatMap(({ latePayment }) => misfit(PLAN_FIELDS.latePayment.title, latePayment, ratioField)),
    ...misfit(AREA_FIELDS.usage.title, terms.household?.usage),
    ...misfit(AREA_FIELDS.taxRate.title, terms.tax.rate, ratioField),
  ];
  if (misfits.length > 0) throw new Refusal(onLines(...misfits));
}

function misfit(column: string, value: string | undefined, field = positiveField): Words[] {
  if (value === undefined) return [];
  const found = quoted(value);
  return (field.safeParse(value).error?.issues ?? []).flatMap(wordsIn).map((expected) => ({
    en: `${column} is ${found.en}. Write ${expected.en}.`,
    ja: `「${column}」が${found.ja}になっています。${expected.ja}を入力してください。`,
  }));
}
