import { describeCauses } from "../../adjust/causes.ts";
import { someOf } from "../../adjust/grouping.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { describeDoubts, describeTyped } from "../../adjust/holds/hold-details.ts";
import { describeMonths, monthWords } from "../../core/calendar.ts";
import { grouped, signed } from "../../core/decimal.ts";
import { counted, type Message, onLines, paragraphs, ranged, type Words } from "../../core/language.ts";
import { distinct, groupBy, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { type Decision } from "../../operations/decisions/decision.ts";
import { describeBreakdown } from "../../pricing/changes/breakdown.ts";
import { type PriceChange, priceChangeBetween } from "../../pricing/comparison.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { COLUMNS, type Row, table } from "./layout.ts";

export function changeText(change: PriceChange | undefined): Words | string {
  return change ? ranged(distinct([change.least, change.most]).map(signed)) : "-";
}

/** "2027-01 in 2 areas". */
export function extentOf(decisions: readonly Decision[]): Words {
  const months = describeMonths(decisions.map(({ month }) => month));
  const areas = distinct(decisions.map(({ area }) => area)).length;
  return { en: `${months.en || "nothing"} in ${counted(areas, "area")}`, ja: `${areas}区域の${months.ja}検針分` };
}

/** A row for each area and month. Those in doubt come last, where the eye rests, with their reasons below. */
export function decisionsText(decisions: readonly Decision[]): Message {
  const usual = groupBy(decisions, ({ causes }) => causes.join());
  const rank = ({ holds, causes }: Decision): number =>
    isInDoubt({ holds }) ? decisions.length : -(usual.get(causes.join())?.length ?? 0);
  const corrects = decisions.some(({ fields }) => fields.correction);
  const rowOf = ({ area, month, prices, fields: { correction }, change, causes, holds }: Decision): Row => {
    const all = distinct([...causes, ...holds.map(({ cause }) => cause)]);
    return present<Words | string>(
      areaWords(area),
      monthWords(month),
      grouped(prices.netAdjustment),
      correction && changeText(priceChangeBetween(correction.replaces, prices)),
      changeText(change),
      all.length > 0 ? describeCauses(all) : "-",
    );
  };
  const rows = decisions.toSorted((a, b) => rank(a) - rank(b) || byName(a.area, b.area)).map(rowOf);
  const header = present<Words>(
    COLUMNS.area,
    COLUMNS.month,
    { en: "Net adjustment", ja: "調整額（値引き後）" },
    corrects && { en: "From the published", ja: "掲載済みとの差" },
    { en: "From last month", ja: "前月との差" },
    COLUMNS.cause,
  );
  const doubts = describeDoubts(decisions.map(({ area: { name }, holds }) => ({ name, holds })));
  const typed = decisions.flatMap(({ prices }) => describeTyped(prices));
  const breakdowns = decisions
    .toSorted((a, b) => byName(a.area, b.area))
    .flatMap(({ area, month, breakdown }) =>
      breakdown ? [[areaWords(area), monthWords(month), describeBreakdown(breakdown)]] : [],
    );
  return paragraphs(
    breakdowns.length > 0 && onLines({ en: "A bill, from last month", ja: "ガス料金の前月との差" }, table(breakdowns)),
    onLines({ en: "Unit prices, in yen per m³", ja: "単位料金（1m³あたりの円）" }, table([header, ...rows])),
    onLines(...someOf(typed), ...doubts),
  );
}
