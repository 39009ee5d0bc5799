import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { describeFault } from "../../input/fault.ts";
import { type AreaStatus } from "../../operations/status/area-status.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { toComparisonFigures } from "../../pricing/figures.ts";
import { type CommandSpec } from "../command-spec.ts";
import { ALLOW_REVISED_STATISTICS_OPTION, AWS_STACK_OPTIONS } from "../options.ts";
import { describeStatusReport } from "../output/status.ts";

export const statusCommand: CommandSpec<{ allowRevised?: boolean }> = {
  usage: "status",
  summary: {
    en: "Show the newest release, and what is published, held, differing or overdue.",
    ja: "最新の統計と、区域ごとの掲載・保留・遅れの状況を表示します。",
  },
  options: [ALLOW_REVISED_STATISTICS_OPTION, ...AWS_STACK_OPTIONS],
  examples: ["status", "status --stack Gencho"],

  async run({ createWorkspace }, _, { allowRevised = false }) {
    const result = await readWorkspaceStatus(createWorkspace(), { allowRevised });
    const { today, newest, disagreements, areas, errors } = result;
    const release = newest
      ? { month: newest.month, stage: newest.stage ?? null, released: newest.released ?? null }
      : null;
    return {
      json: { today, release, disagreements, areas: areas.map(toAreaStatusJson), errors },
      text: describeStatusReport(result),
      failures: errors.map(describeFault),
    };
  },
};

/**
 * Converts an area's status to what --json prints. It leaves out the monthly summaries and the list of recorded months.
 */
function toAreaStatusJson({ listMonthSummaries, months, ...area }: AreaStatus): object {
  const held = area.held.map(({ month, fingerprint, holds, priced, breakdown }) => ({
    month,
    fingerprint,
    holds: holds.map(toHoldJson),
    breakdown,
    figures: priced ? toComparisonFigures(priced.prices) : null,
  }));
  return { ...area, held, guessed: area.guessed.map((each) => ({ ...each, holds: each.holds.map(toHoldJson) })) };
}
