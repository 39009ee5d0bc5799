import { keepTruthy, listDistinct } from "../../../core/lists.ts";
import {
  joinLines,
  joinSentences,
  joinWithCommas,
  type LocalizedText,
  type Message,
} from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { positiveNumberFieldSchema, ratioFieldSchema } from "../../../input/yaml/fields.ts";
import { decodeZodIssueMessage } from "../../../input/yaml/schema-issues.ts";
import { diffTariffVersionFigures, dropReductionsBeforeMonth } from "../../../pricing/changes/version-differences.ts";
import {
  getAdjustmentFormula,
  getMeterResolution,
  listPlanPriceTables,
  listPriceTableRows,
  type Plan,
  type Terms,
} from "../../../pricing/terms.ts";
import { AREA_WIDE_SHEET_FIELDS, PRICE_PLAN_SHEET_FIELDS, TIER_COLUMN_FIELDS } from "../fields/main-sheet-fields.ts";
import {
  isSameNumberOrName,
  NONE_CELL_VALUE,
  preferEnteredValue,
  preferEnteredValueOrClear,
} from "../fields/sheet-field.ts";
import { type ParsedSheetArea } from "../read/parsed-rows.ts";
import { type SheetApplyContext, type SheetApplyOptions } from "./context.ts";
import { applyDeductionRows } from "./deductions.ts";
import { applyAdjustmentFormulaCells } from "./formula.ts";
import { applySheetRowsToPricePlans, DEFAULT_SUPPLY_TERMS_NAME } from "./plans.ts";
import {
  assertAllAmountsReentered,
  describeUnconvertedAmounts,
  prepareTariffForTaxInclusionSwitch,
} from "./tax-switch.ts";

const TAX_INCLUSION_CHANGE_WARNING: LocalizedText = {
  en: "So the area changes between prices with tax and prices before tax.",
  ja: "これに従い、この区域の料金の税込・税抜の扱いを、これまでとは逆に変更します。",
};

const POSITIVE_FORMULA_KEYS = ["basePrice", "coefficient", "cap", "perPriceChange", "perVolume"] as const;

export interface SheetApplyResult {
  terms: Terms;
  warnings: Message[];
}

/**
 * Returns the version `base` with an area's cells applied to it. A blank cell keeps the value of `base`. With no base,
 * the sheet has to give every value that has no default.
 */
export function applyAreaSheetToTariffVersion(
  area: ParsedSheetArea,
  base: Terms | undefined,
  options: SheetApplyOptions,
): SheetApplyResult {
  const withoutConversion = overlaySheetCellsOnTariffVersion(area, base, options);
  if (!base || withoutConversion.terms.tax.prices === base.tax.prices)
    return requireValidSheetResult(withoutConversion);
  const changesNoPrice = diffTariffVersionFigures(base, withoutConversion.terms).every(
    ({ path }) => path[0] !== "plans",
  );
  // A mend that changes only whether prices include tax means that the figures were right and were labelled wrongly, so
  // nothing is converted.
  if (options.isMend && changesNoPrice) return requireValidSheetResult(withoutConversion);
  const { terms, warnings } = overlaySheetCellsOnTariffVersion(
    area,
    prepareTariffForTaxInclusionSwitch(dropReductionsBeforeMonth(base, options.from)),
    options,
  );
  assertAllAmountsReentered(terms);
  return requireValidSheetResult({ terms, warnings: keepTruthy(...warnings, describeUnconvertedAmounts(base, terms)) });
}

function requireValidSheetResult(result: SheetApplyResult): SheetApplyResult {
  assertSheetFiguresInRange(result.terms);
  return result;
}

