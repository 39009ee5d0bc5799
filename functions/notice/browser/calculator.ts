import { toDecimal } from "../../core/decimal.ts";
import { parseTypedQuantity } from "../../input/typed-number.ts";
import { CalculationSteps } from "../../pricing/calculation-steps.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { findTierOrBlockForUsage, formatPricePlanTitle, isBilledByUsageAlone } from "../../pricing/plans.ts";
import { type PlanDiscount } from "../../pricing/terms.ts";
import { type CalculatorPrices } from "../html/calculator.tsx";
import { formatYen } from "../japanese-format.ts";
import { formatStepArithmetic, formatStepRounding } from "../view/calculation-steps.ts";
import { REFERENCE_ONLY_BANNER } from "../view/document.ts";
import { getJapaneseFigureLabel } from "../view/figure-labels.ts";
import { createBannerElement } from "./banners.ts";
import { getCurrentMonthInJapan } from "./clock.ts";
import { createDomElement, fetchJson, requireDomElement, setSelectOptions } from "./dom.ts";

// The browser script (calculator.js) behind the form in which a customer types a usage and sees the month's bill.

function startBillCalculator(section: HTMLElement): void {
  const monthField = requireDomElement("[name=month]", HTMLSelectElement);
  const planField = requireDomElement("[name=plan]", HTMLSelectElement);
  const usageField = requireDomElement("[name=usage]", HTMLInputElement);
  const discountField = requireDomElement("[name=discounts]", HTMLFieldSetElement);
  const result = requireDomElement("[name=result]", HTMLOutputElement);
  const embeddedPrices: CalculatorPrices[] = JSON.parse(section.dataset.prices ?? "");
  const pricesByMonth = new Map(embeddedPrices.map((prices) => [prices.month, prices]));
  if (pricesByMonth.has(getCurrentMonthInJapan())) monthField.value = getCurrentMonthInJapan();

  const showBill = (prices: CalculatorPrices): void => {
    const plans = prices.plans.filter(isBilledByUsageAlone);
    setSelectOptions(
      planField,
      plans.map((plan) => ({ id: plan.id, name: formatPricePlanTitle(plan) })),
    );
    const plan = plans.find(({ id }) => id === planField.value);
    const discounts = syncDiscountCheckboxes(discountField, plan?.discounts ?? []);
    const usage = parseTypedQuantity(usageField.value, { unit: "m³" });
    usageField.ariaInvalid = String(usageField.value.trim() !== "" && usage === undefined);
    if (!plan || usage === undefined) {
      result.value = "使用量を0以上の数字で入力してください（例：4.6）。";
      return;
    }
    const calculation = new CalculationSteps();
    const charge = calculateMonthlyCharge(plan, prices, usage, calculation, discounts);
    const tierPrefix = plan.blocks ? "" : `料金表${findTierOrBlockForUsage(plan, toDecimal(usage)).id}：`;
    const stepElements = calculation.steps.map((step, index, { length }) => {
      const label = length > 1 ? `${getJapaneseFigureLabel(step.name, undefined, step.caption)}　` : "";
      const rounding = step.rounding === "none" ? "" : `（${formatStepRounding(step)}）`;
      return createDomElement(
        "span",
        {},
        `${index === 0 ? tierPrefix : ""}${label}${formatStepArithmetic(step)}${rounding}`,
      );
    });
    result.replaceChildren("ガス料金（税込）", createDomElement("strong", {}, formatYen(charge.text)), ...stepElements);
    if (prices.referenceOnly) result.append(createBannerElement(REFERENCE_ONLY_BANNER));
  };

  const loadPricesAndShowBill = async (): Promise<void> => {
    const month = monthField.value;
    // Another month's bill must not stay beside the fields while this month's prices are fetched.
    if (!pricesByMonth.has(month)) result.value = "計算しています…";
    try {
      const prices = pricesByMonth.get(month) ?? (await fetchJson<CalculatorPrices>(`${month}/notice.json`));
      pricesByMonth.set(month, prices);
      if (month === monthField.value) showBill(prices);
    } catch {
      if (month === monthField.value) result.value = "この月の料金を読み込めませんでした。時間をおいてお試しください。";
    }
  };

  section.addEventListener("input", loadPricesAndShowBill);
  section.addEventListener("submit", (event) => event.preventDefault());
  section.hidden = false;
  loadPricesAndShowBill();
}

/**
 * Shows a checkbox for each discount, and returns the discounts that are ticked. The checkboxes are rebuilt only when
 * the choices change.
 */
function syncDiscountCheckboxes(field: HTMLFieldSetElement, discounts: readonly PlanDiscount[]): PlanDiscount[] {
  const tickedIds = [...field.querySelectorAll<HTMLInputElement>(":checked")].map(({ value }) => value);
  const choicesKey = JSON.stringify(discounts);
  if (field.dataset.offered !== choicesKey) {
    const checkboxes = discounts.map(({ id, name }) =>
      createDomElement(
        "label",
        {},
        createDomElement("input", { type: "checkbox", value: id, checked: tickedIds.includes(id) ? "" : undefined }),
        name,
      ),
    );
    field.replaceChildren(createDomElement("legend", {}, "割引"), ...checkboxes);
    field.dataset.offered = choicesKey;
    field.hidden = discounts.length === 0;
  }
  return discounts.filter(({ id }) => tickedIds.includes(id));
}

const calculatorSection = document.getElementById("calculator");
if (calculatorSection) startBillCalculator(calculatorSection);
