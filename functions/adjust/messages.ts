import { distinct } from "../pricing/lists.ts";
import { counted } from "../runtime/job.ts";
import type { Message } from "../runtime/notifier.ts";
import type { HeldMonth } from "./assess.ts";
import type { DisputedMonth } from "./disputes.ts";
import { describeDisputes } from "./disputes.ts";
import { describeAreaMonths, paragraph, someOf } from "./grouping.ts";
import type { HoldCause } from "./holds.ts";
import { HOLD_CAUSES, isDoubtful } from "./holds.ts";

/** What to do about each cause, short of approving the month as it is. */
export const HOLD_ADVICE: Record<HoldCause, string> = {
  approval: "Check the figures, and approve them.",
  "subsidy-unknown": "It goes out by itself once the row is there.",
  "subsidy-unconfirmed": "Check the amount against the government's announcement.",
  "version-edited":
    'If the tariff is being revised, put the old figures back, and add a version for the new ones. Only if the published months were wrong, use "gencho correct" on them.',
  "premature-average":
    "Import the announced figure on or after that day, also if it is the same. The month then goes out.",
  "far-from-statistics": "Look for a mistyped figure, or one in the wrong month or column, and import the right one.",
  "price-move": "Look for a mistyped figure, and import the right one.",
  disagreement: "Wait for the sources to agree, or import the announced averages.",
};

/** One paragraph for each cause, and then what to type. `place` is the flags that find the same ledger. */
export function describeHolds(held: readonly HeldMonth[], place: string): string[] {
  const newestFirst = held.toSorted((a, b) => b.month.localeCompare(a.month));
  return HOLD_CAUSES.flatMap((cause) => {
    const months = newestFirst.filter(({ holds }) => holds.some((hold) => hold.cause === cause));
    if (months.length === 0) return [];
    const details = months
      .flatMap(({ holds }) => holds.filter((hold) => hold.cause === cause))
      .map(({ detail }) => detail);
    return paragraph(`Held (${cause}): ${describeAreaMonths(months)}`, [
      ...someOf(details),
      HOLD_ADVICE[cause],
      ...releaseAdvice(cause, months, place),
    ]);
  });
}

/** A routine approval never offers to release a month that is also in doubt. */
function releaseAdvice(cause: HoldCause, held: readonly HeldMonth[], place: string): string[] {
  const months = held.filter(({ priced, holds }) => priced && (cause !== "approval" || !holds.some(isDoubtful)));
  const [newest, oldest] = [months[0], months.at(-1)];
  if (!newest || !oldest) return [];
  if (newest === oldest) {
    const { area, month, fingerprint } = newest;
    return [`To release it as it is: gencho approve ${area} --month ${month} --expect ${fingerprint}${place}`];
  }
  const range = distinct([oldest.month, newest.month]).join("..");
  const causes = distinct(months.flatMap(({ holds }) => holds.map((hold) => hold.cause)));
  return [
    `To see their figures before you release them: gencho approve --all --month ${range} --cause ${causes.join()} --dry-run${place}`,
  ];
}

export function heldMessage(held: readonly HeldMonth[], place: string): Message {
  return {
    subject: `gencho: ${counted(held.length, "month")} held, not published`,
    entries: describeHolds(held, place),
  };
}

export function disputeMessage(disputed: readonly DisputedMonth[]): Message {
  return { subject: "gencho: published prices are in doubt", entries: describeDisputes(disputed) };
}
