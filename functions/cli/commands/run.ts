import { Option } from "commander";
import { assess } from "../../adjust/assess.ts";
import type { Desk } from "../../adjust/context.ts";
import { runAdjust } from "../../adjust/job.ts";
import { emptyIndex, recordCount } from "../../ledger/area-index.ts";
import type { Month } from "../../pricing/calendar.ts";
import { describeMonths } from "../../pricing/calendar.ts";
import { grouped } from "../../pricing/decimal.ts";
import { distinct, present } from "../../pricing/lists.ts";
import { counted } from "../../runtime/job.ts";
import type { StatisticsSources } from "../../statistics/sources.ts";
import { allowRevisedOption, defineCommand, stackOptions } from "../command.ts";
import { MANIFEST } from "../installation.ts";
import { publishSite } from "../publishing.ts";
import type { Session } from "../session.ts";
import { lines, table } from "../text/layout.ts";

interface Options {
  fetch?: boolean;
  allowRevised?: boolean;
  verify?: boolean;
  yes?: boolean;
}

export const run = defineCommand<Options>({
  usage: "run",
  summary: "Price and record every month that is due, then publish the site.",
  options: [
    new Option("--fetch", "first take in new statistics from e-Stat"),
    allowRevisedOption(),
    new Option("--yes", "at a terminal, do not ask before the first run publishes"),
    ...stackOptions(),
    new Option("--verify", "with --stack: look for missing files in every area, as a local run always does"),
  ],
  examples: ["run", "run --allow-revised", "run --fetch --stack Gencho"],

  async run(session, _, { fetch, allowRevised = false, verify = !session.options.stack, yes }) {
    const tariffs = await session.printableTariffs();
    const sources = fetch ? await sourcesFor(session) : undefined;
    return session.withStores(async (stores) => {
      const adjusted = await runAdjust(await session.desk(stores, tariffs), session, {
        archive: stores.archive,
        notifier: stores.notifier,
        place: session.place,
        allowRevised,
        sources,
        // Files in a folder are easily deleted, and cheap to look for.
        admit: verify ? stores.admit : undefined,
        review:
          yes || !session.terminal.ask
            ? undefined
            : (desk, allowsRevised) => confirmFirstRun(session, desk, allowsRevised),
      });
      const published = await publishSite(session, stores, verify);

      const { recorded, held, sourceFailure } = adjusted;
      const failures = distinct(present(sourceFailure, ...adjusted.failures, ...published.failures));
      for (const failure of failures) session.fail(failure);

      const { filesWritten } = published;
      const summary = `Recorded ${counted(recorded, "month")}, held ${held.length}, wrote ${counted(filesWritten, "file")}`;
      return {
        json: { recorded, held: held.length, filesWritten },
        text: lines(
          `${summary}${failures.length > 0 ? `, with ${counted(failures.length, "error")}` : ""}.`,
          `Site: ${stores.siteAddress}`,
        ),
        failed: failures.length > 0,
      };
    });
  },
});

/** What goes out cannot be taken back, and a first run may publish years of a file that was only being tried. */
async function confirmFirstRun(session: Session, desk: Desk, allowsRevised: (month: Month) => boolean): Promise<void> {
  if ([...(await desk.ledger.indexes()).values()].some((index) => recordCount(index) > 0)) return;
  const rows = desk.tariffs.areas
    .filter(({ sample }) => !sample)
    .flatMap((area) => {
      const { ready } = assess(desk, area, { index: emptyIndex(area.id) }, allowsRevised);
      const [newest] = ready;
      const months = describeMonths(ready.map(({ month }) => month));
      return newest ? [[area.id, area.name, months, grouped(newest.prices.netAdjustment)]] : [];
    });
  if (rows.length === 0) return;
  await session.confirm(
    lines(
      "The ledger is empty. This run would record and publish these months, which only a correction can change afterwards:",
      table([["Area", "Name", "Months", "Newest net adjustment"], ...rows]),
      'If they were published before, answer no, and bring the ledger back with "gencho restore".',
    ),
  );
}

async function sourcesFor({ terminal: { env } }: Session): Promise<StatisticsSources> {
  const { StatisticsSources } = await import("../../statistics/sources.ts");
  return new StatisticsSources({
    version: MANIFEST.version,
    estatUrl: env.GENCHO_ESTAT_URL,
    customsUrl: env.GENCHO_CUSTOMS_URL,
  });
}
