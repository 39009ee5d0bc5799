import { CHANGE_CAUSES } from "../../adjust/causes.ts";
import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { type Message, onLines, paragraphs } from "../../core/language.ts";
import { type Correction, correctMonths, fingerprintOfCorrections } from "../../operations/decisions/correct.ts";
import { describeDecided } from "../../operations/decisions/decision.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { type DecisionOptions, decisionOptions, decisionRequest } from "../decision-options.ts";
import { reasonOption } from "../options.ts";
import { decisionsText, extentOf } from "../text/decisions.ts";
import { differencesText } from "../text/prices.ts";

export const correct: CommandSpec<DecisionOptions & { reason?: string }> = {
  usage: "correct [area]",
  summary: {
    en: "Record a month's next revision from today's tariffs, and publish it as 訂正.",
    ja: "掲載済みの月を今の設定で計算し直し、訂正として掲載します。",
  },
  options: [
    ...decisionOptions(CHANGE_CAUSES),
    reasonOption({ en: "why, in Japanese; customers read it", ja: "訂正の理由（そのままお知らせに載ります）" }),
  ],
  examples: [
    "correct north --month 2027-01 --reason 基準単位料金に誤りがあったため",
    "correct --all --month 2027-01 --cause subsidy --dry-run",
  ],

  async run(call, [area], options) {
    const { reason = "", dryRun = false, expect } = options;
    if (!reason && !dryRun)
      throw new WrongCall({
        en: "Say why with --reason. It is printed on the notice.",
        ja: "訂正の理由を --reason で指定してください。そのままお知らせに載ります。",
      });
    const request = decisionRequest(call, area, options);
    const { decisions, filesWritten, failures } = await correctMonths(call.workspace(), { ...request, reason, expect });
    const fingerprint = fingerprintOfCorrections(decisions);

    const corrected = decisions.map(({ area, month, fields: { revision }, differences, edits, causes, holds }) => {
      return { area: area.id, month, revision, differences, edits, causes, holds: holds.map(holdJson) };
    });
    const [first, another] = decisions;
    const extent = extentOf(decisions);
    const preview = {
      en: `Would correct ${extent.en}. To publish just these figures, add --expect ${fingerprint}.`,
      ja: `${extent.ja}が対象です（まだ訂正していません）。この内容で訂正するには、--dry-run を --expect ${fingerprint} に替えて実行してください。`,
    };
    const closing = dryRun ? preview : { en: `Corrected ${extent.en}.`, ja: `${extent.ja}を訂正しました。` };
    const text = paragraphs(first && !another && correctionText(first), decisionsText(decisions), closing);
    return { json: { corrected, fingerprint, dryRun, filesWritten }, text, failures };
  },
};

function correctionText(correction: Correction): Message {
  const { fields, prices } = correction;
  const which = describeDecided([correction]);
  return onLines(
    { en: `${which.en}, revision ${fields.revision}`, ja: `${which.ja}（第${fields.revision}版）` },
    correction.differences.length + correction.edits.length > 0
      ? differencesText(correction, prices.plans)
      : { en: "  The wording changes, and no figure.", ja: "  名称などの記載だけが変わり、金額は変わりません。" },
  );
}
