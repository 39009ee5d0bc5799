import { type Day, dayText, type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { unitPricesOver } from "../../pricing/comparison.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { creditFor } from "../../statistics/contents.ts";
import { type Company } from "../../tariff/company.ts";
import { meterMonthText, usageRangeText, yenText } from "../japanese.ts";
import { type Cell, change, type Mark, NOTHING, type Paper, section, type Table, yen } from "./blocks.ts";
import { reliefText } from "./charging.ts";
import { contactSection, remarkSection } from "./company.ts";
import { marksOfPrices } from "./lead.ts";
import { type Amendment } from "./occasion.ts";

/** What the table of all areas keeps of one record. */
export interface AreaEntry {
  area: string;
  name: string;
  sample: boolean;
  recordedOn: Day;
  credit: string;
  rows: Cell[][];
  /** For each row, what a program needs besides: the plan's id, and the tier's limit. */
  keys: string[][];
}

/** Programs may read these by position, so a new column goes last. */
export const ALL_AREAS_COLUMNS = [
  "区域ID",
  "供給区域",
  "プラン",
  "料金表",
  "使用量",
  "基本料金",
  "設備料金",
  "調整単位料金（税込）",
  "前月比",
  "税抜の単位料金",
  "備考",
];

export function entryOf(
  { prices, recordedOn }: Pick<MonthRecord, "prices" | "recordedOn">,
  previous: Figures | undefined,
  amendment: Amendment | undefined,
): AreaEntry {
  const { area, name, sample, netAdjustment } = prices;
  const marks = present(amendment, ...marksOfPrices(prices).map(({ label }) => label));
  const rows = prices.plans.flatMap((plan) => {
    const before = previous?.plans.find(({ id }) => id === plan.id);
    const remarks = present(
      ...marks,
      prices.tax.prices === "excluded" && "月額は税抜",
      plan.season,
      plan.blocks && "段階別",
      plan.contractCharges && "契約使用量の基本料金あり",
      reliefText(prices),
    );
    return ratesOf(plan).map((rate, index, rates): Cell[] => {
      const [old, another] = unitPricesOver(before, plan, index);
      return [
        area,
        name,
        plan.name,
        rate.id,
        usageRangeText(rates[index - 1]?.upTo, rate.upTo, Boolean(plan.blocks)),
        yen(rate.basicCharge),
        yen(plan.equipmentCharge),
        yen(rate.unitPrice),
        change(another ? undefined : old, rate.unitPrice),
        yen(rate.unitPriceBeforeTax),
        remarks.join("、"),
      ];
    });
  });
  const alone = [...marks, `調整額のみ（1m³あたり${yenText(netAdjustment)}）`].join("、");
  if (rows.length === 0)
    rows.push([
      area,
      name,
      ...Array<Cell>(6).fill(NOTHING),
      change(previous?.netAdjustment, netAdjustment),
      NOTHING,
      alone,
    ]);
  const keys = prices.plans.flatMap((plan) => ratesOf(plan).map(({ upTo = "" }) => [plan.id, upTo]));
  return { area, name, sample, recordedOn, credit: creditFor(prices), rows, keys };
}

/** `entries` are in the order of their names. */
export function allAreasPaper(month: Month, entries: readonly AreaEntry[], company: Company): Paper {
  const issuedOn =
    entries
      .map(({ recordedOn }) => recordedOn)
      .sort()
      .at(-1) ?? "";
  const title = `${meterMonthText(month)} ガス料金一覧`;
  const table: Table = {
    kind: "table",
    layout: "list",
    caption: title,
    quiet: true,
    columns: ALL_AREAS_COLUMNS,
    rows: entries.flatMap(({ rows }) => rows),
    links: entries.flatMap(({ area, rows }) => rows.map(() => `../../${area}/${month}/index.html`)),
    emphasis: 7,
    textColumns: 5,
  };
  const credit = entries.find((entry) => entry.credit)?.credit;
  return {
    title,
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issued: issuedOn && `${dayText(issuedOn)} 現在`,
    issuedOn: issuedOn || `${month}-01`,
    marks: present<Mark>(
      entries.some(({ sample }) => sample) && {
        kind: "sample",
        label: "見本",
        text: "備考に「見本」とある区域は計算の見本であり、ガス事業者が発行したものではありません。",
      },
    ),
    lead:
      entries.length > 0
        ? "基本料金と設備料金は1か月あたり、単位料金は1m³あたりの金額です。"
        : "この月に掲載中の区域はありません。",
    sections: [
      ...remarkSection(company, month),
      ...section("prices", "《料金表》", entries.length > 0 && table, credit && { kind: "note", text: credit }),
      ...contactSection(company),
    ],
  };
}
