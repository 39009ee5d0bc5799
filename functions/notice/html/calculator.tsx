import { type VNode } from "preact";
import { type Month } from "../../core/calendar.ts";
import { isBilledByUsageAlone } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { formatMeterMonth } from "../japanese-format.ts";

/** The part of a month's prices that calculator.js needs. Each notice.json contains these fields too. */
export type CalculatorPrices = Pick<Figures, "month" | "tax" | "plans" | "reliefs">;

/**
 * The form in which a customer tries out a bill. It is hidden until calculator.js shows it, so that a page without
 * JavaScript has no dead form. The `embedded` prices are written into the page, and the script fetches those of the
 * other `months`.
 */
export function BillCalculatorForm({ embedded, months }: { embedded: Figures[]; months: Month[] }): VNode | null {
  const billablePrices: CalculatorPrices[] = embedded
    .map(({ month, tax, plans, reliefs }) => ({ month, tax, plans: plans.filter(isBilledByUsageAlone), reliefs }))
    .filter(({ plans }) => plans.length > 0);
  if (billablePrices.length === 0) return null;
  return (
    <section id="calculator" hidden data-prices={JSON.stringify(billablePrices)}>
      <h2>《ガス料金の試算》</h2>
      <form class="fields">
        <label>
          検針月
          <select name="month">
            {months.map((month) => (
              <option key={month} value={month}>
                {formatMeterMonth(month)}
              </option>
            ))}
          </select>
        </label>
        <label>
          契約種別
          <select name="plan" />
        </label>
        <label>
          使用量（m³）
          <input name="usage" inputmode="decimal" autocomplete="off" value={embedded.at(-1)?.household?.usage} />
        </label>
        <fieldset name="discounts" hidden />
        <output name="result" />
      </form>
      <p class="note">※1か月分の目安です。日割計算や割引などにより、実際のご請求額と異なる場合があります。</p>
    </section>
  );
}
