import { labelled, type Message, onLines } from "../../core/language.ts";
import { type AreaChange, describeVersion } from "../../operations/areas/change.ts";
import { type ChangedItem } from "../../operations/areas/differences.ts";
import { describeBasis, EFFECT_COLUMNS, type Effects, effectRow } from "../../operations/areas/effect.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { table } from "./layout.ts";

const HEADER = [
  { en: "Item", ja: "項目" },
  { en: "Old", ja: "旧" },
  { en: "New", ja: "新" },
];

export function areaChangeText({ area: id, name, status, own, versions }: AreaChange): Message | undefined {
  if (status === "unchanged") return undefined;
  const isNew = status === "added";
  const items = (changes: readonly ChangedItem[]): Message | false => {
    const rows = changes.map(({ item, before, after }) => (isNew ? [item, after] : [item, before, after]));
    return rows.length > 0 && table(isNew ? rows : [HEADER, ...rows]);
  };
  const bills = (effects: Effects | undefined): Message | undefined =>
    effects?.plans.length
      ? onLines(describeBasis(effects), table([EFFECT_COLUMNS, ...effects.plans.map(effectRow)]))
      : undefined;
  return onLines(
    labelled(areaWords({ id, name }), isNew ? { en: "new", ja: "追加" } : { en: "changed", ja: "変更" }),
    !isNew && items(own),
    ...versions.map((version) => onLines(describeVersion(version), items(version.changes), bills(version.effects))),
  );
}
