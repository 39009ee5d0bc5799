import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { findUpcomingTariffVersionDoubts } from "../../adjust/holds/find-holds.ts";
import { type PublicationHold } from "../../adjust/holds/hold.ts";
import { describeUpcomingTariffDoubts } from "../../adjust/holds/hold-messages.ts";
import { type Bill, type BillRequest, billFor } from "../../billing/bill.ts";
import { HOLIDAY_ASSUMPTION, lastEarlyPaymentDay } from "../../billing/payment-day.ts";
import { type Day, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, joinWithCommas, type LocalizedText } from "../../core/localization.ts";
import { InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { requirePricePlanById } from "../../pricing/plans.ts";
import {
  CONTRACT_VOLUME_KEYS,
  type ContractVolumes,
  getPriceTableForMonth,
  listPlanPriceTables,
  type Plan,
} from "../../pricing/terms.ts";
import { type GivenFuelPrices } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { findUpcomingTariffForNewCustomer } from "../../tariff/area.ts";
import { type Workspace } from "../workspace.ts";
import {
  getMonthPricesForBilling,
  type MonthPricesForBilling,
  openSingleAreaPricer,
  warnOfHeldMonths,
  warnOfStalePrices,
} from "./area-pricers.ts";

export interface CustomerBillRequest extends Omit<BillRequest, "contracted">, Partial<ContractVolumes> {
  month: Month;
  /** The last day of the billing period. */
  periodEnd?: Day;
  /** The day on which the customer's supply began. A new customer may get an upcoming version early. */
  supplyStart?: Day;
  /** The day on which the duty to pay arises, from which the early-payment period is counted. Default: `periodEnd`. */
  obligationDate?: Day;
  /** Fuel prices to use in place of gencho's own. */
  fuel?: GivenFuelPrices;
}

export interface CustomerBill {
  /** The month's prices and version that the bill was calculated from. */
  billed: MonthPricesForBilling;
  plan: Plan;
  bill: Bill;
  /** The last day on which the bill can be paid without the late-payment charge, where that is known. */
  earlyPaymentUntil: Day | null;
  /** What gencho assumed for this bill, besides the assumptions that the tariff lists. */
  assumptions: LocalizedText[];
  /** The holds on the month, or on the first month of an upcoming version that this customer gets early. */
  holds?: PublicationHold[];
}

const CONTRACT_VOLUME_CLI_FLAGS = {
  maxHourly: "--max-hourly",
  daytime: "--daytime",
  nighttime: "--nighttime",
} as const;

/**
 * Calculates one customer's bill for a month, and warns if the month is held or its price is stale. Records nothing.
 */
export async function calculateCustomerBill(
  workspace: Workspace,
  area: string,
  request: CustomerBillRequest,
): Promise<CustomerBill> {
  const { month, supplyStart, obligationDate, periodEnd, days, prorate } = request;
  const pricer = await openSingleAreaPricer(workspace, area, [month]);
  const earlyVersion = supplyStart ? findUpcomingTariffForNewCustomer(pricer.area, month, supplyStart) : undefined;
  const billed = getMonthPricesForBilling(pricer, month, request.fuel, earlyVersion);
  const { plans } = billed.terms;
  const plan =
    plans.find(({ id }) => id === request.plan) ??
    plans.find(({ name }) => name === request.plan) ??
    requirePricePlanById(plans, request.plan);
  const contracted = resolveContractVolumes(plan, month, request);
  const bill = billFor(billed.prices, { ...request, plan: plan.id, contracted });

  const paymentStartDay = obligationDate ?? periodEnd;
  const earlyPaymentUntil =
    paymentStartDay && (plan.latePayment || plan.earlyPaymentDays) ? lastEarlyPaymentDay(plan, paymentStartDay) : null;
  const assumptions = keepTruthy<LocalizedText>(
    earlyPaymentUntil && HOLIDAY_ASSUMPTION,
    earlyPaymentUntil &&
      !obligationDate && {
        en: "The duty to pay arises on the period's last day. Give another with --obligation-date.",
        ja: "支払義務の発生日は、料金算定期間の末日としています。異なる場合は --obligation-date で指定してください。",
      },
    bill.blocks &&
      (days ?? request.suspendedDays) !== undefined && {
        en: "The fixed charges are prorated, and the blocks keep their limits.",
        ja: "日割計算は基本料金と設備料金だけに行い、段階ごとの使用量の区切りは1か月分のままとしています。",
      },
    contracted &&
      days !== undefined &&
      !prorate && {
        en: "The customer cancelled or paused, so the basic charges are due in full. If not, add --prorate.",
        ja: "お客さまのご都合による解約・休止として、基本料金は全額としています。日割計算にする場合は --prorate を付けてください。",
      },
  );
  const [held] = warnOfHeldMonths(workspace, [pricer], [month]);
  const holds = held?.holds ?? (earlyVersion && warnOfDoubtsInUpcomingTariff(workspace, pricer, billed));
  await warnOfStalePrices(workspace, pricer, [month]);
  return { billed, plan, bill, earlyPaymentUntil, assumptions, holds };
}

/** Warns if the upcoming version that a new customer gets early is in doubt, and returns those doubts. */
function warnOfDoubtsInUpcomingTariff(
  { host }: Workspace,
  pricer: AreaPricer,
  billed: MonthPricesForBilling,
): PublicationHold[] | undefined {
  const holds = findUpcomingTariffVersionDoubts(pricer, billed);
  if (holds.length === 0) return undefined;
  host.warn(describeUpcomingTariffDoubts(pricer.area.name, holds));
  return holds;
}

/**
 * Gives the contracted volumes that a plan charges for in a month, or undefined if it charges for none. Refuses missing
 * volumes, and volumes for a plan that never uses them.
 */
export function resolveContractVolumes(
  plan: Plan,
  month: Month,
  request: Partial<ContractVolumes>,
): ContractVolumes | undefined {
  const rates = getPriceTableForMonth(plan, month).contractCharges;
  // A customer's contract runs all year, so its volumes are accepted even in a season that does not charge for them.
  const chargesInSomeMonth = listPlanPriceTables(plan).some(({ contractCharges }) => contractCharges);
  const listFlags = (volumes: readonly (keyof ContractVolumes)[]): LocalizedText =>
    joinWithCommas(volumes.map((name) => CONTRACT_VOLUME_CLI_FLAGS[name]));
  const given = CONTRACT_VOLUME_KEYS.filter((name) => request[name] !== undefined);
  if (!rates && (given.length === 0 || chargesInSomeMonth)) return undefined;
  if (!rates)
    throw new Refusal({
      en: `The plan "${plan.id}" has no contract charges. Leave out ${listFlags(given).en}.`,
      ja: `「${plan.name}」には、契約使用量に応じた基本料金がありません。${listFlags(given).ja} を外してください。`,
    });
  // A daytime or night-time volume that costs nothing need not be given.
  const isNeeded = (name: keyof ContractVolumes): boolean => name === "maxHourly" || !toDecimal(rates[name]).isZero();
  const missing = CONTRACT_VOLUME_KEYS.filter((name) => isNeeded(name) && !given.includes(name));
  const { maxHourly = "0", daytime = "0", nighttime = "0" } = request;
  if (missing.length === 0) return { maxHourly, daytime, nighttime };
  const problem = {
    en: `The plan "${plan.id}" charges by contracted volume.`,
    ja: `「${plan.name}」の基本料金は、契約使用量で決まります。`,
  };
  const advice = { en: `Add ${listFlags(missing).en}.`, ja: `${listFlags(missing).ja} を指定してください。` };
  throw new InputFieldRefusal(
    missing[0] ?? "",
    joinSentences(problem, describeRemedy({ kind: "give-option", how: advice })),
  );
}
