import { type Month, monthText } from "../../core/calendar.ts";
import { distinct } from "../../core/lists.ts";
import { volumeText } from "../../notice/japanese.ts";
import { NOTHING, textOf } from "../../notice/view/blocks.ts";
import { type ChangedClause, changedClauses } from "../../notice/view/clauses.ts";
import { differencesIn } from "../../pricing/changes/walk.ts";
import { meterUnitOf, type Terms } from "../../pricing/terms.ts";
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
    最後の検針月: terms.until && monthText(terms.until),
    新規のお客さまへの適用開始日: terms.newCustomersFrom,
    仮定: terms.assumptions.join("／") || undefined,
  };
}

function itemOf([item, before, after]: ChangedClause): ChangedItem {
  return { item, before: textOf(before), after: textOf(after) };
}

export function changedItems(before: Terms | undefined, after: Terms): ChangedItem[] {
  return [
    ...changedWords(before && versionWords(before), versionWords(after)),
    ...changedClauses(before, after).map(itemOf),
  ];
}

export function areaDifferences(old: Area | undefined, now: Area): AreaDifferences {
  const starts = distinct([...(old?.versions ?? []), ...now.versions].map(({ from }) => from)).sort();
  const versions = starts.flatMap((from): VersionChange[] => {
    const same = old?.versions.find((terms) => terms.from === from);
    const after = now.versions.find((terms) => terms.from === from);
    if (!after) return [{ from, status: "removed", before: same, after: versionIn(now, from), changes: [] }];
    const before = same ?? (old ?? now).versions.findLast((terms) => terms.from < from);
    const changes = changedItems(before, after);
    return same && changes.length === 0 ? [] : [{ from, status: same ? "changed" : "added", before, after, changes }];
  });
  return { own: changedWords(old && ownWords(old), ownWords(now)), versions };
}
