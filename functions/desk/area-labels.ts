import { keepTruthy } from "../core/lists.ts";
import { isAreaWithdrawn } from "../ledger/area-index.ts";
import { formatMeterMonth } from "../notice/japanese-format.ts";
import { withReadOnlyStorage } from "../operations/storage/storage.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type Area, getAreaEndMonth } from "../tariff/area.ts";
import { formatBracketedSuffixes } from "./formatting.ts";

// Marks the areas that have ended or are withdrawn, wherever the desk lists areas.

/** An area's tariff, with the mark that follows its name in a list. The mark is empty for an area in service. */
export interface AreaWithClosureLabel extends Area {
  mark: string;
}

export async function addClosureLabelsToAreas(
  workspace: Workspace,
  areas: readonly Area[],
): Promise<AreaWithClosureLabel[]> {
  const indexes = await withReadOnlyStorage(workspace, ({ ledger }) => ledger.readAreaIndexes());
  return areas.map((area) => {
    const index = indexes.get(area.id);
    const state = index && isAreaWithdrawn(index) ? "掲載終了" : formatSupplyEnd(area);
    return { ...area, mark: formatBracketedSuffixes(keepTruthy(state)) };
  });
}

export function formatSupplyEnd(area: Area): string | undefined {
  const lastMonth = getAreaEndMonth(area);
  return lastMonth && `${formatMeterMonth(lastMonth)}で供給終了`;
}
