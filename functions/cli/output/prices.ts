import { type RepricingDifferences } from "../../adjust/reprice.ts";
import { formatJapaneseMonthRange } from "../../core/calendar.ts";
import { formatAsPercent, formatWithCommas } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  joinLines,
  joinParagraphs,
  joinWithCommas,
  keepUntranslated,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { formatMeterMonth, formatYen } from "../../notice/japanese-format.ts";
import { formatDiscountRule } from "../../notice/view/billing-rules.ts";
import { getJapaneseFigureLabel } from "../../notice/view/figure-labels.ts";
import { type MonthPricesForBilling } from "../../operations/calculations/area-pricers.ts";
import { listFormulaInputs, listFuelPrices, usesRevisedStatistics } from "../../pricing/figures.ts";
import { describeNeededFigure } from "../../pricing/formula/needs.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type Figures, type FuelPrice, type PricedMonth, type PricedPlan } from "../../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES, type Plan, toLocalizedFuelName } from "../../pricing/terms.ts";
import { describeCalculationSteps, describePricePlanName } from "./calculation-steps.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell, joinWithSpaces } from "./tables.ts";

// Terminal output for a priced month: its heading, fuel prices, plans, and differences from what was recorded.

export const SAMPLE_AREA_DISCLAIMER: LocalizedText = {
  en: "Sample: this is not the retailer's own notice.",
  ja: "見本：ガス事業者が発行したお知らせではありません。",
};

const FUEL_PRICE_BASIS_LABELS_JA: Record<FuelPrice["basis"], string> = {
  given: "指定した値",
  announced: "公表された平均価格",
  "release-day": "公表日時点の貿易統計",
  revised: "後日改訂された貿易統計",
};

export function describeFuelPriceBasis(basis: FuelPrice["basis"]): LocalizedText {
  return { en: basis, ja: FUEL_PRICE_BASIS_LABELS_JA[basis] };
}

export function labelAsAssumption(assumption: LocalizedText): LocalizedText {
  return prefixWithLabel({ en: "Assumed", ja: "仮定" }, assumption);
}

/**
 * Says whether a bill's unit prices come from a record or from today's tariffs, and which fuel prices they use. For
 * example: "as recorded (revision 1); lng 94610 announced".
 */
export function describeUnitPriceSource({ prices, revision }: MonthPricesForBilling): LocalizedText {
  const fuels = listFuelPrices(prices).map(([fuel, { price, basis }]) => ({
    en: `${fuel} ${price} ${basis}`,
    ja: `${JAPANESE_FUEL_NAMES[fuel]} ${formatWithCommas(price)}円・${FUEL_PRICE_BASIS_LABELS_JA[basis]}`,
  }));
  const fixed = { en: "fixed prices", ja: "原料費調整なし" };
  const inputs =
    prices.adjustment === null ? fixed : joinWithCommas([...fuels, ...describeCustomFormulaInputs(prices)]);
  return revision === null
    ? { en: `from today's tariffs; ${inputs.en}`, ja: `今の設定で計算（${inputs.ja}）` }
    : { en: `as recorded (revision ${revision}); ${inputs.en}`, ja: `掲載済みの第${revision}版（${inputs.ja}）` };
}

/**
 * Describes each input besides the usual fuel prices, such as an exchange rate. Skips the inputs that only an earlier
 * price review needs.
 */
function describeCustomFormulaInputs({ inputs = [] }: Figures): LocalizedText[] {
  return inputs
    .filter(({ earlier }) => !earlier)
    .map((input) => {
      const label = describeNeededFigure(input);
      const { price, unit = "", basis, source } = input;
      const origin = basis ? describeFuelPriceBasis(basis) : keepUntranslated(source ?? "");
      return {
        en: `${label.en} ${price} (${origin.en})`,
        ja: `${label.ja} ${formatWithCommas(price)}${unit}（${origin.ja}）`,
      };
    });
}

/** Names the area and the month, and lists the warnings and assumptions that apply to its prices. */
export function describePricedMonthHeading(prices: PricedMonth): LocalizedText {
  const { name, area, month, subsidy } = prices;
  return joinLines(
    { en: `${name} (${area}), meter month ${month}`, ja: `${name}（${area}）　${formatMeterMonth(month)}` },
    prices.sample && SAMPLE_AREA_DISCLAIMER,
    usesRevisedStatistics(prices) && {
      en: "For reference only (参考値): revised statistics seldom equal what was billed.",
      ja: "参考値：後日改訂された貿易統計から計算しているため、実際の料金と異なる場合があります。",
    },
    ...prices.assumptions.map(keepUntranslated).map(labelAsAssumption),
    subsidy?.confirmed === false &&
      labelAsAssumption({
        en: `an unconfirmed subsidy of ${subsidy.yenPerM3} yen per m³.`,
        ja: `国の支援は、1m³あたり${subsidy.yenPerM3}円（未確認）としています。`,
      }),
  );
}

