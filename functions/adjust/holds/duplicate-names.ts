// Holds a new area that has the name of another area. It is usually a conflict copy of that area's file, which a
// program such as OneDrive has left beside the original.

import { countAreaRecords } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type ChangedTariffItem, compareAreaTariffs, type TariffVersionChange } from "../area-differences.ts";
import { type AreaPricer } from "../area-pricer.ts";
import { type PublicationHold } from "./hold.ts";

/** A hold is stored with its approval, so it keeps only the first few differences. */
const MAX_DIFFERENCES_IN_HOLD = 8;

/** Holds every month of an area that has a namesake, until one of its months has been published. */
export function findDuplicateAreaNameHolds({ inputs, area, index }: AreaPricer): PublicationHold[] {
  const namesake = inputs.namesakes?.get(area.id);
  if (!namesake || countAreaRecords(index) > 0) return [];
  const { own, versions } = compareAreaTariffs(namesake, area);
  const differences = [...own, ...versions.flatMap(listTariffVersionDifferences)];
  return [
    {
      cause: "duplicate-name",
      area: area.id,
      other: namesake.id,
      differences: differences.slice(0, MAX_DIFFERENCES_IN_HOLD),
      differenceCount: differences.length,
    },
  ];
}

function listTariffVersionDifferences({ from, status, changes }: TariffVersionChange): ChangedTariffItem[] {
  if (status === "changed") return changes;
  const presence = status === "added" ? { before: "なし", after: "あり" } : { before: "あり", after: "なし" };
  return [{ item: `${formatMeterMonth(from)}からの料金`, ...presence }, ...changes];
}
