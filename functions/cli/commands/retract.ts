import { type Month } from "../../core/calendar.ts";
import { describeRetracted, retractFigure } from "../../operations/figures/retract.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION, signatureOf } from "../decision-options.ts";
import { monthOption, STACK_OPTIONS } from "../options.ts";

export const retract: CommandSpec<{ month: Month }> = {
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
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["retract propane --month 2027-02", "retract cp --month 2026-12", "retract subsidy --month 2027-02"],
  async run(call, [name = ""], { month }) {
    const retracted = await retractFigure(call.workspace(), { name, month, signature: signatureOf(call) });
    return { json: retracted, text: describeRetracted(retracted) };
  },
};
