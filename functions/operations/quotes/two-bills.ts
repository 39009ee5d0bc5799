import { type AreaBook } from "../../adjust/area-book.ts";
import { describeDiffering, differing, isCorrectable } from "../../adjust/reprice.ts";
import { type Bill, billFor } from "../../billing/bill.ts";
import { type Month } from "../../core/calendar.ts";
import { type Amount, exact, subtract } from "../../core/decimal.ts";
import { sentences } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { attempt, FieldRefusal, Refusal } from "../../core/refusal.ts";
import { isWithdrawn } from "../../ledger/area-index.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type PartCause, partsBetween } from "../../pricing/changes/breakdown.ts";
import { discountsNamed } from "../../pricing/discounts.ts";
import { counterpartOf } from "../../pricing/plans.ts";
import { type Figures, type PricedPlan } from "../../pricing/priced-month.ts";
import { type ContractVolumes, type Discount } from "../../pricing/terms.ts";
import { comparableFigures } from "../../statistics/quote.ts";
import { endOf } from "../../tariff/area.ts";
import { type Workspace } from "../workspace.ts";
import { type BilledMonth, billedIn, openAreaBook, warnOfHolds } from "./area-books.ts";
import { contractedOf } from "./bill.ts";

// A customer's call: her bill, and why it differs from another month's.

export interface MeterReading {
  month: Month;
  usage: Amount;
  /** Only for a period that is prorated. */
  days?: number;
}

export interface Enquiry extends MeterReading, Partial<ContractVolumes> {
  plan: string;
  /** By name. */
  discounts: readonly string[];
  other?: MeterReading;
}

export interface ReadingBill extends MeterReading {
  billed: BilledMonth;
  plan: PricedPlan;
  bill: Bill;
}

export interface BillPart {
  cause: "usage" | "days" | PartCause;
  amount: Amount;
}

export interface Explanation {
  /** The earlier month first. */
  bills: ReadingBill[];
  /** From the first to the second. They add up to the difference exactly. */
  parts: BillPart[];
}

/** The other month is left out, with a warning, where it cannot be billed. */
export async function explainBill(workspace: Workspace, area: string, enquiry: Enquiry): Promise<Explanation> {
  const { month, other } = enquiry;
  const months = present(month, other?.month);
  const book = await openAreaBook(workspace, area, months);
  const end = endOf(book.area);
  if (end && month > end)
    throw new FieldRefusal("month", {
      en: `Supply ended with ${end}.`,
      ja: `この区域の供給は、${meterMonthText(end)}までです。`,
    });
  const billed = billedIn(book, month);
  const plan = billed.prices.plans.find(({ id }) => id === enquiry.plan);
  if (!plan)
    throw new FieldRefusal("plan", {
      en: `${month} has no such plan.`,
      ja: `${meterMonthText(month)}には、この契約種別がありません。`,
    });
  const discounts = discountsOf(book, billed.prices, plan, enquiry);
  const billIn = (figures: Figures, { usage, days }: MeterReading): Omit<ReadingBill, "billed"> => {
    const own = counterpartOf(plan, billed.prices, figures);
    if (!own) throw new Refusal({ en: "It has no such plan.", ja: "その月には、この契約種別がありません。" });
    const offered = own.discounts?.filter((each) =>
      discounts.some(({ id, name }) => id === each.id || name === each.name),
    );
    const contracted = own.contractCharges && contractedOf(own, figures.month, enquiry);
    const request = { plan: own.id, usage, days, prorate: true, contracted, discounts: offered?.map(({ id }) => id) };
    return { month: figures.month, usage, days, plan: own, bill: billFor(figures, request) };
  };
  const asked = { ...billIn(billed.prices, enquiry), billed };
  warnOfStanding(workspace, book, months);
  if (!other) return { bills: [asked], parts: [] };

  const beside = attempt((): ReadingBill => {
    const then = billedIn(book, other.month);
    return { ...billIn(then.prices, other), billed: then };
  });
  if (beside instanceof Refusal) {
    const found = {
      en: `${other.month} cannot be compared.`,
      ja: `${meterMonthText(other.month)}とは、比べられません。`,
    };
    workspace.host.warn(sentences(found, beside.reason));
    return { bills: [asked], parts: [] };
  }
  const isLater = other.month > month;
  const first = isLater ? asked : beside;
  const second = isLater ? beside : asked;
  const chargeIn = (figures: Figures, reading: MeterReading): Amount | undefined => {
    const result = attempt(() => billIn(figures, reading));
    return result instanceof Refusal ? undefined : result.bill.charge;
  };
  const withTheUsage = billIn(first.billed.prices, { ...first, usage: second.usage }).bill.charge;
  const withTheDays = billIn(first.billed.prices, second).bill.charge;
  const more = comparableFigures(book.inputs, second.billed.prices);
  const parts: BillPart[] = [
    { cause: "usage", amount: subtract(withTheUsage, first.bill.charge) },
    { cause: "days", amount: subtract(withTheDays, withTheUsage) },
    ...partsBetween(first.billed, second.billed, more, (figures) => chargeIn(figures, second)),
  ];
  return { bills: [first, second], parts: parts.filter(({ amount }) => !exact(amount).isZero()) };
}

/** One that only the other month has is taken off there, since its end may be why the two bills differ. */
function discountsOf(
  book: AreaBook,
  prices: Figures,
  own: PricedPlan,
  { other, discounts: chosen }: Enquiry,
): Discount[] {
  const then = other && attempt(() => counterpartOf(own, prices, billedIn(book, other.month).prices));
  const others = then instanceof Refusal ? [] : (then?.discounts ?? []);
  return discountsNamed({ ...own, discounts: [...(own.discounts ?? []), ...others] }, chosen);
}

/** What the clerk has to know before she quotes these bills to a customer. */
function warnOfStanding(workspace: Workspace, book: AreaBook, months: readonly Month[]): void {
  const records = distinct(months).flatMap((month) => book.records.get(month) ?? []);
  const outdated = records.flatMap((record) => differing(book, record)).filter(isCorrectable);
  const withdrawn = { en: "The area is withdrawn from the site.", ja: "この区域は、掲載を終了しています。" };
  for (const words of isWithdrawn(book.index) ? [withdrawn] : describeDiffering(outdated)) workspace.host.warn(words);
  warnOfHolds(workspace, [book], months);
}
