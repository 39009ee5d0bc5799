import { formatJapaneseDay, formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { listDistinct, listDistinctByKey } from "../core/lists.ts";
import { formatGasVolume, formatYen } from "../notice/japanese-format.ts";
import { type ChangedTariffClause, listChangedTariffClauses } from "../notice/view/clauses.ts";
import { type DocumentCell, EMPTY_CELL_DASH, getAmountBeforeTax, getCellText } from "../notice/view/document.ts";
import { diffNestedValues, type NestedKeyPath, type ValueDifferenceAtPath } from "../pricing/changes/deep-diff.ts";
import {
  diffTariffVersions,
  dropReductionsBeforeMonth,
  isWordingDifference,
} from "../pricing/changes/version-differences.ts";
import {
  adjustmentDependsOnTariffStart,
  getFirstPriceReviewMonth,
  getMeterResolution,
  type Terms,
} from "../pricing/terms.ts";
import { type Area, versionIn } from "../tariff/area.ts";
import { findTariffVersionBefore } from "../tariff/editing/timeline.ts";

// Lists what differs between two states of an area's file, using the Japanese labels that notices use.

/** One row of a before-and-after table: a Japanese label, with the old and new values as display text. */
export interface ChangedTariffItem {
  item: string;
  before: string;
  after: string;
}

/** One version that differs between the old and the new state of an area's file. */
export interface TariffVersionChange {
  from: Month;
  status: "added" | "changed" | "removed";
  /** The old version with the same first month, or else the version that this one follows. */
  before?: Terms;
  /** The new version. For a removed version, whichever applies in its first month instead. */
  after?: Terms;
  changes: ChangedTariffItem[];
}

export interface AreaDifferences {
  /** The changed items that belong to the area as a whole, such as its name, and not to a version. */
  own: ChangedTariffItem[];
  versions: TariffVersionChange[];
}

type DisplayValuesByLabel = Record<string, string | undefined>;

/** Compares two sets of labelled values, and gives a row for each value that differs. */
export function listChangedDisplayValues(
  before: DisplayValuesByLabel | undefined,
  after: DisplayValuesByLabel,
): ChangedTariffItem[] {
  return diffNestedValues(before, after).map(({ path, before, after }) => ({
    item: path.join(),
    before: before ?? EMPTY_CELL_DASH,
    after: after ?? EMPTY_CELL_DASH,
  }));
}

function getAreaDisplayValues(area: Area): DisplayValuesByLabel {
  const { name, retailer, sample, approval, waivesApproval, publishFrom } = area;
  const approvalSetting = waivesApproval ? "不要" : approval && "必要";
  return {
    区域名: name,
    事業者名: retailer,
    見本の表示: sample ? "あり" : undefined,
    掲載前の承認: approvalSetting,
    掲載を始める検針月: publishFrom && formatJapaneseMonth(publishFrom),
  };
}

/** Gives the settings of a version that a notice's before-and-after table leaves out, under their Japanese labels. */
function getTariffVersionDisplayValues(terms: Terms): DisplayValuesByLabel {
  return {
    料金の根拠: terms.source,
    検針の単位: formatGasVolume(getMeterResolution(terms)),
    見直しの起点となる月: adjustmentDependsOnTariffStart(terms)
      ? formatJapaneseMonth(getFirstPriceReviewMonth(terms))
      : undefined,
    最後の検針月: terms.until && formatJapaneseMonth(terms.until),
    新規のお客さまへの適用開始日: terms.newCustomersFrom && formatJapaneseDay(terms.newCustomersFrom),
    仮定: terms.assumptions.join("／") || undefined,
  };
}

/**
 * Converts a row of a notice's before-and-after table to plain text. If the price table was entered before tax, its
 * amounts are shown before tax too, as the clerk typed them.
 */
function convertNoticeRowToChangedItem([item, before, after]: ChangedTariffClause): ChangedTariffItem {
  const formatAsEntered = (cell: DocumentCell): string => {
    const beforeTax = getAmountBeforeTax(cell);
    return beforeTax ? formatYen(beforeTax) : getCellText(cell);
  };
  return { item, before: formatAsEntered(before), after: formatAsEntered(after) };
}

/**
 * Lists the names, labels and units that were reworded. Skips those of the version itself and of its plans, which have
 * their own rows.
 */
function listRewordedTariffLabels(before: Terms | undefined, after: Terms): ChangedTariffItem[] {
  const isPlanField = (path: NestedKeyPath): boolean => path[0] === "plans" && path.length === 3;
  const renamed = diffTariffVersions(before, after).filter(
    (each) => isWordingDifference(each) && each.path.length > 1 && !isPlanField(each.path),
  );
  const isUnit = ({ path }: ValueDifferenceAtPath): boolean => path.at(-1) === "unit";
  const items = renamed
    .filter((each) => isUnit(each) || (each.before !== null && each.after !== null))
    .map((each) => ({
      item: isUnit(each) ? "単位の表示" : "名称",
      before: each.before ?? EMPTY_CELL_DASH,
      after: each.after ?? EMPTY_CELL_DASH,
    }));
  return before ? listDistinctByKey(items, (item) => JSON.stringify(item)) : [];
}

/**
 * Lists what differs between two versions. If that gives no labelled row at all, it lists the raw keys that differ, so
 * that a real change never looks like no change.
 */
export function listChangedTariffVersionItems(before: Terms | undefined, after: Terms): ChangedTariffItem[] {
  const items = [
    ...listChangedDisplayValues(before && getTariffVersionDisplayValues(before), getTariffVersionDisplayValues(after)),
    ...listChangedTariffClauses(before, after).map(convertNoticeRowToChangedItem),
    ...listRewordedTariffLabels(before, after),
  ];
  if (items.length > 0) return items;
  return diffTariffVersions(before, after)
    .filter(({ path }) => path[0] !== "from")
    .map(({ path, before, after }) => ({
      item: `設定（${path.join(" ")}）`,
      before: before ?? EMPTY_CELL_DASH,
      after: after ?? EMPTY_CELL_DASH,
    }));
}

/** Compares two states of an area, matching versions by their first month. `oldArea` is undefined for a new area. */
export function compareAreaTariffs(oldArea: Area | undefined, newArea: Area): AreaDifferences {
  const startMonths = listDistinct([...(oldArea?.versions ?? []), ...newArea.versions].map(({ from }) => from)).sort();
  const versions = startMonths.flatMap((from): TariffVersionChange[] => {
    const oldCounterpart = oldArea?.versions.find((terms) => terms.from === from);
    const after = newArea.versions.find((terms) => terms.from === from);
    if (!after)
      return [{ from, status: "removed", before: oldCounterpart, after: versionIn(newArea, from), changes: [] }];
    const previous = findTariffVersionBefore(newArea.versions, from);
    const before = oldCounterpart ?? oldArea?.versions.find((terms) => terms.from === previous?.from) ?? previous;
    // A version's deductions and reliefs for earlier months, and its day for new customers, do not carry over to the
    // next version. So they are left out of the comparison.
    const carriedForward = before && { ...dropReductionsBeforeMonth(before, from), newCustomersFrom: undefined };
    const changes = oldCounterpart
      ? listChangedTariffVersionItems(oldCounterpart, after)
      : listChangedTariffVersionItems(carriedForward, dropReductionsBeforeMonth(after, from));
    return oldCounterpart && changes.length === 0
      ? []
      : [{ from, status: oldCounterpart ? "changed" : "added", before, after, changes }];
  });
  return {
    own: listChangedDisplayValues(oldArea && getAreaDisplayValues(oldArea), getAreaDisplayValues(newArea)),
    versions,
  };
}
