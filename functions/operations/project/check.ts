import { type Fault, FileRefusal } from "../../input/fault.ts";
import { loadFuelTables } from "../../statistics/packaged.ts";
import { type TariffFolders } from "../../tariff/folder.ts";
import { declaredSeries, seriesClashes } from "../../tariff/series.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { loadTypeface } from "../site/publishing.ts";

export interface CheckResult {
  areas: number;
  errors: Fault[];
  warnings: Fault[];
}

export async function checkTariffs(folders: TariffFolders): Promise<CheckResult> {
  const errors: Fault[] = [];
  const note = (error: unknown): undefined => {
    if (!(error instanceof FileRefusal)) throw error;
    errors.push(...error.found);
  };
  const moreRules = (await loadTypeface()).rules;
  // A broken national.yaml must not hide the faults of the areas, which are then checked under the packaged one.
  const tariffs =
    (await loadTariffs(folders, { moreRules }).catch(note)) ??
    (await loadTariffs(folders, { moreRules, packagedOnly: true }));
  const remarks = (await loadFuelTables(folders).catch(note))?.remarks ?? [];
  return {
    areas: tariffs.areas.length + tariffs.broken.size,
    errors: [...errors, ...faultsIn(tariffs)],
    warnings: [...tariffs.warnings, ...remarks, ...seriesClashes(declaredSeries(folders))],
  };
}
