import { type Month } from "../../core/calendar.ts";
import { type Amount, exact, plain, withSen } from "../../core/decimal.ts";
import { forTheKeeper, listed, sentences, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { isFuel } from "../../pricing/formula/needs.ts";
import { type Formula, FUELS, formulaOf, meterUnitOf, type Plan, type Terms, type Tier } from "../../pricing/terms.ts";
import { AREA_FIELDS, NONE, parseWeights, TIER_FIELDS } from "./fields.ts";
import { refuseMisfits } from "./misfits.ts";
import { isSame, type SheetArea, type SheetPlan } from "./read.ts";

const GENERAL = { id: "general", name: "一般ガス供給約款" };

/** Takes a figure from the sheet, and keeps the tariff's own spelling where the two are equal. */
function taken<T extends string | undefined>(said: string | undefined, own: T): string | T {
  return said === undefined || (own !== undefined && isSame(said, own)) ? own : said;
}

/** `base` with what the sheet says. With no base, all that has no default has to be said. */
export function applied(area: SheetArea, base: Terms | undefined, from: Month, taxRate: Amount): Terms {
  const missing: string[] = [];
  const need = <T>(value: T | undefined, title: string, instead: T): T => {
    if (value === undefined) missing.push(title);
    return value ?? instead;
  };
  const adjustment = adjustmentOf(area, base, need);
  const plans = area.plans.reduce((all, plan) => withPlan(all, plan, area, base, need), base?.plans ?? []);
  if (!base && plans.length === 0) missing.push("A基本料金", "A基準単位料金");
  const prices = need(area.prices ?? base?.tax.prices, AREA_FIELDS.prices.title, "");
  if (base && prices !== base.tax.prices) requireEveryPrice(area, plans);
  const subsidy = need(area.subsidy ?? base?.subsidy, AREA_FIELDS.subsidy.title, "");
  if (missing.length > 0) {
    const columns = listed(distinct(missing));
    throw new Refusal({
      en: `these are missing: ${columns.en}. Fill them in${base ? "" : ", or name an area to copy them from with --like"}.`,
      ja: `次の項目がありません：${columns.ja}。列を加えて、入力してください。`,
    });
  }
  const usage = taken(area.usage, base?.household?.usage);
  const terms: Terms = {
    ...(base ?? { from, assumptions: [], deductions: [] }),
    source: taken(area.source, base?.source ?? GENERAL.name),
    tax: { rate: taken(area.taxRate, base?.tax.rate ?? taxRate), prices: prices === "included" ? prices : "excluded" },
    subsidy: subsidy === "national" ? subsidy : "none",
    adjustment,
    household: usage === undefined ? undefined : { plan: base?.household?.plan ?? plans[0]?.id ?? GENERAL.id, usage },
    plans,
  };
  refuseMisfits(terms);
  const limits = area.plans.flatMap(({ tiers }) => [...tiers.values()].map(({ upTo }) => upTo));
  const saysTenths = [area.usage, ...limits].some((volume) => volume?.endsWith(".0"));
  return saysTenths && (!base || meterUnitOf(base) !== "0.1") ? { ...terms, meterUnit: "0.1" } : terms;
}

type Require = <T>(value: T | undefined, title: string, instead: T) => T;

function beyondTheSheet(found: Words): Refusal {
  const how = { en: "To change it, edit the area's file.", ja: "変更は、区域ファイルで行います。" };
  return new Refusal(sentences(found, forTheKeeper(how)));
}

/** A price that stayed would be taken for one with tax, or without, that it never was. */
function requireEveryPrice(area: SheetArea, plans: readonly Plan[]): void {
  const given = area.plans
    .flatMap(({ tiers }) => [...tiers.values()])
    .filter((tier) => tier.basicCharge && tier.baseUnitPrice);
  const withEquipment = (all: readonly Pick<Plan, "equipmentCharge">[]): number =>
    all.filter(({ equipmentCharge = NONE }) => equipmentCharge !== NONE).length;
  const isWhole = plans.every(({ tiers }) => tiers) && given.length >= plans.flatMap(({ tiers = [] }) => tiers).length;
  if (isWhole && withEquipment(area.plans) === withEquipment(plans)) return;
  throw new Refusal({
    en: "the sheet changes whether prices include tax, so it has to give every price of the area.",
    ja: "税込・税抜の別が、登録済みの料金と異なります。変える場合は、すべての料金表の金額を入力してください。",
  });
}

function adjustmentOf(area: SheetArea, base: Terms | undefined, need: Require): Terms["adjustment"] {
  const own = base && formulaOf(base);
  const { lng, lpg, propane, butane, basePrice, coefficient, cap } = area;
  const weights = Object.entries({ lng, lpg, propane, butane }).filter(
    ([, weight]) => weight && !exact(weight).isZero(),
  );
  if (area.fuels === NONE || (base && !own && !(area.fuels ?? weights[0] ?? basePrice ?? coefficient))) return "none";
  const said: Formula["fuels"] | undefined =
    weights.length > 0 ? Object.fromEntries(weights) : parseWeights(area.fuels ?? "");
  const named = Object.entries(parseWeights(area.fuels ?? "") ?? {});
  const agrees = ([fuel, weight]: [string, Amount]): boolean => {
    const inItsColumn = isFuel(fuel) && said?.[fuel];
    return inItsColumn ? named.length === 1 || isSame(inItsColumn, weight) : false;
  };
  if (said && !named.every(agrees))
    throw new Refusal({
      en: "原料 and the columns of weights disagree. Make the two agree, or leave one empty.",
      ja: "「原料」と、原料ごとの係数の列が合っていません。どちらかを直すか、空欄にしてください。",
    });
  if (said && (own?.averagePrice ?? own?.amount))
    throw beyondTheSheet({
      en: "the area has a formula of its own, which the sheet cannot replace. Leave 原料 empty.",
      ja: "独自の算定式を使っている区域です。「原料」は空欄にしてください。",
    });
  const fuels =
    said &&
    Object.fromEntries(FUELS.flatMap((fuel) => (said[fuel] ? [[fuel, taken(said[fuel], own?.fuels[fuel])]] : [])));
  return {
    capPassThrough: "0",
    rounding: {},
    ...own,
    fuels: need(fuels ?? own?.fuels, AREA_FIELDS.fuels.title, {}),
    basePrice: need(taken(basePrice, own?.basePrice), AREA_FIELDS.basePrice.title, ""),
    coefficient: need(taken(coefficient, own?.coefficient), AREA_FIELDS.coefficient.title, ""),
    perPriceChange: taken(area.perPriceChange, own?.perPriceChange ?? "100"),
    perVolume: taken(area.perVolume, own?.perVolume ?? "1"),
    ...(cap === NONE ? { cap: undefined, capPassThrough: "0" } : { cap: taken(cap, own?.cap) }),
  };
}

/** A row that names no plan is of the standard household's. */
function withPlan(plans: Plan[], said: SheetPlan, area: SheetArea, base: Terms | undefined, need: Require): Plan[] {
  const { planId, planName, equipmentCharge, tiers } = said;
  const wanted = planId ?? planName ?? base?.household?.plan ?? plans[0]?.id ?? GENERAL.id;
  const own = plans.find(({ id }) => isSame(id, wanted)) ?? plans.find(({ name }) => !planId && isSame(name, wanted));
  if (!own && tiers.size === 0 && !planId && !planName) return plans;
  if (own && !own.tiers && tiers.size > 0)
    throw beyondTheSheet({
      en: `the plan "${own.id}" has seasons or blocks, which the sheet cannot say. Leave its prices empty.`,
      ja: `「${own.name}」は季節別または段階別の料金のため、この表では変更できません。料金の欄は空欄にしてください。`,
    });
  const ids = [GENERAL.id, ...plans.map((_, index) => `plan${index + 2}`)];
  const plan: Plan = {
    id: planId ?? ids.find((id) => plans.every((other) => other.id !== id)) ?? GENERAL.id,
    ...own,
    name: own && !planId ? own.name : taken(planName, own?.name ?? GENERAL.name),
    equipmentCharge: equipmentCharge === NONE ? undefined : taken(equipmentCharge, own?.equipmentCharge),
    tiers: own && tiers.size === 0 ? own.tiers : tiersOf(said, own?.tiers ?? [], area, need),
  };
  return own ? plans.map((other) => (other === own ? plan : other)) : [...plans, plan];
}

/** Tiers that the sheet leaves out stay, unless they follow one that it gives whole and with no limit. */
function tiersOf({ tiers: said }: SheetPlan, own: readonly Tier[], { limitsShown }: SheetArea, need: Require): Tier[] {
  if (said.has("") && own.length > 1)
    throw new Refusal({
      en: "the area has several tiers. Say which one each price is of, as in A基本料金.",
      ja: "料金表が複数ある区域です。「A基本料金」のように、どの料金表の値かを見出しに書いてください。",
    });
  const ids = own.map(({ id }) => id);
  const saidOf = new Map(
    [...said].map(([name, cells]) => [name ? (ids.find((id) => isSame(id, name)) ?? name) : (ids[0] ?? "A"), cells]),
  );
  const all = [...saidOf.keys()].some((id) => ids.includes(id))
    ? distinct([...ids, ...saidOf.keys()])
    : [...saidOf.keys()];
  const last = [...saidOf.keys()].at(-1);
  const tiers: Tier[] = [];
  for (const id of all.length > 0 ? all : ["A"]) {
    const cells = saidOf.get(id) ?? {};
    const before = own.find((tier) => tier.id === id);
    const isLimitShown = limitsShown?.some((each) => isSame(each, id)) ?? true;
    const isLeftBlank = id === last && !cells.upTo && cells.basicCharge && cells.baseUnitPrice && isLimitShown;
    const upTo =
      cells.upTo === NONE || isLeftBlank ? undefined : taken(cells.upTo && plain(exact(cells.upTo)), before?.upTo);
    const price = (name: "basicCharge" | "baseUnitPrice"): Amount =>
      need(taken(cells[name] && withSen(exact(cells[name])), before?.[name]), id + TIER_FIELDS[name].title, "");
    tiers.push({ id, upTo, basicCharge: price("basicCharge"), baseUnitPrice: price("baseUnitPrice") });
    if (id === last && upTo === undefined) break;
  }
  return tiers;
}
