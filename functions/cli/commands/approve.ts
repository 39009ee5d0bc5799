import { HOLD_CAUSES } from "../../adjust/causes.ts";
import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { paragraphs } from "../../core/language.ts";
import { approveMonths, fingerprintOfAll } from "../../operations/decisions/approve.ts";
import { type CommandSpec } from "../command.ts";
import { type DecisionOptions, decisionOptions, decisionRequest } from "../decision-options.ts";
import { ALLOW_REVISED_OPTION } from "../options.ts";
import { decisionsText, extentOf } from "../text/decisions.ts";
import { pricesText } from "../text/prices.ts";

interface Options extends DecisionOptions {
  allowRevised?: boolean;
}

export const approve: CommandSpec<Options> = {
  usage: "approve [area]",
  summary: { en: "Release a held month, and publish it.", ja: "保留中の月を承認し、掲載します。" },
  options: [...decisionOptions(HOLD_CAUSES), ALLOW_REVISED_OPTION],
  examples: [
    "approve north --month 2027-01 --expect 3f9a1c27b8e0",
    "approve --all --month 2026-12..2027-01 --cause approval --dry-run",
  ],

  async run(call, [area], options) {
    const { expect, dryRun = false, allowRevised = false } = options;

    const wanted = { ...decisionRequest(call, area, options), allowRevised, expect: expect?.split(",") };
    const { decisions, filesWritten, failures } = await approveMonths(call.workspace(), wanted);

    const fingerprint = fingerprintOfAll(decisions);
    const extent = extentOf(decisions);
    const approved = decisions.map(({ prices, holds, fingerprint, breakdown }) => ({
      ...prices,
      holds: holds.map(holdJson),
      fingerprint,
      breakdown,
    }));
    const [first, another] = decisions;
    const preview = {
      en: `Would approve ${extent.en}. To release just these figures, add --expect ${fingerprint}.`,
      ja: `${extent.ja}が対象です（まだ承認していません）。この内容で承認するには、--dry-run を --expect ${fingerprint} に替えて実行してください。`,
    };
    const closing = dryRun ? preview : { en: `Approved ${extent.en}.`, ja: `${extent.ja}を承認しました。` };
    const text = paragraphs(first && !another && pricesText(first.prices), decisionsText(decisions), closing);
    return { json: { approved, fingerprint, dryRun, filesWritten }, text, failures };
  },
};
