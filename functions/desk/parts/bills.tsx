import { type VNode } from "preact";
import { type Bill } from "../../billing/bill.ts";
import { type Amount, plain, sum, ZERO } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import { DataTable } from "../../notice/html/blocks.tsx";
import { meterMonthText, volumeText } from "../../notice/japanese.ts";
import { type Cell, change, NOTHING, type Table, textOf, yen } from "../../notice/view/blocks.ts";
import { labelOf } from "../../notice/view/names.ts";
import { withBeforeTax, yenWithTax } from "../../notice/view/with-tax.ts";
import { wordsOf, workingRow, workingTable } from "../../notice/view/working.ts";
import { type BillPart, type Explanation, type ReadingBill } from "../../operations/quotes/two-bills.ts";
import { PART_NAMES } from "../../pricing/changes/breakdown.ts";
import { planTitle } from "../../pricing/plans.ts";
import { type Caption } from "../../pricing/priced-month.ts";

// One or two bills of a customer, as the clerk would explain them on the telephone.

const PARTS: Record<BillPart["cause"], string> = { usage: "使用量の増減", days: "日割計算", ...PART_NAMES };

/** What the steps of a bill call otherwise than a tariff does. */
const CAPTIONS: Record<string, Caption> = {
  monthlyUsage: { label: "1か月換算の使用量", unit: "m³" },
  maxHourly: { label: "契約最大使用量", unit: "m³" },
  daytime: { label: "契約昼間使用量", unit: "m³" },
  nighttime: { label: "契約夜間使用量", unit: "m³" },
  maxHourlyRate: { label: "流量基本料金単価", unit: "円" },
  daytimeRate: { label: "昼間基本料金単価", unit: "円" },
  nighttimeRate: { label: "夜間基本料金単価", unit: "円" },
};

export function Bills({ bills, parts }: Explanation): VNode {
  const [first, second] = bills;
  return (
    <>
      <DataTable table={statementOf(bills)} />
      {first && second && <DataTable table={differenceOf(first, second, parts)} />}
      {bills.toReversed().map((each, index) => (
        <DataTable key={index} table={workingOf(each)} />
      ))}
    </>
  );
}

function statementOf(bills: readonly ReadingBill[]): Table {
  const labels = distinct(bills.flatMap(({ bill }) => bill.allowances?.map(({ label }) => label) ?? []));
  const row = (label: string, read: (each: ReadingBill) => Cell | undefined): Cell[] | undefined => {
    const cells = bills.map((each) => read(each) ?? NOTHING);
    return cells.some((cell) => cell !== NOTHING) ? [label, ...cells] : undefined;
  };
  const taxed = (label: string, read: (bill: Bill) => Amount | undefined): Cell[] | undefined =>
    row(label, ({ bill, billed }) => yenWithTax(read(bill), billed.prices.tax));
  const rows = present(
    row("ガス料金（税込）", ({ bill }) => yen(bill.charge)),
    row("うち消費税等相当額", ({ bill }) => yen(bill.tax)),
    row("遅収料金（税込）", ({ bill }) => yen(bill.lateCharge)),
    row("使用量", ({ usage }) => volumeText(usage)),
    row("日割計算の日数", ({ days }) => (days ? `${days}日` : undefined)),
    row("契約種別", ({ plan }) => planTitle(plan)),
    row("料金表", ({ plan, bill }) => (plan.blocks ? "段階別" : bill.tier)),
    taxed("基本料金", ({ basicCharge }) => basicCharge),
    taxed("設備料金", ({ equipmentCharge }) => equipmentCharge),
    row("単位料金（1m³あたり）", unitPriceOf),
    ...labels.map((label) => taxed(label, ({ allowances }) => takenOff(allowances, label))),
    row("使った単位料金", ({ billed }) => (billed.revision === null ? "未確定（今の設定で計算）" : "確定済み")),
  );
  const columns = ["項目", ...bills.map(({ month }) => meterMonthText(month))];
  return { kind: "table", layout: "figures", caption: "ガス料金", quiet: true, columns, rows };
}

/** Blocks have several, which the working shows. */
function unitPriceOf({ plan, bill }: ReadingBill): Cell | undefined {
  const tier = plan.tiers.find(({ id }) => id === bill.tier);
  return tier && withBeforeTax(tier.unitPrice, tier.unitPriceBeforeTax);
}

function takenOff(allowances: Bill["allowances"], label: string): Amount | undefined {
  const amounts = allowances?.filter((each) => each.label === label).map(({ amount }) => amount);
  return amounts?.length ? plain(ZERO.minus(sum(amounts))) : undefined;
}

function differenceOf(first: ReadingBill, second: ReadingBill, parts: readonly BillPart[]): Table {
  const rows = [
    [`${meterMonthText(first.month)}のガス料金`, yen(first.bill.charge)],
    ...parts.map(({ cause, amount }) => [PARTS[cause], change("0", amount)]),
    [`${meterMonthText(second.month)}のガス料金`, yen(second.bill.charge)],
  ];
  const caption = `差の内訳（合計 ${textOf(change(first.bill.charge, second.bill.charge))}）`;
  return { kind: "table", layout: "figures", caption, columns: ["項目", "金額"], rows, emphasis: 1 };
}

function workingOf({ month, bill, billed: { prices } }: ReadingBill): Table {
  const rows = bill.steps.map((given) => {
    const step = {
      ...given,
      caption: given.caption ?? CAPTIONS[given.name],
      captions: { ...CAPTIONS, ...given.captions },
    };
    return workingRow(labelOf(step.name, prices, step.caption), step, wordsOf(step, prices));
  });
  const side = prices.tax.prices === "excluded" ? "（税抜で計算し、最後に消費税を加えます）" : "";
  return workingTable(`${meterMonthText(month)}の計算${side}`, rows);
}
