import { counted } from "../../core/language.ts";
import { restoreLedger } from "../../operations/stores/transfer.ts";
import { type CommandSpec } from "../command.ts";
import { STACK_OPTIONS } from "../options.ts";

export const restore: CommandSpec<{ replace?: boolean }> = {
  usage: "restore <file>",
  summary: { en: "Read an export into an empty ledger.", ja: "控えのファイルから、台帳を戻します。" },
  options: [
    {
      flags: "--replace",
      description: {
        en: "first set the local ledger aside, as when it is damaged or behind the site",
        ja: "このパソコンの今の台帳を、別の場所に移してから戻す（台帳が壊れたときなど）",
      },
      conflicts: "stack",
    },
    ...STACK_OPTIONS,
  ],
  examples: ["restore ledger.jsonl --data restored", "restore ledger.jsonl --stack Gencho"],

  async run({ flags, workspace }, [path = ""], { replace = false }) {
    const items = await restoreLedger(workspace(), path, replace);
    const text = {
      en: `Restored ${counted(items, "item")}. "gencho run${flags}" publishes them.`,
      ja: `${items}件の記録を戻しました。サイトに反映するには、「gencho run${flags}」を実行してください。`,
    };
    return { json: { items }, text };
  },
};
