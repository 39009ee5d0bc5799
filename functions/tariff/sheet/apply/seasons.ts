import { formatJapaneseMonthsOfYear, MONTH_NUMBERS } from "../../../core/calendar.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { listPlanPriceTables, type Plan, type PriceTable, type SeasonalPriceTable } from "../../../pricing/terms.ts";
import { isSameNumberOrName } from "../fields/sheet-field.ts";
import { meansRestOfYear, type ParsedSeasonCell } from "../phrases/season.ts";
import { type ParsedSheetPriceTable } from "../read/parsed-rows.ts";
import {
  applyContractChargeCells,
  applyPriceTableRow,
  hasPriceTableCells,
  type PriceTableApplyContext,
} from "./price-table.ts";

type PlanPriceTables = PriceTable & Pick<Plan, "seasons">;

/** Returns a plan's single price table, or its seasons, after applying the plan's rows. */
export function applyTableAndSeasonRows(
  rows: readonly ParsedSheetPriceTable[],
  planName: string,
  existing: Plan | undefined,
  context: PriceTableApplyContext,
): PlanPriceTables {
  const isAllYear = (row: ParsedSheetPriceTable): boolean =>
    parseRowSeason(row).months?.length === 12 && !parseRowSeason(row).name;
  const seasonal = rows.filter((row) => row.period && !isAllYear(row));
  const [allYearRow = { tiers: new Map() }, secondAllYearRow] = rows.filter((row) => !seasonal.includes(row));
  const keepsSeasons = existing?.seasons !== undefined && !isAllYear(allYearRow);
  if (seasonal.length === 0 && !keepsSeasons && !secondAllYearRow)
    return applyPriceTableRow(
      allYearRow,
      existing?.seasons ? { contractCharges: existing.contractCharges } : existing,
      context,
    );
  if (hasPriceTableCells(allYearRow) || secondAllYearRow)
    throw createPricePlanRefusal(planName, {
      en: "has seasons, and a row of prices with no 適用期間 (season). Give that row its months, or その他期 (the rest of the year). For one table all year, write 通年 (all year) and leave the other rows out.",
      ja: "は季節別の料金ですが、「適用期間」のない行があります。その行に月か「その他期」を入力してください。1年中同じ料金にする場合は、1行だけにして「通年」と入力します。",
    });

  const existingSeasons = (existing?.seasons ?? []).map((season, index) => ({
    ...season,
    ...(existing && listPlanPriceTables(existing)[index]),
    tiers: season.tiers,
  }));
  const resolveContractCharges = (season: SeasonalPriceTable | undefined): Plan["contractCharges"] =>
    applyContractChargeCells(allYearRow, season ? season.contractCharges : existing?.contractCharges, context);
  const entered = resolveSeasonMonths(seasonal, existingSeasons, planName).map(({ row, months }) => {
    const enteredName = parseRowSeason(row).name;
    const former =
      existingSeasons.find((each) => isSameNumberOrName(each.name, enteredName ?? "")) ??
      existingSeasons.find((each) => toSeasonMonthsKey(each) === toSeasonMonthsKey({ months }));
    const seasonName = enteredName ?? former?.name ?? formatJapaneseMonthsOfYear(months);
    const table = applyPriceTableRow(
      row,
      { ...former, contractCharges: resolveContractCharges(former) },
      { ...context, columnPrefix: `${planName} ${seasonName} ` },
    );
    const season: SeasonalPriceTable = {
      name: seasonName,
      months: toSeasonMonthsKey(former) === toSeasonMonthsKey({ months }) ? (former?.months ?? months) : months,
      ...table,
      tiers: table.tiers ?? [],
    };
    return { row, season, former };
  });
  const covered = entered.flatMap(({ season }) => season.months);
  const untouchedSeasons = existingSeasons.filter(
    (each) => !entered.some(({ former }) => former === each) && !each.months.every((month) => covered.includes(month)),
  );
  const seasons = [
    ...entered.map(({ season }) => season),
    ...untouchedSeasons.map((each) => ({ ...each, contractCharges: resolveContractCharges(each) })),
  ];
  assertEachMonthInOneSeason(planName, seasons);
  const lacksContractCharges = ({ row, season, former }: (typeof entered)[number]): boolean =>
    !former && !row.maxHourly && !season.contractCharges;
  const withoutCharges = seasons.some(({ contractCharges }) => contractCharges)
    ? entered.filter(lacksContractCharges)
    : [];
  for (const { season } of withoutCharges) context.warn(describeMissingContractCharge(planName, season));
  const getPosition = (season: SeasonalPriceTable): number =>
    [...existingSeasons, season].findIndex((each) => each.name === season.name);
  return { seasons: seasons.toSorted((a, b) => getPosition(a) - getPosition(b)) };
}

