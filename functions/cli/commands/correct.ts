import { CORRECTION_CAUSES } from "../../adjust/decision-causes.ts";
import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { joinLines, joinParagraphs, keepUntranslated, type Message } from "../../core/localization.ts";
import { type PlannedCorrection } from "../../operations/decisions/correct.ts";
import { CHANGE_COMMAND_OPTIONS, createWorkspaceWithAuthor, runChangeCommand } from "../change-command.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import {
  buildMonthDecisionScope,
  defineCauseOption,
  MONTH_DECISION_SCOPE_OPTIONS,
  type MonthDecisionCommandOptions,
} from "../decision-options.ts";
import { defineReasonOption } from "../options.ts";
import { describeApprovalOrCorrectionTables, describeDecidedMonthsAndAreas } from "../output/decisions.ts";
import { describeRepricedMonthDifferences } from "../output/prices.ts";

export const correctPublishedMonthCommand: CommandSpec<MonthDecisionCommandOptions> = {
  usage: "correct [area]",
  summary: {
    en: "Record a month's next revision from today's tariffs, and publish it as a correction (訂正).",
    ja: "掲載済みの月を今の設定で計算し直し、訂正として掲載します。",
  },
  options: [
    ...MONTH_DECISION_SCOPE_OPTIONS,
    defineCauseOption(CORRECTION_CAUSES),
    ...CHANGE_COMMAND_OPTIONS,
    defineReasonOption({ en: "why, in Japanese; customers read it", ja: "訂正の理由（そのままお知らせに載ります）" }),
  ],
  examples: [
    "correct north --month 2027-01 --reason 基準単位料金に誤りがあったため",
    "correct --all --month 2027-01 --cause subsidy --dry-run",
  ],

  run(context, [area], options) {
    if (!options.reason && !options.dryRun)
      throw new CommandUsageError({
        en: "Say why with --reason. It is printed on the notice.",
        ja: "訂正の理由を --reason で指定してください。そのままお知らせに載ります。",
      });
    const includesWording = options.cause?.every((cause) => cause === "wording");
    const request = { kind: "correct", ...buildMonthDecisionScope(area, options), includesWording } as const;
    return runChangeCommand(context, createWorkspaceWithAuthor(context), request, options, {
      describe({ details: { months } }, isDone) {
        const scope = describeDecidedMonthsAndAreas(months);
        const onlyMonth = months.length === 1 ? months[0] : undefined;
        return joinParagraphs(
          onlyMonth && describeCorrectionDetails(onlyMonth),
          describeApprovalOrCorrectionTables(months),
          isDone
            ? { en: `Corrected ${scope.en}.`, ja: `${scope.ja}を訂正しました。` }
            : { en: `Would correct ${scope.en}.`, ja: `${scope.ja}が対象です（まだ訂正していません）。` },
        );
      },
      toJson: ({ details }) => ({
        corrected: details.months.map(({ area, month, revision, differences, edits, causes, holds }) => {
          return { area, month, revision, differences, edits, causes, holds: holds.map(toHoldJson) };
        }),
      }),
      listFailures: ({ details }) => details.failures,
    });
  },
};

function describeCorrectionDetails(correction: PlannedCorrection): Message {
  const { revision, prices } = correction;
  const areaAndMonth = describeAreaMonths([correction]);
  return joinLines(
    { en: `${areaAndMonth.en}, revision ${revision}`, ja: `${areaAndMonth.ja}（第${revision}版）` },
    correction.differences.length + correction.edits.length > 0
      ? describeRepricedMonthDifferences(correction, prices.plans)
      : {
          en: "  Only the wording changes. Every figure stays the same.",
          ja: "  名称などの記載だけが変わり、金額は変わりません。",
        },
    ...correction.rewordedItems.map(({ item, before, after }) => keepUntranslated(`  ${item}: ${before} → ${after}`)),
  );
}
