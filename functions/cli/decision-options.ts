import { type DecisionCause, describeCauses } from "../adjust/causes.ts";
import { type MonthRange } from "../core/calendar.ts";
import { paragraphs, type Words } from "../core/language.ts";
import { parseMonthRange } from "../input/dates.ts";
import { suggestion } from "../input/suggestion.ts";
import { tidy } from "../input/values.ts";
import { type DecisionRequest } from "../operations/decisions/decide.ts";
import { type Decision } from "../operations/decisions/decision.ts";
import { type Signature } from "../operations/workspace.ts";
import { type Call } from "./call.ts";
import { type OptionSpec, WrongCall } from "./command.ts";
import { option, required, STACK_OPTIONS, valueOption } from "./options.ts";
import { decisionsText } from "./text/decisions.ts";

// What `approve` and `correct` take alike.

export interface DecisionOptions {
  month: MonthRange;
  all?: boolean;
  cause?: DecisionCause[];
  dryRun?: boolean;
  expect?: string;
  yes?: boolean;
}

export const DRY_RUN_OPTION = option("--dry-run", {
  en: "show the figures, and change nothing",
  ja: "内容を表示するだけで、何も変更しない",
});
export const BY_OPTION = option("--by <name>", {
  en: "who does this, for the ledger (default: your login name)",
  ja: "台帳に残す担当者名（省略するとログイン名）",
});

const MONTHS = {
  en: "the meter month, or a range: 2025-01..2026-12",
  ja: "検針月、またはその範囲（例：2025-01..2026-12）",
};
const MONTHS_ADVICE = {
  en: "Give a month, such as 2024-11, or a range, such as 2025-01..2026-12.",
  ja: "2024-11 のような年月か、2025-01..2026-12 のような範囲を指定してください。",
};

export function decisionOptions(causes: readonly DecisionCause[]): OptionSpec[] {
  const causeNamed = (name: string): DecisionCause => {
    const cause = causes.find((each) => Object.values(describeCauses([each])).includes(tidy(name)));
    if (!cause) throw new WrongCall(suggestion(name, causes));
    return cause;
  };
  return [
    required(valueOption("--month <YYYY-MM>", MONTHS, parseMonthRange, MONTHS_ADVICE)),
    option("--all", {
      en: "every area that needs it, in place of one",
      ja: "区域を1つ指定する代わりに、該当するすべての区域を対象にする",
    }),
    {
      flags: "--cause <names>",
      description: {
        en: `only where there is no other cause: ${causes.join(", ")}`,
        ja: `理由がこれだけの区域に限る：${causes.map((cause) => `${cause}（${describeCauses([cause]).ja}）`).join("、 ")}`,
      },
      parse: (text, earlier: DecisionCause[] = []) => [...earlier, ...text.split(/[,、]/).map(causeNamed)],
    },
    DRY_RUN_OPTION,
    option("--expect <fingerprint>", {
      en: "refuse if the figures are no longer those that were shown with this fingerprint",
      ja: "確認したときから内容が変わっていれば、実行しない",
    }),
    option("--yes", { en: "at a terminal, do not ask first", ja: "実行前の確認を省く" }),
    BY_OPTION,
    ...STACK_OPTIONS,
  ];
}

export function decisionRequest(call: Call, area: string | undefined, options: DecisionOptions): DecisionRequest {
  const { month, all = false, cause, dryRun = false, expect, yes } = options;
  if (all === (area !== undefined))
    throw new WrongCall({
      en: "Name one area, or give --all.",
      ja: "区域を1つ指定するか、すべての区域なら --all を付けてください。",
    });
  const confirm = (decisions: readonly Decision[], reason: Words): Promise<void> =>
    call.messenger.confirm(paragraphs(decisionsText(decisions), reason));
  return {
    area,
    months: month,
    causes: cause,
    dryRun,
    signature: signatureOf(call),
    // With --expect, the figures have been seen.
    confirm: yes || expect !== undefined ? undefined : confirm,
  };
}

export function signatureOf({ sign }: Call): Signature {
  const signature = sign();
  if (signature) return signature;
  throw new WrongCall({
    en: "This account has no login name. Say who decides with --by.",
    ja: "ログイン名が分かりません。担当者名を --by で指定してください。",
  });
}