/** Builds the version from the cells and `base`, converting nothing. Refuses once, naming every missing column. */
function overlaySheetCellsOnTariffVersion(
  area: ParsedSheetArea,
  base: Terms | undefined,
  options: SheetApplyOptions,
): SheetApplyResult {
  const missing: string[] = [];
  const warnings: Message[] = [];
  const requireValue: SheetApplyContext["requireValue"] = (value, title, placeholder) => {
    if (value === undefined) missing.push(title);
    return value ?? placeholder;
  };
  const context: SheetApplyContext = { ...options, requireValue, warn: (message) => void warnings.push(message) };
  const source = preferEnteredValue(area.source, base?.source ?? DEFAULT_SUPPLY_TERMS_NAME);
  const adjustment = applyAdjustmentFormulaCells(area, base, context);
  const plans = applySheetRowsToPricePlans(area, base, source, context);
  // An area that publishes only its adjustment (調整額のみ) needs no price table.
  const isAdjustmentOnly = area.plans.some(({ tables }) => tables.some(({ method }) => method === NONE_CELL_VALUE));
  if (!base && plans.length === 0 && !isAdjustmentOnly) missing.push("A基本料金", "A基準単位料金");
  const prices = requireValue(
    area.prices ?? area.taxLabel?.side ?? base?.tax.prices ?? area.taxClaims[0]?.side,
    AREA_WIDE_SHEET_FIELDS.prices.title,
    "",
  );
  const conflictingClaim = area.taxClaims.find(({ side }) => prices !== "" && side !== prices);
  if (conflictingClaim) throw conflictingClaim.refuse(describeTaxInclusionMismatch(prices));
  if (!area.prices && area.taxLabel && base && prices !== base.tax.prices)
    context.warn(joinSentences(area.taxLabel.statement, TAX_INCLUSION_CHANGE_WARNING));
  const subsidy = requireValue(area.subsidy ?? base?.subsidy, AREA_WIDE_SHEET_FIELDS.subsidy.title, "");
  const deductions = applyDeductionRows("deductions", area.deductionRows, base?.deductions ?? [], context);
  const reliefs = applyDeductionRows("reliefs", area.deductionRows, base?.reliefs ?? [], context);
  if (missing.length > 0) throw new Refusal(describeMissingColumns(listDistinct(missing), base));
  const terms: Terms = {
    ...(base ?? { from: options.from, assumptions: [] }),
    until: preferEnteredValueOrClear(area.until, base?.until),
    newCustomersFrom: preferEnteredValueOrClear(area.newCustomersFrom, base?.newCustomersFrom),
    source,
    tax: {
      rate: preferEnteredValue(area.taxRate, base?.tax.rate ?? options.taxRate),
      prices: prices === "included" ? prices : "excluded",
    },
    subsidy: subsidy === "national" ? subsidy : "none",
    adjustment,
    deductions,
    reliefs,
    household: applyStandardHouseholdCells(area, base?.household, plans),
    plans,
  };
  // A volume that is written as 8.0 says that meters are read to 0.1 m³.
  const limits = area.plans
    .flatMap(({ tables }) => tables)
    .flatMap(({ tiers }) => [...tiers.values()].map(({ upTo }) => upTo));
  const hasVolumeInTenths = [area.usage, ...limits].some((volume) => volume?.endsWith(".0"));
  const switchesToTenths = hasVolumeInTenths && (!base || getMeterResolution(base) !== "0.1");
  return { terms: switchesToTenths ? { ...terms, meterUnit: "0.1" } : terms, warnings };
}

function describeTaxInclusionMismatch(prices: string): LocalizedText {
  const taxTreatment = prices === "included" ? { en: "with tax", ja: "税込" } : { en: "before tax", ja: "税抜" };
  return {
    en: `But the area's prices are ${taxTreatment.en}. Give all prices with tax, or all before it.`,
    ja: `この区域の料金は${taxTreatment.ja}のため、合っていません。料金は、税込か税抜のどちらかにそろえてください。`,
  };
}

function describeMissingColumns(titles: readonly string[], base: Terms | undefined): LocalizedText {
  const columns = joinWithCommas(titles);
  return {
    en: `these are missing: ${columns.en}. Fill them in${base ? "" : ", or name an area to copy them from with --like"}.`,
    ja: `次の項目がありません：${columns.ja}。列がなければ加えて、入力してください。`,
  };
}

