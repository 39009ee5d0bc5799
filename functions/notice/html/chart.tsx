import { type VNode } from "preact";
import { addMonths, type Month, monthNumberOf, monthsBetween, monthText, yearOf } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { numberText, yenText } from "../japanese.ts";

export interface Point {
  month: Month;
  value: Amount;
  /** 参考値, which is drawn hollow. */
  isReference: boolean;
}

const WIDTH = 360;
const HEIGHT = 200;
const PLOT = { left: 62, right: 336, top: 12, bottom: 172 };

/** A line over months, oldest first, broken where a month is missing. Floats only place the marks. */
export function Chart({ title, points }: { title: string; points: Point[] }): VNode | null {
  const first = points[0];
  const last = points.at(-1);
  if (!first || !last) return null;
  const ticks = roundTicks(points.map(({ value }) => Number(value)));
  const low = ticks[0] ?? 0;
  const high = ticks.at(-1) ?? 1;
  const span = monthsBetween(first.month, last.month);
  const x = (month: Month): number =>
    scale(span === 0 ? 0.5 : monthsBetween(first.month, month) / span, PLOT.left + 8, PLOT.right);
  const y = (value: number): number => scale((value - low) / (high - low), PLOT.bottom, PLOT.top);
  const path = points.map(({ month, value }, index) => {
    return `${points[index - 1]?.month === addMonths(month, -1) ? "L" : "M"}${x(month)} ${y(Number(value))}`;
  });
  const labelled = new Set([first.month, addMonths(first.month, Math.floor(span / 2)), last.month]);
  const ends = [first, last].map(({ month, value }) => `${monthText(month)}は${yenText(value)}`).join("、");
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={`${title}の折れ線グラフ。${ends}。`}>
        {ticks.map((tick) => (
          <g key={tick}>
            <path class="rule" d={`M${PLOT.left} ${y(tick)}H${PLOT.right + 8}`} />
            <text x={PLOT.left - 6} y={y(tick) + 4} text-anchor="end">
              {numberText(String(tick))}
            </text>
          </g>
        ))}
        {[...labelled].map((month) => (
          <text key={month} x={x(month)} y={HEIGHT - 8} text-anchor="middle">
            {`${yearOf(month)}/${monthNumberOf(month)}`}
          </text>
        ))}
        <path class="line" d={path.join("")} />
        {points.map(({ month, value, isReference }) => (
          <circle key={month} class={isReference ? "reference" : undefined} cx={x(month)} cy={y(Number(value))} r="3" />
        ))}
      </svg>
    </figure>
  );
}

function scale(share: number, from: number, to: number): number {
  return Math.round((from + share * (to - from)) * 10) / 10;
}

/** A few multiples of 1, 2 or 5 that enclose the values. */
function roundTicks(values: number[]): number[] {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const rough = Math.max((most - least) / 4, Math.abs(most) / 100, 0.1);
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  const start = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - start) + 1;
  return Array.from({ length: count }, (_, index) => Number(((start + index) * step).toFixed(1)));
}
