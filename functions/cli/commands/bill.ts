import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { type Curtailment } from "../../billing/basic-charge.ts";
import { type Bill } from "../../billing/bill.ts";
import { formatJapaneseDay, formatJapaneseMonth, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { type Amount, subtractAmounts } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, joinParagraphs, type LocalizedText, type Message } from "../../core/localization.ts";
import { type CustomerBill, type CustomerBillRequest } from "../../operations/calculations/bill.ts";
import { toComparisonFigures } from "../../pricing/figures.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import {
  defineAmountOption,
  defineDayOption,
  defineIntegerOption,
  defineMonthOption,
  defineOption,
  FUEL_PRICES_OPTION,
  makeOptionRequired,
} from "../options.ts";
import { describeCalculationSteps } from "../output/calculation-steps.ts";
import { describePricedMonthHeading, describeUnitPriceSource, labelAsAssumption } from "../output/prices.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell, type TerminalTableRow } from "../output/tables.ts";

interface BillCommandOptions extends Omit<CustomerBillRequest, "month" | "curtailment"> {
  month?: Month;
  discount?: string[];
  curtailedHours?: Amount;
  curtailedVolume?: Amount;
}

const PRORATION_DAYS_OPTION_HELP = { en: "the length of a period that is not an ordinary month", ja: "日割計算の日数" };
const SUSPENDED_DAYS_OPTION_HELP = {
  en: "the days on which the retailer suspended supply",
  ja: "事業者が供給を中止した日数",
};

export const billCommand: CommandSpec<BillCommandOptions> = {
  usage: "bill <area>",
  summary: { en: "Calculate one customer's bill.", ja: "お客さま1件分のガス料金を計算します。" },
  options: [
    makeOptionRequired(defineOption("--plan <id>", { en: "the plan, by id or name", ja: "契約種別のIDか名前" })),
    makeOptionRequired(defineAmountOption("--usage <m3>", { en: "the period's usage", ja: "使用量" })),
    { ...defineMonthOption(), required: false },
    defineDayOption("--period-end", {
      en: "the period's last day, in place of --month",
      ja: "料金算定期間の末日（--month の代わりに指定）",
    }),
    defineDayOption("--supply-start", {
      en: "the day that the customer's supply began; a new customer may get a coming version early",
      ja: "使用開始日（新規のお客さまに改定後の料金を先に適用する場合）",
    }),
    defineDayOption("--obligation-date", {
      en: "the day from which the bill is payable (default: --period-end)",
      ja: "支払義務の発生日（省略すると料金算定期間の末日）",
    }),
    FUEL_PRICES_OPTION,
    { ...defineIntegerOption("--days <n>", PRORATION_DAYS_OPTION_HELP, 1, 366), conflicts: "suspendedDays" },
    defineIntegerOption("--suspended-days <n>", SUSPENDED_DAYS_OPTION_HELP, 0, 366),
    {
      flags: "--discount <id>",
      description: {
        en: "a discount of the plan, by id or name; once for each",
        ja: "適用する割引のIDか名前（割引ごとに指定）",
      },
      parse: (text, previousDiscounts: string[] | undefined) => [...(previousDiscounts ?? []), text],
    },
    defineAmountOption("--max-hourly <m3>", {
      en: "contract plans: the contracted hourly maximum",
      ja: "契約最大使用量",
    }),
    defineAmountOption("--daytime <m3>", { en: "contract plans: the contracted daytime volume", ja: "契約昼間使用量" }),
    defineAmountOption("--nighttime <m3>", {
      en: "contract plans: the contracted night-time volume",
      ja: "契約夜間使用量",
    }),
    defineOption("--prorate", {
      en: "contract plans: prorate the basic charges by --days; omit it if the customer cancelled or paused",
      ja: "契約使用量のある契約種別でも、--days の日数で日割計算する",
    }),
    defineAmountOption("--curtailed-hours <h>", {
      en: "contract plans: the hours of emergency curtailment",
      ja: "緊急調整の時間数",
    }),
    defineAmountOption("--curtailed-volume <m3>", {
      en: "contract plans: the mean volume curtailed in an hour",
      ja: "緊急調整の量（1時間あたりの平均）",
    }),
  ],
  examples: [
    "bill ozora --plan general --month 2024-11 --usage 4.6",
    "bill shibata-1-1 --plan general --month 2024-11 --usage 12 --days 14",
    "bill shibata-1-1 --plan time-of-day-b2 --period-end 2024-11-12 --usage 2500 --max-hourly 20 --daytime 2000 --nighttime 900",
  ],

  async run({ createWorkspace }, [idOrName = ""], options) {
    const { usage, discount: discounts } = options;
    const request = {
      ...options,
      month: requireMeterMonthFromOptions(options),
      curtailment: parseCurtailmentOptions(options),
      discounts,
    };
    const { calculateCustomerBill } = await import("../../operations/calculations/bill.ts");
    const result = await calculateCustomerBill(createWorkspace(), idOrName, request);
    const { billed, plan, bill, earlyPaymentUntil, holds } = result;
    const { prices, revision } = billed;
    const { area, sample, month } = prices;
    const assumptions = [...prices.assumptions, ...result.assumptions];
    const priceSource = {
      revision,
      holds: holds?.map(toHoldJson),
      fuels: toComparisonFigures(prices).fuels,
      assumptions,
    };
    const json = { area, sample, month, plan: plan.id, usage, ...bill, earlyPaymentUntil, ...priceSource };
    return { json, text: describeCustomerBill(result, usage) };
  },
};

