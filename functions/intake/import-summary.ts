import { addMonths, dayText, describeMonths, type Month, monthText } from "../core/calendar.ts";
import { exact, grouped } from "../core/decimal.ts";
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
import { type Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { type Average, type Contents, type SeriesRow, type SubsidyRow } from "../statistics/contents.ts";
import { type Release } from "../statistics/entries.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeOutranked, importedSubsidies } from "../statistics/subsidies.ts";
import { type National, unlikelySubsidy } from "../tariff/national.ts";

// What an import tells its sender.

export function describeReplaced(before: FuelBook, averages: Average[], series: SeriesRow[]): Words | undefined {
  const replaced = replacements(before, { averages, series, subsidies: [] });
  const all = joined(replaced, { en: "; ", ja: "、" });
  return replaced.length > 0 ? { en: `Replaced: ${all.en}.`, ja: `${all.ja}置き換えました。` } : undefined;
}

/** Each figure that was given before, and differs. In Japanese a verb has to follow. */
export function replacements(
  before: FuelBook,
  { averages, series, subsidies }: Pick<Contents, "averages" | "series" | "subsidies">,
): Words[] {
  const replaced = averages.flatMap(({ fuel, meterMonth, price }): Words[] => {
    const old = before.priceOf(fuel, meterMonth);
    if (old?.basis !== "announced" || exact(old.price).eq(price)) return [];
    const was = grouped(old.price);
    const now = grouped(price);
    return [
      {
        en: `${fuel} for ${meterMonth} was ${was}, and is now ${now}`,
        ja: `${monthText(meterMonth)}検針分の${FUEL_NAMES[fuel]}を${was}円から${now}円に`,
      },
    ];
  });
  for (const { name, label, month, value } of series) {
    const was = before.series.figure(name, month)?.price ?? value;
    if (exact(was).eq(value)) continue;
    replaced.push({
      en: `${name} for ${month} was ${was}, and is now ${value}`,
      ja: `${monthText(month)}の${label}を${was}から${value}に`,
    });
  }
  const known = importedSubsidies(before.entries);
  for (const { meterMonth, yenPerM3 } of subsidies) {
    const was = known.get(meterMonth)?.yenPerM3 ?? yenPerM3;
    if (exact(was).eq(yenPerM3)) continue;
    replaced.push({
      en: `the subsidy for ${meterMonth} was ${was}, and is now ${yenPerM3}`,
      ja: `${monthText(meterMonth)}検針分の国の支援を${was}円から${yenPerM3}円に`,
    });
  }
  return replaced;
}

export function describeRecorded({ imports, averages, subsidies = [], series = [] }: Release): Words {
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
  return sentences(found, remedy({ kind: "date-the-file" }));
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
export function describeSubsidies(
  rows: readonly SubsidyRow[],
  national: National,
  before: ReadonlyMap<Month, SubsidyRow>,
): Message {
  const lines = rows.flatMap((row) => {
    const { meterMonth, yenPerM3 } = row;
    const used = addMonths(meterMonth, -1);
    const old = before.get(meterMonth)?.yenPerM3;
    const amount = {
      en: `Meter month ${meterMonth} (gas used in ${used}): ${yenPerM3} yen per m³${old ? `, in place of ${old}` : ""}.`,
      ja: `${monthText(meterMonth)}検針分（${monthText(used)}使用分）：1m³あたり${yenPerM3}円${old ? `（これまでは${old}円）` : ""}。`,
    };
    return sentences(amount, ...describeOutranked(national, [row]), unlikelySubsidy(yenPerM3));
  });
  return (voice) => inBoth((say) => lines.map((line) => `\n  ${say(worded(line, voice))}`).join(""));
}
