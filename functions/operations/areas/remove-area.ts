import { buildChangePlan, buildChangePlanDoubt } from "../../adjust/change-plan.ts";
import { describeMonthRanges, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { calculateSha256 } from "../../input/file.ts";
import { MAX_YAML_BYTES } from "../../input/yaml/read.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "../../publish/site-index.ts";
import { areaIdFromPath } from "../../tariff/area.ts";
import { listAreaFilePaths, readTariffFile } from "../../tariff/folder/tariff-source.ts";
import { loadTariffs, resolveAreaId } from "../../tariff/tariffs.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChangesFromTariffs } from "../changes/price-changes.ts";
import { prepareTariffEdit } from "../project/edit-tariffs.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { getPublishedMonths } from "./month-limits.ts";
import { loadTariffEditContext } from "./proposed-change.ts";

export interface AreaRemovalDetails {
  area: string;
  name: string;
}

/** Prepares to delete the file of an area that has never been published, such as a trial. The file may be broken. */
export async function prepareAreaRemoval(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  { area: idOrName }: ChangeRequestOfKind<"remove-area">,
): Promise<PreparedChange<AreaRemovalDetails>> {
  const { source } = storage.editableTariffs;
  const tariffs = await loadTariffs(source, { mayBeEmpty: true });
  const context = await loadTariffEditContext(workspace, storage, tariffs);
  const areaPaths = listAreaFilePaths(source);
  const ids = areaPaths.map(areaIdFromPath);
  const id = ids.includes(idOrName) ? idOrName : resolveAreaId(idOrName, ids, tariffs.areas, source.own);
  const area = tariffs.areas.find((each) => each.id === id);
  const name = area?.name ?? id;
  const subject = describeAreaName({ id, name });

  // After an old backup has been restored, only the site knows that the area was published.
  const monthOnSite = mapSiteIndexEntriesByArea(await readSiteIndex(storage.site)).get(id)?.month;
  const publishedMonths = keepTruthy(...getPublishedMonths(context, id).months, monthOnSite);
  if (publishedMonths.length > 0) throw new Refusal(describePublishedAreaNotRemovable(subject, publishedMonths));

  const paths = areaPaths.filter((path) => areaIdFromPath(path) === id);
  const edit = prepareTariffEdit(storage, new Map(paths.map((path) => [path, null])));
  const removal = {
    en: `The tariff of ${subject.en} is deleted, with all its versions. The desk's history can bring it back.`,
    ja: `${subject.ja}の料金表を、登録済みの改定も含めて削除します。「履歴」の画面から、元に戻せます。`,
  };
  const confirmation = { en: "The area may be removed.", ja: "この区域が削除されることを確かめました" };
  return {
    plan: buildChangePlan("remove-area", {
      subject,
      details: { area: id, name },
      // The old contents are included, so that a file which somebody has changed since is not deleted unseen.
      writes: [edit.writes, paths.map((path) => calculateSha256(readTariffFile(source, path, MAX_YAML_BYTES).bytes))],
      priceChanges: await findPriceChangesFromTariffs(
        storage.ledger,
        context.inputs,
        keepTruthy(area && { ...area, versions: [] }),
      ),
      doubts: [buildChangePlanDoubt("area-removed", removal, confirmation)],
    }),
    write: (signature) => edit.save(signature),
  };
}

function describePublishedAreaNotRemovable(subject: LocalizedText, months: readonly Month[]): Message {
  const published = describeMonthRanges(months);
  const problem = {
    en: `${subject.en} has been published (${published.en}), so it cannot be removed.`,
    ja: `${subject.ja}は、掲載したことがあるため（${published.ja}検針分）、削除できません。`,
  };
  return joinSentences(problem, describeRemedy("end-or-withdraw"));
}
