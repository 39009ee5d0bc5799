import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { describeDecisionCauses, type HoldOrCorrectionCause } from "../../adjust/decision-causes.ts";
import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { addMonths, listMonthsInRange, type Month, type MonthRange } from "../../core/calendar.ts";
import { groupByKey, listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  joinLines,
  joinSentences,
  type LocalizedText,
  type Message,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { catchRefusal, describeError, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { getAreaIndexOrEmpty, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { isSameRevisionOnSite } from "../../publish/site-ahead-of-ledger.ts";
import { type JobHost, MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { listBrokenAreaFaults } from "../../tariff/tariffs.ts";
import { publishSite } from "../site/publishing.ts";
import { loadPriceInputs, loadVerifiedTariffs, withOpenStorage } from "../storage/storage.ts";
import { type ChangeAuthorAndTime, type OpenStorage, type Workspace } from "../workspace.ts";
import {
  type ApprovalOrCorrection,
  type ApprovalOrCorrectionCandidate,
  findReasonToConfirm,
  NothingToApproveOrCorrectRefusal,
  recordApprovalsOrCorrections,
} from "./decision.ts";

// The steps that approving and correcting share: pick the areas, work out every decision, and only then record and
// publish.

/** The options that an approval and a correction have in common. */
export interface ApproveOrCorrectRequest {
  /** The area's id or name. Undefined means every area. */
  area: string | undefined;
  months: MonthRange;
  /** Decide only the months that have no cause besides these. */
  causes?: readonly HoldOrCorrectionCause[];
  dryRun: boolean;
  signature: ChangeAuthorAndTime;
  /**
   * Asks the person to confirm, where several decisions differ in cause or one is in doubt. It refuses them all by
   * throwing.
   */
  confirm?(decisions: readonly ApprovalOrCorrection[], reason: LocalizedText): Promise<void>;
}

/** The parts in which approving and correcting differ. */
interface ApproveOrCorrectStrategy<D extends ApprovalOrCorrection> {
  /** Works out one area's decisions. The pricer has loaded any records of those months and of the month before them. */
  proposeDecisions(pricer: AreaPricer, months: readonly Month[]): ApprovalOrCorrectionCandidate<D>[];
  /** The refusal to give when a request for several areas or months finds nothing to decide. */
  nothingFound: Message;
  /** Checks all the decisions before anything is written. It can refuse them by throwing. */
  reviewDecisions?(decisions: D[]): void;
}

export interface ApproveOrCorrectResult<D> {
  decisions: D[];
  filesWritten: number;
  failures: Message[];
}

/** Carries out an approval or a correction for the requested areas and months, and then publishes the site. */
export async function approveOrCorrectMonths<D extends ApprovalOrCorrection>(
  workspace: Workspace,
  request: ApproveOrCorrectRequest,
  strategy: ApproveOrCorrectStrategy<D>,
): Promise<ApproveOrCorrectResult<D>> {
  const { dryRun } = request;
  const months = listMonthsInRange(request.months);
  const isBulk = request.area === undefined || months.length > 1;
  const failures: Message[] = [];
  /**
   * Collects an error of a bulk request, so that the other areas and months go on. Throws the error of any other
   * request.
   */
  const collectFailure = (error: unknown): never[] => {
    if (!isBulk) throw error;
    if (!(error instanceof NothingToApproveOrCorrectRefusal)) failures.push(describeError(error));
    return [];
  };
  const mapCollectingFailures = async <T, R>(items: Iterable<T>, work: (each: T) => Promise<R[]>): Promise<R[]> =>
    (await pMap(items, (each) => work(each).catch(collectFailure), { concurrency: MAX_CONCURRENT_AREAS })).flat();

  const runDecisions = async (storage: OpenStorage): Promise<ApproveOrCorrectResult<D>> => {
    const { ledger } = storage;
    const tariffs = await loadVerifiedTariffs(storage, { only: request.area });
    failures.push(...listBrokenAreaFaults(tariffs).map(describeFault));
    const inputs = await loadPriceInputs(workspace, storage, tariffs);
    const indexes = await ledger.readAreaIndexes();
    const pricers = new Map<Area, AreaPricer>();
    const monthsToLoad = [addMonths(request.months.from, -1), ...months];
    if (!dryRun) await ledger.saveCompany(tariffs.company ?? {});
    const candidates = await mapCollectingFailures(tariffs.areas, async (area) => {
      const storedIndex = getAreaIndexOrEmpty(indexes, area.id);
      if (isAreaWithdrawn(storedIndex)) throw new NothingToApproveOrCorrectRefusal(describeAreaIsWithdrawn(area));
      const pricer = await AreaPricer.open(
        ledger,
        inputs,
        area,
        dryRun ? storedIndex : await ledger.recoverPendingRecords(storedIndex),
        monthsToLoad,
      );
      const areaCandidates = strategy.proposeDecisions(pricer, months);
      const decisions = areaCandidates.flatMap(({ decision }) => (decision instanceof Refusal ? [] : [decision]));
      // A ledger that was restored from an old backup may lack records that the site shows. It may repeat a decision
      // that is already on the site, but has to catch up with the site before making any other.
      const alreadyOnSite = await pMap(decisions, ({ prices, fields }) =>
        isSameRevisionOnSite(storage.site, prices, fields.revision),
      );
      if (alreadyOnSite.includes(false)) await storage.requireLedgerNotBehindSite(pricer.index);
      pricers.set(area, pricer);
      return areaCandidates;
    });
    const proposed = filterCandidatesByCause(candidates, request.causes, workspace.host).flatMap(({ decision }) =>
      decision instanceof Refusal ? collectFailure(decision) : decision,
    );
    if (proposed.length === 0)
      throw new Refusal(failures.length > 0 ? joinLines(...removeDuplicateMessages(failures)) : strategy.nothingFound);
    const objection = catchRefusal(() => strategy.reviewDecisions?.(proposed));
    if (objection instanceof Refusal)
      throw new Refusal(joinLines(objection.reason, ...removeDuplicateMessages(failures)));
    if (dryRun) return { decisions: proposed, filesWritten: 0, failures };

    // Approving one held month needs no confirmation, since the person is answering its hold. But nobody has yet seen
    // the doubts about a correction or a bulk decision.
    const mayHaveUnseenDoubts = isBulk || proposed.some(({ fields }) => fields.correction);
    const reason = mayHaveUnseenDoubts && findReasonToConfirm(proposed);
    if (reason) await request.confirm?.(proposed, reason);
    const byPricer = groupByKey(proposed, ({ area }) => pricers.get(area));
    const decisions = await mapCollectingFailures(byPricer, async ([pricer, areaDecisions]) => {
      if (pricer) await recordApprovalsOrCorrections(ledger, pricer, areaDecisions);
      return areaDecisions;
    });
    const published = await publishSite(workspace, storage);
    failures.push(...published.failures);
    return { decisions, filesWritten: published.filesWritten, failures: removeDuplicateMessages(failures) };
  };
  return withOpenStorage(workspace, runDecisions, { readsOnly: dryRun });
}

function describeAreaIsWithdrawn(area: Area): Message {
  const { en, ja } = describeAreaName(area);
  return joinSentences(
    { en: `${en} is withdrawn.`, ja: `${ja}は、掲載を終了しています。` },
    describeRemedy({ kind: "reinstate", area: area.id }),
  );
}

/** Keeps the candidates whose causes are all among the allowed ones, and warns about the rest. */
function filterCandidatesByCause<D>(
  candidates: ApprovalOrCorrectionCandidate<D>[],
  allowedCauses: readonly HoldOrCorrectionCause[] | undefined,
  host: JobHost,
): ApprovalOrCorrectionCandidate<D>[] {
  const hasOtherCause = ({ causes }: ApprovalOrCorrectionCandidate<D>): boolean =>
    causes.some((cause) => allowedCauses?.includes(cause) === false);
  for (const group of listGroupsByKey(candidates.filter(hasOtherCause), ({ causes }) => causes.join())) {
    const causeText = describeDecisionCauses(group[0].causes);
    const areaMonths = describeAreaMonths(group);
    host.warn({
      en: `Left out, because the cause is ${causeText.en}: ${areaMonths.en}`,
      ja: `ほかの理由（${causeText.ja}）があるため、対象から外しました：${areaMonths.ja}`,
    });
  }
  return candidates.filter((candidate) => !hasOtherCause(candidate));
}
