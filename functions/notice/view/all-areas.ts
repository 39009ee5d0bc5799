import { type Day, dayText, type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { creditFor } from "../../statistics/contents.ts";
import { type Company } from "../../tariff/company.ts";
import { billingRowsOf } from "../billing-csv.ts";
import { meterMonthText } from "../japanese.ts";
import { type Cell, type Mark, NOTHING, type Paper, section, type Table, yen } from "./blocks.ts";
import { contactSection, remarkSection } from "./company.ts";
import { type Amendment } from "./occasion.ts";
import { priceLinesOf } from "./price-lines.ts";
import { yenWithTax } from "./with-tax.ts";

/** What the table of all areas keeps of one record. */
export interface AreaEntry {
  area: string;
  name: string;
  sample: boolean;
  recordedOn: Day;
  credit: string;
  rows: Cell[][];
  /** The same rows for a billing system. */
  billingRows: string;
}

/** Programs may read these by position, so a new column goes last. */
const COLUMNS = [
  "区域コード",
  "区域名",
  "契約種別",
  "料金表",
  "使用量",
  "基本料金\n（税込）",
  "設備料金\n（税込）",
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
  const { area, name, sample, tax } = prices;
  const lines = priceLinesOf(prices, previous, amendment);
  const rows = lines.map(({ plan, rate, usage, change, remarks }) => [
    area,
    name,
    plan?.name ?? NOTHING,
    rate?.id ?? NOTHING,
    usage ?? NOTHING,
    yenWithTax(rate?.basicCharge, tax),
    yenWithTax(plan?.equipmentCharge, tax),
    yen(rate?.unitPrice),
    change,
    yen(rate?.unitPriceBeforeTax),
    remarks.join("、"),
  ]);
  return { area, name, sample, recordedOn, credit: creditFor(prices), rows, billingRows: billingRowsOf(lines) };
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
    columns: COLUMNS,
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
