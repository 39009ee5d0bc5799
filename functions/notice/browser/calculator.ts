import { exact } from "../../core/decimal.ts";
import { parseAmount, tidy } from "../../input/values.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { billsByUsageAlone, planTitle, rateFor } from "../../pricing/plans.ts";
import { type Discount } from "../../pricing/terms.ts";
import { Working } from "../../pricing/working.ts";
import { type CalculatorPrices } from "../html/calculator.tsx";
import { yenText } from "../japanese.ts";
import { labelOf } from "../view/names.ts";
import { roundingOfStep, sumText } from "../view/working.ts";
import { thisMonth } from "./clock.ts";
import { element, fetchJson, find, offer } from "./dom.ts";

function start(section: HTMLElement): void {
  const monthField = find("[name=month]", HTMLSelectElement);
  const planField = find("[name=plan]", HTMLSelectElement);
  const usageField = find("[name=usage]", HTMLInputElement);
  const discountField = find("[name=discounts]", HTMLFieldSetElement);
  const result = find("[name=result]", HTMLOutputElement);
  const embedded: CalculatorPrices[] = JSON.parse(section.dataset.prices ?? "");
  const loaded = new Map(embedded.map((prices) => [prices.month, prices]));
  if (loaded.has(thisMonth())) monthField.value = thisMonth();

  const show = (prices: CalculatorPrices): void => {
    const plans = prices.plans.filter(billsByUsageAlone);
    offer(
      planField,
      plans.map((plan) => ({ id: plan.id, name: planTitle(plan) })),
    );
    const plan = plans.find(({ id }) => id === planField.value);
    const discounts = offerDiscounts(discountField, plan?.discounts ?? []);
    const typed = tidy(usageField.value)
      .replace(/。/g, ".")
      .replace(/\s*m3$|\.$/, "");
    const usage = parseAmount(typed);
    const isValid = usage !== undefined && !usage.startsWith("-");
    usageField.ariaInvalid = String(typed !== "" && !isValid);
    if (!plan || !isValid) {
      result.value = "使用量を0以上の数字で入力してください（例：4.6）。";
      return;
    }
    const working = new Working();
    const charge = monthlyCharge(plan, prices, usage, working, discounts);
    const tier = plan.blocks ? "" : `料金表${rateFor(plan, exact(usage)).id}：`;
    const sums = working.steps.map((step, index, { length }) => {
      const label = length > 1 ? `${labelOf(step.name, undefined, step.caption)}　` : "";
      const rounding = step.rounding === "none" ? "" : `（${roundingOfStep(step)}）`;
      return element("span", {}, `${index === 0 ? tier : ""}${label}${sumText(step)}${rounding}`);
    });
    result.replaceChildren("ガス料金（税込）", element("strong", {}, yenText(charge.text)), ...sums);
  };

  const update = async (): Promise<void> => {
    const month = monthField.value;
    try {
      const prices = loaded.get(month) ?? (await fetchJson<CalculatorPrices>(`${month}/notice.json`));
      loaded.set(month, prices);
      if (month === monthField.value) show(prices);
    } catch {
      if (month === monthField.value) result.value = "この月の料金を読み込めませんでした。時間をおいてお試しください。";
    }
  };

  section.addEventListener("input", update);
  section.addEventListener("submit", (event) => event.preventDefault());
  section.hidden = false;
  update();
}

/** Shows a box for each discount, and returns those that are ticked. The boxes stay while the choices are the same. */
function offerDiscounts(field: HTMLFieldSetElement, discounts: readonly Discount[]): Discount[] {
  const ticked = [...field.querySelectorAll<HTMLInputElement>(":checked")].map(({ value }) => value);
  const offered = JSON.stringify(discounts);
  if (field.dataset.offered !== offered) {
    const boxes = discounts.map(({ id, name }) =>
      element(
        "label",
        {},
        element("input", { type: "checkbox", value: id, checked: ticked.includes(id) ? "" : undefined }),
        name,
      ),
    );
    field.replaceChildren(element("legend", {}, "割引"), ...boxes);
    field.dataset.offered = offered;
    field.hidden = discounts.length === 0;
  }
  return discounts.filter(({ id }) => ticked.includes(id));
}

const section = document.getElementById("calculator");
if (section) start(section);
