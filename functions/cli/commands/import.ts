import { joinLines, keepUntranslated, prefixWithLabel } from "../../core/localization.ts";
import { describeNewlyImportedFigures } from "../../intake/imported-figures.ts";
import { type ReleaseDayAndStage } from "../../intake/release-dates.ts";
import { importStatisticsFiles, readStatisticsFiles } from "../../operations/imports/import.ts";
import { STATISTICS_RELEASE_STAGES } from "../../pricing/priced-month-schema.ts";
import { parseStatisticsStage } from "../../statistics/custom-tables/heading-vocabulary.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AUTHOR_NAME_OPTION } from "../decision-options.ts";
import { AWS_STACK_OPTIONS, defineDayOption, defineParsedOption } from "../options.ts";

export const importFiguresCommand: CommandSpec<ReleaseDayAndStage> = {
  usage: "import <files...>",
  summary: {
    en: "Import statistics, announced averages, subsidies or series into the ledger.",
    ja: "貿易統計、平均価格、国の支援額、CPや為替などのファイルを、台帳に取り込みます。",
  },
  options: [
    defineDayOption("--released", { en: "the day that the statistics were released", ja: "統計の公表日" }),
    defineParsedOption(
      "--stage <stage>",
      {
        en: `how final the statistics are: ${STATISTICS_RELEASE_STAGES.join(", ")}`,
        ja: `統計の段階：${STATISTICS_RELEASE_STAGES.join("、")}`,
      },
      parseStatisticsStage,
      {
        en: `Give one of ${STATISTICS_RELEASE_STAGES.join(", ")}.`,
        ja: `${STATISTICS_RELEASE_STAGES.join("、")}のどれかを指定してください。`,
      },
    ),
    AUTHOR_NAME_OPTION,
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["import 平均原料価格.xlsx", "import download.csv --released 2026-11-27 --stage 9桁速報"],

  async run(context, paths, { released, stage }) {
    const workspace = context.createWorkspace();

    const parsedFiles = await readStatisticsFiles(workspace, paths);
    const files = await importStatisticsFiles(workspace, parsedFiles, {
      released,
      stage,
      signature: context.getAuthorship(),
    });
    const nextStepHint = files.some(({ recorded }) => recorded) && {
      en: `"gencho run${context.flags}" prices and publishes from them.`,
      ja: `計算して掲載するには、「gencho run${context.flags}」を実行してください。`,
    };
    const reports = files.flatMap(({ file, summary, figures }) => [
      prefixWithLabel(keepUntranslated(file), summary),
      ...describeNewlyImportedFigures(figures),
    ]);
    return { json: { files }, text: joinLines(...reports, nextStepHint) };
  },
};
