import pMap from "p-map";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { monthText } from "../../core/calendar.ts";
import { grouped } from "../../core/decimal.ts";
import { labelled, verbatim, type Words } from "../../core/language.ts";
import { groupsOf, present } from "../../core/lists.ts";
import { describeRecorded } from "../../intake/import-summary.ts";
import { type AreaIndex, recordKeysIn } from "../../ledger/area-index.ts";
import { hashesAfter } from "../../ledger/kept-tariffs.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { keyOfRecord, type RecordKey } from "../../ledger/record.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { FUEL_NAMES } from "../../pricing/terms.ts";
import { describeEntered, retractionsIn, rowsEnteredIn } from "../../statistics/entered.ts";
import { type Entry, type Release, releasesIn } from "../../statistics/entries.ts";
import { lookAt } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { describeFileChanges, type FileChange } from "./tariff-history.ts";

const SUBJECTS_NAMED = 3;

/** Something that a person did, or that a function took in. */
export interface HistoryEvent {
  /** A moment in ISO form, or a day alone where no more is known. */
  at: string;
  by?: string;
  kind: "fetch" | "import" | "retraction" | "approval" | "correction" | "withdrawal" | "return" | "tariffs" | "found";
  /** The file, or the areas and months. */
  subject: Words;
  reason?: string;
  /** The figures that were imported, or what was changed. */
  details?: FileChange[];
}

/** An event whose words take work, and so wait until it is shown. */
type Pending = Pick<HistoryEvent, "at"> & { event(): Promise<HistoryEvent> };

export interface History {
  /** Newest first. What was decided at one stroke is one event. */
  events: HistoryEvent[];
  hasOlder: boolean;
}

export function readHistory(workspace: Workspace, skipped: number, most: number): Promise<History> {
  return lookAt(workspace, async ({ ledger }) => {
    const entries = await ledger.statistics();
    const indexes = [...(await ledger.indexes()).values()];
    const { memory, table } = ledger;
    const ready = [
      ...memory.recall("figure events", [entries], () => figureEvents(entries)),
      ...(await memory.recall("area events", [table.identity, indexes], () => areaEvents(ledger, indexes))),
    ];
    const all = [
      ...(await tariffEvents(ledger)),
      ...ready.map((event) => ({ at: event.at, event: async () => event })),
    ];
    const shown = all
      .sort((a, b) => a.at.localeCompare(b.at))
      .reverse()
      .slice(skipped, skipped + most);
    return {
      events: await pMap(shown, ({ event }) => event(), { concurrency: 1 }),
      hasOlder: all.length > skipped + most,
    };
  });
}

async function tariffEvents(ledger: Ledger): Promise<Pending[]> {
  const changes = await ledger.tariffs.changes();
  return changes.map((change, number) => {
    const at = change.signature?.at ?? change.notedOn;
    const event = async (): Promise<HistoryEvent> => {
      const before = new Map([...hashesAfter(changes.slice(0, number))].filter(([name]) => name in change.files));
      const after = hashesAfter([change]);
      const details = await ledger.memory.recall(`tariff change ${number}`, [[...before], [...after]], () =>
        describeFileChanges(ledger, before, after),
      );
      const subjects = details.map(({ subject }) => subject);
      const more = subjects.length > SUBJECTS_NAMED ? `ほか${subjects.length - SUBJECTS_NAMED}件` : "";
      const subject = verbatim(subjects.slice(0, SUBJECTS_NAMED).join("、") + more);
      return { at, by: change.signature?.by, kind: change.found ? "found" : "tariffs", subject, details };
    };
    return { at, event };
  });
}

function figureLines(release: Release): string[] {
  const entered = rowsEnteredIn(release).map((row) => `${describeEntered(row).ja}：${grouped(row.value)}`);
  const imports = release.origin === "import" ? release.imports : [];
  return [
    ...entered,
    ...imports.map(
      ({ month, fuel, tonnes, thousandYen }) =>
        `${monthText(month)}の${FUEL_NAMES[fuel]}の輸入：${grouped(tonnes)}トン、${grouped(thousandYen)}千円`,
    ),
  ];
}

function figureEvents(entries: readonly Entry[]): HistoryEvent[] {
  const files = releasesIn(entries).map((release): HistoryEvent => {
    const { origin, name, receivedOn, signature } = release;
    const subject = labelled(verbatim(name), describeRecorded(release));
    const lines = figureLines(release);
    const details = lines.length > 0 ? [{ subject: "", lines }] : [];
    return { at: receivedOn, ...signature, kind: origin === "import" ? "import" : "fetch", subject, details };
  });
  const retractions = retractionsIn(entries).map(({ figure, label, value, signature }): HistoryEvent => {
    const subject = labelled(describeEntered({ ...figure, label }), verbatim(grouped(value)));
    return { ...signature, kind: "retraction", subject };
  });
  return [...files, ...retractions];
}

type Decided = Omit<HistoryEvent, "subject"> & AreaAndMonth;

/** Records are written once, so each is read once. */
async function decisionsIn(ledger: Ledger, index: AreaIndex): Promise<{ name: string; decided: Decided[] }[]> {
  const { area } = index;
  const idOf = ({ month, revision }: RecordKey): string => `${month} ${revision}`;
  const known = ledger.memory.recall(
    `decisions in ${area}`,
    [ledger.table.identity],
    () => new Map<string, { name: string; decided: Decided[] }>(),
  );
  const keys = recordKeysIn(index);
  for (const record of await ledger.recordsAt(
    area,
    keys.filter((key) => !known.has(idOf(key))),
  )) {
    const {
      prices: { name, month },
      approval,
      correction,
    } = record;
    const decided = present<Decided>(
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
    known.set(idOf(keyOfRecord(record)), { name, decided });
  }
  return keys.flatMap((key) => known.get(idOf(key)) ?? []);
}

async function areaEvents(ledger: Ledger, indexes: readonly AreaIndex[]): Promise<HistoryEvent[]> {
  const decided: Decided[] = [];
  const withdrawals: HistoryEvent[] = [];
  for (const index of indexes) {
    const { area, withdrawals: own = [] } = index;
    const records = await decisionsIn(ledger, index);
    decided.push(...records.flatMap((record) => record.decided));
    const subject = areaWords({ id: area, name: records.at(-1)?.name ?? area });
    for (const { undoes, ...signed } of own)
      withdrawals.push({ ...signed, kind: undoes ? "return" : "withdrawal", subject });
  }
  const strokes = groupsOf(decided, ({ kind, by, at, reason }) => JSON.stringify([kind, by, at, reason]));
  const decisions = strokes.map((group): HistoryEvent => {
    const [{ kind, by, at, reason }] = group;
    return { kind, by, at, reason, subject: describeAreaMonths(group) };
  });
  return [...decisions, ...withdrawals];
}
