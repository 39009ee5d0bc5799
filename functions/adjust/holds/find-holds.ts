import { type Month } from "../../core/calendar.ts";
import { keepTruthy, listDistinctByKey } from "../../core/lists.ts";
import { createFigureSourceForOldTariff } from "../../pricing/changes/mixed-month.ts";
import { diffTariffVersions, stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import {
  canTariffKeyChangeAffectBills,
  findTariffKeyChangesAffectingMonth,
  toTariffVersionKeyChanges,
} from "../../pricing/changes/version-edits.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { createComparisonFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { versionIn } from "../../tariff/area.ts";
import { findDroppedDeductionsOrReliefs } from "../../tariff/dated-amounts.ts";
import { type AreaPricer } from "../area-pricer.ts";
import { findDuplicateAreaNameHolds } from "./duplicate-names.ts";
import { findInputFigureHolds } from "./figure-holds.ts";
import { type ComparisonMonths, hashSentBackFigures, type PublicationHold } from "./hold.ts";
import { findBillChangesBetweenVersions, findHoldsOnResultingPrices } from "./result-holds.ts";
import { findUnpushedTariffHold } from "./unpushed-tariffs.ts";

/** Finds every reason why an unrecorded month must not be published until a person has seen it. */
export function findHoldsForMonth(
  pricer: AreaPricer,
  priced: PricedMonthWithTariffVersion,
  comparisonMonths: ComparisonMonths,
): PublicationHold[] {
  const versionEditedHold = findTariffVersionEditedHold(pricer, priced);
  return keepTruthy<PublicationHold>(
    findSentBackHold(pricer, priced),
    ...findDuplicateAreaNameHolds(pricer),
    findUnpushedTariffHold(pricer, priced),
    ...findInputFigureHolds(pricer, priced.prices, comparisonMonths),
    versionEditedHold,
    ...findMissingDeductionOrReliefHolds(pricer, priced),
    ...findHoldsOnResultingPrices(pricer, priced, comparisonMonths, versionEditedHold !== undefined),
    pricer.area.approval && { cause: "approval" },
  );
}

/**
 * Finds what is doubtful in the new prices of a correction, which will replace `recorded`. `previous` is the month
 * before, as it will be once the corrections are made.
 */
export function findDoubtsAboutCorrection(
  pricer: AreaPricer,
  priced: PricedMonthWithTariffVersion,
  recorded: PricedMonthWithTariffVersion,
  previous?: PricedMonthWithTariffVersion,
): PublicationHold[] {
  const comparisonMonths = {
    earlier: [previous ?? recorded],
    publishedNeighbours: keepTruthy(previous, recorded),
    held: [],
  };
  return [
    ...findInputFigureHolds(pricer, priced.prices, comparisonMonths),
    ...findMissingDeductionOrReliefHolds(pricer, priced),
    ...findHoldsOnResultingPrices(pricer, priced, comparisonMonths, false),
  ];
}

/**
 * Finds what is doubtful in a version that already bills new customers, although none of its months has been published.
 */
export function findUpcomingTariffVersionDoubts(
  pricer: AreaPricer,
  priced: PricedMonthWithTariffVersion,
): PublicationHold[] {
  const { newestRecord } = pricer;
  if (newestRecord && newestRecord.prices.month >= priced.terms.from) return [];
  const comparisonMonths = {
    earlier: keepTruthy(newestRecord),
    publishedNeighbours: keepTruthy(newestRecord),
    held: [],
  };
  return findHoldsOnResultingPrices(pricer, priced, comparisonMonths, false).filter(
    ({ cause }) => cause !== "large-change",
  );
}

/** Holds a month that an approver has sent back, until its figures change or the clerk asks for approval again. */
function findSentBackHold({ index }: AreaPricer, priced: PricedMonthWithTariffVersion): PublicationHold | undefined {
  const sentBack = index.sentBack?.[priced.prices.month];
  if (!sentBack || sentBack.answer !== undefined || sentBack.figuresHash !== hashSentBackFigures(priced))
    return undefined;
  return { cause: "sent-back", by: sentBack.by, comment: sentBack.comment };
}

/** Holds a month for each deduction or relief that another version lists for it, and that its own version lacks. */
function findMissingDeductionOrReliefHolds(
  { area }: AreaPricer,
  { terms, prices }: PricedMonthWithTariffVersion,
): PublicationHold[] {
  const dropped = findDroppedDeductionsOrReliefs(area.versions).filter(({ month }) => month === prices.month);
  return listDistinctByKey(dropped, ({ key, label }) => `${key} ${label}`).map(({ key, label, month, amount }) => ({
    cause: "dropped-amount",
    from: terms.from,
    key,
    label,
    month,
    amount,
  }));
}

/**
 * Holds a month if the version that priced the newest published month has since been edited or removed. Otherwise the
 * new prices would be published as if fuel prices had caused the change, with no mention of a tariff change.
 */
function findTariffVersionEditedHold(
  { area, newestRecord, inputs }: AreaPricer,
  priced: PricedMonthWithTariffVersion,
): PublicationHold | undefined {
  if (!newestRecord) return undefined;
  const published = newestRecord.prices.month;
  const terms = versionIn(area, published);
  if (priced.prices.month < published && priced.terms !== terms) return undefined;
  if (terms && !wasTariffVersionEdited(newestRecord.terms, terms, published, priced.prices.month)) return undefined;
  const figures = createFigureSourceForOldTariff(
    newestRecord,
    priced,
    createComparisonFigureSource(inputs, priced.prices),
  );
  const moves = findBillChangesBetweenVersions("0", newestRecord.terms, priced, figures);
  return { cause: "version-edited", from: newestRecord.terms.from, published, isRemoved: !terms, moves };
}

/**
 * Tells whether a version's figures differ from those that were recorded. An edit to another season's price table
 * counts too, because later months would be priced from that table. An edit to a season's months counts only if it
 * gives the published month or the next month another table.
 */
function wasTariffVersionEdited(recorded: Terms, current: Terms, published: Month, next: Month): boolean {
  const edits = toTariffVersionKeyChanges(
    diffTariffVersions(
      stripDatedPartsOfTariffVersion(recorded, published),
      stripDatedPartsOfTariffVersion(current, published),
    ),
  );
  if (edits.some(({ key }) => !/\.seasons\.\d+\.months$/.test(key))) return true;
  const getsAnotherTable = (month: Month): boolean =>
    toTariffVersionKeyChanges(findTariffKeyChangesAffectingMonth(month, recorded, current)).some(
      canTariffKeyChangeAffectBills,
    );
  return edits.length > 0 && [published, next].some(getsAnotherTable);
}
