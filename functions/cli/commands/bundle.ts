import { joinLines } from "../../core/localization.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineOption } from "../options.ts";
import { describeSavedFile } from "../output/saved-file.ts";

export const siteBundleCommand: CommandSpec<{ all?: boolean }> = {
  usage: "bundle <file>",
  summary: {
    en: "Zip the site's files that changed since the last site bundle, for a web host.",
    ja: "ホームページのサーバーに上げるため、前回から変わったファイルをzipにまとめます。",
  },
  options: [defineOption("--all", { en: "the whole site", ja: "サイト全体をまとめる" })],
  examples: ["bundle 更新分.zip", "bundle 全体.zip --all"],
  async run({ createWorkspace }, [file = ""], { all = false }) {
    const { createSiteBundle, describeBundleUploadSteps } = await import("../../operations/site/bundle.ts");
    const result = await createSiteBundle(createWorkspace(), { file, all });
    const savedMessage = result.file !== null && describeSavedFile(file, result.kept);
    return { json: result, text: joinLines(savedMessage, describeBundleUploadSteps(result)) };
  },
};
