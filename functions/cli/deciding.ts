import { userInfo } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import pMap from "p-map";
import type { Desk } from "../adjust/context.ts";
import type { Candidate, Decision, DecisionCause, Signature } from "../adjust/decisions.ts";
import { NothingToDecide, reasonToAsk, recordDecisions } from "../adjust/decisions.ts";
import { describeAreaMonths } from "../adjust/grouping.ts";
import { describeFault } from "../input/fault.ts";
import { suggestion } from "../input/suggestion.ts";
import { parseMonthRange, tidy } from "../input/values.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { emptyIndex } from "../ledger/area-index.ts";
import type { Month, MonthRange } from "../pricing/calendar.ts";
import { describeMonths, monthsIn } from "../pricing/calendar.ts";
import { distinct, groupBy } from "../pricing/lists.ts";
import { messageOf, Refusal } from "../pricing/refusal.ts";
import { AREAS_AT_ONCE, counted } from "../runtime/job.ts";
import type { Area } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import { stackOptions, valueOption, WrongCall } from "./command.ts";
import { publishSite } from "./publishing.ts";
import type { Session } from "./session.ts";
import { decisionsText } from "./text/decisions.ts";
import { paragraphs } from "./text/layout.ts";

// What `approve` and `correct` share: pick the areas, work out every decision, and only then record and publish.

export interface DecisionOptions {
  month: MonthRange;
  all?: boolean;
  cause?: DecisionCause[];
  dryRun?: boolean;
  yes?: boolean;
  by?: string;
}

export function decisionOptions(causes: readonly DecisionCause[]): Option[] {
  const parseCauses = (text: string, earlier: DecisionCause[] = []): DecisionCause[] =>
    text.split(",").reduce((known, name) => {
      const cause = causes.find((each) => each === tidy(name));
      if (!cause) throw new InvalidArgumentError(suggestion(name, causes));
      return known.concat(cause);
    }, earlier);
  return [
    valueOption(
      "--month <YYYY-MM>",
      "the meter month, or a range: 2025-01..2026-12",
      parseMonthRange,
      "Give a month, such as 2024-11, or a range, such as 2025-01..2026-12.",
    ).makeOptionMandatory(),
    new Option("--all", "every area that needs it, in place of one"),
    new Option("--cause <names>", `only where there is no other cause: ${causes.join(", ")}`).argParser(parseCauses),
    new Option("--dry-run", "show the figures, and change nothing"),
    new Option("--yes", "at a terminal, do not ask first"),
    new Option("--by <name>", "who decides, for the ledger (default: your login name)"),
    ...stackOptions(),
  ];
}

export interface Procedure<D extends Decision> {
  plan(desk: Desk, area: Area, index: AreaIndex, months: Month[], signature: Signature): Promise<Candidate<D>[]>;
  /** Said when several areas or months hold nothing to decide. */
  nothingFound: string;
  /** May refuse the whole, before anything is written. */
  review?(decisions: D[]): void;
}

export interface Decided<D> {
  decisions: D[];
  filesWritten: number;
  failed: boolean;
}

export async function decide<D extends Decision>(
  session: Session,
  only: string | undefined,
  { month, all = false, cause: wanted, dryRun, yes, by }: DecisionOptions,
  procedure: Procedure<D>,
): Promise<Decided<D>> {
  if (all === (only !== undefined)) throw new WrongCall("Name one area, or give --all.");
  const months = monthsIn(month);
  const isBulk = all || months.length > 1;
  const tariffs = await session.printableTariffs(only);
  const signature = { by: by ?? loginName(session), at: session.terminal.now().toISOString() };
  const failures = faultsIn(tariffs).map(describeFault);
  /** In bulk, one fault stops nothing else. */
  const note = (error: unknown): never[] => {
    if (!isBulk) throw error;
    if (!(error instanceof NothingToDecide)) failures.push(messageOf(error));
    return [];
  };
  const inEachArea = async <R>(work: (area: Area) => Promise<R[]>): Promise<R[]> =>
    (await pMap(tariffs.areas, (area) => work(area).catch(note), { concurrency: AREAS_AT_ONCE })).flat();

  return session.withStores(async (stores) => {
    const { ledger } = stores;
    const desk = await session.desk(stores, tariffs);
    const indexes = await ledger.indexes();
    const indexOf = ({ id }: Area): AreaIndex => indexes.get(id) ?? emptyIndex(id);
    const candidates = await inEachArea(async (area) => {
      if (!dryRun) indexes.set(area.id, await ledger.settle(indexOf(area)));
      const found = await procedure.plan(desk, area, indexOf(area), months, signature);
      if (found.some(({ decision }) => !(decision instanceof Refusal))) await stores.admit(indexOf(area));
      return found;
    });
    const hasOtherCause = ({ causes }: Candidate<D>): boolean =>
      causes.some((cause) => wanted?.includes(cause) === false);
    for (const [causes, group] of groupBy(candidates.filter(hasOtherCause), (each) => each.causes.join("+")))
      session.warn(`Left out, because the cause is ${causes}: ${describeAreaMonths(group)}`);
    const planned = candidates
      .filter((candidate) => !hasOtherCause(candidate))
      .flatMap(({ decision }) => (decision instanceof Refusal ? note(decision) : decision));
    if (planned.length === 0) throw new Refusal(distinct(failures).join("\n") || procedure.nothingFound);
    procedure.review?.(planned);

    const reason = isBulk && !dryRun && !yes && reasonToAsk(planned);
    if (reason) await session.confirm(paragraphs(decisionsText(planned), reason));
    const byArea = groupBy(planned, ({ area }) => area);
    const decisions = dryRun
      ? planned
      : await inEachArea(async (area) => {
          const own = byArea.get(area) ?? [];
          await recordDecisions(desk, area, indexOf(area), own);
          return own;
        });
    const published = dryRun ? undefined : await publishSite(session, stores);
    failures.push(...(published?.failures ?? []));
    for (const failure of distinct(failures)) session.fail(failure);
    return { decisions, filesWritten: published?.filesWritten ?? 0, failed: failures.length > 0 };
  });
}

/** "2027-01 in 2 areas". */
export function extentOf(decisions: readonly Decision[]): string {
  const areas = distinct(decisions.map(({ area }) => area));
  return `${describeMonths(decisions.map(({ month }) => month)) || "nothing"} in ${counted(areas.length, "area")}`;
}

function loginName({ terminal: { env } }: Session): string {
  try {
    return env.USER ?? env.USERNAME ?? userInfo().username;
  } catch {
    throw new WrongCall("This account has no login name. Say who decides with --by.");
  }
}
