import pMap from "p-map";
import { type InputFile } from "../input/file.ts";
import { headerKey } from "../input/tables/cells.ts";
import { sheetsOf } from "../input/tables/open.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { type CrossCheck, type Disagreement, type Entry, type Release } from "./entries.ts";

// Version 1.0.0 took LPG from five codes and butane from two. Its entries keep their bytes, and are read anew here.

function hasLpgOrButane({ imports }: Release): boolean {
  return imports.some(({ fuel }) => fuel === "lpg" || fuel === "butane");
}

/**
 * Says which releases of 1.0.0 were a clerk's own tables, whose LPG stays `lpg`. Only the file itself shows that, so
 * one that `reread` cannot give counts as official.
 */
export async function withOwnTablesMarked(
  entries: readonly Entry[],
  reread: (sha256: string) => Promise<Uint8Array | undefined>,
): Promise<Entry[]> {
  const mark = async (entry: Entry): Promise<Entry> => {
    if (entry.kind !== "release" || entry.format || entry.origin !== "import" || !hasLpgOrButane(entry)) return entry;
    if (entry.averages.length > 0) return { ...entry, format: "monthly-table" };
    const bytes = await reread(entry.sha256);
    return bytes && !(await hasOfficialHeader({ name: entry.name, bytes }))
      ? { ...entry, format: "monthly-table" }
      : entry;
  };
  return pMap(entries, mark, { concurrency: 1 });
}

async function hasOfficialHeader(file: InputFile): Promise<boolean> {
  const cells = (await sheetsOf(file)).flatMap(({ head }) => head).flatMap((row) => row.cells);
  return cells.some((cell) => /^(exporimp|概況品コード|当月金額)$/.test(headerKey(cell)));
}

export function hasFormerCodes(release: Release): boolean {
  return release.format === undefined && hasLpgOrButane(release);
}

/** What 1.0.0 called `lpg` in an official file is `lpgTotal`. Its `butane` is no fuel of today's. */
function underTodaysNames(row: Imports): Imports[] {
  if (row.fuel === "butane") return [];
  return [row.fuel === "lpg" ? { ...row, fuel: "lpgTotal" } : row];
}

/** A release's figures as they count today, each with the file that it came from. */
export function importsOf(release: Release): Imports[] {
  const rows = release.imports.map((row) => ({ ...row, sha256: release.sha256 }));
  return hasFormerCodes(release) ? rows.flatMap(underTodaysNames) : rows;
}

/** The cross-check has only ever compared the five-code sum. */
export function disagreementsOf(check: CrossCheck): Disagreement[] {
  return check.disagreements.map(({ estat, customs }) => {
    const fuel = estat.fuel === "lpg" ? "lpgTotal" : estat.fuel;
    return { estat: { ...estat, fuel }, customs: { ...customs, fuel } };
  });
}
