import { MONTH_NUMBERS, monthsOfYearText } from "../../../core/calendar.ts";
import { distinct } from "../../../core/lists.ts";
import { tidy } from "../../../input/values.ts";
import { textField } from "../../../input/yaml/fields.ts";
import { type Season } from "../../../pricing/terms.ts";

/** A cell of 適用期間. With a name alone, it means the season that is called so, or the rest of the year. */
export interface Period {
  name?: string;
  months?: number[];
}

export function namesTheRest(name: string | undefined): boolean {
  return /^(その他|それ以外|上記以外)の?(期間?|月)?$/.test(name ?? "");
}

function monthsInRun(run: string): number[] | undefined {
  const [, first, last = first] = /^(\d\d?)(?:~(\d\d?))?$/.exec(run) ?? [];
  const start = MONTH_NUMBERS.indexOf(Number(first));
  const end = MONTH_NUMBERS.indexOf(Number(last));
  if (start < 0 || end < 0) return undefined;
  return [...MONTH_NUMBERS, ...MONTH_NUMBERS].slice(start, start + ((end - start + 12) % 12) + 1);
}

function parseMonths(text: string): number[] | undefined {
  const written = tidy(text).replace(/\s/g, "");
  if (/^(通年|毎月|年間)$/.test(written)) return [...MONTH_NUMBERS];
  if (!written.includes("月")) return undefined;
  const runs = written
    .replace(/月(の?検針)?分?|まで|翌年?の?/g, (word) => (word.startsWith("月") ? " " : ""))
    .replace(/ ?(から|[〜~−―ー-])/g, "~")
    .replace(/ ?([、,・]|および|及び)/g, " ")
    .trim()
    .split(" ")
    .map(monthsInRun);
  return runs.every((run) => run !== undefined) ? distinct(runs.flat()) : undefined;
}

/** The ways in which a name and months may share a cell, the most certain first. */
const NAME_AND_MONTHS = [
  /^(?<name>.*)[(（](?<when>[^(（]*)[)）]$/,
  /^(?<when>.*)$/,
  /^(?<when>[^(（]*)[(（](?<name>[^\d０-９]*)[)）]$/,
  /^(?<name>[^\d０-９]+?)[\s:：]*(?<when>[\d０-９].*)$/,
  /^(?<name>\S+?)[\s:：]+(?<when>[\d０-９].*)$/,
];

/** Words that make the months other than the meter months of every year. */
const OTHER_CALENDAR = /使用|令和|平成|[\d０-９]年/;

/** "12月～3月", "冬期（12月～3月）", "冬期 12月から3月まで", "その他期", "通年". */
export function parsePeriod(text: string): Period | undefined {
  const written = textField.safeParse(text).data ?? "";
  if (written === "" || OTHER_CALENDAR.test(written)) return undefined;
  for (const pattern of NAME_AND_MONTHS) {
    const { name = "", when = "" } = pattern.exec(written)?.groups ?? {};
    const months = parseMonths(when);
    if (months) return { name: name.trim() || undefined, months };
  }
  return /[\d０-９]/.test(written) ? undefined : { name: written };
}

export function periodText({ name, months }: Pick<Season, "name" | "months">): string {
  const when = monthsOfYearText(months);
  return name === when && months.length < 12 ? when : `${name}（${when}）`;
}
