import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { findOpenPriceProblems } from "../../adjust/status/company-status.ts";
import { listPublishedPriceTasks } from "../../adjust/tasks/published-price-tasks.ts";
import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { indentUnderHeading, type Message } from "../../core/localization.ts";
import { type AreaAheadOnSite, describeAreaAheadOnSite } from "../../publish/site-agreement.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

/** Why prices that are about to be handed out, as a bill or a printout, may not be the right ones. */
export interface StalePriceFindings {
  /** The areas of which the site shows something that the ledger lacks, such as a later correction. */
  stoppedAreas: AreaAheadOnSite[];
  /** A warning for each of those areas, and for each reason why a published price is wrong or in doubt. */
  warnings: Message[];
}

/** Checks the published prices of some months, in one area or in all. It writes nothing. */
export async function findStalePrices(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  inputs: TariffsAndFuelPrices,
  { months, area: onlyArea }: { months: readonly Month[]; area?: string },
): Promise<StalePriceFindings> {
  const examinesArea = (area: string): boolean =>
    onlyArea === undefined ? workspace.storage.alwaysVerifies : area === onlyArea;
  const { ahead } = await storage.compareSite({ examinesArea, extraAreaIds: keepTruthy(onlyArea) });
  const stoppedAreas = [...ahead.values()].filter(({ area }) => area === (onlyArea ?? area));
  const tasks = listPublishedPriceTasks(await findOpenPriceProblems(storage.ledger, inputs, months, onlyArea));
  return {
    stoppedAreas,
    warnings: [
      ...stoppedAreas.map(describeAreaAheadOnSite),
      ...tasks.map(({ heading, details }) => indentUnderHeading(heading, details)),
    ],
  };
}
