import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { grouped } from "../../core/decimal.ts";
import { labelled, verbatim, type Words } from "../../core/language.ts";
import { groupsOf } from "../../core/lists.ts";
import { describeRecorded } from "../../intake/import-summary.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { describeEntered, retractionsIn } from "../../statistics/entered.ts";
import { type Entry, releasesIn } from "../../statistics/entries.ts";
import { withStoresIfAny } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

/** Something that a person did, or that a function took in. */
export interface HistoryEvent {
  /** A moment in ISO form, or a day alone where no more is known. */
  at: string;
  by?: string;
  kind: "fetch" | "import" | "retraction" | "approval" | "correction" | "withdrawal" | "return";
  /** The file, or the areas and months. */
  subject: Words;
  reason?: string;
}

/** Newest first. What was decided at one stroke is one event. */
export function readHistory(workspace: Workspace): Promise<HistoryEvent[]> {
  return withStoresIfAny(workspace, async (stores) => {
    if (!stores) return [];
    const events = [...figureEvents(await stores.ledger.statistics()), ...(await areaEvents(stores.ledger))];
    return events.sort((a, b) => a.at.localeCompare(b.at)).reverse();
  });
}

function figureEvents(entries: readonly Entry[]): HistoryEvent[] {
  const files = releasesIn(entries).map((release): HistoryEvent => {
    const { origin, name, receivedOn, signature } = release;
    const subject = labelled(verbatim(name), describeRecorded(release));
    return { at: receivedOn, ...signature, kind: origin === "import" ? "import" : "fetch", subject };
  });
  const retractions = retractionsIn(entries).map(({ figure, label, value, signature }): HistoryEvent => {
    const subject = labelled(describeEntered({ ...figure, label }), verbatim(grouped(value)));
    return { ...signature, kind: "retraction", subject };
  });
  return [...files, ...retractions];
}

async function areaEvents(ledger: Ledger): Promise<HistoryEvent[]> {
  const decided: (Omit<HistoryEvent, "subject"> & AreaAndMonth)[] = [];
  const withdrawals: HistoryEvent[] = [];
  for (const { area, withdrawals: own = [] } of (await ledger.indexes()).values()) {
    const records = await ledger.records(area);
    for (const { prices, approval, correction } of records) {
      const which = { area, name: prices.name, month: prices.month };
      if (approval) decided.push({ ...approval, ...which, kind: "approval" });
      if (correction) decided.push({ ...correction, ...which, kind: "correction" });
    }
    const subject = areaWords({ id: area, name: records.at(-1)?.prices.name ?? area });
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
