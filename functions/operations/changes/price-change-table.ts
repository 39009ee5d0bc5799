import { type PlannedPriceChange } from "../../adjust/change-plan.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { toLocalizedMonth } from "../../core/calendar.ts";
import { type Amount, formatWithCommas } from "../../core/decimal.ts";
import { groupByKey } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";

const MAX_PRICE_CHANGES_SHOWN = 30;

/** A table of price changes, in words that both the command and the desk show. */
export interface PriceChangeTable {
  title: LocalizedText;
  headings: LocalizedText[];
  rows: (LocalizedText | string)[][];
  /** Says how many rows were left out, if any were. */
  omission?: LocalizedText;
}

const PRICE_CHANGE_TITLES: Record<PlannedPriceChange["state"], LocalizedText> = {
  published: {
    en: "Published prices that would then be wrong, and stay on the site until they are corrected",
    ja: "計算と合わなくなる掲載済みの料金（訂正するまで、掲載した金額は変わりません）",
  },
  waiting: { en: "Prices that are not yet published", ja: "これから掲載する料金" },
};

/** Stands in for a first unit price that stays as it is, while a basic charge or another tier changes. */
const ONLY_OTHER_AMOUNTS_CHANGE_TEXT = { en: "the same; other amounts change", ja: "同額（ほかの金額が変わります）" };

/** Lays out a plan's price changes as a table of the published ones and a table of the others, newest month first. */
export function tabulatePriceChanges(changes: readonly PlannedPriceChange[]): PriceChangeTable[] {
  const formatPrice = (price: Amount | null): string => (price === null ? "-" : formatWithCommas(price));
  const sorted = changes.toSorted(
    (a, b) => a.state.localeCompare(b.state) || b.month.localeCompare(a.month) || compareByAreaName(a, b),
  );
  return [...groupByKey(sorted, ({ state }) => state)].map(([state, group]) => {
    const omittedCount = group.length - MAX_PRICE_CHANGES_SHOWN;
    return {
      title: PRICE_CHANGE_TITLES[state],
      headings: [
        { en: "Area", ja: "区域名" },
        { en: "Month", ja: "検針月" },
        { en: "First unit price now", ja: "今の単位料金" },
        { en: "Afterwards", ja: "変更後" },
      ],
      rows: group
        .slice(0, MAX_PRICE_CHANGES_SHOWN)
        .map(({ name, month, before, after }) => [
          name,
          toLocalizedMonth(month),
          formatPrice(before),
          before !== null && before === after ? ONLY_OTHER_AMOUNTS_CHANGE_TEXT : formatPrice(after),
        ]),
      omission:
        omittedCount > 0 ? { en: `…and ${omittedCount} more.`, ja: `ほかに${omittedCount}件あります。` } : undefined,
    };
  });
}
