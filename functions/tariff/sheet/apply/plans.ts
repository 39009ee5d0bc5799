import { type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { normaliseContractCharges } from "../../../pricing/changes/version-differences.ts";
import { isRounding, type Rounding } from "../../../pricing/rounding.ts";
import {
  DEFAULT_BILL_ROUNDING,
  type Plan,
  type PlanDiscount,
  type RoundableBillLine,
  type Terms,
} from "../../../pricing/terms.ts";
import {
  isSameNumberOrName,
  NONE_CELL_VALUE,
  preferEnteredValue,
  preferEnteredValueOrClear,
} from "../fields/sheet-field.ts";
import { generateDiscountId, type ParsedSheetDiscount } from "../phrases/discounts.ts";
import { type ParsedSheetArea, type ParsedSheetPlan } from "../read/parsed-rows.ts";
import { type SheetApplyContext } from "./context.ts";
import { hasPriceTableCells, normaliseYenCell } from "./price-table.ts";
import { applyTableAndSeasonRows } from "./seasons.ts";

const DEFAULT_PRICE_PLAN_ID = "general";
/** "General gas supply terms": the document that a tariff is taken to come from when the sheet names none. */
export const DEFAULT_SUPPLY_TERMS_NAME = "一般ガス供給約款";

/** Makes the id for a new plan at this position in the list: "general", then "plan2", "plan3" and so on. */
export function generatePricePlanId(index: number): string {
  return index === 0 ? DEFAULT_PRICE_PLAN_ID : `plan${index + 1}`;
}

/**
 * Returns a version's plans after the area's rows have changed, added or removed some. A plan with no row stays as it
 * is.
 */
export function applySheetRowsToPricePlans(
  area: ParsedSheetArea,
  base: Terms | undefined,
  source: string,
  context: SheetApplyContext,
): Plan[] {
  let plans = base?.plans ?? [];
  const reservedIds = [...plans.map(({ id }) => id), ...area.plans.map(({ planId }) => planId)];
  const updatedPlans = new Set<Plan>();
  for (const entered of area.plans.filter(hasAnyPricePlanCells)) {
    const { planId, planName, tables } = entered;
    const existing = findPricePlanForSheetRow(entered, area, plans, base?.household?.plan);
    if (existing && updatedPlans.has(existing)) throw new Refusal(describeDuplicatePlanRows(existing));
    const isDropped = tables.some(({ method }) => method === "dropped");
    if (isDropped && (!existing || tables.some(({ period }) => period)))
      throw new Refusal(INVALID_PLAN_REMOVAL_MESSAGE);
    if (isDropped) {
      plans = plans.filter((plan) => plan !== existing);
    } else if (existing ?? planId ?? planName ?? tables.some(hasPriceTableCells)) {
      const name =
        existing && !planId
          ? existing.name
          : preferEnteredValue(planName, existing?.name ?? getDefaultPlanName(source));
      const used = [...reservedIds, ...plans.map((plan) => plan.id)];
      const id =
        existing?.id ?? planId ?? reuseOrGenerateId(name, generatePricePlanId, plans.length, used, context.knownPlans);
      const columnPrefix = area.plans.length > 1 ? `${name} ` : "";
      const table = applyTableAndSeasonRows(tables, name, existing, {
        ...context,
        columnPrefix,
        tiersWithLimitColumn: area.tiersWithLimitColumn,
      });
      const knownDiscounts = context.knownPlans.flatMap((each) => (each.id === id && each.discounts) || []);
      const plan = normaliseContractCharges({
        id,
        name,
        ...table,
        ...applyPricePlanSettingCells(entered, existing, knownDiscounts),
        contract: existing?.contract,
      });
      updatedPlans.add(plan);
      plans = existing ? plans.map((other) => (other === existing ? plan : other)) : [...plans, plan];
    }
  }
  const previousDuplicates = findDuplicatePlanOrSeasonNames(base?.plans ?? []);
  for (const name of findDuplicatePlanOrSeasonNames(plans))
    if (!previousDuplicates.includes(name)) context.warn(describeDuplicatePriceTableName(name));
  return plans;
}

function hasAnyPricePlanCells({ tables, ...cells }: ParsedSheetPlan): boolean {
  const tableCellKeys = tables.flatMap(({ tiers, ...otherCells }) => [...tiers.keys(), ...Object.keys(otherCells)]);
  return Object.keys(cells).length + tableCellKeys.length > 0;
}

/**
 * Finds the existing plan that a row is about. An id outranks a name, so a plan that any row claims by id is not
 * matched by name. A row that names no plan is about the standard household's plan, or else the first plan.
 */
function findPricePlanForSheetRow(
  { planId, planName }: ParsedSheetPlan,
  area: ParsedSheetArea,
  plans: readonly Plan[],
  householdPlanId?: string,
): Plan | undefined {
  const findById = (wanted: string, among: readonly Plan[]): Plan | undefined =>
    among.find(({ id }) => isSameNumberOrName(id, wanted));
  if (planId) return findById(planId, plans);
  if (!planName) return householdPlanId ? findById(householdPlanId, plans) : plans[0];
  const unclaimed = plans.filter(
    ({ id }) => !area.plans.some((other) => other.planId && isSameNumberOrName(other.planId, id)),
  );
  return unclaimed.find(({ name }) => isSameNumberOrName(name, planName)) ?? findById(planName, unclaimed);
}

/**
 * Returns the name for a plan that the sheet does not name: that of the general supply terms if they are the source,
 * and otherwise "general rate" (一般料金).
 */
function getDefaultPlanName(source: string): string {
  return source.includes(DEFAULT_SUPPLY_TERMS_NAME) ? DEFAULT_SUPPLY_TERMS_NAME : "一般料金";
}

interface IdAndName {
  id: string;
  name: string;
}

/**
 * Chooses the id of a new plan or discount: the id that its name has in another version, or else the first generated id
 * that is free.
 */
function reuseOrGenerateId(
  name: string,
  generateId: (index: number) => string,
  position: number,
  used: readonly (string | undefined)[],
  known: readonly IdAndName[],
): string {
  const sameNamed = known.find((each) => isSameNumberOrName(each.name, name) && !used.includes(each.id));
  if (sameNamed) return sameNamed.id;
  const isTaken = (id: string): boolean => used.includes(id) || known.some((each) => each.id === id);
  let freeIndex = position;
  while (isTaken(generateId(freeIndex))) freeIndex++;
  return generateId(freeIndex);
}

/** Finds names that are repeated among the plans, or among the seasons of one plan. */
function findDuplicatePlanOrSeasonNames(plans: readonly Plan[]): string[] {
  const lists = [plans, ...plans.map(({ seasons = [] }) => seasons)];
  return lists.flatMap((list) =>
    list
      .map(({ name }) => name)
      .filter((name, index, all) => all.findIndex((other) => isSameNumberOrName(other, name)) < index),
  );
}

function describeDuplicatePriceTableName(name: string): LocalizedText {
  return {
    en: `two tables are called ${quoteUserText(name).en}, and customers could not tell them apart. Give each its own name.`,
    ja: `${quoteUserText(name).ja}という名前の料金が2つあり、お客さまには見分けがつきません。別々の名前にしてください。`,
  };
}

function describeDuplicatePlanRows({ name }: Plan): LocalizedText {
  return {
    en: `two rows both belong to the plan ${quoteUserText(name).en}. Write the plan's name in each row.`,
    ja: `2つの行が、どちらも${quoteUserText(name).ja}のものになっています。それぞれの行の「契約種別」に、名前を入力してください。`,
  };
}

const INVALID_PLAN_REMOVAL_MESSAGE = {
  en: "廃止 (discontinued) takes away a whole plan that the area has. Give it one row, with its name and no season (適用期間).",
  ja: "「廃止」にできるのは、登録済みの契約種別の全体です。契約種別の名前を合わせ、「適用期間」は空欄にしてください。",
};

function applyPricePlanSettingCells(
  entered: ParsedSheetPlan,
  existing: Plan | undefined,
  knownDiscounts: readonly PlanDiscount[],
): Partial<Plan> {
  const days = preferEnteredValueOrClear(entered.earlyPaymentDays, existing?.earlyPaymentDays?.toString());
  return {
    equipmentCharge: preferEnteredValueOrClear(normaliseYenCell(entered.equipmentCharge), existing?.equipmentCharge),
    latePayment: preferEnteredValueOrClear(entered.latePayment, existing?.latePayment),
    earlyPaymentDays: days === undefined ? undefined : Number(days),
    rounding: applyRoundingCells<RoundableBillLine>(DEFAULT_BILL_ROUNDING, entered, existing?.rounding),
    discounts:
      entered.discounts === undefined
        ? existing?.discounts
        : applyDiscountCell(entered.discounts, existing?.discounts ?? [], knownDiscounts),
  };
}

/**
 * Returns the discounts of a plan's cell, which replace all its existing discounts. A discount that keeps its name
 * keeps its id.
 */
function applyDiscountCell(
  cell: string,
  existing: readonly PlanDiscount[],
  knownDiscounts: readonly PlanDiscount[],
): PlanDiscount[] | undefined {
  if (cell === NONE_CELL_VALUE) return undefined;
  const entered: ParsedSheetDiscount[] = JSON.parse(cell);
  const used = [...existing, ...entered].map(({ id }) => id);
  const duplicate = entered.find(({ id, name }, index) =>
    entered.slice(0, index).some((other) => (id ? other.id === id : !other.id && isSameNumberOrName(other.name, name))),
  );
  if (duplicate)
    throw new Refusal({
      en: `the discount cell (割引) has ${quoteUserText(duplicate.name).en} twice. Keep one.`,
      ja: `「割引」に${quoteUserText(duplicate.name).ja}が2つあります。1つにしてください。`,
    });
  return entered.map(({ id: enteredId, ...discount }, index) => {
    const sameNamed = existing.find(
      ({ id, name }) => isSameNumberOrName(name, discount.name) && !entered.some((other) => other.id === id),
    );
    const id =
      enteredId ?? sameNamed?.id ?? reuseOrGenerateId(discount.name, generateDiscountId, index, used, knownDiscounts);
    used.push(id);
    return { id, ...discount };
  });
}

/**
 * Returns the existing roundings, overridden by those that the sheet gives. Returns undefined if there are none at all.
 */
export function applyRoundingCells<Step extends string>(
  steps: Record<Step, Rounding>,
  entered: Partial<Record<`${NoInfer<Step>}Rounding`, string>>,
  existing: Partial<Record<NoInfer<Step>, Rounding>> | undefined,
): Partial<Record<Step, Rounding>> | undefined {
  const all: Partial<Record<Step, Rounding>> = { ...existing };
  for (const step of Object.keys(steps) as Step[]) {
    const rounding = entered[`${step}Rounding`];
    if (isRounding(rounding)) all[step] = rounding;
  }
  return Object.keys(all).length > 0 ? all : undefined;
}
