import { joinWithCommas } from "../../core/localization.ts";
import { recoverTariffFiles } from "../../operations/backups/recover-files.ts";
import { AUTHOR_NAME_OPTION } from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS } from "../options.ts";

export const recoverMissingFilesCommand: CommandSpec = {
  usage: "put-back [files...]",
  summary: {
    en: "Recover missing files of the tariff folder from the ledger.",
    ja: "なくなった区域ファイルや会社情報を、台帳に残っている内容で元に戻します。",
  },
  options: [AUTHOR_NAME_OPTION, ...AWS_STACK_OPTIONS],
  examples: ["put-back", "put-back series.csv"],

  async run({ createWorkspace }, names) {
    const files = await recoverTariffFiles(createWorkspace({ neverSamples: true }), names);
    const fileList = joinWithCommas(files);
    const recoveredMessage = { en: `Recovered: ${fileList.en}`, ja: `元に戻しました：${fileList.ja}` };
    const noneMissingMessage = { en: "No file is missing.", ja: "なくなっているファイルはありません。" };
    return { json: { files }, text: files.length > 0 ? recoveredMessage : noneMissingMessage };
  },
};
