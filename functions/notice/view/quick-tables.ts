import { exact, grouped, plain } from "../../core/decimal.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { billsByUsageAlone, planTitle } from "../../pricing/plans.ts";
import { meterUnitOf } from "../../pricing/terms.ts";
import { volumeText } from "../japanese.ts";
import { type Cell, note, type Section, section, type Table } from "./blocks.ts";
import { reliefText } from "./charging.ts";

/** 早見表: ten readings to a row, up to 19.9 m³ or 99 m³. */
export function quickTables({ prices, terms }: MonthRecord): Section[] {
  const unit = meterUnitOf(terms);
  const readings = Array.from({ length: unit === "1" ? 100 : 200 }, (_, index) => plain(exact(unit).times(index)));
  const columns = ["使用量", ...readings.slice(0, 10).map((offset) => `+${offset}`)];
  const tables = prices.plans.filter(billsByUsageAlone).map((plan): Table => {
    const rows: Cell[][] = [];
    for (const [index, usage] of readings.entries()) {
      if (index % 10 === 0) rows.push([volumeText(usage)]);
      const value = monthlyCharge(plan, prices, usage).text;
      rows.at(-1)?.push({ text: grouped(value), value });
    }
    return { kind: "table", layout: "grid", caption: `${planTitle(plan)}（税込・円）`, columns, rows, plan: plan.id };
  });
  const reliefs = tables.length > 0 && reliefText(prices);
  const example = unit === "1" ? "23m³のときは、「20m³」の行と「+3」" : "4.6m³のときは、「4m³」の行と「+0.6」";
  return section(
    "quick",
    "《ガス料金早見表》",
    tables.length > 0 && note(`使用量が${example}の列が交わる欄をご覧ください。`),
    ...tables,
    reliefs && note(`${reliefs}を差し引いた額です。`),
    tables.length > 0 &&
      prices.plans.some(({ discounts }) => discounts?.length) &&
      note("ご契約ごとの割引は含みません。"),
  );
}
