import type { Dating } from "../../adjust/dating.ts";
import { importFiles } from "../../adjust/import-files.ts";
import { Intake } from "../../adjust/intake.ts";
import { describeFigures } from "../../adjust/new-figures.ts";
import { STAGES } from "../../pricing/priced-month.ts";
import { parseStage } from "../../statistics/vocabulary.ts";
import { dayOption, defineCommand, stackOptions, valueOption } from "../command.ts";
import { lines } from "../text/layout.ts";
import { readStatisticsFiles } from "./fuel.ts";

export const importCommand = defineCommand<Dating>({
  usage: "import <files...>",
  summary: "Take statistics files or announced averages into the ledger.",
  options: [
    dayOption("--released", "the day that the files came out"),
    valueOption(
      "--stage <stage>",
      `their stage: ${STAGES.join(", ")}`,
      parseStage,
      `Give one of ${STAGES.join(", ")}.`,
    ),
    ...stackOptions(),
  ],
  examples: ["import 平均原料価格.xlsx", "import download.csv --released 2026-11-27 --stage 9桁速報"],

  async run(session, paths, { released, stage }) {
    const read = await readStatisticsFiles(paths);
    const files = await session.withStores(async (stores) => {
      return importFiles(new Intake(stores, await session.book(stores)), read, { released, stage });
    });
    const next =
      files.some(({ recorded }) => recorded) && `"gencho run${session.place}" prices and publishes from them.`;
    return {
      json: { files },
      text: lines(
        ...files.flatMap(({ file, summary, figures }) => [`${file}: ${summary}`, ...describeFigures(figures)]),
        next,
      ),
    };
  },
});
