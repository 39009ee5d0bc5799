import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { type Curtailment } from "../../billing/basic-charge.ts";
import { dayText, type Month, monthOf, monthText } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { billCustomer, type CustomerBillRequest } from "../../operations/quotes/bill.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { amountOption, dayOption, FUEL_OPTION, monthOption, option, required, wholeOption } from "../options.ts";
import { billText } from "../text/bill.ts";

interface Options extends Omit<CustomerBillRequest, "month" | "curtailment"> {
  month?: Month;
  discount?: string[];
  curtailedHours?: Amount;
  curtailedVolume?: Amount;
}

const DAYS = { en: "the length of a period that is not an ordinary month", ja: "日割計算の日数" };
const SUSPENDED_DAYS = { en: "the days on which the retailer suspended supply", ja: "事業者が供給を中止した日数" };

export const bill: CommandSpec<Options> = {
  usage: "bill <area>",
  summary: { en: "Work out one customer's bill.", ja: "お客さま1件分のガス料金を計算します。" },
  options: [
    required(option("--plan <id>", { en: "the plan, by id or name", ja: "契約種別のIDか名前" })),
    required(amountOption("--usage <m3>", { en: "the period's usage", ja: "使用量" })),
    { ...monthOption(), required: false },
    dayOption("--period-end", {
      en: "the period's last day, in place of --month",
      ja: "料金算定期間の末日（--month の代わりに指定）",
    }),
    dayOption("--supply-start", {
      en: "the day that the customer began, where new customers get a version early",
      ja: "使用開始日（新規のお客さまに改定後の料金を先に適用する場合）",
    }),
    dayOption("--obligation-date", {
      en: "the day that the duty to pay arises (default: --period-end)",
      ja: "支払義務の発生日（省略すると料金算定期間の末日）",
    }),
    FUEL_OPTION,
    { ...wholeOption("--days <n>", DAYS, 1, 366), conflicts: "suspendedDays" },
    wholeOption("--suspended-days <n>", SUSPENDED_DAYS, 0, 366),
    {
      flags: "--discount <id>",
      description: {
        en: "a discount of the plan, by id or name; once for each",
        ja: "適用する割引のIDか名前（割引ごとに指定）",
      },
      parse: (text, earlier: string[] | undefined) => [...(earlier ?? []), text],
    },
    amountOption("--max-hourly <m3>", { en: "contract plans: the contracted hourly maximum", ja: "契約最大使用量" }),
    amountOption("--daytime <m3>", { en: "contract plans: the contracted daytime volume", ja: "契約昼間使用量" }),
    amountOption("--nighttime <m3>", { en: "contract plans: the contracted night-time volume", ja: "契約夜間使用量" }),
    option("--prorate", {
      en: "contract plans: prorate by --days, because the customer did not cancel or pause",
      ja: "契約使用量のある契約種別でも、--days の日数で日割計算する",
    }),
    amountOption("--curtailed-hours <h>", {
      en: "contract plans: the hours of emergency curtailment",
      ja: "緊急調整の時間数",
    }),
    amountOption("--curtailed-volume <m3>", {
      en: "contract plans: the mean volume curtailed in an hour",
      ja: "緊急調整の量（1時間あたりの平均）",
    }),
  ],
  examples: [
    "bill ozora --plan general --month 2024-11 --usage 4.6",
    "bill shibata-1-1 --plan general --month 2024-11 --usage 12 --days 14",
    "bill shibata-1-1 --plan time-of-day-b2 --period-end 2024-11-12 --usage 2500 --max-hourly 20 --daytime 2000 --nighttime 900",
  ],

  async run({ workspace }, [idOrName = ""], options) {
    const { usage, discount: discounts } = options;
    const request = { ...options, month: meterMonthOf(options), curtailment: curtailmentOf(options), discounts };
    const result = await billCustomer(workspace(), idOrName, request);
    const { billed, plan, bill, earlyPaymentUntil, holds } = result;
    const { prices, revision } = billed;
    const { area, sample, month } = prices;
    const assumptions = [...prices.assumptions, ...result.assumptions];
    const basis = { revision, holds: holds?.map(holdJson), fuels: figuresOf(prices).fuels, assumptions };
    const json = { area, sample, month, plan: plan.id, usage, ...bill, earlyPaymentUntil, ...basis };
    return { json, text: billText(result, usage) };
  },
};

function meterMonthOf({ month, periodEnd, supplyStart }: Options): Month {
  const meterMonth = periodEnd ? monthOf(periodEnd) : month;
  if (!meterMonth)
    throw new WrongCall({
      en: "Give --month or --period-end.",
      ja: "検針月（--month）か、料金算定期間の末日（--period-end）を指定してください。",
    });
  if (month && month !== meterMonth) {
    throw new WrongCall({
      en: `--period-end ${periodEnd} is not in --month ${month}. Give one of the two.`,
      ja: `料金算定期間の末日（${periodEnd}）が、検針月（${monthText(month)}）と合いません。どちらか一方だけを指定してください。`,
    });
  }
  if (supplyStart && supplyStart > (periodEnd ?? `${meterMonth}-31`)) {
    throw new WrongCall({
      en: `--supply-start ${supplyStart} is after the period. Give the day that supply began.`,
      ja: `使用開始日（${dayText(supplyStart)}）が、料金算定期間より後です。日付を確認してください。`,
    });
  }
  return meterMonth;
}

function curtailmentOf({ curtailedHours: hours, curtailedVolume: volume }: Options): Curtailment | undefined {
  if (hours && volume) return { hours, volume };
  if (!hours && !volume) return undefined;
  throw new WrongCall({
    en: "Give --curtailed-hours and --curtailed-volume together.",
    ja: "緊急調整の時間数（--curtailed-hours）と量（--curtailed-volume）は、両方を指定してください。",
  });
}
