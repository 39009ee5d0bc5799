import { listed } from "../../core/language.ts";
import { putBack } from "../../operations/backups/put-back.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION } from "../decision-options.ts";
import { STACK_OPTIONS } from "../options.ts";

export const putBackCommand: CommandSpec = {
  usage: "put-back [files...]",
  summary: {
    en: "Write files that have vanished from the tariff folder back, from the ledger.",
    ja: "なくなった区域ファイルや会社情報を、台帳に残っている内容で元に戻します。",
  },
  options: [BY_OPTION, ...STACK_OPTIONS],
  examples: ["put-back", "put-back series.csv"],

  async run({ workspace }, names) {
    const files = await putBack(workspace({ neverSamples: true }), names);
    const all = listed(files);
    const done = { en: `Put back: ${all.en}`, ja: `元に戻しました：${all.ja}` };
    const nothing = { en: "No file is missed.", ja: "なくなっているファイルはありません。" };
    return { json: { files }, text: files.length > 0 ? done : nothing };
  },
};
