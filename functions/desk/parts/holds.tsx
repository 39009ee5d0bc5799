import { type VNode } from "preact";
import { type HeldMonth } from "../../adjust/assess.ts";
import { rangeOf, someOf } from "../../adjust/grouping.ts";
import { isDoubtful, isInDoubt } from "../../adjust/holds/hold.ts";
import { describeDoubts } from "../../adjust/holds/hold-details.ts";
import { HOLD_ADVICE } from "../../adjust/holds/hold-messages.ts";
import { monthText } from "../../core/calendar.ts";
import { distinctWords, onLines } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { changeText, unitPriceColumn } from "../../notice/view/glance.ts";
import { routineFingerprint } from "../../operations/site/submittal.ts";
import { type AreaStatus, type Glance } from "../../operations/status/area-status.ts";
import { partsText, yenOr } from "../figures.ts";
import { Checkbox, Form } from "./forms.tsx";
import { areaLink, LinkButton, List, NEW_TAB } from "./layout.tsx";
import { Boxes, Said } from "./said.tsx";

interface ApprovalProps {
  months: readonly HeldMonth[];
  name?: string;
  primary?: boolean;
}

/** Bound to the fingerprints of just these months. */
export function ApprovalForm({ months, name, primary }: ApprovalProps): VNode | null {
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
export function TypedFigures({ glances, name }: { glances: readonly Partial<Glance>[]; name: string }): VNode | null {
  const typed = distinctWords(glances.flatMap((glance) => glance.typed ?? []));
  if (typed.length === 0) return null;
  return (
    <>
      <Boxes kind="caution" items={[onLines(...someOf(typed))]} />
      <div class="row">
        {glances.some(({ awaitsStatistics }) => awaitsStatistics) && (
          <Form action="fetch" name={name} button="貿易統計を取得する" />
        )}
        <LinkButton href="/import#entered" label="入力した値を取り消す" />
      </div>
    </>
  );
}

/** Why some months are in doubt, and what mends that. */
export function Doubts({ months }: { months: readonly HeldMonth[] }): VNode {
  const causes = distinct(months.flatMap(({ holds }) => holds.filter(isDoubtful).map(({ cause }) => cause)));
  return (
    <Said messages={[...describeDoubts(months), onLines(...distinct(causes.map((cause) => HOLD_ADVICE[cause])))]} />
  );
}

export interface GlanceRow {
  area: AreaStatus;
  /** A month that has no figures has only its name. */
  glance?: Partial<Glance>;
  state?: string;
}

export function GlanceList({ caption, rows }: { caption: string; rows: GlanceRow[] }): VNode {
  const hasState = rows.some(({ state }) => state);
  const { heading, cellOf } = unitPriceColumn(rows.map(({ glance }) => glance?.firstTier));
  const cells = rows
    .toSorted((a, b) => byName(a.area, b.area) || (a.glance?.month ?? "").localeCompare(b.glance?.month ?? ""))
    .map(({ area, glance, state }) => [
      areaLink({ ...area, month: glance?.month }),
      glance?.month ? <time dateTime={glance.month}>{monthText(glance.month)}</time> : NOTHING,
      cellOf(glance?.firstTier),
      changeText(glance?.change),
      yenOr(glance?.household),
      hasState ? state : `${glance?.isRevised ? "【この月から改定】" : ""}${partsText(glance?.breakdown)}`,
    ]);
  const last = hasState ? "状況" : "前月との差の内訳";
  const columns = ["区域名", "検針月", heading, "前月比", "標準家庭", last];
  return <List caption={caption} columns={columns} rows={cells} figures={[2, 3, 4]} />;
}

/** A 決裁書 is of one month, so each month that a button approves has its own. */
export function SheetNumbers({ months: held }: { months: readonly HeldMonth[] }): VNode[] {
  return distinct(held.map(({ month }) => month))
    .sort()
    .map((month) => (
      <p key={month} class="note">
        <a
          href={`/files/notices.pdf?month=${month}&draft=yes&only=sheet`}
          {...NEW_TAB}
        >{`${meterMonthText(month)}の決裁書`}</a>
        {`の確認番号 ${routineFingerprint(held, month)}（印刷したものと同じ番号なら、決裁を受けたとおりの金額です）`}
      </p>
    ));
}