function describeFuelPricesUsed(prices: Figures): Message {
  const { window } = prices;
  if (prices.adjustment === null)
    return { en: "Fixed prices: there is no fuel cost adjustment.", ja: "この料金は、原料費調整の対象外です。" };
  const rows = listFuelPrices(prices).map(([fuel, { price, basis }]) => [
    toLocalizedFuelName(fuel),
    formatWithCommas(price),
    describeFuelPriceBasis(basis),
  ]);
  return joinLines(
    window && {
      en: `Fuel prices, ${window.from} to ${window.to}`,
      ja: `原料の平均価格（算定期間：${formatJapaneseMonthRange(window)}）`,
    },
    window &&
      buildTerminalTable([
        [COLUMN_HEADINGS.fuel, COLUMN_HEADINGS.yenATonne, { en: "Basis", ja: "もとにした値" }],
        ...rows,
      ]),
    ...describeCustomFormulaInputs(prices),
  );
}

function describePlanPrices(plan: PricedPlan, { tax }: Figures): Message {
  const { id, name, season, blocks, equipmentCharge, discounts = [] } = plan;
  const rows = listTiersOrBlocks(plan).map(
    ({ id, upTo, basicCharge, baseUnitPrice, unitPriceBeforeTax, unitPrice }) => [
      id,
      formatAmountCell(upTo),
      ...keepTruthy(basicCharge, baseUnitPrice, unitPriceBeforeTax, unitPrice).map(formatAmountCell),
    ],
  );
  const header = keepTruthy<LocalizedText>(
    blocks ? { en: "Block", ja: "段階" } : COLUMN_HEADINGS.tier,
    { en: "Up to m³", ja: "上限（m³）" },
    COLUMN_HEADINGS.basicCharge,
    { en: "Base unit price", ja: "基準単位料金" },
    tax.prices === "excluded" && { en: "Before tax", ja: "税抜の単位料金" },
    COLUMN_HEADINGS.unitPrice,
  );
  return joinLines(
    joinWithCommas(keepTruthy(`${name} (${id})`, season)),
    buildTerminalTable([header, ...rows]),
    equipmentCharge && {
      en: `Equipment charge: ${equipmentCharge} yen`,
      ja: `設備料金：${formatYen(equipmentCharge)}`,
    },
    ...discounts.map((each) => ({
      en: `Discount ${each.id}: ${each.amount ?? formatAsPercent(each.rate ?? "0")}`,
      ja: `${each.name}：${formatDiscountRule(each, tax)}`,
    })),
  );
}

/** Describes a priced month in full, as `gencho calc` prints it. */
export function describePricedMonth(prices: PricedMonth): Message {
  const { household, adjustment, perVolume, netAdjustment } = prices;
  const fuelSteps = listFormulaInputs(prices).flatMap(({ name, step, earlier }) =>
    step && !earlier ? { ...step, name } : [],
  );
  return joinParagraphs(
    describePricedMonthHeading(prices),
    describeFuelPricesUsed(prices),
    joinLines(
      adjustment !== null && {
        en: `Adjustment: ${adjustment} yen per ${perVolume} m³`,
        ja: `調整額：${perVolume}m³あたり${adjustment}円`,
      },
      {
        en: `Net of deductions and subsidy: ${netAdjustment} yen per m³`,
        ja: `値引きと国の支援を差し引いた調整額：1m³あたり${netAdjustment}円`,
      },
      household && {
        en: `Standard household, ${household.usage} m³: ${formatWithCommas(household.charge)} yen`,
        ja: `標準家庭（${household.usage}m³）のガス料金：${formatWithCommas(household.charge)}円`,
      },
    ),
    ...prices.plans.map((plan) => describePlanPrices(plan, prices)),
    describeCalculationSteps([...fuelSteps, ...prices.steps], prices),
  );
}

/**
 * Tabulates each recorded figure beside today's. An edited tariff key gets a row too, unless a figure's row already
 * shows the same two values.
 */
export function describeRepricedMonthDifferences(
  { differences, edits }: Pick<RepricingDifferences, "differences" | "edits">,
  plans: readonly Pick<Plan, "id" | "name">[],
): Message {
  const header = [COLUMN_HEADINGS.figure, { en: "Recorded", ja: "掲載した値" }, { en: "Today", ja: "今の計算" }];
  const rows = differences.map(({ name, plan, tier, caption, before, after }) => {
    const label = {
      en: keepTruthy(name, caption?.window?.to).join(" "),
      ja: getJapaneseFigureLabel(name, undefined, caption),
    };
    return [
      joinWithSpaces(plan && describePricePlanName(plan, plans), tier, label),
      formatAmountCell(before),
      formatAmountCell(after),
    ];
  });
  const editRows = edits
    .filter((edit) => !differences.some(({ before, after }) => before === edit.before && after === edit.after))
    .map(({ key, before, after }) => [key, formatAmountCell(before), formatAmountCell(after)]);
  return buildTerminalTable([header, ...editRows, ...rows]);
}
