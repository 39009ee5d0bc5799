import { counted, labelled, type Message, remedy, sentences, type Words } from "../../core/language.ts";
import { distinct, groupsOf } from "../../core/lists.ts";
import { describeBreakdown } from "../../pricing/changes/breakdown.ts";
import { type Mail } from "../../runtime/notifier.ts";
import { type HeldMonth } from "../assess.ts";
import { describeCauses, HOLD_CAUSES, type HoldCause } from "../causes.ts";
import { describeAreaMonths, headed, rangeOf, someOf } from "../grouping.ts";
import { type Hold, isInDoubt } from "./hold.ts";
import { describeDoubts, describeFindings, describeHold, describeTyped } from "./hold-details.ts";

const CHECK_THE_VERSION = sentences(
  { en: "Check the version against the source.", ja: "料金表を約款と見比べてください。" },
  remedy({ kind: "mend-tariff", how: { en: "Mend any slip.", ja: "誤りがあれば、区域ファイルを直してください。" } }),
  {
    en: "If it is right, approve one month, and the rest follow.",
    ja: "正しければ、一度承認すると、その後の月はこの理由では止まりません。",
  },
);

const CHECK_THE_FIGURES = sentences(
  {
    en: "Look for a mistyped figure, unit or deduction.",
    ja: "入力した値や値引き額に、桁や単位の誤りがないか確認してください。",
  },
  remedy("import-figure"),
);

/** What to do about each cause, short of approving the month as it is. */
export const HOLD_ADVICE: Record<HoldCause, Message> = {
  approval: { en: "Check the figures, and approve them.", ja: "金額を確認して、承認してください。" },
  "subsidy-unknown": remedy("import-subsidy"),
  "subsidy-unconfirmed": remedy("import-subsidy"),
  "subsidy-unlikely": remedy("import-subsidy"),
  "version-edited": remedy("revise-instead"),
  "premature-average": remedy("retract-or-confirm"),
  "far-from-statistics": sentences(
    {
      en: "Look for a mistyped figure, or one in the wrong month or column.",
      ja: "入力の誤りや、月・列のずれがないか確認してください。",
    },
    remedy("import-figure"),
  ),
  "price-move": CHECK_THE_FIGURES,
  disagreement: sentences(
    { en: "It goes out by itself once the sources agree.", ja: "両方の数値が一致すれば、保留はなくなります。" },
    remedy("import-announced"),
  ),
  "retracted-figure": sentences(remedy("import-figure"), remedy("correct")),
  "tariff-doubt": CHECK_THE_VERSION,
  "large-revision": CHECK_THE_VERSION,
  "large-change": CHECK_THE_FIGURES,
};

/** One paragraph for each cause, and then how to release its months. */
export function describeHolds(held: readonly HeldMonth[]): Message[] {
  const newestFirst = held.toSorted((a, b) => b.month.localeCompare(a.month));
  return HOLD_CAUSES.flatMap((cause) => {
    const months = newestFirst.filter(({ holds }) => holds.some((hold) => hold.cause === cause));
    if (months.length === 0) return [];
    const found = months.map(({ name, holds }) => ({ name, holds: holds.filter((hold) => hold.cause === cause) }));
    const why = describeCauses([cause]);
    const which = describeAreaMonths(months);
    const state = cause === "approval" ? why.ja : `保留（${why.ja}）`;
    return headed({ en: `Held (${why.en}): ${which.en}`, ja: `${state}：${which.ja}` }, [
      ...describeFindings(found),
      ...someOf(months.flatMap(({ priced }) => (priced ? describeTyped(priced.prices) : []))),
      ...someOf(months.flatMap(describeBreakdownOf)),
      HOLD_ADVICE[cause],
      ...releaseAdvice(cause, months),
    ]);
  });
}

function describeBreakdownOf(held: HeldMonth): Words[] {
  const { breakdown } = held;
  return breakdown?.parts.length ? [labelled(describeAreaMonths([held]), describeBreakdown(breakdown))] : [];
}

/** A hold as programs get it. */
export function holdJson(hold: Hold): Hold & { detail: Words; advice: Message } {
  return { ...hold, detail: describeHold(hold), advice: HOLD_ADVICE[hold.cause] };
}

/** For a figure that is shown for a month which customers cannot see yet. */
export function describeNotOut(held: readonly HeldMonth[]): Message[] {
  return groupsOf(held, ({ holds }) => holds.map(({ cause }) => cause).join()).map((months) => {
    const which = describeAreaMonths(months);
    const why = describeCauses(distinct(months[0].holds.map(({ cause }) => cause)));
    const state = isInDoubt(months[0]) ? `要確認（${why.ja}）` : "承認待ち";
    const heading = {
      en: `${which.en} is held (${why.en}), and not published. Do not bill from these figures.`,
      ja: `${which.ja}は${state}で、まだ掲載していません。この金額で請求しないでください。`,
    };
    return headed(heading, describeDoubts(months));
  });
}

/** For a bill under a version that is not in force yet. */
export function describeEarlyDoubts(name: string, holds: readonly Hold[]): Message {
  const heading = {
    en: "The coming version is in doubt, and its first month will be held. Check it against the terms before you bill.",
    ja: "これから適用する料金に疑いがあり、最初の月は保留になります。請求する前に、約款と見比べてください。",
  };
  return headed(heading, describeDoubts([{ name, holds }]));
}

/** A routine approval never offers to release a month that is also in doubt. */
function releaseAdvice(cause: HoldCause, held: readonly HeldMonth[]): Message[] {
  const months = held.filter((each) => each.priced && (cause !== "approval" || !isInDoubt(each)));
  const [first, another] = months;
  if (!first) return [];
  if (!another)
    return [remedy({ kind: "approve", area: first.area, month: first.month, fingerprint: first.fingerprint })];
  const causes = distinct(months.flatMap(({ holds }) => holds.map((hold) => hold.cause)));
  return [remedy({ kind: "review-holds", months: rangeOf(months), causes })];
}

export function heldMessage(held: readonly HeldMonth[]): Mail {
  return {
    subject: {
      en: `gencho: ${counted(held.length, "month")} held, not published`,
      ja: `【gencho】${held.length}件${held.some(isInDoubt) ? "の掲載を保留しています" : "が承認待ちです"}`,
    },
    entries: describeHolds(held),
  };
}

export function doubtMessage(entries: Message[]): Mail {
  return {
    subject: { en: "gencho: published prices are in doubt", ja: "【gencho】掲載済みの料金を確認してください" },
    entries,
  };
}
