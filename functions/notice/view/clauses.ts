import { formatJapaneseMonthsOfYear } from "../../core/calendar.ts";
import { type Amount, formatAsPercent, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  hasPathPrefix,
  isDecimalString,
  type NestedKeyPath,
  type ValueDifferenceAtPath,
} from "../../pricing/changes/deep-diff.ts";
import {
  diffTariffVersions,
  isWordingDifference,
  listSeasonsInCalendarOrder,
  normaliseContractCharges,
} from "../../pricing/changes/version-differences.ts";
import { formatPricePlanTitle, requirePricePlanById } from "../../pricing/plans.ts";
import { formatRoundingInJapanese } from "../../pricing/rounding.ts";
import {
  CONTRACT_VOLUME_KEYS,
  type ConsumptionTaxSettings,
  DEFAULT_BILL_ROUNDING,
  DEFAULT_EARLY_PAYMENT_DAYS,
  getBillLineRounding,
  listDeductionsOrReliefsForMonth,
  listMonthsWithDeductionsOrReliefs,
  listPriceTableRows,
  type Plan,
  type PriceTable,
  type RoundableBillLine,
  type Terms,
} from "../../pricing/terms.ts";
import { formatGasVolume, formatMeterMonth, formatUsageRange } from "../japanese-format.ts";
import { formatDiscountRule } from "./billing-rules.ts";
import { createYenCell, type DocumentCell, EMPTY_CELL_DASH, getFullCellText } from "./document.ts";
import { createFigureCell, getJapaneseFigureLabel } from "./figure-labels.ts";
import { createTariffClause, listAdjustmentFormulaClauses, type TariffClause } from "./formula.ts";
import { createYenCellWithTax } from "./with-tax.ts";

// Describes a tariff version as clauses, each a label and a value that a customer can read. The pricing code decides
// what differs between two versions, and this file only puts those differences into Japanese.

/** One row of a before-and-after table. */
export type ChangedTariffClause = [label: string, before: DocumentCell, after: DocumentCell];

/** The keys that say when a version applies. They get no row, because the notice itself names its month. */
const TARIFF_VERSION_DATE_KEYS = ["from", "until", "newCustomersFrom", "reviewsFrom"];

/**
 * Lists a before-and-after row for everything that differs between two versions. A figure that no clause covers is
 * shown under its key's name, so that no change is left out.
 */
export function listChangedTariffClauses(earlier: Terms | undefined, after: Terms): ChangedTariffClause[] {
  const before = earlier && alignPlanAndDiscountIds(after, earlier);
  const differences = diffTariffVersions(before, after);
  const indexClausesByKey = (terms: Terms | undefined): Map<string, TariffClause> =>
    new Map((terms ? listTariffVersionClauses(terms) : []).map((clause) => [JSON.stringify(clause.keys[0]), clause]));
  const oldClauses = indexClausesByKey(before);
  const newClauses = indexClausesByKey(after);
  const coversDifference = (clause: TariffClause, { path }: ValueDifferenceAtPath): boolean =>
    clause.keys.some((key) => hasPathPrefix(path, key));

  // The new clauses are spread twice: first to set the order, and last to win over an old clause with the same key.
  const changed = [...new Map([...newClauses, ...oldClauses, ...newClauses])]
    .map(([key, clause]) => ({
      clause,
      oldValue: oldClauses.get(key)?.value ?? EMPTY_CELL_DASH,
      newValue: newClauses.get(key)?.value ?? EMPTY_CELL_DASH,
    }))
    .filter(({ oldValue, newValue }) => getFullCellText(oldValue) !== getFullCellText(newValue))
    .filter(({ clause, oldValue, newValue }) => !(clause.isUsual && [oldValue, newValue].includes(EMPTY_CELL_DASH)))
    .filter(({ clause }) => differences.some((difference) => coversDifference(clause, difference)));
  const isAddedOrRemoved = (difference: ValueDifferenceAtPath): boolean =>
    difference.before === null || difference.after === null;
  const uncoveredDifferences = differences
    .filter(
      (difference) => !isWordingDifference(difference) && !TARIFF_VERSION_DATE_KEYS.includes(difference.path[0] ?? ""),
    )
    .filter((difference) => !changed.some(({ clause }) => coversDifference(clause, difference)))
    .filter((difference) => !(isAddedOrRemoved(difference) && isImpliedByOtherClauses(difference)));
  return [
    ...changed.map(({ clause, oldValue, newValue }): ChangedTariffClause => [clause.label, oldValue, newValue]),
    ...uncoveredDifferences.map((difference) => buildFallbackTariffChangeRow(difference, keepTruthy(after, before))),
  ];
}

