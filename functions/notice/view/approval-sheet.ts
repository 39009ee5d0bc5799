import { type Day, formatJapaneseDay, formatJapaneseMonthRange, type Month } from "../../core/calendar.ts";
import { formatDecimal, formatWithSign, subtractAmounts, sumAmounts, toDecimal } from "../../core/decimal.ts";
import { groupByKey, keepTruthy, listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type BillChangeBreakdown, type BillChangeCause } from "../../pricing/changes/breakdown.ts";
import { dropReductionsBeforeMonth } from "../../pricing/changes/version-differences.ts";
import { getNonZeroSubsidy, listFormulaInputs, wasInputEnteredByPerson } from "../../pricing/figures.ts";
import { createFigureSourceFromPrices } from "../../pricing/formula/figure-source.ts";
import { shiftNeededFigureByMonths } from "../../pricing/formula/needs.ts";
import { calculateUnitPriceChangeRange } from "../../pricing/month-comparison.ts";
import { type Input } from "../../pricing/priced-month-schema.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatGasVolume, formatJapaneseNumber, formatMeterMonth, formatYen } from "../japanese-format.ts";
import { listChangedTariffClauses } from "./clauses.ts";
import {
  createParagraph,
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  createYenCell,
  type DocumentCell,
  type DocumentParagraph,
  type DocumentTable,
  EMPTY_CELL_DASH,
  getCellText,
  type PrintableDocument,
} from "./document.ts";
import { listAdjustmentLimitReasons } from "./formula.ts";
import { formatFuelPriceOrigin } from "./fuels.ts";
import { buildHeadlinePriceColumn, formatPriceChangeRange, getHeadlineUnitPrice } from "./headline-price.ts";

// The approval sheet (決裁書) shows, on one page, all that a manager needs in order to approve a month's prices.

export interface ApprovalSheetArea {
  name: string;
  /** Absent where the area has no figures for the month. */
  record?: MonthRecord;
  /** The area's status in Japanese, such as "awaiting approval" (承認待ち). */
  state: string;
}

export interface ApprovalSheet {
  month: Month;
  today: Day;
  company: CompanyProfile;
  areas: readonly ApprovalSheetArea[];
  /** Sentences in Japanese about the figures that may be wrong. */
  doubts: readonly string[];
  /**
   * The fingerprint of each group of areas that is approved together, with the state that those areas share. The desk
   * shows the same number beside the group's button.
   */
  fingerprints: readonly { state: string; fingerprint: string }[];
}

/** Builds the sheet, in three parts: the fuel prices, the prices of each area, and the points to check. */
export function buildApprovalSheetDocument({
  month,
  today,
  company,
  areas,
  doubts,
  fingerprints,
}: ApprovalSheet): PrintableDocument {
  const records = areas.flatMap(({ record }) => record ?? []);
  const enteredInputLabels = listDistinct(
    records
      .flatMap(({ prices }) => listFormulaInputs(prices).filter(wasInputEnteredByPerson))
      .map(({ label }) => label),
  );
  const pointsToCheck = keepTruthy(
    ...doubts,
    ...summariseTariffChanges(records),
    enteredInputLabels.length > 0 &&
      `${enteredInputLabels.join("、")}は、手入力の値です。入力元の資料と見比べてください。`,
  );
  const stateCounts = [...groupByKey(areas, ({ state }) => state)].map(
    ([state, areasInState]) => `${state}${areasInState.length}区域`,
  );
  return {
    title: `${formatMeterMonth(month)}\nガス料金の決裁書`,
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issueDateText: `${formatJapaneseDay(today)} 起案`,
    issuedOn: today,
    banners: [],
    sealTitles: ["決裁", "審査", "起案"],
    // At this scale, 8 pt type is still 5.2 pt.
    smallestScale: 0.65,
    lead: `${formatMeterMonth(month)}の単位料金を下記のとおりとし、お客さまにお知らせしてよろしいか、お伺いします。`,
    sections: [
      ...createSectionUnlessEmpty(
        "fuels",
        "1. 原料価格",
        buildApprovalFuelTable(records) ?? createParagraph("原料費調整の対象の区域はありません。"),
        ...buildSubsidyNotes(records),
      ),
      ...createSectionUnlessEmpty(
        "areas",
        `2. 区域ごとの料金（${stateCounts.join("、")}）`,
        buildApprovalAreaTable(areas),
        createSmallPrintParagraph("金額は税込です。△はマイナスを表します。内訳の単位は円です。"),
        ...buildAdjustmentLimitNotes(records),
      ),
      ...createSectionUnlessEmpty(
        "doubts",
        "3. 確認が必要な点",
        ...pointsToCheck.map((point) => createParagraph(`・${point}`)),
        pointsToCheck.length === 0 && createParagraph("特にありません。"),
        ...fingerprints.map(({ state, fingerprint }) =>
          createSmallPrintParagraph(
            `確認番号 ${fingerprint}（承認の画面と同じ番号なら、「${state}」の区域は、この決裁書のとおりの金額です）`,
          ),
        ),
      ),
    ],
  };
}

const MAX_LISTED_CLAUSE_CHANGES = 3;

/**
 * Writes a sentence for each tariff change that begins this month. The sheet shows only one bill for each area, which
 * would hide a change to the area's other plans.
 */
