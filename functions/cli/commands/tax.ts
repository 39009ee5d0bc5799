import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Amount, formatAsPercent } from "../../core/decimal.ts";
import { joinParagraphs, type LocalizedText } from "../../core/localization.ts";
import { parseTaxRate } from "../../input/typed-number.ts";
import { type TaxChangeDetails } from "../../operations/areas/change-tax.ts";
import {
  CHANGE_COMMAND_OPTIONS,
  type ChangeCommandOptions,
  runChangeCommand,
  TARIFF_EDIT_REASON_OPTION,
} from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineMonthOption, defineOption, defineParsedOption, makeOptionRequired } from "../options.ts";
import { describeAreaChange } from "../output/area-changes.ts";

export const changeTaxCommand: CommandSpec<{ rate: Amount; from: Month; sheet?: string } & ChangeCommandOptions> = {
  usage: "tax",
  summary: {
    en: "Enter a change of the consumption tax for every area.",
    ja: "消費税率の変更を、全区域にまとめて登録します。",
  },
  options: [
    makeOptionRequired(
      defineParsedOption(
        "--rate <number>",
        { en: "the new rate, such as 12%", ja: "新しい税率（例：12%）" },
        parseTaxRate,
        {
          en: "Give a rate, such as 12%.",
          ja: "12% のように、税率を指定してください。",
        },
      ),
    ),
    defineMonthOption("--from", {
      en: "the month in which the law changes the rate; that meter month keeps the old rate",
      ja: "税率が変わる月（その月の検針分までは、前の税率です）",
    }),
    defineOption("--sheet <file>", {
      en: "an area sheet with the figures of the new supply terms, in place of the converted ones",
      ja: "換算した金額の代わりに使う、改定後の約款の金額の一覧表",
    }),
    TARIFF_EDIT_REASON_OPTION,
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["tax --rate 12% --from 2027-04 --dry-run"],
  run(context, _, { rate, from, sheet, ...options }) {
    const workspace = context.createWorkspace({ neverSamples: true });
    return runChangeCommand(context, workspace, { kind: "change-tax", rate, from, file: sheet }, options, {
      describe: ({ details }) => joinParagraphs(...details.areas.map(describeAreaChange), summariseTaxChange(details)),
      toJson: ({ details }) => details,
    });
  },
};

function summariseTaxChange({ rate, firstMonth, areas }: TaxChangeDetails): LocalizedText {
  const changed = areas.filter(({ status }) => status === "changed").length;
  return {
    en: `Tax is ${formatAsPercent(rate)} from the meter month ${firstMonth}: ${changed} changed, ${areas.length - changed} unchanged.`,
    ja: `${formatJapaneseMonth(firstMonth)}検針分から、消費税率は${formatAsPercent(rate)}です：変更${changed}区域、変更なし${areas.length - changed}区域。`,
  };
}
