import { type VNode } from "preact";
import { type HeldMonth } from "../../adjust/assess.ts";
import { rangeOf, someOf } from "../../adjust/grouping.ts";
import { type Hold, isDoubtful, isInDoubt } from "../../adjust/holds/hold.ts";
import { describeDoubts } from "../../adjust/holds/hold-details.ts";
import { HOLD_ADVICE } from "../../adjust/holds/hold-messages.ts";
import { monthText } from "../../core/calendar.ts";
import { distinctWords, onLines } from "../../core/language.ts";
import { byName } from "../../core/names.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { type AreaStatus, type Glance } from "../../operations/status/area-status.ts";
import { changeText, deskText, partsText, yenOr } from "../wording.ts";
import { Checkbox, Form } from "./forms.tsx";
import { areaLink, Boxes, LinkButton, List } from "./layout.tsx";

/** Bound to the fingerprints of just these months. */
export function ApprovalForm({
  months,
  name,
  primary,
}: {
  months: readonly HeldMonth[];
  name?: string;
  primary?: boolean;
}): VNode | null {
  const priced = months.filter((each) => each.priced);
  if (priced.length === 0) return null;
  const hasDoubts = priced.some(isInDoubt);
  const hidden = {
    months: rangeOf(priced),
    fingerprints: priced.map(({ fingerprint }) => fingerprint).join(),
    doubtful: hasDoubts ? "yes" : "",
  };
  return (
    <Form
      action="approve"
      name={name}
      hidden={hidden}
      primary={primary && !hasDoubts}
      signed
      button={`${priced.length}件を${hasDoubts ? "このまま" : ""}承認して掲載する`}
    >
      {hasDoubts && <Checked />}
    </Form>
  );
}

/** Asked for wherever a figure in doubt is to go out. */
export function Checked(): VNode {
  return <Checkbox name="checked" label="資料と見比べて、この数値が正しいことを確かめました" />;
}

/** Marks the figures that were entered by hand, and offers the statistics that would check them. */
export function TypedFigures({ glances, name }: { glances: readonly Glance[]; name: string }): VNode | null {
  const typed = distinctWords(glances.flatMap((glance) => glance.typed));
  if (typed.length === 0) return null;
  return (
    <>
      <Boxes kind="caution" items={[onLines(...someOf(typed))]} />
      <div class="row">
        {glances.some(({ awaitsStatistics }) => awaitsStatistics) && (
          <Form action="fetch" name={name} button="貿易統計を取得する" />
        )}
        <LinkButton href="/import#entered">入力した値を取り消す</LinkButton>
      </div>
    </>
  );
}

/** Why some months are in doubt, and what mends that. */
export function Doubts({ months }: { months: readonly HeldMonth[] }): VNode {
  const doubts = months.flatMap(({ holds }) => holds.filter(isDoubtful));
  const advice = distinctWords(doubts.map(({ cause }) => HOLD_ADVICE[cause]));
  const isOfTheTariff = ({ cause }: Hold): boolean =>
    ["version-edited", "large-revision", "tariff-doubt"].includes(cause);
  return (
    <>
      {[...describeDoubts(months), ...advice].map((words) => (
        <p key={words.ja}>{deskText(words)}</p>
      ))}
      {!doubts.every(isOfTheTariff) && <LinkButton href="/import">正しい値を入力する</LinkButton>}
      {doubts.some(isOfTheTariff) && <LinkButton href="/tariffs">料金表を直す</LinkButton>}
    </>
  );
}

export function GlanceList({
  caption,
  rows,
}: {
  caption: string;
  rows: { area: AreaStatus; glance?: Pick<Glance, "month"> & Partial<Glance>; state?: string }[];
}): VNode {
  const hasState = rows.some(({ state }) => state);
  const cells = rows
    .toSorted((a, b) => byName(a.area, b.area) || (a.glance?.month ?? "").localeCompare(b.glance?.month ?? ""))
    .map(({ area, glance, state }) => [
      areaLink({ ...area, month: glance?.month }),
      glance ? monthText(glance.month) : NOTHING,
      yenOr(glance?.unitPrice),
      changeText(glance?.change),
      yenOr(glance?.household),
      hasState ? state : partsText(glance?.breakdown),
    ]);
  const columns = [
    "区域",
    "検針月",
    "単位料金（最初の料金表）",
    "前月比",
    "標準家庭",
    hasState ? "状況" : "前月との差の内訳",
  ];
  return <List caption={caption} columns={columns} rows={cells} figures={[2, 3, 4]} />;
}
