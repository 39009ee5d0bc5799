import {
  addMonths,
  type Day,
  dayText,
  type Month,
  monthNumberOf,
  monthOf,
  monthsBetween,
  monthText,
} from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { type Imports, type Stage } from "../pricing/priced-month.ts";
import { type Contents, isOfficial, lastMonthShownBy } from "../statistics/contents.ts";
import { type Release } from "../statistics/entries.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";

/** What the operator knows of a file's release. The file itself names no stage or day. */
export interface Dating {
  released?: Day;
  stage?: Stage;
}

function couldBeFirstReleased(month: Month, day: Day): boolean {
  return [1, 2].includes(monthsBetween(month, monthOf(day)));
}

/** Once January may be out, a table of last year alone may be the one that came with it, and no longer December's first. */
function mayBeReissued({ format }: Contents, newest: Month, day: Day): boolean {
  return format !== "customs-series" && monthNumberOf(newest) === 12 && day >= `${addMonths(newest, 2)}-20`;
}

/** A file that 1.0.0 took in is the same release today, whenever it is brought again. */
export function dateAsBefore({ imports }: Contents, earlier: Release): Imports[] {
  return imports.map((row) => {
    const { released, stage } = earlier.imports.find(({ month }) => month === row.month) ?? row;
    return { ...row, released, stage };
  });
}

/** A file's monthly figures with the release that they are to be recorded under, where there is one. */
export function dateImports(
  name: string,
  contents: Contents,
  book: FuelBook,
  dating: Dating,
  newestOfAll?: Month,
): Imports[] {
  const undated = contents.imports.filter(({ released }) => released === undefined);
  const newest = lastMonthShownBy({ ...contents, imports: undated });
  if (newest === undefined) return contents.imports;

  const isNew = undated.some(({ month, fuel }) => month === newest && !book.newest(fuel, month));
  const isTodays = isOfficial(contents) && isNew && couldBeFirstReleased(newest, book.today);
  const released = dating.released ?? (dating.stage || isTodays ? book.today : undefined);
  if (newest >= monthOf(released ?? book.today)) {
    throw new Refusal({
      en: `${name} has figures for ${newest}, which cannot have been released by ${released ?? book.today}. Check the month and the day.`,
      ja: `${name} には${monthText(newest)}の数値がありますが、${dayText(released ?? book.today)}の時点ではまだ公表されていないはずです。年月と公表日を確認してください。`,
    });
  }
  if (released === undefined) return contents.imports;

  const isFirst = couldBeFirstReleased(newest, released) && !mayBeReissued(contents, newest, released);
  const stage = dating.stage ?? (isFirst ? "9桁速報" : undefined);
  // One month alone comes out as 9桁速報 on any day, also when last year's file is brought along with this year's.
  const firstReleased = dating.released || dating.stage ? newestOfAll : newest;
  return contents.imports.map((row) => {
    if (row.released !== undefined) return row;
    const isOfALaterStage = stage === "9桁速報" && row.month !== firstReleased;
    return { ...row, released, stage: row.stage ?? (isOfALaterStage ? undefined : stage) };
  });
}
