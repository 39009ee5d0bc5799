import { sayIn } from "../../core/command-voice.ts";
import { distinct, present } from "../../core/lists.ts";
import { type Places } from "../../desk/desk.ts";
import { DESK_PORT } from "../../operations/site/loopback.ts";
import { MANIFEST } from "../../runtime/installation.ts";
import { type CommandSpec } from "../command.ts";
import { BY_OPTION } from "../decision-options.ts";
import { option, portOption, STACK_OPTIONS } from "../options.ts";
import { sourceAddresses, type Terminal } from "../terminal.ts";

export const deskCommand: CommandSpec<{ port?: number; open: boolean; by?: string; reuse?: boolean }> = {
  usage: "desk",
  summary: {
    en: "Open the clerk's pages, in Japanese, on 127.0.0.1.",
    ja: "毎月の作業をブラウザーで行う、作業画面を開きます。",
  },
  options: [
    portOption(DESK_PORT),
    option("--no-open", { en: "do not start a browser", ja: "ブラウザーを自動では開かない" }),
    option("--reuse", {
      en: "if a desk that was started with this is running, open that one",
      ja: "起動中の作業画面があれば、それを開く",
    }),
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["desk", "desk --stack Gencho"],
  async run(call, _, { port, open, by, reuse }) {
    const { terminal } = call;
    const { startDesk } = await import("../../desk/server.ts");

    const desk = await startDesk({
      workspace: () => call.workspace({ neverSamples: true }),
      now: terminal.now,
      sayToTheKeeper: sayIn("ja", call.flags),
      operator: call.sign()?.by ?? "",
      remembersIn: by === undefined ? call.data : undefined,
      places: placesOf(terminal),
      sources: sourceAddresses(terminal),
      port,
    });
    const { claimDesk } = await import("../../desk/running.ts");
    const running = reuse ? await claimDesk(call.data, MANIFEST.version + call.flags, desk.url) : undefined;
    if (running) await desk.close();
    const url = running ?? desk.url;
    const isRunning = { en: `The desk is already running at ${url}`, ja: `作業画面は、すでに起動しています： ${url}` };
    const text = {
      en: `The desk is at ${url}\nThat address holds its key, so give it to no one. Ctrl+C stops it.`,
      ja: `作業画面のアドレス： ${url}\nブラウザーが開かないときは、このアドレスを貼り付けてください（ほかの人には教えないでください）。\n作業中はこのウィンドウを開いたままにし、終わったら閉じてください。`,
    };
    return {
      json: { url },
      text: running ? isRunning : text,
      afterwards: async () => (open ? terminal.browse?.(url) : undefined),
    };
  },
};

function placesOf({ env }: Terminal): Places {
  const synced = distinct(present(env.OneDriveCommercial, env.OneDrive, env.OneDriveConsumer));
  return { synced, homes: present(env.USERPROFILE ?? env.HOME, ...synced) };
}
