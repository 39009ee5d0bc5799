import { addMonths, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { yamlDateSchema } from "../../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { getAdjustmentFormula, type Terms } from "../../pricing/terms.ts";
import { DATED_AMOUNT_KEYS, type DroppedDeductionOrRelief, findDroppedDeductionsOrReliefs } from "../dated-amounts.ts";
import { describeTaxChangeRemedy, isTaxRateValidForMonth, type National } from "../national.ts";
import { AREA_WARNING_MESSAGES } from "./area-rule-messages.ts";
import { describeTariffDoubtWithAdvice } from "./doubt-messages.ts";
import { findTariffDoubts } from "./doubts.ts";
import { findFormulaWarnings } from "./formula-warnings.ts";

/** Finds the settings of an area's versions that are valid, but probably mistakes. */
export function findTariffVersionWarnings(versions: readonly Terms[], national: National): YamlPathFault[] {
  const droppedAmounts = findDroppedDeductionsOrReliefs(versions);
  return versions.flatMap((terms, index) => {
    const previous = versions[index - 1];
    const warnings = keepTruthy<YamlPathFault>(
      findTaxRateWarning(terms, versions[index + 1], national),
      previous && findRestartedMovingBase(terms, previous),
      ...findUnusedAmountWarnings(
        terms,
        droppedAmounts.filter(({ listedIn }) => listedIn === terms),
      ),
      previous && findDroppedPricePlanWarning(terms, previous),
      ...findTariffDoubts(terms).map(({ path, doubt }) => ({ path, message: describeTariffDoubtWithAdvice(doubt) })),
    );
    return warnings.map(({ path, message }) => ({ path: ["versions", index, ...path], message }));
  });
}

/** Finds probable mistakes by looking at the YAML as it was written, such as a `from` date in the middle of a month. */
export function findRawYamlWarnings(root: YamlNode): YamlPathFault[] {
  return root.get("versions").items.flatMap((version) => {
    const from = version.get("from");
    const day = from.as(yamlDateSchema);
    return keepTruthy(
      day && !day.endsWith("-01") && from.plainFinding(AREA_WARNING_MESSAGES.describeMidMonthStart(day)),
      ...findFormulaWarnings(version),
    );
  });
}

/**
 * Warns if a version's tax rate is wrong for its first month, or if the version runs past a change of the national
 * rate.
 */
function findTaxRateWarning(
  { from, until, tax: { rate } }: Terms,
  next: Terms | undefined,
  national: National,
): YamlPathFault | undefined {
  const path = ["tax", "rate"];
  if (!isTaxRateValidForMonth(national, from, rate))
    return {
      path,
      message: AREA_WARNING_MESSAGES.describeWrongTaxRate(rate, from, describeTaxChangeRemedy(national, from, rate)),
    };
  const last = until ?? (next && addMonths(next.from, -1));
  const change = national.taxRates.find((row) => row.from >= from && !toDecimal(row.rate).eq(rate));
  return change && (!last || last > change.from)
    ? { path, message: AREA_WARNING_MESSAGES.describeVersionSpanningTaxChange(from, change) }
    : undefined;
}

/** Warns if a new version repeats the previous version's moving base price, which drops the adjustments so far. */
function findRestartedMovingBase(terms: Terms, previous: Terms): YamlPathFault | undefined {
  const formula = getAdjustmentFormula(terms);
  const previousFormula = getAdjustmentFormula(previous);
  if (
    terms.reviewsFrom ||
    !formula?.movingBase ||
    !previousFormula?.movingBase ||
    !toDecimal(formula.basePrice).eq(previousFormula.basePrice)
  )
    return undefined;
  return { path: ["adjustment", "basePrice"], message: AREA_WARNING_MESSAGES.movingBaseRestarted };
}

/**
 * Warns of a deduction or relief that would silently not be given: in months to which another version applies, or at
 * all, because none of its months is in its version.
 */
function findUnusedAmountWarnings(terms: Terms, droppedAmounts: readonly DroppedDeductionOrRelief[]): YamlPathFault[] {
  const isOutside = (month: Month): boolean => month < terms.from || month > (terms.until ?? month);
  return DATED_AMOUNT_KEYS.flatMap((key) =>
    (terms[key] ?? []).flatMap(({ label, amounts }, index) => {
      const path = [key, index, "amounts"];
      const dropped = droppedAmounts.filter((each) => each.key === key && each.label === label && amounts[each.month]);
      if (dropped.length > 0)
        return [...groupByKey(dropped, ({ versionInForce }) => versionInForce.from)].map(([from, group]) => ({
          path,
          message: AREA_WARNING_MESSAGES.describeDroppedAmounts(
            label,
            group.map(({ month }) => month),
            from,
          ),
        }));
      const months = Object.keys(amounts);
      const neverApplies = months.length > 0 && months.every(isOutside);
      return neverApplies ? [{ path, message: AREA_WARNING_MESSAGES.describeDeductionOutsideVersion(terms.from) }] : [];
    }),
  );
}

/**
 * Warns if a version lacks a plan that the previous version had. Each version has to list every plan, which is easily
 * forgotten when only one plan changes.
 */
function findDroppedPricePlanWarning(terms: Terms, previous: Terms): YamlPathFault | undefined {
  const dropped = previous.plans.filter(({ id }) => !terms.plans.some((plan) => plan.id === id));
  return dropped.length > 0
    ? { path: ["plans"], message: AREA_WARNING_MESSAGES.describeDroppedPlans(dropped) }
    : undefined;
}
