import { Option } from "commander";
import { runAdjust } from "../../adjust/job.ts";
import { describeHolds } from "../../adjust/messages.ts";
import { counted } from "../../runtime/job.ts";
import type { StatisticsSources } from "../../statistics/sources.ts";
import { allowRevisedOption, defineCommand, stackOptions } from "../command.ts";
import { MANIFEST } from "../installation.ts";
import { publishSite } from "../publishing.ts";
import type { Session } from "../session.ts";
import { lines } from "../text/layout.ts";

interface Options {
  fetch?: boolean;
  allowRevised?: boolean;
  verify?: boolean;
}

export const run = defineCommand<Options>({
  usage: "run",
  summary: "Price and record every month that is due, then publish the site.",
  options: [
    new Option("--fetch", "first take in new statistics from e-Stat"),
    allowRevisedOption(),
    ...stackOptions(),
    new Option("--verify", "with --stack: look for missing files in every area, as a local run always does"),
  ],
  examples: ["run", "run --allow-revised", "run --fetch --stack Gencho"],

  async run(session, _, { fetch, allowRevised = false, verify }) {
    const tariffs = await session.printableTariffs();
    const sources = fetch ? await sourcesFor(session) : undefined;
    return session.withStores(async (stores) => {
      const desk = await session.desk(stores.ledger, tariffs);
      const adjusted = await runAdjust(desk, session, { archive: stores.archive, allowRevised, sources });
      const published = await publishSite(session, stores, { verify, newlyHeld: adjusted.newlyHeld });

      const { recorded, held, overdue, sourceFailure } = adjusted;
      for (const hold of describeHolds(held, session.place)) session.warn(hold);
      if (overdue.length > 0) {
        session.warn(
          `The coming month is overdue in ${counted(overdue.length, "area")}. "gencho status${session.place}" says why.`,
        );
      }
      const failures = [...(sourceFailure ? [sourceFailure] : []), ...adjusted.failures, ...published.failures];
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

async function sourcesFor({ terminal: { env } }: Session): Promise<StatisticsSources> {
  const { StatisticsSources } = await import("../../statistics/sources.ts");
  return new StatisticsSources({
    version: MANIFEST.version,
    estatUrl: env.GENCHO_ESTAT_URL,
    customsUrl: env.GENCHO_CUSTOMS_URL,
  });
}