/**
 * Warns that one season lacks the charge per contracted m³ an hour (流量基本料金) that the plan's other seasons have.
 */
function describeMissingContractCharge(planName: string, { name }: SeasonalPriceTable): LocalizedText {
  return {
    en: `${quoteUserText(planName).en} has no 流量基本料金 in ${quoteUserText(name).en}, unlike its other seasons. Write it in that row too, or なし (none).`,
    ja: `${quoteUserText(planName).ja}の${quoteUserText(name).ja}だけ、流量基本料金がありません。その行にも、金額か「なし」を入力してください。`,
  };
}

function toSeasonMonthsKey(season: Pick<SeasonalPriceTable, "months"> | undefined): string {
  return season?.months.toSorted((a, b) => a - b).join() ?? "";
}

/**
 * Works out the months of each seasonal row. A row with only a name takes the months of the plan's season of that name.
 * A name such as "the rest" (その他期) takes the months that no other season has.
 */
function resolveSeasonMonths(
  rows: readonly ParsedSheetPriceTable[],
  existingSeasons: readonly SeasonalPriceTable[],
  planName: string,
): { row: ParsedSheetPriceTable; months: number[] }[] {
  const findSameNamedSeason = (row: ParsedSheetPriceTable): SeasonalPriceTable | undefined =>
    existingSeasons.find(({ name }) => isSameNumberOrName(name, parseRowSeason(row).name ?? ""));
  const isRestOfYearRow = (row: ParsedSheetPriceTable): boolean =>
    !parseRowSeason(row).months &&
    meansRestOfYear(parseRowSeason(row).name) &&
    (rows.length > 1 || !findSameNamedSeason(row));
  const findRowMonths = (row: ParsedSheetPriceTable): number[] | undefined =>
    parseRowSeason(row).months ?? findSameNamedSeason(row)?.months;
  const claimedMonths = rows.flatMap((row) => (isRestOfYearRow(row) ? [] : (findRowMonths(row) ?? [])));
  // A season that the sheet does not mention keeps its months.
  const unmentionedSeasons = existingSeasons.filter(
    ({ name, months }) => !meansRestOfYear(name) && !months.some((month) => claimedMonths.includes(month)),
  );
  const unmentionedMonths = rows.some((row) => isRestOfYearRow(row) && findSameNamedSeason(row))
    ? unmentionedSeasons.flatMap(({ months }) => months)
    : [];
  return rows.map((row) => {
    const months = isRestOfYearRow(row)
      ? MONTH_NUMBERS.filter((month) => ![...claimedMonths, ...unmentionedMonths].includes(month))
      : findRowMonths(row);
    if (months?.length && months.length < (isRestOfYearRow(row) ? 12 : 13)) return { row, months };
    const name = quoteUserText(parseRowSeason(row).name ?? "");
    throw createPricePlanRefusal(planName, {
      en: `has a season ${name.en} with no months. Write them, as in 冬期（12月～3月）.`,
      ja: `の適用期間${name.ja}が、何月のことか分かりません。「冬期（12月～3月）」のように、検針月を入力してください。`,
    });
  });
}

function assertEachMonthInOneSeason(planName: string, seasons: readonly SeasonalPriceTable[]): void {
  const countSeasonsWithMonth = (month: number): number =>
    seasons.filter(({ months }) => months.includes(month)).length;
  const missing = MONTH_NUMBERS.filter((month) => countSeasonsWithMonth(month) === 0);
  const overlapping = MONTH_NUMBERS.filter((month) => countSeasonsWithMonth(month) > 1);
  if (overlapping.length > 0)
    throw createPricePlanRefusal(planName, {
      en: `has month ${overlapping.join(", ")} in two seasons. Give a row for each season, with each month in one.`,
      ja: `の適用期間は、${formatJapaneseMonthsOfYear(overlapping)}が重なっています。すべての期間の行を入力し、どの月も1つの期間だけに入れてください。`,
    });
  if (missing.length > 0)
    throw createPricePlanRefusal(planName, {
      en: `has no table for month ${missing.join(", ")}. Add a row whose season (適用期間) is その他期 (the rest of the year).`,
      ja: `には、${formatJapaneseMonthsOfYear(missing)}の料金がありません。「適用期間」が「その他期」の行を足してください。`,
    });
}

function parseRowSeason({ period }: ParsedSheetPriceTable): ParsedSeasonCell {
  return JSON.parse(period ?? "{}");
}

function createPricePlanRefusal(planName: string, { en, ja }: LocalizedText): Refusal {
  return new Refusal({ en: `${quoteUserText(planName).en} ${en}`, ja: `${quoteUserText(planName).ja}${ja}` });
}
