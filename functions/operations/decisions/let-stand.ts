import { buildChangePlan, buildChangePlanDoubt } from "../../adjust/change-plan.ts";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { type MonthDifferingFromRecord } from "../../adjust/reprice.ts";
import { hashPriceProblem } from "../../adjust/standing-prices.ts";
import { findOpenPriceProblems } from "../../adjust/status/company-status.ts";
import { listPublishedPriceTasks } from "../../adjust/tasks/published-price-tasks.ts";
import { describeMonthRanges, listMonthsInRange } from "../../core/calendar.ts";
import { groupByKey, listDistinctByKey } from "../../core/lists.ts";
import { describeRemedy, joinLines, joinSentences } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { loadPriceInputs, loadVerifiedTariffs } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

export interface LetPricesStandDetails {
  /** The published months whose prices stand. */
  months: AreaAndMonth[];
  /** Those of them that today's tariffs and figures would price differently, with the differences. */
  differing: MonthDifferingFromRecord[];
}

/**
 * Prepares the decision that published prices stand, in spite of what gencho has found wrong or doubtful in them. Their
 * tasks end, and return only if the figures change again.
 */
export async function prepareToLetPricesStand(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequestOfKind<"let-stand">,
): Promise<PreparedChange<LetPricesStandDetails>> {
  const tariffs = await loadVerifiedTariffs(storage, { only: request.area });
  const months = listMonthsInRange(request.months);
  const inputs = await loadPriceInputs(workspace, storage, tariffs);
  const problems = await findOpenPriceProblems(storage.ledger, inputs, months, request.area && tariffs.areas[0]?.id);
  const tasks = listPublishedPriceTasks(problems).filter(({ cause }) => cause === (request.task ?? cause));
  const subjects = tasks.flatMap((task) => task.subjects);
  if (subjects.length === 0) {
    const monthRange = describeMonthRanges(months);
    const problem = {
      en: `No published price of ${monthRange.en} waits for a decision.`,
      ja: `${monthRange.ja}検針分に、確認待ちになっている掲載済みの料金はありません。`,
    };
    throw new Refusal(joinSentences(problem, describeRemedy("status")));
  }
  const confirmation = {
    en: "Customers are to be billed at the published price.",
    ja: "訂正せず、掲載した金額のままにします",
  };
  const hashes = subjects.map(({ figuresHash }) => figuresHash);
  return {
    plan: buildChangePlan("let-stand", {
      subject: describeAreaMonths(subjects),
      details: {
        months: listDistinctByKey(subjects, ({ area, month }) => `${area} ${month}`).map(({ area, name, month }) => ({
          area,
          name,
          month,
        })),
        differing: problems
          .flatMap(({ differing }) => differing)
          .filter((each) => hashes.includes(hashPriceProblem(each))),
      },
      writes: hashes,
      doubts: [
        buildChangePlanDoubt("price-stands", joinLines(...tasks.map(({ heading }) => heading)), confirmation, hashes),
      ],
    }),
    async write() {
      for (const [area, areaSubjects] of groupByKey(subjects, (subject) => subject.area))
        await storage.ledger.saveStandingPrices(
          area,
          areaSubjects.flatMap(({ figuresHash }) => figuresHash ?? []),
        );
      return undefined;
    },
  };
}
