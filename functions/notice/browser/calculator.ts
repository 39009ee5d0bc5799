import { exact } from "../../core/decimal.ts";
import { parseAmount, tidy } from "../../input/values.ts";
import { billsByUsageAlone, monthlyCharge, tierFor } from "../../pricing/charge.ts";
import { Working } from "../../pricing/working.ts";
import type { CalculatorPrices } from "../html/calculator.tsx";
import { yenText } from "../japanese.ts";
import { planTitle } from "../view/price-tables.ts";
import { sumText } from "../view/working.ts";
import { element, fetchJson, find, offer } from "./dom.ts";

function start(section: HTMLElement): void {
  const monthField = find("[name=month]", HTMLSelectElement);
  const planField = find("[name=plan]", HTMLSelectElement);
  const usageField = find("[name=usage]", HTMLInputElement);
  const result = find("[name=result]", HTMLOutputElement);
  const embedded: CalculatorPrices = JSON.parse(section.dataset.prices ?? "");
  const loaded = new Map([[embedded.month, embedded]]);

  const show = (prices: CalculatorPrices): void => {
    const plans = prices.plans.filter(billsByUsageAlone);
    offer(
      planField,
      plans.map((plan) => ({ id: plan.id, name: planTitle(plan) })),
    );
    const plan = plans.find(({ id }) => id === planField.value);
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
    const charge = monthlyCharge(plan, prices.tax, usage, working);
    const sums = `料金表${tierFor(plan, exact(usage)).id}：${working.steps.map(sumText).join("、")}（1円未満切り捨て）`;
    result.replaceChildren("ガス料金（税込）", element("strong", {}, yenText(charge.text)), sums);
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

const section = document.getElementById("calculator");
if (section) start(section);
