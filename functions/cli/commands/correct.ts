import { type Correction, planCorrection } from "../../adjust/decisions.ts";
import { textField } from "../../input/fields.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { counted } from "../../runtime/job.ts";
import { defineCommand, valueOption, WrongCall } from "../command.ts";
import { type DecisionOptions, decide, decisionOptions } from "../deciding.ts";
import { lines, paragraphs } from "../text/layout.ts";
import { differencesText } from "../text/prices.ts";

export const correct = defineCommand<DecisionOptions & { reason?: string }>({
  usage: "correct [area]",
  summary: "Record a month's next revision from today's tariffs, and publish it as 訂正.",
  options: [
    ...decisionOptions(),
    valueOption(
      "--reason <text>",
      "why, in Japanese; customers read it",
      (text) => textField.safeParse(text).data,
      "Give a reason of 1 to 500 characters.",
    ),
  ],
  examples: [
    "correct north --month 2027-01 --reason 基準単位料金に誤りがあったため",
    "correct --all --month 2027-01 --dry-run",
  ],

  async run(session, [only], options) {
    const { month, reason = "", dryRun = false } = options;
    if (!reason && !dryRun) throw new WrongCall("Say why with --reason. It is printed on the notice.");
    const objection = (await session.typeface()).objectionTo(reason);
    if (objection) throw new Refusal(`--reason cannot be printed: ${objection}`);

    const { decisions, filesWritten, failed } = await decide<Correction>(session, only, options, {
      plan: (desk, area, index, signature) =>
        planCorrection(desk, area, index, month, signature, { reason, wordingCounts: only !== undefined }),
      nothingFound: `No area has ${month} recorded with other figures than today's. See "gencho status${session.place}".`,
    });
    for (const { area, holds } of decisions)
      for (const { detail } of holds) session.warn(`${area.id} ${month}: ${detail}`);

    const corrected = decisions.map(({ area, fields, differences }) => ({
      area: area.id,
      month,
      revision: fields.revision,
      differences,
    }));
    return {
      json: { corrected, dryRun, filesWritten },
      text: paragraphs(
        ...corrected.map(({ area, revision, differences }) =>
          lines(
            `${area} ${month}, revision ${revision}`,
            differences.length > 0 ? differencesText(differences) : "  The wording changes, and no figure.",
          ),
        ),
        `${dryRun ? "Would correct" : "Corrected"} ${month} in ${counted(corrected.length, "area")}.`,
      ),
      failed,
    };
  },
});
