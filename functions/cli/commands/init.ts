import { startProject } from "../../operations/start-project.ts";
import type { CommandSpec } from "../command.ts";
import { lines } from "../text/layout.ts";

export const init: CommandSpec = {
  usage: "init <dir>",
  summary: {
    en: "Start a retailer's own project: an area file and a CDK app.",
    ja: "自社用のフォルダーを、区域ファイルのひな形とともに作ります。",
  },
  examples: ["init my-gas"],

  async run({ say, today, language }, [folder = ""]) {
    const files = await startProject(folder, today, language);
    const text = lines(
      say({
        en: `Started a project in ${folder}. There, next:`,
        ja: `${folder} を作りました。そのフォルダーで、次の順に進めてください。`,
      }),
      "  npm install",
      say({
        en: "  (put your own figures in tariffs/areas/main.yaml)",
        ja: "  （tariffs/areas/main.yaml を、約款の数字に書き換える）",
      }),
      "  npx gencho check",
      "  npm start",
    );
    return { json: { files }, text };
  },
};
