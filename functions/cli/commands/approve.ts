import { HOLD_CAUSES } from "../../adjust/decision-causes.ts";
import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { joinParagraphs } from "../../core/localization.ts";
import { approveHeldMonths, fingerprintApprovals } from "../../operations/decisions/approve.ts";
import { type CommandSpec } from "../command-spec.ts";
import {
  type ApproveOrCorrectOptions,
  buildApproveOrCorrectOptions,
  buildApproveOrCorrectRequest,
} from "../decision-options.ts";
import { ALLOW_REVISED_STATISTICS_OPTION } from "../options.ts";
import { describeDecisionScope, describeDecisionTables } from "../output/decisions.ts";
import { describePricedMonth } from "../output/prices.ts";

interface ApproveCommandOptions extends ApproveOrCorrectOptions {
  allowRevised?: boolean;
}

export const approveCommand: CommandSpec<ApproveCommandOptions> = {
  usage: "approve [area]",
  summary: { en: "Approve a held month, and publish it.", ja: "保留中の月を承認し、掲載します。" },
  options: [...buildApproveOrCorrectOptions(HOLD_CAUSES), ALLOW_REVISED_STATISTICS_OPTION],
  examples: [
    "approve north --month 2027-01 --expect 3f9a1c27b8e0",
    "approve --all --month 2026-12..2027-01 --cause approval --dry-run",
  ],

  async run(context, [area], options) {
    const { expect, dryRun = false, allowRevised = false } = options;

    const request = {
      ...buildApproveOrCorrectRequest(context, area, options),
      allowRevised,
      expect: expect?.split(","),
    };
    const { decisions, filesWritten, failures } = await approveHeldMonths(context.createWorkspace(), request);

    const fingerprint = fingerprintApprovals(decisions);
    const scope = describeDecisionScope(decisions);
    const approved = decisions.map(({ prices, holds, fingerprint, breakdown }) => ({
      ...prices,
      holds: holds.map(toHoldJson),
      fingerprint,
      breakdown,
    }));
    const onlyDecision = decisions.length === 1 ? decisions[0] : undefined;
    const preview = {
      en: `Would approve ${scope.en}. To approve only these figures, add --expect ${fingerprint}.`,
      ja: `${scope.ja}が対象です（まだ承認していません）。この内容で承認するには、--dry-run を --expect ${fingerprint} に替えて実行してください。`,
    };
    const outcome = dryRun ? preview : { en: `Approved ${scope.en}.`, ja: `${scope.ja}を承認しました。` };
    const text = joinParagraphs(
      onlyDecision && describePricedMonth(onlyDecision.prices),
      describeDecisionTables(decisions),
      outcome,
    );
    return { json: { approved, fingerprint, dryRun, filesWritten }, text, failures };
  },
};
