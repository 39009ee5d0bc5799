import { MONTH_NUMBERS, type Month, monthOf } from "../core/calendar.ts";
import { exact } from "../core/decimal.ts";
import { dayField, monthField, positiveField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { formulaFaults } from "./formula-rules.ts";
import { FAULTS } from "./rule-messages.ts";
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

function monthAt(version: YamlNode | undefined, key: "from" | "until"): Month | undefined {
  return version?.get(key).as(monthField);
}

function* dateFaults(version: YamlNode, previous: YamlNode | undefined): Generator<Finding> {
  const from = monthAt(version, "from");
  if (!from) return;
  const earlierFrom = monthAt(previous, "from");
  const earlierUntil = monthAt(previous, "until");
  if (earlierFrom && from <= earlierFrom) yield version.get("from").finding(FAULTS.outOfOrder(from, earlierFrom));
  else if (earlierUntil && from <= earlierUntil) yield version.get("from").finding(FAULTS.overlaps(from, earlierUntil));

  const until = monthAt(version, "until");
  if (until && until < from) yield version.get("until").finding(FAULTS.endsBeforeItBegins(from, until));
  const newCustomers = version.get("newCustomersFrom");
  const day = newCustomers.as(dayField);
  if (day && monthOf(day) > from) yield newCustomers.finding(FAULTS.newCustomersLater(from, day));
}

function* referenceFaults(version: YamlNode): Generator<Finding> {
  const plans = new Map(version.get("plans").items.map((plan) => [plan.get("id").as(idField) ?? "", plan]));
  const ceilings = [...plans.values()].map((plan) => plan.get("contract").get("ceiling").get("plan"));
  for (const reference of [version.get("household").get("plan"), ...ceilings]) {
    const id = reference.as(idField);
    if (id === undefined) continue;
    const plan = plans.get(id);
    if (plan && holdersIn(plan).some((holder) => holder.get("contractCharges").exists))
      yield reference.plainFinding(FAULTS.notByUsageAlone(id));
    if (!plan && reference.path.includes("household"))
      yield reference.finding(FAULTS.noSuchPlan(id, [...plans.keys()]));
  }
}

function* repeatedIds(list: YamlNode): Generator<Finding> {
  const seen = new Set<string>();
  for (const item of list.items) {
    const id = item.get("id").as(idField);
    if (id === undefined) continue;
    if (seen.has(id)) yield item.get("id").finding(FAULTS.repeatedId(id));
    seen.add(id);
  }
}

/** A plan and its seasons, each of which may hold a table. */
function holdersIn(plan: YamlNode): YamlNode[] {
  return [plan, ...plan.get("seasons").items];
}

/** Every list of tiers or blocks in a plan. */
export function tablesOf(plan: YamlNode): YamlNode[] {
  return holdersIn(plan).flatMap((holder) => [holder.get("tiers"), holder.get("blocks")]);
}

function planFaults(plan: YamlNode): Finding[] {
  return [
    ...tablesOf(plan).flatMap((tiers) => [...repeatedIds(tiers), ...limitFaults(tiers.items)]),
    ...holdersIn(plan).flatMap((holder) => [...tableFaults(holder, holder === plan)]),
    ...contractFaults(plan),
    ...repeatedIds(plan.get("discounts")),
    ...plan.get("discounts").items.flatMap(discountFaults),
    ...seasonFaults(plan.get("seasons")),
  ];
}

function* tableFaults(holder: YamlNode, isPlan: boolean): Generator<Finding> {
  const has = (key: string): boolean => holder.get(key).exists;
  if (["tiers", "seasons", "blocks"].filter(has).length !== 1)
    yield holder.finding(isPlan ? FAULTS.notOneTable : FAULTS.notOneTableInSeason);
  else if (has("blocks") && !has("basicCharge")) yield holder.finding(FAULTS.blocksWithoutBasicCharge);
  else if (!has("blocks") && has("basicCharge")) yield holder.get("basicCharge").finding(FAULTS.strayBasicCharge);
}

function* contractFaults(plan: YamlNode): Generator<Finding> {
  const contract = plan.get("contract");
  if (!contract.exists) return;
  const having = (key: string): YamlNode[] => holdersIn(plan).filter((holder) => holder.get(key).exists);
  if (having("blocks").length > 0) yield contract.finding(FAULTS.contractWithBlocks);
  if (!plan.get("contractCharges").exists) yield contract.finding(FAULTS.contractWithoutCharges);
  else if (having("contractCharges").length > 1) yield contract.finding(FAULTS.contractWithSeasonalCharges);
}

function discountFaults(discount: YamlNode): Finding[] {
  const has = (key: string): boolean => discount.get(key).exists;
  const isClear = has("amount") ? !["rate", "max", "rounding"].some(has) : has("rate");
  return isClear ? [] : [discount.finding(FAULTS.unclearDiscount)];
}

function* limitFaults(tiers: YamlNode[]): Generator<Finding> {
  for (const [index, tier] of tiers.entries()) {
    const upTo = tier.get("upTo");
    const limit = upTo.as(positiveField);
    const lower = tiers[index - 1]?.get("upTo").as(positiveField);
    const isLast = index === tiers.length - 1;
    if (limit && lower && exact(limit).lte(lower)) yield upTo.plainFinding(FAULTS.limitDoesNotRise(limit, lower));
    if (isLast && upTo.exists) yield upTo.plainFinding(FAULTS.lastTierClosed);
    if (!isLast && !upTo.exists) yield tier.plainFinding(FAULTS.tierLeftOpen);
  }
}

function* seasonFaults(seasons: YamlNode): Generator<Finding> {
  if (!seasons.exists) return;
  const missing = new Set(MONTH_NUMBERS);
  for (const node of seasons.items.flatMap((season) => season.get("months").items)) {
    const month = node.as(monthNumberField);
    if (month && !missing.delete(month)) yield node.finding(FAULTS.monthTwice(month));
  }
  if (missing.size > 0) yield seasons.finding(FAULTS.monthsMissing([...missing]));
}
