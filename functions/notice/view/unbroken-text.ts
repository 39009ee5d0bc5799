// Finds the parts of a text that must stay on one line.

const METER_MONTH_PATTERN = String.raw`(?:(?:\d{4}年|[RH]\d+\.)?\d+月)?検針分`;
/** An amount, a volume or a percentage, with its sign and unit. A bare digit or two, as in a name, is none. */
const FIGURE_PATTERN = String.raw`[△+]?(?<![\w,.])(?!\d\d?[^\d,.円m%])\d{1,9}(?:,\d{3}){0,4}(?:\.\d{1,10})?(?!\d)(?:円|m³|%)?`;

const METER_MONTH_SPLITTER = new RegExp(`(${METER_MONTH_PATTERN})`);
const FIGURE_SPLITTER = new RegExp(String.raw`(${METER_MONTH_PATTERN}|\d{4}年\d\d?月|${FIGURE_PATTERN})`);

/** Splits text so that the parts at odd indexes are meter months, such as "2024年11月検針分". */
export function splitAroundMeterMonths(text: string): string[] {
  return text.split(METER_MONTH_SPLITTER);
}

/** Splits text so that the parts at odd indexes are months or figures, such as "△1,045.00円". */
export function splitAroundFigures(text: string): string[] {
  return text.split(FIGURE_SPLITTER);
}
