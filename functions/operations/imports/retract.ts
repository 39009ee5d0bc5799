import pMap from "p-map";
import { buildChangePlan, buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { combineTariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import {
  describeMonthRanges,
  formatJapaneseMonth,
  listMonthsInRange,
  type Month,
  pickLaterMonth,
  windowOf,
} from "../../core/calendar.ts";
import { type Amount, formatWithCommas, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinSentences, keepUntranslated, type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { quoteUserText } from "../../input/fault.ts";
import { loadFuelPriceLookup } from "../../intake/statistics-importer.ts";
import { type AreaIndex, isAreaWithdrawn, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import { createFigureSourceFromPrices } from "../../pricing/formula/figure-source.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { parseFuelName } from "../../statistics/custom-tables/heading-vocabulary.ts";
import {
  type FigureRetraction,
  type ImportedFigureKey,
  listStatisticsReleases,
  type StatisticsEntry,
  type StatisticsRelease,
} from "../../statistics/ledger-entries/entries.ts";
import {
  describeImportedFigure,
  findImportedFigureInForce,
  type ImportedFigureWithRelease,
  isSameFigureKey,
  listActiveImportedFigures,
  listRetractions,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { createCurrentFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { calculateLastMonthToPrice } from "../../statistics/release-schedule.ts";
import { normaliseNameForMatching } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange, StaleChangePlanRefusal } from "../changes/prepared-change.ts";
import { findPriceChangesFromFigures } from "../changes/price-changes.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

export interface RetractionDetails extends ImportedFigureKey {
  label: string;
  /** The months of the row that is retracted. For an open-ended row, they are those that can be priced by now. */
  months: Month[];
  /** The value that is retracted. */
  value: Amount;
  /**
   * The value that applies instead in the month that was asked for: from an earlier import, a row of the tariff folder,
   * or the statistics. Null if there is none.
   */
  now: Amount | null;
  /** The published months that were priced from the retracted value. They stay as they are until they are corrected. */
  published: AreaAndMonth[];
}

/**
 * Prepares to retract the newest import of one figure. A row of subsidies that covers several months is retracted
 * whole. The ledger keeps both the import and the retraction.
 */
export async function prepareRetraction(
  { today }: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequestOfKind<"retract">,
): Promise<PreparedChange<RetractionDetails>> {
  const { month } = request;
  const tariffs = await loadTariffs(storage.folders, { mayBeEmpty: true });
  const before = await loadFuelPriceLookup(storage.folders, storage, today);
  const figuresWithName = listActiveImportedFigures(before.entries).filter((figure) =>
    figureMatchesName(figure, request.name),
  );
  const newest = findImportedFigureInForce(figuresWithName, month);
  if (!newest) throw new Refusal(describeNothingToRetract(request, figuresWithName));
  const { label, value, release, ...figure } = newest;
  if (request.value !== undefined && !toDecimal(request.value).eq(value)) throw new StaleChangePlanRefusal();

  // Importing the same value again only confirms it, so all of those imports are retracted together.
  const imports = figuresWithName.filter((each) => isSameFigureKey(each, figure));
  const sameAsNewest = imports.slice(imports.findLastIndex((each) => !toDecimal(each.value).eq(value)) + 1);
  const retraction: FigureRetraction = {
    kind: "retraction",
    id: keepTruthy(figure.name, figure.month, figure.until, figure.openEnded && "open", release.id).join("#"),
    figure,
    label,
    value,
    releases: sameAsNewest.map(({ release }) => release.id),
    signature: { by: "", at: "" },
  };
  const after = before.copyWithEntries([...before.entries, retraction]);
  const need = toNeededPricingFigure({ ...figure, month });
  const replacement = createCurrentFigureSource(combineTariffsAndFuelPrices(tariffs, after))(need)?.price ?? null;
  const lastMonth = figure.openEnded ? pickLaterMonth(month, calculateLastMonthToPrice(today)) : figure.until;
  const months = listMonthsInRange({ from: figure.month, to: lastMonth ?? figure.month });
  const needs = months
    .filter((each) => findImportedFigureInForce(figuresWithName, each) === newest)
    .map((each) => toNeededPricingFigure({ ...figure, month: each }));
  const published = await findMonthsPricedWithValue(storage.ledger, needs, value);
  return {
    plan: buildChangePlan("retract", {
      subject: prefixWithLabel(describeImportedFigure(newest), keepUntranslated(formatWithCommas(value))),
      details: { ...figure, label, months, value, now: replacement, published },
      writes: [retraction],
      priceChanges: await findPriceChangesFromFigures(storage, before, after),
      doubts: request.value === undefined ? listRepeatedRetractionDoubts(before.entries, newest, month) : [],
    }),
    async write({ by, at }) {
      await storage.ledger.addStatisticsEntry({ ...retraction, signature: { by, at } });
      return undefined;
    },
  };
}

/** A person who did not see the first result may repeat the command, which would retract a second figure. */
function listRepeatedRetractionDoubts(
  entries: readonly StatisticsEntry[],
  newest: ImportedFigureWithRelease,
  month: Month,
): ChangePlanDoubt[] {
  const coversMonth = ({ kind, name, month: first, until = first, openEnded }: ImportedFigureKey): boolean =>
    kind === newest.kind && name === newest.name && first <= month && (openEnded === true || month <= until);
  // A row that names the month outranks a standing 0, whichever of the two was imported first.
  const outrankedNewest = (each: FigureRetraction): boolean =>
    (newest.openEnded === true && !each.figure.openEnded) ||
    !wasImportedAfterRetractedRelease(each, newest, listStatisticsReleases(entries));
  const earlierRetraction = listRetractions(entries).findLast(
    (each) => coversMonth(each.figure) && outrankedNewest(each),
  );
  if (!earlierRetraction) return [];
  const confirmation = { en: "The other import is to be retracted too.", ja: "もう一つの値も、取り消します" };
  return [
    buildChangePlanDoubt("repeated-retraction", describeRepeatedRetraction(earlierRetraction, newest), confirmation),
  ];
}

function figureMatchesName({ kind, name, label }: ImportedFigureWithRelease, typedName: string): boolean {
  if (kind === "subsidy") return /^(subsidy|国の支援額?|支援単価|支援額?)$/.test(normaliseNameForMatching(typedName));
  return (
    [name, label].some((each) => normaliseNameForMatching(each) === normaliseNameForMatching(typedName)) ||
    (kind === "average" && parseFuelName(typedName) === name)
  );
}

function toNeededPricingFigure({ kind, name, month }: ImportedFigureKey): Need {
  return { kind, name, window: kind === "average" ? windowOf(month) : { from: month, to: month } };
}

async function findMonthsPricedWithValue(
  ledger: Ledger,
  needs: readonly Need[],
  value: Amount,
): Promise<AreaAndMonth[]> {
  const wasPricedWithValue = ({ prices }: MonthRecord): boolean =>
    needs
      .map(createFigureSourceFromPrices(prices))
      .some((reading) => areLeafValuesEqual(reading?.price ?? null, value));
  const searchArea = async (index: AreaIndex): Promise<AreaAndMonth[]> => {
    const laterMonths = listRecordedMonths(index).filter((month) => needs.some(({ window }) => month >= window.to));
    return [...(await ledger.readLatestRevisions(index, laterMonths)).values()]
      .filter(wasPricedWithValue)
      .map(({ prices: { area, name, month } }) => ({ area, name, month }));
  };
  const indexes = [...(await ledger.readAreaIndexes()).values()].filter((index) => !isAreaWithdrawn(index));
  return (await pMap(indexes, searchArea, { concurrency: MAX_CONCURRENT_AREAS })).flat();
}

/** Tells whether a figure was imported later than one of the releases that a retraction cancelled. */
function wasImportedAfterRetractedRelease(
  { releases: retractedIds }: FigureRetraction,
  { release }: ImportedFigureWithRelease,
  releases: readonly StatisticsRelease[],
): boolean {
  return releases.some(({ id, sequence }) => retractedIds.includes(id) && sequence < release.sequence);
}

function describeRepeatedRetraction(retracted: FigureRetraction, next: ImportedFigureWithRelease): LocalizedText {
  const retractedName = describeImportedFigure({ ...retracted.figure, label: retracted.label });
  const nextName = describeImportedFigure(next);
  const retractedValue = formatWithCommas(retracted.value);
  const nextValue = formatWithCommas(next.value);
  return {
    en: `${retractedValue} was already retracted as ${retractedName.en}. This would also retract the import of ${nextValue} as ${nextName.en}.`,
    ja: `${retractedName.ja}（${retractedValue}）は、すでに取り消しています。続けると、${nextName.ja}（${nextValue}）も取り消します。`,
  };
}

function describeNothingToRetract(
  { name, month }: ChangeRequestOfKind<"retract">,
  figuresWithName: readonly ImportedFigureWithRelease[],
): LocalizedText {
  const figureName = quoteUserText(name);
  const months = describeMonthRanges(
    figuresWithName.flatMap(({ month: from, until = from }) => listMonthsInRange({ from, to: until })),
  );
  return joinSentences(
    {
      en: `No imported figure of ${figureName.en} applies to ${month}, so nothing was retracted.`,
      ja: `${formatJapaneseMonth(month)}の${figureName.ja}には、取り込んだ値がありません。何も取り消していません。`,
    },
    figuresWithName.length > 0
      ? { en: `There is one for ${months.en}.`, ja: `取り込んだ値があるのは、${months.ja}です。` }
      : {
          en: "Name a fuel or a series, or write subsidy.",
          ja: "原料の名前、CPなどの名前、または「国の支援」を指定してください。",
        },
  );
}

export function describeRetraction(retracted: RetractionDetails, isDone: boolean): LocalizedText {
  const { kind, value, now, published } = retracted;
  const unit = { average: "円/トン", subsidy: "円/m³", series: "" }[kind];
  const figureName = describeImportedFigure(retracted);
  const months = describeAreaMonths(published);
  return joinSentences(
    {
      en: `${isDone ? "Retracted" : "Would retract"} ${formatWithCommas(value)} as ${figureName.en}.`,
      ja: `${figureName.ja}（${formatWithCommas(value)}${unit}）を取り消し${isDone ? "ました" : "ます"}。`,
    },
    now === null
      ? { en: "There is no figure in its place yet.", ja: "代わりの値は、まだありません。" }
      : {
          en: `${formatWithCommas(now)} applies in its place.`,
          ja: `代わりに、${formatWithCommas(now)}${unit}を使います。`,
        },
    published.length > 0 && {
      en: `${months.en} was published from it, and does not change until it is corrected.`,
      ja: `${months.ja}は、この値で掲載済みです。訂正するまで、掲載した金額は変わりません。`,
    },
  );
}
