import pMap from "p-map";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatWithCommas } from "../../core/decimal.ts";
import { groupByKey, keepTruthy, listGroupsByKey } from "../../core/lists.ts";
import { keepUntranslated, type LocalizedText, prefixWithLabel, summariseNames } from "../../core/localization.ts";
import { describeImportedRelease } from "../../intake/import-summary.ts";
import { type AppliedChange } from "../../ledger/applied-changes.ts";
import { type AreaIndex, listMonthRevisionKeys } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { formatMonthRecordKey, getMonthRecordKey } from "../../ledger/record.ts";
import { calculateCurrentFileHashes, type FileHashesByName } from "../../ledger/tariff-folder-history.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import {
  listStatisticsReleases,
  type StatisticsEntry,
  type StatisticsRelease,
} from "../../statistics/ledger-entries/entries.ts";
import {
  describeImportedFigure,
  listImportedFigureRows,
  listRetractions,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { type ChangeKind } from "../changes/change-request.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { MAX_FILES_SUMMARISED, summariseTariffFileChanges, type TariffFileChangeSummary } from "./tariff-history.ts";

const EVENT_KINDS_BY_CHANGE_KIND = {
  publish: "publishing",
  approve: "approval",
  "send-back": "send-back",
  "ask-again": "ask-again",
  correct: "correction",
  "let-stand": "standing",
  import: "import",
  retract: "retraction",
  "import-areas": "tariffs",
  "end-area": "tariffs",
  "remove-area": "tariffs",
  "change-tax": "tariffs",
  "edit-company": "tariffs",
  "revert-tariffs": "tariffs",
  push: "tariffs",
  withdraw: "withdrawal",
  reinstate: "return",
  restore: "restore",
} as const satisfies Record<ChangeKind, string>;

/** One entry of the desk's history: something that a person did, or that gencho fetched or noticed. */
export interface HistoryEvent {
  /** When it happened: an ISO timestamp, or only a day where no more is known. */
  at: string;
  by?: string;
  kind: (typeof EVENT_KINDS_BY_CHANGE_KIND)[ChangeKind] | "fetch" | "found";
  /** What the event concerns: a file, or areas and months. */
  subject: LocalizedText;
  reason?: string;
  /** The figures that were imported, or what was changed. */
  details?: TariffFileChangeSummary[];
  /** The number of the tariff folder's change, if there is an earlier state to go back to. */
  revertibleChange?: number;
  /** The doubts of the plan that was applied, and whether the person confirmed them or a script was warned. */
  doubts?: LocalizedText[];
  wereDoubtsConfirmed?: boolean;
}

/** An event whose words take work, and so wait until it is shown. */
type LazyHistoryEvent = Pick<HistoryEvent, "at" | "by" | "kind"> & { loadEvent(): Promise<HistoryEvent> };

export interface HistoryEventPage {
  /** The events, newest first. Months that were approved or corrected together form one event. */
  events: HistoryEvent[];
  hasOlder: boolean;
}

/** Reads one page of the ledger's history, newest first: up to `limit` events, after skipping `offset`. */
export function readPageOfLedgerEvents(workspace: Workspace, offset: number, limit: number): Promise<HistoryEventPage> {
  return withReadOnlyStorage(workspace, async ({ ledger, editableTariffs }) => {
    const entries = await ledger.readStatisticsEntries();
    const indexes = [...(await ledger.readAreaIndexes()).values()];
    const { cache, table } = ledger;
    const ready = [
      ...cache.getOrCompute("figure events", [entries], () => listImportAndRetractionEvents(entries)),
      ...(await cache.getOrCompute("area events", [table.identity, indexes], () =>
        listDecisionAndWithdrawalEvents(ledger, indexes),
      )),
    ];
    const traces = [
      // A draft that went back to earlier files would be taken for a copy that is out of date.
      ...(await listTariffFolderEvents(ledger, editableTariffs.place !== "draft")),
      ...ready.map((event) => ({ ...event, loadEvent: async () => event })),
    ];
    const all = mergeAppliedChanges(await ledger.appliedChanges.readChanges(), traces);
    const shown = all
      .sort((a, b) => a.at.localeCompare(b.at))
      .reverse()
      .slice(offset, offset + limit);
    return {
      events: await pMap(shown, ({ loadEvent }) => loadEvent(), { concurrency: 1 }),
      hasOlder: all.length > offset + limit,
    };
  });
}

/**
 * Gives each applied plan one event. A trace is an event that is read from another ledger item, such as an import or a
 * record. The traces that a plan left become its details. Any other trace stays an event of its own, such as a fetch.
 */
function mergeAppliedChanges(
  changes: readonly AppliedChange[],
  traces: readonly LazyHistoryEvent[],
): LazyHistoryEvent[] {
  const toKey = ({ kind, at, by = "" }: Omit<LazyHistoryEvent, "loadEvent">): string => JSON.stringify([kind, at, by]);
  const tracesByKey = groupByKey(traces, toKey);
  const eventKinds = new Map(Object.entries(EVENT_KINDS_BY_CHANGE_KIND));
  const planEvents = changes.flatMap((change) => {
    const kind = eventKinds.get(change.kind);
    if (!kind) return [];
    const event = { ...change, kind };
    const loadEvent = async (): Promise<HistoryEvent> => {
      const ownTraces = await pMap(tracesByKey.get(toKey(event)) ?? [], (trace) => trace.loadEvent(), {
        concurrency: 1,
      });
      const details = ownTraces.flatMap((trace) => trace.details ?? []);
      return { ...event, details, revertibleChange: ownTraces.at(-1)?.revertibleChange };
    };
    return { ...event, loadEvent };
  });
  const planKeys = new Set(planEvents.map(toKey));
  return [...traces.filter((trace) => !planKeys.has(toKey(trace))), ...planEvents];
}

async function listTariffFolderEvents(ledger: Ledger, offersReversal: boolean): Promise<LazyHistoryEvent[]> {
  const changes = await ledger.tariffs.readChanges();
  return changes.map((change, position) => {
    const { at = change.notedOn, by, reason } = change.signature ?? {};
    const kind = change.found ? "found" : "tariffs";
    const loadEvent = async (): Promise<HistoryEvent> => {
      const names = Object.keys(change.files);
      const shownNames = new Set(names.slice(0, MAX_FILES_SUMMARISED));
      const selectShown = (hashes: FileHashesByName): FileHashesByName =>
        new Map([...hashes].filter(([name]) => shownNames.has(name)));
      const before = selectShown(calculateCurrentFileHashes(changes.slice(0, position)));
      const after = selectShown(calculateCurrentFileHashes([change]));
      const details = await ledger.cache.getOrCompute(
        `tariff change ${position}`,
        [[...before], [...after]],
        async () =>
          summariseTariffFileChanges(
            names,
            await ledger.tariffs.readFiles(before),
            await ledger.tariffs.readFiles(after),
          ),
      );
      const subject = summariseNames(
        details.map((file) => file.subject),
        names.length,
      );
      return {
        at,
        by,
        reason,
        kind,
        subject,
        details,
        revertibleChange: offersReversal && position > 0 ? position + 1 : undefined,
      };
    };
    return { at, by, kind, loadEvent };
  });
}

function formatImportedFigureLines(release: StatisticsRelease): string[] {
  const entered = listImportedFigureRows(release).map(
    (row) => `${describeImportedFigure(row).ja}：${formatWithCommas(row.value)}`,
  );
  const imports = release.origin === "import" ? release.imports : [];
  return [
    ...entered,
    ...imports.map(
      ({ month, fuel, tonnes, thousandYen }) =>
        `${formatJapaneseMonth(month)}の${JAPANESE_FUEL_NAMES[fuel]}の輸入：${formatWithCommas(tonnes)}トン、${formatWithCommas(thousandYen)}千円`,
    ),
  ];
}

function listImportAndRetractionEvents(entries: readonly StatisticsEntry[]): HistoryEvent[] {
  const files = listStatisticsReleases(entries).map((release): HistoryEvent => {
    const { origin, name, receivedOn, signature } = release;
    const subject = prefixWithLabel(keepUntranslated(name), describeImportedRelease(release));
    const lines = formatImportedFigureLines(release);
    const details = lines.length > 0 ? [{ subject: name, lines }] : [];
    return { at: receivedOn, ...signature, kind: origin === "import" ? "import" : "fetch", subject, details };
  });
  const retractions = listRetractions(entries).map(({ figure, label, value, signature }): HistoryEvent => {
    const subject = prefixWithLabel(
      describeImportedFigure({ ...figure, label }),
      keepUntranslated(formatWithCommas(value)),
    );
    return { ...signature, kind: "retraction", subject };
  });
  return [...files, ...retractions];
}

type ApprovalOrCorrectionEvent = Omit<HistoryEvent, "subject"> & AreaAndMonth;

/** Records are written once, so each is read once. */
async function readAreaDecisionEvents(
  ledger: Ledger,
  index: AreaIndex,
): Promise<{ name: string; decided: ApprovalOrCorrectionEvent[] }[]> {
  const { area } = index;
  const known = ledger.cache.getOrCompute(
    `decisions in ${area}`,
    [ledger.table.identity],
    () => new Map<string, { name: string; decided: ApprovalOrCorrectionEvent[] }>(),
  );
  const keys = listMonthRevisionKeys(index);
  for (const record of await ledger.readRecordsByRevision(
    area,
    keys.filter((key) => !known.has(formatMonthRecordKey(key))),
  )) {
    const {
      prices: { name, month },
      approval,
      correction,
    } = record;
    const decided = keepTruthy<ApprovalOrCorrectionEvent>(
      approval && { by: approval.by, at: approval.at, area, name, month, kind: "approval" },
      correction && {
        by: correction.by,
        at: correction.at,
        reason: correction.reason,
        area,
        name,
        month,
        kind: "correction",
      },
    );
    known.set(formatMonthRecordKey(getMonthRecordKey(record)), { name, decided });
  }
  return keys.flatMap((key) => known.get(formatMonthRecordKey(key)) ?? []);
}

async function listDecisionAndWithdrawalEvents(ledger: Ledger, indexes: readonly AreaIndex[]): Promise<HistoryEvent[]> {
  const decided: ApprovalOrCorrectionEvent[] = [];
  const withdrawals: HistoryEvent[] = [];
  for (const index of indexes) {
    const { area, withdrawals: own = [] } = index;
    const records = await readAreaDecisionEvents(ledger, index);
    decided.push(...records.flatMap((record) => record.decided));
    const subject = describeAreaName({ id: area, name: records.at(-1)?.name ?? area });
    for (const { undoes, ...signed } of own)
      withdrawals.push({ ...signed, kind: undoes ? "return" : "withdrawal", subject });
  }
  const strokes = listGroupsByKey(decided, ({ kind, by, at, reason }) => JSON.stringify([kind, by, at, reason]));
  const decisions = strokes.map((group): HistoryEvent => {
    const [{ kind, by, at, reason }] = group;
    return { kind, by, at, reason, subject: describeAreaMonths(group) };
  });
  return [...decisions, ...withdrawals];
}