/**
 * Returns the earlier version with its plans and discounts under the ids that the later version uses. Customers know a
 * plan or a discount by its name, so a change of id alone is no change to them.
 */
function alignPlanAndDiscountIds(after: Terms, before: Terms): Terms {
  const findMatchingId = (
    candidates: readonly Pick<Plan, "id" | "name">[],
    { id, name }: Pick<Plan, "id" | "name">,
  ): string => (candidates.find((each) => each.id === id) ?? candidates.find((each) => each.name === name))?.id ?? id;
  const plans = before.plans.map((plan) => {
    const id = findMatchingId(after.plans, plan);
    const laterDiscounts = after.plans.find((each) => each.id === id)?.discounts ?? [];
    return {
      ...plan,
      id,
      discounts: plan.discounts?.map((each) => ({ ...each, id: findMatchingId(laterDiscounts, each) })),
    };
  });
  const { household } = before;
  const alignedHousehold = household && {
    ...household,
    plan: findMatchingId(after.plans, requirePricePlanById(before.plans, household.plan)),
  };
  return { ...before, plans, household: alignedHousehold };
}

/**
 * Tells whether an added or removed key merely came or went with its plan, tier or formula, and so adds nothing to the
 * rows about those.
 */
function isImpliedByOtherClauses({ path, before, after }: ValueDifferenceAtPath): boolean {
  const key = path.at(-1);
  const isZeroCharge = path.at(-2) === "contractCharges" && toDecimal(before ?? after ?? "0").isZero();
  const isDefaultPeriod = key === "earlyPaymentDays" && (before ?? after) === String(DEFAULT_EARLY_PAYMENT_DAYS);
  return (
    key === "id" ||
    isZeroCharge ||
    isDefaultPeriod ||
    ["adjustment", "household"].includes(path[0] ?? "") ||
    path.at(-2) === "rounding"
  );
}

/** Builds the row for a difference that no clause covers, and labels it from the key's name. */
function buildFallbackTariffChangeRow(
  { path, before, after }: ValueDifferenceAtPath,
  versions: readonly Terms[],
): ChangedTariffClause {
  const [topKey, id] = path;
  const plan = topKey === "plans" ? versions.flatMap(({ plans }) => plans).find((each) => each.id === id) : undefined;
  const name = path.slice(path.includes("contract") ? 2 : -1).join(".");
  const toCell = (value: string | null): DocumentCell =>
    value && !isDecimalString(value) ? value : createFigureCell(name, value);
  return [keepTruthy(plan?.name, getJapaneseFigureLabel(name)).join(" "), toCell(before), toCell(after)];
}

function listTariffVersionClauses(terms: Terms): TariffClause[] {
  return [
    ...listAreaWideClauses(terms),
    ...terms.plans.map(normaliseContractCharges).flatMap((plan) => listPricePlanClauses(plan, terms.tax)),
  ];
}

/**
 * Lists the clauses that belong to no single plan: the tax, the subsidy, the formula, deductions, reliefs and the
 * standard household.
 */
export function listAreaWideClauses(terms: Terms): TariffClause[] {
  const { tax, household, plans } = terms;
  return keepTruthy<TariffClause>(
    createTariffClause("消費税率", formatAsPercent(tax.rate), ["tax", "rate"]),
    createTariffClause("料金表の金額", tax.prices === "included" ? "税込" : "税抜", ["tax", "prices"]),
    createTariffClause("国の支援", terms.subsidy === "national" ? "対象" : "対象外", ["subsidy"]),
    ...listAdjustmentFormulaClauses(terms),
    ...listMonthlyAmountClauses("deductions", terms.deductions, "1m³あたり", createYenCell),
    ...listMonthlyAmountClauses("reliefs", terms.reliefs ?? [], "1か月あたり", (amount) =>
      createYenCellWithTax(amount, tax),
    ),
    household && createTariffClause("標準家庭の使用量", formatGasVolume(household.usage), ["household", "usage"]),
    household && {
      ...createTariffClause("標準家庭の契約種別", requirePricePlanById(plans, household.plan).name, [
        "household",
        "plan",
      ]),
      isUsual: true,
    },
  );
}

/** Lists a clause for each deduction, or for each relief, in each month that has one. */
function listMonthlyAmountClauses(
  key: string,
  monthlyAmounts: Terms["deductions"],
  unitLabel: string,
  toCell: (amount: Amount) => DocumentCell,
): TariffClause[] {
  return listMonthsWithDeductionsOrReliefs(monthlyAmounts).flatMap((month) =>
    listDeductionsOrReliefsForMonth(monthlyAmounts, month).map(({ label, amount }, index) =>
      createTariffClause(`${label}（${formatMeterMonth(month)}、${unitLabel}）`, toCell(amount), [
        key,
        month,
        String(index + 1),
      ]),
    ),
  );
}

