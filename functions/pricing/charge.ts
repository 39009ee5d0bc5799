import { type Amount, constant, exact, ONE } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { decimalOf, fractionOf, plus, type Rational, times } from "../core/rational.ts";
import { type Allowance, allowancesOn, lessAllowances } from "./discounts.ts";
import { rateFor, type Slice, slicesOf } from "./plans.ts";
import { type Figures, type PricedPlan, type PricedTier } from "./priced-month.ts";
import { round } from "./rounding.ts";
import { taxFactorOf } from "./tax.ts";
import { billRoundingOf, type Discount, type Tax } from "./terms.ts";
import { type Line, type Result, resultOf, Working } from "./working.ts";

/** What every bill of a month has in common. */
export type MonthOfBill = Pick<Figures, "tax" | "reliefs">;

type ChargeName = "charge" | "lateCharge";

/** Some terms of a sum, in the table's own terms: with tax, or before it. */
type Sum = Pick<Line<Rational>, "formula" | "operands" | "value">;

export interface Charge {
  /** In the table's own terms. */
  subtotal: Result;
  /** What the customer pays. */
  total: Result;
  /** Known here only where the table is before tax. */
  addedTax?: Result;
}

/** One customer's period. */
export interface Period {
  usage: Amount;
  tier: PricedTier;
  basicCharge: Result;
  equipmentCharge?: Result;
  discounts: readonly Discount[];
}

export interface ItemisedCharge extends Charge {
  basicCharge: Result;
  /** Those that the working has a line for. */
  volumeCharges: (Slice & { amount: Amount })[];
  allowances: Allowance[];
}

export function chargeFor(
  plan: PricedPlan,
  { tax, reliefs = [] }: MonthOfBill,
  period: Period,
  working: Working,
): ItemisedCharge {
  const { usage, tier, equipmentCharge, discounts } = period;
  const basicCharge = roundedBasicCharge(plan, period.basicCharge, working);
  const volumeCharges: ItemisedCharge["volumeCharges"] = [];
  const rounding = billRoundingOf(plan, "volumeCharge");
  const volumes = slicesOf(plan, tier, usage).map((slice, index) => {
    if (!plan.blocks && rounding === "none") return priceTimesUsage(slice);
    const name = `volumeCharge${plan.blocks ? index + 1 : ""}`;
    const result = working.add({ name, ...priceTimesUsage(slice), rounding });
    volumeCharges.push({ ...slice, amount: result.text });
    return single(name, result);
  });
  const fixed = present(
    single("basicCharge", basicCharge),
    equipmentCharge && single("equipmentCharge", equipmentCharge),
  );
  const { formula, operands, value } = [...fixed, ...volumes].reduce(added);
  const line = { formula, operands, value: decimalOf(value), rounding: billRoundingOf(plan, "charge") };
  const whole = discounts.length + reliefs.length > 0 && working.add({ name: "chargeBeforeDiscounts", ...line });
  const allowances = whole ? allowancesOn(whole, usage, discounts, reliefs, working) : [];
  const charge = taxed("charge", whole ? lessAllowances(whole, allowances) : line, plan, tax, working);
  return { ...charge, basicCharge, volumeCharges, allowances };
}

function single(name: string, { value, text }: Result<Rational>): Sum {
  return { formula: name, operands: { [name]: text }, value };
}

function added(a: Sum, b: Sum): Sum {
  return {
    formula: `${a.formula} + ${b.formula}`,
    operands: { ...a.operands, ...b.operands },
    value: plus(a.value, b.value),
  };
}

function priceTimesUsage({ rate: { unitPrice, unitPriceBeforeTax, billedAt }, usage }: Slice): Sum {
  const name = unitPriceBeforeTax === undefined ? "unitPrice" : "unitPriceBeforeTax";
  const price = unitPriceBeforeTax ?? unitPrice;
  const value = times(billedAt ? fractionOf(billedAt) : constant(price), exact(usage));
  return { formula: `${name} × usage`, operands: { [name]: price, usage }, value };
}

function roundedBasicCharge(plan: PricedPlan, basicCharge: Result, working: Working): Result {
  const { text, value } = basicCharge;
  const rounding = billRoundingOf(plan, "basicCharge");
  if (round(value, rounding).eq(value)) return basicCharge;
  return working.add({ name: "basicCharge", formula: "basicCharge", operands: { basicCharge: text }, value, rounding });
}

/** Adds the tax, where the table is before it. */
export function taxed(
  name: ChargeName,
  line: Omit<Line, "name">,
  plan: PricedPlan,
  tax: Tax,
  working: Working,
): Charge {
  const rounding = billRoundingOf(plan, "total");
  if (tax.prices === "included") {
    const sum = working.add({ name, ...line });
    const isRound = round(sum.value, rounding).eq(sum.value);
    const total = isRound
      ? sum
      : working.add({ name, formula: name, operands: { [name]: sum.text }, value: sum.value, rounding });
    return { subtotal: total, total };
  }
  const subtotalName = `${name}BeforeTax`;
  const taxName = taxNameOf(name);
  const subtotal = working.add({ name: subtotalName, ...line });
  const addedTax = working.add({
    name: taxName,
    formula: `${subtotalName} × taxRate`,
    operands: { [subtotalName]: subtotal.text, taxRate: tax.rate },
    value: subtotal.value.times(tax.rate),
    rounding: billRoundingOf(plan, "tax"),
  });
  const total = working.add({
    name,
    formula: `${subtotalName} + ${taxName}`,
    operands: { [subtotalName]: subtotal.text, [taxName]: addedTax.text },
    value: subtotal.value.plus(addedTax.value),
    rounding,
  });
  return { subtotal, total, addedTax };
}

function taxNameOf(charge: ChargeName): string {
  return charge === "charge" ? "tax" : "lateTax";
}

/** The consumption tax that a charge holds. */
export function taxIn(name: ChargeName, charge: Charge, plan: PricedPlan, tax: Tax, working: Working): Result {
  return (
    charge.addedTax ??
    working.add({
      name: taxNameOf(name),
      formula: `${name} × taxRate ÷ taxFactor`,
      operands: { [name]: charge.total.text, taxRate: tax.rate, taxFactor: taxFactorOf(tax.rate).text },
      value: charge.total.value.times(tax.rate).div(ONE.plus(tax.rate)),
      rounding: billRoundingOf(plan, "tax"),
    })
  );
}

/** What a whole ordinary month costs on a plan that bills by usage alone. */
export function monthlyCharge(
  plan: PricedPlan,
  month: MonthOfBill,
  usage: Amount,
  working: Working = new Working(),
  discounts: readonly Discount[] = [],
): Result {
  const tier = rateFor(plan, exact(usage));
  const equipmentCharge = plan.equipmentCharge === undefined ? undefined : resultOf(plan.equipmentCharge);
  const period = { usage, tier, basicCharge: resultOf(tier.basicCharge), equipmentCharge, discounts };
  return chargeFor(plan, month, period, working).total;
}
