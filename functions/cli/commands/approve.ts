import { Option } from "commander";
import { type Approval, jointFingerprint, planApprovals } from "../../adjust/decisions.ts";
import { HOLD_CAUSES } from "../../adjust/holds.ts";
import { describeMonths, monthsIn } from "../../pricing/calendar.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { allowRevisedOption, defineCommand } from "../command.ts";
import { type DecisionOptions, decide, decisionOptions, extentOf } from "../deciding.ts";
import { decisionsText } from "../text/decisions.ts";
import { paragraphs } from "../text/layout.ts";
import { pricesText } from "../text/prices.ts";

interface Options extends DecisionOptions {
  expect?: string;
  allowRevised?: boolean;
}

const fingerprintOf = (approvals: Approval[]): string =>
  jointFingerprint(approvals.map(({ fingerprint }) => fingerprint));

export const approve = defineCommand<Options>({
  usage: "approve [area]",
  summary: "Release a held month, and publish it.",
  options: [
    ...decisionOptions(HOLD_CAUSES),
    new Option("--expect <fingerprint>", "refuse if the figures are no longer those that status or --dry-run showed"),
    allowRevisedOption(),
  ],
  examples: [
    "approve north --month 2027-01 --expect 3f9a1c27b8e0",
    "approve --all --month 2026-12..2027-01 --cause approval --dry-run",
  ],

  async run(session, [only], options) {
    const { month, expect, dryRun = false, allowRevised = false } = options;
    // With --expect, the figures have been seen.
    const yes = options.yes || expect !== undefined;
    const { decisions, filesWritten, failed } = await decide<Approval>(
      session,
      only,
      { ...options, yes },
      {
        plan: (desk, area, index, months, signature) =>
          planApprovals(desk, area, index, months, { signature, allowRevised }),
        nothingFound: `No area has ${describeMonths(monthsIn(month))} held${options.cause ? " for that cause alone" : ""}. See "gencho status${session.place}".`,
        review(approvals) {
          if (expect === undefined || jointFingerprint(expect.split(",")) === fingerprintOf(approvals)) return;
          throw new Refusal(
            `The figures have changed since fingerprint ${expect}. Look at them again with --dry-run. Nothing was approved.`,
          );
        },
      },
    );

    const fingerprint = fingerprintOf(decisions);
    const approved = decisions.map(({ prices, holds, fingerprint }) => ({ ...prices, holds, fingerprint }));
    const [first, another] = decisions;
    return {
      json: { approved, fingerprint, dryRun, filesWritten },
      text: paragraphs(
        first && !another && pricesText(first.prices),
        decisionsText(decisions),
        dryRun
          ? `Would approve ${extentOf(decisions)}. To release just these figures, add --expect ${fingerprint}.`
          : `Approved ${extentOf(decisions)}.`,
      ),
      failed,
    };
  },
});
