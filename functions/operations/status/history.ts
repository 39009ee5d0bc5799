import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouping.ts";
import { grouped } from "../../core/decimal.ts";
import { labelled, verbatim, type Words } from "../../core/language.ts";
import { groupBy } from "../../core/lists.ts";
import { describeRecorded } from "../../intake/import-summary.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { describeEntered, retractionsIn } from "../../statistics/entered.ts";
import { releasesIn } from "../../statistics/entries.ts";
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
    const { ledger } = stores;
    const entries = await ledger.statistics();
    const retractions = retractionsIn(entries).map(({ figure, label, value, signature }): HistoryEvent => {
      const subject = labelled(describeEntered({ ...figure, label }), verbatim(grouped(value)));
      return { ...signature, kind: "retraction", subject };
    });
    const files = releasesIn(entries).map((release): HistoryEvent => {
      const { origin, name, receivedOn, signature } = release;
      return {
        at: receivedOn,
        ...signature,
        kind: origin === "import" ? "import" : "fetch",
        subject: labelled(verbatim(name), describeRecorded(release)),
      };
    });
    const decided: (Omit<HistoryEvent, "subject"> & AreaAndMonth)[] = [];
    const withdrawals: HistoryEvent[] = [];
    for (const index of (await ledger.indexes()).values()) {
      let name = index.area;
      for (const { prices, approval, correction } of await ledger.records(index.area)) {
        name = prices.name;
        const which = { area: index.area, name, month: prices.month };
        if (approval) decided.push({ ...which, kind: "approval", by: approval.by, at: approval.at });
        if (correction)
          decided.push({
            ...which,
            kind: "correction",
            by: correction.by,
            at: correction.at,
            reason: correction.reason,
          });
      }
      for (const { undoes, ...signed } of index.withdrawals ?? [])
        withdrawals.push({
          ...signed,
          kind: undoes ? "return" : "withdrawal",
          subject: areaWords({ id: index.area, name }),
        });
    }
    const strokes = [
      ...groupBy(decided, ({ kind, by, at, reason }) => JSON.stringify([kind, by, at, reason])).values(),
    ].map((group): HistoryEvent => {
      const [{ kind, by, at, reason }] = group;
      return { kind, by, at, reason, subject: describeAreaMonths(group) };
    });
    return [...files, ...retractions, ...strokes, ...withdrawals].sort((a, b) => a.at.localeCompare(b.at)).reverse();
  });
}
