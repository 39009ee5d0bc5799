import { type Words } from "../../../core/language.ts";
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

interface Named {
  id: string;
  name: string;
}

/** The id that the name has in another version, or else the first that none has. */
function newId(
  name: string,
  idAt: (index: number) => string,
  place: number,
  used: readonly (string | undefined)[],
  known: readonly Named[],
): string {
  const namesake = known.find((each) => isSame(each.name, name) && !used.includes(each.id));
  if (namesake) return namesake.id;
  const isTaken = (id: string): boolean => used.includes(id) || known.some((each) => each.id === id);
  let free = place;
  while (isTaken(idAt(free))) free++;
  return idAt(free);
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

function saysAnything({ tables, ...cells }: SheetPlan): boolean {
  const ofTables = tables.flatMap(({ tiers, ...more }) => [...tiers.keys(), ...Object.keys(more)]);
  return Object.keys(cells).length + ofTables.length > 0;
}

/** An id counts before a name, wherever its row stands. A row that names no plan is of the standard household's. */
function planMeant(
  { planId, planName }: SheetPlan,
  area: SheetArea,
  plans: readonly Plan[],
  usual?: string,
): Plan | undefined {
  const withId = (wanted: string, among: readonly Plan[]): Plan | undefined =>
    among.find(({ id }) => isSame(id, wanted));
  if (planId) return withId(planId, plans);
  if (!planName) return usual ? withId(usual, plans) : plans[0];
  const unclaimed = plans.filter(({ id }) => !area.plans.some((other) => other.planId && isSame(other.planId, id)));
  return unclaimed.find(({ name }) => isSame(name, planName)) ?? withId(planName, unclaimed);
}

export function plansWith(area: SheetArea, base: Terms | undefined, source: string, context: Applying): Plan[] {
  let plans = base?.plans ?? [];
  const reserved = [...plans.map(({ id }) => id), ...area.plans.map(({ planId }) => planId)];
  const written = new Set<Plan>();
  for (const said of area.plans.filter(saysAnything)) {
    const { planId, planName, tables } = said;
    const own = planMeant(said, area, plans, base?.household?.plan);
    if (own && written.has(own)) throw new Refusal(describeTwoRows(own));
    const isDropped = tables.some(({ method }) => method === "dropped");
    if (isDropped && (!own || tables.some(({ period }) => period))) throw new Refusal(NOTHING_TO_DROP);
    if (isDropped) {
      plans = plans.filter((plan) => plan !== own);
    } else if (own ?? planId ?? planName ?? tables.some(saysPrices)) {
      const name = own && !planId ? own.name : taken(planName, own?.name ?? unnamedPlanUnder(source));
      const used = [...reserved, ...plans.map((plan) => plan.id)];
      const id = own?.id ?? planId ?? newId(name, planIdAt, plans.length, used, context.knownPlans);
      const where = area.plans.length > 1 ? `${name} ` : "";
      const table = tablesWith(tables, name, own, { ...context, where, limitsShown: area.limitsShown });
      const known = context.knownPlans.flatMap((each) => (each.id === id && each.discounts) || []);
      const plan = withChargesInPlace({
        id,
        name,
        ...table,
        ...settingsWith(said, own, known),
        contract: own?.contract,
      });
      written.add(plan);
      plans = own ? plans.map((other) => (other === own ? plan : other)) : [...plans, plan];
    }
  }
  const hadThemBefore = repeatedNames(base?.plans ?? []);
  for (const name of repeatedNames(plans)) if (!hadThemBefore.includes(name)) context.warn(describeNamesakes(name));
  return plans;
}

/** Of plans, and of one plan's seasons. */
function repeatedNames(plans: readonly Plan[]): string[] {
  const lists = [plans, ...plans.map(({ seasons = [] }) => seasons)];
  return lists.flatMap((list) =>
    list.map(({ name }) => name).filter((name, index, all) => all.findIndex((other) => isSame(other, name)) < index),
  );
}

function describeNamesakes(name: string): Words {
  return {
    en: `two tables are called ${quoted(name).en}, and customers could not tell them apart. Give each its own name.`,
    ja: `${quoted(name).ja}という名前の料金が2つあり、お客さまには見分けがつきません。別々の名前にしてください。`,
  };
}

function describeTwoRows({ name }: Plan): Words {
  return {
    en: `two rows are of the plan ${quoted(name).en}. Write the plan's name in each row.`,
    ja: `2つの行が、どちらも${quoted(name).ja}のものになっています。それぞれの行の「契約種別」に、名前を入力してください。`,
  };
}

const NOTHING_TO_DROP = {
  en: "廃止 takes away a whole plan that the area has. Give it one row, with its name and no 適用期間.",
  ja: "「廃止」にできるのは、登録済みの契約種別の全体です。契約種別の名前を合わせ、「適用期間」は空欄にしてください。",
};

function settingsWith(said: SheetPlan, own: Plan | undefined, known: readonly Discount[]): Partial<Plan> {
  const days = takenOrNone(said.earlyPaymentDays, own?.earlyPaymentDays?.toString());
  return {
    equipmentCharge: takenOrNone(yenOf(said.equipmentCharge), own?.equipmentCharge),
    latePayment: takenOrNone(said.latePayment, own?.latePayment),
    earlyPaymentDays: days === undefined ? undefined : Number(days),
    rounding: roundingsWith<BillLine>(DEFAULT_BILL_ROUNDING, said, own?.rounding),
    discounts:
      said.discounts === undefined ? own?.discounts : discountsFrom(said.discounts, own?.discounts ?? [], known),
  };
}

/** The cell has them all. One that keeps its name keeps its id. */
function discountsFrom(cell: string, own: readonly Discount[], known: readonly Discount[]): Discount[] | undefined {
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
    const id = given ?? namesake?.id ?? newId(discount.name, discountIdAt, index, used, known);
    used.push(id);
    return { id, ...discount };
  });
}
