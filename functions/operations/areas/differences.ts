import { dayText, type Month, monthText } from "../../core/calendar.ts";
import { distinct, distinctBy } from "../../core/lists.ts";
import { volumeText, yenText } from "../../notice/japanese.ts";
import { beforeTaxIn, type Cell, NOTHING, textOf } from "../../notice/view/blocks.ts";
import { type ChangedClause, changedClauses } from "../../notice/view/clauses.ts";
import { fromMonth, isWording, versionDifferences } from "../../pricing/changes/versions.ts";
import { differencesIn, type KeyDifference, type KeyPath } from "../../pricing/changes/walk.ts";
import { countsReviews, meterUnitOf, type Terms } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";

// What differs between two states of an area's file, in the notice's own words.

export interface ChangedItem {
  item: string;
  before: string;
  after: string;
}

export interface VersionChange {
  from: Month;
  status: "added" | "changed" | "removed";
  /** What was in force in that month, or else the last version before it. */
  before?: Terms;
  after?: Terms;
  changes: ChangedItem[];
}

export interface AreaDifferences {
  /** Of what is no version's. */
  own: ChangedItem[];
  versions: VersionChange[];
}

type Said = Record<string, string | undefined>;

export function changedWords(before: Said | undefined, after: Said): ChangedItem[] {
  return differencesIn(before, after).map(({ path, before, after }) => ({
    item: path.join(),
    before: before ?? NOTHING,
    after: after ?? NOTHING,
  }));
}

function ownWords({ name, retailer, sample, approval, waivesApproval }: Area): Said {
  const ownApproval = waivesApproval ? "不要" : approval && "必要";
  return { 区域名: name, 事業者名: retailer, 見本の表示: sample ? "あり" : undefined, 掲載前の承認: ownApproval };
}

/** What no clause of a notice says. */
function versionWords(terms: Terms): Said {
  return {
    料金の根拠: terms.source,
    検針の単位: volumeText(meterUnitOf(terms)),
    見直しの起点となる月: countsReviews(terms) ? monthText(terms.from) : undefined,
    最後の検針月: terms.until && monthText(terms.until),
    新規のお客さまへの適用開始日: terms.newCustomersFrom && dayText(terms.newCustomersFrom),
    仮定: terms.assumptions.join("／") || undefined,
  };
}

/** In the table's own terms, as the clerk has typed them. */
function itemOf([item, before, after]: ChangedClause): ChangedItem {
  const asTyped = (cell: Cell): string => {
    const beforeTax = beforeTaxIn(cell);
    return beforeTax ? yenText(beforeTax) : textOf(cell);
  };
  return { item, before: asTyped(before), after: asTyped(after) };
}

/** A name or a label that has become another. Those of the version and of its plans have rows of their own. */
function renamings(before: Terms | undefined, after: Terms): ChangedItem[] {
  const isOfAPlan = (path: KeyPath): boolean => path[0] === "plans" && path.length === 3;
  const renamed = versionDifferences(before, after).filter(
    (each) => isWording(each) && each.path.length > 1 && !isOfAPlan(each.path),
  );
  const isUnit = ({ path }: KeyDifference): boolean => path.at(-1) === "unit";
  const items = renamed
    .filter((each) => isUnit(each) || (each.before !== null && each.after !== null))
    .map((each) => ({
      item: isUnit(each) ? "単位の表示" : "名称",
      before: each.before ?? NOTHING,
      after: each.after ?? NOTHING,
    }));
  return before ? distinctBy(items, (item) => JSON.stringify(item)) : [];
}

/** Where no row words a difference, its key is shown, so that a change never looks like none. */
export function changedItems(before: Terms | undefined, after: Terms): ChangedItem[] {
  const items = [
    ...changedWords(before && versionWords(before), versionWords(after)),
    ...changedClauses(before, after).map(itemOf),
    ...renamings(before, after),
  ];
  if (items.length > 0) return items;
  return versionDifferences(before, after)
    .filter(({ path }) => path[0] !== "from")
    .map(({ path, before, after }) => ({
      item: `設定（${path.join(" ")}）`,
      before: before ?? NOTHING,
      after: after ?? NOTHING,
    }));
}

export function areaDifferences(old: Area | undefined, now: Area): AreaDifferences {
  const starts = distinct([...(old?.versions ?? []), ...now.versions].map(({ from }) => from)).sort();
  const versions = starts.flatMap((from): VersionChange[] => {
    const same = old?.versions.find((terms) => terms.from === from);
    const after = now.versions.find((terms) => terms.from === from);
    if (!after) return [{ from, status: "removed", before: same, after: versionIn(now, from), changes: [] }];
    const before = same ?? (old ?? now).versions.findLast((terms) => terms.from < from);
    // What a version took off in earlier months, or gave to new customers, is no part of the next.
    const ahead = before && { ...fromMonth(before, from), newCustomersFrom: undefined };
    const changes = same ? changedItems(same, after) : changedItems(ahead, fromMonth(after, from));
    return same && changes.length === 0 ? [] : [{ from, status: same ? "changed" : "added", before, after, changes }];
  });
  return { own: changedWords(old && ownWords(old), ownWords(now)), versions };
}
