import { monthsOfYearText } from "../../core/calendar.ts";
import { type Amount, exact, percent } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { isWording, seasonsInOrder, versionDifferences, withChargesInPlace } from "../../pricing/changes/versions.ts";
import { isAmount, isUnder, type KeyDifference, type KeyPath } from "../../pricing/changes/walk.ts";
import { planIn, planTitle } from "../../pricing/plans.ts";
import { roundingText } from "../../pricing/rounding.ts";
import {
  amountsIn,
  type BillLine,
  billRoundingOf,
  CONTRACT_VOLUMES,
  DEFAULT_BILL_ROUNDING,
  DEFAULT_EARLY_PAYMENT_DAYS,
  monthsWithAmounts,
  type Plan,
  type PriceTable,
  rowsOf,
  type Tax,
  type Terms,
} from "../../pricing/terms.ts";
import { meterMonthText, usageRangeText, volumeText } from "../japanese.ts";
import { type Cell, NOTHING, wholeTextOf, yen } from "./blocks.ts";
import { discountText } from "./charging.ts";
import { type Clause, clause, formulaClauses } from "./formula.ts";
import { labelOf, valueCell } from "./names.ts";
import { yenWithTax } from "./with-tax.ts";

// A version in a customer's words. What has changed is for `versionDifferences` to say, and these only word it.

export type ChangedClause = [label: string, before: Cell, after: Cell];

/** The months of a version are said by the notice itself. */
const SPAN = ["from", "until", "newCustomersFrom"];

/** A row for all that differs. A figure that no clause words is shown under its own name, and never left out. */
export function changedClauses(earlier: Terms | undefined, after: Terms): ChangedClause[] {
  const before = earlier && underIdsOf(after, earlier);
  const differences = versionDifferences(before, after);
  const byKey = (terms: Terms | undefined): Map<string, Clause> =>
    new Map((terms ? clausesOf(terms) : []).map((clause) => [JSON.stringify(clause.keys[0]), clause]));
  const old = byKey(before);
  const now = byKey(after);
  const words = (clause: Clause, { path }: KeyDifference): boolean => clause.keys.some((key) => isUnder(path, key));

  const changed = [...new Map([...now, ...old, ...now])]
    .map(([key, clause]) => ({ clause, was: old.get(key)?.value ?? NOTHING, is: now.get(key)?.value ?? NOTHING }))
    .filter(({ was, is }) => wholeTextOf(was) !== wholeTextOf(is))
    .filter(({ clause, was, is }) => !(clause.isUsual && [was, is].includes(NOTHING)))
    .filter(({ clause }) => differences.some((each) => words(clause, each)));
  const isNew = (difference: KeyDifference): boolean => difference.before === null || difference.after === null;
  const unworded = differences
    .filter((each) => !isWording(each) && !SPAN.includes(each.path[0] ?? ""))
    .filter((each) => !changed.some(({ clause }) => words(clause, each)))
    .filter((each) => !(isNew(each) && isImplied(each)));
  return [
    ...changed.map(({ clause, was, is }): ChangedClause => [clause.label, was, is]),
    ...unworded.map((difference) => rowOf(difference, present(after, before))),
  ];
}

/** Customers know a plan or a discount by its name, so one that only has another id is the same one. */
function underIdsOf(after: Terms, before: Terms): Terms {
  const idIn = (others: readonly Pick<Plan, "id" | "name">[], { id, name }: Pick<Plan, "id" | "name">): string =>
    (others.find((each) => each.id === id) ?? others.find((each) => each.name === name))?.id ?? id;
  const plans = before.plans.map((plan) => {
    const id = idIn(after.plans, plan);
    const theirs = after.plans.find((each) => each.id === id)?.discounts ?? [];
    return { ...plan, id, discounts: plan.discounts?.map((each) => ({ ...each, id: idIn(theirs, each) })) };
  });
  const { household } = before;
  const renamed = household && { ...household, plan: idIn(after.plans, planIn(before.plans, household.plan)) };
  return { ...before, plans, household: renamed };
}

/** What comes and goes with a plan, a tier or a formula, and says nothing that their own rows do not. */
function isImplied({ path, before, after }: KeyDifference): boolean {
  const key = path.at(-1);
  const isNoCharge = path.at(-2) === "contractCharges" && exact(before ?? after ?? "0").isZero();
  const isUsualPeriod = key === "earlyPaymentDays" && (before ?? after) === String(DEFAULT_EARLY_PAYMENT_DAYS);
  return (
    key === "id" ||
    isNoCharge ||
    isUsualPeriod ||
    ["adjustment", "household"].includes(path[0] ?? "") ||
    path.at(-2) === "rounding"
  );
}

function rowOf({ path, before, after }: KeyDifference, versions: readonly Terms[]): ChangedClause {
  const [top, id] = path;
  const plan = top === "plans" ? versions.flatMap(({ plans }) => plans).find((each) => each.id === id) : undefined;
  const name = path.slice(path.includes("contract") ? 2 : -1).join(".");
  const cellOf = (value: string | null): Cell => (value && !isAmount(value) ? value : valueCell(name, value));
  return [present(plan?.name, labelOf(name)).join(" "), cellOf(before), cellOf(after)];
}

