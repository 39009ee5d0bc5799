import { MONTH_NUMBERS, monthsOfYearText } from "../../../core/calendar.ts";
import { type Words } from "../../../core/language.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { type Plan, type PriceTable, type Season, tablesIn } from "../../../pricing/terms.ts";
import { isSame } from "../field.ts";
import { namesTheRest, type Period } from "../phrases/season.ts";
import { type SheetTable } from "../said.ts";
import { chargesWith, saysPrices, type TableContext, tableWith } from "./table.ts";

type Tables = PriceTable & Pick<Plan, "seasons">;

function periodOf({ period }: SheetTable): Period {
  return JSON.parse(period ?? "{}");
}

function refuse(plan: string, { en, ja }: Words): Refusal {
  return new Refusal({ en: `${quoted(plan).en} ${en}`, ja: `${quoted(plan).ja}${ja}` });
}

/** A plan's one table, or its seasons, with what its rows say. */
export function tablesWith(
  rows: readonly SheetTable[],
  name: string,
  own: Plan | undefined,
  context: TableContext,
): Tables {
  const isAllYear = (row: SheetTable): boolean => periodOf(row).months?.length === 12 && !periodOf(row).name;
  const seasonal = rows.filter((row) => row.period && !isAllYear(row));
  const [general = { tiers: new Map() }, another] = rows.filter((row) => !seasonal.includes(row));
  const keepsSeasons = own?.seasons !== undefined && !isAllYear(general);
  if (seasonal.length === 0 && !keepsSeasons && !another)
    return tableWith(general, own?.seasons ? { contractCharges: own.contractCharges } : own, context);
  if (saysPrices(general) || another)
    throw refuse(name, {
      en: "has seasons, and a row of prices with no 適用期間. Give that row its months, or その他期. For one table all year, write 通年 and leave the other rows out.",
      ja: "は季節別の料金ですが、「適用期間」のない行があります。その行に月か「その他期」を入力してください。1年中同じ料金にする場合は、1行だけにして「通年」と入力します。",
    });

  const before = (own?.seasons ?? []).map((season, index) => ({
    ...season,
    ...(own && tablesIn(own)[index]),
    tiers: season.tiers,
  }));
  const chargesFor = (season: Season | undefined): Plan["contractCharges"] =>
    chargesWith(general, season ? season.contractCharges : own?.contractCharges, context);
  const said = withMonths(seasonal, before, name).map(({ row, months }) => {
    const called = periodOf(row).name;
    const former =
      before.find((each) => isSame(each.name, called ?? "")) ??
      before.find((each) => monthsKey(each) === monthsKey({ months }));
    const seasonName = called ?? former?.name ?? monthsOfYearText(months);
    const table = tableWith(
      row,
      { ...former, contractCharges: chargesFor(former) },
      { ...context, where: `${name} ${seasonName} ` },
    );
    const season: Season = {
      name: seasonName,
      months: monthsKey(former) === monthsKey({ months }) ? (former?.months ?? months) : months,
      ...table,
      tiers: table.tiers ?? [],
    };
    return { row, season, former };
  });
  const covered = said.flatMap(({ season }) => season.months);
  const left = before.filter(
    (each) => !said.some(({ former }) => former === each) && !each.months.every((month) => covered.includes(month)),
  );
  const seasons = [
    ...said.map(({ season }) => season),
    ...left.map((each) => ({ ...each, contractCharges: chargesFor(each) })),
  ];
  refuseGaps(name, seasons);
  const isUnsaid = ({ row, season, former }: (typeof said)[number]): boolean =>
    !former && !row.maxHourly && !season.contractCharges;
  const unsaid = seasons.some(({ contractCharges }) => contractCharges) ? said.filter(isUnsaid) : [];
  for (const { season } of unsaid) context.warn(describeNoFlowCharge(name, season));
  const placeOf = (season: Season): number => [...before, season].findIndex((each) => each.name === season.name);
  return { seasons: seasons.toSorted((a, b) => placeOf(a) - placeOf(b)) };
}

function describeNoFlowCharge(plan: string, { name }: Season): Words {
  return {
    en: `${quoted(plan).en} has no 流量基本料金 in ${quoted(name).en}, unlike its other seasons. Write it in that row too, or なし.`,
    ja: `${quoted(plan).ja}の${quoted(name).ja}だけ、流量基本料金がありません。その行にも、金額か「なし」を入力してください。`,
  };
}

function monthsKey(season: Pick<Season, "months"> | undefined): string {
  return season?.months.toSorted((a, b) => a - b).join() ?? "";
}

/** A name alone is that of a season that the plan has, or stands for the months that no other has. */
function withMonths(
  rows: readonly SheetTable[],
  before: readonly Season[],
  plan: string,
): { row: SheetTable; months: number[] }[] {
  const namesake = (row: SheetTable): Season | undefined =>
    before.find(({ name }) => isSame(name, periodOf(row).name ?? ""));
  const isTheRest = (row: SheetTable): boolean =>
    !periodOf(row).months && namesTheRest(periodOf(row).name) && (rows.length > 1 || !namesake(row));
  const ownMonths = (row: SheetTable): number[] | undefined => periodOf(row).months ?? namesake(row)?.months;
  const taken = rows.flatMap((row) => (isTheRest(row) ? [] : (ownMonths(row) ?? [])));
  // A season that the sheet does not speak of keeps its months.
  const unsaid = before.filter(
    ({ name, months }) => !namesTheRest(name) && !months.some((month) => taken.includes(month)),
  );
  const kept = rows.some((row) => isTheRest(row) && namesake(row)) ? unsaid.flatMap(({ months }) => months) : [];
  return rows.map((row) => {
    const months = isTheRest(row)
      ? MONTH_NUMBERS.filter((month) => ![...taken, ...kept].includes(month))
      : ownMonths(row);
    if (months?.length && months.length < (isTheRest(row) ? 12 : 13)) return { row, months };
    const name = quoted(periodOf(row).name ?? "");
    throw refuse(plan, {
      en: `has a season ${name.en} with no months. Write them, as in 冬期（12月～3月）.`,
      ja: `の適用期間${name.ja}が、何月のことか分かりません。「冬期（12月～3月）」のように、検針月を入力してください。`,
    });
  });
}

function refuseGaps(plan: string, seasons: readonly Season[]): void {
  const countOf = (month: number): number => seasons.filter(({ months }) => months.includes(month)).length;
  const missing = MONTH_NUMBERS.filter((month) => countOf(month) === 0);
  const twice = MONTH_NUMBERS.filter((month) => countOf(month) > 1);
  if (twice.length > 0)
    throw refuse(plan, {
      en: `has month ${twice.join(", ")} in two seasons. Give a row for each season, with each month in one.`,
      ja: `の適用期間は、${monthsOfYearText(twice)}が重なっています。すべての期間の行を入力し、どの月も1つの期間だけに入れてください。`,
    });
  if (missing.length > 0)
    throw refuse(plan, {
      en: `has no table for month ${missing.join(", ")}. Add a row whose 適用期間 is その他期.`,
      ja: `には、${monthsOfYearText(missing)}の料金がありません。「適用期間」が「その他期」の行を足してください。`,
    });
}
