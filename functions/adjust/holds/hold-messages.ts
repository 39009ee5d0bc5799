import { listDistinct, listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  formatCountWithNoun,
  indentUnderHeading,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { describeBillChangeBreakdown } from "../../pricing/changes/breakdown.ts";
import { type NotificationEmail } from "../../runtime/notifier.ts";
import { type HeldMonth } from "../assess-months.ts";
import { describeDecisionCauses, HOLD_CAUSES, type HoldCause } from "../decision-causes.ts";
import { describeAreaMonths, formatMonthRangeArgument, truncateDetailMessages } from "../grouped-messages.ts";
import { hasDoubtfulHold, type PublicationHold } from "./hold.ts";
import {
  describeDoubtfulHolds,
  describeHoldFinding,
  describeHoldFindings,
  describeManuallyEnteredFigures,
} from "./hold-findings.ts";

const CHECK_TARIFF_VERSION_ADVICE = joinSentences(
  { en: "Check the version against the supply terms.", ja: "料金表を約款と見比べてください。" },
  describeRemedy({
    kind: "mend-tariff",
    how: { en: "Fix any mistake.", ja: "誤りがあれば、区域ファイルを直してください。" },
  }),
  {
    en: "If it is right, approve one month. Later months are then not held for this reason.",
    ja: "正しければ、一度承認すると、その後の月はこの理由では止まりません。",
  },
);

const CHECK_FIGURES_ADVICE = joinSentences(
  {
    en: "Look for a mistyped figure, unit or deduction.",
    ja: "入力した値や値引き額に、桁や単位の誤りがないか確認してください。",
  },
  describeRemedy("import-figure"),
);

/** What to do about each cause of a hold, other than approving the month as it is. */
export const ADVICE_BY_HOLD_CAUSE: Record<HoldCause, Message> = {
  approval: { en: "Check the figures, and approve them.", ja: "金額を確認して、承認してください。" },
  "subsidy-unknown": describeRemedy("import-subsidy"),
  "subsidy-unconfirmed": describeRemedy("import-subsidy"),
  "subsidy-unlikely": describeRemedy("import-subsidy"),
  "version-edited": describeRemedy("revise-instead"),
  "premature-average": describeRemedy("retract-or-confirm"),
  "far-from-statistics": joinSentences(
    {
      en: "Look for a mistyped figure, or one in the wrong month or column.",
      ja: "入力の誤りや、月・列のずれがないか確認してください。",
    },
    describeRemedy("import-figure"),
  ),
  "price-move": CHECK_FIGURES_ADVICE,
  disagreement: joinSentences(
    { en: "It is published automatically once the sources agree.", ja: "両方の数値が一致すれば、保留はなくなります。" },
    describeRemedy("import-announced"),
  ),
  "retracted-figure": joinSentences(describeRemedy("import-figure"), describeRemedy("correct")),
  "tariff-doubt": CHECK_TARIFF_VERSION_ADVICE,
  "large-revision": CHECK_TARIFF_VERSION_ADVICE,
  "large-change": CHECK_FIGURES_ADVICE,
};

/**
 * Describes held months, with one paragraph for each cause. A paragraph gives the findings, the advice, and how to
 * approve the months.
 */
export function describeHeldMonths(held: readonly HeldMonth[]): Message[] {
  const newestFirst = held.toSorted((a, b) => b.month.localeCompare(a.month));
  return HOLD_CAUSES.flatMap((cause) => {
    const months = newestFirst.filter(({ holds }) => holds.some((hold) => hold.cause === cause));
    if (months.length === 0) return [];
    const monthsWithCause = months.map(({ name, holds }) => ({
      name,
      holds: holds.filter((hold) => hold.cause === cause),
    }));
    const causeText = describeDecisionCauses([cause]);
    const areaMonths = describeAreaMonths(months);
    const state = cause === "approval" ? causeText.ja : `保留（${causeText.ja}）`;
    return indentUnderHeading({ en: `Held (${causeText.en}): ${areaMonths.en}`, ja: `${state}：${areaMonths.ja}` }, [
      ...describeHoldFindings(monthsWithCause),
      ...truncateDetailMessages(
        months.flatMap(({ priced }) => (priced ? describeManuallyEnteredFigures(priced.prices) : [])),
      ),
      ...truncateDetailMessages(months.flatMap(describeHeldMonthBreakdown)),
      ADVICE_BY_HOLD_CAUSE[cause],
      ...describeHowToApprove(cause, months),
    ]);
  });
}

function describeHeldMonthBreakdown(held: HeldMonth): LocalizedText[] {
  const { breakdown } = held;
  return breakdown?.parts.length
    ? [prefixWithLabel(describeAreaMonths([held]), describeBillChangeBreakdown(breakdown))]
    : [];
}

/** Adds the description and the advice to a hold, for output as JSON. */
export function toHoldJson(hold: PublicationHold): PublicationHold & { detail: LocalizedText; advice: Message } {
  return { ...hold, detail: describeHoldFinding(hold), advice: ADVICE_BY_HOLD_CAUSE[hold.cause] };
}

/** Builds the warning to show beside a held month's prices: they are not published, and must not be billed. */
export function describeHeldPricesWarning(held: readonly HeldMonth[]): Message[] {
  return listGroupsByKey(held, ({ holds }) => holds.map(({ cause }) => cause).join()).map((months) => {
    const areaMonths = describeAreaMonths(months);
    const causeText = describeDecisionCauses(listDistinct(months[0].holds.map(({ cause }) => cause)));
    const state = hasDoubtfulHold(months[0]) ? `要確認（${causeText.ja}）` : "承認待ち";
    const heading = {
      en: `${areaMonths.en} is held (${causeText.en}), and not published. Do not bill from these figures.`,
      ja: `${areaMonths.ja}は${state}で、まだ掲載していません。この金額で請求しないでください。`,
    };
    return indentUnderHeading(heading, describeDoubtfulHolds(months));
  });
}

/** Builds the warning to show beside a bill that was calculated from an upcoming version which has doubtful figures. */
export function describeUpcomingVersionDoubts(name: string, holds: readonly PublicationHold[]): Message {
  const heading = {
    en: "The coming version is in doubt, and its first month will be held. Check it against the supply terms before you bill.",
    ja: "これから適用する料金に疑いがあり、最初の月は保留になります。請求する前に、約款と見比べてください。",
  };
  return indentUnderHeading(heading, describeDoubtfulHolds([{ name, holds }]));
}

/**
 * Tells how to approve the months that are held for one cause. The advice for a routine approval leaves out any month
 * that is also in doubt.
 */
function describeHowToApprove(cause: HoldCause, held: readonly HeldMonth[]): Message[] {
  const months = held.filter((each) => each.priced && (cause !== "approval" || !hasDoubtfulHold(each)));
  const [first, second] = months;
  if (!first) return [];
  if (!second)
    return [describeRemedy({ kind: "approve", area: first.area, month: first.month, fingerprint: first.fingerprint })];
  const causes = listDistinct(months.flatMap(({ holds }) => holds.map((hold) => hold.cause)));
  return [describeRemedy({ kind: "review-holds", months: formatMonthRangeArgument(months), causes })];
}

export function buildHeldMonthsEmail(held: readonly HeldMonth[]): NotificationEmail {
  return {
    subject: {
      en: `gencho: ${formatCountWithNoun(held.length, "month")} held, not published`,
      ja: `【gencho】${held.length}件${held.some(hasDoubtfulHold) ? "の掲載を保留しています" : "が承認待ちです"}`,
    },
    entries: describeHeldMonths(held),
  };
}

export function buildPricesInDoubtEmail(entries: Message[]): NotificationEmail {
  return {
    subject: { en: "gencho: published prices are in doubt", ja: "【gencho】掲載済みの料金を確認してください" },
    entries,
  };
}
