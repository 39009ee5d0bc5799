import { type AreaBook } from "../../adjust/area-book.ts";
import { areaAndMonth } from "../../adjust/grouping.ts";
import { describeHold } from "../../adjust/holds/hold-details.ts";
import { doubtsOnCorrection } from "../../adjust/holds/holds.ts";
import { changesPrices, reprice } from "../../adjust/reprice.ts";
import { addMonths, describeMonths, type Month, monthsIn } from "../../core/calendar.ts";
import { labelled, type Message, remedy, sentences, type Words } from "../../core/language.ts";
import { groupsOf } from "../../core/lists.ts";
import { attempt, FieldRefusal, Refusal } from "../../core/refusal.ts";
import { fingerprintOfData } from "../../input/file.ts";
import { type Edit } from "../../pricing/changes/edits.ts";
import { type Difference } from "../../pricing/changes/results.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { loadTypeface } from "../site/publishing.ts";
import { type Workspace } from "../workspace.ts";
import { type Decided, type DecisionRequest, decide } from "./decide.ts";
import { type Candidate, type Decision, describeDecided, NOT_AS_SEEN, NothingToDecide } from "./decision.ts";

export interface Correction extends Decision {
  differences: Difference[];
  edits: Edit[];
}

export interface CorrectionRequest extends DecisionRequest {
  /** Customers read it. */
  reason: string;
  /** The fingerprint of the corrections that were seen. Others are refused. */
  expect?: string;
}

export function fingerprintOfCorrections(corrections: readonly Correction[]): string {
  return fingerprintOfData(corrections.map(({ prices, edits, fields }) => [prices, edits, fields.revision]));
}

export async function correctMonths(workspace: Workspace, request: CorrectionRequest): Promise<Decided<Correction>> {
  const objection = (await loadTypeface()).objectionTo(request.reason);
  if (objection)
    throw new FieldRefusal(
      "reason",
      sentences({ en: "--reason cannot be printed:", ja: "訂正の理由を、お知らせに載せられません。" }, objection),
    );
  const months = describeMonths(monthsIn(request.months));
  const decided = await decide<Correction>(workspace, request, {
    plan: (book, wanted) => planCorrections(book, wanted, request),
    review(corrections) {
      if (request.expect && request.expect !== fingerprintOfCorrections(corrections)) throw new Refusal(NOT_AS_SEEN);
    },
    nothingFound: sentences(
      {
        en: `No area has ${months.en} recorded with other figures than today's.`,
        ja: `${months.ja}検針分に、訂正の対象となる区域はありません。`,
      },
      remedy("status"),
    ),
  });
  const doubts = decided.decisions.flatMap(({ area, month, holds }) =>
    holds.map((hold) => ({ area, month, detail: describeHold(hold) })),
  );
  for (const group of groupsOf(doubts, ({ detail }) => detail.en))
    workspace.host.warn(labelled(describeDecided(group), group[0].detail));
  return decided;
}

export function planCorrections(
  book: AreaBook,
  months: readonly Month[],
  request: Pick<CorrectionRequest, "area" | "signature" | "reason">,
): Candidate<Correction>[] {
  const { area } = book;
  // The next month of a range is compared with this one as it will stand.
  const corrected = new Map<Month, Priced>(book.records);
  const correctionOf = (month: Month): Correction => {
    const record = book.records.get(month);
    const which = describeDecided([{ area, month }]);
    if (!record) throw new NothingToDecide(notRecorded(which));
    const repriced = reprice(book, record);
    // Across all areas, a change that moves no price would sweep up unrelated ones.
    const isWanted = changesPrices(repriced) || (request.area !== undefined && repriced.causes.length > 0);
    if (!isWanted) throw new NothingToDecide(unchanged(which));
    const replaced = { replaces: figuresOf(record.prices), replacedTerms: record.terms };
    const correction = { ...request.signature, reason: request.reason, ...replaced };
    const previous = corrected.get(addMonths(month, -1));
    corrected.set(month, repriced);
    return {
      ...repriced,
      ...book.changeIn(repriced, previous),
      area,
      month,
      holds: doubtsOnCorrection(book, repriced, record, previous),
      fields: { revision: record.revision + 1, correction },
    };
  };
  return months.map((month) => {
    const decision = attempt(() => correctionOf(month));
    return { ...areaAndMonth(area, month), causes: decision instanceof Refusal ? [] : decision.causes, decision };
  });
}

function notRecorded({ en, ja }: Words): Message {
  const found = {
    en: `${en} is not recorded, so there is nothing to correct.`,
    ja: `${ja}はまだ掲載していないため、訂正するものはありません。`,
  };
  return sentences(found, remedy("status"));
}

function unchanged({ en, ja }: Words): Message {
  const found = {
    en: `${en} is recorded just as today's tariffs price it.`,
    ja: `${ja}は、今の設定で計算しても掲載した内容と同じです。`,
  };
  return sentences(found, remedy("mend-a-figure"));
}
