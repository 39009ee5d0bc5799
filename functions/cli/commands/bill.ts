import { Option } from "commander";
import type { Curtailment } from "../../pricing/basic-charge.ts";
import { type Bill, billFor } from "../../pricing/bill.ts";
import { type Day, type Month, monthOf } from "../../pricing/calendar.ts";
import { planIn } from "../../pricing/charge.ts";
import type { Amount } from "../../pricing/decimal.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { HOLIDAY_ASSUMPTION, lastEarlyPaymentDay } from "../../pricing/payment-day.ts";
import { Refusal } from "../../pricing/refusal.ts";
import type { ContractVolumes, Plan } from "../../pricing/terms.ts";
import type { GivenPrices } from "../../statistics/fuel-book.ts";
import { earlyVersionFor } from "../../tariff/area.ts";
import { BilledMonths, describeOrigin } from "../billed-months.ts";
import { amountOption, dayOption, defineCommand, fuelOption, monthOption, WrongCall, wholeOption } from "../command.ts";
import { figure, lines, paragraphs, table, workingText } from "../text/layout.ts";
import { headingOf } from "../text/prices.ts";

interface Options extends Partial<ContractVolumes> {
  plan: string;
  usage: Amount;
  month?: Month;
  periodEnd?: Day;
  supplyStart?: Day;
  obligationDate?: Day;
  fuel?: GivenPrices;
  days?: number;
  suspendedDays?: number;
  prorate?: boolean;
  curtailedHours?: Amount;
  curtailedVolume?: Amount;
}

const VOLUME_FLAGS = { maxHourly: "--max-hourly", daytime: "--daytime", nighttime: "--nighttime" } as const;

export const bill = defineCommand<Options>({
  usage: "bill <area>",
  summary: "Work out one customer's bill.",
  options: [
    new Option("--plan <id>", "the plan").makeOptionMandatory(),
    amountOption("--usage <m3>", "the period's usage").makeOptionMandatory(),
    monthOption(),
    dayOption("--period-end", "the period's last day, in place of --month"),
    dayOption("--supply-start", "the day that the customer began, where new customers get a version early"),
    dayOption("--obligation-date", "the day that the duty to pay arises (default: --period-end)"),
    fuelOption(),
    wholeOption("--days <n>", "the length of a period that is not an ordinary month", 1, 366).conflicts(
      "suspendedDays",
    ),
    wholeOption("--suspended-days <n>", "the days on which the retailer suspended supply", 0, 366),
    amountOption("--max-hourly <m3>", "contract plans: the contracted hourly maximum"),
    amountOption("--daytime <m3>", "contract plans: the contracted daytime volume"),
    amountOption("--nighttime <m3>", "contract plans: the contracted night-time volume"),
    new Option("--prorate", "contract plans: prorate by --days, because the customer did not cancel or pause"),
    amountOption("--curtailed-hours <h>", "contract plans: the hours of emergency curtailment"),
    amountOption("--curtailed-volume <m3>", "contract plans: the mean volume curtailed in an hour"),
  ],
  examples: [
    "bill ozora --plan general --month 2024-11 --usage 4.6",
    "bill shibata-1-1 --plan general --month 2024-11 --usage 12 --days 14",
    "bill shibata-1-1 --plan time-of-day-b2 --period-end 2024-11-12 --usage 2500 --max-hourly 20 --daytime 2000 --nighttime 900",
  ],

  async run(session, [id = ""], options) {
    const { usage, days, suspendedDays, prorate, supplyStart } = options;
    const month = meterMonthOf(options);
    const months = await BilledMonths.load(session, id, [month]);
    const billed = months.at(month, {
      given: options.fuel,
      terms: supplyStart ? earlyVersionFor(months.area, month, supplyStart) : undefined,
    });
    const { prices, revision } = billed;
    const plan = planIn(billed.terms.plans, options.plan);
    const contracted = contractedOf(plan, options);
    const result = billFor(prices, {
      plan: plan.id,
      usage,
      days,
      suspendedDays,
      prorate,
      contracted,
      curtailment: curtailmentOf(options),
    });

    const dutyArises = options.obligationDate ?? options.periodEnd;
    const earlyPaymentUntil =
      dutyArises && (plan.latePayment || plan.earlyPaymentDays) ? lastEarlyPaymentDay(plan, dutyArises) : null;
    const ownAssumptions = [
      ...(earlyPaymentUntil ? [HOLIDAY_ASSUMPTION] : []),
      ...(earlyPaymentUntil && !options.obligationDate
        ? ["The duty to pay arises on the period's last day. Give another with --obligation-date."]
        : []),
      ...(contracted && days && !prorate
        ? ["The customer cancelled or paused, so the basic charges are due in full. If not, add --prorate."]
        : []),
    ];
    const { area, sample } = prices;
    const { fuels } = figuresOf(prices);
    const assumptions = [...prices.assumptions, ...ownAssumptions];
    return {
      json: { area, sample, month, plan: plan.id, usage, ...result, earlyPaymentUntil, revision, fuels, assumptions },
      text: paragraphs(
        lines(
          headingOf(prices),
          ...ownAssumptions.map((assumption) => `Assumed: ${assumption}`),
          `Prices ${describeOrigin(billed)}`,
        ),
        `${plan.name} (${plan.id}), ${usage} m³, tier ${result.tier}\n${billTable(result)}`,
        earlyPaymentUntil && `The last day for early payment is ${earlyPaymentUntil}.`,
        workingText(result.steps),
      ),
    };
  },
});

