import { Option } from "commander";
import { type Approval, jointFingerprint, planApproval } from "../../adjust/decisions.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { counted } from "../../runtime/job.ts";
import { allowRevisedOption, defineCommand } from "../command.ts";
import { type DecisionOptions, decide, decisionOptions } from "../deciding.ts";
import { lines, paragraphs } from "../text/layout.ts";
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
    ...decisionOptions(),
    new Option("--expect <fingerprint>", "refuse if the figures are no longer those that status or --dry-run showed"),
    allowRevisedOption(),
  ],
  examples: ["approve north --month 2027-01 --expect 3f9a1c27b8e0", "approve --all --month 2027-01 --dry-run"],

  async run(session, [only], options) {
    const { month, expect, dryRun = false, allowRevised = false } = options;
    const { decisions, filesWritten, failed } = await decide<Approval>(session, only, options, {
      plan: (desk, area, index, signature) => planApproval(desk, area, index, month, signature, allowRevised),
      nothingFound: `No area has ${month} held. See "gencho status${session.place}".`,
      review(approvals) {
        if (expect === undefined || jointFingerprint(expect.split(",")) === fingerprintOf(approvals)) return;
        throw new Refusal(
          `The figures have changed since fingerprint ${expect}. Look at them again with --dry-run. Nothing was approved.`,
        );
      },
    });

    const fingerprint = fingerprintOf(decisions);
    const approved = decisions.map(({ priced, holds, fingerprint }) => ({ ...priced.prices, holds, fingerprint }));
    const count = counted(decisions.length, "area");
    return {
      json: { approved, fingerprint, dryRun, filesWritten },
      text: paragraphs(
        ...decisions.flatMap(({ priced, holds }) => [
          pricesText(priced.prices),
          lines(...holds.map(({ detail }) => `${dryRun ? "Held" : "Was held"}: ${detail}`)),
        ]),
        dryRun
          ? `Would approve ${month} in ${count}. To release just these figures, add --expect ${fingerprint}.`
          : `Approved ${month} in ${count}.`,
      ),
      failed,
    };
  },
});
