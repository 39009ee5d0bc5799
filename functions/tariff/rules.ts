import { dayField, monthField, positiveField } from "../input/fields.ts";
import { suggestion } from "../input/suggestion.ts";
import type { Finding, YamlNode } from "../input/yaml-node.ts";
import { type Month, monthOf } from "../pricing/calendar.ts";
import { exact } from "../pricing/decimal.ts";
import { idField, monthNumberField } from "./schema.ts";

/** The faults that lie between fields, which the schema cannot see. */
export function areaFaults(root: YamlNode): Finding[] {
  const versions = root.get("versions").items;
  return versions.flatMap((version, index) => [
    ...dateFaults(version, versions[index - 1]),
    ...formulaFaults(version.get("adjustment")),
    ...repeatedIds(version.get("plans")),
    ...referenceFaults(version),
    ...version.get("plans").items.flatMap(planFaults),
  ]);
}

export function monthAt(version: YamlNode | undefined, key: "from" | "until"): Month | undefined {
  return version?.get(key).as(monthField);
}

function* dateFaults(version: YamlNode, previous: YamlNode | undefined): Generator<Finding> {
  const [from, until] = [monthAt(version, "from"), monthAt(version, "until")];
  const [earlierFrom, earlierUntil] = [monthAt(previous, "from"), monthAt(previous, "until")];
  if (!from) return;
  if (earlierFrom && from <= earlierFrom) {
    yield version
      .get("from")
      .finding(`from ${from} is not after ${earlierFrom}. Put the versions in order, oldest first.`);
  } else if (earlierUntil && from <= earlierUntil) {
    yield version
      .get("from")
      .finding(`from ${from} overlaps the version that runs until ${earlierUntil}. End that one earlier.`);
  }
  if (until && until < from)
    yield version.get("until").finding(`until ${until} is before from ${from}. Correct one of them.`);
  const newCustomers = version.get("newCustomersFrom");
  const day = newCustomers.as(dayField);
  if (day && monthOf(day) > from)
    yield newCustomers.finding(`newCustomersFrom ${day} is after from ${from}. Give an earlier day.`);
}

function* formulaFaults(formula: YamlNode): Generator<Finding> {
  const [fuels, capNode, passThrough] = [formula.get("fuels"), formula.get("cap"), formula.get("capPassThrough")];
  if (fuels.exists && fuels.keys.length === 0)
    yield fuels.finding("fuels is empty. Give a weight, such as { lng: 1 }.");
  const [cap, basePrice] = [capNode.as(positiveField), formula.get("basePrice").as(positiveField)];
  if (cap && basePrice && exact(cap).lt(basePrice)) {
    yield capNode.finding(
      `cap ${cap} is below basePrice ${basePrice}. Give the highest average price, in yen a tonne.`,
    );
  }
  if (passThrough.exists && !capNode.exists)
    yield passThrough.finding("capPassThrough has no cap. Add cap, or remove it.");
}

function* referenceFaults(version: YamlNode): Generator<Finding> {
  const plans = new Map(version.get("plans").items.map((plan) => [plan.get("id").as(idField) ?? "", plan]));
  const ceilings = [...plans.values()].map((plan) => plan.get("contract").get("ceiling").get("plan"));
  for (const reference of [version.get("household").get("plan"), ...ceilings]) {
    const id = reference.as(idField);
    if (id === undefined) continue;
    const plan = plans.get(id);
    if (plan?.get("contractCharges").exists) {
      yield reference.finding(
        `the plan "${id}" has contract charges, so usage alone gives no bill. Name a general plan.`,
      );
    } else if (!plan && reference.path.includes("household")) {
      yield reference.finding(`this version has no plan "${id}". ${suggestion(id, [...plans.keys()])}`);
    }
  }
}

function* repeatedIds(list: YamlNode): Generator<Finding> {
  const seen = new Set<string>();
  for (const item of list.items) {
    const id = item.get("id").as(idField);
    if (id === undefined) continue;
    if (seen.has(id)) yield item.get("id").finding(`the id "${id}" is used twice. Give each its own.`);
    seen.add(id);
  }
}

/** Every table of a plan: its own, or one for each season. */
export function tablesOf(plan: YamlNode): YamlNode[] {
  return [plan, ...plan.get("seasons").items].map((owner) => owner.get("tiers"));
}

function planFaults(plan: YamlNode): Finding[] {
  const findings = tablesOf(plan).flatMap((tiers) => [...repeatedIds(tiers), ...limitFaults(tiers.items)]);
  if (plan.get("tiers").exists === plan.get("seasons").exists) {
    findings.push(plan.finding("a plan has either tiers or seasons. Give exactly one of them."));
  }
  if (plan.get("contract").exists && !plan.get("contractCharges").exists) {
    findings.push(plan.get("contract").finding("contract needs contractCharges. Add them to this plan."));
  }
  return [...findings, ...seasonFaults(plan.get("seasons"))];
}

function* limitFaults(tiers: YamlNode[]): Generator<Finding> {
  for (const [index, tier] of tiers.entries()) {
    const upTo = tier.get("upTo");
    const [limit, lower] = [upTo.as(positiveField), tiers[index - 1]?.get("upTo").as(positiveField)];
    if (limit && lower && exact(limit).lte(lower)) {
      yield upTo.finding(`upTo ${limit} does not rise above ${lower}. List the tiers from the smallest usage up.`);
    }
    if (index === tiers.length - 1) {
      if (upTo.exists) yield upTo.finding("the last tier is closed, so a larger usage has no price. Remove its upTo.");
    } else if (!upTo.exists) {
      yield tier.finding("only the last tier may be open. Add upTo to this one.");
    }
  }
}

function* seasonFaults(seasons: YamlNode): Generator<Finding> {
  if (!seasons.exists) return;
  const missing = new Set(Array.from({ length: 12 }, (_, index) => index + 1));
  for (const node of seasons.items.flatMap((season) => season.get("months").items)) {
    const month = node.as(monthNumberField);
    if (month && !missing.delete(month)) yield node.finding(`month ${month} is in the seasons twice. Keep it in one.`);
  }
  if (missing.size > 0) {
    yield seasons.finding(
      `the seasons miss month ${[...missing].join(", ")}. Put each of the 12 months in one season.`,
    );
  }
}
