import { dayText, yearOf } from "../core/calendar.ts";
import { type Message, remedy, sentences } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { sha256 } from "../input/file.ts";
import { type Need } from "../pricing/priced-month.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { describeCodeChanges, withVanishedCodes } from "../statistics/code-changes.ts";
import { describeDisagreement } from "../statistics/disagreement.ts";
import { type Release } from "../statistics/entries.ts";
import { type Offer } from "../statistics/estat-pages.ts";
import { type StatisticsSources } from "../statistics/sources.ts";
import { crossCheck } from "./cross-check.ts";
import { awaitsYear, type Intake } from "./intake.ts";
import { refuseUnlikelyTonnage } from "./tonnage.ts";

/**
 * Takes in whatever e-Stat has newly released, and each earlier year that one of the `needs` lacks. Returns why
 * e-Stat could not be read, if it could not.
 */
export async function fetchStatistics(
  intake: Intake,
  sources: StatisticsSources,
  host: JobHost,
  needs: readonly Need[],
): Promise<Message | undefined> {
  const download = async (offer: Offer): Promise<Release | undefined> => {
    // Not the id that 1.0.0 gave the same file, which is therefore read again for its LPG and butane.
    const id = `${offer.released}#e-stat#${sha256(offer.title + offer.link).slice(0, 16)}`;
    if (offer.released > intake.book.today || intake.releases.some((release) => release.id === id)) return undefined;
    const { file, contents } = await sources.release(offer);
    const { imports, codes, codeChanges } = withVanishedCodes(contents, intake.releases, file.name);
    refuseUnlikelyTonnage(file.name, imports, intake.book);
    await intake.archive.keep(file.bytes);
    host.progress({
      en: `e-Stat: took in ${offer.title}, released ${offer.released}`,
      ja: `e-Statから「${offer.title}」（${dayText(offer.released)}公表）を取り込みました。`,
    });
    if (codeChanges) host.warn(describeCodeChanges(codeChanges));
    return intake.newRelease({
      id,
      origin: "e-stat",
      format: "e-stat",
      name: offer.title,
      url: file.name,
      sha256: sha256(file.bytes),
      imports,
      averages: [],
      codes,
      codeChanges,
    });
  };

  let newest: Release | undefined;
  let failure: Message | undefined;
  try {
    const years = await sources.years();
    const year = Math.max(...years.keys());
    newest = await download(await sources.offerFor(year, years));
    const book = newest ? intake.book.withEntries([...intake.book.entries, newest]) : intake.book;
    const isAwaited = awaitsYear(book, year - 1) || needs.some(({ window }) => book.awaitedYear(window) === year - 1);
    const awaited = isAwaited ? [year - 1] : [];
    const lacking = needs.flatMap((need) => (book.read(need) ? [] : book.lackingMonths(need)));
    const wanted = distinct([...awaited, ...lacking.map(yearOf)]).filter((each) => each < year);
    for (const earlier of wanted.sort((a, b) => b - a)) {
      if (!years.has(earlier) && !awaited.includes(earlier)) {
        host.warn({
          en: `e-Stat lists no file for ${earlier}, so the months that need it still wait.`,
          ja: `e-Statに${earlier}年のファイルが見つかりません。その年の統計が必要な検針月は、計算できないままです。`,
        });
        continue;
      }
      const offer = await sources.offerFor(earlier, years);
      const release = await download(offer);
      if (release) await intake.add(release);
      if (awaited.includes(earlier) && offer.released <= book.today) await intake.noteYearChecked(earlier);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failure = sentences(error.reason, remedy("fetch-later"));
  }

  // The comparison is recorded first, so that no run can ever find a disputed release without its dispute.
  const releases = [...intake.releases.filter(({ origin }) => origin === "e-stat"), ...(newest ? [newest] : [])];
  await crossCheck(intake, releases, sources, host);
  if (newest) await intake.add(intake.newRelease(newest));
  for (const disagreement of intake.book.disagreements) host.warn(describeDisagreement(disagreement));
  return failure;
}
