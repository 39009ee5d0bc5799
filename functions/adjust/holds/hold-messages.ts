import { listDistinct, listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  indentUnderHeading,
  joinLines,
  joinSentences,
  type Message,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { DROPPED_AMOUNT_ADVICE } from "../../tariff/checks/area-rule-messages.ts";
import { type HeldMonth } from "../assess-months.ts";
import { describeHoldOrCorrectionCauses, type HoldCause } from "../decision-causes.ts";
import { describeAreaMonths, truncateDetailMessages } from "../grouped-messages.ts";
import { hasDoubtfulHold, type PublicationHold } from "./hold.ts";
import { describeDoubtfulHolds, describeHoldFinding } from "./hold-findings.ts";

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
const ADVICE_BY_HOLD_CAUSE: Record<HoldCause, Message> = {
  approval: { en: "Check the figures, and approve them.", ja: "金額を確認して、承認してください。" },
  "sent-back": joinSentences(describeRemedy("import-figure"), {
    en: "If the figures are right, answer at the desk, which asks for approval again.",
    ja: "今の金額で正しければ、返答を添えて、もう一度承認を依頼してください。",
  }),
  "duplicate-name": {
    en: "If they really are two areas, approve one month. Later months are then not held for this reason.",
    ja: "本当に別の区域であれば、一度承認すると、その後の月はこの理由では止まりません。",
  },
  "unpushed-tariff": {
    en: "Ask the engineer whether the deployed file should count. If the ledger's tariff is right, approve the month.",
    ja: "どちらの料金表が正しいか、システムのご担当者に確認してください。「料金表」の画面の内容が正しければ、このまま承認できます。",
  },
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
  "dropped-amount": DROPPED_AMOUNT_ADVICE,
  "tariff-doubt": CHECK_TARIFF_VERSION_ADVICE,
  "large-revision": CHECK_TARIFF_VERSION_ADVICE,
  "large-change": CHECK_FIGURES_ADVICE,
};

/** Says what to do about some holds, other than approving their months as they are. Each piece of advice comes once. */
export function describeHoldAdvice(holds: readonly PublicationHold[]): Message {
  const copies = holds.flatMap((hold) => (hold.cause === "duplicate-name" ? hold.area : []));
  return joinLines(
    ...truncateDetailMessages(copies.map((area) => describeRemedy({ kind: "remove-copy", area }))),
    ...removeDuplicateMessages(listDistinct(holds.map(({ cause }) => ADVICE_BY_HOLD_CAUSE[cause]))),
  );
}

/** Adds the description and the advice to a hold, for output as JSON. */
export function toHoldJson(hold: PublicationHold): object {
  return {
    ...hold,
    isolatedMoves: undefined,
    detail: describeHoldFinding(hold),
    advice: describeHoldAdvice([hold]),
  };
}

/** Builds the warning to show beside a held month's prices: they are not published, and must not be billed. */
export function describeHeldPricesWarning(held: readonly HeldMonth[]): Message[] {
  return listGroupsByKey(held, ({ holds }) => holds.map(({ cause }) => cause).join()).map((months) => {
    const areaMonths = describeAreaMonths(months);
    const causeText = describeHoldOrCorrectionCauses(listDistinct(months[0].holds.map(({ cause }) => cause)));
    const state = hasDoubtfulHold(months[0]) ? `要確認（${causeText.ja}）` : "承認待ち";
    const heading = {
      en: `${areaMonths.en} is held (${causeText.en}), and not published. Do not bill from these figures.`,
      ja: `${areaMonths.ja}は${state}で、まだ掲載していません。この金額で請求しないでください。`,
    };
    return indentUnderHeading(heading, describeDoubtfulHolds(months));
  });
}

/** Builds the warning to show beside a bill that was calculated from an upcoming version which has doubtful figures. */
export function describeUpcomingTariffDoubts(name: string, holds: readonly PublicationHold[]): Message {
  const heading = {
    en: "The coming version is in doubt, and its first month will be held. Check it against the supply terms before you bill.",
    ja: "これから適用する料金に疑いがあり、最初の月は保留になります。請求する前に、約款と見比べてください。",
  };
  return indentUnderHeading(heading, describeDoubtfulHolds([{ name, holds }]));
}