function summariseTariffChanges(records: readonly MonthRecord[]): string[] {
  const changedAreas = records.flatMap(({ former, terms, prices: { name } }) => {
    if (!former) return [];
    const clauses = listChangedTariffClauses(
      dropReductionsBeforeMonth(former.terms, terms.from),
      dropReductionsBeforeMonth(terms, terms.from),
    );
    const listedChanges = clauses
      .slice(0, MAX_LISTED_CLAUSE_CHANGES)
      .map(([label, before, after]) => `${label} ${getCellText(before)}→${getCellText(after)}`);
    const unlistedCount = clauses.length - listedChanges.length;
    return {
      name,
      summary:
        keepTruthy(...listedChanges, unlistedCount > 0 && `ほか${unlistedCount}項目`).join("、") || "金額の変更なし",
    };
  });
  return [...groupByKey(changedAreas, ({ summary }) => summary)].map(
    ([summary, areas]) => `${areas.map(({ name }) => name).join("、")}は、この月から改定します（${summary}）。`,
  );
}

function buildApprovalFuelTable(records: readonly MonthRecord[]): DocumentTable | undefined {
  const rows = records.flatMap(({ prices, comparedWith: { previous } }) =>
    listFormulaInputs(prices)
      .filter(({ earlier, kind }) => !earlier && kind !== "subsidy")
      .map((input): DocumentCell[] => {
        const before = previous && createFigureSourceFromPrices(previous)(shiftNeededFigureByMonths(input, -1))?.price;
        const difference = before && subtractAmounts(input.price, before);
        return [
          `${input.label}${input.unit ? `（${input.unit}）` : ""}\n${formatJapaneseMonthRange(input.window)}`,
          formatJapaneseNumber(input.price),
          before ? formatJapaneseNumber(before) : EMPTY_CELL_DASH,
          difference ? `${toDecimal(difference).gt(0) ? "+" : ""}${formatJapaneseNumber(difference)}` : EMPTY_CELL_DASH,
          formatAdjustmentInputOrigin(input),
        ];
      }),
  );
  // Areas that share a fuel price give duplicate rows, of which the first is kept. An area that is new this month has
  // no figure for last month, so its rows are sorted last.
  const comparableRowsFirst = rows.toSorted(
    (a, b) => Number(a[2] === EMPTY_CELL_DASH) - Number(b[2] === EMPTY_CELL_DASH),
  );
  const distinctRows = listDistinctByKey(comparableRowsFirst, ([label, price]) => [label, price].join());
  const columns = ["項目", "今月", "前月", "前月比", "出典"];
  return distinctRows.length > 0
    ? { kind: "table", layout: "roll", caption: "原料価格", quiet: true, columns, rows: distinctRows, emphasis: 1 }
    : undefined;
}

function formatAdjustmentInputOrigin(input: Input): string {
  if (!wasInputEnteredByPerson(input)) return formatFuelPriceOrigin(input);
  return `手入力${input.source ? `（${input.source}）` : ""}${input.unchecked ? "。貿易統計とは、まだ照合できていません" : ""}`;
}

const BREAKDOWN_CAUSE_SHORT_LABELS: Record<BillChangeCause, string> = {
  fuel: "原料",
  subsidy: "国の支援",
  deductions: "値引き",
  season: "季節",
  revision: "改定",
};

/** Formats the breakdown of a bill's change briefly enough to fit on one line. */
function formatShortBreakdown({ usage, parts }: BillChangeBreakdown): string {
  if (parts.length === 0) return `月${formatGasVolume(usage)}で、前月と同額`;
  const total = formatWithSign(formatDecimal(sumAmounts(parts.map(({ amount }) => amount))));
  const partsText = parts
    .map(({ cause, amount }) => `${BREAKDOWN_CAUSE_SHORT_LABELS[cause]} ${formatWithSign(amount)}`)
    .join("、");
  return `月${formatGasVolume(usage)}で ${total}円（${partsText}）`.replaceAll("-", "△");
}

/** Builds notes that explain why an area's price has not followed the fuel price, as under a cap. */
function buildAdjustmentLimitNotes(records: readonly MonthRecord[]): DocumentParagraph[] {
  const areaReasons = records.flatMap((record) =>
    listAdjustmentLimitReasons(record).map((reason) => ({ reason, name: record.prices.name })),
  );
  return [...groupByKey(areaReasons, ({ reason }) => reason)].map(([reason, areas]) =>
    createSmallPrintParagraph(`${areas.map(({ name }) => name).join("、")}：${reason}`),
  );
}

function buildSubsidyNotes(records: readonly MonthRecord[]): DocumentParagraph[] {
  const amounts = listDistinct(records.flatMap(({ prices }) => getNonZeroSubsidy(prices) ?? []));
  return amounts.map((amount) =>
    createSmallPrintParagraph(`国の支援の対象の区域は、1m³あたり${formatYen(amount)}を差し引いています。`),
  );
}

function buildApprovalAreaTable(areas: readonly ApprovalSheetArea[]): DocumentTable {
  const headlinePrices = areas.map(({ record }) => record && getHeadlineUnitPrice(record.prices));
  const { heading, formatCell } = buildHeadlinePriceColumn(headlinePrices);
  const rows = areas.map(({ name, record, state }, index): DocumentCell[] => {
    const previous = record?.comparedWith.previous;
    const priceChange = previous && calculateUnitPriceChangeRange(previous, record.prices);
    const breakdown = record?.breakdown ? formatShortBreakdown(record.breakdown) : EMPTY_CELL_DASH;
    return [
      name,
      formatCell(headlinePrices[index]).replace("（", "\n（"),
      formatPriceChangeRange(priceChange),
      createYenCell(record?.prices.household?.charge),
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
