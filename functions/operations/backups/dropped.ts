import { headed } from "../../adjust/grouping.ts";
import { type Message } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Backup } from "../../ledger/transfer.ts";
import { describeEntered, type EnteredFigure, enteredFigures, retractionsIn } from "../../statistics/entered.ts";
import { type Entry } from "../../statistics/entries.ts";
import { lookAt } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

// The site shows what an older backup lacks of months and withdrawals. What it lacks of typed figures shows nowhere.

/** The figures that count in the present ledger and would not in the backup's, or the reverse. */
export async function describeDropped(workspace: Workspace, backup: Backup): Promise<Message | undefined> {
  const entries = await lookAt(workspace, ({ ledger }) => ledger.statistics()).catch((error: unknown) => {
    if (error instanceof Refusal) return [];
    throw error;
  });
  const standing = (all: readonly Entry[]): Map<string, EnteredFigure> =>
    new Map(enteredFigures(all).map((figure) => [describeEntered(figure).en, figure]));
  const now = standing(entries);
  const then = standing(await backup.outline.statistics());
  const takenBack = retractionsIn(entries).map(({ figure, label }) => describeEntered({ ...figure, label }).en);
  const lines = [...new Map([...then, ...now])].flatMap(([key, figure]) => {
    const own = now.get(key)?.value;
    const restored = then.get(key)?.value;
    if (own === restored || (own === undefined && !takenBack.includes(key))) return [];
    const { en, ja } = describeEntered(figure);
    return {
      en: `${en}: ${restored ?? "none"}, in place of ${own ?? "none"}`,
      ja: `${ja}：${own ?? "なし"} → ${restored ?? "なし"}`,
    };
  });
  if (lines.length === 0) return undefined;
  const heading = {
    en: "These figures were imported or taken back after the backup, and are now as it has them. Repeat that before the next run:",
    ja: "控えの後で入力や取り消しをした次の値は、控えの内容に戻りました。次に計算する前に、同じ操作をやり直してください。",
  };
  return headed(heading, lines);
}
