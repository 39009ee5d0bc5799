import { DEFAULT_SITE_PREVIEW_PORT } from "../../operations/site/localhost-server.ts";
import { createLocalStorageBackend } from "../../operations/storage/storage.ts";
import { type CommandSpec } from "../command-spec.ts";
import { definePortOption } from "../options.ts";

export const serveSiteCommand: CommandSpec<{ port?: number }> = {
  usage: "serve",
  summary: {
    en: "Serve the local site on 127.0.0.1.",
    ja: "掲載したお知らせを、このパソコンのブラウザーで見られるようにします。",
  },
  options: [definePortOption(DEFAULT_SITE_PREVIEW_PORT)],
  examples: ["serve", "serve --port 3000"],

  async run({ dataFolder }, _, { port }) {
    const { serveLocalSite } = await import("../../operations/site/preview-server.ts");
    const url = await serveLocalSite(createLocalStorageBackend(dataFolder).localFolders.site, port);
    const text = {
      en: `The site is at ${url} (Ctrl+C stops it)\nFor the clerk's pages, in Japanese: gencho desk`,
      ja: `ブラウザーで ${url} を開いてください（終了するには Ctrl+C）。\n毎月の作業は、「gencho desk」で開く作業画面から行えます。`,
    };
    return { json: { url }, text };
  },
};
