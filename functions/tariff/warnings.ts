import { quoted } from "../input/fault.ts";
import { ratioField } from "../input/fields.ts";
import { parseMonth } from "../input/values.ts";
import type { Finding, YamlNode } from "../input/yaml-node.ts";
import { addMonths } from "../pricing/calendar.ts";
import { exact, percent, sum } from "../pricing/decimal.ts";
import { FUELS, type Tier } from "../pricing/terms.ts";
import { acceptsTaxRate, type National } from "./national.ts";
import { monthAt, tablesOf } from "./rules.ts";
import { formulaSchema, idField, tierSchema } from "./schema.ts";

/** What loads, but is probably a mistake. */
export function areaWarnings(root: YamlNode, national: National): Finding[] {
  const versions = root.get("versions").items;
  return versions.flatMap((version, index) => [
    ...taxWarnings(version, versions[index + 1], national),
    ...formulaWarnings(version.get("adjustment")),
    ...deductionWarnings(version),
    ...droppedPlans(version, versions[index - 1]),
    ...version.get("plans").items.flatMap(tablesOf).flatMap(crossingWarnings),
  ]);
}

/** Each version is whole, which is easily forgotten when only one plan is revised. */
function droppedPlans(version: YamlNode, previous: YamlNode | undefined): Finding[] {
  const idsIn = (node: YamlNode | undefined): string[] =>
    node?.get("plans").items.flatMap((plan) => plan.get("id").as(idField) ?? []) ?? [];
  const kept = idsIn(version);
  const dropped = idsIn(previous).filter((id) => !kept.includes(id));
  if (dropped.length === 0) return [];
  return [
    version
      .get("plans")
      .finding(
        `this version drops the plan ${dropped.map(quoted).join(", ")}, which then leaves the notice. If it goes on unchanged, write it here too.`,
      ),
  ];
}

function taxWarnings(version: YamlNode, next: YamlNode | undefined, national: National): Finding[] {
  const rateNode = version.get("tax").get("rate");
  const [from, rate] = [monthAt(version, "from"), rateNode.as(ratioField)];
  if (!from || !rate) return [];
  if (!acceptsTaxRate(national, from, rate)) {
    return [
      rateNode.finding(
        `${percent(rate)} is not the tax rate of ${from}, so that month cannot be priced. Correct the rate.`,
      ),
    ];
  }
  const nextFrom = monthAt(next, "from");
  const last = monthAt(version, "until") ?? (nextFrom && addMonths(nextFrom, -1));
  const change = national.taxRates.find((row) => row.from >= from && !exact(row.rate).eq(rate));
  if (!change || (last && last <= change.from)) return [];
  return [
    rateNode.finding(
      `the version from ${from} runs past the change of tax rate to ${percent(change.rate)} in ${change.from}, ` +
        "and later months cannot be priced. End it with until, or add a version at the new rate.",
    ),
  ];
}

/** Real formulas lie well inside these bounds, and a slipped decimal point lies outside. */
function* formulaWarnings(node: YamlNode): Generator<Finding> {
  const formula = node.as(formulaSchema);
  const weights = sum(FUELS.flatMap((fuel) => formula?.fuels[fuel] ?? []));
  if (!formula || weights.isZero()) return;
  const advice = "Check it against the source.";
  if (weights.gt("1.2"))
    yield node.get("fuels").finding(`the weights add up to ${weights}, where about 1 is usual. ${advice}`);
  const perTonne = exact(formula.basePrice).div(weights);
  if (perTonne.lt(20_000) || perTonne.gt(250_000)) {
    yield node
      .get("basePrice")
      .finding(`basePrice stands for fuel at ${perTonne.toFixed(0)} yen a tonne, which is unlikely. ${advice}`);
  }
  const slope = exact(formula.coefficient).times(100).div(formula.perPriceChange).div(formula.perVolume);
  if (slope.lt("0.03") || slope.gt("0.4")) {
    yield node
      .get("coefficient")
      .finding(`100 yen a tonne moves the price by ${slope} yen per m³, where 0.07 to 0.22 is usual. ${advice}`);
  }
}

/** A deduction outside its version would silently never be given. */
function* deductionWarnings(version: YamlNode): Generator<Finding> {
  const [from, until] = [monthAt(version, "from"), monthAt(version, "until")];
  for (const deduction of version.get("deductions").items) {
    const amounts = deduction.get("amounts");
    const months = amounts.keys.flatMap((key) => parseMonth(key) ?? []);
    if (from && months.length > 0 && months.every((month) => month < from || (until && month > until))) {
      yield amounts.finding(
        `no month of this deduction is in the version from ${from}. Correct the months, or remove it.`,
      );
    }
  }
}

/** Tariffs are drawn up so that two tiers cost the same at their limit. A mistyped price moves that point. */
function crossingWarnings(table: YamlNode): Finding[] {
  const nodes = table.items;
  const tiers = nodes.map((node) => node.as(tierSchema));
  return nodes.flatMap((node, index) => {
    const [lower, upper] = [tiers[index], tiers[index + 1]];
    const trouble = lower && upper && crossingTrouble(lower, upper);
    return trouble ? [node.finding(`${trouble}. Check both tiers' prices and the limit against the source.`)] : [];
  });
}

function crossingTrouble(lower: Tier, upper: Tier): string | undefined {
  if (lower.upTo === undefined) return undefined;
  const rise = exact(upper.basicCharge).minus(lower.basicCharge);
  const fall = exact(lower.baseUnitPrice).minus(upper.baseUnitPrice);
  const pair = `tiers ${lower.id} and ${upper.id}`;
  if (fall.isZero()) return rise.isZero() ? undefined : `${pair} have one unit price, so their lines never cross`;
  const crossing = rise.div(fall);
  if (crossing.minus(lower.upTo).abs().lte(1)) return undefined;
  return `the lines of ${pair} cross at ${crossing.toFixed(1)} m³, but their limit is ${lower.upTo} m³`;
}
