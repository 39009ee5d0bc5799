import { type Amount, exact } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type Difference, differencesBetween, resultDifferences } from "../../pricing/changes/results.ts";
import { fromMonth, inForceIn } from "../../pricing/changes/versions.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { billsByUsageAlone } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { meterMonthText, volumeText } from "../japanese.ts";
import { type Cell, change, note, type Section, section, type Table, text, yen } from "./blocks.ts";
import { type ChangedClause, changedClauses } from "./clauses.ts";
import { figureLabel, valueCell } from "./names.ts";
import { amendmentOf } from "./occasion.ts";
import { yenWithTax } from "./with-tax.ts";

/** The figures that are with tax, or before it, as the table is. */
const OF_THE_TABLE = /^(basicCharge|baseUnitPrice|equipmentCharge)$/;

/** What a correction changes. A record of format 1 or 2 has the figures that it replaced, and not the version. */
export function correctedClauses({
  correction,
  terms,
  prices,
}: Pick<MonthRecord, "correction" | "terms" | "prices">): ChangedClause[] {
  if (!correction) return [];
  const { replaces, replacedTerms } = correction;
  const rowOf = (difference: Difference): ChangedClause => {
    const { name, caption, before, after } = difference;
    const cellOf = (amount: Amount | null, { tax }: Figures): Cell =>
      OF_THE_TABLE.test(name) ? yenWithTax(amount, tax) : valueCell(name, amount, caption);
    return [figureLabel(difference, prices, replaces), cellOf(before, replaces), cellOf(after, prices)];
  };
  if (!replacedTerms) return differencesBetween(replaces, prices).map(rowOf);
  const old = inForceIn(replacedTerms, prices.month);
  const now = inForceIn(terms, prices.month);
  const hasMovedItsReviews = old.from !== now.from && old.from !== "" && now.from !== "";
  return present<ChangedClause>(
    hasMovedItsReviews && ["見直しの起点となる月", meterMonthText(old.from), meterMonthText(now.from)],
    ...changedClauses(old, now),
    ...resultDifferences(replaces, prices).map(rowOf),
  );
}

export function correctionTable(record: MonthRecord): Section[] {
  if (!record.correction) return [];
  const rows = correctedClauses(record);
  if (rows.length === 0)
    return section("correction", "《訂正の内容》", text("記載を訂正しました。金額に変更はありません。"));
  const word = amendmentOf(record);
  const columns = ["項目", `${word}前`, `${word}後`];
  const opening =
    word === "変更"
      ? "国の支援による値引きを反映し、次のとおり変更いたしました。"
      : "お詫びして、次のとおり訂正いたします。";
  return section("correction", `《${word}の内容》`, text(opening), {
    kind: "table",
    layout: "figures",
    caption: `${word}前と${word}後`,
    quiet: true,
    columns,
    rows,
    emphasis: 2,
  });
}

/** 新旧対照表: what a new version changes, and what that does to bills. */
export function oldAndNew({ prices, terms, former }: MonthRecord): Section[] {
  if (!former) return [];
  const rows = changedClauses(fromMonth(former.terms, terms.from), fromMonth(terms, terms.from));
  const effects = former.figures ? billEffects(former.figures, prices) : [];
  return section(
    "old-and-new",
    "《新旧対照表》",
    rows.length > 0
      ? { kind: "table", layout: "figures", caption: "改定した項目", columns: ["項目", "旧", "新"], rows, emphasis: 2 }
      : text("料金表と算定式に変更はありません。"),
    ...effects,
    effects.length > 0 &&
      note(`どちらも${meterMonthText(prices.month)}の原料価格で計算し、その月の値引きを含めた額です。`),
  );
}

const EXAMPLE_USAGES = ["5", "10", "20", "30", "50", "100"];

function billEffects(old: Figures, now: Figures): Table[] {
  const usages = [...new Set(present(now.household?.usage, ...EXAMPLE_USAGES))].sort((a, b) => exact(a).cmp(b));
  return now.plans.flatMap((plan): Table[] => {
    const oldPlan = old.plans.find(({ id }) => id === plan.id);
    if (!oldPlan || ![plan, oldPlan].every(billsByUsageAlone)) return [];
    const rows = usages.map((usage): Cell[] => {
      const before = monthlyCharge(oldPlan, old, usage).text;
      const after = monthlyCharge(plan, now, usage).text;
      const isHousehold = now.household?.plan === plan.id && now.household.usage === usage;
      return [
        `${volumeText(usage)}${isHousehold ? "（標準家庭）" : ""}`,
        yen(before),
        yen(after),
        change(before, after),
      ];
    });
    const columns = ["1か月の使用量", "旧料金", "新料金", "差"];
    return [
      { kind: "table", layout: "figures", caption: `ガス料金への影響（${plan.name}）`, columns, rows, emphasis: 2 },
    ];
  });
}
