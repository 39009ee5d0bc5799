import { type ChangeFromPreviousMonth } from "../../adjust/area-pricer.ts";
import { describeHoldOrCorrectionCauses, type HoldOrCorrectionCause } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth, truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { hasDoubtfulHold, type PublicationHold } from "../../adjust/holds/hold.ts";
import { describeManuallyEnteredFigures } from "../../adjust/holds/hold-findings.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { describeMonthRanges, toLocalizedMonth } from "../../core/calendar.ts";
import { formatWithCommas, formatWithSign } from "../../core/decimal.ts";
import { groupByKey, keepTruthy, listDistinct } from "../../core/lists.ts";
import {
  formatCountWithNoun,
  joinAsRange,
  joinLines,
  joinParagraphs,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { describeBillChangeBreakdown } from "../../pricing/changes/breakdown.ts";
import { calculateUnitPriceChangeRange, type UnitPriceChangeRange } from "../../pricing/month-comparison.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Figures, type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { buildTerminalTable, COLUMN_HEADINGS, type TerminalTableRow } from "./tables.ts";

// Terminal output for decisions, which are the approvals and corrections of months.

/** What the tables show of an approval or a correction. Only a correction has `replaces`. */
interface ApprovalOrCorrectionRow extends AreaAndMonth, ChangeFromPreviousMonth {
  prices: PricedMonth;
  replaces?: Figures;
  causes: readonly HoldOrCorrectionCause[];
  holds: readonly PublicationHold[];
}

/**
 * Describes the smallest and largest change among an area's unit prices, with signs. Gives "-" if there is nothing to
 * compare.
 */
export function describePriceChangeRange(change: UnitPriceChangeRange | undefined): LocalizedText | string {
  return change ? joinAsRange(listDistinct([change.least, change.most]).map(formatWithSign)) : "-";
}

/** Names the months and counts the areas that the decisions cover, such as "2027-01 in 2 areas". */
export function describeDecidedMonthsAndAreas(decisions: readonly AreaAndMonth[]): LocalizedText {
  const months = describeMonthRanges(decisions.map(({ month }) => month));
  const areas = listDistinct(decisions.map(({ area }) => area)).length;
  return {
    en: `${months.en || "nothing"} in ${formatCountWithNoun(areas, "area")}`,
    ja: `${areas}区域の${months.ja}検針分`,
  };
}

/**
 * Tabulates decisions, with a row for each area and month. Rows with the most common causes come first. Months in doubt
 * come last, where they are most visible.
 */
export function describeApprovalOrCorrectionTables(decisions: readonly ApprovalOrCorrectionRow[]): Message {
  const decisionsByCauses = groupByKey(decisions, ({ causes }) => causes.join());
  const calculateSortRank = ({ holds, causes }: ApprovalOrCorrectionRow): number =>
    hasDoubtfulHold({ holds }) ? decisions.length : -(decisionsByCauses.get(causes.join())?.length ?? 0);
  const hasCorrections = decisions.some(({ replaces }) => replaces);
  const buildDecisionRow = ({
    area,
    name,
    month,
    prices,
    replaces,
    change,
    causes,
    holds,
  }: ApprovalOrCorrectionRow): TerminalTableRow => {
    const allCauses = listDistinct([...causes, ...holds.map(({ cause }) => cause)]);
    return keepTruthy<LocalizedText | string>(
      describeAreaName({ id: area, name }),
      toLocalizedMonth(month),
      formatWithCommas(prices.netAdjustment),
      replaces && describePriceChangeRange(calculateUnitPriceChangeRange(replaces, prices)),
      describePriceChangeRange(change),
      allCauses.length > 0 ? describeHoldOrCorrectionCauses(allCauses) : "-",
    );
  };
  const rows = decisions
    .toSorted((a, b) => calculateSortRank(a) - calculateSortRank(b) || compareByAreaName(a, b))
    .map(buildDecisionRow);
  const header = keepTruthy<LocalizedText>(
    COLUMN_HEADINGS.area,
    COLUMN_HEADINGS.month,
    { en: "Net adjustment", ja: "調整額（値引き後）" },
    hasCorrections && { en: "From the published price", ja: "掲載済みとの差" },
    { en: "From last month", ja: "前月との差" },
    COLUMN_HEADINGS.cause,
  );
  const enteredFigureNotes = decisions.flatMap(({ prices }) => describeManuallyEnteredFigures(prices));
  const breakdowns = decisions
    .toSorted((a, b) => compareByAreaName(a, b))
    .flatMap(({ area, name, month, breakdown }) =>
      breakdown
        ? [[describeAreaName({ id: area, name }), toLocalizedMonth(month), describeBillChangeBreakdown(breakdown)]]
        : [],
    );
  return joinParagraphs(
    breakdowns.length > 0 &&
      joinLines({ en: "Change in a bill from last month", ja: "ガス料金の前月との差" }, buildTerminalTable(breakdowns)),
    joinLines(
      { en: "Unit prices, in yen per m³", ja: "単位料金（1m³あたりの円）" },
      buildTerminalTable([header, ...rows]),
    ),
    joinLines(...truncateDetailMessages(enteredFigureNotes)),
  );
}
