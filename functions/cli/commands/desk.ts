import { sayIn } from "../../core/command-voice.ts";
import { DESK_PORT } from "../../operations/site/loopback.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION } from "../decision-options.ts";
import { option, portOption, STACK_OPTIONS } from "../options.ts";
import { sourceAddresses } from "../terminal.ts";

export const deskCommand: CommandSpec<{ port?: number; open: boolean; by?: string }> = {
  usage: "desk",
  summary: {
    en: "Open the clerk's pages, in Japanese, on 127.0.0.1.",
    ja: "毎月の作業をブラウザーで行う、作業画面を開きます。",
  },
  options: [
    portOption(DESK_PORT),
    option("--no-open", { en: "do not start a browser", ja: "ブラウザーを自動では開かない" }),
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["desk", "desk --stack Gencho"],
  async run(call, _, { port, open, by }) {
    const { terminal } = call;
    const { startDesk } = await import("../../desk/server.ts");

    const { url } = await startDesk({
      workspace: () => call.workspace({ neverSamples: true }),
      now: terminal.now,
      sayToTheKeeper: sayIn("ja", call.flags),
      operator: call.sign()?.by ?? "",
      remembersIn: by === undefined ? call.data : undefined,
      sources: sourceAddresses(terminal),
      port,
    });
    if (open) await terminal.browse?.(url);
    const text = {
      en: `The desk is at ${url}\nThat address holds its key, so give it to no one. Ctrl+C stops it.`,
      ja: `作業画面のアドレス： ${url}\nブラウザーが開かないときは、このアドレスを貼り付けてください（ほかの人には教えないでください）。\n作業中はこのウィンドウを開いたままにし、終わったら閉じてください。`,
    };
    return { json: { url }, text };
  },
};
