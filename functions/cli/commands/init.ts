import { joinLines } from "../../core/localization.ts";
import { initialiseProjectFolder } from "../../operations/project/init.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineOption } from "../options.ts";

export const initProjectCommand: CommandSpec<{ local?: boolean }> = {
  usage: "init <dir>",
  summary: {
    en: "Start a project for a retailer: an area file, a file to double-click for the desk, and a CDK app.",
    ja: "自社用のフォルダーを作ります。",
  },
  options: [
    defineOption("--local", {
      en: "leave out the CDK, which a laptop does not need",
      ja: "AWSは使わず、このパソコンだけで運用する",
    }),
  ],
  examples: ["init my-gas --local", "init my-gas"],
  async run({ today, language }, [folder = ""], { local }) {
    const files = await initialiseProjectFolder(folder, today, language, local);
    const text = joinLines(
      { en: `Started a project in ${folder}.`, ja: `${folder} フォルダーを作りました。` },
      {
        en: "To open the desk, double-click gencho-windows.cmd or gencho-mac.command there. Neither was tried on its own system.",
        ja: "その中の gencho-windows.cmd（Macでは gencho-mac.command）をダブルクリックすると、作業画面が開きます。どちらも、実機での動作は未確認です。",
      },
      {
        en: 'Or, in a terminal there: "npm install", put your figures in tariffs/areas/main.yaml, "npx gencho check", "npm start".',
        ja: "コマンドで開く場合は、そのフォルダーで「npm install」に続けて「npx gencho desk」を実行します。",
      },
      !local && {
        en: "To deploy to AWS, set email in app.mjs, and follow node_modules/gencho/docs/deploying.md.",
        ja: "AWSで運用する場合は、app.mjs に email を設定し、node_modules/gencho/docs/deploying.md の手順に進みます。",
      },
    );
    return { json: { files }, text };
  },
};
