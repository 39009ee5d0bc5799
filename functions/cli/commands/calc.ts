import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Amount, formatWithCommas } from "../../core/decimal.ts";
import {
  joinLines,
  joinMessages,
  joinParagraphs,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import {
  type EstimateInputFigure,
  estimateMonthPrices,
  type MonthEstimateResult,
} from "../../operations/calculations/estimate.ts";
import { calculateMonthPrices, warnOfUnusedFuelPrices } from "../../operations/calculations/month-prices.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { describeBillChangeBreakdown } from "../../pricing/changes/breakdown.ts";
import {
  describeNeededFigure,
  getMeterMonthOfNeed,
  isCurrentFuelPriceNeed,
  isFuel,
} from "../../pricing/formula/needs.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { describeFigureEstimate } from "../../statistics/price-lookup/estimate.ts";
import { type GivenFuelPrices } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { type CommandResult, type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { defineMonthOption, defineOption, FUEL_PRICES_OPTION } from "../options.ts";
import { describePriceChangeRange } from "../output/decisions.ts";
import { describePricedMonth } from "../output/prices.ts";
import { buildTerminalTable, COLUMN_HEADINGS } from "../output/tables.ts";

interface CalcCommandOptions {
  month?: Month;
  fuel?: GivenFuelPrices;
  estimate?: boolean;
}

export const calculatePricesCommand: CommandSpec<CalcCommandOptions> = {
  usage: "calc [area]",
  summary: {
    en: "Show a month's prices with their calculation steps. Records nothing.",
    ja: "指定した月の単位料金を、計算の過程とともに表示します。記録はしません。",
  },
  options: [
    { ...defineMonthOption(), required: false },
    FUEL_PRICES_OPTION,
    defineOption("--estimate", {
      en: "estimate unreleased figures by repeating the newest month; --month defaults to the first such month",
      ja: "未公表の値は、最新の月と同じとして試算する（--month を省くと、未公表の最初の月）",
    }),
  ],
  examples: [
    "calc ozora --month 2024-11",
    "calc toho --month 2025-07 --fuel lng=83550,lpg=80000",
    "calc --month 2027-01 --json",
    "calc --estimate",
  ],

  async run({ createWorkspace }, [area], { month, fuel = {}, estimate }) {
    if (estimate) return runEstimateCommand(createWorkspace(), area, month, fuel);
    if (!month)
      throw new CommandUsageError({
        en: "Give --month <YYYY-MM>, or --estimate.",
        ja: "--month <YYYY-MM> を指定してください。未公表の月の試算には、--estimate を付けます。",
      });
    const { priced, held, failures } = await calculateMonthPrices(createWorkspace(), area, month, fuel);
    const noPricesMessage = {
      en: `No area has prices for ${month}.`,
      ja: `${formatJapaneseMonth(month)}検針分を計算できる区域はありません。`,
    };
    const text =
      priced.length > 0
        ? joinMessages(priced.map(describePricedMonth), keepUntranslated(`\n\n${"─".repeat(60)}\n\n`))
        : noPricesMessage;
    const holdsByArea = new Map(held.map((each) => [each.area, each.holds.map(toHoldJson)]));
    const months = priced.map((prices) => ({ ...prices, holds: holdsByArea.get(prices.area) }));
    return { json: area === undefined ? months : months[0], text, failures };
  },
};

/** Carries out `calc --estimate`. Prices given with --fuel apply to the estimated month only. */
async function runEstimateCommand(
  workspace: Workspace,
  area: string | undefined,
  month: Month | undefined,
  fuel: GivenFuelPrices,
): Promise<CommandResult> {
  const isFuelPriceOfMonth = (need: Need, estimatedMonth: Month): boolean =>
    isCurrentFuelPriceNeed(need) && getMeterMonthOfNeed(need) === estimatedMonth;
  const findGivenFuelPrice = (need: Need, estimatedMonth: Month): Amount | undefined =>
    isFuelPriceOfMonth(need, estimatedMonth) && isFuel(need.name) ? fuel[need.name] : undefined;
  const result = await estimateMonthPrices(workspace, { area, month, getOverride: findGivenFuelPrice });
  const { figures, areas, failures } = result;
  warnOfUnusedFuelPrices(
    workspace,
    fuel,
    figures
      .filter((need) => isFuelPriceOfMonth(need, result.month))
      .map(({ name }) => name)
      .filter(isFuel),
  );
  const months = areas.map(({ prices, change, breakdown }) => ({ ...prices, change, breakdown }));
  const priceDetails = area !== undefined && areas[0] && describePricedMonth(areas[0].prices);
  return {
    json: { month: result.month, figures, areas: months },
    text: joinParagraphs(describeMonthEstimate(result), priceDetails),
    failures,
  };
}

function describeMonthEstimate({ month, figures, areas }: MonthEstimateResult): Message {
  const heading = {
    en: `An estimate for meter month ${month}. Do not bill from it.`,
    ja: `${formatMeterMonth(month)}の試算です。この金額で請求しないでください。`,
  };
  const rows = areas.map(({ prices: { area, name }, change, breakdown }) => [
    describeAreaName({ id: area, name }),
    describePriceChangeRange(change),
    breakdown ? describeBillChangeBreakdown(breakdown) : "-",
  ]);
  const header = [
    COLUMN_HEADINGS.area,
    { en: "Unit price, from last month", ja: "単位料金の前月比" },
    { en: "Bill, from last month", ja: "ガス料金" },
  ];
  return joinParagraphs(
    heading,
    joinLines(...figures.map(describeEstimateInputFigure)),
    buildTerminalTable([header, ...rows]),
  );
}

/** Describes one figure that an estimate used, and says whether the figure is itself estimated or unconfirmed. */
function describeEstimateInputFigure(figure: EstimateInputFigure): LocalizedText {
  const { price, estimate } = figure;
  const value = {
    en: `${formatWithCommas(price ?? "-")}.`,
    ja: `${formatWithCommas(price ?? "-")}${figure.unit ?? ""}。`,
  };
  const isEstimated = estimate !== undefined && estimate.price === price;
  return joinSentences(
    prefixWithLabel(describeNeededFigure(figure), value),
    isEstimated && describeFigureEstimate(figure, estimate),
    figure.confirmed === false && { en: "It is unconfirmed.", ja: "国の発表は、確認できていません。" },
  );
}
