import { type AreaBook } from "../../adjust/area-book.ts";
import { type Hold } from "../../adjust/holds/hold.ts";
import { describeEarlyDoubts } from "../../adjust/holds/hold-messages.ts";
import { doubtsOnEarlyVersion } from "../../adjust/holds/holds.ts";
import { type Bill, type BillRequest, billFor } from "../../billing/bill.ts";
import { HOLIDAY_ASSUMPTION, lastEarlyPaymentDay } from "../../billing/payment-day.ts";
import { type Day, type Month } from "../../core/calendar.ts";
import { exact } from "../../core/decimal.ts";
import { listed, remedy, sentences, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FieldRefusal, Refusal } from "../../core/refusal.ts";
import { planIn } from "../../pricing/plans.ts";
import { CONTRACT_VOLUMES, type ContractVolumes, type Plan, tableOf, tablesIn } from "../../pricing/terms.ts";
import { type GivenPrices } from "../../statistics/quote.ts";
import { earlyVersionFor } from "../../tariff/area.ts";
import { type Workspace } from "../workspace.ts";
import { type BilledMonth, billedIn, openAreaBook, warnOfHolds } from "./area-books.ts";

export interface CustomerBillRequest extends Omit<BillRequest, "contracted">, Partial<ContractVolumes> {
  month: Month;
  periodEnd?: Day;
  supplyStart?: Day;
  obligationDate?: Day;
  fuel?: GivenPrices;
}

export interface CustomerBill {
  billed: BilledMonth;
  plan: Plan;
  bill: Bill;
  earlyPaymentUntil: Day | null;
  /** Besides those of the tariff. */
  assumptions: Words[];
  /** Where the month is held, or the first month of the version that bills it will be. */
  holds?: Hold[];
}

const VOLUME_FLAGS = { maxHourly: "--max-hourly", daytime: "--daytime", nighttime: "--nighttime" } as const;

export async function billCustomer(
  workspace: Workspace,
  area: string,
  request: CustomerBillRequest,
): Promise<CustomerBill> {
  const { month, supplyStart, obligationDate, periodEnd, days, prorate } = request;
  const book = await openAreaBook(workspace, area, [month]);
  const earlyVersion = supplyStart ? earlyVersionFor(book.area, month, supplyStart) : undefined;
  const billed = billedIn(book, month, request.fuel, earlyVersion);
  const { plans } = billed.terms;
  const plan =
    plans.find(({ id }) => id === request.plan) ??
    plans.find(({ name }) => name === request.plan) ??
    planIn(plans, request.plan);
  const contracted = contractedOf(plan, month, request);
  const bill = billFor(billed.prices, { ...request, plan: plan.id, contracted });

  const dutyArises = obligationDate ?? periodEnd;
  const earlyPaymentUntil =
    dutyArises && (plan.latePayment || plan.earlyPaymentDays) ? lastEarlyPaymentDay(plan, dutyArises) : null;
  const assumptions = present<Words>(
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
  const [held] = warnOfHolds(workspace, [book], [month]);
  const holds = held?.holds ?? (earlyVersion && warnOfEarlyVersion(workspace, book, billed));
  return { billed, plan, bill, earlyPaymentUntil, assumptions, holds };
}

function warnOfEarlyVersion({ host }: Workspace, book: AreaBook, billed: BilledMonth): Hold[] | undefined {
  const holds = doubtsOnEarlyVersion(book, billed);
  if (holds.length === 0) return undefined;
  host.warn(describeEarlyDoubts(book.area.name, holds));
  return holds;
}

export function contractedOf(plan: Plan, month: Month, request: Partial<ContractVolumes>): ContractVolumes | undefined {
  const rates = tableOf(plan, month).contractCharges;
  // A customer's contract stands all year, also in a season that does not charge for it.
  const chargesInSomeMonth = tablesIn(plan).some(({ contractCharges }) => contractCharges);
  const flagsOf = (volumes: readonly (keyof ContractVolumes)[]): Words =>
    listed(volumes.map((name) => VOLUME_FLAGS[name]));
  const given = CONTRACT_VOLUMES.filter((name) => request[name] !== undefined);
  if (!rates && (given.length === 0 || chargesInSomeMonth)) return undefined;
  if (!rates)
    throw new Refusal({
      en: `The plan "${plan.id}" has no contract charges. Leave out ${flagsOf(given).en}.`,
      ja: `「${plan.name}」には、契約使用量に応じた基本料金がありません。${flagsOf(given).ja} を外してください。`,
    });
  // A daytime or night-time volume that costs nothing need not be given.
  const isNeeded = (name: keyof ContractVolumes): boolean => name === "maxHourly" || !exact(rates[name]).isZero();
  const lacking = CONTRACT_VOLUMES.filter((name) => isNeeded(name) && !given.includes(name));
  const { maxHourly = "0", daytime = "0", nighttime = "0" } = request;
  if (lacking.length === 0) return { maxHourly, daytime, nighttime };
  const found = {
    en: `The plan "${plan.id}" charges by contracted volume.`,
    ja: `「${plan.name}」の基本料金は、契約使用量で決まります。`,
  };
  const how = { en: `Add ${flagsOf(lacking).en}.`, ja: `${flagsOf(lacking).ja} を指定してください。` };
  throw new FieldRefusal(lacking[0] ?? "", sentences(found, remedy({ kind: "give-option", how })));
}
