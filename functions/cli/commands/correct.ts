import { CORRECTION_CAUSES } from "../../adjust/decision-causes.ts";
import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { joinLines, joinParagraphs, type Message } from "../../core/localization.ts";
import {
  type CorrectionDecision,
  correctPublishedMonths,
  fingerprintCorrections,
} from "../../operations/decisions/correct.ts";
import { describeDecisionAreasAndMonths } from "../../operations/decisions/decision.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import {
  type ApproveOrCorrectOptions,
  buildApproveOrCorrectOptions,
  buildApproveOrCorrectRequest,
} from "../decision-options.ts";
import { defineReasonOption } from "../options.ts";
import { describeDecisionScope, describeDecisionTables } from "../output/decisions.ts";
import { describeDifferencesFromRecord } from "../output/prices.ts";

export const correctCommand: CommandSpec<ApproveOrCorrectOptions & { reason?: string }> = {
  usage: "correct [area]",
  summary: {
    en: "Record a month's next revision from today's tariffs, and publish it as a correction (訂正).",
    ja: "掲載済みの月を今の設定で計算し直し、訂正として掲載します。",
  },
  options: [
    ...buildApproveOrCorrectOptions(CORRECTION_CAUSES),
    defineReasonOption({ en: "why, in Japanese; customers read it", ja: "訂正の理由（そのままお知らせに載ります）" }),
  ],
  examples: [
    "correct north --month 2027-01 --reason 基準単位料金に誤りがあったため",
    "correct --all --month 2027-01 --cause subsidy --dry-run",
  ],

  async run(context, [area], options) {
    const { reason = "", dryRun = false, expect } = options;
    if (!reason && !dryRun)
      throw new CommandUsageError({
        en: "Say why with --reason. It is printed on the notice.",
        ja: "訂正の理由を --reason で指定してください。そのままお知らせに載ります。",
      });
    const request = buildApproveOrCorrectRequest(context, area, options);
    const { decisions, filesWritten, failures } = await correctPublishedMonths(context.createWorkspace(), {
      ...request,
      reason,
      expect,
    });
    const fingerprint = fingerprintCorrections(decisions);

    const corrected = decisions.map(({ area, month, fields: { revision }, differences, edits, causes, holds }) => {
      return { area: area.id, month, revision, differences, edits, causes, holds: holds.map(toHoldJson) };
    });
    const onlyDecision = decisions.length === 1 ? decisions[0] : undefined;
    const scope = describeDecisionScope(decisions);
    const preview = {
      en: `Would correct ${scope.en}. To publish only these figures, add --expect ${fingerprint}.`,
      ja: `${scope.ja}が対象です（まだ訂正していません）。この内容で訂正するには、--dry-run を --expect ${fingerprint} に替えて実行してください。`,
    };
    const outcome = dryRun ? preview : { en: `Corrected ${scope.en}.`, ja: `${scope.ja}を訂正しました。` };
    const text = joinParagraphs(
      onlyDecision && describeCorrectionDetails(onlyDecision),
      describeDecisionTables(decisions),
      outcome,
    );
    return { json: { corrected, fingerprint, dryRun, filesWritten }, text, failures };
  },
};

function describeCorrectionDetails(correction: CorrectionDecision): Message {
  const { fields, prices } = correction;
  const areaAndMonth = describeDecisionAreasAndMonths([correction]);
  return joinLines(
    { en: `${areaAndMonth.en}, revision ${fields.revision}`, ja: `${areaAndMonth.ja}（第${fields.revision}版）` },
    correction.differences.length + correction.edits.length > 0
      ? describeDifferencesFromRecord(correction, prices.plans)
      : {
          en: "  Only the wording changes. Every figure stays the same.",
          ja: "  名称などの記載だけが変わり、金額は変わりません。",
        },
  );
}
