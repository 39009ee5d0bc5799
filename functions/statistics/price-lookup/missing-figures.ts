import { describeMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { groupByKey, listDistinct, listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  joinMessages,
  joinSentences,
  joinWithCommas,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { isFuel } from "../../pricing/formula/needs.ts";
import { type FigureCaption, type MonthlyFuelImports, type Need } from "../../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { describeCommodityCodeChanges, isAffectedByCommodityCodeChange } from "../commodity-codes/code-changes.ts";
import { type CommodityCodeChange } from "../file-contents.ts";
import { listStatisticsReleases } from "../ledger-entries/entries.ts";
import { releaseUsesLegacyCommodityCodes } from "../ledger-entries/legacy-releases.ts";
import { type FuelPriceLookup } from "./fuel-price-lookup.ts";

/** A figure that a formula needs but that is not available, with the label that the tariff gives it. */
export type MissingFigure = Need & Partial<FigureCaption>;

/** Names each missing figure that keeps some meter months from being priced, and says how to supply it. */
export function describeMissingFigures(
  fuelPrices: FuelPriceLookup,
  missingFigures: readonly MissingFigure[],
  meterMonths: readonly Month[],
): Message {
  const series = missingFigures.filter(({ kind }) => kind === "series");
  const fuels = missingFigures.filter(({ kind }) => kind !== "series");
  const months = describeMonthRanges(meterMonths);
  return joinSentences(
    fuels.length > 0 && describeMissingFuelStatistics(fuelPrices, fuels, months),
    series.length > 0 && joinSentences(describeMissingSeries(series, months), describeRemedy("import-series")),
  );
}

function describeMissingSeries(missingFigures: readonly MissingFigure[], months: LocalizedText): LocalizedText {
  const descriptions = listGroupsByKey(missingFigures, ({ name }) => name).map((group) => {
    const [{ name, label = name }] = group;
    const when = describeMonthRanges(group.map(({ window }) => window.to));
    return { en: `${name} (${label}) for ${when.en}`, ja: `${label}の${when.ja}分` };
  });
  const missingText = joinMessages(descriptions, { en: " and ", ja: "、" });
  return {
    en: `Meter month ${months.en} needs ${missingText.en}.`,
    ja: `${months.ja}検針分の計算には、${missingText.ja}が必要です。`,
  };
}

function describeMissingFuelStatistics(
  fuelPrices: FuelPriceLookup,
  missingFigures: readonly MissingFigure[],
  months: LocalizedText,
): Message {
  const byFuel = [...groupByKey(missingFigures, ({ name }) => name)];
  const descriptions = byFuel.map(([fuel, needs]) => {
    const missingMonths = needs.flatMap((need) => fuelPrices.listMissingMonths(need));
    const when = describeMonthRanges(
      missingMonths.length > 0 ? missingMonths : needs.flatMap(({ window }) => listMonthsInRange(window)),
    );
    return {
      en: `${fuel} imports for ${when.en}`,
      ja: `${isFuel(fuel) ? JAPANESE_FUEL_NAMES[fuel] : fuel}の${when.ja}分`,
    };
  });
  const missingText = joinMessages(descriptions, { en: " and ", ja: "、" });
  const missingAverages = missingFigures.filter(({ kind }) => kind === "average");
  const averageNames = listDistinct(missingAverages.map(({ name }) => name)).join(" or ");
  return joinSentences(
    {
      en: `Meter month ${months.en} ${averageNames ? `has no announced average for ${averageNames}, and` : "waits, because"} the statistics lack ${missingText.en}.`,
      ja: `${months.ja}検針分の計算に必要な貿易統計（${missingText.ja}）が${averageNames ? "なく、公表された平均価格も取り込まれていません" : "ありません"}。`,
    },
    describeHowToSupplyStatistics(fuelPrices, missingFigures),
  );
}

function describeHowToSupplyStatistics(fuelPrices: FuelPriceLookup, missingFigures: readonly Need[]): Message {
  const changes = findBlockingCommodityCodeChanges(fuelPrices, missingFigures);
  const by = missingFigures.every(({ kind }) => kind === "average") ? "averages" : "months";
  if (changes.length > 0)
    return joinSentences(describeCommodityCodeChanges(changes), describeRemedy({ kind: "until-updated", by }));
  const outdatedFiles = joinWithCommas(listFilesToImportAgain(fuelPrices, missingFigures));
  if (!outdatedFiles.en) return describeRemedy("fetch");
  return {
    en: `gencho 1.0.0 read LPG and butane from other codes, so fetch or import these again: ${outdatedFiles.en}.`,
    ja: `以前のgencho（1.0.0）はLPGとブタンを別の品目コードで集計していたため、次のファイルを取り込み直してください：${outdatedFiles.ja}`,
  };
}

/** Finds the code changes that are the only reason why one of the given figures is missing. */
export function findBlockingCommodityCodeChanges(
  fuelPrices: FuelPriceLookup,
  missingFigures: readonly Need[],
): CommodityCodeChange[] {
  const blockingChanges = missingFigures.flatMap((need) => {
    const { name: fuel } = need;
    if (!isFuel(fuel)) return [];
    const byMonth = fuelPrices
      .listMissingMonths(need)
      .map((month) =>
        fuelPrices.codeChanges.filter((change) => isAffectedByCommodityCodeChange([change], { fuel, month })),
      );
    return byMonth.every((changes) => changes.length > 0) ? byMonth.flat() : [];
  });
  return listDistinct(blockingChanges);
}

/**
 * Names the files that gencho 1.0.0 read with other codes, and that would supply a missing figure if they were imported
 * again.
 */
function listFilesToImportAgain(fuelPrices: FuelPriceLookup, missingFigures: readonly Need[]): LocalizedText[] {
  const isMissing = ({ fuel, month }: MonthlyFuelImports): boolean =>
    missingFigures.some((need) => need.name === fuel && fuelPrices.listMissingMonths(need).includes(month));
  return listStatisticsReleases(fuelPrices.entries)
    .filter((release) => releaseUsesLegacyCommodityCodes(release) && release.imports.some(isMissing))
    .map(({ name, sha256 }) => ({ en: `${name} (stored as raw/${sha256})`, ja: name }));
}
