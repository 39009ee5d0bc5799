import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { parseAmount } from "../../input/values.ts";
import { describeRetracted, retractFigure } from "../../operations/figures/retract.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION, signatureOf } from "../decision-options.ts";
import { monthOption, STACK_OPTIONS, valueOption } from "../options.ts";

const EXPECTED = { en: "refuse unless this is the figure that counts", ja: "取り消す値（今の値と違えば、実行しない）" };

export const retract: CommandSpec<{ month: Month; expect?: Amount }> = {
  usage: "retract <name>",
  summary: {
    en: "Take back an imported average (by its fuel), a series' figure, or the subsidy.",
    ja: "取り込んだ平均価格、CPや為替などの値、国の支援額を取り消します。",
  },
  options: [
    monthOption("--month", {
      en: "the meter month, or a series' own month",
      ja: "検針月（CPや為替などは、その値の月）",
    }),
    valueOption("--expect <figure>", EXPECTED, parseAmount, { en: "Give a number.", ja: "数値を指定してください。" }),
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["retract propane --month 2027-02", "retract cp --month 2026-12", "retract subsidy --month 2027-02"],
  async run(call, [name = ""], { month, expect }) {
    const confirm = (matter: Words): Promise<void> => call.messenger.confirm(matter);
    const retracted = await retractFigure(call.workspace(), {
      name,
      month,
      expect,
      confirm,
      signature: signatureOf(call),
    });
    return { json: retracted, text: describeRetracted(retracted) };
  },
};
