import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { describeHoldOrCorrectionCauses, type HoldOrCorrectionCause } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { type MonthToRecord, writeMonthRecords } from "../../adjust/new-records.ts";
import { addMonths, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { groupByKey, listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  joinLines,
  joinSentences,
  type Message,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { describeError, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { getAreaIndexOrEmpty, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type AreaAheadOnSite } from "../../publish/site-agreement.ts";
import { isSameRevisionOnSite } from "../../publish/site-ahead-of-ledger.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { listBrokenAreaFaults } from "../../tariff/tariffs.ts";
import { type DecisionScope } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { loadPriceInputs, loadVerifiedTariffs } from "../storage/storage.ts";
import { type ChangeAuthorTimeAndReason, type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

// The steps that approving and correcting share: pick the areas, work out every decision, and only then record them. A
// decision is a record that only a person may add.

/** Thrown for a month that needs no approval or correction. A bulk request skips such a month silently. */
export class NothingToApproveOrCorrectRefusal extends Refusal {}

/**
 * One month's proposed decision, or the reason why there is none. `causes` is known even for a held month that has no
 * figures to approve.
 */
export interface ApprovalOrCorrectionCandidate<Decision> extends AreaAndMonth {
  causes: HoldOrCorrectionCause[];
  decision: Decision | Refusal;
}

/** The details of the plan to approve or to correct. */
export interface ApprovalOrCorrectionDetails<Decision> {
  months: Decision[];
  /** Why some areas or months of a bulk request are left out. */
  failures: Message[];
}

/** The parts in which approving and correcting differ. */
interface ApprovalOrCorrectionStrategy<Decision> {
  /** Works out one area's decisions. The pricer has loaded any records of those months and of the month before them. */
  proposeDecisions(pricer: AreaPricer, months: readonly Month[]): ApprovalOrCorrectionCandidate<Decision>[];
  buildRecord(decision: Decision, signature: ChangeAuthorTimeAndReason): Required<MonthToRecord>;
  /** The refusal to give when a request for several areas or months finds nothing to decide. */
  nothingFound: Message;
}

interface ProposedDecisions<Decision> extends Pick<PreparedChange<ApprovalOrCorrectionDetails<Decision>>, "write"> {
  details: ApprovalOrCorrectionDetails<Decision>;
  warnings: Message[];
}

const BLANK_CHANGE_SIGNATURE: ChangeAuthorTimeAndReason = { by: "", at: "", reason: "" };

/** Works out the decisions for the requested areas and months. It refuses if there are none. */
export async function proposeApprovalsOrCorrections<Decision extends AreaAndMonth>(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  scope: DecisionScope,
  strategy: ApprovalOrCorrectionStrategy<Decision>,
): Promise<ProposedDecisions<Decision>> {
  const { ledger } = storage;
  const months = listMonthsInRange(scope.months);
  const tariffs = await loadVerifiedTariffs(storage, { only: scope.area });
  const inputs = await loadPriceInputs(workspace, storage, tariffs);
  const indexes = await ledger.readSettledAreaIndexes();
  const failures = listBrokenAreaFaults(tariffs).map(describeFault);
  /**
   * Collects an error of a bulk request, so that the other areas and months go on. Throws that of any other request.
   */
  const collectFailure = (error: unknown): never[] => {
    if (scope.area !== undefined && months.length === 1) throw error;
    if (!(error instanceof NothingToApproveOrCorrectRefusal)) failures.push(describeError(error));
    return [];
  };
  const forEachArea = async <Result>(work: (area: Area) => Promise<Result[]>): Promise<Result[]> =>
    (
      await pMap(tariffs.areas, (area) => work(area).catch(collectFailure), { concurrency: MAX_CONCURRENT_AREAS })
    ).flat();

  const candidates = await forEachArea(async (area) => {
    const index = getAreaIndexOrEmpty(indexes, area.id);
    if (isAreaWithdrawn(index)) throw new NothingToApproveOrCorrectRefusal(describeAreaIsWithdrawn(area));
    const pricer = await AreaPricer.open(ledger, inputs, area, index, [addMonths(scope.months.from, -1), ...months]);
    return strategy.proposeDecisions(pricer, months);
  });
  const hasOtherCause = ({ causes }: ApprovalOrCorrectionCandidate<Decision>): boolean =>
    causes.some((cause) => scope.causes?.includes(cause) === false);
  const warnings = describeMonthsLeftOutOfDecision(candidates.filter(hasOtherCause));
  const proposed = candidates
    .filter((candidate) => !hasOtherCause(candidate))
    .flatMap(({ decision }) => (decision instanceof Refusal ? collectFailure(decision) : decision));
  const stopped = await findAreasBlockedFromRecording(
    storage,
    proposed.map((decision) => strategy.buildRecord(decision, BLANK_CHANGE_SIGNATURE)),
  );
  for (const { reason } of stopped) collectFailure(new Refusal(reason));
  const decisions = proposed.filter(({ area }) => !stopped.some((each) => each.area === area));
  if (decisions.length === 0)
    throw new Refusal(
      joinLines(...warnings, ...(failures.length > 0 ? removeDuplicateMessages(failures) : [strategy.nothingFound])),
    );

  const write: ProposedDecisions<Decision>["write"] = async (signature) => {
    await ledger.saveCompany(tariffs.company ?? {});
    const decisionsByArea = groupByKey(decisions, ({ area }) => area);
    const written = await forEachArea(async (area): Promise<Decision[]> => {
      const areaDecisions = decisionsByArea.get(area.id) ?? [];
      const records = areaDecisions.map((decision) => strategy.buildRecord(decision, signature));
      if (records.length > 0) await recordApprovalsOrCorrections(ledger, { inputs, area }, records);
      return areaDecisions;
    });
    return { details: { months: written, failures }, failures };
  };
  return { details: { months: decisions, failures: removeDuplicateMessages(failures) }, warnings, write };
}

/**
 * Finds the areas in which these records may not be added. A ledger that was restored from an old backup may repeat a
 * decision that is already on the site, but has to catch up with the site before making any other.
 */
async function findAreasBlockedFromRecording(
  storage: OpenedLedgerSiteAndTariffs,
  records: readonly Required<MonthToRecord>[],
): Promise<AreaAheadOnSite[]> {
  const listAreaIfNew = async ({ prices, fields }: Required<MonthToRecord>): Promise<string[]> =>
    (await isSameRevisionOnSite(storage.site, prices, fields.revision)) ? [] : [prices.area];
  const areas = new Set((await pMap(records, listAreaIfNew, { concurrency: MAX_CONCURRENT_AREAS })).flat());
  if (areas.size === 0) return [];
  const { ahead } = await storage.compareSite({ examinesArea: (area) => areas.has(area), extraAreaIds: [...areas] });
  return [...ahead.values()].filter(({ area }) => areas.has(area));
}

/** Writes one area's decisions to the ledger. Refuses if another process recorded one of the months first. */
async function recordApprovalsOrCorrections(
  ledger: Ledger,
  { inputs, area }: Pick<AreaPricer, "inputs" | "area">,
  records: readonly MonthToRecord[],
): Promise<void> {
  const index = await ledger.recoverPendingRecords(await ledger.readAreaIndex(area.id));
  const { written } = await writeMonthRecords(ledger, { inputs, area, index }, records);
  const unwritten = records.filter((record) => !written.some(({ prices }) => prices.month === record.prices.month));
  if (unwritten.length === 0) return;
  const areaMonths = describeAreaMonths(unwritten.map(({ prices }) => prices));
  const problem = {
    en: `${areaMonths.en} was recorded meanwhile.`,
    ja: `${areaMonths.ja}は、先にほかの処理が記録しました。`,
  };
  throw new Refusal(joinSentences(problem, describeRemedy("status")));
}

function describeAreaIsWithdrawn(area: Area): Message {
  const { en, ja } = describeAreaName(area);
  return joinSentences(
    { en: `${en} is withdrawn.`, ja: `${ja}は、掲載を終了しています。` },
    describeRemedy({ kind: "reinstate", area: area.id }),
  );
}

function describeMonthsLeftOutOfDecision(candidates: readonly ApprovalOrCorrectionCandidate<unknown>[]): Message[] {
  return listGroupsByKey(candidates, ({ causes }) => causes.join()).map((group) => {
    const causeText = describeHoldOrCorrectionCauses(group[0].causes);
    const areaMonths = describeAreaMonths(group);
    return {
      en: `Left out, because the cause is ${causeText.en}: ${areaMonths.en}`,
      ja: `ほかの理由（${causeText.ja}）があるため、対象から外しました：${areaMonths.ja}`,
    };
  });
}
