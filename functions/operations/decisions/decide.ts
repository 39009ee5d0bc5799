import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { type DecisionCause, describeCauses } from "../../adjust/causes.ts";
import { describeAreaMonths } from "../../adjust/grouping.ts";
import { addMonths, type Month, type MonthRange, monthsIn } from "../../core/calendar.ts";
import { distinctWords, type Message, onLines, remedy, sentences, type Words } from "../../core/language.ts";
import { groupBy, groupsOf } from "../../core/lists.ts";
import { attempt, Refusal, reasonOf } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { indexIn, isWithdrawn } from "../../ledger/area-index.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { isOnSite } from "../../publish/lost-records.ts";
import { AREAS_AT_ONCE, type JobHost } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { faultsIn } from "../../tariff/tariffs.ts";
import { publishSite } from "../site/publishing.ts";
import { priceInputsOf, tariffsInForce, withStores } from "../stores/stores.ts";
import { type Signature, type Stores, type Workspace } from "../workspace.ts";
import { type Candidate, type Decision, NothingToDecide, reasonToAsk, recordDecisions } from "./decision.ts";

// What approving and correcting share: pick the areas, work out every decision, and only then record and publish.

export interface DecisionRequest {
  /** By id or name. Undefined for every area. */
  area: string | undefined;
  months: MonthRange;
  /** Only where there is no other cause. */
  causes?: readonly DecisionCause[];
  dryRun: boolean;
  signature: Signature;
  /** Asked where several decisions differ in cause, or one is in doubt. Refuses them all by throwing. */
  confirm?(decisions: readonly Decision[], reason: Words): Promise<void>;
}

interface Procedure<D extends Decision> {
  /** The book has each of the months, and the one before it, where they are on record. */
  plan(book: AreaBook, months: readonly Month[]): Candidate<D>[];
  /** Said when several areas or months hold nothing to decide. */
  nothingFound: Message;
  /** May refuse the whole, before anything is written. */
  review?(decisions: D[]): void;
}

export interface Decided<D> {
  decisions: D[];
  filesWritten: number;
  failures: Message[];
}

export async function decide<D extends Decision>(
  workspace: Workspace,
  request: DecisionRequest,
  procedure: Procedure<D>,
): Promise<Decided<D>> {
  const { dryRun } = request;
  const months = monthsIn(request.months);
  const isBulk = request.area === undefined || months.length > 1;
  const failures: Message[] = [];
  /** In bulk, one fault stops nothing else. */
  const note = (error: unknown): never[] => {
    if (!isBulk) throw error;
    if (!(error instanceof NothingToDecide)) failures.push(reasonOf(error));
    return [];
  };
  const inEach = async <T, R>(all: Iterable<T>, work: (each: T) => Promise<R[]>): Promise<R[]> =>
    (await pMap(all, (each) => work(each).catch(note), { concurrency: AREAS_AT_ONCE })).flat();

  const work = async (stores: Stores): Promise<Decided<D>> => {
    const { ledger } = stores;
    const tariffs = await tariffsInForce(stores, { only: request.area });
    failures.push(...faultsIn(tariffs).map(describeFault));
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const indexes = await ledger.indexes();
    const books = new Map<Area, AreaBook>();
    const read = [addMonths(request.months.from, -1), ...months];
    if (!dryRun) await ledger.noteCompany(tariffs.company ?? {});
    const candidates = await inEach(tariffs.areas, async (area) => {
      const listed = indexIn(indexes, area.id);
      if (isWithdrawn(listed)) throw new NothingToDecide(describeWithdrawn(area));
      const book = await AreaBook.open(ledger, inputs, area, dryRun ? listed : await ledger.settle(listed), read);
      const found = procedure.plan(book, months);
      const decisions = found.flatMap(({ decision }) => (decision instanceof Refusal ? [] : [decision]));
      // A decision that a ledger has lost may be made again.
      const repeats = await pMap(decisions, ({ prices, fields }) => isOnSite(stores.site, prices, fields.revision));
      if (repeats.includes(false)) await stores.admit(book.index);
      books.set(area, book);
      return found;
    });
    const planned = withNoOtherCause(candidates, request.causes, workspace.host).flatMap(({ decision }) =>
      decision instanceof Refusal ? note(decision) : decision,
    );
    if (planned.length === 0)
      throw new Refusal(failures.length > 0 ? onLines(...distinctWords(failures)) : procedure.nothingFound);
    const objection = attempt(() => procedure.review?.(planned));
    if (objection instanceof Refusal) throw new Refusal(onLines(objection.reason, ...distinctWords(failures)));
    if (dryRun) return { decisions: planned, filesWritten: 0, failures };

    // One held month is approved in answer to its hold. No one has yet seen the doubts about a correction.
    const isUnseen = isBulk || planned.some(({ fields }) => fields.correction);
    const reason = isUnseen && reasonToAsk(planned);
    if (reason) await request.confirm?.(planned, reason);
    const byBook = groupBy(planned, ({ area }) => books.get(area));
    const decisions = await inEach(byBook, async ([book, own]) => {
      if (book) await recordDecisions(ledger, book, own);
      return own;
    });
    const published = await publishSite(workspace, stores);
    failures.push(...published.failures);
    return { decisions, filesWritten: published.filesWritten, failures: distinctWords(failures) };
  };
  return withStores(workspace, work, { readsOnly: dryRun });
}

function describeWithdrawn(area: Area): Message {
  const { en, ja } = areaWords(area);
  return sentences(
    { en: `${en} is withdrawn.`, ja: `${ja}は、掲載を終了しています。` },
    remedy({ kind: "reinstate", area: area.id }),
  );
}

function withNoOtherCause<D>(
  candidates: Candidate<D>[],
  wanted: readonly DecisionCause[] | undefined,
  host: JobHost,
): Candidate<D>[] {
  const hasOtherCause = ({ causes }: Candidate<D>): boolean =>
    causes.some((cause) => wanted?.includes(cause) === false);
  for (const group of groupsOf(candidates.filter(hasOtherCause), ({ causes }) => causes.join())) {
    const why = describeCauses(group[0].causes);
    const which = describeAreaMonths(group);
    host.warn({
      en: `Left out, because the cause is ${why.en}: ${which.en}`,
      ja: `ほかの理由（${why.ja}）があるため、対象から外しました：${which.ja}`,
    });
  }
  return candidates.filter((candidate) => !hasOtherCause(candidate));
}