/**
 * Returns the bill's meter month, from --period-end or --month. Throws if neither is given, if the two disagree, or if
 * --supply-start is after the period.
 */
function requireMeterMonthFromOptions({ month, periodEnd, supplyStart }: BillCommandOptions): Month {
  const meterMonth = periodEnd ? getMonthOfDay(periodEnd) : month;
  if (!meterMonth)
    throw new CommandUsageError({
      en: "Give --month or --period-end.",
      ja: "検針月（--month）か、料金算定期間の末日（--period-end）を指定してください。",
    });
  if (month && month !== meterMonth) {
    throw new CommandUsageError({
      en: `--period-end ${periodEnd} is not in --month ${month}. Give one of the two.`,
      ja: `料金算定期間の末日（${periodEnd}）が、検針月（${formatJapaneseMonth(month)}）と合いません。どちらか一方だけを指定してください。`,
    });
  }
  if (supplyStart && supplyStart > (periodEnd ?? `${meterMonth}-31`)) {
    throw new CommandUsageError({
      en: `--supply-start ${supplyStart} is after the period. Give the day that supply began.`,
      ja: `使用開始日（${formatJapaneseDay(supplyStart)}）が、料金算定期間より後です。日付を確認してください。`,
    });
  }
  return meterMonth;
}

/** Combines the two flags that describe a curtailment (a cut in supply). Throws if only one of the two is given. */
function parseCurtailmentOptions({
  curtailedHours: hours,
  curtailedVolume: volume,
}: BillCommandOptions): Curtailment | undefined {
  if (hours && volume) return { hours, volume };
  if (!hours && !volume) return undefined;
  throw new CommandUsageError({
    en: "Give --curtailed-hours and --curtailed-volume together.",
    ja: "緊急調整の時間数（--curtailed-hours）と量（--curtailed-volume）は、両方を指定してください。",
  });
}

function describeCustomerBill(
  { billed, plan, bill, earlyPaymentUntil, assumptions }: CustomerBill,
  usage: Amount,
): Message {
  const priceSource = describeUnitPriceSource(billed);
  const subject = {
    en: `${plan.name} (${plan.id}), ${usage} m³${bill.blocks ? "" : `, tier ${bill.tier}`}`,
    ja: `${plan.name}　使用量${usage}m³${bill.blocks ? "" : `　料金表${bill.tier}`}`,
  };
  return joinParagraphs(
    joinLines(describePricedMonthHeading(billed.prices), ...assumptions.map(labelAsAssumption), {
      en: `Prices ${priceSource.en}`,
      ja: `単位料金：${priceSource.ja}`,
    }),
    joinLines(subject, describeBillLineItems(bill)),
    earlyPaymentUntil && {
      en: `The last day for early payment is ${earlyPaymentUntil}.`,
      ja: `早収期間の最終日は、${formatJapaneseDay(earlyPaymentUntil)}です。`,
    },
    describeCalculationSteps(bill.steps, billed.prices),
  );
}

function describeBillLineItems({ blocks, allowances = [], ...bill }: Bill): Message {
  const buildRowIfPresent = (name: LocalizedText | string, amount?: Amount | null): TerminalTableRow | undefined =>
    amount ? [name, formatAmountCell(amount)] : undefined;
  const ofWhichTax = { en: "  of which tax", ja: "  うち消費税等相当額" };
  const rows = keepTruthy(
    buildRowIfPresent(COLUMN_HEADINGS.basicCharge, bill.basicCharge),
    buildRowIfPresent({ en: "Equipment charge", ja: "設備料金" }, bill.equipmentCharge),
    !blocks && buildRowIfPresent(COLUMN_HEADINGS.unitPrice, bill.unitPrice),
    ...(blocks ?? []).map(({ id, usage, amount }, index) =>
      buildRowIfPresent({ en: `Block ${index + 1}, ${usage} m³`, ja: `従量料金（${id}・${usage}m³）` }, amount),
    ),
    ...allowances.map(({ label, amount }) => buildRowIfPresent(label, subtractAmounts("0", amount))),
    buildRowIfPresent({ en: "Charge", ja: "ガス料金" }, bill.charge),
    buildRowIfPresent(ofWhichTax, bill.tax),
    buildRowIfPresent({ en: "Late-payment charge", ja: "遅収料金" }, bill.lateCharge),
    buildRowIfPresent(ofWhichTax, bill.lateTax),
  );
  return buildTerminalTable([["", COLUMN_HEADINGS.yen], ...rows]);
}
