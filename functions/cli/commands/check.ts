import { counted } from "../../core/language.ts";
import { describeFault } from "../../input/fault.ts";
import { checkTariffs } from "../../operations/project/check.ts";
import { type CommandSpec } from "../command.ts";

export const check: CommandSpec = {
  usage: "check",
  summary: {
    en: "Check the tariff files, and report every fault at once.",
    ja: "区域ファイルなどを点検し、誤りをまとめて表示します。",
  },
  examples: ["check", "check --tariffs my-gas/tariffs"],

  async run({ messenger, workspace }) {
    const result = await checkTariffs(workspace().folders);
    const { areas, errors, warnings } = result;
    for (const warning of warnings) messenger.warn(describeFault(warning));
    const text = {
      en: `Checked ${counted(areas, "area")}: ${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}.`,
      ja: `${areas}区域を点検しました。エラーは${errors.length}件、注意は${warnings.length}件です。`,
    };
    return { json: result, text, failures: errors.map(describeFault) };
  },
};
