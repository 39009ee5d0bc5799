import pMap from "p-map";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { combineTariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { describeMonthRanges, formatJapaneseMonth, type Month, windowOf } from "../../core/calendar.ts";
import { type Amount, formatWithCommas, toDecimal } from "../../core/decimal.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { quoteUserText } from "../../input/fault.ts";
import { StatisticsImporter } from "../../intake/statistics-importer.ts";
import { type AreaIndex, isAreaWithdrawn, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import { createFigureSourceFromPrices } from "../../pricing/formula/figure-source.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { parseFuelName } from "../../statistics/custom-tables/heading-vocabulary.ts";
import {
  type FigureRetraction,
  type ImportedFigureKey,
  type StatisticsRelease,
} from "../../statistics/ledger-entries/entries.ts";
import {
  describeImportedFigure,
  type ImportedFigureWithRelease,
  isSameFigureKey,
  listActiveImportedFigures,
  listRetractions,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { createCurrentFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { normaliseNameForMatching } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE } from "../decisions/decision.ts";
import { withOpenStorage } from "../storage/storage.ts";
import { type ChangeAuthorAndTime, type Workspace } from "../workspace.ts";

export interface FigureRetractionRequest {
  /** Which figure to retract: a fuel, a series by its name or label, or the subsidy. */
  name: string;
  /** For a series, the month of its figure. For an average or a subsidy, the meter month. */
  month: Month;
  signature: ChangeAuthorAndTime;
  /** The value that the person saw. The retraction is refused if the newest import has another value. */
  expect?: Amount;
  /**
   * Asks the person to confirm, where a later import of the same figure was already retracted. It refuses by throwing.
   */
  confirm?(question: LocalizedText): Promise<void>;
}

export interface FigureRetractionResult extends ImportedFigureKey {
  label: string;
  /** The value that was retracted. */
  value: Amount;
  /**
   * The value that applies instead: from an earlier import, a row of the tariff folder, or the statistics. Null if
   * there is none.
   */
  now: Amount | null;
  /** The published months that were priced from the retracted value. They stay as they are until they are corrected. */
  published: AreaAndMonth[];
}

/** Retracts the newest import of one figure. The ledger keeps both the import and the retraction. */
export async function retractImportedFigure(
  workspace: Workspace,
  request: FigureRetractionRequest,
): Promise<FigureRetractionResult> {
  const { month, signature, expect } = request;
  return withOpenStorage(workspace, async (storage) => {
    const tariffs = await loadTariffs(storage.folders, { mayBeEmpty: true });
    const importer = await StatisticsImporter.open(storage.folders, storage, workspace.today);
    const figuresWithName = listActiveImportedFigures(importer.fuelPrices.entries).filter((figure) =>
      figureMatchesName(figure, request.name),
    );
    const imports = figuresWithName.filter((figure) => figure.month === month);
    const newest = imports.at(-1);
    if (!newest) throw new Refusal(describeNothingToRetract(request, figuresWithName));
    const { kind, name, label, value } = newest;
    if (expect !== undefined && !toDecimal(expect).eq(value)) throw new Refusal(FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE);
    // A person who did not see the first result may repeat the command, which would retract a second figure. So a
    // repeat has to be confirmed.
    const retractedLaterImport = (each: FigureRetraction): boolean =>
      isSameFigureKey(each.figure, newest) && !wasImportedAfterRetractedRelease(each, newest, importer.releases);
    const earlierRetraction = listRetractions(importer.fuelPrices.entries).findLast(retractedLaterImport);
    if (earlierRetraction && expect === undefined)
      await request.confirm?.(describeRepeatedRetraction(earlierRetraction, newest));

    // Importing the same value again only confirms it, so all of those imports are retracted together.
    const sameAsNewest = imports.slice(imports.findLastIndex((each) => !toDecimal(each.value).eq(value)) + 1);
    const figure = { kind, name, month };
    await importer.addStatisticsEntry({
      kind: "retraction",
      id: `${name}#${month}#${newest.release.id}`,
      figure,
      label,
      value,
      releases: sameAsNewest.map(({ release }) => release.id),
      signature,
    });
    const need = convertFigureKeyToNeed(figure);
    const replacement =
      createCurrentFigureSource(combineTariffsAndFuelPrices(tariffs, importer.fuelPrices))(need)?.price ?? null;
    return {
      ...figure,
      label,
      value,
      now: replacement,
      published: await findMonthsPricedWithValue(storage.ledger, need, value),
    };
  });
}

function figureMatchesName({ kind, name, label }: ImportedFigureWithRelease, typedName: string): boolean {
  if (kind === "subsidy") return /^(subsidy|国の支援額?|支援単価|支援額?)$/.test(normaliseNameForMatching(typedName));
  return (
    [name, label].some((each) => normaliseNameForMatching(each) === normaliseNameForMatching(typedName)) ||
    (kind === "average" && parseFuelName(typedName) === name)
  );
}

function convertFigureKeyToNeed({ kind, name, month }: ImportedFigureKey): Need {
  return { kind, name, window: kind === "average" ? windowOf(month) : { from: month, to: month } };
}

async function findMonthsPricedWithValue(ledger: Ledger, need: Need, value: Amount): Promise<AreaAndMonth[]> {
  const searchArea = async (index: AreaIndex): Promise<AreaAndMonth[]> => {
    const laterMonths = listRecordedMonths(index).filter((month) => month >= need.window.to);
    return [...(await ledger.readLatestRevisions(index, laterMonths)).values()]
      .filter(({ prices }) => areLeafValuesEqual(createFigureSourceFromPrices(prices)(need)?.price ?? null, value))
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

function describeRepeatedRetraction(
  { value: retractedValue }: FigureRetraction,
  figure: ImportedFigureWithRelease,
): LocalizedText {
  const figureName = describeImportedFigure(figure);
  const { value } = figure;
  return {
    en: `${formatWithCommas(retractedValue)} was already retracted as ${figureName.en}, and the earlier import of ${formatWithCommas(value)} now applies. This would retract that too.`,
    ja: `${figureName.ja}（${formatWithCommas(retractedValue)}）は、すでに取り消しています。今は、その前に取り込んだ${formatWithCommas(value)}を使っています。続けると、これも取り消します。`,
  };
}

function describeNothingToRetract(
  { name, month }: FigureRetractionRequest,
  figuresWithName: readonly ImportedFigureWithRelease[],
): LocalizedText {
  const figureName = quoteUserText(name);
  const months = describeMonthRanges(figuresWithName.map((figure) => figure.month));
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

export function describeRetractionResult(retracted: FigureRetractionResult): LocalizedText {
  const { kind, value, now, published } = retracted;
  const unit = { average: "円/トン", subsidy: "円/m³", series: "" }[kind];
  const figureName = describeImportedFigure(retracted);
  const months = describeAreaMonths(published);
  return joinSentences(
    {
      en: `Retracted ${formatWithCommas(value)} as ${figureName.en}.`,
      ja: `${figureName.ja}（${formatWithCommas(value)}${unit}）を取り消しました。`,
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
