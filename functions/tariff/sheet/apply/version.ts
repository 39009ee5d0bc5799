import { listed, type Message, type Words } from "../../../core/language.ts";
import { distinct, present } from "../../../core/lists.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { fromMonth, revisedFigures } from "../../../pricing/changes/versions.ts";
import { meterUnitOf, type Plan, type Terms, tablesIn } from "../../../pricing/terms.ts";
import { isSame, NONE, taken, takenOrNone } from "../field.ts";
import { AREA_FIELDS } from "../fields.ts";
import { refuseMisfits } from "../misfits.ts";
import { type SheetArea } from "../said.ts";
import { amountsWith } from "./amounts.ts";
import { type Applying, type Circumstances } from "./context.ts";
import { adjustmentWith } from "./formula.ts";
import { GENERAL_TERMS, plansWith } from "./plans.ts";
import { acrossTheTax, describeUnconverted, refuseUnsaid } from "./tax-switch.ts";

export interface Applied {
  terms: Terms;
  warnings: Message[];
}

/** `base` with what the sheet says. With no base, all that has no default has to be said. */
export function applied(area: SheetArea, base: Terms | undefined, circumstances: Circumstances): Applied {
  const asItStands = overlaid(area, base, circumstances);
  if (!base || asItStands.terms.tax.prices === base.tax.prices) return checked(asItStands);
  const changesNoPrice = revisedFigures(base, asItStands.terms).every(({ path }) => path[0] !== "plans");
  // The figures were right, and only marked wrongly.
  if (circumstances.mends && changesNoPrice) return checked(asItStands);
  const { terms, warnings } = overlaid(area, acrossTheTax(fromMonth(base, circumstances.from)), circumstances);
  refuseUnsaid(terms);
  return checked({ terms, warnings: present(...warnings, describeUnconverted(base, terms)) });
}

function checked(result: Applied): Applied {
  refuseMisfits(result.terms);
  return result;
}

function overlaid(area: SheetArea, base: Terms | undefined, circumstances: Circumstances): Applied {
  const missing: string[] = [];
  const warnings: Message[] = [];
  const need: Applying["need"] = (value, title, instead) => {
    if (value === undefined) missing.push(title);
    return value ?? instead;
  };
  const context: Applying = { ...circumstances, need, warn: (message) => void warnings.push(message) };
  const source = taken(area.source, base?.source ?? GENERAL_TERMS);
  const adjustment = adjustmentWith(area, base, context);
  const plans = plansWith(area, base, source, context);
  const saysNoTable = area.plans.some(({ tables }) => tables.some(({ method }) => method === NONE));
  if (!base && plans.length === 0 && !saysNoTable) missing.push("A基本料金", "A基準単位料金");
  const prices = need(area.prices ?? base?.tax.prices ?? area.taxClaims[0]?.side, AREA_FIELDS.prices.title, "");
  const otherSide = area.taxClaims.find(({ side }) => prices !== "" && side !== prices);
  if (otherSide) throw otherSide.refuse(describeSide(prices));
  const subsidy = need(area.subsidy ?? base?.subsidy, AREA_FIELDS.subsidy.title, "");
  const deductions = amountsWith("deductions", area.amounts, base?.deductions ?? [], context);
  const reliefs = amountsWith("reliefs", area.amounts, base?.reliefs ?? [], context);
  if (missing.length > 0) throw new Refusal(describeMissing(distinct(missing), base));
  const terms: Terms = {
    ...(base ?? { from: circumstances.from, assumptions: [] }),
    until: takenOrNone(area.until, base?.until),
    newCustomersFrom: takenOrNone(area.newCustomersFrom, base?.newCustomersFrom),
    source,
    tax: {
      rate: taken(area.taxRate, base?.tax.rate ?? circumstances.taxRate),
      prices: prices === "included" ? prices : "excluded",
    },
    subsidy: subsidy === "national" ? subsidy : "none",
    adjustment,
    deductions,
    reliefs,
    household: householdWith(area, base?.household, plans),
    plans,
  };
  const limits = area.plans
    .flatMap(({ tables }) => tables)
    .flatMap(({ tiers }) => [...tiers.values()].map(({ upTo }) => upTo));
  const saysTenths = [area.usage, ...limits].some((volume) => volume?.endsWith(".0"));
  const readsTenths = saysTenths && (!base || meterUnitOf(base) !== "0.1");
  return { terms: readsTenths ? { ...terms, meterUnit: "0.1" } : terms, warnings };
}

function describeSide(prices: string): Words {
  const side = prices === "included" ? { en: "with tax", ja: "税込" } : { en: "before tax", ja: "税抜" };
  return {
    en: `But the area's prices are ${side.en}. Give all prices with tax, or all before it.`,
    ja: `この区域の料金は${side.ja}のため、合っていません。料金は、税込か税抜のどちらかにそろえてください。`,
  };
}

function describeMissing(titles: readonly string[], base: Terms | undefined): Words {
  const columns = listed(titles);
  return {
    en: `these are missing: ${columns.en}. Fill them in${base ? "" : ", or name an area to copy them from with --like"}.`,
    ja: `次の項目がありません：${columns.ja}。列がなければ加えて、入力してください。`,
  };
}

/** The plans whose bill follows from the usage alone. The first is the standard household's, unless another is named. */
export function householdPlansIn(plans: readonly Plan[]): Plan[] {
  return plans.filter((plan) => tablesIn(plan).every(({ contractCharges }) => !contractCharges));
}

function householdWith(
  { usage: said, householdPlan }: SheetArea,
  own: Terms["household"],
  plans: readonly Plan[],
): Terms["household"] {
  const usage = takenOrNone(said, own?.usage);
  if (usage === undefined) return undefined;
  const fit = householdPlansIn(plans);
  const named =
    householdPlan &&
    (fit.find(({ name }) => isSame(name, householdPlan)) ?? fit.find(({ id }) => id === householdPlan));
  const plan = householdPlan ? named : (fit.find(({ id }) => id === own?.plan) ?? fit[0]);
  if (plan) return { plan: plan.id, usage };
  const names = listed(fit.map(({ name }) => quoted(name)));
  throw new Refusal({
    en: `the standard household needs a plan with no 流量基本料金. ${names.en ? `Write one of ${names.en} under 標準家庭の契約.` : "Write なし under 標準家庭の使用量."}`,
    ja: `標準家庭の料金を計算する契約種別が見つかりません。${names.ja ? `「標準家庭の契約」には、${names.ja}のどれかを入力してください。` : "「標準家庭の使用量」を「なし」にしてください。"}`,
  });
}
