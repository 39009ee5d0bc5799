import { type MonthRange, monthText, yearOf } from "../core/calendar.ts";
import { distinctWords, joined, type Message, remedy, sentences, type Words } from "../core/language.ts";
import { type Remark } from "../input/tables/account.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUELS, fuelWords } from "../pricing/terms.ts";
import { fuelsUnder } from "./commodities.ts";
import { type CodeChange, type Contents, newestMonthOf } from "./contents.ts";
import { type Release } from "./entries.ts";

// When customs renumbers a gas, the codes that gencho knows no longer add up to its fuels. Those get no figure.

export function missingCode(code: string, months: MonthRange): CodeChange {
  return { kind: "missing", code, fuels: fuelsUnder(code, yearOf(months.to)), ...months };
}

export function isHeldBy(changes: readonly CodeChange[], { fuel, month }: Pick<Imports, "fuel" | "month">): boolean {
  return changes.some(({ fuels, from, to }) => fuels.includes(fuel) && from <= month && month <= to);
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
 * that its last release had.
 */
export function withVanishedCodes(contents: Contents, releases: readonly Release[], file: string): Contents {
  const { codes, codeChanges = [] } = contents;
  const to = newestMonthOf(contents.imports);
  if (!codes || !to) return contents;
  const isOfTheYear = (release: Release): boolean =>
    Object.values(release.codes ?? {}).some((month) => yearOf(month) === yearOf(to));
  const vanished = Object.entries(releases.findLast(isOfTheYear)?.codes ?? {})
    .filter(([code, from]) => from <= to && !codes[code] && !codeChanges.some((change) => change.code === code))
    .map(([code, from]) => missingCode(code, { from, to }))
    .filter(({ fuels }) => fuels.length > 0);
  return withCodeChanges(contents, vanished, file);
}

export function describeCodeChanges(changes: readonly CodeChange[]): Message {
  const touched = FUELS.filter((fuel) => changes.some(({ fuels }) => fuels.includes(fuel)));
  const { en, ja } = joined(touched.map(fuelWords), { en: ", ", ja: "・" });
  const outcome = {
    en: `The codes seem to have changed, so the statistics give no figure for ${en}.`,
    ja: `品目コードが変更された可能性があるため、${ja}の数値は使っていません。`,
  };
  return sentences(...distinctWords(changes.map(describeChange)), outcome, remedy("update-gencho"));
}

function describeChange({ kind, code, from }: CodeChange): Words {
  const since = `${monthText(from)}分から`;
  if (kind === "missing") {
    return {
      en: `Commodity code ${code} is missing from ${from} on.`,
      ja: `貿易統計に、品目コード${code}の輸入が、${since}ありません。`,
    };
  }
  return {
    en: `Commodity code ${code} is new in ${from}.`,
    ja: `貿易統計に、${since}新しい品目コード${code}があります。`,
  };
}
