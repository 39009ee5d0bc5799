import { buildChangePlan } from "../../adjust/change-plan.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, keepUntranslated, type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import { type InputFile } from "../../input/file.ts";
import {
  type FileImportResult,
  importParsedFiles,
  type ParsedImportFile,
  parseImportFiles,
} from "../../intake/import-files.ts";
import { describeImportedRelease, listFigureReplacements } from "../../intake/import-summary.ts";
import { type StatisticsReleaseDayAndStage } from "../../intake/release-dates.ts";
import { StatisticsImporter } from "../../intake/statistics-importer.ts";
import { countFiguresInFile } from "../../statistics/file-contents.ts";
import { listStatisticsReleases } from "../../statistics/ledger-entries/entries.ts";
import {
  addImportedSubsidies,
  describeMonthsOutrankingStandingZero,
} from "../../statistics/ledger-entries/imported-subsidies.ts";
import { type SubsidyRow } from "../../statistics/subsidy-rows.ts";
import { loadNationalTables } from "../../tariff/tariffs.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { findPriceChangesFromFigures } from "../changes/price-changes.ts";
import { splitImportRemarksForChangePlan } from "../changes/table-remarks.ts";
import { loadActiveTariffSource } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, readUploadedOrLocalTableFile, type Workspace } from "../workspace.ts";
import { listImportDoubts } from "./import-doubts.ts";

export interface ImportDetails {
  /** What importing each file does. */
  files: FileImportResult[];
  /** The subsidies that the files give. */
  subsidies: SubsidyRow[];
  /** Says in which months a standing 0 of the files does not apply. */
  standingZeroExceptions: LocalizedText[];
  /** Descriptions of the known figures that the files replace. */
  replaces: LocalizedText[];
  /** How many figures the files hold, new or not. */
  figureCount: number;
  /** True where a file has trade statistics, for which the day of their release matters. */
  hasStatistics: boolean;
}

/** Reads and parses files of statistics or other figures. Stores nothing. */
export async function readStatisticsFiles(workspace: Workspace, names: readonly string[]): Promise<ParsedImportFile[]> {
  const files: InputFile[] = [];
  for (const name of names) files.push(await readUploadedOrLocalTableFile(workspace, name));
  return parseImportFiles(files, await loadActiveTariffSource(workspace));
}

/** Prepares an import by rehearsing it, so that the plan comes from the same code as the import itself. */
export async function prepareImport(
  { today }: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  files: readonly ParsedImportFile[],
  { released, stage }: StatisticsReleaseDayAndStage,
): Promise<PreparedChange<ImportDetails>> {
  const rehearsal = await StatisticsImporter.openRehearsal(storage.folders, storage, today);
  const before = rehearsal.fuelPrices;
  const results = await importParsedFiles(rehearsal, files, { released, stage });
  const newEntries = rehearsal.fuelPrices.entries.slice(before.entries.length);
  const contents = files.map((file) => file.contents);
  const subsidies = contents.flatMap((each) => each.subsidies);
  const describeExceptions = ({ meterMonth }: SubsidyRow): LocalizedText[] => {
    const national = addImportedSubsidies(loadNationalTables(storage.folders).national, rehearsal.fuelPrices.entries);
    return keepTruthy(describeMonthsOutrankingStandingZero(national, meterMonth));
  };
  const details = {
    files: results,
    subsidies,
    standingZeroExceptions: subsidies.filter(({ openEnded }) => openEnded).flatMap(describeExceptions),
    replaces: contents.flatMap((each) => listFigureReplacements(before, each)),
    figureCount: contents.reduce((count, each) => count + countFiguresInFile(each), 0),
    hasStatistics: contents.some(({ imports }) => imports.length > 0),
  };
  const releases = listStatisticsReleases(newEntries);
  const descriptions = releases.map((release) =>
    prefixWithLabel(keepUntranslated(release.name), describeImportedRelease(release)),
  );
  const priceChanges = await findPriceChangesFromFigures(storage, before, rehearsal.fuelPrices);
  const tableFindings = splitImportRemarksForChangePlan({
    remarks: contents.flatMap((each) => each.remarks),
    columns: contents.flatMap((each) => each.columns),
  });
  return {
    plan: buildChangePlan("import", {
      subject: joinLines(...descriptions),
      details,
      writes: newEntries.map((entry) =>
        entry.kind === "release" ? [entry.sha256, entry.imports, details.replaces] : entry.kind,
      ),
      priceChanges,
      ...tableFindings,
      doubts: [...tableFindings.doubts, ...(await listImportDoubts(storage, { contents, before, priceChanges }))],
    }),
    async write({ by, at }) {
      const importer = await StatisticsImporter.open(storage.folders, storage, today, { by, at });
      return { details: { ...details, files: await importParsedFiles(importer, files, { released, stage }) } };
    },
  };
}
