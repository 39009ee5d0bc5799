import { SITE_PORT, serveSite } from "../../operations/site/server.ts";
import { onThisComputer } from "../../operations/stores/stores.ts";
import { type CommandSpec } from "../command.ts";
import { portOption } from "../options.ts";

export const serve: CommandSpec<{ port?: number }> = {
  usage: "serve",
  summary: {
    en: "Serve the local site on 127.0.0.1.",
    ja: "掲載したお知らせを、このパソコンのブラウザーで見られるようにします。",
  },
  options: [portOption(SITE_PORT)],
  examples: ["serve", "serve --port 3000"],

  async run({ data }, _, { port }) {
    const url = await serveSite(onThisComputer(data).shelf.site, port);
    const text = {
      en: `The site is at ${url} (Ctrl+C stops it)\nFor the clerk's pages, in Japanese: gencho desk`,
      ja: `ブラウザーで ${url} を開いてください（終了するには Ctrl+C）。\n毎月の作業は、「gencho desk」で開く作業画面から行えます。`,
    };
    return { json: { url }, text };
  },
};
