import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { withChargesInPlace } from "../../../pricing/changes/versions.ts";
import { isRounding, type Rounding } from "../../../pricing/rounding.ts";
import { type BillLine, DEFAULT_BILL_ROUNDING, type Discount, type Plan, type Terms } from "../../../pricing/terms.ts";
import { isSame, NONE, taken, takenOrNone } from "../field.ts";
import { discountIdAt, type SaidDiscount } from "../phrases/discounts.ts";
import { type SheetArea, type SheetPlan } from "../said.ts";
import { type Applying } from "./context.ts";
import { tablesWith } from "./seasons.ts";
import { saysPrices, yenOf } from "./table.ts";

const GENERAL_ID = "general";
export const GENERAL_TERMS = "一般ガス供給約款";

/** What a plan is called where the sheet does not say. */
function unnamedPlanUnder(source: string): string {
  return source.includes(GENERAL_TERMS) ? GENERAL_TERMS : "一般料金";
}

/** What a new plan at this place of the list is called by programs. */
export function planIdAt(index: number): string {
  return index === 0 ? GENERAL_ID : `plan${index + 1}`;
}

function firstFree(idAt: (index: number) => string, start: number, used: readonly (string | undefined)[]): string {
  return used.includes(idAt(start)) ? firstFree(idAt, start + 1, used) : idAt(start);
}

/** `own` with those that the sheet gives. Undefined where neither has any. */
export function roundingsWith<Step extends string>(
  steps: Record<Step, Rounding>,
  said: Partial<Record<`${NoInfer<Step>}Rounding`, string>>,
  own: Partial<Record<NoInfer<Step>, Rounding>> | undefined,
): Partial<Record<Step, Rounding>> | undefined {
  const all: Partial<Record<Step, Rounding>> = { ...own };
  for (const step of Object.keys(steps) as Step[]) {
    const rounding = said[`${step}Rounding`];
    if (isRounding(rounding)) all[step] = rounding;
  }
  return Object.keys(all).length > 0 ? all : undefined;
}

/** A row that names no plan is of the standard household's. */
export function plansWith(area: SheetArea, base: Terms | undefined, source: string, context: Applying): Plan[] {
  let plans = base?.plans ?? [];
  const reserved = [...plans.map(({ id }) => id), ...area.plans.map(({ planId }) => planId)];
  for (const said of area.plans) {
    const { planId, planName, tables } = said;
    const wanted = planId ?? planName ?? base?.household?.plan ?? plans[0]?.id ?? GENERAL_ID;
    const byName = planId ? undefined : plans.find(({ name }) => isSame(name, wanted));
    const own = byName ?? plans.find(({ id }) => isSame(id, wanted));
    const isDropped = tables.some(({ method }) => method === "dropped");
    if (isDropped && (!own || tables.some(({ period }) => period))) throw new Refusal(NOTHING_TO_DROP);
    if (isDropped) {
      plans = plans.filter((plan) => plan !== own);
    } else if (own ?? planId ?? planName ?? tables.some(saysPrices)) {
      const id = own?.id ?? planId ?? firstFree(planIdAt, plans.length, [...reserved, ...plans.map((plan) => plan.id)]);
      const name = own && !planId ? own.name : taken(planName, own?.name ?? unnamedPlanUnder(source));
      const where = area.plans.length > 1 ? `${name} ` : "";
      const table = tablesWith(tables, name, own, { ...context, where, limitsShown: area.limitsShown });
      const plan = withChargesInPlace({ id, name, ...table, ...settingsWith(said, own), contract: own?.contract });
      plans = own ? plans.map((other) => (other === own ? plan : other)) : [...plans, plan];
    }
  }
  return plans;
}

const NOTHING_TO_DROP = {
  en: "廃止 takes away a whole plan that the area has. Give it one row, with its name and no 適用期間.",
  ja: "「廃止」にできるのは、登録済みの契約種別の全体です。契約種別の名前を合わせ、「適用期間」は空欄にしてください。",
};

function settingsWith(said: SheetPlan, own: Plan | undefined): Partial<Plan> {
  const days = takenOrNone(said.earlyPaymentDays, own?.earlyPaymentDays?.toString());
  return {
    equipmentCharge: takenOrNone(yenOf(said.equipmentCharge), own?.equipmentCharge),
    latePayment: takenOrNone(said.latePayment, own?.latePayment),
    earlyPaymentDays: days === undefined ? undefined : Number(days),
    rounding: roundingsWith<BillLine>(DEFAULT_BILL_ROUNDING, said, own?.rounding),
    discounts: said.discounts === undefined ? own?.discounts : discountsFrom(said.discounts, own?.discounts ?? []),
  };
}

/** The cell has them all. One that keeps its name keeps its id. */
function discountsFrom(cell: string, own: readonly Discount[]): Discount[] | undefined {
  if (cell === NONE) return undefined;
  const said: SaidDiscount[] = JSON.parse(cell);
  const used = [...own, ...said].map(({ id }) => id);
  const twice = said.find(({ id, name }, index) =>
    said.slice(0, index).some((other) => (id ? other.id === id : !other.id && isSame(other.name, name))),
  );
  if (twice)
    throw new Refusal({
      en: `割引 has ${quoted(twice.name).en} twice. Keep one.`,
      ja: `「割引」に${quoted(twice.name).ja}が2つあります。1つにしてください。`,
    });
  return said.map(({ id: given, ...discount }, index) => {
    const namesake = own.find(({ id, name }) => isSame(name, discount.name) && !said.some((other) => other.id === id));
    const id = given ?? namesake?.id ?? firstFree(discountIdAt, index, used);
    used.push(id);
    return { id, ...discount };
  });
}
