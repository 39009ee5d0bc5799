import { sentences } from "../../core/language.ts";
import { withdrawArea } from "../../operations/site/withdraw.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { BY_OPTION, signatureOf } from "../decision-options.ts";
import { option, reasonOption, STACK_OPTIONS } from "../options.ts";

export const withdraw: CommandSpec<{ reason?: string; undo?: boolean; yes?: boolean }> = {
  usage: "withdraw <area>",
  summary: { en: "Take an area off the site, or put it back.", ja: "区域の掲載を終了します。再開もできます。" },
  options: [
    reasonOption({
      en: "why, for the ledger; the site does not show it",
      ja: "台帳に残す理由（サイトには載りません）",
    }),
    option("--undo", { en: "put the area back", ja: "掲載を再開する" }),
    option("--yes", { en: "at a terminal, do not ask first", ja: "実行前の確認を省く" }),
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["withdraw 101 --reason 供給終了のため", "withdraw 101 --undo"],
  async run(call, [idOrName = ""], { reason, undo, yes }) {
    if (!undo && reason === undefined)
      throw new WrongCall({ en: "Say why with --reason.", ja: "掲載を終了する理由を、--reason で指定してください。" });
    const workspace = call.workspace();
    const withdrawal = { ...signatureOf(call), reason: reason ?? "", undoes: undo || undefined };
    const { failures, ...result } = await withdrawArea(
      workspace,
      idOrName,
      withdrawal,
      yes ? undefined : (removal) => call.messenger.confirm(removal),
    );
    const name = areaWords({ id: result.area, name: result.name });
    const back = `gencho withdraw ${result.area} --undo${call.flags}`;
    const text = sentences(
      undo
        ? {
            en: `${name.en} is on the site. The next run prices any month that it has missed.`,
            ja: `${name.ja}は、掲載中になりました。休止中の月は、次回の実行で計算します。`,
          }
        : {
            en: `${name.en} is withdrawn. To bring it back: ${back}`,
            ja: `${name.ja}の掲載を終了しました。再開するには「${back}」を実行します。`,
          },
      !result.changed && { en: "It was so already.", ja: "（すでにこの状態でした）" },
    );
    return { json: { ...result, withdrawn: !undo }, text, failures };
  },
};
