import pMap from "p-map";
import { type InputFile } from "../../input/file.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { parseFileIntoSheets } from "../../input/tables/open/open-file.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import {
  type SourceDisagreement,
  type StatisticsCrossCheck,
  type StatisticsEntry,
  type StatisticsRelease,
} from "./entries.ts";

// Reinterprets the ledger entries of gencho 1.0.0, which summed five commodity codes for LPG and two for butane. The
// stored entries never change, so they are converted here each time that they are read.

/**
 * Sets `format` on the releases of gencho 1.0.0 that came from custom tables, so that their `lpg` is not converted
 * to `lpgTotal`. Those releases did not store their format, so the original file is inspected. If `readStoredFile`
 * cannot find that file, the release is treated as official.
 */
export async function markLegacyCustomTables(
  entries: readonly StatisticsEntry[],
  readStoredFile: (sha256: string) => Promise<Uint8Array | undefined>,
): Promise<StatisticsEntry[]> {
  const markEntry = async (entry: StatisticsEntry): Promise<StatisticsEntry> => {
    if (entry.kind !== "release" || entry.format || entry.origin !== "import" || !releaseHasLpgOrButane(entry))
      return entry;
    if (entry.averages.length > 0) return { ...entry, format: "monthly-table" };
    const bytes = await readStoredFile(entry.sha256);
    return bytes && !(await fileHasOfficialHeader({ name: entry.name, bytes }))
      ? { ...entry, format: "monthly-table" }
      : entry;
  };
  return pMap(entries, markEntry, { concurrency: 1 });
}

/** Tells whether a file has a heading that only e-Stat's or the customs site's files use. */
async function fileHasOfficialHeader(file: InputFile): Promise<boolean> {
  const cells = (await parseFileIntoSheets(file)).flatMap(({ head }) => head).flatMap((row) => row.cells);
  return cells.some((cell) => /^(exporimp|概況品コード|当月金額)$/.test(normaliseHeading(cell)));
}

/** Tells whether gencho 1.0.0 summed a release's LPG or butane from an official file, using the codes of that time. */
export function releaseUsesLegacyCommodityCodes(release: StatisticsRelease): boolean {
  return release.format === undefined && releaseHasLpgOrButane(release);
}

/**
 * Converts a row that gencho 1.0.0 read from an official file. Its `lpg` is today's `lpgTotal`. Its `butane` matches
 * none of today's fuels, and is dropped.
 */
function convertLegacyFuelImportsRow(row: MonthlyFuelImports): MonthlyFuelImports[] {
  if (row.fuel === "butane") return [];
  return [row.fuel === "lpg" ? { ...row, fuel: "lpgTotal" } : row];
}

/** Lists a release's import figures under today's fuel names, each with the hash of the file that it came from. */
export function listFuelImportsOfRelease(release: StatisticsRelease): MonthlyFuelImports[] {
  const rows = release.imports.map((row) => ({ ...row, sha256: release.sha256 }));
  return releaseUsesLegacyCommodityCodes(release) ? rows.flatMap(convertLegacyFuelImportsRow) : rows;
}

/**
 * Lists a cross-check's disagreements under today's fuel names. The cross-check has only ever compared the five-code
 * sum of LPG, so a stored `lpg` means `lpgTotal`.
 */
export function listCrossCheckDisagreements(check: StatisticsCrossCheck): SourceDisagreement[] {
  return check.disagreements.map(({ estat, customs }) => {
    const fuel = estat.fuel === "lpg" ? "lpgTotal" : estat.fuel;
    return { estat: { ...estat, fuel }, customs: { ...customs, fuel } };
  });
}

function releaseHasLpgOrButane({ imports }: StatisticsRelease): boolean {
  return imports.some(({ fuel }) => fuel === "lpg" || fuel === "butane");
}
