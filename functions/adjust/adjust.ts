import type { Month } from "../core/calendar.ts";
import { describeMonths, monthOf } from "../core/calendar.ts";
import type { Words } from "../core/language.ts";
import { sentences } from "../core/language.ts";
import { describeFault } from "../input/fault.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { emptyIndex, recordCount, recordedMonths } from "../ledger/area-index.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { areaWords } from "../pricing/price-month.ts";
import type { JobHost } from "../runtime/job-host.ts";
import type { Rounds } from "../runtime/newest-first.ts";
import { newestFirst } from "../runtime/newest-first.ts";
import type { Area } from "../tariff/area.ts";
import { endOf } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import type { AllowsRevised, Assessment, HeldMonth } from "./assess.ts";
import { areasInService, assess, recordsOfArea } from "./assess.ts";
import type { DisputedMonth } from "./disputes.ts";
import { disputeOver, monthsOpenToDispute } from "./disputes.ts";
import type { Gap } from "./gaps.ts";
import { gapsIn, gapsWithoutTariff, indexesWithoutTariff } from "./gaps.ts";
import { recordMonths } from "./new-records.ts";
import type { PriceInputs } from "./price-inputs.ts";
import type { DifferingMonth } from "./reprice.ts";
import { differing } from "./reprice.ts";

/** How many of an area's newest months each run prices again, to warn of a change. `status` does them all. */
const MONTHS_WATCHED = 2;

export interface AdjustReport extends Rounds {
  recorded: number;
  held: HeldMonth[];
  /** Those of `held` that the ledger has no note of, and so may never have been told of. */
  newlyHeld: HeldMonth[];
  gaps: Gap[];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
  /** Each area that was looked at, as it now stands. */
  indexes: AreaIndex[];
}

export interface AdjustOptions {
  allowsRevised: AllowsRevised;
  /** May refuse an area before anything is recorded for it. */
  admit?(index: AreaIndex): Promise<void>;
}

/** Records every month that is due and can be priced. With nothing new it writes nothing. */
export async function adjust(
  ledger: Ledger,
  inputs: PriceInputs,
  host: JobHost,
  { allowsRevised, admit }: AdjustOptions,
): Promise<AdjustReport> {
  const { tariffs, book, today } = inputs;
  const indexes = await ledger.indexes();
  const areas = new Map(areasInService(tariffs, indexes).map((area) => [area.id, area]));
  await ledger.noteCompany(tariffs.company ?? {});
  const failures = faultsIn(tariffs).map(describeFault);
  const report: Omit<AdjustReport, keyof Rounds | "indexes"> = {
    recorded: 0,
    held: [],
    newlyHeld: [],
    gaps: [],
    differing: [],
    disputed: [],
  };
  const assessments = new Map<Area, Assessment>();

  /** All that is said and decided about an area comes from this one look at it, before any of its months is recorded. */
  const survey = async (area: Area): Promise<Assessment> => {
    const index = await ledger.settle(indexes.get(area.id) ?? emptyIndex(area.id));
    await admit?.(index);
    const [watched, open] = [recordedMonths(index).slice(-MONTHS_WATCHED), monthsOpenToDispute(index, book)];
    const known = await ledger.recordsFor(index, [...watched, ...open]);
    const recordsIn = (months: Month[]): MonthRecord[] => months.flatMap((month) => known.get(month) ?? []);
    const assessment = assess(inputs, area, { index, latest: recordsIn(watched).at(-1) }, allowsRevised);
    assessments.set(area, assessment);
    report.differing.push(...recordsIn(watched).flatMap((record) => differing(inputs, area, record)));
    report.disputed.push(...recordsIn(open).flatMap((record) => disputeOver(record, book)));
    failures.push(...refusalsIn(area, assessment));

    const { held } = assessment;
    indexes.set(area.id, index);
    report.held.push(...held);
    report.newlyHeld.push(...held.filter(({ month, fingerprint }) => index.held[month] !== fingerprint));
    return assessment;
  };

  const rounds = await newestFirst([...areas.keys()], host, async (id, limit) => {
    const area = areas.get(id);
    if (!area) return { more: false };
    const assessment = assessments.get(area) ?? (await survey(area));
    const due = assessment.ready.slice(0, limit);
    // Months are written newest first, so a month is compared with those still to be written too.
    const { index, written } = await recordMonths(
      ledger,
      inputs,
      area,
      indexes.get(id) ?? emptyIndex(id),
      due,
      assessment.ready,
    );
    const month = recordCount(index) > 0 ? endOf(area) : undefined;
    indexes.set(
      id,
      await ledger.noteEnd(index, month === undefined ? undefined : { month, isPast: month < monthOf(today) }),
    );
    assessment.ready.splice(0, limit);
    report.recorded += written.length;
    const months = describeMonths(written.map(({ prices }) => prices.month));
    if (written.length > 0)
      host.progress({
        en: `${areaWords(area).en}: recorded ${months.en}`,
        ja: `${areaWords(area).ja}：${months.ja}検針分を計算しました。`,
      });
    return { more: assessment.ready.length > 0 };
  });

  for (const [area, assessment] of assessments) report.gaps.push(...gapsIn(area, assessment, today));
  for (const index of indexesWithoutTariff(indexes, tariffs))
    report.gaps.push(...gapsWithoutTariff(await recordsOfArea(ledger, index), tariffs, today));
  const seen = [...assessments.keys()].flatMap(({ id }) => indexes.get(id) ?? []);
  return { ...report, indexes: seen, unfinished: rounds.unfinished, failures: [...failures, ...rounds.failures] };
}

function refusalsIn(area: Area, { refused }: Assessment): Words[] {
  const oldest = refused.at(-1);
  if (!oldest) return [];
  const [name, months] = [areaWords(area), describeMonths(refused.map(({ month }) => month))];
  return [
    sentences(
      { en: `${name.en}: ${months.en} cannot be priced.`, ja: `${name.ja}の${months.ja}検針分は計算できません。` },
      oldest.reason,
    ),
  ];
}
