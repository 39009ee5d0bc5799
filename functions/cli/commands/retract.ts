import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { parseAmount } from "../../input/typed-values.ts";
import { describeRetractionResult, retractImportedFigure } from "../../operations/imports/retract.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AUTHOR_NAME_OPTION, requireChangeAuthor } from "../decision-options.ts";
import { AWS_STACK_OPTIONS, defineMonthOption, defineParsedOption } from "../options.ts";

const EXPECT_OPTION_HELP = {
  en: "refuse unless this is the figure now in use",
  ja: "取り消す値（今の値と違えば、実行しない）",
};

export const retractFigureCommand: CommandSpec<{ month: Month; expect?: Amount }> = {
  usage: "retract <name>",
  summary: {
    en: "Retract an imported average (by its fuel), a series' figure, or the subsidy.",
    ja: "取り込んだ平均価格、CPや為替などの値、国の支援額を取り消します。",
  },
  options: [
    defineMonthOption("--month", {
      en: "the meter month, or for a series the month of its figure",
      ja: "検針月（CPや為替などは、その値の月）",
    }),
    defineParsedOption("--expect <figure>", EXPECT_OPTION_HELP, parseAmount, {
      en: "Give a number.",
      ja: "数値を指定してください。",
    }),
    AUTHOR_NAME_OPTION,
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["retract propane --month 2027-02", "retract cp --month 2026-12", "retract subsidy --month 2027-02"],
  async run(context, [name = ""], { month, expect }) {
    const confirm = (details: LocalizedText): Promise<void> => context.reporter.confirm(details);
    const retracted = await retractImportedFigure(context.createWorkspace(), {
      name,
      month,
      expect,
      confirm,
      signature: requireChangeAuthor(context),
    });
    return { json: retracted, text: describeRetractionResult(retracted) };
  },
};
