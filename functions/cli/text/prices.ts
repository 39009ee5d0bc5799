import { type Changes } from "../../adjust/reprice.ts";
import { windowText } from "../../core/calendar.ts";
import { grouped, percent } from "../../core/decimal.ts";
import { labelled, listed, type Message, onLines, paragraphs, verbatim, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { meterMonthText, yenText } from "../../notice/japanese.ts";
import { discountText } from "../../notice/view/charging.ts";
import { labelOf } from "../../notice/view/names.ts";
import { type BilledMonth } from "../../operations/quotes/area-books.ts";
import { fuelPricesIn, inputsOf, isReferenceOnly } from "../../pricing/figures.ts";
import { describeNeed } from "../../pricing/formula/needs.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type Figures, type FuelPrice, type PricedMonth, type PricedPlan } from "../../pricing/priced-month.ts";
import { FUEL_NAMES, fuelWords, type Plan } from "../../pricing/terms.ts";
import { COLUMNS, figure, spaced, table } from "./layout.ts";
import { planWords, workingText } from "./working.ts";

export const SAMPLE_CAVEAT: Words = {
  en: "Sample: this is not the retailer's own notice.",
  ja: "見本：ガス事業者が発行したお知らせではありません。",
};

const BASES: Record<FuelPrice["basis"], string> = {
  given: "指定した値",
  announced: "公表された平均価格",
  "release-day": "公表日時点の貿易統計",
  revised: "後日改訂された貿易統計",
};

export function basisWords(basis: FuelPrice["basis"]): Words {
  return { en: basis, ja: BASES[basis] };
}

export function assumed(assumption: Words): Words {
  return labelled({ en: "Assumed", ja: "仮定" }, assumption);
}

/** "as recorded (revision 1); lng 94610 announced". */
export function describeOrigin({ prices, revision }: BilledMonth): Words {
  const fuels = fuelPricesIn(prices).map(([fuel, { price, basis }]) => ({
    en: `${fuel} ${price} ${basis}`,
    ja: `${FUEL_NAMES[fuel]} ${grouped(price)}円・${BASES[basis]}`,
  }));
  const fixed = { en: "fixed prices", ja: "原料費調整なし" };
  const inputs = prices.adjustment === null ? fixed : listed([...fuels, ...otherInputs(prices)]);
  return revision === null
    ? { en: `from today's tariffs; ${inputs.en}`, ja: `今の設定で計算（${inputs.ja}）` }
    : { en: `as recorded (revision ${revision}); ${inputs.en}`, ja: `掲載済みの第${revision}版（${inputs.ja}）` };
}

function otherInputs({ inputs = [] }: Figures): Words[] {
  return inputs
    .filter(({ earlier }) => !earlier)
    .map((input) => {
      const what = describeNeed(input);
      const { price, unit = "", basis, source } = input;
      const origin = basis ? basisWords(basis) : verbatim(source ?? "");
      return { en: `${what.en} ${price} (${origin.en})`, ja: `${what.ja} ${grouped(price)}${unit}（${origin.ja}）` };
    });
}

export function headingOf(prices: PricedMonth): Words {
  const { name, area, month, subsidy } = prices;
  return onLines(
    { en: `${name} (${area}), meter month ${month}`, ja: `${name}（${area}）　${meterMonthText(month)}` },
    prices.sample && SAMPLE_CAVEAT,
    isReferenceOnly(prices) && {
      en: "For reference only (参考値): revised statistics seldom equal what was billed.",
      ja: "参考値：後日改訂された貿易統計から計算しているため、実際の料金と異なる場合があります。",
    },
    ...prices.assumptions.map(verbatim).map(assumed),
    subsidy?.confirmed === false &&
      assumed({
        en: `an unconfirmed subsidy of ${subsidy.yenPerM3} yen per m³.`,
        ja: `国の支援は、1m³あたり${subsidy.yenPerM3}円（未確認）としています。`,
      }),
  );
}

function fuelsText(prices: Figures): Message {
  const { window } = prices;
  if (prices.adjustment === null)
    return { en: "Fixed prices: there is no fuel cost adjustment.", ja: "この料金は、原料費調整の対象外です。" };
  const rows = fuelPricesIn(prices).map(([fuel, { price, basis }]) => [
    fuelWords(fuel),
    grouped(price),
    basisWords(basis),
  ]);
  return onLines(
    window && {
      en: `Fuel prices, ${window.from} to ${window.to}`,
      ja: `原料の平均価格（算定期間：${windowText(window)}）`,
    },
    window && table([[COLUMNS.fuel, COLUMNS.yenATonne, { en: "Basis", ja: "もとにした値" }], ...rows]),
    ...otherInputs(prices),
  );
}

function planText(plan: PricedPlan, { tax }: Figures): Message {
  const { id, name, season, blocks, equipmentCharge, discounts = [] } = plan;
  const rows = ratesOf(plan).map(({ id, upTo, basicCharge, baseUnitPrice, unitPriceBeforeTax, unitPrice }) => [
    id,
    figure(upTo),
    ...present(basicCharge, baseUnitPrice, unitPriceBeforeTax, unitPrice).map(figure),
  ]);
  const header = present<Words>(
    blocks ? { en: "Block", ja: "段階" } : COLUMNS.tier,
    { en: "Up to m³", ja: "上限（m³）" },
    COLUMNS.basicCharge,
    { en: "Base unit price", ja: "基準単位料金" },
    tax.prices === "excluded" && { en: "Before tax", ja: "税抜の単位料金" },
    COLUMNS.unitPrice,
  );
  return onLines(
    listed(present(`${name} (${id})`, season)),
    table([header, ...rows]),
    equipmentCharge && { en: `Equipment charge: ${equipmentCharge} yen`, ja: `設備料金：${yenText(equipmentCharge)}` },
    ...discounts.map((each) => ({
      en: `Discount ${each.id}: ${each.amount ?? percent(each.rate ?? "0")}`,
      ja: `${each.name}：${discountText(each, tax)}`,
    })),
  );
}

export function pricesText(prices: PricedMonth): Message {
  const { household, adjustment, perVolume, netAdjustment } = prices;
  const fuelSteps = inputsOf(prices).flatMap(({ name, step, earlier }) => (step && !earlier ? { ...step, name } : []));
  return paragraphs(
    headingOf(prices),
    fuelsText(prices),
    onLines(
      adjustment !== null && {
        en: `Adjustment: ${adjustment} yen per ${perVolume} m³`,
        ja: `調整額：${perVolume}m³あたり${adjustment}円`,
      },
      {
        en: `Net of deductions and subsidy: ${netAdjustment} yen per m³`,
        ja: `値引きと国の支援を差し引いた調整額：1m³あたり${netAdjustment}円`,
      },
      household && {
        en: `Standard household, ${household.usage} m³: ${grouped(household.charge)} yen`,
        ja: `標準家庭（${household.usage}m³）のガス料金：${grouped(household.charge)}円`,
      },
    ),
    ...prices.plans.map((plan) => planText(plan, prices)),
    workingText([...fuelSteps, ...prices.steps], prices),
  );
}

export function differencesText(
  { differences, edits }: Pick<Changes, "differences" | "edits">,
  plans: readonly Pick<Plan, "id" | "name">[],
): Message {
  const header = [COLUMNS.figure, { en: "Recorded", ja: "掲載した値" }, { en: "Today", ja: "今の計算" }];
  const rows = differences.map(({ name, plan, tier, caption, before, after }) => {
    const what = { en: present(name, caption?.window?.to).join(" "), ja: labelOf(name, undefined, caption) };
    return [spaced(plan && planWords(plan, plans), tier, what), figure(before), figure(after)];
  });
  const keys = edits
    .filter((edit) => !differences.some(({ before, after }) => before === edit.before && after === edit.after))
    .map(({ key, before, after }) => [key, figure(before), figure(after)]);
  return table([header, ...keys, ...rows]);
}
