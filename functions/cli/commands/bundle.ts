import { onLines } from "../../core/language.ts";
import { type CommandSpec } from "../command.ts";
import { option } from "../options.ts";
import { describeSaved } from "../text/saved.ts";

export const bundle: CommandSpec<{ all?: boolean }> = {
  usage: "bundle <file>",
  summary: {
    en: "Zip the site's files that changed since the last bundle, for a web host.",
    ja: "ホームページのサーバーに上げるため、前回から変わったファイルをzipにまとめます。",
  },
  options: [option("--all", { en: "the whole site", ja: "サイト全体をまとめる" })],
  examples: ["bundle 更新分.zip", "bundle 全体.zip --all"],
  async run({ workspace }, [file = ""], { all = false }) {
    const { bundleSite, describeBundle } = await import("../../operations/site/bundle.ts");
    const result = await bundleSite(workspace(), { file, all });
    const saved = result.file !== null && describeSaved(file, result.kept);
    return { json: result, text: onLines(saved, describeBundle(result)) };
  },
};
