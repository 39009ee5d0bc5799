import { labelled, onLines, verbatim } from "../../core/language.ts";
import { type Dating } from "../../intake/dating.ts";
import { describeFigures } from "../../intake/new-figures.ts";
import { importStatistics, readStatisticsFiles } from "../../operations/figures/import.ts";
import { STAGES } from "../../pricing/priced-month.ts";
import { parseStage } from "../../statistics/vocabulary.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION } from "../decision-options.ts";
import { dayOption, STACK_OPTIONS, valueOption } from "../options.ts";

export const importCommand: CommandSpec<Dating> = {
  usage: "import <files...>",
  summary: {
    en: "Take statistics, announced averages, subsidies or series into the ledger.",
    ja: "貿易統計、平均価格、国の支援額、CPや為替などのファイルを、台帳に取り込みます。",
  },
  options: [
    dayOption("--released", { en: "the day that the files came out", ja: "統計の公表日" }),
    valueOption(
      "--stage <stage>",
      { en: `their stage: ${STAGES.join(", ")}`, ja: `統計の段階：${STAGES.join("、")}` },
      parseStage,
      { en: `Give one of ${STAGES.join(", ")}.`, ja: `${STAGES.join("、")}のどれかを指定してください。` },
    ),
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["import 平均原料価格.xlsx", "import download.csv --released 2026-11-27 --stage 9桁速報"],

  async run(call, paths, { released, stage }) {
    const workspace = call.workspace();

    const read = await readStatisticsFiles(workspace, paths);
    const files = await importStatistics(workspace, read, { released, stage, signature: call.sign() });
    const next = files.some(({ recorded }) => recorded) && {
      en: `"gencho run${call.flags}" prices and publishes from them.`,
      ja: `計算して掲載するには、「gencho run${call.flags}」を実行してください。`,
    };
    const reports = files.flatMap(({ file, summary, figures }) => [
      labelled(verbatim(file), summary),
      ...describeFigures(figures),
    ]);
    return { json: { files }, text: onLines(...reports, next) };
  },
};
