import { dayText, monthsIn, monthText, windowText } from "../../core/calendar.ts";
import { distinct, groupBy, present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { fuelPricesIn, inputsOf, usesStatistics } from "../../pricing/figures.ts";
import { isFuel } from "../../pricing/formula/needs.ts";
import { type Figures, type Input } from "../../pricing/priced-month.ts";
import { FUEL_NAMES } from "../../pricing/terms.ts";
import { CREDIT } from "../../statistics/contents.ts";
import { NOTHING, note, type Section, section, type Table } from "./blocks.ts";
import { valueCell } from "./names.ts";
import { comparisonTable, type Measure } from "./summary.ts";
import { workingRow, workingTable } from "./working.ts";

export function fuelPrices({ prices, comparedWith: { previous } }: MonthRecord): Section[] {
  const inputs = inputsOf(prices).filter(({ earlier }) => !earlier);
  const working = inputs.flatMap(({ label, window, step }) => {
    const months = `${monthsIn(window).length}か月間の輸入額 ÷ 輸入量`;
    return step ? [workingRow(label, step, months)] : [];
  });
  const origins = groupBy(
    inputs.filter(({ basis }) => basis !== undefined),
    originOf,
  );
  return section(
    "fuels",
    "《原料価格》",
    prices.window && usualPrices(prices, previous),
    otherInputs(inputs.filter(({ kind }) => kind !== "average")),
    working.length > 0 && workingTable("平均価格の計算", working),
    ...[...origins].map(([origin, group]) => {
      const fuels = distinct(group.map(({ name }) => (isFuel(name) ? FUEL_NAMES[name] : name)));
      return note(`${fuels.join("・")}の平均価格は、${origin}です。`);
    }),
    usesStatistics(prices) && { kind: "note", text: CREDIT },
  );
}

function usualPrices(prices: Figures, previous: Figures | undefined): Table {
  const measures = fuelPricesIn(prices).map(
    ([fuel]): Measure => [`${FUEL_NAMES[fuel]}平均価格（1トンあたり）`, (month) => month.fuels[fuel]?.price],
  );
  const table = comparisonTable("原料の平均価格", measures, prices, previous, "前月との差");
  const windows = present<Figures>(previous, prices).map(({ window }) => (window ? windowText(window) : NOTHING));
  table.rows.unshift(present("算定期間", ...windows, previous && NOTHING));
  return table;
}

function otherInputs(inputs: readonly Input[]): Table | undefined {
  const rows = inputs.map((input) => [
    input.label,
    windowText(input.window),
    valueCell(input.name, input.price, input),
  ]);
  const columns = ["項目", "対象の月", "値"];
  return rows.length > 0
    ? { kind: "table", layout: "figures", caption: "算定に用いた値", columns, rows, emphasis: 2 }
    : undefined;
}

export function originOf({ basis, unchecked, months = [] }: Input): string {
  if (unchecked) return "当社が算定に用いた3か月間の平均値";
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
