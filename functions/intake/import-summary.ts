import { addMonths, type Day, dayText, describeMonths, monthText } from "../core/calendar.ts";
import { type Amount, exact, grouped } from "../core/decimal.ts";
import {
  counted,
  inBoth,
  joined,
  listed,
  type Message,
  remedy,
  sentences,
  type Words,
  worded,
} from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { type Average, type Contents, type SeriesRow, type SubsidyRow } from "../statistics/contents.ts";
import { rowsEnteredIn } from "../statistics/entered.ts";
import { type Release } from "../statistics/entries.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeOutranked, importedSubsidies } from "../statistics/subsidies.ts";
import { type National, unlikelySubsidy } from "../tariff/national.ts";
import { givenBefore } from "./new-figures.ts";

// What an import tells its sender.

export function describeReplaced(before: FuelBook, averages: Average[], series: SeriesRow[]): Words | undefined {
  const replaced = replacements(before, { averages, series, subsidies: [] });
  const all = joined(replaced, { en: "; ", ja: "、" });
  return replaced.length > 0 ? { en: `Replaced: ${all.en}.`, ja: `${all.ja}置き換えました。` } : undefined;
}

/** Each figure that was given before, and differs. In Japanese a verb has to follow. */
export function replacements(before: FuelBook, file: Pick<Contents, "averages" | "series" | "subsidies">): Words[] {
  return rowsEnteredIn(file).flatMap(({ kind, name, label, month, value }) => {
    const was = givenBefore(before, { kind, name, month }) ?? value;
    if (exact(was).eq(value)) return [];
    const when = `${monthText(month)}${kind === "series" ? "" : "検針分"}`;
    const shown = (amount: Amount): string => (kind === "average" ? grouped(amount) : amount);
    const yen = kind === "series" ? "" : "円";
    const what = { average: isFuel(name) && FUEL_NAMES[name], series: label, subsidy: "国の支援" }[kind];
    return {
      en: `${kind === "subsidy" ? "the " : ""}${name} for ${month} was ${shown(was)}, and is now ${shown(value)}`,
      ja: `${when}の${what}を${shown(was)}${yen}から${shown(value)}${yen}に`,
    };
  });
}

export function describeRecorded({ imports, averages, subsidies = [], series = [], codeChanges }: Release): Words {
  const first = imports.findLast(({ stage }) => stage === "9桁速報");
  const released = imports.findLast((row) => row.released)?.released;
  const dating: Words = released
    ? {
        en: `released ${released}${first ? ` with ${first.month} as 9桁速報` : ""}`,
        ja: `${dayText(released)}公表${first ? `、${monthText(first.month)}分は9桁速報` : ""}`,
      }
    : { en: "undated, so they count as revised", ja: "公表日が分からないため、改訂後の値として扱います" };
  const seriesMonths = describeMonths(series.map(({ month }) => month));
  const months = describeMonths(imports.map(({ month }) => month));
  const meterMonths = describeMonths(averages.map(({ meterMonth }) => meterMonth));
  return sentences(
    imports.length > 0 && {
      en: `Recorded ${counted(imports.length, "monthly figure")} for ${months.en}, ${dating.en}.`,
      ja: `${months.ja}の輸入実績を${imports.length}件取り込みました（${dating.ja}）。`,
    },
    codeChanges && { en: "Recorded the change of code.", ja: "品目コードの変更を記録しました。" },
    series.length > 0 && {
      en: `Recorded ${counted(series.length, "figure")} of ${listed(distinct(series.map(({ name }) => name))).en}, for ${seriesMonths.en}.`,
      ja: `${seriesMonths.ja}の${listed(distinct(series.map(({ label }) => label))).ja}の値を${series.length}件取り込みました。`,
    },
    subsidies.length > 0 && {
      en: `Recorded the subsidy of ${counted(subsidies.length, "month")}.`,
      ja: `${describeMonths(subsidies.map(({ meterMonth }) => meterMonth)).ja}検針分の国の支援額を取り込みました。`,
    },
    averages.length > 0 && {
      en: `Recorded ${counted(averages.length, "announced average")} for meter month ${meterMonths.en}.`,
      ja: `${meterMonths.ja}検針分の平均価格を${averages.length}件取り込みました。`,
    },
  );
}

export function describeIgnored(ignored: readonly Imports[]): Message | undefined {
  if (ignored.length === 0) return undefined;
  const months = describeMonths(ignored.map(({ month }) => month));
  const found = {
    en: `Its figures for ${months.en} differ from the ledger's and were left out, because the file has no release day.`,
    ja: `${months.ja}の数値は台帳と異なりますが、公表日が分からないため取り込んでいません。`,
  };
  return sentences(found, remedy("date-the-file"));
}

export function describePremature(book: FuelBook, averages: readonly Average[]): Words | undefined {
  const early = averages.filter(({ fuel, meterMonth }) => book.prematureUntil(fuel, meterMonth));
  if (early.length === 0) return undefined;
  const months = describeMonths(early.map(({ meterMonth }) => meterMonth));
  return {
    en: `No average can have been announced yet for ${months.en}, so those months will be held. Import their figures again once they are out.`,
    ja: `${months.ja}検針分の平均価格はまだ公表されていない時期のため、その月は保留になります。公表されてから、もう一度取り込んでください。`,
  };
}

/** Each month by both of its names, since taking one for the other is the usual slip. */
export function describeSubsidies(rows: readonly SubsidyRow[], national: National, before: FuelBook): Message {
  const known = importedSubsidies(before.entries);
  const lines = rows.flatMap((row) => {
    const { meterMonth, yenPerM3 } = row;
    const used = addMonths(meterMonth, -1);
    const old = known.get(meterMonth)?.yenPerM3;
    const amount = {
      en: `Meter month ${meterMonth} (gas used in ${used}): ${yenPerM3} yen per m³${old ? `, in place of ${old}` : ""}.`,
      ja: `${monthText(meterMonth)}検針分（${monthText(used)}使用分）：1m³あたり${yenPerM3}円${old ? `（これまでは${old}円）` : ""}。`,
    };
    return sentences(amount, ...describeOutranked(national, [row]), unlikelySubsidy(yenPerM3));
  });
  return (voice) => inBoth((say) => lines.map((line) => `\n  ${say(worded(line, voice))}`).join(""));
}

export const NO_NEW_MONTH: Words = {
  en: "The ledger has every month already.",
  ja: "どの月も、すでに台帳にあります。",
};

export function describeKnownFile({ receivedOn }: Release): Words {
  return {
    en: `Already taken in on ${receivedOn}. Nothing changed.`,
    ja: `このファイルは${dayText(receivedOn)}に取り込み済みです。変更はありません。`,
  };
}

export function describeFutureDay(day: Day): Message {
  const found = { en: `${day} is after today.`, ja: `公表日の${dayText(day)}は、今日より後の日付です。` };
  return sentences(found, remedy("date-the-file"));
}
