import { describeMonths, type Month } from "../core/calendar.ts";
import { distinctWords, inBoth, joined, listed, type Message, onLines, type Words, worded } from "../core/language.ts";
import { distinct, groupBy, groupsOf } from "../core/lists.ts";
import { byName } from "../core/names.ts";
import { areaWords } from "../pricing/price-month.ts";
import { type Area } from "../tariff/area.ts";

// A cause is said once, with its areas and months, however many of them there are.

export interface AreaAndMonth {
  area: string;
  /** The area's name. */
  name: string;
  month: Month;
}

/** Of the sentences under one heading, so many are shown. `status --json` has them all. */
const MOST_DETAILS = 6;

export function areaAndMonth({ id, name }: Pick<Area, "id" | "name">, month: Month): AreaAndMonth {
  return { area: id, name, month };
}

/** Areas that have the same months share them. */
export function describeAreaMonths(items: readonly AreaAndMonth[]): Words {
  const areas = [...groupBy(items.toSorted(byName), ({ area }) => area)].map(([id, own]) => ({
    area: areaWords({ id, name: own[0].name }),
    months: describeMonths(own.map(({ month }) => month)),
  }));
  const groups = groupsOf(areas, ({ months }) => months.en).map((group): Words => {
    const names = listed(group.map(({ area }) => area));
    const { months } = group[0];
    return { en: `${names.en} ${months.en}`, ja: `${names.ja}の${months.ja}検針分` };
  });
  return joined(groups, { en: "; ", ja: "／" });
}

export function someOf<Each extends Message>(details: readonly Each[]): (Each | Words)[] {
  const all = distinctWords(details);
  const more = all.length - MOST_DETAILS;
  if (more <= 0) return all;
  return [
    ...all.slice(0, MOST_DETAILS),
    { en: `…and ${more} more like these.`, ja: `ほかに、同様のものが${more}件あります。` },
  ];
}

export function headed(heading: Words, lines: readonly Message[]): Message {
  return (voice) => {
    const body = worded(onLines(...lines), voice);
    return onLines(
      heading,
      inBoth((say) => say(body).replace(/^(?=.)/gm, "  ")),
    );
  };
}

/** What --month takes for these months. */
export function rangeOf(items: readonly AreaAndMonth[]): string {
  const months = items.map(({ month }) => month).sort();
  return distinct([months[0], months.at(-1)]).join("..");
}