/**
 * Lists the plans that have no contract charges, and so can be the standard household's plan. The first is the default.
 */
export function listPlansBilledByUsageAlone(plans: readonly Plan[]): Plan[] {
  return plans.filter((plan) => listPlanPriceTables(plan).every(({ contractCharges }) => !contractCharges));
}

function applyStandardHouseholdCells(
  { usage: enteredUsage, householdPlan }: ParsedSheetArea,
  existing: Terms["household"],
  plans: readonly Plan[],
): Terms["household"] {
  const usage = preferEnteredValueOrClear(enteredUsage, existing?.usage);
  if (usage === undefined) return undefined;
  const eligiblePlans = listPlansBilledByUsageAlone(plans);
  const namedPlan =
    householdPlan &&
    (eligiblePlans.find(({ name }) => isSameNumberOrName(name, householdPlan)) ??
      eligiblePlans.find(({ id }) => id === householdPlan));
  const plan = householdPlan ? namedPlan : (eligiblePlans.find(({ id }) => id === existing?.plan) ?? eligiblePlans[0]);
  if (plan) return { plan: plan.id, usage };
  const names = joinWithCommas(eligiblePlans.map(({ name }) => quoteUserText(name)));
  throw new Refusal({
    en: `the standard household needs a plan with no contract charges (流量基本料金). ${names.en ? `Write one of ${names.en} under 標準家庭の契約.` : "Write なし under 標準家庭の使用量."}`,
    ja: `標準家庭の料金を計算する契約種別が見つかりません。${names.ja ? `「標準家庭の契約」には、${names.ja}のどれかを入力してください。` : "「標準家庭の使用量」を「なし」にしてください。"}`,
  });
}

/**
 * Refuses figures that the area file's schema would reject. Checking them here lets the message name the sheet's column
 * instead of a YAML key.
 */
function assertSheetFiguresInRange(terms: Terms): void {
  const formula = getAdjustmentFormula(terms);
  const weights = Object.values(formula?.fuels ?? {});
  const tiers = terms.plans.flatMap(listPlanPriceTables).flatMap((table) => listPriceTableRows(table) ?? []);
  const problems = [
    ...POSITIVE_FORMULA_KEYS.flatMap((key) =>
      formula?.amount ? [] : describeIfOutOfRange(AREA_WIDE_SHEET_FIELDS[key].title, formula?.[key]),
    ),
    ...weights.flatMap((weight) => describeIfOutOfRange(`${AREA_WIDE_SHEET_FIELDS.fuels.title}の係数`, weight)),
    ...tiers.flatMap(({ id, upTo }) => describeIfOutOfRange(id + TIER_COLUMN_FIELDS.upTo.title, upTo)),
    ...describeIfOutOfRange(AREA_WIDE_SHEET_FIELDS.capPassThrough.title, formula?.capPassThrough, ratioFieldSchema),
    ...terms.plans.flatMap(({ latePayment }) =>
      describeIfOutOfRange(PRICE_PLAN_SHEET_FIELDS.latePayment.title, latePayment, ratioFieldSchema),
    ),
    ...describeIfOutOfRange(AREA_WIDE_SHEET_FIELDS.usage.title, terms.household?.usage),
    ...describeIfOutOfRange(AREA_WIDE_SHEET_FIELDS.taxRate.title, terms.tax.rate, ratioFieldSchema),
  ];
  if (problems.length > 0) throw new Refusal(joinLines(...problems));
}

function describeIfOutOfRange(
  column: string,
  value: string | undefined,
  schema = positiveNumberFieldSchema,
): LocalizedText[] {
  if (value === undefined) return [];
  const quotedValue = quoteUserText(value);
  return (schema.safeParse(value).error?.issues ?? []).flatMap(decodeZodIssueMessage).map((expected) => ({
    en: `${column} is ${quotedValue.en}. Write ${expected.en}.`,
    ja: `「${column}」が${quotedValue.ja}になっています。${expected.ja}を入力してください。`,
  }));
}
