import { type Fault, FileRefusal } from "../../input/fault.ts";
import { loadFuelTables } from "../../statistics/price-lookup/fuel-tables.ts";
import { findConflictingSeriesDeclarations, loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { listBrokenAreaFaults, loadTariffs } from "../../tariff/tariffs.ts";
import { loadPrintableTextChecker } from "../site/publishing.ts";

export interface TariffCheckResult {
  /** How many area files there are, including those that do not load. */
  areas: number;
  errors: Fault[];
  warnings: Fault[];
}

/** Checks every file of the tariff folder, and collects all the faults instead of stopping at the first. */
export async function checkTariffFolder(folders: TariffFileSource, mayBeEmpty = false): Promise<TariffCheckResult> {
  const errors: Fault[] = [];
  const collectFaults = (error: unknown): undefined => {
    if (!(error instanceof FileRefusal)) throw error;
    errors.push(...error.found);
  };
  const moreRules = (await loadPrintableTextChecker()).checkYamlIsPrintable;
  // A broken national.yaml must not hide the areas' faults, so the areas are then checked against the packaged national
  // tables.
  const tariffs =
    (await loadTariffs(folders, { moreRules, mayBeEmpty }).catch(collectFaults)) ??
    (await loadTariffs(folders, { moreRules, mayBeEmpty, packagedOnly: true }));
  const remarks = (await loadFuelTables(folders).catch(collectFaults))?.remarks ?? [];
  return {
    areas: tariffs.areas.length + tariffs.broken.size,
    errors: [...errors, ...listBrokenAreaFaults(tariffs)],
    warnings: [...tariffs.warnings, ...remarks, ...findConflictingSeriesDeclarations(loadDeclaredSeries(folders))],
  };
}
