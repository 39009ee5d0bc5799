import { type Amount, exact, plain } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { unitPricesOver } from "../../pricing/comparison.ts";
import { isReferenceOnly, subsidyIn } from "../../pricing/figures.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { householdText, meterMonthHeading, meterMonthText, volumeText, yenText } from "../japanese.ts";
import { type Cell, change, note, type Paragraph, type Section, section, type Table, yen } from "./blocks.ts";
import { formulaNotes } from "./formula.ts";
import { numeralsOf } from "./working.ts";

/** One row of a comparison: its label, and how to read its figure from a month. */
export type Measure = [label: string, read: (figures: Figures) => Amount | null | undefined];

export function comparisonTable(
  caption: string,
  measures: Measure[],
  now: Figures,
  then: Figures | undefined,
  difference: string,
): Table {
  const rows = measures.map(([label, read]): Cell[] =>
    then ? [label, yen(read(then)), yen(read(now)), change(read(then), read(now))] : [label, yen(read(now))],
  );
  const months = present(then, now).map(({ month }) => meterMonthHeading(month));
  const columns = present("項目", ...months, then && difference);
  return { kind: "table", layout: "figures", caption, quiet: true, columns, rows, emphasis: months.length };
}

/** The sheet's ①②③. A figure of another month that is in other units is left out, not compared. */
function headlineMeasures(now: Figures): Measure[] {
  const { household, perVolume } = now;
  const [first, second, third] = numeralsOf(now);
  const reduced = now.deductions.length > 0 || subsidyIn(now) !== undefined;
  return present<Measure>(
    now.averagePrice !== null && [`${first}平均原料価格（1トンあたり）`, (month) => month.averagePrice],
    now.adjustment !== null && [
      `${second}調整額（${volumeText(perVolume)}あたり）`,
      (month) => (month.perVolume === perVolume ? month.adjustment : null),
    ],
    household && [
      `${third}${householdText(household.usage)}のガス料金`,
      (month) => (month.household?.usage === household.usage ? month.household.charge : null),
    ],
    reduced && ["値引き後の調整額（1m³あたり）", (month) => month.netAdjustment],
  );
}

export function summary(record: MonthRecord): Section[] {
  const { prices, comparedWith } = record;
  const { previous } = comparedWith;
  const measures = headlineMeasures(prices);
  if (measures.length === 0) return [];
  const subsidy = subsidyIn(prices);
  const reductions = present(
    ...prices.deductions.map(({ label, amount }) => `${label}${yenText(plain(exact(amount)))}`),
    subsidy && `国の支援${yenText(subsidy)}`,
  );
  return section(
    "summary",
    prices.adjustment === null ? "《料金の概要》" : "《調整額》",
    comparisonTable("今月の概要", measures, prices, previous, "前月との差"),
    reductions.length > 0 && note(`1m³あたり、${reductions.join("、")}を差し引いています。`),
    ...formulaNotes(record),
    previous &&
      record.former &&
      prices.averagePrice !== null &&
      note("約款を改定したため、①②は前月と単純には比較できません。"),
    previous && referenceNote(previous, prices),
    note(
      previous
        ? "△はマイナスを表します。"
        : "前月分の掲載がないため、前月との比較はありません。△はマイナスを表します。",
    ),
  );
}

function referenceNote(other: Figures, now: Figures): Paragraph | undefined {
  if (!isReferenceOnly(other) || isReferenceOnly(now)) return undefined;
  return note(`比較に用いた${meterMonthText(other.month)}の値は、後日改訂された貿易統計から計算し直したものです。`);
}

export function lastYear({ prices, comparedWith }: MonthRecord): Section[] {
  const then = comparedWith.lastYear;
  if (!then) return [];
  const unitPrices = prices.plans.slice(0, 1).flatMap((plan) =>
    ratesOf(plan).map(
      ({ id }, index): Measure => [
        `${plan.name} ${id} 単位料金（1m³あたり）`,
        (month) => {
          const [price, another] = unitPricesOver(
            month.plans.find((other) => other.id === plan.id),
            plan,
            index,
          );
          return another ? null : price;
        },
      ],
    ),
  );
  const measures = [...headlineMeasures(prices), ...unitPrices];
  if (measures.length === 0) return [];
  return section(
    "last-year",
    "《前年同月との比較》",
    comparisonTable("前年同月との比較", measures, prices, then, "前年同月との差"),
    then.versionFrom !== prices.versionFrom && note("この1年の間に、約款を改定しています。"),
    referenceNote(then, prices),
  );
}
