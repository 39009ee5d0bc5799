import { HOLD_CAUSES } from "../../adjust/causes.ts";
import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { approveMonths, fingerprintOfAll } from "../../operations/decisions/approve.ts";
import { type CommandSpec } from "../command.ts";
import { type DecisionOptions, decisionOptions, decisionRequest } from "../decision-options.ts";
import { ALLOW_REVISED_OPTION } from "../options.ts";
import { decisionsText, extentOf } from "../text/decisions.ts";
import { paragraphs } from "../text/layout.ts";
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
    const { say } = call;
    const { expect, dryRun = false, allowRevised = false } = options;
    const request = decisionRequest(call, area, options);
    const { decisions, filesWritten, failures } = await approveMonths(call.workspace(), {
      ...request,
      allowRevised,
      expect: expect?.split(","),
    });

    const fingerprint = fingerprintOfAll(decisions);
    const extent = extentOf(decisions);
    const approved = decisions.map(({ prices, holds, fingerprint, breakdown }) => ({
      ...prices,
      holds: holds.map(holdJson),
      fingerprint,
      breakdown,
    }));
    const [first, another] = decisions;
    return {
      json: { approved, fingerprint, dryRun, filesWritten },
      text: paragraphs(
        first && !another && pricesText(first.prices, say),
        decisionsText(decisions, say),
        say(
          dryRun
            ? {
                en: `Would approve ${extent.en}. To release just these figures, add --expect ${fingerprint}.`,
                ja: `${extent.ja}が対象です（まだ承認していません）。この内容で承認するには、--dry-run を --expect ${fingerprint} に替えて実行してください。`,
              }
            : { en: `Approved ${extent.en}.`, ja: `${extent.ja}を承認しました。` },
        ),
      ),
      failures,
    };
  },
};
