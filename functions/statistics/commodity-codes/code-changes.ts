import { describeMonthRanges, getYear, listMonthsInRange, type Month, type MonthRange } from "../../core/calendar.ts";
import { listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { type TableReadingWarning } from "../../input/tables/report/remarks.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { FUELS, toLocalizedFuelName } from "../../pricing/terms.ts";
import { type CommodityCodeChange, findLastMonthInFile, type StatisticsFileContents } from "../file-contents.ts";
import { type StatisticsRelease } from "../ledger-entries/entries.ts";
import { listFuelImportsOfRelease } from "../ledger-entries/legacy-releases.ts";
import { listFuelsForCommodityCode } from "./fuel-codes.ts";

// Handles changes of the commodity codes. When customs renumbers a gas, the codes that gencho knows no longer add up to
// its fuels, so the affected fuels get no figure for those months.

export function buildMissingCommodityCodeChange(code: string, range: MonthRange): CommodityCodeChange {
  return {
    kind: "missing",
    code,
    fuels: listFuelsForCommodityCode(code, getYear(range.to)),
    months: listMonthsInRange(range),
  };
}

/** Tells whether any of the code changes leaves a fuel without a figure in a month. */
export function isAffectedByCommodityCodeChange(
  changes: readonly CommodityCodeChange[],
  { fuel, month }: Pick<MonthlyFuelImports, "fuel" | "month">,
): boolean {
  return changes.some(({ fuels, months }) => fuels.includes(fuel) && months.includes(month));
}

const REMOVED_ROWS_ADVICE = {
  en: "If rows were removed from the file, import it whole.",
  ja: "行を削除したファイルであれば、ダウンロードしたままのものを取り込んでください。",
};

/**
 * Removes the figures that code changes affect from a file's contents, and adds the changes and a warning about them.
 */
export function dropFiguresWithChangedCommodityCodes(
  contents: StatisticsFileContents,
  changes: readonly CommodityCodeChange[],
  file: string,
): StatisticsFileContents {
  if (changes.length === 0) return contents;
  const isMissingOnly = changes.every(({ kind }) => kind === "missing");
  const message = joinSentences(describeCommodityCodeChanges(changes), isMissingOnly && REMOVED_ROWS_ADVICE);
  const remark: TableReadingWarning = { file, reason: "code-change", message };
  return {
    ...contents,
    imports: contents.imports.filter((row) => !isAffectedByCommodityCodeChange(changes, row)),
    codeChanges: [...(contents.codeChanges ?? []), ...changes],
    remarks: [...contents.remarks, remark],
  };
}

/**
 * Treats a code as missing if an earlier release of the year's file had a row for it and this file has none. That is
 * the only way to notice the loss of a minor code, because such a code goes without imports for months on end.
 */
export function flagVanishedCommodityCodes(
  contents: StatisticsFileContents,
  releases: readonly StatisticsRelease[],
  file: string,
): StatisticsFileContents {
  const { codes, codeChanges = [] } = contents;
  const to = findLastMonthInFile(contents);
  if (!codes || !to) return contents;
  const firstMonthsOfCodes = releases.flatMap((release) => Object.entries(release.codes ?? {}));
  const expectedCodes = new Map(firstMonthsOfCodes.filter(([, from]) => getYear(from) === getYear(to) && from <= to));
  const missingCodes = [...expectedCodes]
    .filter(([code]) => !codes[code] && !codeChanges.some((change) => change.code === code))
    .map(([code, from]) => buildMissingCommodityCodeChange(code, { from, to }))
    .filter(({ fuels }) => fuels.length > 0);
  return dropFiguresWithChangedCommodityCodes(contents, missingCodes, file);
}

/** The import figures that can be used, and the code changes that rule others out. */
export interface UsableImportsAndCodeChanges {
  imports: MonthlyFuelImports[];
  changes: CommodityCodeChange[];
}

/**
 * Merges the import figures of the tariff folder and of all releases, leaving out the fuels and months that a new
 * commodity code affects. A figure that gencho summed from the known codes is always left out, because the sum misses
 * the new code. Any other figure, such as one from a custom table, is left out only if it was stored before the new
 * code was seen. A change stops counting once a later, complete e-Stat table covers its months.
 */
export function excludeImportsAffectedByCodeChanges(
  tariffFolderImports: readonly MonthlyFuelImports[],
  releases: readonly StatisticsRelease[],
): UsableImportsAndCodeChanges {
  const activeChanges = releases.flatMap((release, releaseIndex) => {
    const isSuperseded = (change: CommodityCodeChange): boolean =>
      releases.slice(releaseIndex + 1).some((next) => releaseSupersedesCommodityCodeChange(next, change));
    return (release.codeChanges ?? [])
      .filter((change) => !isSuperseded(change))
      .map((change) => ({ change, releaseIndex }));
  });
  // Drops the rows that a new code in a later release affects. With no index, a new code in any release counts.
  const dropAffectedRows = (rows: readonly MonthlyFuelImports[], rowsReleaseIndex = -1): MonthlyFuelImports[] => {
    const laterNewCodes = activeChanges.filter(
      ({ change, releaseIndex }) => change.kind === "new" && releaseIndex > rowsReleaseIndex,
    );
    const changes = laterNewCodes.map(({ change }) => change);
    return rows.filter((row) => !isAffectedByCommodityCodeChange(changes, row));
  };
  const releaseImports = releases.flatMap((release, releaseIndex) => {
    const sumsCodes = release.format === "e-stat" || release.format === "customs-search";
    return dropAffectedRows(listFuelImportsOfRelease(release), sumsCodes ? undefined : releaseIndex);
  });
  return {
    imports: [...dropAffectedRows(tariffFolderImports), ...releaseImports],
    changes: activeChanges.map(({ change }) => change),
  };
}

/** Tells whether a release is a complete e-Stat table that covers every month of a code change. */
function releaseSupersedesCommodityCodeChange(release: StatisticsRelease, { months }: CommodityCodeChange): boolean {
  const last = release.codes && findLastMonthInFile(release);
  const isMonthCovered = (month: Month): boolean =>
    last !== undefined && getYear(month) === getYear(last) && month <= last;
  return months.every(isMonthCovered);
}

export function describeCommodityCodeChanges(changes: readonly CommodityCodeChange[]): Message {
  const affectedFuels = FUELS.filter((fuel) => changes.some(({ fuels }) => fuels.includes(fuel)));
  const { en, ja } = joinMessages(affectedFuels.map(toLocalizedFuelName), { en: ", ", ja: "・" });
  const outcome = {
    en: `The codes seem to have changed, so the statistics give no figure for ${en}.`,
    ja: `品目コードが変更された可能性があるため、${ja}の数値は使っていません。`,
  };
  const byCode = listGroupsByKey(changes, ({ kind, code }) => kind + code);
  return joinSentences(...byCode.map(describeNewOrMissingCommodityCode), outcome, describeRemedy("update-gencho"));
}

function describeNewOrMissingCommodityCode(changes: [CommodityCodeChange, ...CommodityCodeChange[]]): LocalizedText {
  const [{ kind, code }] = changes;
  const { en, ja } = describeMonthRanges(changes.flatMap(({ months }) => months));
  if (kind === "missing") {
    return {
      en: `Commodity code ${code} is missing in ${en}.`,
      ja: `${ja}分の貿易統計に、品目コード${code}がありません。`,
    };
  }
  return {
    en: `Commodity code ${code} is new in ${en}.`,
    ja: `${ja}分の貿易統計に、新しい品目コード${code}があります。`,
  };
}
