import { type Day, dayText, type Month, windowText } from "../../core/calendar.ts";
import { exact, plain, signed, subtract, sum } from "../../core/decimal.ts";
import { distinct, distinctBy, groupBy, present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type Breakdown, type PartCause } from "../../pricing/changes/breakdown.ts";
import { fromMonth } from "../../pricing/changes/versions.ts";
import { priceChangeBetween } from "../../pricing/comparison.ts";
import { inputsOf, subsidyIn, wasEntered } from "../../pricing/figures.ts";
import { shifted } from "../../pricing/formula/needs.ts";
import { readingsOf } from "../../pricing/formula/source.ts";
import { type Input } from "../../pricing/priced-month.ts";
import { type Company } from "../../tariff/company.ts";
import { meterMonthText, numberText, volumeText, yenText } from "../japanese.ts";
import {
  type Cell,
  NOTHING,
  note,
  type Paper,
  type Paragraph,
  section,
  type Table,
  text,
  textOf,
  yen,
} from "./blocks.ts";
import { changedClauses } from "./clauses.ts";
import { limitsIn } from "./formula.ts";
import { originOf } from "./fuels.ts";
import { changeText, firstTierOf, unitPriceColumn } from "./glance.ts";

// 決裁書: all that the boss needs in order to pass a month, on one page.

export interface Submitted {
  name: string;
  /** Absent where the area has no figures for the month. */
  record?: MonthRecord;
  state: string;
}

export interface Submittal {
  month: Month;
  today: Day;
  company: Company;
  areas: readonly Submitted[];
  doubts: readonly string[];
  /** Of the months that await a routine approval. The desk shows the same beside its button. */
  fingerprint?: string;
}

export function approvalSheet({ month, today, company, areas, doubts, fingerprint }: Submittal): Paper {
  const records = areas.flatMap(({ record }) => record ?? []);
  const entered = distinct(
    records.flatMap(({ prices }) => inputsOf(prices).filter(wasEntered)).map(({ label }) => label),
  );
  const points = present(
    ...doubts,
    ...revisionsIn(records),
    entered.length > 0 && `${entered.join("、")}は、手入力の値です。入力元の資料と見比べてください。`,
  );
  const states = [...groupBy(areas, ({ state }) => state)].map(([state, all]) => `${state}${all.length}区域`);
  return {
    title: `${meterMonthText(month)}\nガス料金の決裁書`,
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issued: `${dayText(today)} 起案`,
    issuedOn: today,
    marks: [],
    seals: ["決裁", "審査", "起案"],
    lead: `${meterMonthText(month)}の単位料金を下記のとおりとし、お客さまにお知らせしてよろしいか、お伺いします。`,
    sections: [
      ...section(
        "fuels",
        "1. 原料価格",
        fuelTable(records) ?? text("原料費調整の対象の区域はありません。"),
        ...subsidyNotes(records),
      ),
      ...section(
        "areas",
        `2. 区域ごとの料金（${states.join("、")}）`,
        areaTable(areas),
        note("金額は税込です。△はマイナスを表します。内訳の単位は円です。"),
        ...limitNotes(records),
      ),
      ...section(
        "doubts",
        "3. 確認が必要な点",
        ...points.map((words) => text(`・${words}`)),
        points.length === 0 && text("特にありません。"),
        fingerprint &&
          note(
            `確認番号 ${fingerprint}（承認の画面と同じ番号なら、「承認待ち」の区域は、この決裁書のとおりの金額です）`,
          ),
      ),
    ],
  };
}

const CLAUSES_NAMED = 3;

/** One bill for each area shows nothing of a revision to its other plans. */
function revisionsIn(records: readonly MonthRecord[]): string[] {
  const revised = records.flatMap(({ former, terms, prices: { name } }) => {
    if (!former) return [];
    const clauses = changedClauses(fromMonth(former.terms, terms.from), fromMonth(terms, terms.from));
    const named = clauses.slice(0, CLAUSES_NAMED).map(([label, was, is]) => `${label} ${textOf(was)}→${textOf(is)}`);
    const others = clauses.length - named.length;
    return { name, what: present(...named, others > 0 && `ほか${others}項目`).join("、") || "金額の変更なし" };
  });
  return [...groupBy(revised, ({ what }) => what)].map(
    ([what, areas]) => `${areas.map(({ name }) => name).join("、")}は、この月から改定します（${what}）。`,
  );
}

