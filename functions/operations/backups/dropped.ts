import { headed } from "../../adjust/grouping.ts";
import { type Message, type Words } from "../../core/language.ts";
import { unlessRefused } from "../../core/refusal.ts";
import { type AreaIndex, indexIn, isWithdrawn, turnOf } from "../../ledger/area-index.ts";
import { type Backup } from "../../ledger/transfer.ts";
import { describeEntered, type EnteredFigure, enteredFigures, retractionsIn } from "../../statistics/entered.ts";
import { type Entry } from "../../statistics/entries.ts";
import { lookAt } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";

// What an older backup lacks of typed figures shows nowhere on the site, nor does a return that has not reached it.

/** What was done in the present ledger, and is undone by the backup's. Undefined where that is nothing, or cannot be read. */
export async function describeDropped(workspace: Workspace, { outline }: Backup): Promise<Message | undefined> {
  const compare = async ({ ledger }: Stores): Promise<Words[]> => [
    ...figuresUndone(await ledger.statistics(), await outline.statistics()),
    ...turnsUndone(await ledger.indexes(), await outline.indexes()),
  ];
  const lines = (await unlessRefused(lookAt(workspace, compare))) ?? [];
  const heading = {
    en: "These were changed after the backup, and are now as it has them. Repeat the changes before the next run:",
    ja: "控えの後で変更した次のものは、控えの内容に戻りました。次に計算する前に、同じ操作をやり直してください。",
  };
  return lines.length > 0 ? headed(heading, lines) : undefined;
}

function figuresUndone(present: readonly Entry[], restored: readonly Entry[]): Words[] {
  const standing = (all: readonly Entry[]): Map<string, EnteredFigure> =>
    new Map(enteredFigures(all).map((figure) => [describeEntered(figure).en, figure]));
  const now = standing(present);
  const then = standing(restored);
  const takenBack = retractionsIn(present).map(({ figure, label }) => describeEntered({ ...figure, label }).en);
  return [...new Map([...then, ...now])].flatMap(([key, figure]) => {
    const own = now.get(key)?.value;
    const old = then.get(key)?.value;
    if (own === old || (own === undefined && !takenBack.includes(key))) return [];
    const { en, ja } = describeEntered(figure);
    return {
      en: `${en}: ${old ?? "none"}, in place of ${own ?? "none"}`,
      ja: `${ja}：${own ?? "なし"} → ${old ?? "なし"}`,
    };
  });
}

function turnsUndone(present: ReadonlyMap<string, AreaIndex>, restored: ReadonlyMap<string, AreaIndex>): Words[] {
  const turned = [...present.values()].filter((index) => turnOf(index) > turnOf(indexIn(restored, index.area)));
  return turned
    .filter((index) => isWithdrawn(index) !== isWithdrawn(indexIn(restored, index.area)))
    .map((index) =>
      isWithdrawn(index)
        ? { en: `${index.area}: its withdrawal`, ja: `区域コード ${index.area}：掲載の終了` }
        : { en: `${index.area}: its return to the site`, ja: `区域コード ${index.area}：掲載の再開` },
    );
}
