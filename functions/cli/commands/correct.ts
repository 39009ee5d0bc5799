import type { Correction } from "../../adjust/decisions.ts";
import { planCorrections } from "../../adjust/decisions.ts";
import { describeAreaMonths } from "../../adjust/grouping.ts";
import { CHANGE_CAUSES } from "../../adjust/reprice.ts";
import { textField } from "../../input/fields.ts";
import { describeMonths, monthsIn } from "../../pricing/calendar.ts";
import { groupBy } from "../../pricing/lists.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { defineCommand, valueOption, WrongCall } from "../command.ts";
import { type DecisionOptions, decide, decisionOptions, extentOf } from "../deciding.ts";
import { decisionsText } from "../text/decisions.ts";
import { lines, paragraphs } from "../text/layout.ts";
import { differencesText } from "../text/prices.ts";

export const correct = defineCommand<DecisionOptions & { reason?: string }>({
  usage: "correct [area]",
  summary: "Record a month's next revision from today's tariffs, and publish it as 訂正.",
  options: [
    ...decisionOptions(CHANGE_CAUSES),
    valueOption(
      "--reason <text>",
      "why, in Japanese; customers read it",
      (text) => textField.safeParse(text).data,
      "Give a reason of 1 to 500 characters.",
    ),
  ],
  examples: [
    "correct north --month 2027-01 --reason 基準単位料金に誤りがあったため",
    "correct --all --month 2027-01 --cause subsidy --dry-run",
  ],

  async run(session, [only], options) {
    const { month, reason = "", dryRun = false } = options;
    if (!reason && !dryRun) throw new WrongCall("Say why with --reason. It is printed on the notice.");
    const objection = (await session.typeface()).objectionTo(reason);
    if (objection) throw new Refusal(`--reason cannot be printed: ${objection}`);

    const { decisions, filesWritten, failed } = await decide<Correction>(session, only, options, {
      plan: (desk, area, index, months, signature) =>
        planCorrections(desk, area, index, months, { signature, reason, wordingCounts: only !== undefined }),
      nothingFound: `No area has ${describeMonths(monthsIn(month))} recorded with other figures than today's. See "gencho status${session.place}".`,
    });
    const doubts = decisions.flatMap(({ area, month, holds }) =>
      holds.map(({ detail }) => ({ area: area.id, month, detail })),
    );
    for (const [detail, group] of groupBy(doubts, (doubt) => doubt.detail))
      session.warn(`${describeAreaMonths(group)}: ${detail}`);

    const corrected = decisions.map(({ area, month, fields, differences, causes }) => ({
      area: area.id,
      month,
      revision: fields.revision,
      differences,
      causes,
    }));
    const [first, another] = corrected;
    return {
      json: { corrected, dryRun, filesWritten },
      text: paragraphs(
        first &&
          !another &&
          lines(
            `${first.area} ${first.month}, revision ${first.revision}`,
            first.differences.length > 0 ? differencesText(first.differences) : "  The wording changes, and no figure.",
          ),
        decisionsText(decisions),
        `${dryRun ? "Would correct" : "Corrected"} ${extentOf(decisions)}.`,
      ),
      failed,
    };
  },
});
