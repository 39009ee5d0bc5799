import pMap from "p-map";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { priceInputs } from "../../adjust/price-inputs.ts";
import { describeMonths, type Month, monthText, windowOf } from "../../core/calendar.ts";
import { type Amount, exact, grouped } from "../../core/decimal.ts";
import { sentences, type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { quoted } from "../../input/fault.ts";
import { Intake } from "../../intake/intake.ts";
import { type AreaIndex, isWithdrawn, recordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { isSameValue } from "../../pricing/changes/walk.ts";
import { readingsOf } from "../../pricing/formula/source.ts";
import { type Need } from "../../pricing/priced-month.ts";
import { AREAS_AT_ONCE } from "../../runtime/job-host.ts";
import {
  describeEntered,
  type EnteredFigure,
  enteredFigures,
  isSameFigure,
  retractionsIn,
} from "../../statistics/entered.ts";
import { type FigureKey, type Release, type Retraction } from "../../statistics/entries.ts";
import { todaysFigures } from "../../statistics/quote.ts";
import { parseFuel } from "../../statistics/vocabulary.ts";
import { nameKey } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { NOT_AS_SEEN } from "../decisions/decision.ts";
import { withStores } from "../stores/stores.ts";
import { type Signature, type Workspace } from "../workspace.ts";

export interface RetractionRequest {
  /** A fuel, a series by its name or label, or the subsidy. */
  name: string;
  /** A series' own month, and otherwise the meter month. */
  month: Month;
  signature: Signature;
  /** The figure that was seen. Another is refused. */
  expect?: Amount;
  /** Asked where a later import of the figure has been taken back already. Refuses by throwing. */
  confirm?(matter: Words): Promise<void>;
}

export interface Retracted extends FigureKey {
  label: string;
  /** What was taken back. */
  value: Amount;
  /** What counts in its place: an earlier import, a row of the tariff folder, or the statistics. */
  now: Amount | null;
  /** The published months that were priced from it. They stay as they are. */
  published: AreaAndMonth[];
}

/** Takes back the newest import of one figure. The ledger keeps both entries. */
export async function retractFigure(workspace: Workspace, request: RetractionRequest): Promise<Retracted> {
  const { month, signature, expect } = request;
  return withStores(workspace, async (stores) => {
    const tariffs = await loadTariffs(stores.folders, { mayBeEmpty: true });
    const intake = await Intake.open(stores.folders, stores, workspace.today);
    const named = enteredFigures(intake.book.entries).filter((figure) => isCalled(figure, request.name));
    const imports = named.filter((figure) => figure.month === month);
    const newest = imports.at(-1);
    if (!newest) throw new Refusal(nothingToRetract(request, named));
    const { kind, name, label, value } = newest;
    if (expect !== undefined && !exact(expect).eq(value)) throw new Refusal(NOT_AS_SEEN);
    // A command whose answer was lost is given again, and would take a second figure back.
    const isOfALaterImport = (each: Retraction): boolean =>
      isSameFigure(each.figure, newest) && !cameBefore(each, newest, intake.releases);
    const earlier = retractionsIn(intake.book.entries).findLast(isOfALaterImport);
    if (earlier && expect === undefined) await request.confirm?.(alreadyTakenBack(earlier, newest));

    // A figure that was imported again, to confirm it, is still the one figure.
    const sameAsNewest = imports.slice(imports.findLastIndex((each) => !exact(each.value).eq(value)) + 1);
    const figure = { kind, name, month };
    await intake.add({
      kind: "retraction",
      id: `${name}#${month}#${newest.release.id}`,
      figure,
      label,
      value,
      releases: sameAsNewest.map(({ release }) => release.id),
      signature,
    });
    const need = needOf(figure);
    const now = todaysFigures(priceInputs(tariffs, intake.book))(need)?.price ?? null;
    return { ...figure, label, value, now, published: await monthsPricedFrom(stores.ledger, need, value) };
  });
}

function isCalled({ kind, name, label }: EnteredFigure, typed: string): boolean {
  if (kind === "subsidy") return /^(subsidy|国の支援額?|支援単価|支援額?)$/.test(nameKey(typed));
  return (
    [name, label].some((each) => nameKey(each) === nameKey(typed)) || (kind === "average" && parseFuel(typed) === name)
  );
}

function needOf({ kind, name, month }: FigureKey): Need {
  return { kind, name, window: kind === "average" ? windowOf(month) : { from: month, to: month } };
}

async function monthsPricedFrom(ledger: Ledger, need: Need, value: Amount): Promise<AreaAndMonth[]> {
  const inArea = async (index: AreaIndex): Promise<AreaAndMonth[]> => {
    const since = recordedMonths(index).filter((month) => month >= need.window.to);
    return [...(await ledger.recordsFor(index, since)).values()]
      .filter(({ prices }) => isSameValue(readingsOf(prices)(need)?.price ?? null, value))
      .map(({ prices: { area, name, month } }) => ({ area, name, month }));
  };
  const indexes = [...(await ledger.indexes()).values()].filter((index) => !isWithdrawn(index));
  return (await pMap(indexes, inArea, { concurrency: AREAS_AT_ONCE })).flat();
}

/** True where the figure was imported after what that retraction took back. */
function cameBefore(
  { releases: takenBack }: Retraction,
  { release }: EnteredFigure,
  releases: readonly Release[],
): boolean {
  return releases.some(({ id, sequence }) => takenBack.includes(id) && sequence < release.sequence);
}

function alreadyTakenBack({ value: taken }: Retraction, figure: EnteredFigure): Words {
  const what = describeEntered(figure);
  const { value } = figure;
  return {
    en: `${grouped(taken)} was already taken back as ${what.en}, and the earlier import of ${grouped(value)} counts.  This would take that back too.`,
    ja: `${what.ja}（${grouped(taken)}）は、すでに取り消しています。今は、その前に取り込んだ${grouped(value)}を使っています。続けると、これも取り消します。`,
  };
}

function nothingToRetract({ name, month }: RetractionRequest, named: readonly EnteredFigure[]): Words {
  const what = quoted(name);
  const months = describeMonths(named.map((figure) => figure.month));
  return sentences(
    {
      en: `No imported figure of ${what.en} counts for ${month}, so nothing was taken back.`,
      ja: `${monthText(month)}の${what.ja}には、取り込んだ値がありません。何も取り消していません。`,
    },
    named.length > 0
      ? { en: `There is one for ${months.en}.`, ja: `取り込んだ値があるのは、${months.ja}です。` }
      : {
          en: "Name a fuel, a series or subsidy.",
          ja: "原料の名前、CPなどの名前、または「国の支援」を指定してください。",
        },
  );
}

export function describeRetracted(retracted: Retracted): Words {
  const { kind, value, now, published } = retracted;
  const unit = { average: "円/トン", subsidy: "円/m³", series: "" }[kind];
  const what = describeEntered(retracted);
  const months = describeAreaMonths(published);
  return sentences(
    {
      en: `Took back ${grouped(value)} as ${what.en}.`,
      ja: `${what.ja}（${grouped(value)}${unit}）を取り消しました。`,
    },
    now === null
      ? { en: "There is no figure in its place yet.", ja: "代わりの値は、まだありません。" }
      : { en: `${grouped(now)} counts in its place.`, ja: `代わりに、${grouped(now)}${unit}を使います。` },
    published.length > 0 && {
      en: `${months.en} was published from it, and stays so until it is corrected.`,
      ja: `${months.ja}は、この値で掲載済みです。訂正するまで、掲載した金額は変わりません。`,
    },
  );
}