function fuelTable(records: readonly MonthRecord[]): Table | undefined {
  const rows = records.flatMap(({ prices, comparedWith: { previous } }) =>
    inputsOf(prices)
      .filter(({ earlier, kind }) => !earlier && kind !== "subsidy")
      .map((input): Cell[] => {
        const before = previous && readingsOf(previous)(shifted(input, -1))?.price;
        const difference = before && subtract(input.price, before);
        return [
          `${input.label}${input.unit ? `（${input.unit}）` : ""}\n${windowText(input.window)}`,
          numberText(input.price),
          before ? numberText(before) : NOTHING,
          difference ? `${exact(difference).gt(0) ? "+" : ""}${numberText(difference)}` : NOTHING,
          sourceOf(input),
        ];
      }),
  );
  // An area that is new this month has no month before, and says nothing that the others do not.
  const withTheMonthBefore = rows.toSorted((a, b) => Number(a[2] === NOTHING) - Number(b[2] === NOTHING));
  const kept = distinctBy(withTheMonthBefore, ([label, price]) => [label, price].join());
  const columns = ["項目", "今月", "前月", "前月比", "出典"];
  return kept.length > 0
    ? { kind: "table", layout: "roll", caption: "原料価格", quiet: true, columns, rows: kept, emphasis: 1 }
    : undefined;
}

function sourceOf(input: Input): string {
  if (!wasEntered(input)) return originOf(input);
  return `手入力${input.source ? `（${input.source}）` : ""}${input.unchecked ? "。貿易統計とは、まだ照合できていません" : ""}`;
}

const SHORT_NAMES: Record<PartCause, string> = {
  fuel: "原料",
  subsidy: "国の支援",
  deductions: "値引き",
  season: "季節",
  revision: "改定",
};

/** Short enough for one line. */
function breakdownText({ usage, parts }: Breakdown): string {
  if (parts.length === 0) return `月${volumeText(usage)}で、前月と同額`;
  const total = signed(plain(sum(parts.map(({ amount }) => amount))));
  const each = parts.map(({ cause, amount }) => `${SHORT_NAMES[cause]} ${signed(amount)}`).join("、");
  return `月${volumeText(usage)}で ${total}円（${each}）`.replaceAll("-", "△");
}

/** Why an area's price has not followed the fuel's. */
function limitNotes(records: readonly MonthRecord[]): Paragraph[] {
  const limited = records.flatMap((record) => limitsIn(record).map((limit) => ({ limit, name: record.prices.name })));
  return [...groupBy(limited, ({ limit }) => limit)].map(([limit, areas]) =>
    note(`${areas.map(({ name }) => name).join("、")}：${limit}`),
  );
}

function subsidyNotes(records: readonly MonthRecord[]): Paragraph[] {
  const amounts = distinct(records.flatMap(({ prices }) => subsidyIn(prices) ?? []));
  return amounts.map((amount) => note(`国の支援の対象の区域は、1m³あたり${yenText(amount)}を差し引いています。`));
}

function areaTable(areas: readonly Submitted[]): Table {
  const firstTiers = areas.map(({ record }) => record && firstTierOf(record.prices));
  const { heading, cellOf } = unitPriceColumn(firstTiers);
  const rows = areas.map(({ name, record, state }, index): Cell[] => {
    const previous = record?.comparedWith.previous;
    const moved = previous && priceChangeBetween(previous, record.prices);
    const breakdown = record?.breakdown ? breakdownText(record.breakdown) : NOTHING;
    return [
      name,
      cellOf(firstTiers[index]).replace("（", "\n（"),
      changeText(moved),
      yen(record?.prices.household?.charge),
      breakdown,
      state,
    ];
  });
  const columns = [
    "区域名",
    heading.replace("（", "\n（"),
    "単位料金の\n前月比",
    "標準家庭",
    "ガス料金の前月比と内訳",
    "状況",
  ];
  return { kind: "table", layout: "roll", caption: "区域ごとの料金", quiet: true, columns, rows, emphasis: 1 };
}
