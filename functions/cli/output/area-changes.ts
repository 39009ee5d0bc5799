import { type ChangedTariffItem } from "../../adjust/area-differences.ts";
import { joinLines, type Message, prefixWithLabel } from "../../core/localization.ts";
import {
  BILL_EFFECT_COLUMN_HEADINGS,
  describeBillEffectAssumptions,
  formatBillEffectRow,
  type TariffChangeBillEffects,
} from "../../operations/areas/bill-effects.ts";
import {
  type AreaChange,
  describeChangedMonths,
  describeTariffVersionChangeKind,
} from "../../operations/areas/proposed-change.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { buildTerminalTable } from "./tables.ts";

const CHANGE_TABLE_HEADINGS = [
  { en: "Item", ja: "項目" },
  { en: "Old", ja: "旧" },
  { en: "New", ja: "新" },
];

/** Describes what changes in one area's tariff, and how that changes bills. Returns undefined for an unchanged area. */
export function describeAreaChange({
  area: id,
  name,
  status,
  own: areaLevelChanges,
  versions,
  months,
}: AreaChange): Message | undefined {
  if (status === "unchanged") return undefined;
  const isNew = status === "added";
  const describeChangedItems = (changes: readonly ChangedTariffItem[]): Message | false => {
    const rows = changes.map(({ item, before, after }) => (isNew ? [item, after] : [item, before, after]));
    return rows.length > 0 && buildTerminalTable(isNew ? rows : [CHANGE_TABLE_HEADINGS, ...rows]);
  };
  const describeEffectOnBills = (effects: TariffChangeBillEffects | undefined): Message | undefined =>
    effects?.plans.length
      ? joinLines(
          describeBillEffectAssumptions(effects),
          buildTerminalTable([BILL_EFFECT_COLUMN_HEADINGS, ...effects.plans.map(formatBillEffectRow)]),
        )
      : undefined;
  return joinLines(
    prefixWithLabel(describeAreaName({ id, name }), isNew ? { en: "new", ja: "追加" } : { en: "changed", ja: "変更" }),
    !isNew && describeChangedMonths({ months }),
    !isNew && describeChangedItems(areaLevelChanges),
    ...versions.map((version) =>
      joinLines(
        describeTariffVersionChangeKind(version),
        describeChangedItems(version.changes),
        describeEffectOnBills(version.effects),
      ),
    ),
  );
}
