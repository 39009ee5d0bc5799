import { joinLines, keepUntranslated, prefixWithLabel } from "../../core/localization.ts";
import { describeNewlyImportedFigures } from "../../intake/imported-figures.ts";
import { type StatisticsReleaseDayAndStage } from "../../intake/release-dates.ts";
import { STATISTICS_RELEASE_STAGES } from "../../pricing/priced-month-schema.ts";
import { parseStatisticsStage } from "../../statistics/custom-tables/heading-vocabulary.ts";
import { CHANGE_COMMAND_OPTIONS, type ChangeCommandOptions, runChangeCommand } from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineDayOption, defineParsedOption } from "../options.ts";

export const importFiguresCommand: CommandSpec<StatisticsReleaseDayAndStage & ChangeCommandOptions> = {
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
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["import 平均原料価格.xlsx", "import download.csv --released 2026-11-27 --stage 9桁速報"],

  run(context, files, options) {
    const request = { kind: "import", files, released: options.released, stage: options.stage } as const;
    return runChangeCommand(context, context.createWorkspace(), request, options, {
      describe: ({ details }, isDone) =>
        joinLines(
          !isDone && { en: "The import would report this:", ja: "取り込んだ場合の結果は、次のとおりです。" },
          ...details.files.flatMap(({ file, summary, figures }) => [
            prefixWithLabel(keepUntranslated(file), summary),
            ...describeNewlyImportedFigures(figures),
          ]),
        ),
      toJson: ({ details }) => ({ files: details.files }),
    });
  },
};
