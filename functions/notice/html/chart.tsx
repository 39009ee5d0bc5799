import { type VNode } from "preact";
import {
  addMonths,
  countElapsedMonths,
  formatJapaneseMonth,
  getMonthNumber,
  getYear,
  type Month,
} from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { formatJapaneseNumber, formatYen } from "../japanese-format.ts";

export interface ChartPoint {
  month: Month;
  value: Amount;
  /**
   * True for a reference-only value (参考値), which was calculated from revised statistics. Its point is drawn hollow.
   */
  isReference: boolean;
}

const CHART_WIDTH = 360;
const CHART_HEIGHT = 200;
const PLOT_BOUNDS = { left: 62, right: 336, top: 12, bottom: 172 };

/**
 * An SVG line chart of monthly values, which are given oldest first. The line has a gap where a month is missing.
 * Floating-point numbers are used only for positions.
 */
export function MonthlyLineChart({ title, points }: { title: string; points: ChartPoint[] }): VNode | null {
  const first = points[0];
  const last = points.at(-1);
  if (!first || !last) return null;
  const ticks = calculateAxisTicks(points.map(({ value }) => Number(value)));
  const low = ticks[0] ?? 0;
  const high = ticks.at(-1) ?? 1;
  const monthSpan = countElapsedMonths(first.month, last.month);
  const monthToX = (month: Month): number =>
    interpolateCoordinate(
      monthSpan === 0 ? 0.5 : countElapsedMonths(first.month, month) / monthSpan,
      PLOT_BOUNDS.left + 8,
      PLOT_BOUNDS.right,
    );
  const valueToY = (value: number): number =>
    interpolateCoordinate((value - low) / (high - low), PLOT_BOUNDS.bottom, PLOT_BOUNDS.top);
  const path = points.map(({ month, value }, index) => {
    const followsPreviousPoint = points[index - 1]?.month === addMonths(month, -1);
    return `${followsPreviousPoint ? "L" : "M"}${monthToX(month)} ${valueToY(Number(value))}`;
  });
  const labelledMonths = new Set([first.month, addMonths(first.month, Math.floor(monthSpan / 2)), last.month]);
  const firstAndLastText = [first, last]
    .map(({ month, value }) => `${formatJapaneseMonth(month)}は${formatYen(value)}`)
    .join("、");
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <svg
        viewBox={`0 0 ${CHART_WIDTH} ${CHART_HEIGHT}`}
        role="img"
        aria-label={`${title}の折れ線グラフ。${firstAndLastText}。`}
      >
        {ticks.map((tick) => (
          <g key={tick}>
            <path class="rule" d={`M${PLOT_BOUNDS.left} ${valueToY(tick)}H${PLOT_BOUNDS.right + 8}`} />
            <text x={PLOT_BOUNDS.left - 6} y={valueToY(tick) + 4} text-anchor="end">
              {formatJapaneseNumber(String(tick))}
            </text>
          </g>
        ))}
        {[...labelledMonths].map((month) => (
          <text key={month} x={monthToX(month)} y={CHART_HEIGHT - 8} text-anchor="middle">
            {`${getYear(month)}/${getMonthNumber(month)}`}
          </text>
        ))}
        <path class="line" d={path.join("")} />
        {points.map(({ month, value, isReference }) => (
          <circle
            key={month}
            class={isReference ? "reference" : undefined}
            cx={monthToX(month)}
            cy={valueToY(Number(value))}
            r="3"
          />
        ))}
      </svg>
    </figure>
  );
}

function interpolateCoordinate(fraction: number, from: number, to: number): number {
  return Math.round((from + fraction * (to - from)) * 10) / 10;
}

/** Chooses a few evenly spaced ticks that enclose the values. The spacing is 1, 2 or 5 times a power of ten. */
function calculateAxisTicks(values: number[]): number[] {
  const min = Math.min(...values);
  const max = Math.max(...values);
  const roughStep = Math.max((max - min) / 4, Math.abs(max) / 100, 0.1);
  const magnitude = 10 ** Math.floor(Math.log10(roughStep));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= roughStep) ?? 10);
  const start = Math.floor(min / step);
  const count = Math.max(1, Math.ceil(max / step) - start) + 1;
  return Array.from({ length: count }, (_, index) => Number(((start + index) * step).toFixed(1)));
}
