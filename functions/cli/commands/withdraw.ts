import { type ChangePlan } from "../../adjust/change-plan.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import {
  CHANGE_COMMAND_OPTIONS,
  type ChangeCommandOptions,
  createWorkspaceWithAuthor,
  runChangeCommand,
} from "../change-command.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { defineOption, defineReasonOption } from "../options.ts";

export const withdrawAreaCommand: CommandSpec<{ undo?: boolean } & ChangeCommandOptions> = {
  usage: "withdraw <area>",
  summary: { en: "Take an area off the site, or reinstate it.", ja: "区域の掲載を終了します。再開もできます。" },
  options: [
    defineReasonOption({
      en: "why, for the ledger; the site does not show it",
      ja: "台帳に残す理由（サイトには載りません）",
    }),
    defineOption("--undo", { en: "reinstate the area", ja: "掲載を再開する" }),
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["withdraw 101 --reason 供給終了のため", "withdraw 101 --undo"],
  run(context, [area = ""], { undo = false, ...options }) {
    if (!undo && !options.dryRun && options.reason === undefined)
      throw new CommandUsageError({
        en: "Say why with --reason.",
        ja: "掲載を終了する理由を、--reason で指定してください。",
      });
    const request: ChangeRequestOfKind<"withdraw" | "reinstate"> = { kind: undo ? "reinstate" : "withdraw", area };
    return runChangeCommand(context, createWorkspaceWithAuthor(context), request, options, {
      describe: (plan, isDone) =>
        joinSentences(
          isDone ? describeAreaWithdrawalResult(plan, undo, context.flags) : describePlannedAreaWithdrawal(plan, undo),
          isDone && plan.changesNothing && { en: "Nothing needed to change.", ja: "（すでにこの状態でした）" },
        ),
      toJson: ({ details, changesNothing }) => ({ ...details, changed: !changesNothing, withdrawn: !undo }),
    });
  },
};

function describePlannedAreaWithdrawal({ subject }: ChangePlan, undo: boolean): LocalizedText {
  return {
    en: `Would ${undo ? "reinstate" : "withdraw"} ${subject.en}.`,
    ja: `${subject.ja}の掲載を${undo ? "再開" : "終了"}します。`,
  };
}

function describeAreaWithdrawalResult(
  { subject, details }: ChangePlanOfKind<"withdraw">,
  undo: boolean,
  flags: string,
): LocalizedText {
  if (undo)
    return {
      en: `${subject.en} is on the site. The next run prices any month that it has missed.`,
      ja: `${subject.ja}は、掲載中になりました。休止中の月は、次回の実行で計算します。`,
    };
  const undoCommandLine = `gencho withdraw ${details.area} --undo${flags}`;
  return {
    en: `${subject.en} is withdrawn. To reinstate it: ${undoCommandLine}`,
    ja: `${subject.ja}の掲載を終了しました。再開するには「${undoCommandLine}」を実行します。`,
  };
}
