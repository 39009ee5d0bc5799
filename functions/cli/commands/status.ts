import { holdJson } from "../../adjust/holds/hold-messages.ts";
import { describeFault } from "../../input/fault.ts";
import { type AreaStatus } from "../../operations/status/area-status.ts";
import { readStatus } from "../../operations/status/status.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { type CommandSpec } from "../command.ts";
import { ALLOW_REVISED_OPTION, STACK_OPTIONS } from "../options.ts";
import { statusText } from "../text/status.ts";

export const status: CommandSpec<{ allowRevised?: boolean }> = {
  usage: "status",
  summary: {
    en: "Show the newest release, and what is published, held, differing or overdue.",
    ja: "最新の統計と、区域ごとの掲載・保留・遅れの状況を表示します。",
  },
  options: [ALLOW_REVISED_OPTION, ...STACK_OPTIONS],
  examples: ["status", "status --stack Gencho"],

  async run({ workspace }, _, { allowRevised = false }) {
    const result = await readStatus(workspace(), { allowRevised });
    const { today, newest, disagreements, areas, errors } = result;
    const release = newest
      ? { month: newest.month, stage: newest.stage ?? null, released: newest.released ?? null }
      : null;
    return {
      json: { today, release, disagreements, areas: areas.map(asJson), errors },
      text: statusText(result),
      failures: errors.map(describeFault),
    };
  },
};

function asJson({ glances, months, ...area }: AreaStatus): object {
  const held = area.held.map(({ month, fingerprint, holds, priced, breakdown }) => ({
    month,
    fingerprint,
    holds: holds.map(holdJson),
    breakdown,
    figures: priced ? figuresOf(priced.prices) : null,
  }));
  return { ...area, held, guessed: area.guessed.map((each) => ({ ...each, holds: each.holds.map(holdJson) })) };
}
