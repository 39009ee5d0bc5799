import { describeMonths } from "../pricing/calendar.ts";
import { counted } from "../runtime/job.ts";
import type { Message } from "../runtime/notifier.ts";
import type { HeldMonth } from "./assess.ts";

/** What to type to release a held month. `place` is the flags that find the same ledger. */
export function releaseAdvice({ area, month, fingerprint, holds }: HeldMonth, place: string): string {
  if (holds.some(({ cause }) => cause === "subsidy-unknown")) return "It goes out by itself once the row is there.";
  return `To release it as it is: gencho approve ${area} --month ${month} --expect ${fingerprint}${place}`;
}

/** One entry for each area: its newest held month in full, and the rest by name. */
export function describeHolds(held: readonly HeldMonth[], place: string): string[] {
  const byArea = new Map<string, HeldMonth[]>();
  for (const hold of held) byArea.set(hold.area, [...(byArea.get(hold.area) ?? []), hold]);
  return [...byArea.values()].flatMap((months) => {
    const [newest, ...older] = months.toSorted((a, b) => b.month.localeCompare(a.month));
    if (!newest) return [];
    const others =
      older.length > 0
        ? ` Also held: ${describeMonths(older.map(({ month }) => month))}; see "gencho status${place}".`
        : "";
    const why = newest.holds.map(({ detail }) => detail).join(" ");
    return `${newest.area} ${newest.month} is held. ${why}${others} ${releaseAdvice(newest, place)}`;
  });
}

export function heldMessage(held: readonly HeldMonth[], place: string): Message {
  return {
    subject: `gencho: ${counted(held.length, "month")} held, not published`,
    entries: describeHolds(held, place),
  };
}