function listPricePlanClauses(plan: Plan, tax: ConsumptionTaxSettings): TariffClause[] {
  const { id, name, latePayment, equipmentCharge, discounts = [] } = plan;
  const toPlanKeyPath = (...keys: string[]): NestedKeyPath => ["plans", id, ...keys];

  const roundings = (Object.keys(DEFAULT_BILL_ROUNDING) as RoundableBillLine[]).map((line) => {
    const rounding = getBillLineRounding(plan, line);
    const isUsual = rounding === DEFAULT_BILL_ROUNDING[line];
    return {
      ...createTariffClause(
        `${name} ${getJapaneseFigureLabel(line)}の端数処理`,
        formatRoundingInJapanese(rounding),
        toPlanKeyPath("rounding", line),
      ),
      isUsual,
    };
  });
  return keepTruthy<TariffClause>(
    { ...createTariffClause("契約種別の名称", name, toPlanKeyPath("name")), isUsual: true },
    ...listPriceTableClauses(plan, name, toPlanKeyPath(), tax),
    ...listSeasonsInCalendarOrder(plan).flatMap((season, index) => {
      const title = formatPricePlanTitle({ name, season: season.name });
      const path = toPlanKeyPath("seasons", String(index + 1));
      return [
        createTariffClause(`${title} 適用月`, formatJapaneseMonthsOfYear(season.months), [...path, "months"]),
        ...listPriceTableClauses(season, title, path, tax),
        ...listContractChargeClauses(season, title, path, tax),
      ];
    }),
    latePayment &&
      createTariffClause(
        `${name} ${getJapaneseFigureLabel("latePayment")}`,
        formatAsPercent(latePayment),
        toPlanKeyPath("latePayment"),
      ),
    ...listContractChargeClauses(plan, name, toPlanKeyPath(), tax),
    equipmentCharge &&
      createTariffClause(
        `${name} 設備料金`,
        createYenCellWithTax(equipmentCharge, tax),
        toPlanKeyPath("equipmentCharge"),
      ),
    ...discounts.map((discount) =>
      createTariffClause(
        `${name} ${discount.name}`,
        formatDiscountRule(discount, tax),
        toPlanKeyPath("discounts", discount.id),
      ),
    ),
    ...roundings,
  );
}

function listContractChargeClauses(
  { contractCharges }: PriceTable,
  title: string,
  path: NestedKeyPath,
  tax: ConsumptionTaxSettings,
): TariffClause[] {
  if (!contractCharges) return [];
  return CONTRACT_VOLUME_KEYS.map((volume) => ({
    ...createTariffClause(
      `${title} ${getJapaneseFigureLabel(volume)}`,
      createYenCellWithTax(contractCharges[volume], tax),
      [...path, "contractCharges", volume],
    ),
    isUsual: toDecimal(contractCharges[volume]).isZero(),
  }));
}

function listPriceTableClauses(
  table: Pick<Plan, "tiers" | "blocks" | "basicCharge">,
  title: string,
  path: NestedKeyPath,
  tax: ConsumptionTaxSettings,
): TariffClause[] {
  const { blocks } = table;
  const rows = listPriceTableRows(table) ?? [];
  const toRowKeyPath = (index: number, key: string): NestedKeyPath =>
    blocks ? [...path, "blocks", String(index + 1), key] : [...path, "tiers", rows[index]?.id ?? "", key];
  return rows.flatMap(({ id, upTo, basicCharge, baseUnitPrice }, index) => {
    const range = formatUsageRange(rows[index - 1]?.upTo, upTo, Boolean(blocks));
    const basicChargeClause = blocks
      ? index === 0 &&
        createTariffClause(`${title} 基本料金`, createYenCellWithTax(basicCharge, tax), [...path, "basicCharge"])
      : createTariffClause(
          `${title} ${id} 基本料金`,
          createYenCellWithTax(basicCharge, tax),
          toRowKeyPath(index, "basicCharge"),
        );
    return keepTruthy(
      createTariffClause(
        `${title} ${id} 使用量区分`,
        range,
        toRowKeyPath(index, "upTo"),
        toRowKeyPath(index - 1, "upTo"),
        toRowKeyPath(index, "id"),
      ),
      basicChargeClause,
      createTariffClause(
        `${title} ${id} 基準単位料金`,
        createYenCellWithTax(baseUnitPrice, tax),
        toRowKeyPath(index, "baseUnitPrice"),
      ),
    );
  });
}
