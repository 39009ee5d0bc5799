import { type AreaBook } from "../../adjust/area-book.ts";
import { type Assessment } from "../../adjust/assess.ts";
import { describeObstacle } from "../../adjust/gap-messages.ts";
import { areaAndMonth } from "../../adjust/grouping.ts";
import { type Hold } from "../../adjust/holds/hold.ts";
import { describeHold } from "../../adjust/holds/hold-details.ts";
import { HOLD_ADVICE } from "../../adjust/holds/hold-messages.ts";
import { describeMonths, type Month, monthsIn } from "../../core/calendar.ts";
import { type Message, remedy, sentences, verbatim, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { sha256 } from "../../input/file.ts";
import { revisionOf } from "../../ledger/area-index.ts";
import { type FuelBook } from "../../statistics/fuel-book.ts";
import { assessForOperator } from "../status/area-status.ts";
import { type Workspace } from "../workspace.ts";
import { type Decided, type DecisionRequest, decide } from "./decide.ts";
import { type Candidate, type Decision, describeDecided, NOT_AS_SEEN, NothingToDecide } from "./decision.ts";

export interface Approval extends Decision {
  fingerprint: string;
}

export interface ApprovalRequest extends DecisionRequest {
  allowRevised: boolean;
  /** The fingerprints of the figures that were seen. Others are refused. */
  expect?: readonly string[];
  /** Pass over every month whose fingerprint is not expected. */
  expectedOnly?: boolean;
}

export function approveMonths(workspace: Workspace, request: ApprovalRequest): Promise<Decided<Approval>> {
  const { expect, expectedOnly, causes } = request;
  const expected = new Set(expect);
  const wasSeen = ({ decision }: Candidate<Approval>): boolean =>
    !(decision instanceof Refusal) && expected.has(decision.fingerprint);
  const months = describeMonths(monthsIn(request.months));
  const alone = causes ? { en: " for that cause alone", ja: "その理由だけで" } : verbatim("");
  const noneHeld = {
    en: `No area has ${months.en} held${alone.en}.`,
    ja: `${months.ja}検針分を${alone.ja}保留している区域はありません。`,
  };
  return decide<Approval>(workspace, request, {
    plan: (book, months) => planApprovals(book, months, request).filter((each) => !expectedOnly || wasSeen(each)),
    nothingFound: expectedOnly ? NOT_AS_SEEN : sentences(noneHeld, remedy("status")),
    review(approvals) {
      if (!expect || jointFingerprint(expect) === fingerprintOfAll(approvals)) return;
      if (expectedOnly) throw new Refusal(NOT_AS_SEEN);
      throw new Refusal({
        en: `The figures have changed since fingerprint ${expect.join()}. Look at them again with --dry-run. Nothing was approved.`,
        ja: `確認したとき（確認番号 ${expect.join()}）から内容が変わったため、承認していません。もう一度、金額を確認してください。`,
      });
    },
  });
}

/** One fingerprint for several approvals. For a single one it is that month's own. */
export function fingerprintOfAll(approvals: readonly Pick<Approval, "fingerprint">[]): string {
  return jointFingerprint(approvals.map(({ fingerprint }) => fingerprint));
}

function jointFingerprint(fingerprints: readonly string[]): string {
  const [only, another] = fingerprints;
  return only !== undefined && another === undefined ? only : sha256(fingerprints.toSorted().join()).slice(0, 12);
}

function planApprovals(book: AreaBook, months: readonly Month[], request: ApprovalRequest): Candidate<Approval>[] {
  const { area, index, inputs } = book;
  const assessment = assessForOperator(book, request.allowRevised);
  return months.map((month) => {
    const held = assessment.held.find((each) => each.month === month);
    const causes = distinct(held?.holds.map(({ cause }) => cause) ?? []);
    const which = describeDecided([{ area, month }]);
    const approval = (): Approval => {
      if (revisionOf(index, month) > 0) throw new NothingToDecide(alreadyRecorded(which));
      if (!held) throw new NothingToDecide(notHeld(which, whyNotHeld(assessment, month, inputs.book)));
      const { priced, holds, fingerprint, change, breakdown } = held;
      if (!priced) throw new Refusal(noFigures(which, holds));
      const fields = { revision: 1, approval: { ...request.signature, holds } };
      return { ...priced, area, month, causes, holds, fingerprint, fields, change, breakdown };
    };
    return { ...areaAndMonth(area, month), causes, decision: attempt(approval) };
  });
}

function alreadyRecorded(which: Words): Message {
  return sentences({ en: `${which.en} is already recorded.`, ja: `${which.ja}は掲載済みです。` }, remedy("correct"));
}

function notHeld(which: Words, why: Message): Message {
  return sentences({ en: `${which.en} is not held.`, ja: `${which.ja}は、保留になっていません。` }, why);
}

function noFigures(which: Words, holds: readonly Hold[]): Message {
  const found = {
    en: `${which.en} has no figures to approve.`,
    ja: `${which.ja}は金額を計算できないため、承認できません。`,
  };
  return sentences(found, ...holds.flatMap((hold) => [describeHold(hold), HOLD_ADVICE[hold.cause]]));
}

function whyNotHeld({ ready, waiting, refused }: Assessment, month: Month, book: FuelBook): Message {
  if (ready.some(({ prices }) => prices.month === month)) return describeObstacle({ kind: "ready" }, [month], book);
  const wait = waiting.find((each) => each.month === month)?.wait;
  if (wait) return describeObstacle(wait, [month], book);
  const unpriced = {
    en: "It has no version, or is not yet due.",
    ja: "その月の料金が登録されていないか、まだ計算する時期ではありません。",
  };
  return refused.find((each) => each.month === month)?.reason ?? unpriced;
}
