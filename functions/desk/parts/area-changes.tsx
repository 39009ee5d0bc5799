import { type VNode } from "preact";
import { type AreaChange, describeVersion } from "../../operations/areas/change.ts";
import { type ChangedItem } from "../../operations/areas/differences.ts";
import {
  describeBasis,
  describeEffect,
  EFFECT_COLUMNS,
  type Effects,
  effectRow,
} from "../../operations/areas/effect.ts";
import { List } from "./layout.tsx";

export function AreaChanges({
  change: { area, name, status, own, versions, household },
  isOpen,
}: {
  change: AreaChange;
  isOpen: boolean;
}): VNode {
  const isNew = status === "added";
  const items = (caption: string, changes: readonly ChangedItem[]): VNode | null => {
    const rows = changes.map(({ item, before, after }) => (isNew ? [item, after] : [item, before, after]));
    return rows.length > 0 ? (
      <List caption={caption} columns={isNew ? ["項目", "内容"] : ["項目", "旧", "新"]} rows={rows} />
    ) : null;
  };
  return (
    <details class="panel" open={isOpen}>
      <summary>
        {`${isNew ? "追加" : "変更"}：${name}（${area}）`}
        {household && <span class="note">{describeEffect(household).ja}</span>}
      </summary>
      {!isNew && items(name, own)}
      {versions.map((version) => (
        <div key={version.from}>
          <h3>{describeVersion(version).ja}</h3>
          {items(`${name}　${describeVersion(version).ja}`, version.changes)}
          {version.effects && <Bills name={name} effects={version.effects} />}
        </div>
      ))}
    </details>
  );
}

function Bills({ name, effects }: { name: string; effects: Effects }): VNode | null {
  if (effects.plans.length === 0) return null;
  return (
    <>
      <p>{describeBasis(effects).ja}</p>
      <List
        caption={`${name}のガス料金`}
        columns={EFFECT_COLUMNS.map(({ ja }) => ja)}
        rows={effects.plans.map(effectRow)}
        figures={[1, 2, 3, 4]}
      />
    </>
  );
}
