import { describeDecisionCauses, type HoldOrCorrectionCause } from "../adjust/decision-causes.ts";
import { type MonthRange } from "../core/calendar.ts";
import { joinParagraphs, type LocalizedText } from "../core/localization.ts";
import { parseMonthRange } from "../input/dates.ts";
import { suggestClosestName } from "../input/suggestion.ts";
import { normaliseTypedText } from "../input/typed-values.ts";
import { type ApproveOrCorrectRequest } from "../operations/decisions/approve-or-correct.ts";
import { type ApprovalOrCorrection } from "../operations/decisions/decision.ts";
import { type ChangeAuthorAndTime } from "../operations/workspace.ts";
import { type CommandContext } from "./command-context.ts";
import { type CommandOptionSpec, CommandUsageError } from "./command-spec.ts";
import { AWS_STACK_OPTIONS, defineOption, defineParsedOption, makeOptionRequired } from "./options.ts";
import { describeDecisionTables } from "./output/decisions.ts";

// The options that `approve` and `correct` share, and the request that both commands build from them. Other commands
// that write to the ledger use --dry-run and --by from here too.

export interface ApproveOrCorrectOptions {
  month: MonthRange;
  all?: boolean;
  cause?: HoldOrCorrectionCause[];
  dryRun?: boolean;
  /** The fingerprint that a dry run printed. The command refuses if the figures no longer match it. */
  expect?: string;
  yes?: boolean;
}

export const DRY_RUN_OPTION = defineOption("--dry-run", {
  en: "show the figures, and change nothing",
  ja: "内容を表示するだけで、何も変更しない",
});
export const AUTHOR_NAME_OPTION = defineOption("--by <name>", {
  en: "who does this, for the ledger (default: your login name)",
  ja: "台帳に残す担当者名（省略するとログイン名）",
});

const MONTH_RANGE_OPTION_HELP = {
  en: "the meter month, or a range: 2025-01..2026-12",
  ja: "検針月、またはその範囲（例：2025-01..2026-12）",
};
const INVALID_MONTH_RANGE_MESSAGE = {
  en: "Give a month, such as 2024-11, or a range, such as 2025-01..2026-12.",
  ja: "2024-11 のような年月か、2025-01..2026-12 のような範囲を指定してください。",
};

/** Builds the shared flags. `causes` are the values that --cause accepts, in English or Japanese. */
export function buildApproveOrCorrectOptions(causes: readonly HoldOrCorrectionCause[]): CommandOptionSpec[] {
  const parseCauseName = (name: string): HoldOrCorrectionCause => {
    const cause = causes.find((each) =>
      Object.values(describeDecisionCauses([each])).includes(normaliseTypedText(name)),
    );
    if (!cause) throw new CommandUsageError(suggestClosestName(name, causes));
    return cause;
  };
  return [
    makeOptionRequired(
      defineParsedOption("--month <YYYY-MM>", MONTH_RANGE_OPTION_HELP, parseMonthRange, INVALID_MONTH_RANGE_MESSAGE),
    ),
    defineOption("--all", {
      en: "every area that needs it, instead of one named area",
      ja: "区域を1つ指定する代わりに、該当するすべての区域を対象にする",
    }),
    {
      flags: "--cause <names>",
      description: {
        en: `only the months whose causes are all among those given: ${causes.join(", ")}`,
        ja: `理由がこれだけの区域に限る：${causes.map((cause) => `${cause}（${describeDecisionCauses([cause]).ja}）`).join("、 ")}`,
      },
      parse: (text, previousCauses: HoldOrCorrectionCause[] = []) => [
        ...previousCauses,
        ...text.split(/[,、]/).map(parseCauseName),
      ],
    },
    DRY_RUN_OPTION,
    defineOption("--expect <fingerprint>", {
      en: "refuse if the figures are no longer those that were shown with this fingerprint",
      ja: "確認したときから内容が変わっていれば、実行しない",
    }),
    defineOption("--yes", { en: "at a terminal, do not ask first", ja: "実行前の確認を省く" }),
    AUTHOR_NAME_OPTION,
    ...AWS_STACK_OPTIONS,
  ];
}

export function buildApproveOrCorrectRequest(
  context: CommandContext,
  area: string | undefined,
  options: ApproveOrCorrectOptions,
): ApproveOrCorrectRequest {
  const { month, all = false, cause, dryRun = false, expect, yes } = options;
  if (all === (area !== undefined))
    throw new CommandUsageError({
      en: "Name one area, or give --all.",
      ja: "区域を1つ指定するか、すべての区域なら --all を付けてください。",
    });
  const confirm = (decisions: readonly ApprovalOrCorrection[], reason: LocalizedText): Promise<void> =>
    context.reporter.confirm(joinParagraphs(describeDecisionTables(decisions), reason));
  return {
    area,
    months: month,
    causes: cause,
    dryRun,
    signature: requireChangeAuthor(context),
    // --expect skips the question, because its fingerprint shows that the user has already seen the figures.
    confirm: yes || expect !== undefined ? undefined : confirm,
  };
}

/** Returns who is acting and when, for the ledger. Throws if there is neither a login name nor --by. */
export function requireChangeAuthor({ getAuthorship }: CommandContext): ChangeAuthorAndTime {
  const authorship = getAuthorship();
  if (authorship) return authorship;
  throw new CommandUsageError({
    en: "This account has no login name. Say who decides with --by.",
    ja: "ログイン名が分かりません。担当者名を --by で指定してください。",
  });
}
