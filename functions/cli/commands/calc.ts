import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { type Month, monthText } from "../../core/calendar.ts";
import { joined, verbatim } from "../../core/language.ts";
import { calculate } from "../../operations/quotes/calculate.ts";
import { type GivenPrices } from "../../statistics/quote.ts";
import { type CommandSpec } from "../command.ts";
import { FUEL_OPTION, monthOption } from "../options.ts";
import { pricesText } from "../text/prices.ts";

export const calc: CommandSpec<{ month: Month; fuel?: GivenPrices }> = {
  usage: "calc [area]",
  summary: {
    en: "Show a month's prices with their working. Records nothing.",
    ja: "指定した月の単位料金を、計算の過程とともに表示します。記録はしません。",
  },
  options: [monthOption(), FUEL_OPTION],
  examples: [
    "calc ozora --month 2024-11",
    "calc toho --month 2025-07 --fuel lng=83550,lpg=80000",
    "calc --month 2027-01 --json",
  ],

  async run({ workspace }, [area], { month, fuel = {} }) {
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
