import { type VNode } from "preact";
import { type Month } from "../../core/calendar.ts";
import { usesRevisedStatistics } from "../../pricing/figures.ts";
import { isBilledByUsageAlone } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { type NoticeJson } from "../json/notice-json.ts";

/** The part of a month's prices that calculator.js needs. Each notice.json contains these fields too. */
export type CalculatorPrices = Pick<NoticeJson, "month" | "tax" | "plans" | "reliefs" | "referenceOnly">;

/**
 * The form in which a customer tries out a bill. It is hidden until calculator.js shows it, so that a page without
 * JavaScript has no dead form. The `embedded` prices are written into the page, and the script fetches those of the
 * other `months`.
 */
export function BillCalculatorForm({ embedded, months }: { embedded: Figures[]; months: Month[] }): VNode | null {
  const billablePrices: CalculatorPrices[] = embedded
    .map((prices) => {
      const { month, tax, plans, reliefs } = prices;
      return {
        month,
        tax,
        plans: plans.filter(isBilledByUsageAlone),
        reliefs,
        referenceOnly: usesRevisedStatistics(prices),
      };
    })
    .filter(({ plans }) => plans.length > 0);
  if (billablePrices.length === 0) return null;
  return (
    <section id="calculator" hidden data-prices={JSON.stringify(billablePrices)}>
      <h2>《ガス料金の試算》</h2>
      {/* Without autocomplete, Back would restore the fields after the script has calculated from their defaults. */}
      <form class="fields" autocomplete="off">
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
          <input name="usage" inputmode="decimal" value={embedded.at(-1)?.household?.usage} />
        </label>
        <fieldset name="discounts" hidden />
        <output name="result" />
      </form>
      <p class="note">※1か月分の目安です。日割計算や割引などにより、実際のご請求額と異なる場合があります。</p>
    </section>
  );
}
