import { formatJapaneseMonthsOfYear, MONTH_NUMBERS } from "../../../core/calendar.ts";
import { listDistinct } from "../../../core/lists.ts";
import { normaliseUserEnteredText } from "../../../input/typed-values.ts";
import { yamlSingleLineTextSchema } from "../../../input/yaml/fields.ts";
import { type SeasonalPriceTable } from "../../../pricing/terms.ts";

/**
 * The contents of a season (適用期間) cell. A name with no months means the existing season of that name, or the rest
 * of the year.
 */
export interface ParsedSeasonCell {
  name?: string;
  months?: number[];
}

/** Tells whether a season's name, such as "other" (その他期), stands for the months that no other season has. */
export function meansRestOfYear(name: string | undefined): boolean {
  return /^(その他|それ以外|上記以外)の?(期間?|月)?$/.test(name ?? "");
}

/** Expands a range that may wrap around the new year. For example, "12~3" gives 12, 1, 2 and 3. */
function expandMonthNumberRange(range: string): number[] | undefined {
  const [, first, last = first] = /^(\d\d?)(?:~(\d\d?))?$/.exec(range) ?? [];
  const start = MONTH_NUMBERS.indexOf(Number(first));
  const end = MONTH_NUMBERS.indexOf(Number(last));
  if (start < 0 || end < 0) return undefined;
  return [...MONTH_NUMBERS, ...MONTH_NUMBERS].slice(start, start + ((end - start + 12) % 12) + 1);
}

function parseSeasonMonths(text: string): number[] | undefined {
  const normalised = normaliseUserEnteredText(text).replace(/\s/g, "");
  if (/^(通年|毎月|年間)$/.test(normalised)) return [...MONTH_NUMBERS];
  if (!normalised.includes("月")) return undefined;
  const ranges = normalised
    .replace(/月(の?検針)?分?|まで|翌年?の?/g, (word) => (word.startsWith("月") ? " " : ""))
    .replace(/ ?(から|[〜~−―ー-])/g, "~")
    .replace(/ ?([、,・]|および|及び)/g, " ")
    .trim()
    .split(" ")
    .map(expandMonthNumberRange);
  return ranges.every((range) => range !== undefined) ? listDistinct(ranges.flat()) : undefined;
}

/** The ways in which one cell may combine a season's name and its months, the least ambiguous first. */
const SEASON_NAME_AND_MONTHS_PATTERNS = [
  /^(?<name>.*)[(（](?<monthsText>[^(（]*)[)）]$/,
  /^(?<monthsText>.*)$/,
  /^(?<monthsText>[^(（]*)[(（](?<name>[^\d０-９]*)[)）]$/,
  /^(?<name>[^\d０-９]+?)[\s:：]*(?<monthsText>[\d０-９].*)$/,
  /^(?<name>\S+?)[\s:：]+(?<monthsText>[\d０-９].*)$/,
];

/**
 * Matches words for usage months or for a particular year. A season has to be given in meter months that recur every
 * year.
 */
const USAGE_MONTH_OR_YEAR_PATTERN = /使用|令和|平成|[\d０-９]年/;

/**
 * Parses a season, such as "12月～3月" (December to March), "冬期（12月～3月）" (winter, with its months), "その他期"
 * (the rest of the year) or "通年" (all year).
 */
export function parseSeasonCell(text: string): ParsedSeasonCell | undefined {
  const normalised = yamlSingleLineTextSchema.safeParse(text).data ?? "";
  if (normalised === "" || USAGE_MONTH_OR_YEAR_PATTERN.test(normalised)) return undefined;
  for (const pattern of SEASON_NAME_AND_MONTHS_PATTERNS) {
    const { name = "", monthsText = "" } = pattern.exec(normalised)?.groups ?? {};
    const months = parseSeasonMonths(monthsText);
    if (months) return { name: name.trim() || undefined, months };
  }
  return /[\d０-９]/.test(normalised) ? undefined : { name: normalised };
}

export function formatSeasonCell({ name, months }: Pick<SeasonalPriceTable, "name" | "months">): string {
  const monthsText = formatJapaneseMonthsOfYear(months);
  return name === monthsText && months.length < 12 ? monthsText : `${name}（${monthsText}）`;
}
