import { buildChangePlan, buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { type Month, toLocalizedMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinWithCommas, keepUntranslated, prefixWithLabel } from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Area, getAreaEndMonth } from "../../tariff/area.ts";
import { setTariffLastMonth } from "../../tariff/editing/timeline.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChangesFromTariffs } from "../changes/price-changes.ts";
import { prepareTariffEdit } from "../project/edit-tariffs.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { assertEndMonthNotTooEarly, getPublishedMonths } from "./month-limits.ts";
import {
  type AreaChange,
  buildEmptyAreaChange,
  listChangedAreaFiles,
  loadTariffEditContext,
  proposeAreaFileChange,
  toAreaChangeSummary,
} from "./proposed-change.ts";

/**
 * Prepares to give an area's tariff a last month, or to remove that month. The versions that would begin after it are
 * dropped. The area's notices stay on the site.
 */
export async function prepareAreaEnd(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  { area: idOrName, month }: ChangeRequestOfKind<"end-area">,
): Promise<PreparedChange<AreaChange>> {
  const tariffs = await loadTariffs(storage.editableTariffs.source, { only: idOrName });
  const [area] = tariffs.areas;
  if (!area) throw new Error("loadTariffs gave neither the area nor a refusal.");
  const context = await loadTariffEditContext(workspace, storage, tariffs);
  const published = getPublishedMonths(context, area.id);
  const refusal = month && catchRefusal(() => assertEndMonthNotTooEarly(month, published, area.versions[0]?.from));
  if (refusal instanceof Refusal)
    throw new InputFieldRefusal("month", prefixWithLabel(describeAreaName(area), refusal.reason));

  const proposed =
    month === getAreaEndMonth(area)
      ? buildEmptyAreaChange(area)
      : proposeAreaFileChange(
          area.id,
          area,
          { name: area.name, versions: setTariffLastMonth(area.versions, month) },
          context,
        );
  const edit = prepareTariffEdit(storage, new Map(listChangedAreaFiles([proposed])));
  return {
    plan: buildChangePlan("end-area", {
      subject: keepUntranslated(area.name),
      details: toAreaChangeSummary(proposed),
      writes: edit.writes.length > 0 ? [edit.writes, getAreaEndMonth(area)] : [],
      priceChanges: await findPriceChangesFromTariffs(storage.ledger, context.inputs, keepTruthy(proposed.tariff)),
      doubts: listDroppedVersionDoubts(area, month),
    }),
    write: (signature) => edit.save(signature),
  };
}

/** Cancelling an end does not bring back the versions that the end dropped, so dropping any is a doubt. */
function listDroppedVersionDoubts({ versions }: Area, month: Month | undefined): ChangePlanDoubt[] {
  const dropped = versions.filter(({ from }) => from > (month ?? from));
  if (dropped.length === 0) return [];
  const months = joinWithCommas(dropped.map(({ from }) => toLocalizedMonth(from)));
  const message = {
    en: `The version from ${months.en} begins after the last month, and is removed.`,
    ja: `${months.ja}検針分からの料金は、最後の検針月より後のため、削除されます。`,
  };
  const confirmation = { en: "That version may be removed.", ja: "登録済みの料金が削除されることを確かめました" };
  return [buildChangePlanDoubt("dropped-versions", message, confirmation)];
}
