import { type Month } from "../../core/calendar.ts";
import { parseAmount } from "../../input/typed-values.ts";
import { describeRetraction } from "../../operations/imports/retract.ts";
import {
  CHANGE_COMMAND_OPTIONS,
  type ChangeCommandOptions,
  createWorkspaceWithAuthor,
  EXPECT_FINGERPRINT_OPTION,
  runChangeCommand,
} from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineMonthOption, defineParsedOption } from "../options.ts";

const FINGERPRINT_PATTERN = /^[0-9a-f]{12}$/;

const EXPECT_FIGURE_OPTION = defineParsedOption(
  "--expect <figure>",
  {
    en: "refuse unless this is the figure now in use, or the plan's fingerprint",
    ja: "取り消す値か確認番号（今の内容と違えば、実行しない）",
  },
  (text) => (FINGERPRINT_PATTERN.test(text) ? text : parseAmount(text)),
  { en: "Give a number.", ja: "数値を指定してください。" },
);

export const retractFigureCommand: CommandSpec<{ month: Month } & ChangeCommandOptions> = {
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
    ...CHANGE_COMMAND_OPTIONS.map((option) => (option === EXPECT_FINGERPRINT_OPTION ? EXPECT_FIGURE_OPTION : option)),
  ],
  examples: ["retract propane --month 2027-02", "retract cp --month 2026-12", "retract subsidy --month 2027-02"],
  run(context, [name = ""], { month, expect, ...options }) {
    const isFingerprint = FINGERPRINT_PATTERN.test(expect ?? "");
    const request = { kind: "retract", name, month, value: isFingerprint ? undefined : expect } as const;
    return runChangeCommand(
      context,
      createWorkspaceWithAuthor(context),
      request,
      { ...options, expect: isFingerprint ? expect : undefined },
      {
        describe: ({ details }, isDone) => describeRetraction(details, isDone),
        toJson: ({ details }) => details,
      },
    );
  },
};
