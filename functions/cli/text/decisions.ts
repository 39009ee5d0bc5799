import type { Decision } from "../../adjust/decisions.ts";
import { someOf } from "../../adjust/grouping.ts";
import { isDoubtful } from "../../adjust/holds.ts";
import type { PriceChange } from "../../pricing/comparison.ts";
import { priceChangeBetween } from "../../pricing/comparison.ts";
import { grouped, signed } from "../../pricing/decimal.ts";
import { distinct, groupBy, present } from "../../pricing/lists.ts";
import { lines, paragraphs, table } from "./layout.ts";

export function changeText(change: PriceChange | undefined): string {
  return change ? distinct([change.least, change.most]).map(signed).join(" to ") : "-";
}

/** A row for each area and month. Those in doubt come last, where the eye rests, with their reasons below. */
export function decisionsText(decisions: readonly Decision[]): string {
  const usual = groupBy(decisions, ({ causes }) => causes.join());
  const rank = ({ holds, causes }: Decision): number =>
    holds.some(isDoubtful) ? decisions.length : -(usual.get(causes.join())?.length ?? 0);
  const corrects = decisions.some(({ fields }) => fields.correction);
  const rows = decisions
    .toSorted((a, b) => rank(a) - rank(b))
    .map(({ area, month, prices, fields: { correction }, change, causes, holds }) =>
      present(
        area.id,
        month,
        grouped(prices.netAdjustment),
        correction && changeText(priceChangeBetween(correction.replaces, prices)),
        changeText(change),
        distinct([...causes, ...holds.map(({ cause }) => cause)]).join(", ") || "-",
      ),
    );
  const header = present(
    "Area",
    "Month",
    "Net adjustment",
    corrects && "From the published",
    "From last month",
    "Cause",
  );
  const doubts = decisions.flatMap(({ holds }) => holds.filter(isDoubtful).map(({ detail }) => detail));
  return paragraphs(lines("Unit prices, in yen per m³", table([header, ...rows])), lines(...someOf(doubts)));
}
