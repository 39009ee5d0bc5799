import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { type Month, monthText } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { joined, paragraphs, verbatim } from "../../core/language.ts";
import { calculate, warnOfUnusedFuels } from "../../operations/quotes/calculate.ts";
import { estimateMonth } from "../../operations/quotes/estimate.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { isFuel, isUsualFuel, meterMonthOf } from "../../pricing/formula/needs.ts";
import { type Need } from "../../pricing/priced-month.ts";
import { type GivenPrices } from "../../statistics/quote.ts";
import { type CommandSpec, type Outcome, WrongCall } from "../command.ts";
import { FUEL_OPTION, monthOption, option } from "../options.ts";
import { estimateText } from "../text/estimate.ts";
import { pricesText } from "../text/prices.ts";

interface Options {
  month?: Month;
  fuel?: GivenPrices;
  estimate?: boolean;
}

export const calc: CommandSpec<Options> = {
  usage: "calc [area]",
  summary: {
    en: "Show a month's prices with their working. Records nothing.",
    ja: "指定した月の単位料金を、計算の過程とともに表示します。記録はしません。",
  },
  options: [
    { ...monthOption(), required: false },
    FUEL_OPTION,
    option("--estimate", {
      en: "where figures are not out yet, let the newest month repeat; --month is then the first such month",
      ja: "未公表の値は、最新の月と同じとして試算する（--month を省くと、未公表の最初の月）",
    }),
  ],
  examples: [
    "calc ozora --month 2024-11",
    "calc toho --month 2025-07 --fuel lng=83550,lpg=80000",
    "calc --month 2027-01 --json",
    "calc --estimate",
  ],

  async run({ workspace }, [area], { month, fuel = {}, estimate }) {
    if (estimate) return estimated(workspace(), area, month, fuel);
    if (!month)
      throw new WrongCall({
        en: "Give --month <YYYY-MM>, or --estimate.",
        ja: "--month <YYYY-MM> を指定してください。未公表の月の試算には、--estimate を付けます。",
      });
    const { priced, held, failures } = await calculate(workspace(), area, month, fuel);
    const none = {
      en: `No area has prices for ${month}.`,
      ja: `${monthText(month)}検針分を計算できる区域はありません。`,
    };
    const text = priced.length > 0 ? joined(priced.map(pricesText), verbatim(`\n\n${"─".repeat(60)}\n\n`)) : none;
    const holdsByArea = new Map(held.map((each) => [each.area, each.holds.map(holdJson)]));
    const months = priced.map((prices) => ({ ...prices, holds: holdsByArea.get(prices.area) }));
    return { json: area === undefined ? months : months[0], text, failures };
  },
};

async function estimated(
  workspace: Workspace,
  area: string | undefined,
  month: Month | undefined,
  fuel: GivenPrices,
): Promise<Outcome> {
  const isOf = (need: Need, estimated: Month): boolean => isUsualFuel(need) && meterMonthOf(need) === estimated;
  const given = (need: Need, estimated: Month): Amount | undefined =>
    isOf(need, estimated) && isFuel(need.name) ? fuel[need.name] : undefined;
  const result = await estimateMonth(workspace, { area, month, given });
  const { figures, areas, failures } = result;
  warnOfUnusedFuels(
    workspace,
    fuel,
    figures
      .filter((need) => isOf(need, result.month))
      .map(({ name }) => name)
      .filter(isFuel),
  );
  const months = areas.map(({ prices, change, breakdown }) => ({ ...prices, change, breakdown }));
  const working = area !== undefined && areas[0] && pricesText(areas[0].prices);
  return {
    json: { month: result.month, figures, areas: months },
    text: paragraphs(estimateText(result), working),
    failures,
  };
}
