import { getMonthOfDay, MONTH_NUMBERS, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { monthFieldSchema, positiveNumberFieldSchema, yamlDateSchema } from "../../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { idFieldSchema, monthNumberFieldSchema } from "../schemas/area-schema.ts";
import { AREA_RULE_MESSAGES } from "./area-rule-messages.ts";
import { findFormulaFaults } from "./formula-rules.ts";

/** Finds the faults of an area file that involve several fields, which the schema cannot see. */
export function findAreaFileFaults(root: YamlNode): YamlPathFault[] {
  const versions = root.get("versions").items;
  return versions.flatMap((version, index) => [
    ...findTariffVersionDateFaults(version, versions[index - 1]),
    ...findFormulaFaults(version.get("adjustment")),
    ...findDuplicateIdFaults(version.get("plans")),
    ...findPricePlanReferenceFaults(version),
    ...version.get("plans").items.flatMap(findPricePlanFaults),
  ]);
}

function getMonthFromTariffVersionYaml(
  version: YamlNode | undefined,
  key: "from" | "until" | "reviewsFrom",
): Month | undefined {
  return version?.get(key).as(monthFieldSchema);
}

function* findTariffVersionDateFaults(version: YamlNode, previous: YamlNode | undefined): Generator<YamlPathFault> {
  const from = getMonthFromTariffVersionYaml(version, "from");
  if (!from) return;
  const earlierFrom = getMonthFromTariffVersionYaml(previous, "from");
  const earlierUntil = getMonthFromTariffVersionYaml(previous, "until");
  if (earlierFrom && from <= earlierFrom)
    yield version.get("from").finding(AREA_RULE_MESSAGES.describeVersionsOutOfOrder(from, earlierFrom));
  else if (earlierUntil && from <= earlierUntil)
    yield version.get("from").finding(AREA_RULE_MESSAGES.describeOverlappingVersions(from, earlierUntil));

  const until = getMonthFromTariffVersionYaml(version, "until");
  if (until && until < from) yield version.get("until").finding(AREA_RULE_MESSAGES.describeEndBeforeStart(from, until));
  const reviewsFrom = getMonthFromTariffVersionYaml(version, "reviewsFrom");
  if (reviewsFrom && reviewsFrom > from)
    yield version.get("reviewsFrom").finding(AREA_RULE_MESSAGES.describeLateFirstReview(from, reviewsFrom));
  const newCustomers = version.get("newCustomersFrom");
  const day = newCustomers.as(yamlDateSchema);
  if (day && getMonthOfDay(day) > from)
    yield newCustomers.finding(AREA_RULE_MESSAGES.describeLateNewCustomerDate(from, day));
}

/**
 * Checks the plan of the standard household, and each plan whose bills cap a contract's settlements (`ceiling`).
 * Such a plan has to be billable from usage alone, and the household's plan has to exist.
 */
function* findPricePlanReferenceFaults(version: YamlNode): Generator<YamlPathFault> {
  const plans = new Map(version.get("plans").items.map((plan) => [plan.get("id").as(idFieldSchema) ?? "", plan]));
  const ceilingPlanReferences = [...plans.values()].map((plan) => plan.get("contract").get("ceiling").get("plan"));
  for (const reference of [version.get("household").get("plan"), ...ceilingPlanReferences]) {
    const id = reference.as(idFieldSchema);
    if (id === undefined) continue;
    const plan = plans.get(id);
    if (plan && listPricePlanAndSeasonYamlNodes(plan).some((node) => node.get("contractCharges").exists))
      yield reference.plainFinding(AREA_RULE_MESSAGES.describePlanWithContractCharges(id));
    if (!plan && reference.path.includes("household"))
      yield reference.finding(AREA_RULE_MESSAGES.describeUnknownPlan(id, [...plans.keys()]));
  }
}

function* findDuplicateIdFaults(list: YamlNode): Generator<YamlPathFault> {
  const seen = new Set<string>();
  for (const item of list.items) {
    const id = item.get("id").as(idFieldSchema);
    if (id === undefined) continue;
    if (seen.has(id)) yield item.get("id").finding(AREA_RULE_MESSAGES.describeDuplicateId(id));
    seen.add(id);
  }
}

/** Lists a plan's node and its seasons' nodes, each of which may hold a price table. */
function listPricePlanAndSeasonYamlNodes(plan: YamlNode): YamlNode[] {
  return [plan, ...plan.get("seasons").items];
}

/** Lists the YAML node of every list of tiers or blocks in a plan. */
export function listPriceTableNodes(plan: YamlNode): YamlNode[] {
  return listPricePlanAndSeasonYamlNodes(plan).flatMap((node) => [node.get("tiers"), node.get("blocks")]);
}

function findPricePlanFaults(plan: YamlNode): YamlPathFault[] {
  return [
    ...listPriceTableNodes(plan).flatMap((table) => [
      ...findDuplicateIdFaults(table),
      ...findTierLimitFaults(table.items),
    ]),
    ...listPricePlanAndSeasonYamlNodes(plan).flatMap((node) => [...findPriceTableKindFaults(node, node === plan)]),
    ...findContractPlanFaults(plan),
    ...findDuplicateIdFaults(plan.get("discounts")),
    ...plan.get("discounts").items.flatMap(findDiscountFaults),
    ...findSeasonCoverageFaults(plan.get("seasons")),
  ];
}

/**
 * Checks that a plan or season has exactly one of tiers, seasons and blocks, and has a `basicCharge` only with blocks.
 */
function* findPriceTableKindFaults(planOrSeason: YamlNode, isPlan: boolean): Generator<YamlPathFault> {
  const hasKey = (key: string): boolean => planOrSeason.get(key).exists;
  if (["tiers", "seasons", "blocks"].filter(hasKey).length !== 1)
    yield planOrSeason.finding(
      isPlan ? AREA_RULE_MESSAGES.needsExactlyOneTable : AREA_RULE_MESSAGES.seasonNeedsExactlyOneTable,
    );
  else if (hasKey("blocks") && !hasKey("basicCharge"))
    yield planOrSeason.finding(AREA_RULE_MESSAGES.blocksWithoutBasicCharge);
  else if (!hasKey("blocks") && hasKey("basicCharge"))
    yield planOrSeason.get("basicCharge").finding(AREA_RULE_MESSAGES.misplacedBasicCharge);
}

function* findContractPlanFaults(plan: YamlNode): Generator<YamlPathFault> {
  const contract = plan.get("contract");
  if (!contract.exists) return;
  const listNodesWithKey = (key: string): YamlNode[] =>
    listPricePlanAndSeasonYamlNodes(plan).filter((node) => node.get(key).exists);
  if (listNodesWithKey("blocks").length > 0) yield contract.finding(AREA_RULE_MESSAGES.contractWithBlocks);
  if (!plan.get("contractCharges").exists) yield contract.finding(AREA_RULE_MESSAGES.contractWithoutCharges);
  else if (listNodesWithKey("contractCharges").length > 1)
    yield contract.finding(AREA_RULE_MESSAGES.contractWithSeasonalCharges);
}

function findDiscountFaults(discount: YamlNode): YamlPathFault[] {
  const hasKey = (key: string): boolean => discount.get(key).exists;
  const isRateOrAmountOnly = hasKey("amount") ? !["rate", "max", "rounding"].some(hasKey) : hasKey("rate");
  return isRateOrAmountOnly ? [] : [discount.finding(AREA_RULE_MESSAGES.unclearDiscount)];
}

/** Checks that the tiers' limits rise, and that the last tier, and no other, has no limit. */
function* findTierLimitFaults(tiers: YamlNode[]): Generator<YamlPathFault> {
  for (const [index, tier] of tiers.entries()) {
    const upTo = tier.get("upTo");
    const limit = upTo.as(positiveNumberFieldSchema);
    const previousLimit = tiers[index - 1]?.get("upTo").as(positiveNumberFieldSchema);
    const isLast = index === tiers.length - 1;
    if (limit && previousLimit && toDecimal(limit).lte(previousLimit))
      yield upTo.plainFinding(AREA_RULE_MESSAGES.describeTierLimitOutOfOrder(limit, previousLimit));
    if (isLast && upTo.exists) yield upTo.plainFinding(AREA_RULE_MESSAGES.lastTierHasLimit);
    if (!isLast && !upTo.exists) yield tier.plainFinding(AREA_RULE_MESSAGES.tierWithoutLimit);
  }
}

/** Checks that each of the 12 months is in exactly one season. */
function* findSeasonCoverageFaults(seasons: YamlNode): Generator<YamlPathFault> {
  if (!seasons.exists) return;
  const missing = new Set(MONTH_NUMBERS);
  for (const node of seasons.items.flatMap((season) => season.get("months").items)) {
    const month = node.as(monthNumberFieldSchema);
    if (month && !missing.delete(month)) yield node.finding(AREA_RULE_MESSAGES.describeMonthInTwoSeasons(month));
  }
  if (missing.size > 0) yield seasons.finding(AREA_RULE_MESSAGES.describeMonthsInNoSeason([...missing]));
}
