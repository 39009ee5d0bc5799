import { type Amount, formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../../core/lists.ts";
import { joinWithCommas, type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { flattenToLeafValues, type NestedKeyPath } from "../../../pricing/changes/deep-diff.ts";
import { type Terms } from "../../../pricing/terms.ts";
import { findTaxAffectedAmountKind, mapAmountsWithTaxTreatment } from "../../editing/amount-kinds.ts";
import { isSameNumberOrName } from "../fields/sheet-field.ts";

// Handles a sheet that switches an area's prices between including tax (税込) and excluding tax (税抜). An amount that
// was simply carried over would silently change its meaning, so each is converted or has to be entered again.

/** Stands in for an amount that the sheet has to give again. A version that still holds this marker is refused. */
const AMOUNT_MUST_BE_REENTERED_MARKER = "unsaid";

/**
 * Prepares a version for a switch between prices with tax and before tax. Discounts and reliefs are converted if the
 * result is exact to 0.01 yen. Every other price is marked as one that the sheet has to give again.
 */
export function prepareTariffForTaxInclusionSwitch(terms: Terms): Terms {
  const factor = toDecimal(terms.tax.rate).plus(1);
  const convertIfExact = (amount: Amount): Amount => {
    const value = terms.tax.prices === "included" ? toDecimal(amount).div(factor) : toDecimal(amount).times(factor);
    return value.decimalPlaces() <= 2 ? formatDecimal(value) : AMOUNT_MUST_BE_REENTERED_MARKER;
  };
  return mapAmountsWithTaxTreatment(terms, (amount, kind) =>
    kind === "price" ? AMOUNT_MUST_BE_REENTERED_MARKER : convertIfExact(amount),
  );
}

/** The sheet's Japanese name for each kind of amount. Any other amount is called a price table (料金表). */
const ITEM_LABELS_BY_PATH_PATTERN: [RegExp, string][] = [
  [/discounts/, "割引"],
  [/^reliefs/, "1か月あたりの値引き"],
  [/equipmentCharge/, "設備料金"],
  [/contractCharges/, "流量基本料金など"],
  [/^adjustment/, "調整額の算定式"],
];

/** Refuses a version that still has a marked amount, and names what the sheet has to give. */
export function assertAllAmountsReentered(terms: Terms): void {
  const missing = flattenToLeafValues(terms).filter(({ value }) => value === AMOUNT_MUST_BE_REENTERED_MARKER);
  if (missing.length === 0) return;
  const { en, ja } = describeTariffAmountsAtPaths(
    missing.map(({ path }) => path),
    terms,
  );
  throw new Refusal({
    en: `the sheet changes whether prices include tax, so it has to give every price of the area. These are missing: ${en}.`,
    ja: `税込・税抜の別が、登録済みの料金と異なります。変える場合は、次の金額もすべて入力してください：${ja}`,
  });
}

/**
 * Builds a warning about amounts that have the same figure after a tax switch, although the figure has changed its
 * meaning. Returns undefined if there are none.
 */
export function describeUnconvertedAmounts(before: Terms, after: Terms): LocalizedText | undefined {
  const oldValues = new Map(flattenToLeafValues(before).map(({ path, value }) => [path.join("/"), value]));
  const isMoney = (path: NestedKeyPath, value: string): boolean =>
    findTaxAffectedAmountKind(path, value) !== undefined || path.join("/") === "adjustment/amount";
  const unchanged = flattenToLeafValues(after).filter(
    ({ path, value }) => isMoney(path, value) && isSameNumberOrName(oldValues.get(path.join("/")) ?? "", value),
  );
  if (unchanged.length === 0) return undefined;
  const { en, ja } = describeTariffAmountsAtPaths(
    unchanged.map(({ path }) => path),
    after,
  );
  const taxTreatment =
    after.tax.prices === "included" ? { en: "with tax", ja: "税込" } : { en: "before tax", ja: "税抜" };
  return {
    en: `these keep their figures, which now count as ${taxTreatment.en}: ${en}. Convert them, unless that is meant.`,
    ja: `次の金額は、数字を変えないまま${taxTreatment.ja}の金額として扱われます：${ja}。換算し忘れていないか、確かめてください。`,
  };
}

function describeTariffAmountsAtPaths(paths: readonly NestedKeyPath[], { plans }: Terms): LocalizedText {
  const formatItem = (path: NestedKeyPath): string => {
    const plan = plans.find(({ id }) => path[0] === "plans" && id === path[1]);
    return keepTruthy(
      plan?.name,
      ITEM_LABELS_BY_PATH_PATTERN.find(([pattern]) => pattern.test(path.join("/")))?.[1] ?? "料金表",
    ).join(" ");
  };
  return joinWithCommas(listDistinct(paths.map(formatItem)));
}
