import type { VNode } from "preact";
import type { HeldMonth } from "../../adjust/assess.ts";
import { rangeOf, someOf } from "../../adjust/grouping.ts";
import { HOLD_ADVICE } from "../../adjust/hold-messages.ts";
import { isDoubtful, isInDoubt } from "../../adjust/holds.ts";
import { monthText } from "../../core/calendar.ts";
import { distinctWords } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import type { AreaStatus, Glance } from "../../operations/area-status.ts";
import { changeText, deskText, yenOr } from "../wording.ts";
import { Checkbox, Form } from "./forms.tsx";
import { areaLink, LinkButton, List } from "./layout.tsx";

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
      {hasDoubts && <Checkbox name="checked" label="資料と見比べて、この数値が正しいことを確かめました" />}
    </Form>
  );
}

/** Why some months are in doubt, and what mends that. */
export function Doubts({ months }: { months: readonly HeldMonth[] }): VNode {
  const doubts = months.flatMap(({ holds }) => holds.filter(isDoubtful));
  const advice = distinctWords(doubts.map(({ cause }) => HOLD_ADVICE[cause]));
  const isEdited = doubts.every(({ cause }) => cause === "version-edited");
  return (
    <>
      {[...someOf(doubts.map(({ detail }) => detail)), ...advice].map((words) => (
        <p key={words.ja}>{deskText(words)}</p>
      ))}
      {!isEdited && <LinkButton href="/import">正しい値を入力する</LinkButton>}
    </>
  );
}

export function GlanceList({
  caption,
  rows,
}: {
  caption: string;
  rows: { area: AreaStatus; glance?: Glance; state?: string }[];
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
      ...(hasState ? [state] : []),
    ]);
  const columns = present("区域", "検針月", "単位料金（最初の料金表）", "前月比", "標準家庭", hasState && "状況");
  return <List caption={caption} columns={columns} rows={cells} figures={[2, 3, 4]} />;
}
