import { counted, labelled, type Words } from "../../core/language.ts";
import { distinct, groupBy } from "../../core/lists.ts";
import { describeBreakdown } from "../../pricing/changes/breakdown.ts";
import { type Message } from "../../runtime/notifier.ts";
import { type HeldMonth } from "../assess.ts";
import { describeCauses, HOLD_CAUSES, type HoldCause } from "../causes.ts";
import { HOW_TO_IMPORT_SUBSIDIES } from "../coming-subsidy.ts";
import { describeAreaMonths, headed, rangeOf, someOf } from "../grouping.ts";
import { type Hold, isInDoubt } from "./hold.ts";
import { describeDoubts, describeFindings, describeHold, describeTyped } from "./hold-details.ts";

const CHECK_THE_VERSION: Words = {
  en: "Check the version against the source, and mend any slip. If it is right, approve one month, and the rest follow.",
  ja: "料金表を約款と見比べて、誤りがあれば直してください。正しければ、一度承認すると、その後の月はこの理由では止まりません。",
};

/** What to do about each cause, short of approving the month as it is. */
export const HOLD_ADVICE: Record<HoldCause, Words> = {
  approval: { en: "Check the figures, and approve them.", ja: "金額を確認して、承認してください。" },
  "subsidy-unknown": HOW_TO_IMPORT_SUBSIDIES,
  "subsidy-unconfirmed": HOW_TO_IMPORT_SUBSIDIES,
  "subsidy-unlikely": HOW_TO_IMPORT_SUBSIDIES,
  "version-edited": {
    en: 'If the tariff is being revised, put the old figures back, and add a version for the new ones. Only if the published months were wrong, use "gencho correct" on them.',
    ja: "料金の改定であれば、書き換えた数字を元に戻し、改定後の料金を versions の末尾に書き足してください。掲載済みの料金が誤っていた場合に限り、「gencho correct」で訂正します。",
  },
  "premature-average": {
    en: 'If it was a guess, take it back with "gencho retract". If it is the announced figure, import it again on or after that day.',
    ja: "予測の値であれば、「gencho retract」で取り消してください。公表された値であれば、その日以降に、もう一度取り込んでください（同じ値でも必要です）。",
  },
  "far-from-statistics": {
    en: "Look for a mistyped figure, or one in the wrong month or column, and import the right one.",
    ja: "入力の誤りや、月・列のずれがないか確認し、正しい値を取り込み直してください。",
  },
  "price-move": {
    en: "Look for a mistyped figure, and import the right one.",
    ja: "桁の誤りなどがないか確認し、正しい値を取り込み直してください。",
  },
  disagreement: {
    en: "Wait for the sources to agree, or import the announced averages.",
    ja: "両方の数値が一致するのを待つか、公表された平均価格を取り込んでください。",
  },
  "retracted-figure": {
    en: "Import the right figure, and correct the published months. This one then follows them.",
    ja: "正しい値を入力して、掲載済みの月を訂正してください。この月も、訂正後の値を引き継ぎます。",
  },
  "tariff-doubt": CHECK_THE_VERSION,
  "large-revision": CHECK_THE_VERSION,
  "large-change": {
    en: "Look for a mistyped figure, unit or deduction, and mend it. If the move is real, approve it.",
    ja: "入力した値や値引き額に、桁や単位の誤りがないか確認してください。誤りがなければ、承認します。",
  },
};

/** One paragraph for each cause, and then what to type. `flags` find the same ledger. */
export function describeHolds(held: readonly HeldMonth[], flags: string): Words[] {
  const newestFirst = held.toSorted((a, b) => b.month.localeCompare(a.month));
  return HOLD_CAUSES.flatMap((cause) => {
    const months = newestFirst.filter(({ holds }) => holds.some((hold) => hold.cause === cause));
    if (months.length === 0) return [];
    const found = months.map(({ name, holds }) => ({ name, holds: holds.filter((hold) => hold.cause === cause) }));
    const why = describeCauses([cause]);
    const which = describeAreaMonths(months);
    return headed({ en: `Held (${why.en}): ${which.en}`, ja: `保留（${why.ja}）：${which.ja}` }, [
      ...describeFindings(found),
      ...someOf(months.flatMap(({ priced }) => (priced ? describeTyped(priced.prices) : []))),
      ...someOf(months.flatMap(describeBreakdownOf)),
      HOLD_ADVICE[cause],
      ...releaseAdvice(cause, months, flags),
    ]);
  });
}

function describeBreakdownOf(held: HeldMonth): Words[] {
  const { breakdown } = held;
  return breakdown?.parts.length ? [labelled(describeAreaMonths([held]), describeBreakdown(breakdown))] : [];
}

/** A hold as programs get it. */
export function holdJson(hold: Hold): Hold & { detail: Words; advice: Words } {
  return { ...hold, detail: describeHold(hold), advice: HOLD_ADVICE[hold.cause] };
}

/** For a figure that is shown for a month which customers cannot see yet. */
export function describeNotOut(held: readonly HeldMonth[]): Words[] {
  return [...groupBy(held, ({ holds }) => holds.map(({ cause }) => cause).join()).values()].map((months) => {
    const which = describeAreaMonths(months);
    const why = describeCauses(distinct(months[0].holds.map(({ cause }) => cause)));
    const heading = {
      en: `${which.en} is held (${why.en}), and not published. Do not bill from these figures.`,
      ja: `${which.ja}は保留中（${why.ja}）で、まだ掲載していません。この金額で請求しないでください。`,
    };
    return headed(heading, describeDoubts(months));
  });
}

/** A routine approval never offers to release a month that is also in doubt. */
function releaseAdvice(cause: HoldCause, held: readonly HeldMonth[], flags: string): Words[] {
  const months = held.filter((each) => each.priced && (cause !== "approval" || !isInDoubt(each)));
  const [first, another] = months;
  if (!first) return [];
  if (!another) {
    const command = `gencho approve ${first.area} --month ${first.month} --expect ${first.fingerprint}${flags}`;
    return [{ en: `To release it as it is: ${command}`, ja: `このまま承認して掲載するには：${command}` }];
  }
  const causes = distinct(months.flatMap(({ holds }) => holds.map((hold) => hold.cause)));
  const command = `gencho approve --all --month ${rangeOf(months)} --cause ${causes.join()} --dry-run${flags}`;
  return [
    {
      en: `To see their figures before you release them: ${command}`,
      ja: `承認する前に金額を確認するには：${command}`,
    },
  ];
}

export function heldMessage(held: readonly HeldMonth[], flags: string): Message {
  return {
    subject: {
      en: `gencho: ${counted(held.length, "month")} held, not published`,
      ja: `【gencho】${held.length}件の掲載を保留しています`,
    },
    entries: describeHolds(held, flags),
  };
}

export function doubtMessage(entries: Words[]): Message {
  return {
    subject: { en: "gencho: published prices are in doubt", ja: "【gencho】掲載済みの料金を確認してください" },
    entries,
  };
}
