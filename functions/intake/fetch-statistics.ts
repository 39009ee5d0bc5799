import { formatJapaneseDay, getYear } from "../core/calendar.ts";
import { listDistinct } from "../core/lists.ts";
import { describeRemedy, joinSentences, type Message } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateSha256 } from "../input/file.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { type JobHost } from "../runtime/job-host.ts";
import {
  applyCodesMissingSinceEarlierRelease,
  describeCommodityCodeChanges,
} from "../statistics/commodity-codes/code-changes.ts";
import { type EstatFileDetails } from "../statistics/downloading/estat-pages.ts";
import { type StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { describeSourceDisagreement } from "../statistics/ledger-entries/disagreement-messages.ts";
import { type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { crossCheckWithCustoms } from "./cross-check.ts";
import { needsYearFileCheck, type StatisticsImporter } from "./statistics-importer.ts";
import { assertPlausibleNationalTonnage } from "./tonnage-check.ts";

/**
 * Downloads and stores whatever e-Stat has newly released. It also fetches the file of any earlier year whose months
 * one of `needs` is missing. Returns the reason if e-Stat could not be read.
 */
export async function fetchNewStatistics(
  importer: StatisticsImporter,
  downloader: StatisticsDownloader,
  host: JobHost,
  needs: readonly Need[],
): Promise<Message | undefined> {
  /** Returns undefined, and downloads nothing, for a release that is already stored or is dated after today. */
  const downloadRelease = async (details: EstatFileDetails): Promise<StatisticsRelease | undefined> => {
    // This id differs on purpose from the id that gencho 1.0.0 gave the same file, so that the file is read again for
    // its LPG and butane figures.
    const id = `${details.released}#e-stat#${calculateSha256(details.title + details.link).slice(0, 16)}`;
    if (details.released > importer.fuelPrices.today || importer.releases.some((release) => release.id === id))
      return undefined;
    const { file, contents } = await downloader.fetchEstatRelease(details);
    const { imports, codes, codeChanges } = applyCodesMissingSinceEarlierRelease(
      contents,
      importer.releases,
      file.name,
    );
    assertPlausibleNationalTonnage(file.name, imports, importer.fuelPrices);
    await importer.archiveFile(file.bytes);
    host.reportProgress({
      en: `e-Stat: fetched ${details.title}, released ${details.released}`,
      ja: `e-Statから「${details.title}」（${formatJapaneseDay(details.released)}公表）を取り込みました。`,
    });
    if (codeChanges) host.warn(describeCommodityCodeChanges(codeChanges));
    return importer.buildStatisticsRelease({
      id,
      origin: "e-stat",
      format: "e-stat",
      name: details.title,
      url: file.name,
      sha256: calculateSha256(file.bytes),
      imports,
      averages: [],
      codes,
      codeChanges,
    });
  };

  let newest: StatisticsRelease | undefined;
  let failure: Message | undefined;
  try {
    const linksByYear = await downloader.fetchLinksByYear();
    const year = Math.max(...linksByYear.keys());
    newest = await downloadRelease(await downloader.fetchFileDetailsForYear(year, linksByYear));
    const fuelPrices = newest
      ? importer.fuelPrices.copyWithEntries([...importer.fuelPrices.entries, newest])
      : importer.fuelPrices;
    const needsLastYearCheck =
      needsYearFileCheck(fuelPrices, year - 1) ||
      needs.some(({ window }) => fuelPrices.findYearFileAwaitingCheck(window) === year - 1);
    const yearsToCheck = needsLastYearCheck ? [year - 1] : [];
    const missingMonths = needs.flatMap((need) =>
      fuelPrices.findReading(need) ? [] : fuelPrices.listMissingMonths(need),
    );
    const yearsToFetch = listDistinct([...yearsToCheck, ...missingMonths.map(getYear)]).filter((each) => each < year);
    for (const earlierYear of yearsToFetch.sort((a, b) => b - a)) {
      if (!linksByYear.has(earlierYear) && !yearsToCheck.includes(earlierYear)) {
        host.warn({
          en: `e-Stat lists no file for ${earlierYear}, so the months that need it still wait.`,
          ja: `e-Statに${earlierYear}年のファイルが見つかりません。その年の統計が必要な検針月は、計算できないままです。`,
        });
        continue;
      }
      const details = await downloader.fetchFileDetailsForYear(earlierYear, linksByYear);
      const release = await downloadRelease(details);
      if (release) await importer.addStatisticsEntry(release);
      if (yearsToCheck.includes(earlierYear) && details.released <= fuelPrices.today)
        await importer.recordYearFileChecked(earlierYear);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failure = joinSentences(error.reason, describeRemedy("fetch-later"));
  }

  // The cross-check is stored before the release, so that no run can ever see a disputed release without its
  // disagreements.
  const releases = [...importer.releases.filter(({ origin }) => origin === "e-stat"), ...(newest ? [newest] : [])];
  await crossCheckWithCustoms(importer, releases, downloader, host);
  if (newest) await importer.addStatisticsEntry(importer.buildStatisticsRelease(newest));
  for (const disagreement of importer.fuelPrices.disagreements) host.warn(describeSourceDisagreement(disagreement));
  return failure;
}
