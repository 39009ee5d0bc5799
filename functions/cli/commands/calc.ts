import { describeFault } from "../../input/fault.ts";
import type { Month } from "../../pricing/calendar.ts";
import type { PricedMonth } from "../../pricing/priced-month.ts";
import { attempt, Refusal } from "../../pricing/refusal.ts";
import { fuelsOf } from "../../pricing/terms.ts";
import type { GivenPrices } from "../../statistics/fuel-book.ts";
import { quote } from "../../statistics/quote.ts";
import { type Area, requireVersion, versionIn } from "../../tariff/area.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { defineCommand, fuelOption, monthOption } from "../command.ts";
import { pricesText } from "../text/prices.ts";

export const calc = defineCommand<{ month: Month; fuel?: GivenPrices }>({
  usage: "calc [area]",
  summary: "Show a month's prices with their working. Records nothing.",
  options: [monthOption().makeOptionMandatory(), fuelOption()],
  examples: [
    "calc ozora --month 2024-11",
    "calc toho --month 2025-07 --fuel lng=83550,lpg=80000",
    "calc --month 2027-01 --json",
  ],

  async run(session, [only], { month, fuel: given = {} }) {
    const tariffs = await loadTariffs(session.folders, { only });
    const book = await session.withStoresIfAny((stores) => session.book(stores));
    const areas = tariffs.areas.filter((area) => only !== undefined || versionIn(area, month));
    const needed: string[] = areas.flatMap((area) => fuelsOf(requireVersion(area, month)));
    for (const fuel of Object.keys(given).filter((name) => !needed.includes(name))) {
      session.warn(
        `--fuel ${fuel} changes nothing: the formula uses ${[...new Set(needed)].join(" and ") || "no fuel"}.`,
      );
    }
    const price = (area: Area): PricedMonth => quote({ tariffs, book }, area, month, { given });

    const [area] = areas;
    if (area && only !== undefined) {
      const prices = price(area);
      return { json: prices, text: pricesText(prices) };
    }
    const failures = faultsIn(tariffs).map(describeFault);
    const priced = areas.flatMap((each) => {
      const prices = attempt(() => price(each));
      if (!(prices instanceof Refusal)) return [prices];
      failures.push(`${each.id}: ${prices.message}`);
      return [];
    });
    for (const failure of failures) session.fail(failure);
    const text = priced.map(pricesText).join(`\n\n${"─".repeat(60)}\n\n`) || `No area has prices for ${month}.`;
    return { json: priced, text, failed: failures.length > 0 };
  },
});
