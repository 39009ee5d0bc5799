import { dayText, monthText } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { fuelPricesIn } from "../../pricing/figures.ts";
import type { Figures, FuelPrice } from "../../pricing/priced-month.ts";
import { FUEL_NAMES } from "../../pricing/terms.ts";
import { CREDIT } from "../../statistics/contents.ts";
import { windowText } from "../japanese.ts";
import { NOTHING, note, type Section, section } from "./blocks.ts";
import { comparisonTable, type Measure } from "./summary.ts";
import { workingRow, workingTable } from "./working.ts";

export function fuelPrices({ prices, comparedWith: { previous } }: MonthRecord): Section[] {
  if (!prices.window) return [];
  const fuels = fuelPricesIn(prices);
  const measures = fuels.map(
    ([fuel]): Measure => [`${FUEL_NAMES[fuel]}平均価格（1トンあたり）`, (month) => month.fuels[fuel]?.price],
  );
  const table = comparisonTable("原料の平均価格", measures, prices, previous, "前月との差");
  const windows = present<Figures>(previous, prices).map(({ window }) => (window ? windowText(window) : NOTHING));
  table.rows.unshift(present("算定期間", ...windows, previous && NOTHING));
  const working = fuels.flatMap(([fuel, { step }]) =>
    step ? [workingRow(`${FUEL_NAMES[fuel]}平均価格`, step, "3か月間の輸入額 ÷ 輸入量")] : [],
  );
  const origins = new Map<string, string[]>();
  for (const [fuel, price] of fuels)
    origins.set(originOf(price), [...(origins.get(originOf(price)) ?? []), FUEL_NAMES[fuel]]);
  return section(
    "fuels",
    "《原料価格》",
    table,
    working.length > 0 && workingTable("平均価格の計算", working),
    ...[...origins].map(([origin, names]) => note(`${names.join("・")}の平均価格は、${origin}です。`)),
    { kind: "note", text: CREDIT },
  );
}

function originOf({ basis, months = [] }: FuelPrice): string {
  const last = months.at(-1);
  if (!last) return "貿易統計に基づいて公表された3か月間の平均値";
  const released = months
    .map((month) => month.released ?? "")
    .sort()
    .at(-1);
  const release = present(
    released && `${dayText(released)}公表`,
    last.stage && `${monthText(last.month)}分は${last.stage}`,
  );
  return `${basis === "revised" ? "後日改訂された" : ""}貿易統計${release.length > 0 ? `（${release.join("、")}）` : ""}から計算した値`;
}
