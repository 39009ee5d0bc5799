import { describeAreaMonths, truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { isMonthCorrectable } from "../../adjust/reprice.ts";
import { joinLines, joinParagraphs } from "../../core/localization.ts";
import { CHANGE_COMMAND_OPTIONS, createWorkspaceWithAuthor, runChangeCommand } from "../change-command.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import {
  buildMonthDecisionScope,
  MONTH_DECISION_SCOPE_OPTIONS,
  type MonthDecisionCommandOptions,
  TASK_CAUSE_OPTION,
} from "../decision-options.ts";
import { defineReasonOption } from "../options.ts";
import { describeRepricedMonthDifferences } from "../output/prices.ts";

export const letPublishedPriceStandCommand: CommandSpec<MonthDecisionCommandOptions> = {
  usage: "let-stand [area]",
  summary: {
    en: "Record that a published price stands, although it differs from today's or is in doubt.",
    ja: "今の計算と違う料金や、疑いのある料金を、訂正せずに掲載したままにすると記録します。",
  },
  options: [
    ...MONTH_DECISION_SCOPE_OPTIONS,
    TASK_CAUSE_OPTION,
    defineReasonOption({
      en: "why, for the ledger; the site does not show it",
      ja: "台帳に残す理由（サイトには載りません）",
    }),
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["let-stand north --month 2027-02 --reason 差額は3月分で精算するため"],

  run(context, [area], options) {
    if (!options.reason && !options.dryRun)
      throw new CommandUsageError({
        en: "Say why with --reason.",
        ja: "掲載した金額のままにする理由を、--reason で指定してください。",
      });
    const request = { kind: "let-stand", ...buildMonthDecisionScope(area, options), task: options.task } as const;
    return runChangeCommand(context, createWorkspaceWithAuthor(context), request, options, {
      describe: ({ subject, details }, isDone) =>
        joinParagraphs(
          ...truncateDetailMessages(
            details.differing
              .filter(isMonthCorrectable)
              .map((month) => joinLines(describeAreaMonths([month]), describeRepricedMonthDifferences(month, []))),
          ),
          {
            en: `${subject.en} ${isDone ? "stands" : "would stand"} as published. The task returns only if the figures change again.`,
            ja: `${subject.ja}は、掲載した金額のままに${isDone ? "しました" : "します"}。数値がまた変わったときは、改めてお知らせします。`,
          },
        ),
      toJson: ({ details }) => ({ standing: details.months }),
    });
  },
};
