import { describeMonths, type Month, type MonthRange, monthsIn, yearOf } from "../core/calendar.ts";
import { joined, type Message, remedy, sentences, type Words } from "../core/language.ts";
import { groupsOf } from "../core/lists.ts";
import { type Remark } from "../input/tables/account.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUELS, fuelWords } from "../pricing/terms.ts";
import { fuelsUnder } from "./commodities.ts";
import { type CodeChange, type Contents, lastMonthShownBy } from "./contents.ts";
import { type Release } from "./entries.ts";
import { importsOf } from "./former-codes.ts";

// When customs renumbers a gas, the codes that gencho knows no longer add up to its fuels. Those get no figure.

export function missingCode(code: string, range: MonthRange): CodeChange {
  return { kind: "missing", code, fuels: fuelsUnder(code, yearOf(range.to)), months: monthsIn(range) };
}

export function isHeldBy(changes: readonly CodeChange[], { fuel, month }: Pick<Imports, "fuel" | "month">): boolean {
  return changes.some(({ fuels, months }) => fuels.includes(fuel) && months.includes(month));
}

const IF_ROWS_WERE_REMOVED = {
  en: "If rows were removed from the file, import it whole.",
  ja: "行を削除したファイルであれば、ダウンロードしたままのものを取り込んでください。",
};

export function withCodeChanges(contents: Contents, changes: readonly CodeChange[], file: string): Contents {
  if (changes.length === 0) return contents;
  const isMissingOnly = changes.every(({ kind }) => kind === "missing");
  const message = sentences(describeCodeChanges(changes), isMissingOnly && IF_ROWS_WERE_REMOVED);
  const remark: Remark = { file, reason: "code-change", message };
  return {
    ...contents,
    imports: contents.imports.filter((row) => !isHeldBy(changes, row)),
    codeChanges: [...(contents.codeChanges ?? []), ...changes],
    remarks: [...contents.remarks, remark],
  };
}

/**
 * The lesser codes go without imports for months on end. So one is missing only where the year's file has lost a row
 * that an earlier release of it had.
 */
export function withVanishedCodes(contents: Contents, releases: readonly Release[], file: string): Contents {
  const { codes, codeChanges = [] } = contents;
  const to = lastMonthShownBy(contents);
  if (!codes || !to) return contents;
  const earlier = releases.flatMap((release) => Object.entries(release.codes ?? {}));
  const shouldBeThere = new Map(earlier.filter(([, from]) => yearOf(from) === yearOf(to) && from <= to));
  const vanished = [...shouldBeThere]
    .filter(([code]) => !codes[code] && !codeChanges.some((change) => change.code === code))
    .map(([code, from]) => missingCode(code, { from, to }))
    .filter(({ fuels }) => fuels.length > 0);
  return withCodeChanges(contents, vanished, file);
}

/** The figures that count, and the changes that keep others from counting. */
export interface CodedFigures {
  imports: Imports[];
  changes: CodeChange[];
}

/**
 * A new code in one file shows that other sums of the known codes fall short too, and that earlier figures are out of
 * date. A person's own table that comes afterwards counts. A later whole table of the year has the last word.
 */
export function underCodeChanges(tables: readonly Imports[], releases: readonly Release[]): CodedFigures {
  const standing = releases.flatMap((release, place) => {
    const isSettled = (change: CodeChange): boolean => releases.slice(place + 1).some((next) => settles(next, change));
    return (release.codeChanges ?? []).filter((change) => !isSettled(change)).map((change) => ({ change, place }));
  });
  const without = (rows: readonly Imports[], knownAfter = -1): Imports[] => {
    const added = standing.filter(({ change, place }) => change.kind === "new" && place > knownAfter);
    const changes = added.map(({ change }) => change);
    return rows.filter((row) => !isHeldBy(changes, row));
  };
  const released = releases.flatMap((release, place) => {
    const sumsCodes = release.format === "e-stat" || release.format === "customs-search";
    return without(importsOf(release), sumsCodes ? undefined : place);
  });
  return { imports: [...without(tables), ...released], changes: standing.map(({ change }) => change) };
}

function settles(release: Release, { months }: CodeChange): boolean {
  const last = release.codes && lastMonthShownBy(release);
  const isShown = (month: Month): boolean => last !== undefined && yearOf(month) === yearOf(last) && month <= last;
  return months.every(isShown);
}

export function describeCodeChanges(changes: readonly CodeChange[]): Message {
  const touched = FUELS.filter((fuel) => changes.some(({ fuels }) => fuels.includes(fuel)));
  const { en, ja } = joined(touched.map(fuelWords), { en: ", ", ja: "・" });
  const outcome = {
    en: `The codes seem to have changed, so the statistics give no figure for ${en}.`,
    ja: `品目コードが変更された可能性があるため、${ja}の数値は使っていません。`,
  };
  const byCode = groupsOf(changes, ({ kind, code }) => kind + code);
  return sentences(...byCode.map(describeCode), outcome, remedy("update-gencho"));
}

function describeCode(changes: [CodeChange, ...CodeChange[]]): Words {
  const [{ kind, code }] = changes;
  const { en, ja } = describeMonths(changes.flatMap(({ months }) => months));
  if (kind === "missing") {
    return {
      en: `Commodity code ${code} is missing in ${en}.`,
      ja: `${ja}分の貿易統計に、品目コード${code}がありません。`,
    };
  }
  return {
    en: `Commodity code ${code} is new in ${en}.`,
    ja: `${ja}分の貿易統計に、新しい品目コード${code}があります。`,
  };
}
