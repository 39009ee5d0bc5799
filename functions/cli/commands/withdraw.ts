import { joinSentences } from "../../core/localization.ts";
import { withdrawOrReinstateAreaNotices } from "../../operations/site/withdraw.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { AUTHOR_NAME_OPTION, requireChangeAuthor } from "../decision-options.ts";
import { AWS_STACK_OPTIONS, defineOption, defineReasonOption } from "../options.ts";

export const withdrawAreaCommand: CommandSpec<{ reason?: string; undo?: boolean; yes?: boolean }> = {
  usage: "withdraw <area>",
  summary: { en: "Take an area off the site, or reinstate it.", ja: "区域の掲載を終了します。再開もできます。" },
  options: [
    defineReasonOption({
      en: "why, for the ledger; the site does not show it",
      ja: "台帳に残す理由（サイトには載りません）",
    }),
    defineOption("--undo", { en: "reinstate the area", ja: "掲載を再開する" }),
    defineOption("--yes", { en: "at a terminal, do not ask first", ja: "実行前の確認を省く" }),
    AUTHOR_NAME_OPTION,
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["withdraw 101 --reason 供給終了のため", "withdraw 101 --undo"],
  async run(context, [idOrName = ""], { reason, undo, yes }) {
    if (!undo && reason === undefined)
      throw new CommandUsageError({
        en: "Say why with --reason.",
        ja: "掲載を終了する理由を、--reason で指定してください。",
      });
    const workspace = context.createWorkspace();
    const withdrawal = { ...requireChangeAuthor(context), reason: reason ?? "", undoes: undo || undefined };
    const { failures, ...result } = await withdrawOrReinstateAreaNotices(
      workspace,
      idOrName,
      withdrawal,
      yes ? undefined : (removal) => context.reporter.confirm(removal),
    );
    const name = describeAreaName({ id: result.area, name: result.name });
    const undoCommandLine = `gencho withdraw ${result.area} --undo${context.flags}`;
    const text = joinSentences(
      undo
        ? {
            en: `${name.en} is on the site. The next run prices any month that it has missed.`,
            ja: `${name.ja}は、掲載中になりました。休止中の月は、次回の実行で計算します。`,
          }
        : {
            en: `${name.en} is withdrawn. To reinstate it: ${undoCommandLine}`,
            ja: `${name.ja}の掲載を終了しました。再開するには「${undoCommandLine}」を実行します。`,
          },
      !result.changed && { en: "Nothing needed to change.", ja: "（すでにこの状態でした）" },
    );
    return { json: { ...result, withdrawn: !undo }, text, failures };
  },
};
