import { type VNode } from "preact";
import { type ChangedTariffItem } from "../../adjust/area-differences.ts";
import {
  BILL_EFFECT_COLUMN_HEADINGS,
  describeBillEffectAssumptions,
  describeHouseholdBillEffect,
  formatBillEffectRow,
  type TariffChangeBillEffects,
} from "../../operations/areas/bill-effects.ts";
import {
  type AreaChange,
  describeChangedMonths,
  describeTariffVersionChangeKind,
} from "../../operations/areas/proposed-change.ts";
import { DeskTable } from "./layout.tsx";

/** Shows what a plan would add to or change in one area's tariff, version by version. */
export function AreaTariffChangesPanel({
  change: { area, name, status, own: areaLevelChanges, versions, household, months },
  isOpen,
}: {
  change: AreaChange;
  isOpen: boolean;
}): VNode {
  const isNew = status === "added";
  const renderChangedItems = (caption: string, changes: readonly ChangedTariffItem[]): VNode | null => {
    const rows = changes.map(({ item, before, after }) => (isNew ? [item, after] : [item, before, after]));
    return rows.length > 0 ? (
      <DeskTable caption={caption} columns={isNew ? ["項目", "内容"] : ["項目", "旧", "新"]} rows={rows} />
    ) : null;
  };
  return (
    <details class="panel" open={isOpen}>
      <summary>
        {`${isNew ? "追加" : "変更"}：${name}（${area}）`}
        {!isNew && <span class="note">{describeChangedMonths({ months }).ja}</span>}
        {household && <span class="note">{describeHouseholdBillEffect(household).ja}</span>}
      </summary>
      {!isNew && renderChangedItems(name, areaLevelChanges)}
      {versions.map((version) => (
        <div key={version.from}>
          <h3>{describeTariffVersionChangeKind(version).ja}</h3>
          {renderChangedItems(`${name}　${describeTariffVersionChangeKind(version).ja}`, version.changes)}
          {version.effects && <EffectOnBillsTable name={name} effects={version.effects} />}
        </div>
      ))}
    </details>
  );
}

function EffectOnBillsTable({ name, effects }: { name: string; effects: TariffChangeBillEffects }): VNode | null {
  if (effects.plans.length === 0) return null;
  return (
    <>
      <p>{describeBillEffectAssumptions(effects).ja}</p>
      <DeskTable
        caption={`${name}のガス料金`}
        columns={BILL_EFFECT_COLUMN_HEADINGS.map(({ ja }) => ja)}
        rows={effects.plans.map(formatBillEffectRow)}
        numericColumns={[1, 2, 3, 4]}
      />
    </>
  );
}
