import { userInfo } from "node:os";
import { Option } from "commander";
import pMap from "p-map";
import type { Desk } from "../adjust/context.ts";
import { type Decision, NothingToDecide, recordDecision, type Signature } from "../adjust/decisions.ts";
import { describeFault } from "../input/fault.ts";
import { type AreaIndex, emptyIndex } from "../ledger/area-index.ts";
import type { Month } from "../pricing/calendar.ts";
import { messageOf, Refusal } from "../pricing/refusal.ts";
import { AREAS_AT_ONCE } from "../runtime/job.ts";
import type { Area } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import { monthOption, stackOptions, WrongCall } from "./command.ts";
import { publishSite } from "./publishing.ts";
import type { Session } from "./session.ts";

// What `approve` and `correct` share: pick the areas, work out every decision, and only then record and publish.

export interface DecisionOptions {
  month: Month;
  all?: boolean;
  dryRun?: boolean;
  by?: string;
}

export function decisionOptions(): Option[] {
  return [
    monthOption().makeOptionMandatory(),
    new Option("--all", "every area that needs it, in place of one"),
    new Option("--dry-run", "show the figures, and change nothing"),
    new Option("--by <name>", "who decides, for the ledger (default: your login name)"),
    ...stackOptions(),
  ];
}

export interface Procedure<D extends Decision> {
  plan(desk: Desk, area: Area, index: AreaIndex, signature: Signature): D | Promise<D>;
  /** Said when --all finds nothing. */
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
  { all = false, dryRun, by }: DecisionOptions,
  procedure: Procedure<D>,
): Promise<Decided<D>> {
  if (all === (only !== undefined)) throw new WrongCall("Name one area, or give --all.");
  const tariffs = await session.printableTariffs(only);
  const signature = { by: by ?? loginName(session), at: session.terminal.now().toISOString() };
  const failures = faultsIn(tariffs).map(describeFault);
  /** With --all, one area's fault stops no other. */
  const each = async <T, R>(items: T[], work: (item: T) => Promise<R>): Promise<R[]> => {
    const attempt = (item: T): Promise<R[]> =>
      work(item).then(
        (result) => [result],
        (error: unknown) => {
          if (!all) throw error;
          if (!(error instanceof NothingToDecide)) failures.push(messageOf(error));
          return [];
        },
      );
    return (await pMap(items, attempt, { concurrency: AREAS_AT_ONCE })).flat();
  };

  return session.withStores(async (stores) => {
    const desk = await session.desk(stores.ledger, tariffs);
    const indexes = await stores.ledger.indexes();
    const planned = await each(tariffs.areas, async (area) => {
      const index = indexes.get(area.id) ?? emptyIndex(area.id);
      return procedure.plan(desk, area, dryRun ? index : await stores.ledger.settle(index), signature);
    });
    if (planned.length === 0) throw new Refusal(failures.join("\n") || procedure.nothingFound);
    procedure.review?.(planned);

    const decisions = dryRun
      ? planned
      : await each(planned, (decision) => recordDecision(desk, decision).then(() => decision));
    const published = dryRun ? undefined : await publishSite(session, stores);
    failures.push(...(published?.failures ?? []));
    for (const failure of failures) session.fail(failure);
    return { decisions, filesWritten: published?.filesWritten ?? 0, failed: failures.length > 0 };
  });
}

function loginName({ terminal: { env } }: Session): string {
  try {
    return env.USER ?? env.USERNAME ?? userInfo().username;
  } catch {
    throw new WrongCall("This account has no login name. Say who decides with --by.");
  }
}
