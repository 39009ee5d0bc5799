import { describeHoldOrCorrectionCauses, type HoldOrCorrectionCause } from "../adjust/decision-causes.ts";
import { type MonthRange } from "../core/calendar.ts";
import { parseMonthRange } from "../input/dates.ts";
import { suggestClosestName } from "../input/suggestion.ts";
import { normaliseUserEnteredText } from "../input/typed-values.ts";
import { type DecisionScope } from "../operations/changes/change-request.ts";
import { type ChangeCommandOptions } from "./change-command.ts";
import { type CommandOptionSpec, CommandUsageError } from "./command-spec.ts";
import { defineOption, defineParsedOption, makeOptionRequired } from "./options.ts";

// The options by which `approve`, `correct` and `let-stand` choose their areas and months.

export interface MonthDecisionCommandOptions extends ChangeCommandOptions {
  task?: string;
  month: MonthRange;
  all?: boolean;
  cause?: HoldOrCorrectionCause[];
}

const MONTH_RANGE_OPTION_HELP = {
  en: "the meter month, or a range: 2025-01..2026-12",
  ja: "検針月、またはその範囲（例：2025-01..2026-12）",
};
const INVALID_MONTH_RANGE_MESSAGE = {
  en: "Give a month, such as 2024-11, or a range, such as 2025-01..2026-12.",
  ja: "2024-11 のような年月か、2025-01..2026-12 のような範囲を指定してください。",
};

export const MONTH_DECISION_SCOPE_OPTIONS: CommandOptionSpec[] = [
  makeOptionRequired(
    defineParsedOption("--month <YYYY-MM>", MONTH_RANGE_OPTION_HELP, parseMonthRange, INVALID_MONTH_RANGE_MESSAGE),
  ),
  defineOption("--all", {
    en: "every area that needs it, instead of one named area",
    ja: "区域を1つ指定する代わりに、該当するすべての区域を対象にする",
  }),
];

/** Builds the flag --cause. `causes` are the values that it accepts, in English or Japanese. */
export function defineCauseOption(causes: readonly HoldOrCorrectionCause[]): CommandOptionSpec {
  const parseCauseName = (name: string): HoldOrCorrectionCause => {
    const cause = causes.find((each) =>
      Object.values(describeHoldOrCorrectionCauses([each])).includes(normaliseUserEnteredText(name)),
    );
    if (!cause) throw new CommandUsageError(suggestClosestName(name, causes));
    return cause;
  };
  return {
    flags: "--cause <names>",
    description: {
      en: `only the months whose causes are all among those given: ${causes.join(", ")}`,
      ja: `理由がこれだけの区域に限る：${causes.map((cause) => `${cause}（${describeHoldOrCorrectionCauses([cause]).ja}）`).join("、 ")}`,
    },
    parse: (text, previousCauses: HoldOrCorrectionCause[] = []) => [
      ...previousCauses,
      ...text.split(/[,、]/).map(parseCauseName),
    ],
  };
}

export function buildMonthDecisionScope(
  area: string | undefined,
  { month, all = false, cause }: MonthDecisionCommandOptions,
): DecisionScope {
  if (all === (area !== undefined))
    throw new CommandUsageError({
      en: "Name one area, or give --all.",
      ja: "区域を1つ指定するか、すべての区域なら --all を付けてください。",
    });
  return { area, months: month, causes: cause };
}

export const TASK_CAUSE_OPTION = defineOption("--task <cause>", {
  en: "only the months of one task, as that task's message suggests",
  ja: "1つの作業の対象になっている月だけにする（値は、作業の案内に表示されます）",
});
