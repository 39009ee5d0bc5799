import { fingerprintHeldMonth } from "../../adjust/holds/approval-plan.ts";
import { toHoldJson } from "../../adjust/holds/hold-messages.ts";
import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { toTaskJson } from "../../adjust/tasks/task.ts";
import { joinSentences } from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { describeMissingLedger } from "../../operations/storage/storage.ts";
import { toComparisonFigures } from "../../pricing/figures.ts";
import { describeAreaAheadOnSite } from "../../publish/site-agreement.ts";
import { listBrokenAreaFaults } from "../../tariff/tariffs.ts";
import { type CommandSpec } from "../command-spec.ts";
import { ALLOW_REVISED_STATISTICS_OPTION, AWS_STACK_OPTIONS } from "../options.ts";
import { describeAreaStatusesAndTasks } from "../output/status.ts";

export const statusCommand: CommandSpec<{ allowRevised?: boolean }> = {
  usage: "status",
  summary: {
    en: "Show what a person has to do, and what is published, held, differing or overdue.",
    ja: "次にすることと、区域ごとの掲載・保留・遅れの状況を表示します。",
  },
  options: [ALLOW_REVISED_STATISTICS_OPTION, ...AWS_STACK_OPTIONS],
  examples: ["status", "status --stack Gencho"],

  async run({ createWorkspace, reporter }, _, { allowRevised = false }) {
    const workspace = createWorkspace();
    const unpublished = { en: "Nothing counts as published.", ja: "掲載済みの月はありません。" };
    if (!workspace.storage.hasLedger())
      reporter.warn(joinSentences(describeMissingLedger(workspace.storage), unpublished));
    const status = await readWorkspaceStatus(workspace, { allowRevised, checksDeployment: true });
    const { today, newest, areas, tasks, site, tariffs, inputs } = status;
    const stoppedAreaWarnings = [...site.ahead.values()].map(describeAreaAheadOnSite);
    for (const warning of [...stoppedAreaWarnings, ...status.failedDeploymentChecks]) reporter.warn(warning);
    const errors = listBrokenAreaFaults(tariffs);
    const failures = errors.map(describeFault);
    const release = newest
      ? { month: newest.month, stage: newest.stage ?? null, released: newest.released ?? null }
      : null;
    return {
      json: {
        today,
        release,
        disagreements: inputs.fuelPrices.disagreements,
        areas: areas.map(toAreaStatusJson),
        errors,
        tasks: tasks.map((task) => toTaskJson(task, today)),
      },
      text: describeAreaStatusesAndTasks(status, [...failures, ...stoppedAreaWarnings]),
      failures,
    };
  },
};

/** Converts an area's status to what --json prints, which leaves out the parts that only gencho itself uses. */
function toAreaStatusJson({ listMonthSummaries, months, openProblems, unrecorded, ...area }: AreaStatus): object {
  const held = area.held.map((each) => ({
    month: each.month,
    fingerprint: fingerprintHeldMonth(each),
    holds: each.holds.map(toHoldJson),
    breakdown: each.breakdown,
    figures: each.priced ? toComparisonFigures(each.priced.prices) : null,
  }));
  return { ...area, held, guessed: area.guessed.map((each) => ({ ...each, holds: each.holds.map(toHoldJson) })) };
}
