import { HOLD_CAUSES } from "../../adjust/decision-causes.ts";
import { fingerprintHeldMonth } from "../../adjust/holds/approval-plan.ts";
import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { joinParagraphs } from "../../core/localization.ts";
import { CHANGE_COMMAND_OPTIONS, createWorkspaceWithAuthor, runChangeCommand } from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import {
  buildMonthDecisionScope,
  defineCauseOption,
  MONTH_DECISION_SCOPE_OPTIONS,
  type MonthDecisionCommandOptions,
  TASK_CAUSE_OPTION,
} from "../decision-options.ts";
import { ALLOW_REVISED_STATISTICS_OPTION } from "../options.ts";
import { describeApprovalOrCorrectionTables, describeDecidedMonthsAndAreas } from "../output/decisions.ts";
import { describePricedMonth } from "../output/prices.ts";

interface ApproveCommandOptions extends MonthDecisionCommandOptions {
  allowRevised?: boolean;
}

export const approveCommand: CommandSpec<ApproveCommandOptions> = {
  usage: "approve [area]",
  summary: { en: "Approve a held month, and publish it.", ja: "保留中の月を承認し、掲載します。" },
  options: [
    ...MONTH_DECISION_SCOPE_OPTIONS,
    defineCauseOption(HOLD_CAUSES),
    TASK_CAUSE_OPTION,
    ...CHANGE_COMMAND_OPTIONS,
    ALLOW_REVISED_STATISTICS_OPTION,
  ],
  examples: [
    "approve north --month 2027-01 --expect 3f9a1c27b8e0",
    "approve --all --month 2026-12..2027-01 --cause approval --dry-run",
  ],

  run(context, [area], options) {
    const request = {
      kind: "approve",
      ...buildMonthDecisionScope(area, options),
      task: options.task,
      allowRevised: options.allowRevised,
    } as const;
    return runChangeCommand(context, createWorkspaceWithAuthor(context), request, options, {
      describe({ details: { months } }, isDone) {
        const scope = describeDecidedMonthsAndAreas(months);
        const onlyMonth = months.length === 1 ? months[0] : undefined;
        return joinParagraphs(
          onlyMonth && describePricedMonth(onlyMonth.priced.prices),
          describeApprovalOrCorrectionTables(months.map((held) => ({ ...held, ...held.priced, causes: [] }))),
          isDone
            ? { en: `Approved ${scope.en}.`, ja: `${scope.ja}を承認しました。` }
            : { en: `Would approve ${scope.en}.`, ja: `${scope.ja}が対象です（まだ承認していません）。` },
        );
      },
      toJson: ({ details }) => ({
        approved: details.months.map((held) => ({
          ...held.priced.prices,
          holds: held.holds.map(toHoldJson),
          fingerprint: fingerprintHeldMonth(held),
          breakdown: held.breakdown,
        })),
      }),
      listFailures: ({ details }) => details.failures,
    });
  },
};
