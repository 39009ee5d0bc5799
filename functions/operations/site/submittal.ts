import { type HeldMonth } from "../../adjust/assess.ts";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { describeDoubts } from "../../adjust/holds/hold-details.ts";
import { type DifferingMonth } from "../../adjust/reprice.ts";
import { type Day, type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { type Submittal } from "../../notice/view/approval-sheet.ts";
import { isDraft, type NoticeView } from "../../notice/view/view.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { fingerprintOfAll } from "../decisions/approve.ts";

interface Found {
  views: readonly NoticeView[];
  leftOut: readonly AreaAndMonth[];
  held: readonly HeldMonth[];
  /** The months before, where they await a correction. */
  outdated: readonly DifferingMonth[];
  tariffs: Tariffs;
}

/** What the 決裁書 says of a month: every area that is due, with figures or without. */
export function submittalOf({ views, leftOut, held, outdated, tariffs }: Found, month: Month, today: Day): Submittal {
  const heldIn = new Map(held.map((each) => [each.area, each]));
  const stateOf = (view: NoticeView): string => {
    const own = heldIn.get(view.record.prices.area);
    if (own) return isInDoubt(own) ? "要確認" : "承認待ち";
    return isDraft(view) ? "掲載前" : "掲載済み";
  };
  const priced = views.map((view) => ({
    area: view.record.prices.area,
    name: view.record.prices.name,
    record: view.record,
    state: stateOf(view),
  }));
  const unpriced = leftOut.map(({ area, name }) => ({ area, name, state: "未計算" }));
  const unread = tariffs.broken.size;
  const doubts = present(
    ...describeDoubts(held).map(({ ja }) => ja),
    outdated.length > 0 &&
      `${describeAreaMonths(outdated).ja}は、訂正の確認待ちです。訂正すると、この決裁書の前月比と内訳も変わります。`,
    unpriced.length > 0 && "「未計算」の区域は、計算に必要な値がそろっていないため、この決裁に含みません。",
    unread > 0 && `料金表を読み込めない${unread}区域は、この決裁に含みません。`,
  );

  const areas = [...priced, ...unpriced].sort(byName);
  return {
    month,
    today,
    company: tariffs.company ?? {},
    areas,
    doubts,
    fingerprint: routineFingerprint(held, month),
  };
}

/** Of that month's routine approvals together. Undefined where there is none. */
export function routineFingerprint(held: readonly HeldMonth[], month: Month): string | undefined {
  const routine = held.filter((each) => each.month === month && each.priced && !isInDoubt(each));
  return routine.length > 0 ? fingerprintOfAll(routine) : undefined;
}
