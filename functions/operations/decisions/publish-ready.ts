import { buildChangePlan, type ChangePlan } from "../../adjust/change-plan.ts";
import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { recordDueMonths } from "../../adjust/record-due-months.ts";
import { type AllAreasPublicationStatus, listAreasNotAheadOfLedger } from "../../adjust/status/company-status.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { buildPriceChange } from "../changes/price-changes.ts";
import { buildWorkspaceStatus } from "../status/status.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

/** Builds the plan to publish the months that are ready, and whatever else the site lacks. */
export function buildPublishingPlan(status: Pick<AllAreasPublicationStatus, "areas" | "site">): ChangePlan {
  const ready = listAreasNotAheadOfLedger(status)
    .flatMap(({ ready, unrecorded }) => unrecorded.filter(({ prices }) => ready.includes(prices.month)))
    .map(({ prices }) => prices);
  return buildChangePlan("publish", {
    subject: ready.length > 0 ? describeAreaMonths(ready) : { en: "The site", ja: "サイトの更新" },
    details: {},
    writes: keepTruthy<unknown>(...ready, status.site.isSiteBehind),
    priceChanges: ready.map((prices) =>
      buildPriceChange("waiting", { id: prices.area, name: prices.name }, prices.month, undefined, prices),
    ),
  });
}

/** Prepares to record the months that are ready. It is what a run does, held to the prices that a person has seen. */
export async function preparePublishing(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
): Promise<PreparedChange> {
  const status = await buildWorkspaceStatus(workspace, storage, {});
  return {
    plan: buildPublishingPlan(status),
    async write() {
      const { ahead } = await storage.compareSite({
        examinesArea: () => workspace.storage.alwaysVerifies,
        extraAreaIds: [...status.site.ahead.keys()],
      });
      const options = { allowsRevised: false, stoppedAreas: ahead };
      return { failures: (await recordDueMonths(storage.ledger, status.inputs, workspace.host, options)).failures };
    },
  };
}
