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
 * Downloads and stores whatever e-Stat has newly released, and the file of each earlier year that one of `needs` is
 * missing months from. Returns the reason if e-Stat could not be read.
 */
export async function fetchNewStatistics(
  intake: StatisticsImporter,
  sources: StatisticsDownloader,
  host: JobHost,
  needs: readonly Need[],
): Promise<Message | undefined> {
  const downloadRelease = async (offer: EstatFileDetails): Promise<StatisticsRelease | undefined> => {
    // This id differs on purpose from the id that gencho 1.0.0 gave the same file, so that the file is read again for
    // its LPG and butane figures.
    const id = `${offer.released}#e-stat#${calculateSha256(offer.title + offer.link).slice(0, 16)}`;
    if (offer.released > intake.fuelPrices.today || intake.releases.some((release) => release.id === id))
      return undefined;
    const { file, contents } = await sources.fetchEstatRelease(offer);
    const { imports, codes, codeChanges } = applyCodesMissingSinceEarlierRelease(contents, intake.releases, file.name);
    assertPlausibleNationalTonnage(file.name, imports, intake.fuelPrices);
    await intake.archive.save(file.bytes);
    host.reportProgress({
      en: `e-Stat: fetched ${offer.title}, released ${offer.released}`,
      ja: `e-Statから「${offer.title}」（${formatJapaneseDay(offer.released)}公表）を取り込みました。`,
    });
    if (codeChanges) host.warn(describeCommodityCodeChanges(codeChanges));
    return intake.buildRelease({
      id,
      origin: "e-stat",
      format: "e-stat",
      name: offer.title,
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
    const years = await sources.fetchLinksByYear();
    const year = Math.max(...years.keys());
    newest = await downloadRelease(await sources.fetchFileDetailsForYear(year, years));
    const fuelPrices = newest
      ? intake.fuelPrices.copyWithEntries([...intake.fuelPrices.entries, newest])
      : intake.fuelPrices;
    const needsLastYearCheck =
      needsYearFileCheck(fuelPrices, year - 1) ||
      needs.some(({ window }) => fuelPrices.findYearAwaitingCheck(window) === year - 1);
    const yearsToCheck = needsLastYearCheck ? [year - 1] : [];
    const missingMonths = needs.flatMap((need) =>
      fuelPrices.findReading(need) ? [] : fuelPrices.listMissingMonths(need),
    );
    const yearsToFetch = listDistinct([...yearsToCheck, ...missingMonths.map(getYear)]).filter((each) => each < year);
    for (const earlierYear of yearsToFetch.sort((a, b) => b - a)) {
      if (!years.has(earlierYear) && !yearsToCheck.includes(earlierYear)) {
        host.warn({
          en: `e-Stat lists no file for ${earlierYear}, so the months that need it still wait.`,
          ja: `e-Statに${earlierYear}年のファイルが見つかりません。その年の統計が必要な検針月は、計算できないままです。`,
        });
        continue;
      }
      const offer = await sources.fetchFileDetailsForYear(earlierYear, years);
      const release = await downloadRelease(offer);
      if (release) await intake.addEntry(release);
      if (yearsToCheck.includes(earlierYear) && offer.released <= fuelPrices.today)
        await intake.recordYearChecked(earlierYear);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failure = joinSentences(error.reason, describeRemedy("fetch-later"));
  }

  // The cross-check is stored before the release, so that no run can ever see a disputed release without its
  // disagreements.
  const releases = [...intake.releases.filter(({ origin }) => origin === "e-stat"), ...(newest ? [newest] : [])];
  await crossCheckWithCustoms(intake, releases, sources, host);
  if (newest) await intake.addEntry(intake.buildRelease(newest));
  for (const disagreement of intake.fuelPrices.disagreements) host.warn(describeSourceDisagreement(disagreement));
  return failure;
}
