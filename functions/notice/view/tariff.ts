import { addMonths, dayText, type Month, monthText } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { type Plan, rowsOf, type Terms, tablesIn } from "../../pricing/terms.ts";
import { periodText } from "../../tariff/sheet/phrases/season.ts";
import { meterMonthText, usageRangeText } from "../japanese.ts";
import { type Block, type Cell, NOTHING, note, type Section, type Table } from "./blocks.ts";
import { chargingRule } from "./charging.ts";
import { generalClauses } from "./clauses.ts";
import { sideTables, standingNotes } from "./price-tables.ts";
import { yenWithTax } from "./with-tax.ts";

// A version as the terms would print it.

/** "2026年12月～2027年3月検針分", or "2027年4月検針分から". */
export function spanText(from: Month, last: Month | undefined): string {
  if (last === undefined) return `${meterMonthText(from)}から`;
  return from === last ? meterMonthText(from) : `${monthText(from)}～${meterMonthText(last)}`;
}

/** Oldest first. */
export function versionSections(versions: readonly Terms[]): Section[] {
  return versions.map((terms, index) => {
    const next = versions[index + 1];
    const rows = generalClauses(terms).map(({ label, value }) => [label, value]);
    const { source, newCustomersFrom } = terms;
    const blocks = present<Block>(
      { kind: "text", text: `料金の根拠：${source}` },
      newCustomersFrom && note(`${dayText(newCustomersFrom)}以降に使い始めたお客さまには、すぐに適用します。`),
      ...terms.plans.flatMap((plan) => planBlocks(plan, terms)),
      { kind: "table", layout: "figures", caption: "●単位料金の調整など", columns: ["項目", "内容"], rows },
    );
    return { id: "version", heading: spanText(terms.from, terms.until ?? (next && addMonths(next.from, -1))), blocks };
  });
}

function planBlocks(plan: Plan, { tax }: Terms): Block[] {
  const tables = tablesIn(plan).flatMap(({ name, months, ...table }): Block[] => {
    const isBlocks = table.blocks !== undefined;
    const rows = (rowsOf(table) ?? []).map(({ id, upTo, basicCharge, baseUnitPrice }, index, all): Cell[] => [
      `${id}　${usageRangeText(all[index - 1]?.upTo, upTo, isBlocks)}`,
      isBlocks && index > 0 ? NOTHING : yenWithTax(basicCharge, tax),
      yenWithTax(baseUnitPrice, tax),
    ]);
    const columns = [
      "使用量区分",
      `${table.contractCharges ? "定額" : ""}基本料金（税込・1か月あたり）`,
      "基準単位料金（税込・1m³あたり）",
    ];
    const season = name && months && `　${periodText({ name, months })}`;
    const prices: Table = { kind: "table", layout: "figures", caption: `●${plan.name}${season ?? ""}`, columns, rows };
    const notes = [
      ...standingNotes({ contractCharges: table.contractCharges }, tax),
      chargingRule({ ...plan, blocks: table.blocks }, tax),
    ];
    return [prices, ...notes.map((words) => note(words))];
  });
  const notes = present(
    ...standingNotes({ ...plan, contractCharges: undefined }, tax),
    plan.earlyPaymentDays !== undefined && `早収期間は、${plan.earlyPaymentDays}日です。`,
    plan.contract && "時間帯別契約の精算の条件が、別に登録されています。",
  );
  return [...tables, ...sideTables({ ...plan, basicCharge: undefined }, tax), ...notes.map((words) => note(words))];
}
