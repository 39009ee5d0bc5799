import { sha256 } from "../input/file.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Host } from "../runtime/job.ts";
import type { Release } from "../statistics/entries.ts";
import type { Offer } from "../statistics/estat-pages.ts";
import type { StatisticsSources } from "../statistics/sources.ts";
import { crossCheck } from "./cross-check.ts";
import { describeDisagreement } from "./holds.ts";
import { awaitsYear, type Intake } from "./intake.ts";

/** Takes in whatever e-Stat has newly released. Returns why it could not be read, if it could not. */
export async function fetchStatistics(
  intake: Intake,
  sources: StatisticsSources,
  host: Host,
): Promise<string | undefined> {
  const download = async (offer: Offer): Promise<Release | undefined> => {
    const id = `${offer.released}#${sha256(offer.title + offer.link).slice(0, 16)}`;
    if (offer.released > intake.book.today || intake.releases.some((release) => release.id === id)) return undefined;
    const { file, imports } = await sources.release(offer);
    await intake.archive.keep(file.bytes);
    host.progress(`e-Stat: took in ${offer.title}, released ${offer.released}`);
    return intake.newRelease({
      id,
      origin: "e-stat",
      name: offer.title,
      url: file.name,
      sha256: sha256(file.bytes),
      imports,
      averages: [],
    });
  };

  let newest: Release | undefined;
  let failure: string | undefined;
  try {
    const years = await sources.years();
    const year = Math.max(...years.keys());
    newest = await download(await sources.offerFor(year, years));
    const { book } = intake;
    if (awaitsYear(newest ? book.withEntries([...book.entries, newest]) : book, year - 1)) {
      const offer = await sources.offerFor(year - 1, years);
      const previous = await download(offer);
      if (previous) await intake.add(previous);
      if (offer.released <= book.today) await intake.noteYearChecked(year - 1);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failure = `${error.message} Run again later, or download the file by hand and use "gencho import FILE".`;
  }

  // The comparison is recorded first, so that no run can ever find a disputed release without its dispute.
  const releases = [...intake.releases.filter(({ origin }) => origin === "e-stat"), ...(newest ? [newest] : [])];
  await crossCheck(intake, releases, sources, host);
  if (newest) await intake.add(intake.newRelease(newest));
  for (const disagreement of intake.book.disagreements) host.warn(describeDisagreement(disagreement));
  return failure;
}