function clausesOf(terms: Terms): Clause[] {
  return [
    ...generalClauses(terms),
    ...terms.plans.map(withChargesInPlace).flatMap((plan) => planClauses(plan, terms.tax)),
  ];
}

/** Those that are no plan's. */
export function generalClauses(terms: Terms): Clause[] {
  const { tax, household, plans } = terms;
  return present<Clause>(
    clause("消費税率", percent(tax.rate), ["tax", "rate"]),
    clause("料金表の金額", tax.prices === "included" ? "税込" : "税抜", ["tax", "prices"]),
    clause("国の支援", terms.subsidy === "national" ? "対象" : "対象外", ["subsidy"]),
    ...formulaClauses(terms),
    ...monthlyClauses("deductions", terms.deductions, "1m³あたり", yen),
    ...monthlyClauses("reliefs", terms.reliefs ?? [], "1か月あたり", (amount) => yenWithTax(amount, tax)),
    household && clause("標準家庭の使用量", volumeText(household.usage), ["household", "usage"]),
    household && {
      ...clause("標準家庭の契約種別", planIn(plans, household.plan).name, ["household", "plan"]),
      isUsual: true,
    },
  );
}

function monthlyClauses(
  key: string,
  all: Terms["deductions"],
  per: string,
  cellOf: (amount: Amount) => Cell,
): Clause[] {
  return monthsWithAmounts(all).flatMap((month) =>
    amountsIn(all, month).map(({ label, amount }, index) =>
      clause(`${label}（${meterMonthText(month)}、${per}）`, cellOf(amount), [key, month, String(index + 1)]),
    ),
  );
}

function planClauses(plan: Plan, tax: Tax): Clause[] {
  const { id, name, latePayment, equipmentCharge, discounts = [] } = plan;
  const at = (...keys: string[]): KeyPath => ["plans", id, ...keys];

  const roundings = (Object.keys(DEFAULT_BILL_ROUNDING) as BillLine[]).map((line) => {
    const rounding = billRoundingOf(plan, line);
    const isUsual = rounding === DEFAULT_BILL_ROUNDING[line];
    return { ...clause(`${name} ${labelOf(line)}の端数処理`, roundingText(rounding), at("rounding", line)), isUsual };
  });
  return present<Clause>(
    { ...clause("契約種別の名称", name, at("name")), isUsual: true },
    ...tableClauses(plan, name, at(), tax),
    ...seasonsInOrder(plan).flatMap((season, index) => {
      const title = planTitle({ name, season: season.name });
      const path = at("seasons", String(index + 1));
      return [
        clause(`${title} 適用月`, monthsOfYearText(season.months), [...path, "months"]),
        ...tableClauses(season, title, path, tax),
        ...chargeClauses(season, title, path, tax),
      ];
    }),
    latePayment && clause(`${name} ${labelOf("latePayment")}`, percent(latePayment), at("latePayment")),
    ...chargeClauses(plan, name, at(), tax),
    equipmentCharge && clause(`${name} 設備料金`, yenWithTax(equipmentCharge, tax), at("equipmentCharge")),
    ...discounts.map((each) => clause(`${name} ${each.name}`, discountText(each, tax), at("discounts", each.id))),
    ...roundings,
  );
}

function chargeClauses({ contractCharges }: PriceTable, title: string, path: KeyPath, tax: Tax): Clause[] {
  if (!contractCharges) return [];
  return CONTRACT_VOLUMES.map((volume) => ({
    ...clause(`${title} ${labelOf(volume)}`, yenWithTax(contractCharges[volume], tax), [
      ...path,
      "contractCharges",
      volume,
    ]),
    isUsual: exact(contractCharges[volume]).isZero(),
  }));
}

function tableClauses(
  table: Pick<Plan, "tiers" | "blocks" | "basicCharge">,
  title: string,
  path: KeyPath,
  tax: Tax,
): Clause[] {
  const { blocks } = table;
  const rows = rowsOf(table) ?? [];
  const at = (index: number, key: string): KeyPath =>
    blocks ? [...path, "blocks", String(index + 1), key] : [...path, "tiers", rows[index]?.id ?? "", key];
  return rows.flatMap(({ id, upTo, basicCharge, baseUnitPrice }, index) => {
    const range = usageRangeText(rows[index - 1]?.upTo, upTo, Boolean(blocks));
    const fixed = blocks
      ? index === 0 && clause(`${title} 基本料金`, yenWithTax(basicCharge, tax), [...path, "basicCharge"])
      : clause(`${title} ${id} 基本料金`, yenWithTax(basicCharge, tax), at(index, "basicCharge"));
    return present(
      clause(`${title} ${id} 使用量区分`, range, at(index, "upTo"), at(index - 1, "upTo"), at(index, "id")),
      fixed,
      clause(`${title} ${id} 基準単位料金`, yenWithTax(baseUnitPrice, tax), at(index, "baseUnitPrice")),
    );
  });
}
