import { describeMonths, type Month } from "../core/calendar.ts";
import { type Message, sentences } from "../core/language.ts";
import { describeFault } from "../input/fault.ts";
import { type AreaIndex, endAsOf, indexIn, recordCount, recordedMonths } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { areaWords, type Priced } from "../pricing/price-month.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { newestFirst, type Rounds } from "../runtime/newest-first.ts";
import { type Area, endOf } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import { AreaBook } from "./area-book.ts";
import { type AllowsRevised, type Assessment, areasInService, assess, type HeldMonth } from "./assess.ts";
import { type DisputedMonth, disputeOver, type GuessedMonth, guessBehind, monthsOpenToDoubt } from "./disputes.ts";
import { type Gap, gapsIn, gapsWithoutTariff, indexesWithoutTariff } from "./gaps.ts";
import { recordMonths } from "./new-records.ts";
import { type PriceInputs } from "./price-inputs.ts";
import { type DifferingMonth, differing } from "./reprice.ts";

/** How many of an area's newest months each run prices again, besides those that are still being billed. */
const MONTHS_WATCHED = 2;

export interface AdjustReport extends Rounds {
  recorded: number;
  /** By area. */
  recordedIn: Map<string, number>;
  held: HeldMonth[];
  /** Those of `held` that the ledger has no note of, and so may never have been told of. */
  newlyHeld: HeldMonth[];
  gaps: Gap[];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
  guessed: GuessedMonth[];
  /** Each area that was looked at, as it now stands. */
  indexes: AreaIndex[];
}

interface Survey extends Pick<AdjustReport, "newlyHeld" | "differing" | "disputed" | "guessed"> {
  area: Area;
  assessment: Assessment;
  refusals: Message[];
}

export interface AdjustOptions {
  allowsRevised: AllowsRevised;
  /** Price every recorded month again, and not only the recent ones. */
  verify?: boolean;
  /** May refuse an area before anything is recorded for it. */
  admit?(index: AreaIndex): Promise<void>;
}

/** Records every month that is due and can be priced. With nothing new it writes nothing. */
export async function adjust(
  ledger: Ledger,
  inputs: PriceInputs,
  host: JobHost,
  { allowsRevised, verify, admit }: AdjustOptions,
): Promise<AdjustReport> {
  const { tariffs, book, today } = inputs;
  const indexes = await ledger.indexes();
  const areas = new Map(areasInService(tariffs, indexes).map((area) => [area.id, area]));
  await ledger.noteCompany(tariffs.company ?? {});

  const recordedIn = new Map<string, number>();
  const surveys = new Map<string, Survey>();

  /** All that is said and decided about an area comes from this one look at it, before any of its months is recorded. */
  const survey = async (area: Area): Promise<Survey> => {
    const index = await ledger.settle(indexIn(indexes, area.id));
    await admit?.(index);
    const open = monthsOpenToDoubt(index, today);
    const watched = verify ? recordedMonths(index) : [...recordedMonths(index).slice(-MONTHS_WATCHED), ...open];
    const areaBook = await AreaBook.open(ledger, inputs, area, index, watched);
    const assessment = assess(areaBook, allowsRevised);

    const records = open.flatMap((month) => areaBook.records.get(month) ?? []);
    indexes.set(area.id, index);
    const found: Survey = {
      area,
      assessment,
      differing: [],
      disputed: records.flatMap((record) => disputeOver(record, book)),
      guessed: records.flatMap((record) => guessBehind(record, book)),
      newlyHeld: assessment.held.filter(({ month, fingerprint }) => index.held[month] !== fingerprint),
      refusals: refusalsIn(area, assessment),
    };
    // Kept first, so that an area whose older records cannot be read still counts as late.
    surveys.set(area.id, found);
    found.differing = await differingMonths(ledger, areaBook, assessment.ready);
    return found;
  };

  const names = new Map([...areas].map(([id, { name }]) => [id, name]));
  const rounds = await newestFirst(names, host, async (id, limit) => {
    const area = areas.get(id);
    if (!area) return { more: false };
    const { assessment } = surveys.get(id) ?? (await survey(area));
    const due = assessment.ready.slice(0, limit);
    // Months are written newest first, so a month is compared with those still to be written too.
    const standing = { inputs, area, index: indexIn(indexes, id) };
    const { index, written } = await recordMonths(ledger, standing, due, assessment.ready);
    const month = recordCount(index) > 0 ? endOf(area) : undefined;

    indexes.set(id, await ledger.noteEnd(index, endAsOf(month, today)));
    assessment.ready.splice(0, limit);
    recordedIn.set(id, (recordedIn.get(id) ?? 0) + written.length);
    const months = describeMonths(written.map(({ prices }) => prices.month));
    if (written.length > 0)
      host.progress({
        en: `${areaWords(area).en}: recorded ${months.en}`,
        ja: `${areaWords(area).ja}：${months.ja}検針分を計算しました。`,
      });
    return { more: assessment.ready.length > 0 };
  });

  // In the tariffs' order, whichever area's reads came back first.
  const seen = [...areas.keys()].flatMap((id) => surveys.get(id) ?? []);
  const gaps = seen.flatMap(({ area, assessment }) => gapsIn(area, assessment, today));
  for (const index of indexesWithoutTariff(indexes, tariffs)) {
    const latest = await ledger.newestRecord(index);
    gaps.push(...gapsWithoutTariff(index, latest, tariffs, today));
  }
  return {
    recorded: [...recordedIn.values()].reduce((sum, count) => sum + count, 0),
    recordedIn,
    held: seen.flatMap(({ assessment }) => assessment.held),
    newlyHeld: seen.flatMap(({ newlyHeld }) => newlyHeld),
    differing: seen.flatMap(({ differing }) => differing),
    disputed: seen.flatMap(({ disputed }) => disputed),
    guessed: seen.flatMap(({ guessed }) => guessed),
    gaps,
    indexes: seen.flatMap(({ area }) => indexes.get(area.id) ?? []),
    unfinished: rounds.unfinished,
    failures: [
      ...faultsIn(tariffs).map(describeFault),
      ...seen.flatMap(({ refusals }) => refusals),
      ...rounds.failures,
    ],
  };
}

/**
 * Where one month differs, all are looked at, so that the correction that is suggested is whole. That includes those
 * that are `ready`, which may carry on from it.
 */
async function differingMonths(ledger: Ledger, book: AreaBook, ready: readonly Priced[]): Promise<DifferingMonth[]> {
  const among = (records: ReadonlyMap<Month, MonthRecord>): DifferingMonth[] =>
    [...records.values()].flatMap((record) => differing(book, record));
  const found = among(book.records);
  const unread = recordedMonths(book.index).filter((month) => !book.records.has(month));
  if (found.length === 0) return [];
  const coming = ready.flatMap((priced) => differing(book, { ...priced, revision: 1 }));
  return [...among(await ledger.recordsFor(book.index, unread)), ...found, ...coming];
}

function refusalsIn(area: Area, { refused }: Assessment): Message[] {
  const oldest = refused.at(-1);
  if (!oldest) return [];
  const name = areaWords(area);
  const months = describeMonths(refused.map(({ month }) => month));
  return [
    sentences(
      { en: `${name.en}: ${months.en} cannot be priced.`, ja: `${name.ja}の${months.ja}検針分は計算できません。` },
      oldest.reason,
    ),
  ];
}