function meterMonthOf({ month, periodEnd, supplyStart }: Options): Month {
  const meterMonth = periodEnd ? monthOf(periodEnd) : month;
  if (!meterMonth) throw new WrongCall("Give --month or --period-end.");
  if (month && month !== meterMonth)
    throw new WrongCall(`--period-end ${periodEnd} is not in --month ${month}. Give one of the two.`);
  if (supplyStart && supplyStart > (periodEnd ?? `${meterMonth}-31`)) {
    throw new WrongCall(`--supply-start ${supplyStart} is after the period. Give the day that supply began.`);
  }
  return meterMonth;
}

function contractedOf(plan: Plan, options: Options): ContractVolumes | undefined {
  const { maxHourly, daytime, nighttime } = options;
  const given: Partial<Record<string, Amount>> = { maxHourly, daytime, nighttime };
  const flags = (areGiven: boolean): string =>
    Object.entries(VOLUME_FLAGS)
      .flatMap(([name, flag]) => ((given[name] !== undefined) === areGiven ? flag : []))
      .join(", ");
  if (!plan.contractCharges) {
    if (flags(true)) throw new Refusal(`The plan "${plan.id}" has no contract charges. Leave out ${flags(true)}.`);
    return undefined;
  }
  if (maxHourly && daytime && nighttime) return { maxHourly, daytime, nighttime };
  throw new Refusal(`The plan "${plan.id}" charges by contracted volume. Add ${flags(false)}.`);
}

function curtailmentOf({ curtailedHours: hours, curtailedVolume: volume }: Options): Curtailment | undefined {
  if (hours && volume) return { hours, volume };
  if (hours || volume) throw new WrongCall("Give --curtailed-hours and --curtailed-volume together.");
  return undefined;
}

function billTable({ basicCharge, unitPrice, charge, tax, lateCharge, lateTax }: Bill): string {
  const amounts = { "Basic charge": basicCharge, "Unit price": unitPrice, Charge: charge, "  of which tax": tax };
  const late =
    lateCharge === null
      ? []
      : [
          ["Late-payment charge", figure(lateCharge)],
          ["  of which tax", figure(lateTax)],
        ];
  return table([["", "Yen"], ...Object.entries(amounts).map(([name, amount]) => [name, figure(amount)]), ...late]);
}
