import { type AreaBook, type MonthlyChange } from "../../adjust/area-book.ts";
import { type DecisionCause, describeCauses } from "../../adjust/causes.ts";
import { type AreaAndMonth, areaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { type Hold, isInDoubt } from "../../adjust/holds/hold.ts";
import { type NewMonth, recordMonths } from "../../adjust/new-records.ts";
import { type Month } from "../../core/calendar.ts";
import { distinctWords, joined, remedy, sentences, type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type Area } from "../../tariff/area.ts";

/** A record that only an operator may add, worked out and ready to be shown or written. */
export interface Decision extends Required<NewMonth>, MonthlyChange {
  area: Area;
  month: Month;
  causes: DecisionCause[];
  holds: Hold[];
}

/** The month needs no such decision. Among several, it is passed over. */
export class NothingToDecide extends Refusal {}

/** What was found for one month. `causes` is known also for a held month that has no figures to approve. */
export interface Candidate<D> extends AreaAndMonth {
  causes: DecisionCause[];
  decision: D | Refusal;
}

/** Records one area's decisions. */
export async function recordDecisions(ledger: Ledger, book: AreaBook, decisions: readonly Decision[]): Promise<void> {
  const { written } = await recordMonths(ledger, book, decisions);
  const lost = decisions.filter(({ month }) => !written.some(({ prices }) => prices.month === month));
  if (lost.length === 0) return;
  const which = describeDecided(lost);
  const found = { en: `${which.en} was recorded meanwhile.`, ja: `${which.ja}は、先にほかの処理が記録しました。` };
  throw new Refusal(sentences(found, remedy("status")));
}

export function describeDecided(decisions: readonly Pick<Decision, "area" | "month">[]): Words {
  return describeAreaMonths(decisions.map(({ area, month }) => areaAndMonth(area, month)));
}

/** Why a person should look before these go out together, if there is a reason. */
export function reasonToAsk(decisions: readonly Decision[]): Words | undefined {
  const doubtful = describeDecided(decisions.filter(isInDoubt));
  if (doubtful.en)
    return {
      en: `A figure may be wrong in ${doubtful.en}.`,
      ja: `${doubtful.ja}は、金額が誤っている可能性があります。`,
    };
  const kinds = distinctWords(decisions.map(({ causes }) => describeCauses(causes)));
  if (kinds.length < 2) return undefined;
  const causes = joined(kinds, { en: "; ", ja: "／" });
  return {
    en: `These differ in cause: ${causes.en}. --cause takes one at a time.`,
    ja: `理由の異なる区域が混ざっています（${causes.ja}）。--cause で、理由ごとに分けて実行できます。`,
  };
}

export const NOT_AS_SEEN: Words = {
  en: "The figures are no longer those that were shown, or they were dealt with meanwhile. Nothing was recorded.",
  ja: "画面を開いた後に内容が変わったか、すでに処理されているため、何も記録していません。もう一度、金額を確認してください。",
};
