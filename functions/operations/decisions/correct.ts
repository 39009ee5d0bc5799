import { areaAndMonth } from "../../adjust/grouping.ts";
import { figureHolds } from "../../adjust/holds.ts";
import type { PriceInputs } from "../../adjust/price-inputs.ts";
import { reprice } from "../../adjust/reprice.ts";
import type { Month } from "../../core/calendar.ts";
import { addMonths, describeMonths, monthsIn } from "../../core/calendar.ts";
import { labelled, sentences } from "../../core/language.ts";
import { groupBy } from "../../core/lists.ts";
import { attempt, FieldRefusal, Refusal } from "../../core/refusal.ts";
import { sha256 } from "../../input/file.ts";
import type { Ledger } from "../../ledger/ledger.ts";
import type { Difference } from "../../pricing/figures.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { loadTypeface } from "../printing.ts";
import type { Workspace } from "../workspace.ts";
import type { Decided, DecisionRequest } from "./decide.ts";
import { decide } from "./decide.ts";
import type { AreaMonths, Candidate, Decision } from "./decision.ts";
import { changeIn, describeDecided, NOT_AS_SEEN, NothingToDecide } from "./decision.ts";

export interface Correction extends Decision {
  differences: Difference[];
}

export interface CorrectionRequest extends DecisionRequest {
  /** Customers read it. */
  reason: string;
  /** The fingerprint of the corrections that were seen. Others are refused. */
  expect?: string;
}

export function fingerprintOfCorrections(corrections: readonly Correction[]): string {
  return sha256(JSON.stringify(corrections.map(({ prices, fields }) => [prices, fields.revision]))).slice(0, 12);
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
    plan: (ledger, inputs, subject) => planCorrections(ledger, inputs, subject, request),
    review(corrections) {
      if (request.expect && request.expect !== fingerprintOfCorrections(corrections)) throw new Refusal(NOT_AS_SEEN);
    },
    nothingFound: {
      en: `No area has ${months.en} recorded with other figures than today's. See "gencho status${workspace.flags}".`,
      ja: `${months.ja}検針分に、訂正の対象となる区域はありません。「gencho status${workspace.flags}」で確認してください。`,
    },
  });
  const doubts = decided.decisions.flatMap(({ area, month, holds }) =>
    holds.map(({ detail }) => ({ area, month, detail })),
  );
  for (const group of groupBy(doubts, ({ detail }) => detail.en).values())
    workspace.host.warn(labelled(describeDecided(group), group[0].detail));
  return decided;
}

export async function planCorrections(
  ledger: Ledger,
  inputs: PriceInputs,
  { area, index, months }: AreaMonths,
  request: Pick<CorrectionRequest, "area" | "signature" | "reason">,
): Promise<Candidate<Correction>[]> {
  // Across all areas, a change of name, source or mark would sweep up unrelated ones.
  const wordingCounts = request.area !== undefined;
  const records = await ledger.recordsFor(
    index,
    months.flatMap((month) => [month, addMonths(month, -1)]),
  );
  const correctionOf = (month: Month): Correction => {
    const [record, which] = [records.get(month), describeDecided([{ area, month }])];
    if (!record) {
      throw new NothingToDecide({
        en: `${which.en} is not recorded, so there is nothing to correct. See "gencho status".`,
        ja: `${which.ja}はまだ掲載していないため、訂正するものはありません。「gencho status」で確認してください。`,
      });
    }
    const repriced = reprice(inputs, area, record);
    if (repriced.differences.length === 0 && !(wordingCounts && repriced.causes.includes("wording"))) {
      throw new NothingToDecide({
        en: `${which.en} is recorded just as today's tariffs price it. First mend the tariff, or import the announced averages.`,
        ja: `${which.ja}は、今の設定で計算しても掲載した内容と同じです。先に区域ファイルを直すか、正しい平均価格を取り込んでください。`,
      });
    }
    const correction = { ...request.signature, reason: request.reason, replaces: figuresOf(record.prices) };
    // The next month of a range is compared with this one as it will stand.
    records.set(month, { ...record, prices: repriced.prices });
    return {
      ...repriced,
      area,
      holds: figureHolds(area, repriced.prices, inputs.book),
      fields: { revision: record.revision + 1, correction },
      change: changeIn(inputs, area, repriced, records),
    };
  };
  return months.map((month) => {
    const decision = attempt(() => correctionOf(month));
    return { ...areaAndMonth(area, month), causes: decision instanceof Refusal ? [] : decision.causes, decision };
  });
}
